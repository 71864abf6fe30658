"""Retouching: each stroke is healed at once, and the next works on the result."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from fase import PRESETS, replay
from fase.settings import REFINEMENTS
from fase_gui.files.experiments import FilledPixels
from fase_gui.files.filling import core_image, fill
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.geometry import Box, bounding_box
from fase_gui.model.history import MaskPatch, Revision
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.notices import Notice, Notices
from fase_gui.model.shapes import Mark

_SEEDS = 1 + int(next(each.high for each in REFINEMENTS if each.name == "seed"))


def heal(state: ExperimentState, token: JobToken) -> FilledPixels:
    """The fill of the open loss. Unlike `solution.solve`, this records no iterations."""
    result = fill(state.picture, state.mask, state.settings, progress=token.progress, source=state.source)
    return FilledPixels.of(state.picture, state.mask, result)


def _heal_checking_source(state: ExperimentState, token: JobToken) -> tuple[FilledPixels, bool]:
    """The same fill, and whether its source area is too small to give a patch."""
    mask, source = state.mask, state.source
    too_small = source is not None and not replay.source_suffices(
        core_image(state.picture, mask), mask, state.settings, source
    )
    return heal(state, token), too_small


def _warm_up(_: JobToken) -> None:
    replay.warm_up(patches=True)


def stamp(mask: Mask, marks: Iterable[Mark], value: bool = True) -> Mask:
    """Set the marks' pixels in the mask, and return it."""
    for box, stencil in marks:
        mask[box.slices][stencil] = value
    return mask


