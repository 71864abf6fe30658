"""What happens on the way into and out of the Retouch tab."""

from functools import partial

from PySide6.QtCore import QObject, QPointF

from fase import Settings
from fase_gui.model.geometry import bounding_box
from fase_gui.model.notices import Notice
from fase_gui.views.commands import BRUSH
from fase_gui.views.context import AppContext

_TITLE = "Retouch"
_OFFER = "retouch"
_PHOTOGRAPH_PIXELS = 200_000
_BRUSHES_ACROSS = 50
_SURROUNDINGS = 150
"""The pixels around a loss that `watch` shows, beyond the loss's own size."""


class RetouchSwitch(QObject):
    """Keeps the tab in front and `Experiment.retouching` in step, and offers the tab for a photograph."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._context, self._notices = context, context.workspace.notices
        self._experiment = experiment = context.workspace.experiment
        self._in_front = False
        self._brush_size_chosen = False
        self._brush_sizes = dict.fromkeys((True, False), context.toolbox.size)
        """The brush's size in Retouch, and in the other tabs."""
        self._swapped_settings: tuple[Settings, Settings] | None = None
        """The settings that `watch` gave the other tabs, and those that they had."""
        self._zoom_before: tuple[float, QPointF] | None = None
        context.tab_shown.connect(self._follow_tab)
        experiment.retouching_changed.connect(self._follow_experiment)
        experiment.picture_changed.connect(self._start_over)
        experiment.settings_changed.connect(self._withdraw_offer)
        context.workspace.timeline.steered.connect(self._withdraw_offer_if_painted)
        context.workspace.documents.picture_opened.connect(self._offer)
        context.closing.connect(self._restore_settings)

    def watch(self) -> None:
        """Play the last fill in Watch, zoomed in. Going back to Retouch restores the settings and zoom."""
        experiment, workspace = self._experiment, self._context.workspace
        self._swapped_settings = experiment.heal_settings, experiment.settings
        experiment.set_settings(experiment.heal_settings)
        self._context.tab_requested.emit("Watch")
        workspace.cue.set("play")
        workspace.inspected.choose_pass(None)
        self._zoom_to_loss()

    def _zoom_to_loss(self) -> None:
        experiment, camera = self._experiment, self._context.camera
        if (box := bounding_box(experiment.mask)) is None:
            return
        self._zoom_before = camera.magnification, camera.centre
        height, width = experiment.picture.size
        side = 2 * (max(box.bottom - box.top, box.right - box.left) + _SURROUNDINGS)
        if (magnification := min(height, width) / side) > 1.5:
            camera.magnification = magnification
            camera.look_at(QPointF((box.left + box.right) / 2 / width, (box.top + box.bottom) / 2 / height))
        else:
            camera.fit()

    def _restore_zoom(self) -> None:
        before, self._zoom_before = self._zoom_before, None
        if before:
            self._context.camera.magnification = before[0]
            self._context.camera.look_at(before[1])

    def _start_over(self) -> None:
        self._zoom_before, self._brush_size_chosen = None, False
        self._context.toolbox.set(split=False)

    def _restore_settings(self) -> None:
        swapped, self._swapped_settings = self._swapped_settings, None
        if swapped and self._experiment.settings == swapped[0]:
            self._experiment.set_settings(swapped[1])

    def _follow_tab(self, title: str) -> None:
        toolbox = self._context.toolbox
        self._brush_sizes[self._in_front] = toolbox.size
        self._in_front = title == _TITLE
        toolbox.set(size=self._brush_sizes[self._in_front])
        self._withdraw_offer()
        if self._in_front:
            self._restore_settings()
            self._restore_zoom()
        self._experiment.set_retouching(self._in_front)

    def _follow_experiment(self) -> None:
        experiment, toolbox = self._experiment, self._context.toolbox
        if experiment.retouching != self._in_front:
            self._context.tab_requested.emit(_TITLE if experiment.retouching else "Watch")
        if not experiment.retouching:
            return
        if toolbox.tool is None or toolbox.tool.group != BRUSH:
            self._context.commands["tool.brush"].trigger()
        if not self._brush_size_chosen:
            self._brush_size_chosen = True
            toolbox.choose_size(max(experiment.picture.size) / _BRUSHES_ACROSS)

    def _offer(self) -> None:
        height, width = self._experiment.picture.size
        if height * width >= _PHOTOGRAPH_PIXELS and not self._in_front:
            offer = "Retouch it", partial(self._context.tab_requested.emit, _TITLE)
            self._notices.post(
                Notice("Want to remove something from this picture?", "info", _OFFER, (offer,))
            )

    def _withdraw_offer(self) -> None:
        self._notices.withdraw(_OFFER)

    def _withdraw_offer_if_painted(self) -> None:
        """An empty mask sends the timeline to its start, which is not the user's doing."""
        if self._experiment.can_undo:
            self._withdraw_offer()
