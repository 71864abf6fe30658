"""Editing the mask: undo, the tools and the ready patterns."""

from functools import partial

from PySide6.QtGui import QKeySequence

from fase_gui.files.patterns import PATTERNS, make_pattern
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace
from fase_gui.views.canvas.tools import Brush, Eraser, Inspect, Tool
from fase_gui.views.commands import Command
from fase_gui.views.shell import Shell

Key = QKeySequence.StandardKey


def add_tool(shell: Shell, kind: type[Tool], place: int) -> None:
    """Give a tool its button, menu entry and key. Places run from 100 to 189; the first tool is chosen."""
    toolbox = shell.toolbox
    tool = kind(shell.workspace, toolbox)
    toolbox.tool = toolbox.tool or tool
    shell.commands.add(
        Command(
            id=f"tool.{kind.__name__.lower()}",
            text=tool.title,
            run=partial(toolbox.set, tool=tool),
            menu="Edit",
            order=place,
            toolbar=place,
            icon=tool.icon,
            keys=[tool.key],
            tip=tool.tip,
            checked=lambda: toolbox.tool is tool,
            watch=[toolbox.changed],
        )
    )


def install(shell: Shell) -> None:
    experiment, resize = shell.workspace.experiment, shell.toolbox.resize_brush
    for kind, place in ((Brush, 100), (Eraser, 110), (Inspect, 180)):
        add_tool(shell, kind, place)
    shell.commands.add(
        Command(
            id="edit.undo",
            text="&Undo",
            run=experiment.undo,
            menu="Edit",
            order=10,
            toolbar=300,
            icon="undo",
            keys=[Key.Undo],
            enabled=lambda: experiment.can_undo,
            watch=[experiment.mask_changed],
        ),
        Command(
            id="edit.redo",
            text="&Redo",
            run=experiment.redo,
            menu="Edit",
            order=20,
            toolbar=310,
            icon="redo",
            keys=["Ctrl+Shift+Z", Key.Redo],
            enabled=lambda: experiment.can_redo,
            watch=[experiment.mask_changed],
        ),
        Command(
            id="brush.smaller",
            text="Smaller brush",
            run=partial(resize, -2),
            menu="Edit",
            order=200,
            keys=["["],
        ),
        Command(
            id="brush.larger", text="Larger brush", run=partial(resize, 2), menu="Edit", order=210, keys=["]"]
        ),
        Command(
            id="edit.pattern",
            text="&Pattern",
            menu="Edit",
            order=300,
            toolbar=200,
            labelled=True,
            icon="view-grid-outline",
            tip="Replace the mask with a ready loss.",
        ),
        Command(
            id="edit.clear",
            text="&Clear the mask",
            run=experiment.clear_mask,
            menu="Edit",
            order=390,
            toolbar=320,
            icon="trash-can-outline",
            keys=["Del", "Backspace"],
            tip="Bring back the whole picture. This can be undone.",
        ),
    )
    for name, pattern in PATTERNS.items():
        shell.commands.add(
            Command(
                id=f"pattern.{name}",
                text=pattern.title,
                run=partial(_apply, shell.workspace, name),
                menu="edit.pattern",
                tip=pattern.help,
            )
        )


def _apply(workspace: Workspace, name: str) -> None:
    mask = make_pattern(name, workspace.experiment.picture)
    if mask.any():
        workspace.experiment.set_mask(mask)
    else:
        text = f"“{PATTERNS[name].title}” finds nothing in this picture, so the mask stays as it is."
        workspace.notices.post(Notice(text, "done", "pattern"))
