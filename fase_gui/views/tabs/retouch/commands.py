"""The Retouch tab's commands, and what happens on the way into and out of it."""

from functools import partial

from PySide6.QtCore import QObject

from fase import Settings
from fase_gui.files.pictures import Picture
from fase_gui.model.notices import Notice
from fase_gui.views.commands import BRUSH, Command
from fase_gui.views.context import AppContext

RETOUCH = "retouch"
"""The group of commands that only this tab has."""
_TITLE = "Retouch"
_PHOTOGRAPH_PIXELS = 200_000
_BRUSHES_ACROSS = 50


class RetouchSwitch(QObject):
    """Keeps the tab in front and `Experiment.retouching` in step, and offers the tab for a photograph."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._context, self._notices = context, context.workspace.notices
        self._experiment = experiment = context.workspace.experiment
        self._in_front = False
        self._brush_suits: Picture | None = None
        self._lent: tuple[Settings, Settings] | None = None
        """The settings that `watch` gave the other tabs, and those that they had."""
        context.tab_shown.connect(self._follow_tab)
        experiment.retouching_changed.connect(self._follow_experiment)
        experiment.settings_changed.connect(self._withdraw_offer)
        context.workspace.timeline.steered.connect(self._withdraw_offer_if_painted)
        context.workspace.documents.picture_opened.connect(self._offer)
        context.closing.connect(self._return_settings)

    def watch(self) -> None:
        """Play the last fill in Watch. That has Heal's settings until the user comes back."""
        experiment, workspace = self._experiment, self._context.workspace
        self._lent = experiment.heal_settings, experiment.settings
        experiment.set_settings(experiment.heal_settings)
        self._context.tab_requested.emit("Watch")
        workspace.solver.replay()

    def _return_settings(self) -> None:
        lent, self._lent = self._lent, None
        if lent and self._experiment.settings == lent[0]:
            self._experiment.set_settings(lent[1])

    def _follow_tab(self, title: str) -> None:
        self._in_front = title == _TITLE
        self._withdraw_offer()
        if self._in_front:
            self._return_settings()
        self._experiment.set_retouching(self._in_front)

    def _follow_experiment(self) -> None:
        experiment, toolbox = self._experiment, self._context.toolbox
        if experiment.retouching != self._in_front:
            self._context.tab_requested.emit(_TITLE if experiment.retouching else "Watch")
        if not experiment.retouching:
            return
        if toolbox.tool is None or toolbox.tool.group != BRUSH:
            self._context.commands["tool.brush"].trigger()
        if self._brush_suits is not experiment.original:
            self._brush_suits = experiment.original
            toolbox.choose_size(max(experiment.picture.size) / _BRUSHES_ACROSS)

    def _offer(self) -> None:
        height, width = self._experiment.picture.size
        if height * width >= _PHOTOGRAPH_PIXELS and not self._in_front:
            offer = "Retouch it", partial(self._context.tab_requested.emit, _TITLE)
            self._notices.post(
                Notice("Want to remove something from this picture?", "info", RETOUCH, (offer,))
            )

    def _withdraw_offer(self) -> None:
        self._notices.withdraw(RETOUCH)

    def _withdraw_offer_if_painted(self) -> None:
        """An empty mask sends the timeline to its start, which is not the user's doing."""
        if self._experiment.can_undo:
            self._withdraw_offer()


def install(context: AppContext) -> None:
    switch, toolbox = RetouchSwitch(context), context.toolbox
    experiment, retoucher = context.workspace.experiment, context.workspace.retoucher
    about_the_fill = partial(
        Command, menu="Edit", labelled=True, enabled=lambda: retoucher.has_loss, watch=[retoucher.changed]
    )
    context.commands.add(
        about_the_fill(
            id="retouch.again",
            text="Try again",
            run=retoucher.try_again,
            order=400,
            icon="dice-multiple-outline",
            keys=["T"],
            tip="Heal the last stroke from other patches. Undo brings back the try before.",
        ),
        about_the_fill(
            id="retouch.source",
            text="Source area",
            run=lambda: retoucher.choose_source(not retoucher.choosing_source),
            order=410,
            icon="select-drag",
            keys=["A"],
            tip="Paint where the last stroke may copy its patches from.",
            checked=lambda: retoucher.choosing_source,
        ),
        about_the_fill(
            id="retouch.anywhere",
            text="Clear the source area",
            run=retoucher.clear_source,
            order=420,
            icon="select-remove",
            tip="Let the last stroke copy from anywhere near it again.",
            enabled=lambda: experiment.source is not None,
        ),
        about_the_fill(
            id="retouch.watch",
            text="See it in Watch",
            run=switch.watch,
            menu="View",
            order=230,
            icon="play-circle-outline",
            tip="Play how the last stroke was healed, iteration by iteration.",
        ),
        Command(
            id="retouch.split",
            text="Before and after",
            run=lambda: toolbox.set(split=not toolbox.split),
            menu="View",
            order=220,
            labelled=True,
            icon="compare",
            keys=["Y"],
            tip="Show the original left of a line that you can drag. Hold O to see all of it.",
            checked=lambda: toolbox.split,
            watch=[toolbox.changed],
        ),
        group=RETOUCH,
    )
