"""The row of buttons, made from the commands."""

from collections.abc import Collection

from PySide6.QtWidgets import QFrame, QWidget

from fase_gui.views.canvas.tool_option import ToolOption
from fase_gui.views.commands import BRUSH, sections
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.layouts import Item, row

_OPTION_PLACE = 190
_RIGHT_FROM = 900
_SECTION_GAP = 16


class Toolbar(QFrame):
    """The buttons of the commands that have a `toolbar` place, and the current tool's slider."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.setProperty("role", "top")
        self.option = ToolOption(context.toolbox)
        self._groups: dict[QWidget, str] = {self.option: BRUSH}
        placed: list[tuple[int, QWidget]] = [(_OPTION_PLACE, self.option)]
        for name, action in context.commands.actions.items():
            if action.command.toolbar is not None:
                button = context.commands.button(name)
                self._groups[button] = action.command.group
                placed.append((action.command.toolbar, button))
        self._sections: dict[QWidget, list[QWidget]] = {}
        left = [self._section(s, 0) for s in sections([p for p in placed if p[0] < _RIGHT_FROM])]
        right = [self._section(s, _SECTION_GAP) for s in sections([p for p in placed if p[0] >= _RIGHT_FROM])]
        row(*left, None, *right, on=self, spacing=4, margins=(10, 4, 12, 6))

    def _section(self, controls: list[QWidget], gap_before: int) -> Item:
        """A widget for each section, so that its gap is hidden with it."""
        section = QWidget()
        row(*controls, on=section, spacing=4, margins=(gap_before, 0, _SECTION_GAP - gap_before, 0))
        self._sections[section] = controls
        return section

    def show_groups(self, groups: Collection[str]) -> None:
        """Hide the buttons of all other groups of commands."""
        for section, controls in self._sections.items():
            for control in controls:
                control.setVisible(self._groups[control] in ("", *groups))
            section.setVisible(not all(control.isHidden() for control in controls))
