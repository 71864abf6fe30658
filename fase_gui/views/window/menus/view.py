"""The View menu: zoom, what the canvas shows, and the theme."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import MODES, theme

Key = QKeySequence.StandardKey


def install(context: AppContext) -> None:
    camera, toolbox = context.camera, context.toolbox
    context.commands.add(
        Command(
            id="view.zoom_in",
            text="Zoom &in",
            run=partial(camera.zoom_by, 1.5),
            menu="View",
            order=100,
            icon="magnify-plus-outline",
            keys=[Key.ZoomIn, "Ctrl+=", "+"],
        ),
        Command(
            id="view.zoom_out",
            text="Zoom &out",
            run=partial(camera.zoom_by, 1 / 1.5),
            menu="View",
            order=110,
            icon="magnify-minus-outline",
            keys=[Key.ZoomOut, "-"],
        ),
        Command(
            id="view.fit",
            text="&Fit the picture",
            run=camera.fit,
            menu="View",
            order=120,
            icon="fit-to-screen-outline",
            keys=["Ctrl+0", "F"],
        ),
        Command(
            id="view.actual",
            text="&Actual size",
            run=lambda: camera.zoom_by(1 / camera.zoom),
            menu="View",
            order=130,
            keys=["1"],
        ),
        Command(
            id="view.original",
            text="Show the original",
            menu="View",
            order=200,
            run=lambda: toolbox.set(show_original=not toolbox.show_original),
            hold=(Qt.Key.Key_O, lambda down: toolbox.set(show_original=down)),
            checked=lambda: toolbox.show_original,
            watch=[toolbox.changed],
        ),
        Command(
            id="view.outline",
            text="Show outlines",
            menu="View",
            order=210,
            keys=["H"],
            run=lambda: toolbox.set(show_outline=not toolbox.show_outline),
            checked=lambda: toolbox.show_outline,
            watch=[toolbox.changed],
        ),
        Command(id="view.theme", text="&Theme", menu="View", order=800, icon="theme-light-dark"),
        Command(
            id="view.reset", text="&Reset the layout", run=context.layout_reset.emit, menu="View", order=810
        ),
    )
    for mode in MODES:
        context.commands.add(
            Command(
                id=f"theme.{mode}",
                text=f"&{mode.capitalize()}",
                run=partial(_set_mode, context, mode),
                menu="view.theme",
                checked=partial(_is_mode, mode),
                watch=[theme().changed],
            )
        )


def _is_mode(mode: str) -> bool:
    return theme().mode == mode


def _set_mode(context: AppContext, mode: str) -> None:
    theme().set_mode(mode)
    context.workspace.preferences.set("theme", mode)
