"""A recorded fill, which can be shown at any iteration."""

import threading
from typing import TYPE_CHECKING

import numpy as np

from fase._arrays import Array, whole_number
from fase._dictionaries.base import Dictionary
from fase._problem import checked_problem, masked_like
from fase._settings import PRESETS, Settings
from fase.measures._quality import decibels
from fase.replay._detail import AreaDetail, Placement

if TYPE_CHECKING:
    from fase._engine.inpainting import Progress


class Recording:
    """The fill of a picture (rows, columns[, channels]) by `fase.inpaint`, and how it got there.

    `record` returns a solved one. To look on while it is solved, make one and call `solve` on another
    thread: from the first call of `progress`, `lost`, `ready` and `values` may be read. The picture and the
    mask are not copied, and must not change while the recording is in use.

    `iterations` and `passes` are those of the `settings`, but patches add a last pass once they are copied.
    `seconds` is the time that solving took.
    """

    #: The main pass's. A blended pass may have another window, and so another dictionary.
    dictionary: Dictionary
    #: The rows and the columns of the lost pixels. Other arrays list those pixels in the same order.
    lost: tuple[Array, Array]
    #: Which lost pixels are solved so far.
    ready: Array

    def __init__(self, image: Array, mask: Array, settings: Settings, *, source: Array | None = None) -> None:
        self.settings, self.iterations = settings, settings.iterations
        self.passes = settings.passes
        self.done, self.seconds = False, 0.0
        self._image, self._mask, self._source = image, mask, source
        self._channel_axis = -1 if np.ndim(image) == 3 else None
        self._lock = threading.Lock()

    def solve(
        self,
        workers: int | None = None,
        progress: "Progress | None" = None,
        earlier: "Recording | None" = None,
    ) -> None:
        """Fill the picture. `workers` and `progress` are as in `fase.inpaint`.

        Parts of the loss that a finished `earlier` recording solved from the same inputs are taken over.
        """
        from fase._engine.inpainting import Inpainting  # These load numba, which is slow to import.
        from fase.replay._recorder import Recorder

        if np.ndim(self._image) not in (2, 3):
            raise ValueError("only a picture can be recorded: (rows, columns) or (rows, columns, channels)")
        problem = checked_problem(self._image, self._mask, self.settings, self._channel_axis, self._source)
        self._problem = problem
        inpainting = Inpainting(problem, self.settings)
        if earlier and not (
            earlier.done and earlier._image is self._image and earlier.settings == self.settings
        ):
            earlier = None
        self._recorder: Recorder = Recorder(inpainting, earlier._recorder if earlier else None)
        self.dictionary, self.ready = inpainting.dictionaries[0], self._recorder.ready
        self.lost = np.divmod(self._recorder.flat, problem.lost.shape[1])
        try:
            inpainting.run(workers, progress, self._recorder)
        finally:
            self._recorder.finish()
        self.seconds = sum(part.seconds for part in self._recorder.parts)
        # A patch pass that found nothing to copy does not count.
        self.passes = max(self.settings.passes, int(np.count_nonzero(self._recorder.starts[-1])))
        np.maximum(self._recorder.areas, 0, out=self._recorder.areas)
        self.done = True

    @property
    def uses(self) -> Array:
        """How often the main pass selected each function."""
        uses = np.zeros(len(self.dictionary), np.int64)
        for part in self._recorder.parts:
            for indices, counts in part.picks:
                uses[indices] += counts
        return uses

    def values(self, iteration: int) -> Array:
        """The lost pixels (count, channels) after an iteration, or the last recorded one before it."""
        whole_number(iteration, "iteration", 0, self.iterations)
        return self._recorder.snapshots[
            :, self._recorder.kept.searchsorted(iteration, side="right") - 1
        ].copy()

    def picture(self, iteration: int) -> Array:
        """The whole picture after an iteration of every area, from 0 to `iterations`."""
        picture = np.array(self._image, order="C")
        np.atleast_3d(picture)[self.lost] = self.values(iteration)
        return masked_like(self._image, picture, self._problem, self._channel_axis)

    @property
    def result(self) -> Array:
        """The whole picture as `fase.inpaint` gives it. Each use makes a copy."""
        return self.picture(self.iterations)

    def psnr_curve(self, reference: Array, peak: float) -> Array:
        """PSNR over the lost pixels and the reference's channels, from iteration 0 to the last."""
        truth = np.atleast_3d(reference)[self.lost][:, None]
        snapshots = self._recorder.snapshots[..., : truth.shape[2]]
        if not truth.size:
            return np.full(self.iterations + 1, np.nan)
        # Single precision holds the difference of two 16-bit pixels exactly.
        dtype = np.float32 if max(truth.itemsize, self._recorder.snapshots.itemsize) <= 2 else np.float64
        squares, step = np.zeros(len(self._recorder.kept)), max(1, 2**17 // self._recorder.snapshots[0].size)
        with np.errstate(over="ignore", invalid="ignore"):
            for start in range(0, len(truth), step):
                errors = np.subtract(
                    snapshots[start : start + step], truth[start : start + step], dtype=dtype
                )
                errors /= peak
                squares += np.square(errors, out=errors).sum(axis=0).sum(axis=1)
        return decibels(np.interp(np.arange(self.iterations + 1), self._recorder.kept, squares / truth.size))

    def changed_since(self, other: "Recording") -> Array:
        """Which lost pixels belong to an area whose outcome differs from `other`'s."""
        if other._image.shape != self._image.shape:
            return np.ones(len(self._recorder.flat), bool)
        theirs = other._recorder.inpainting.image[0][self.lost]
        differs = ~other._problem.lost[self.lost] | (theirs != self.values(self.iterations)).any(axis=1)
        differs &= self._problem.lost[self.lost]
        changed = np.zeros(self.area_count(), bool)
        changed[self._recorder.areas[0, differs]] = True
        pixels: Array = changed[self._recorder.areas[0]]
        return pixels

    def area_count(self, pass_index: int = 0) -> int:
        """The number of areas in a pass. They are numbered from 0 in the order of filling."""
        return int(self._recorder.starts[-1][whole_number(pass_index, "pass_index", 0, self.passes - 1)])

    def area_of(self, pass_index: int = 0) -> Array:
        """The area that fills each lost pixel."""
        areas: Array = self._recorder.areas[pass_index]
        return areas

    def area_at(self, row: float, column: float, pass_index: int = 0) -> int:
        """The area that fills the lost pixel nearest to a point."""
        distances = (self.lost[0] - row) ** 2 + (self.lost[1] - column) ** 2
        return int(self._recorder.areas[pass_index, np.argmin(distances)])

    def inspect(self, area: int, pass_index: int = 0) -> AreaDetail:
        """The inside of one area, which is solved again from the same inputs."""
        count = self.area_count(pass_index)
        if not 0 <= area < count:
            raise ValueError(f"there is no area {area}: the pass has {count}")
        with self._lock:
            return self._recorder.inspect(area, pass_index, Placement(self._problem.lost.shape))


def record(
    image: Array, mask: Array, settings: Settings = PRESETS["balanced"], *, source: Array | None = None
) -> Recording:
    """Fill a picture (rows, columns[, channels]) as `fase.inpaint` does, and return the `Recording`.

    >>> picture = np.tile(np.uint8([10, 10, 200, 200]), (32, 8))
    >>> mask = np.zeros(picture.shape, bool)
    >>> mask[12:20, 12:20] = True
    >>> recording = record(picture, mask, PRESETS["paper"])
    >>> int(recording.picture(0)[16, 14]), int(recording.result[16, 14])
    (0, 200)
    """
    recording = Recording(np.asanyarray(image), np.asanyarray(mask), settings, source=source)
    recording.solve()
    return recording
