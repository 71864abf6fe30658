"""The row of buttons, made from the action table."""

from PySide6.QtWidgets import QFrame

from fase_gui.views.canvas.tool_option import ToolOption
from fase_gui.views.commands import sections
from fase_gui.views.shell import Shell
from fase_gui.views.widgets.layouts import Item, row

_OPTION_PLACE = 190
_RIGHT_FROM = 900


class Toolbar(QFrame):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.setProperty("role", "top")
        self.option = ToolOption(shell.toolbox)
        placed: list[tuple[int, Item]] = [(_OPTION_PLACE, self.option), (_RIGHT_FROM - 1, None)]
        for name, action in shell.commands.actions.items():
            if action.command.toolbar is not None:
                placed.append((action.command.toolbar, shell.commands.button(name)))
        items = [item for section in sections(placed) for item in (*section, 16)]
        row(*items[:-1], on=self, spacing=4, margins=(10, 4, 12, 6))
