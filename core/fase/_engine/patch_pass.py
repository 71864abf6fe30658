"""The pass that fills a crop from patches, round by round."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from fase._arrays import Array
from fase._dictionaries.make import make_dictionary
from fase._engine.fourier import FourierSolver
from fase._engine.patch_search import WINDOW, SearchInputs, SearchScratch, find_patches
from fase._engine.planning.plan import ABSENT, KNOWN, PENDING, Plan, in_rounds
from fase._engine.planning.planner import plan_areas
from fase._engine.pool import WorkerPool
from fase._engine.state import Guide, KernelSettings, PassState, Traces
from fase._healing.patch_problem import PatchFill, PatchProblem
from fase._kernels.simd import aligned

#: The most areas that a thread takes in one batch.
_BATCH = 64


class Seams(NamedTuple):
    """Some solved areas. In `state`, their windows less their patches lie one below another."""

    areas: Array
    patches: Array  # (channels, areas, rows, columns)
    state: PassState
    traces: Traces


class PatchPass:
    """Finds each area's patch, and lets FaSE model what that leaves over.

    `corners` are the windows' corners on the canvas, and `places` their patches' in the source.
    """

    def __init__(self, problem: PatchProblem) -> None:
        self.problem = problem
        stamp = np.where(problem.known, np.float32(KNOWN), np.float32(ABSENT))[None]
        stamp[0, problem.rows, problem.columns] = PENDING
        geometry = problem.pass_.geometry
        self.plan = plan_areas(stamp, np.empty(stamp.shape, np.int32), geometry, problem.pass_.shift, False)
        self._rim = (WINDOW - geometry.block[1]) // 2
        self.corners = self.plan.boxes[:, 0, 1:] - self._rim
        self.places = np.zeros(self.corners.shape)
        self.dictionary = make_dictionary("dft", (WINDOW, WINDOW))

    def run(self, pool: WorkerPool, on_seams: Callable[[Seams], None]) -> PatchFill:
        problem, plan, canvas = self.problem, self.plan, self.problem.canvas
        inputs = SearchInputs(
            canvas,
            np.ascontiguousarray(np.moveaxis(problem.detail, 2, 0)),
            problem.source,
            problem.cells,
            problem.penalty,
            problem.decay,
            problem.search_corners(self.corners),
            problem.crop.scale,
            problem.pass_.settings.reuse,
            len(canvas) * problem.floor**2,
        )
        scratch = [SearchScratch.empty(len(canvas)) for _ in range(pool.size)]
        solver = FourierSolver(self.dictionary, problem.pass_.settings, len(canvas), pool)
        copied = np.zeros_like(canvas)
        # The feathered sums of the models, of the patches, and of ones.
        sums = np.zeros((2 * len(canvas) + 1, *canvas.shape[1:]), np.float32)
        for areas in in_rounds(plan, _BATCH * pool.size):
            patches = aligned(len(canvas), len(areas), WINDOW, WINDOW)
            find = partial(find_patches, inputs, plan, areas, np.zeros(1, np.int64), self.places, patches)
            pool.run([partial(find, each) for each in scratch[: -(-len(areas) // 2)]])
            state = self._stacked(areas, patches)
            traces = solver.solve(state, np.arange(len(areas)))
            models = patches + _seam_models(traces)

            n, y, x = np.nonzero(state.plan.owner.reshape(-1, WINDOW, WINDOW) >= 0)
            rows, columns = self.corners[areas[n], 0] + y, self.corners[areas[n], 1] + x
            canvas[:, rows, columns], copied[:, rows, columns] = models[:, n, y, x], patches[:, n, y, x]
            terms = np.concatenate([models, patches, np.ones_like(patches[:1])]) * problem.feather
            for number, (top, left) in enumerate(self.corners[areas].tolist()):
                sums[:, top : top + WINDOW, left : left + WINDOW] += terms[:, number]
            on_seams(Seams(areas, patches, state, traces))
            # A round may come in several batches, whose size depends on the number of threads.
            if areas[-1] == np.flatnonzero(in_round := plan.rounds == plan.rounds[areas[0]])[-1]:
                problem.discourage(self.places[in_round])

        rows, columns = problem.rows, problem.columns
        offsets = (self.places - self.corners)[plan.owner[0, rows, columns]]
        healed, patched = np.split((sums[:-1, rows, columns] / sums[-1, rows, columns]).T, 2, axis=1)
        return PatchFill(healed, patched, copied[:, rows, columns].T, offsets)

    def _stacked(self, areas: Array, patches: Array) -> PassState:
        """These areas' windows less their patches, as a picture of their own that the solver can fill."""
        plan, (top, left), numbers = self.plan, self.corners[areas].T, np.arange(len(areas), dtype=np.int32)
        values, stamps, owners = (
            sliding_window_view(planes, (WINDOW, WINDOW), axis=(1, 2))[:, top, left]
            for planes in (self.problem.canvas, plan.stamp, plan.owner)
        )
        residual = aligned(len(patches), 1, len(areas) * WINDOW, WINDOW)
        np.subtract(values, patches, out=residual.reshape(patches.shape))
        own = (stamps == plan.rounds[areas[0]]) & (owners == areas[:, None, None])
        boxes = np.tile(
            np.array([[0, *[self._rim] * 2], [1, *[WINDOW - self._rim] * 2]], np.int32), (len(areas), 1, 1)
        )
        boxes[:, :, 1] += WINDOW * numbers[:, None]
        stack = Plan(
            np.ascontiguousarray(stamps).reshape(1, -1, WINDOW),
            np.ascontiguousarray(np.where(own, numbers[:, None, None], np.int32(-1))).reshape(1, -1, WINDOW),
            boxes,
            plan.rounds[areas],
            plan.pixels[areas],
        )
        return PassState(residual, stack, Guide.empty(), KernelSettings.of(self.problem.pass_, guided=False))


def _seam_models(traces: Traces) -> Array:
    """Each area's model over its whole window: (channels, areas, rows, columns)."""
    count, channels = traces.means.shape
    spectra = np.zeros((channels, count * WINDOW**2), np.complex64)
    cells = (traces.indices + np.arange(count)[:, None] * WINDOW**2).ravel()
    for spectrum, coefficients in zip(spectra, np.moveaxis(traces.complex_coefficients(), 2, 0), strict=True):
        np.add.at(spectrum, cells, coefficients.ravel())
    waves = scipy.fft.ifft2(spectra.reshape(channels, count, WINDOW, WINDOW), norm="forward")
    models: Array = waves.real + traces.means.T[:, :, None, None]
    return models
