"""The inspected area: which one it is, and its record."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

from fase.replay import AreaDetail
from fase.settings import pass_settings
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import Box, middle_pixel
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.solution import Solution
from fase_gui.model.solver import Solver

# Inspecting takes longer than solving a block, so it waits for a dragged slider to rest.
_REST_MS = 80
_STALE_MS = 600


@dataclass(frozen=True, eq=False)
class AreaRecord:
    """One area of one pass, with the solution that it belongs to."""

    solution: Solution
    pass_index: int
    index: int
    count: int
    detail: AreaDetail
    psnr: NDArray[np.float64]

    @property
    def window(self) -> Box:
        """The pixels of the picture that the area's arrays cover."""
        return self._box_from(self.detail.origin)

    @property
    def patch_window(self) -> Box | None:
        """The pixels of the picture that its patch was copied from."""
        corner = self.detail.patch_origin
        return None if corner is None else self._box_from(corner)

    def _box_from(self, corner: tuple[int, int]) -> Box:
        (top, left), (height, width), scale = corner, self.detail.shape, self.detail.scale
        return Box(top, left, top + scale * height, left + scale * width)

    def iteration_at(self, iteration: int) -> int:
        """This area's own iteration when the timeline shows `iteration`: passes may differ in length."""
        share = min(iteration / self.solution.recording.iterations, 1)
        return round(share * self.detail.iterations)

    def brightness(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """The mean of the colour channels, without alpha."""
        return np.asarray(values[..., : self.solution.state.picture.colour_channels].mean(axis=-1))

    def timeline_at(self, iteration: int) -> int:
        """Where the timeline shows this area's own `iteration`."""
        return round(iteration * self.solution.recording.iterations / self.detail.iterations)

    def decay_for(self, rho: float) -> float:
        """This pass's decay when the slider stands at `rho`."""
        settings = replace(self.solution.state.settings, rho=rho)
        return pass_settings(settings)[self.pass_index].rho

    def weights_for(self, rho: float) -> NDArray[np.float64]:
        """The weights, rescaled to a decay that has not been solved yet, so that they follow the slider."""
        weights: NDArray[np.float64] = self.detail.weights
        if rho == self.solution.state.settings.rho:
            return weights
        # The limit keeps the far corners finite after a leap from a tiny typed decay.
        ratio = min(self.decay_for(rho) / self.decay_for(self.solution.state.settings.rho), 20)
        rows, cols = (np.arange(size) - (size - 1) / 2 for size in weights.shape)
        return np.asarray(weights * ratio ** np.hypot(rows[:, None], cols))


def _inspect(
    solution: Solution, pass_index: int | None, place: tuple[int, int] | int, _: JobToken
) -> AreaRecord:
    recording, state = solution.recording, solution.state
    if pass_index is None:  # Where patches were copied, their pass is the last, and the one to see.
        pass_index = recording.passes - 1 if recording.passes > recording.settings.passes else 0
    pass_index = min(pass_index, recording.passes - 1)
    count = recording.area_count(pass_index)
    index = place % count if isinstance(place, int) else recording.area_at(*place, pass_index)
    detail = recording.inspect(index, pass_index)
    psnr = detail.psnr_curve(state.true_colours, state.picture.peak)
    return AreaRecord(solution, pass_index, index, count, detail, psnr)


class InspectedArea(QObject):
    """The area that the inspector shows.

    It is kept as a place in the picture, so that it survives changes that renumber the areas.
    """

    changed = Signal()

    def __init__(self, experiment: Experiment, solver: Solver, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.area: AreaRecord | None = None
        self._experiment, self._solver = experiment, solver
        self._job = jobs.add()
        self._place: tuple[int, int] | int = 0
        self._pass_index: int | None = None
        # The old area may stay through a short wait, which would otherwise flicker, but not a long one.
        self._expiry = QTimer(self, singleShot=True, interval=_STALE_MS)
        self._expiry.timeout.connect(partial(self._show, None))
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._refresh)
        experiment.picture_changed.connect(partial(self._go, 0))
        solver.solution_changed.connect(self._follow_solution)

    @property
    def busy(self) -> bool:
        return self._rest.isActive() or self._job.busy

    @property
    def place(self) -> tuple[int, int] | None:
        """The (row, col) of a pixel in the inspected area, once one is known."""
        return None if isinstance(self._place, int) else self._place

    def close(self) -> None:
        self._rest.stop()
        self._expiry.stop()

    def look_at(self, row: int, col: int) -> None:
        """Inspect the area nearest to a pixel, which may lie outside the picture, as a stroke's end may."""
        height, width = self._experiment.picture.size
        self._go((min(max(row, 0), height - 1), min(max(col, 0), width - 1)))

    def step(self, count: int) -> None:
        """Inspect the next or an earlier area, in the order of filling."""
        if self.area:
            self._go((self._place if isinstance(self._place, int) else self.area.index) + count)

    def choose_pass(self, pass_index: int | None) -> None:
        """Inspect this pass. None is that of the patches if there is one, and else the first."""
        self._pass_index = pass_index
        self._refresh()

    def _go(self, place: tuple[int, int] | int) -> None:
        self._job.cancel()
        self._place = place
        self._refresh()

    def _follow_solution(self) -> None:
        solution = self._solver.solution
        if solution and self.area and solution.state.mask is self.area.solution.state.mask:
            self._rest.start()
        else:
            self._refresh()

    def _refresh(self) -> None:
        self._rest.stop()
        solution = self._solver.solution
        if solution is None:
            self._job.cancel()
            self._show(None)
        elif not solution.finished:
            if not self._expiry.isActive() and not self._only_the_decay_differs(solution):
                self._expiry.start()
        elif solution.state.mask is self._experiment.snapshot().mask:
            work = partial(_inspect, solution, self._pass_index, self._place)
            self._job.submit(work, self._show)

    def _only_the_decay_differs(self, solution: Solution) -> bool:
        """Whether the old area may stay however long the wait, since its weights follow the slider."""
        if self.area is None:
            return False
        old, new = self.area.solution.state, solution.state
        return old.mask is new.mask and replace(old.settings, rho=new.settings.rho) == new.settings

    def _show(self, area: AreaRecord | None) -> None:
        self._expiry.stop()
        self.area = area
        if area and isinstance(self._place, int):
            row, col = (middle_pixel(area.detail.target) + 0.5) * area.detail.scale + area.detail.origin
            self._place = int(row), int(col)
        self.changed.emit()
