"""What is kept of a variant's run. It is plain data of bounded size, made on a worker."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fase.measures import psnr, smooth_fill, ssim, texture_error
from fase.replay import Recording
from fase_gui.files.arrays import Array
from fase_gui.files.filling import Corrections, core_image
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.solution import Fill

SNAPSHOT_BYTES = 32 << 20
"""What one variant's snapshots may take. A large loss keeps fewer iterations, and at least the last."""
WORST_ERROR = 0.25
"""The share of the peak at which an error map's colours end. It is fixed, so that maps can be compared."""


@dataclass(frozen=True, eq=False)
class VariantResult:
    """A variant's scores, and its lost pixels at some iterations."""

    rows: Array
    cols: Array
    kept: Array
    """The iterations that have a snapshot."""
    snapshots: Array
    curve: Array
    """PSNR over the lost pixels at every iteration."""
    ssim: float
    seconds: float
    areas: Array | None = None
    """The area that fills each lost pixel. The smooth fill has none."""
    texture: float | None = None

    @property
    def iterations(self) -> int:
        return len(self.curve) - 1

    @property
    def psnr(self) -> float:
        return float(self.curve[-1])

    def shown_at(self, iteration: int) -> int:
        """The iteration whose snapshot stands for this one."""
        return int(self.kept[self._slot(iteration)])

    def fill(self, iteration: int) -> Fill:
        return Fill(self.rows, self.cols, self.snapshots[self._slot(iteration)])

    def _slot(self, iteration: int) -> int:
        return max(0, int(self.kept.searchsorted(iteration, side="right")) - 1)


def summarise(state: ExperimentState, recording: Recording) -> VariantResult:
    """Keep what Compare needs of a finished run, which holds a whole picture and can then be dropped."""
    last, truth, peak = recording.values(recording.iterations), state.true_colours, state.picture.peak
    room = max(1, SNAPSHOT_BYTES // last.nbytes)
    kept = np.arange(recording.iterations + 1)
    if room < len(kept):  # Most of the change is early, so that is where most snapshots go.
        kept = np.unique(np.rint(np.geomspace(len(kept), 1, room)).astype(np.intp) - 1)
    snapshots = np.empty((len(kept), *last.shape), last.dtype)
    for slot, iteration in enumerate(kept.tolist()):
        snapshots[slot] = recording.values(iteration)
    Corrections.of(state.picture, state.mask, recording.settings).apply(snapshots)
    rows, cols = (np.asarray(part, np.int32) for part in recording.lost)
    similarity = ssim(_whole(state, snapshots[-1]), truth, state.mask, peak)
    curve = recording.psnr_curve(truth, peak)
    return VariantResult(
        rows, cols, kept, snapshots, curve, similarity, recording.seconds, recording.area_of().copy()
    )


def smooth_result(state: ExperimentState, progress: Callable[[int, int], object]) -> VariantResult:
    import scipy.sparse.linalg  # noqa: F401  Loaded first, so that the time is the fill's alone.

    picture, mask, truth = state.picture, state.mask, state.true_colours
    started = time.perf_counter()
    values = smooth_fill(core_image(picture, mask), mask, progress)
    seconds = time.perf_counter() - started
    Corrections.of(picture, mask, state.settings).apply(values)
    whole = _whole(state, values)
    rows, cols = (part.astype(np.int32) for part in np.nonzero(mask))
    curve = np.array([psnr(whole[mask], truth[mask], picture.peak)])
    similarity = ssim(whole, truth, mask, picture.peak)
    return VariantResult(rows, cols, np.zeros(1, np.intp), values[None], curve, similarity, seconds)


def with_texture(state: ExperimentState, result: VariantResult) -> VariantResult:
    """The result with its texture error, which is measured only on request since it can outlast the fill."""
    if result.texture is not None:
        return result
    error = texture_error(
        _whole(state, result.snapshots[-1]), state.true_colours, state.mask, state.picture.peak
    )
    return replace(result, texture=error)


def relative_errors(state: ExperimentState, rows: Array, cols: Array, values: Array) -> Array:
    """The root mean square error of each of these pixels' colours, as a share of the peak."""
    truth = state.true_colours[rows, cols]
    errors = np.subtract(values[:, : truth.shape[1]], truth, dtype=np.float64) / state.picture.peak
    return np.asarray(np.sqrt(np.mean(errors**2, axis=1)))


def _whole(state: ExperimentState, values: Array) -> Array:
    """The picture's colours with these values in its loss."""
    whole = state.picture.planes[..., : state.picture.colour_channels].copy()
    whole[state.mask] = values[:, : whole.shape[2]]
    return whole
