"""Editing the mask: undo, the tools and the ready patterns."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSpinBox

from fase_gui.files.masks import MAX_GROWTH, missing_warning
from fase_gui.files.patterns import PATTERNS, make_pattern
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace
from fase_gui.views.canvas.shapes import Colour, Ellipse, Lasso, Rectangle
from fase_gui.views.canvas.tools import Brush, Eraser, Inspect, Tool
from fase_gui.views.commands import BRUSH, MASK, UNDO, Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_number
from fase_gui.views.widgets.theme import theme

Key = QKeySequence.StandardKey
_SHAPES = (Rectangle, Ellipse, Lasso, Colour)
_SHAPES_ICON = "shape-outline"


def add_tool(context: AppContext, kind: type[Tool], place: int, menu: str = "Edit") -> None:
    """Give a tool its key and menu entry, and in the Edit menu a button too. The first tool is chosen."""
    toolbox = context.toolbox
    tool = kind(context.workspace, toolbox)
    toolbox.tool = toolbox.tool or tool
    context.commands.add(
        Command(
            id=f"tool.{kind.__name__.lower()}",
            text=tool.title,
            run=partial(toolbox.set, tool=tool),
            menu=menu,
            order=place,
            group=kind.group,
            toolbar=place if menu == "Edit" else None,
            icon=tool.icon,
            keys=[tool.key],
            tip=tool.tip,
            checked=lambda: toolbox.tool is tool,
            watch=[toolbox.changed],
        )
    )


def _add_shapes(context: AppContext) -> None:
    """Add the shape tools. They share one button, which shows the one in use."""
    toolbox = context.toolbox
    command = Command(
        id="edit.shapes",
        text="&Shapes",
        menu="Edit",
        order=120,
        group=BRUSH,
        toolbar=120,
        labelled=True,
        icon=_SHAPES_ICON,
        tip="Mark a rectangle, an ellipse, a freehand outline or a colour.",
        checked=lambda: isinstance(toolbox.tool, _SHAPES),
        watch=[toolbox.changed],
    )
    context.commands.add(command)
    action = context.commands[command.id]
    for place, kind in enumerate(_SHAPES):
        add_tool(context, kind, place, command.id)
        context.commands[f"tool.{kind.__name__.lower()}"].setIconVisibleInMenu(True)

    def show_tool() -> None:
        icon = toolbox.tool.icon if isinstance(toolbox.tool, _SHAPES) else _SHAPES_ICON
        if icon != action.command.icon:
            action.command = replace(command, icon=icon)
            action.setIcon(theme().icon(icon, "text"))

    toolbox.changed.connect(show_tool)


def install(context: AppContext) -> None:
    experiment, resize = context.workspace.experiment, context.toolbox.resize_brush
    for kind, place in ((Brush, 100), (Eraser, 110), (Inspect, 180)):
        add_tool(context, kind, place)
    _add_shapes(context)
    context.commands.add(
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
            keys=["Ctrl+Shift+Z", "Ctrl+Y", Key.Redo],
            enabled=lambda: experiment.can_redo,
            watch=[experiment.mask_changed],
        ),
        group=UNDO,
    )
    context.commands.add(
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
        group=BRUSH,
    )
    context.commands.add(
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
            id="edit.invert",
            text="&Invert the mask",
            run=experiment.invert_mask,
            menu="Edit",
            order=310,
            icon="invert-colors",
            keys=["Ctrl+I"],
        ),
        Command(
            id="edit.grow",
            text="&Grow the mask",
            run=partial(experiment.grow_mask, 1),
            menu="Edit",
            order=320,
            icon="arrow-expand-all",
            keys=["G", "Ctrl+]"],
            tip="By one pixel, to cover the halo around a scratch.",
        ),
        Command(
            id="edit.grow_by",
            text="Gro&w the mask by…",
            run=partial(_grow_by, context),
            menu="Edit",
            order=325,
            tip="By several pixels at once, to remove the ghost that a tight or soft mask leaves.",
        ),
        Command(
            id="edit.shrink",
            text="Shrin&k the mask",
            run=partial(experiment.grow_mask, -1),
            menu="Edit",
            order=330,
            icon="arrow-collapse-all",
            keys=["Shift+G", "Ctrl+["],
            tip="By one pixel.",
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
        group=MASK,
    )
    for name, pattern in PATTERNS.items():
        context.commands.add(
            Command(
                id=f"pattern.{name}",
                text=pattern.title,
                run=partial(_apply, context.workspace, name),
                menu="edit.pattern",
                tip=pattern.help,
            )
        )


def _grow_by(context: AppContext) -> None:
    pixels = QSpinBox(minimum=1, maximum=MAX_GROWTH, suffix=" pixels")
    pixels.setAccessibleName("Grow by")
    pixels.setValue(min(context.workspace.preferences.get("grow", 3), MAX_GROWTH))
    text = "A mask that is too tight leaves a ghost of what it should hide. How much wider should it be?"
    if growth := ask_number(context, "Grow the mask", text, "Grow", pixels):
        context.workspace.preferences.set("grow", growth)
        context.workspace.experiment.grow_mask(growth)


def _apply(workspace: Workspace, name: str) -> None:
    picture = workspace.experiment.picture
    mask = make_pattern(name, picture)
    warning = missing_warning(picture, mask) if name == "missing" else ""
    if mask.any():
        workspace.experiment.set_mask(mask)
    else:
        warning = f"“{PATTERNS[name].title}” finds nothing, so the mask stays as it is. {warning}"
    if warning:
        workspace.notices.post(Notice(warning.strip(), "info", "mask"))
