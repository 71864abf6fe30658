"""The inspected area: which one it is, and its record."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from fase._replay.inspection import Inspection
from fase_gui.model.experiment import Experiment
from fase_gui.model.jobs import Jobs, Ticket
from fase_gui.model.outcome import PREVIEW_AFTER, Outcome
from fase_gui.model.solver import Solver


@dataclass(frozen=True, eq=False)
class Area:
    """One area of one pass, with the outcome that it belongs to."""

    outcome: Outcome
    pass_index: int
    index: int
    count: int
    inspection: Inspection
    psnr: NDArray[np.float64]

    def iteration_at(self, iteration: int) -> int:
        """This area's own iteration when the timeline shows `iteration`: passes may differ in length."""
        share = min(iteration / self.outcome.run.iterations, 1)
        return round(share * self.inspection.iterations)

    def weights_for(self, rho: float) -> NDArray[np.float64]:
        """The weights, rescaled to a decay that has not been solved yet, so that they follow the slider."""
        weights: NDArray[np.float64] = self.inspection.weights
        ratio = rho / self.outcome.state.settings.rho
        if ratio == 1:
            return weights
        rows, cols = (np.arange(size) - (size - 1) / 2 for size in weights.shape)
        return np.asarray(weights * ratio ** np.hypot(rows[:, None], cols))


def _inspect(outcome: Outcome, pass_index: int, place: tuple[int, int] | int, _: Ticket) -> Area:
    run, state = outcome.run, outcome.state
    pass_index = min(pass_index, run.passes - 1)
    count = run.area_count(pass_index)
    index = place % count if isinstance(place, int) else run.area_at(*place, pass_index)
    inspection = run.inspect(index, pass_index)
    psnr = inspection.psnr_curve(state.truth.pixels, state.picture.peak)
    return Area(outcome, pass_index, index, count, inspection, psnr)


class Focus(QObject):
    """The choice is kept as a place in the picture, so that it survives changes that renumber the areas."""

    changed = Signal()

    def __init__(self, experiment: Experiment, solver: Solver, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.area: Area | None = None
        self._experiment, self._solver = experiment, solver
        self._job = jobs.add()
        self._place: tuple[int, int] | int = 0
        self._pass_index = 0
        experiment.picture_changed.connect(partial(self._go, 0))
        solver.outcome_changed.connect(self._refresh)

    def look_at(self, row: int, col: int) -> None:
        """Inspect the area nearest to a pixel."""
        self._go((row, col))

    def step(self, count: int) -> None:
        """Inspect the next or an earlier area, in the order of filling."""
        if self.area:
            self._go((self._place if isinstance(self._place, int) else self.area.index) + count)

    def choose_pass(self, pass_index: int) -> None:
        self._pass_index = pass_index
        self._refresh()

    def _go(self, place: tuple[int, int] | int) -> None:
        self._job.cancel()
        self._place = place
        self._refresh()

    def _refresh(self) -> None:
        outcome = self._solver.outcome
        if outcome is None:
            self._job.cancel()
            self._show(None)
        elif outcome.finished and outcome.state.mask is self._experiment.snapshot().mask:
            work = partial(_inspect, outcome, self._pass_index, self._place)
            self._job.submit(work, self._show, patience=PREVIEW_AFTER)

    def _show(self, area: Area | None) -> None:
        self.area = area
        if area and isinstance(self._place, int):
            pixels = np.argwhere(area.inspection.target)
            middle = pixels[np.square(pixels - pixels.mean(axis=0)).sum(axis=1).argmin()]
            row, col = middle + area.inspection.origin
            self._place = int(row), int(col)
        self.changed.emit()
