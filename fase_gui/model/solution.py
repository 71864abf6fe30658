"""Solves an experiment's state and records its iterations. Everything here may run on a worker."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fase.replay import Recording, warm_up
from fase_gui.files.filling import Corrections, core_image
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.jobs import JobToken

PREVIEW_AFTER = 0.15
"""Seconds after which a run is shown although it is unfinished. Quicker ones would only flicker."""


@dataclass(frozen=True, eq=False)
class Fill:
    """Values for the lost pixels, as a canvas draws them."""

    rows: NDArray[np.integer]
    cols: NDArray[np.integer]
    values: NDArray[Any]
    ready: Mask | None = None
    """Which of the values exist yet; None for all."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A recorded fill, and the state that it was solved from."""

    state: ExperimentState
    recording: Recording
    corrections: Corrections
    rows: NDArray[np.integer]
    cols: NDArray[np.integer]
    psnr: NDArray[np.float64] | None = None
    """PSNR over the lost pixels at each iteration; None while the run is unfinished."""
    fresh: Mask | None = None
    """The lost pixels whose areas differ from the solution before; None for all."""
    stand_in: Fill | None = None
    """What was on screen before, for the areas that an unfinished run has not reached."""

    @property
    def finished(self) -> bool:
        return self.psnr is not None

    def fill(self, iteration: int, *, fresh_only: bool = False) -> Fill:
        """The lost pixels at an iteration. With `fresh_only`, the unchanged areas stay at their end."""
        ready = None if self.finished else self.recording.ready.copy()
        values = self.recording.values(min(iteration, self.recording.iterations))
        if fresh_only and self.fresh is not None:
            values = np.where(self.fresh[:, None], values, self.recording.values(self.recording.iterations))
        self.corrections.apply(values)
        if ready is not None and self.stand_in is not None:
            values = np.where(ready[:, None], values, self.stand_in.values)
            ready = ready | self.stand_in.ready
        return Fill(self.rows, self.cols, values, ready)


def solve(
    state: ExperimentState,
    token: JobToken,
    before: Solution | None = None,
    shown: Fill | None = None,
    workers: int | None = None,
) -> Solution:
    """Solve a state. A slow run is also published early, as an unfinished `Solution`.

    `before` is the solution to compare with and to reuse, and `shown` what is on screen meanwhile.
    """
    warm_up(state.settings.dictionary, patches=state.settings.patches)  # so that no time includes compiling
    recording = Recording(
        core_image(state.picture, state.mask), state.mask, state.settings, source=state.source
    )
    corrections = Corrections.of(state.picture, state.mask, state.settings, workers, lambda *_: token.check())
    preview_at: float | None = time.monotonic() + PREVIEW_AFTER

    def progress(done: int, total: int) -> None:
        nonlocal preview_at
        token.progress(done, total)
        if preview_at is not None and time.monotonic() > preview_at and 0 < done < total:
            preview_at = None
            rows, cols = recording.lost
            fresh = ~before.state.mask[rows, cols] if before else None
            stand_in = _carry_over(shown, rows, cols, state.mask.shape) if shown else None
            token.publish(Solution(state, recording, corrections, rows, cols, fresh=fresh, stand_in=stand_in))

    recording.solve(
        workers, progress, before.recording if before and before.state.source is state.source else None
    )
    token.check()
    psnr = recording.psnr_curve(state.true_colours, state.picture.peak)
    rows, cols = recording.lost
    fresh = recording.changed_since(before.recording) if before else None
    return Solution(state, recording, corrections, rows, cols, psnr, fresh)


def _carry_over(
    old: Fill, rows: NDArray[np.integer], cols: NDArray[np.integer], shape: tuple[int, ...]
) -> Fill:
    """An old fill's values, in the order of another list of pixels."""
    old_keys = np.ravel_multi_index((old.rows, old.cols), shape)
    keys = np.ravel_multi_index((rows, cols), shape)
    order = np.argsort(old_keys)
    source = order[np.searchsorted(old_keys, keys, sorter=order).clip(max=order.size - 1)]
    found = old_keys[source] == keys
    return Fill(rows, cols, old.values[source], found if old.ready is None else found & old.ready[source])
