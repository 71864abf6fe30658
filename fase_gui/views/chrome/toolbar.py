"""The row of buttons, made from the action table."""

from PySide6.QtWidgets import QFrame

from fase_gui.views.canvas.tools import BRUSH_SIZES
from fase_gui.views.commands import sections
from fase_gui.views.shell import Shell
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import Item, row
from fase_gui.views.widgets.sliders import Slider

_BRUSH_SIZE_PLACE = 190
_RIGHT_FROM = 900


class Toolbar(QFrame):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.setProperty("role", "top")
        self._toolbox = toolbox = shell.toolbox
        self.brush_size = Slider(
            "Brush size", BRUSH_SIZES, "The brush's width in pixels of the picture ([ and ])."
        )
        self.brush_size.setFixedWidth(96)
        self.brush_size.picked.connect(lambda size: toolbox.set(size=int(size)))
        self._size_text = label("", "muted")
        self._size_text.setMinimumWidth(44)
        placed: list[tuple[int, Item]] = [
            (_BRUSH_SIZE_PLACE, row(8, self.brush_size, self._size_text)),
            (_RIGHT_FROM - 1, None),
        ]
        for name, action in shell.commands.actions.items():
            if action.command.toolbar is not None:
                placed.append((action.command.toolbar, shell.commands.button(name)))
        items = [item for section in sections(placed) for item in (*section, 16)]
        row(*items[:-1], on=self, spacing=4, margins=(10, 4, 12, 6))
        toolbox.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.brush_size.show_value(self._toolbox.size)
        self._size_text.setText(f"{self._toolbox.size} px")
