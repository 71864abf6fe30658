"""Copying and pasting."""

from functools import partial

from PySide6.QtGui import QKeySequence

from fase_gui.files.shell import SHELL
from fase_gui.files.snippets import as_command, as_python
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.window.clipboard import Clipboard

Key = QKeySequence.StandardKey


def install(context: AppContext) -> None:
    clipboard = Clipboard(context)
    context.commands.add(
        Command(
            id="edit.copy",
            text="Cop&y the result",
            run=clipboard.copy_result,
            menu="Edit",
            order=500,
            icon="content-copy",
            keys=[Key.Copy],
        ),
        Command(
            id="edit.copy_command",
            text="Copy as c&ommand",
            run=partial(clipboard.copy_text, f"command for {SHELL}", as_command),
            menu="Edit",
            order=510,
            icon="console-line",
            tip=f"A fase inpaint line for {SHELL} that gives this result.",
        ),
        Command(
            id="edit.copy_python",
            text="Copy as Pytho&n",
            run=partial(clipboard.copy_text, "script", as_python),
            menu="Edit",
            order=520,
            icon="language-python",
            tip="A script that gives this result.",
        ),
        Command(
            id="edit.paste",
            text="P&aste a picture",
            run=clipboard.paste,
            menu="Edit",
            order=530,
            icon="content-paste",
            keys=[Key.Paste],
        ),
    )