class Retoucher(QObject):
    """Takes the tools' strokes in place of the experiment while that is `retouching`.

    A stroke finishes the fill of the open loss, and becomes the open loss. If that fill is not solved yet,
    the stroke waits its turn.
    """

    marked = Signal(object)
    """This `Mark` has joined `stroke`."""
    changed = Signal()
    """The strokes, the fill of the open loss or `choosing_source` changed."""

    def __init__(self, experiment: Experiment, jobs: Jobs, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self.stroke: list[Mark] = []
        """What the drag in progress has covered."""
        self.erasing = False
        self.waiting: deque[list[Mark]] = deque()
        self.choosing_source = False
        """Whether strokes paint the source area."""
        self.has_loss = False
        self.job = jobs.add("Healing")
        self._warming, self._is_warm = jobs.add(), False
        self._experiment, self._jobs, self._notices = experiment, jobs, notices
        # Several changes in one turn of the event loop make one request.
        self._request = QTimer(self, singleShot=True, interval=0)
        self._request.timeout.connect(self._submit)
        experiment.picture_changed.connect(self._start_over)
        experiment.mask_changed.connect(self._follow_experiment)
        experiment.retouching_changed.connect(self._follow_experiment)
        experiment.flushing.connect(self._merge_waiting)
        self.job.failed.connect(self._merge_waiting)
        self.job.stopped.connect(self._offer_to_resume)

    @property
    def busy(self) -> bool:
        return self._request.isActive() or self.job.busy

    @property
    def unfilled_marks(self) -> list[Mark]:
        """The strokes that are to become losses, and have not yet."""
        painted = [] if self.erasing or self.choosing_source else self.stroke
        return [mark for stroke in (*self.waiting, painted) for mark in stroke]

    def close(self) -> None:
        self._request.stop()

    def paint(self, box: Box, stencil: Mask, lost: bool) -> None:
        if stencil.any():
            self.erasing = not lost
            self.stroke.append((box, stencil))
            self.marked.emit(self.stroke[-1])

    def abandon(self) -> None:
        """Take back the painting since the last `commit`."""
        if self.stroke:
            self.stroke = []
            self.changed.emit()

    def commit(self) -> None:
        stroke, self.stroke = self.stroke, []
        if not stroke:
            return
        if self.choosing_source:
            self._edit_source(stroke)
        elif self.erasing:
            self._erase(stroke)
        else:
            self.waiting.append(stroke)
            self._advance()
        self.changed.emit()

    def try_again(self) -> None:
        """Heal the open loss with the next seed, as one undo step."""
        self._merge_waiting()
        revision = self._experiment.revision
        self._experiment.commit(replace(revision, seed=(revision.seed + 1) % _SEEDS, healed=None))

    def choose_source(self, choosing: bool) -> None:
        self.abandon()
        self._merge_waiting()
        self.choosing_source = choosing and self.has_loss
        self.changed.emit()

    def clear_source(self) -> None:
        self._set_source(None)

    def _advance(self) -> None:
        """Make the first waiting stroke the open loss, if the present one is healed."""
        experiment = self._experiment
        revision = experiment.revision
        if self.waiting and (revision.healed or not self.has_loss):
            if revision.healed:
                box = Box(*revision.healed.bounds)
                experiment.paint(box, experiment.mask[box.slices].copy(), lost=False)
            for mark in self.waiting.popleft():
                experiment.paint(*mark, lost=True)
            experiment.commit(revision.finished())
        elif self.waiting and not self.busy:
            self._request.start()

    def _merge_waiting(self) -> None:
        """Add the waiting strokes to the open loss, each as an undo step, because they cannot wait on."""
        while self.waiting:
            for mark in self.waiting.popleft():
                self._experiment.paint(*mark, lost=True)
            self._experiment.commit()
            self.changed.emit()

    def _erase(self, stroke: list[Mark]) -> None:
        """Bring back the original under the stroke, from the open loss and from the finished fills."""
        self._merge_waiting()
        experiment = self._experiment
        erased, revision = stamp(np.zeros(experiment.picture.size, bool), stroke), experiment.revision
        fills = tuple(filter(None, (each.without(erased) for each in revision.fills)))
        for mark in stroke:
            experiment.paint(*mark, lost=False)
        experiment.commit(None if fills == revision.fills else replace(revision, fills=fills, healed=None))

    def _edit_source(self, stroke: list[Mark]) -> None:
        size, before = self._experiment.picture.size, self._experiment.revision.source
        source = before.as_mask(size) if before else np.zeros(size, bool)
        box = bounding_box(stamp(source, stroke, not self.erasing))
        self._set_source(MaskPatch.of(source, box) if box else None)

    def _set_source(self, source: MaskPatch | None) -> None:
        revision = self._experiment.revision
        if source or revision.source:
            self._experiment.commit(replace(revision, source=source, healed=None))

    def _start_over(self) -> None:
        self.stroke, self.choosing_source = [], False
        self.waiting.clear()

    def _follow_experiment(self) -> None:
        experiment = self._experiment
        self.job.cancel()
        self._notices.withdraw("healing")
        self._notices.withdraw(self.job.topic)
        self.has_loss = experiment.retouching and bool(experiment.revision.healed or experiment.mask.any())
        self.choosing_source &= self.has_loss
        if not experiment.retouching:
            self.stroke = []
        elif not self._is_warm:  # while the user aims the first stroke
            self._is_warm = True
            self._warming.submit(_warm_up, lambda _: None)
            self._jobs.announce_compiling(self._warming, PRESETS["heal"])
        self._request.start()
        self.changed.emit()

    def _submit(self) -> None:
        revision = self._experiment.revision
        if self.has_loss and not revision.healed:
            work = partial(_heal_checking_source, self._experiment.snapshot())
            self.job.submit(work, partial(self._take, revision))

    def _take(self, revision: Revision, result: tuple[FilledPixels, bool]) -> None:
        revision.healed, source_is_too_small = result
        if source_is_too_small:
            text = "The source area is too small to copy from, so the fill is smooth. Paint a wider one."
            self._notices.post(Notice(text, "info", "healing", (("Clear it", self.clear_source),)))
        self._advance()
        self.changed.emit()

    def _offer_to_resume(self) -> None:
        self._merge_waiting()
        self._request.stop()
        offers = ("Undo the stroke", self._experiment.undo), ("Heal it", self._follow_experiment)
        self._notices.post(Notice("Cancelled. The stroke is not healed.", "info", "healing", offers))
