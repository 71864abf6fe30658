"""Reads a `Viewpoint` from the window and shows one, for saved experiments and lessons."""

from dataclasses import replace

from PySide6.QtCore import QObject, QPointF

from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.model.compare.sweep import SWEEPS
from fase_gui.views.context import AppContext

BY_HAND = "By hand"


def current_viewpoint(context: AppContext) -> Viewpoint:
    workspace, camera = context.workspace, context.camera
    timeline, (height, width) = workspace.timeline, workspace.experiment.picture.size
    zoom = round(camera.centre.x() * width, 2), round(camera.centre.y() * height, 2), camera.magnification
    cue = "play" if timeline.playing else "end" if timeline.at_end else timeline.iteration
    swept = workspace.sweep.fields if (context.tab, context.side) == ("Compare", "Sweeps") else ()
    return Viewpoint(
        tab=context.tab,
        detail=context.detail,
        side=context.side,
        sweep=swept,
        sweep_range=tuple(map(float, workspace.sweep.ranges[swept[0]])) if len(swept) == 1 else (),
        zoom=() if camera.magnification == 1 else zoom,
        inspect=tuple(map(int, (workspace.inspected.place or ())[::-1])),
        timeline=cue if workspace.cue.waiting is None else workspace.cue.waiting,
        by_hand=workspace.by_hand.setup if context.tab == BY_HAND else None,
    )


def show_viewpoint(context: AppContext, viewpoint: Viewpoint) -> None:
    """Set the window up. An unknown tab becomes Watch, and a place off the picture the nearest on it."""
    workspace = context.workspace
    height, width = workspace.experiment.picture.size
    if viewpoint.by_hand:
        workspace.by_hand.set_setup(viewpoint.by_hand)
    if viewpoint.sweep in SWEEPS.values():
        workspace.sweep.choose(viewpoint.sweep)
        if viewpoint.sweep_range:
            workspace.sweep.set_range(*viewpoint.sweep_range)
    context.side = viewpoint.side
    context.side_requested.emit()
    context.tab_requested.emit(viewpoint.tab)
    context.detail_requested.emit(viewpoint.detail)
    context.camera.fit()
    if viewpoint.zoom:
        x, y, magnification = viewpoint.zoom
        context.camera.magnification = min(magnification, max(height, width))
        context.camera.look_at(QPointF(x / width, y / height))
    if viewpoint.inspect:
        workspace.inspected.look_at(*viewpoint.inspect[::-1])
    workspace.cue.set(viewpoint.timeline)


class _OwnViewpoint(QObject):
    """The viewpoint of the user's own work: it is saved with it, and returns with it after a lesson."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._context = context
        self._aside: Viewpoint | None = None
        context.workspace.documents.viewpoint = self._viewpoint
        context.workspace.documents.viewpoint_opened.connect(self._show)
        context.workspace.experiment.aside_changed.connect(self._follow_aside)

    def _viewpoint(self) -> Viewpoint:
        return self._aside or current_viewpoint(self._context)

    def _show(self, viewpoint: Viewpoint) -> None:
        show_viewpoint(self._context, viewpoint)

    def _follow_aside(self) -> None:
        workspace = self._context.workspace
        if workspace.experiment.aside is not None:
            self._aside = replace(current_viewpoint(self._context), by_hand=workspace.by_hand.setup)
        elif (viewpoint := self._aside) is not None:
            self._aside = None
            self._show(viewpoint)


def install(context: AppContext) -> None:
    _OwnViewpoint(context)
