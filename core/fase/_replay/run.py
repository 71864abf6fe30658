"""A picture's result, kept so that it can be shown at any iteration."""

import threading
from typing import TYPE_CHECKING

import numpy as np

from fase._arrays import Array
from fase._dictionaries import Dictionary
from fase._inpaint import checked
from fase._measures.quality import decibels
from fase._settings import Settings

if TYPE_CHECKING:
    from fase._engine.job import Progress
    from fase._replay.inspection import Inspection


class Run:
    """Solves a picture (rows, columns[, channels]) as `fase.inpaint` does, and records how it got there.

    From the first call of `progress`, other threads may read `lost`, `ready` and `frame`.
    """

    #: The main pass's. A blended pass may have another window, and so another dictionary.
    dictionary: Dictionary
    #: The rows and the columns of the lost pixels. Other arrays list those pixels in the same order.
    lost: tuple[Array, Array]
    #: Which lost pixels are solved so far.
    ready: Array

    def __init__(self, image: Array, mask: Array, settings: Settings) -> None:
        self.settings, self.iterations = settings, settings.iterations
        self.passes = settings.passes
        self.done, self.seconds = False, 0.0
        self._image, self._mask = image, mask
        self._lock = threading.Lock()

    def solve(
        self, workers: int | None = None, progress: "Progress | None" = None, earlier: "Run | None" = None
    ) -> None:
        """Regions that a finished `earlier` run solved from the same inputs are taken over from it."""
        from fase._engine.job import Job  # These load numba, which the app's window should not wait for.
        from fase._replay.recording import Recording

        _, mask = checked(self._image, self._mask, self.settings, -1 if self._image.ndim == 3 else None)
        job = Job(np.atleast_3d(self._image), mask, self.settings)
        if earlier and not (
            earlier.done and earlier._image is self._image and earlier.settings == self.settings
        ):
            earlier = None
        self._record: Recording = Recording(job, self.iterations, earlier._record if earlier else None)
        self.dictionary, self.ready = job.dictionaries[0], self._record.ready
        self.lost = np.divmod(self._record.flat, mask.shape[1])
        try:
            job.run(workers, progress, self._record)
        finally:
            self._record.finish()
        self.seconds = sum(region.seconds for region in self._record.regions)
        self.done = True

    @property
    def uses(self) -> Array:
        """How often the main pass selected each function."""
        uses = np.zeros(len(self.dictionary), np.int64)
        for region in self._record.regions:
            for indices, counts in region.picks:
                uses[indices] += counts
        return uses

    def frame(self, iteration: int) -> Array:
        """The lost pixels (count, channels) after an iteration, or the last recorded one before it."""
        return self._record.frames[:, self._record.kept.searchsorted(iteration, side="right") - 1].copy()

    def picture(self, iteration: int) -> Array:
        picture = np.array(self._image, order="C")
        np.atleast_3d(picture)[self.lost] = self.frame(iteration)
        return picture

    @property
    def result(self) -> Array:
        """The whole picture as `fase.inpaint` gives it. Each use makes a copy."""
        return self.picture(self.iterations)

    def psnr_curve(self, reference: Array, peak: float) -> Array:
        """PSNR over the lost pixels and the reference's channels, from iteration 0 to the last."""
        truth = np.atleast_3d(reference)[self.lost][:, None]
        frames = self._record.frames[..., : truth.shape[2]]
        if not truth.size:
            return np.full(self.iterations + 1, np.nan)
        # Single precision holds the difference of two 16-bit pixels exactly.
        dtype = np.float32 if max(truth.itemsize, self._record.frames.itemsize) <= 2 else np.float64
        squares, step = np.zeros(len(self._record.kept)), max(1, 2**17 // self._record.frames[0].size)
        with np.errstate(over="ignore", invalid="ignore"):
            for start in range(0, len(truth), step):
                errors = np.subtract(frames[start : start + step], truth[start : start + step], dtype=dtype)
                errors /= peak
                squares += np.square(errors, out=errors).sum(axis=0).sum(axis=1)
        return decibels(np.interp(np.arange(self.iterations + 1), self._record.kept, squares / truth.size))

    def changed_since(self, other: "Run") -> Array:
        """Which lost pixels belong to an area whose outcome differs from `other`'s."""
        if other._image.shape != self._image.shape:
            return np.ones(len(self._record.flat), bool)
        theirs = other._record.job.image[0][self.lost]
        differs = ~other._mask[self.lost] | (theirs != self.frame(self.iterations)).any(axis=1)
        changed = np.zeros(self.area_count(), bool)
        changed[self._record.areas[0, differs]] = True
        pixels: Array = changed[self._record.areas[0]]
        return pixels

    def area_count(self, pass_index: int = 0) -> int:
        return int(self._record.starts[-1][pass_index])

    def area_of(self, pass_index: int = 0) -> Array:
        """The area that fills each lost pixel."""
        areas: Array = self._record.areas[pass_index]
        return areas

    def area_at(self, row: float, column: float, pass_index: int = 0) -> int:
        """The area that fills the lost pixel nearest to a point."""
        distances = (self.lost[0] - row) ** 2 + (self.lost[1] - column) ** 2
        return int(self._record.areas[pass_index, np.argmin(distances)])

    def inspect(self, area: int, pass_index: int = 0) -> "Inspection":
        """Solve one area again, from the same inputs, and open it up."""
        from fase._engine.crew import Crew
        from fase._replay.inspection import Inspection

        job, starts = self._record.job, np.array(self._record.starts)[:, pass_index]
        if not 0 <= area < starts[-1]:
            raise ValueError(f"there is no area {area}: the pass has {starts[-1]}")
        region = int(starts.searchsorted(area, side="right")) - 1
        each, dictionary = job.passes[pass_index], job.dictionaries[pass_index]
        with self._lock, Crew(None) as crew:
            space, scenes = self._record.scenes(region, crew)
            scene, local = scenes[pass_index], area - int(starts[region])
            traces = job.solver(each, dictionary, crew).solve(scene, np.array([local]))
            return Inspection(space, scene, local, traces, dictionary, each.settings, self._image.shape)
