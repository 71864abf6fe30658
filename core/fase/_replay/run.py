"""A picture's result, kept so that it can be shown at any iteration."""

import threading
import time
from collections import OrderedDict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fase._arrays import Array
from fase._dictionaries import Dictionary
from fase._inpaint import checked
from fase._measures.quality import decibels
from fase._settings import Settings

if TYPE_CHECKING:
    from fase._engine.job import Batch, Progress
    from fase._engine.scene import Scene
    from fase._engine.workspace import Workspace
    from fase._replay.inspection import Inspection

#: What the working arrays kept for inspection may take. A region that was dropped is solved again.
SCENE_BYTES = 192 << 20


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
        self._scenes: OrderedDict[int, tuple[Workspace, list[Scene]]] = OrderedDict()
        self._lock = threading.Lock()

    def solve(
        self, workers: int | None = None, progress: "Progress | None" = None, earlier: "Run | None" = None
    ) -> None:
        """Regions that a finished `earlier` run solved from the same inputs are taken over from it."""
        from fase._engine.job import Job  # Loads numba, which the app's window should not wait for.
        from fase._replay.frames import kept_iterations

        _, mask = checked(self._image, self._mask, self.settings, -1 if self._image.ndim == 3 else None)
        self._planes = self._image.reshape(*mask.shape, -1)
        self._flat = np.flatnonzero(mask)
        self.lost = np.divmod(self._flat, mask.shape[1])
        count, channels = len(self._flat), self._planes.shape[2]
        self.ready = np.zeros(count, bool)
        self._kept = kept_iterations(self.iterations, count * channels * self._image.itemsize)
        self._frames = np.zeros((count, len(self._kept), channels), self._image.dtype)
        self._areas = np.zeros((self.passes, count), np.int32)
        #: For each region, and after the last: the number of its first area in each pass.
        self._starts = [[0] * self.passes]
        self._current: list[Scene] = []
        #: By each region's digest: its number, and how long it took to solve.
        self._regions: dict[bytes, tuple[int, float]] = {}
        #: By each region's digest: for each batch of the main pass, the selected functions and their counts.
        self._picks: dict[bytes, list[tuple[Array, Array]]] = {}

        started, self._recording = time.perf_counter(), 0.0
        self._job: Job = Job(self._planes, mask, self.settings)
        self._job.work_on_copy()
        self._planes, self.dictionary = self._job.image[0], self._job.dictionaries[0]
        recall = partial(self._recall, earlier if earlier and self._continues(earlier) else None)
        self._job.run(workers, progress, self._record_batch, self._record_region, recall)
        self.seconds = time.perf_counter() - started - self._recording
        self.done = True

    def _continues(self, earlier: "Run") -> bool:
        """A fitted dictionary depends on the whole mask, so the settings alone do not decide."""
        same = earlier.done and earlier._image is self._image and earlier.settings == self.settings
        kept = same and bool(np.isin(self._kept, earlier._kept).all())
        return kept and earlier._job.dictionaries == self._job.dictionaries

    def _recall(self, earlier: "Run | None", space: "Workspace") -> bool:
        started, self._digest = time.perf_counter(), space.digest()
        self._recording += time.perf_counter() - started
        self._began = time.perf_counter() - self._recording
        if earlier is None or self._digest not in earlier._regions:
            return False
        region, seconds = earlier._regions[self._digest]
        self._picks[self._digest] = earlier._picks.get(self._digest, [])
        _, rows, columns = space.places()
        ours, theirs = (
            run._flat.searchsorted(rows * self._planes.shape[1] + columns) for run in (self, earlier)
        )
        frames = earlier._frames[theirs]
        if len(self._kept) < len(earlier._kept):
            frames = frames[:, earlier._kept.searchsorted(self._kept)]
        self._frames[ours], self._planes[rows, columns] = frames, frames[:, -1]
        shift = np.subtract(self._starts[-1], earlier._starts[region])
        self._areas[:, ours] = earlier._areas[:, theirs] + shift[:, None]
        self.ready[ours] = True
        self._regions[self._digest] = len(self._starts) - 1, seconds
        if scenes := earlier._scenes.get(region):
            self._keep(len(self._starts) - 1, *scenes)
        self._starts.append((earlier._starts[region + 1] + shift).tolist())
        # `seconds` goes on saying what solving the whole mask takes.
        self._recording = time.perf_counter() - self._began - seconds
        return True

    def _record_batch(self, batch: "Batch") -> None:
        from fase._replay.frames import render

        started = time.perf_counter()
        if batch.pass_index == 0:
            picks = batch.traces.indices[batch.traces.coefficients.any(axis=(2, 3))]
            self._picks.setdefault(self._digest, []).append(np.unique(picks, return_counts=True))
        if batch.pass_index == len(self._current):
            self._current.append(batch.scene)
        for rows, columns, areas, values in render(
            batch, self._job.dictionaries[batch.pass_index].unit, self._kept
        ):
            pixels = self._flat.searchsorted(rows * self._planes.shape[1] + columns)
            frames = batch.space.as_pixels(values)
            if earlier := batch.pass_index:
                blend = self._frames[pixels] * (earlier / (earlier + 1)) + frames / (earlier + 1)
                frames = blend if frames.dtype.kind == "f" else np.rint(blend)
            self._frames[pixels] = frames
            self._areas[batch.pass_index, pixels] = self._starts[-1][batch.pass_index] + areas
            self.ready[pixels] = True
        self._recording += time.perf_counter() - started

    def _record_region(self, space: "Workspace") -> None:
        _, rows, columns = space.places()
        pixels = self._flat.searchsorted(rows * self._planes.shape[1] + columns)
        self._frames[pixels, -1] = self._planes[rows, columns]
        self._regions[self._digest] = (
            len(self._starts) - 1,
            time.perf_counter() - self._recording - self._began,
        )
        self._keep(len(self._starts) - 1, space, self._current)
        counts = (len(scene.plan.waves) for scene in self._current)
        self._starts.append([start + count for start, count in zip(self._starts[-1], counts, strict=True)])
        self._current = []

    def _keep(self, region: int, space: "Workspace", scenes: list["Scene"]) -> None:
        self._scenes[region] = space, scenes
        while (
            len(self._scenes) > 1
            and sum(
                (kept.canvas.nbytes + 4 * kept.stamp.nbytes) * (self.passes + 1)
                for kept, _ in self._scenes.values()
            )
            > SCENE_BYTES
        ):
            self._scenes.popitem(last=False)

    def frame(self, iteration: int) -> Array:
        """The lost pixels (count, channels) after an iteration, or the last recorded one before it."""
        return self._frames[:, self._kept.searchsorted(iteration, side="right") - 1].copy()

    def picture(self, iteration: int) -> Array:
        picture = np.array(self._image, order="C")
        picture.reshape(self._planes.shape)[self.lost] = self.frame(iteration)
        return picture

    @property
    def result(self) -> Array:
        """The whole picture as `fase.inpaint` gives it. Each use makes a copy."""
        return self.picture(self.iterations)

    def psnr_curve(self, reference: Array, peak: float) -> Array:
        """PSNR over the lost pixels and the reference's channels, from iteration 0 to the last."""
        truth = np.atleast_3d(reference)[self.lost][:, None]
        frames = self._frames[..., : truth.shape[2]]
        if not truth.size:
            return np.full(self.iterations + 1, np.nan)
        # Single precision holds the difference of two 16-bit pixels exactly.
        dtype = np.float32 if max(truth.itemsize, self._frames.itemsize) <= 2 else np.float64
        squares, step = np.zeros(len(self._kept)), max(1, 2**17 // self._frames[0].size)
        with np.errstate(over="ignore", invalid="ignore"):
            for start in range(0, len(truth), step):
                errors = np.subtract(frames[start : start + step], truth[start : start + step], dtype=dtype)
                errors /= peak
                squares += np.square(errors, out=errors).sum(axis=0).sum(axis=1)
        return decibels(np.interp(np.arange(self.iterations + 1), self._kept, squares / truth.size))

    def changed_since(self, other: "Run") -> Array:
        """Which lost pixels belong to an area whose outcome differs from `other`'s."""
        if other._image.shape != self._image.shape:
            return np.ones(len(self._flat), bool)
        differs = ~other._mask[self.lost] | (other._planes[self.lost] != self._planes[self.lost]).any(axis=1)
        changed = np.zeros(self.area_count(), bool)
        changed[self._areas[0, differs]] = True
        pixels: Array = changed[self._areas[0]]
        return pixels

    @property
    def uses(self) -> Array:
        """How often the main pass selected each function."""
        uses = np.zeros(len(self.dictionary), np.int64)
        for batches in self._picks.values():
            for indices, counts in batches:
                uses[indices] += counts
        return uses

    def area_count(self, pass_index: int = 0) -> int:
        return self._starts[-1][pass_index]

    def area_of(self, pass_index: int = 0) -> Array:
        """The area that fills each lost pixel."""
        areas: Array = self._areas[pass_index]
        return areas

    def area_at(self, row: float, column: float, pass_index: int = 0) -> int:
        """The area that fills the lost pixel nearest to a point."""
        distances = (self.lost[0] - row) ** 2 + (self.lost[1] - column) ** 2
        return int(self._areas[pass_index, np.argmin(distances)])

    def inspect(self, area: int, pass_index: int = 0) -> "Inspection":
        """Solve one area again, from the same inputs, and open it up."""
        from fase._engine.crew import Crew
        from fase._replay.inspection import Inspection

        job, starts = self._job, np.array(self._starts)[:, pass_index]
        if not 0 <= area < starts[-1]:
            raise ValueError(f"there is no area {area}: the pass has {starts[-1]}")
        region = int(starts.searchsorted(area, side="right")) - 1
        local, each, dictionary = (
            area - int(starts[region]),
            job.passes[pass_index],
            job.dictionaries[pass_index],
        )
        with self._lock, Crew(None) as crew:
            if region not in self._scenes:
                space, found = job.workspace(region), {}
                job.solve_region(space, crew, lambda batch: found.update({batch.pass_index: batch.scene}))
                self._keep(region, space, list(found.values()))
            space, scenes = self._scenes[region]
            scene = scenes[pass_index]
            traces = job.solver(each, dictionary, crew).solve(scene, np.array([local]))
            return Inspection(space, scene, local, traces, dictionary, each.settings, self._image.shape)
