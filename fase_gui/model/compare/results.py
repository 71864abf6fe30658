"""What is kept of a variant's run. It is plain data of bounded size, made on a worker."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fase.measures import psnr, smooth_fill, ssim
from fase.replay import Recording
from fase_gui.files.arrays import Array
from fase_gui.files.filling import Corrections, core_image
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.solution import Fill

FRAME_BYTES = 32 << 20
"""What one variant's frames may take. A large loss keeps fewer iterations, and at least the last."""
TIE = -1
_PLACES, _APART = 12, 32


@dataclass(frozen=True, eq=False)
class VariantResult:
    rows: Array
    cols: Array
    kept: Array
    """The iterations that have a frame."""
    frames: Array
    curve: Array
    """PSNR over the lost pixels at every iteration."""
    ssim: float
    seconds: float
    areas: Array | None = None
    """The area that fills each lost pixel. The smooth fill has none."""

    @property
    def iterations(self) -> int:
        return len(self.curve) - 1

    @property
    def psnr(self) -> float:
        return float(self.curve[-1])

    def shown_at(self, iteration: int) -> int:
        """The iteration whose frame stands for this one."""
        return int(self.kept[self._slot(iteration)])

    def fill(self, iteration: int) -> Fill:
        return Fill(self.rows, self.cols, self.frames[self._slot(iteration)])

    def _slot(self, iteration: int) -> int:
        return max(0, int(self.kept.searchsorted(iteration, side="right")) - 1)


@dataclass(frozen=True, eq=False)
class Winners:
    """Which variant ends nearest to the truth in each area."""

    rows: Array
    cols: Array
    by_pixel: Array
    """The winner's place among the results, or TIE."""
    counts: tuple[int, ...]
    """How many areas each result wins."""
    areas: int
    disputed: Array
    """The (row, col) of the areas in which the variants' errors differ most, from the greatest down."""


def summarise(state: ExperimentState, run: Recording) -> VariantResult:
    """Of a finished run. The run, which holds a whole picture and more, can then be dropped."""
    last, truth, peak = run.values(run.iterations), state.true_colours, state.picture.peak
    room = max(1, FRAME_BYTES // last.nbytes)
    kept = np.arange(run.iterations + 1)
    if room < len(kept):  # Most of the change is early, so that is where most frames go.
        kept = np.unique(np.rint(np.geomspace(len(kept), 1, room)).astype(np.intp) - 1)
    frames = np.empty((len(kept), *last.shape), last.dtype)
    for slot, iteration in enumerate(kept.tolist()):
        frames[slot] = run.values(iteration)
    Corrections.of(state.picture, state.mask, run.settings).apply(frames)
    rows, cols = (np.asarray(part, np.int32) for part in run.lost)
    similarity = ssim(
        np.atleast_3d(np.ma.getdata(run.result))[..., : truth.shape[2]], truth, state.mask, peak
    )
    curve = run.psnr_curve(truth, peak)
    return VariantResult(rows, cols, kept, frames, curve, similarity, run.seconds, run.area_of().copy())


def smooth_result(state: ExperimentState, progress: Callable[[int, int], object]) -> VariantResult:
    import scipy.sparse.linalg  # noqa: F401  Loaded first, so that the time is the fill's alone.

    picture, mask, truth = state.picture, state.mask, state.true_colours
    started = time.perf_counter()
    values = smooth_fill(core_image(picture, mask), mask, progress)
    seconds = time.perf_counter() - started
    Corrections.of(picture, mask, state.settings).apply(values)
    whole = picture.planes[..., : truth.shape[2]].copy()
    whole[mask] = values[:, : truth.shape[2]]
    rows, cols = (part.astype(np.int32) for part in np.nonzero(mask))
    curve = np.array([psnr(whole[mask], truth[mask], picture.peak)])
    similarity = ssim(whole, truth, mask, picture.peak)
    return VariantResult(rows, cols, np.zeros(1, np.intp), values[None], curve, similarity, seconds)


def find_winners(state: ExperimentState, results: Sequence[VariantResult]) -> Winners:
    """Where the variants divide the loss differently, the coarsest division is used for all."""
    areas = min((each.areas for each in results if each.areas is not None), key=np.max)
    rows, cols = results[0].rows, results[0].cols
    truth = state.true_colours[rows, cols]
    errors = np.zeros((len(results), areas.max() + 1))
    for total, result in zip(errors, results, strict=True):
        for channel in range(truth.shape[1]):
            error = np.subtract(result.frames[-1, :, channel], truth[:, channel], dtype=np.float64)
            total += np.bincount(areas, np.nan_to_num(error / state.picture.peak, posinf=0, neginf=0) ** 2)
    tied = (errors == errors.min(axis=0)).sum(axis=0) > 1
    best = np.where(tied, TIE, errors.argmin(axis=0)).astype(np.int8)
    counts = tuple(int((best == place).sum()) for place in range(len(results)))
    sizes = np.bincount(areas)
    centres = np.stack([np.bincount(areas, part + 0.5) / sizes.clip(1) for part in (rows, cols)], axis=1)
    order = np.argsort(-np.ptp(errors, axis=0), kind="stable")
    order = order[sizes[order] > 0]
    disputed: list[Array] = []
    while len(order) and len(disputed) < _PLACES:
        disputed.append(centres[order[0]])
        order = order[np.abs(centres[order] - disputed[-1]).max(axis=1) > _APART]
    return Winners(rows, cols, best[areas], counts, len(best), np.array(disputed))
