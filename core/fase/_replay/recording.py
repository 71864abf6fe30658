"""Writes down what a job does, region by region."""

import mmap
import time
from collections import OrderedDict
from dataclasses import dataclass, field

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Box
from fase._engine.crew import Crew
from fase._engine.job import Batch, Job
from fase._engine.scene import Scene
from fase._engine.workspace import Workspace
from fase._replay.frames import kept_iterations, render

#: What the working arrays kept for inspection may take. A region that was dropped is solved again.
SCENE_BYTES = 192 << 20


@dataclass
class Region:
    """What is kept of a region for good."""

    digest: bytes
    #: For each pass, the number of areas.
    areas: list[int] = field(default_factory=list)
    #: For each batch of the main pass, the selected functions and how often each was.
    picks: list[tuple[Array, Array]] = field(default_factory=list)
    #: How long solving took, without recording.
    seconds: float = 0.0


class Recording:
    """Listens to a job, which it moves to a copy of the picture. Lost pixels are in row-major order.

    Regions that an `earlier` recording of the same picture and settings had alike are taken over from it.
    """

    def __init__(self, job: Job, iterations: int, earlier: "Recording | None") -> None:
        self.job, self.flat = job, np.flatnonzero(job.mask)
        job.image = _copy_of(job.image, job.surroundings())
        count, channels = len(self.flat), job.image.shape[3]
        self.kept = kept_iterations(iterations, count * channels * job.image.itemsize)
        self.frames = np.zeros((count, len(self.kept), channels), job.image.dtype)
        self.areas = np.zeros((len(job.passes), count), np.int32)
        self.ready = np.zeros(count, bool)
        self.regions: list[Region] = []
        #: For each region, and after the last: the number of its first area in each pass.
        self.starts = [np.zeros(len(job.passes), np.int32)]
        self._scenes: OrderedDict[int, tuple[Workspace, list[Scene]]] = OrderedDict()
        self._current: list[Scene] = []
        self._resumed = 0.0
        self._earlier = earlier if earlier and self._continues(earlier) else None
        self._known = {r.digest: n for n, r in enumerate(self._earlier.regions)} if self._earlier else {}

    def _continues(self, earlier: "Recording") -> bool:
        """A fitted dictionary depends on the whole mask, so the settings alone do not decide."""
        has_frames = bool(np.isin(self.kept, earlier.kept).all())
        return has_frames and earlier.job.dictionaries == self.job.dictionaries

    def finish(self) -> None:
        """Let go of the earlier recording, or each would keep all those before it alive."""
        self._earlier = None

    def _pixels(self, rows: Array, columns: Array) -> Array:
        pixels: Array = self.flat.searchsorted(rows * self.job.mask.shape[2] + columns)
        return pixels

    def recall(self, space: Workspace) -> bool:
        digest, earlier = space.digest(), self._earlier
        if earlier is None or digest not in self._known:
            self.regions.append(Region(digest))
            self._resumed = time.perf_counter()
            return False
        number, places = self._known[digest], space.places()
        ours, theirs = self._pixels(*places[1:]), earlier._pixels(*places[1:])
        frames = earlier.frames[theirs]
        if len(self.kept) < len(earlier.kept):
            frames = frames[:, earlier.kept.searchsorted(self.kept)]
        self.frames[ours], self.job.image[places] = frames, frames[:, -1]
        self.areas[:, ours] = earlier.areas[:, theirs] + (self.starts[-1] - earlier.starts[number])[:, None]
        self.ready[ours] = True
        if scenes := earlier._scenes.get(number):
            self._keep(len(self.regions), *scenes)
        self.regions.append(earlier.regions[number])
        self.starts.append(self.starts[-1] + self.regions[-1].areas)
        return True

    def batch_solved(self, batch: Batch) -> None:
        region, index = self.regions[-1], batch.pass_index
        region.seconds += time.perf_counter() - self._resumed
        if index == len(self._current):
            self._current.append(batch.scene)
            region.areas.append(len(batch.scene.plan.waves))
        if index == 0:
            picks = batch.traces.indices[batch.traces.coefficients.any(axis=(2, 3))]
            region.picks.append(np.unique(picks, return_counts=True))
        for rows, columns, areas, values in render(batch, self.job.dictionaries[index].unit, self.kept):
            pixels, frames = self._pixels(rows, columns), batch.space.as_pixels(values)
            if index:
                blend = self.frames[pixels] * (index / (index + 1)) + frames / (index + 1)
                frames = blend if frames.dtype.kind == "f" else np.rint(blend)
            self.frames[pixels] = frames
            self.areas[index, pixels] = self.starts[-1][index] + areas
            self.ready[pixels] = True
        self._resumed = time.perf_counter()

    def region_solved(self, space: Workspace) -> None:
        places = space.places()
        self.frames[self._pixels(*places[1:]), -1] = self.job.image[places]
        self._keep(len(self.regions) - 1, space, self._current)
        self.starts.append(self.starts[-1] + self.regions[-1].areas)
        self._current = []

    def scenes(self, region: int, crew: Crew) -> tuple[Workspace, list[Scene]]:
        """A region's working space, and each pass over it."""
        if region not in self._scenes:
            space, found = self.job.workspace(region), {}
            self.job.solve_region(space, crew, lambda batch: found.update({batch.pass_index: batch.scene}))
            self._keep(region, space, list(found.values()))
        return self._scenes[region]

    def _keep(self, region: int, space: Workspace, scenes: list[Scene]) -> None:
        def size(kept: Workspace) -> int:
            return int(kept.canvas.nbytes + 4 * kept.stamp.nbytes) * (len(scenes) + 1)

        self._scenes[region] = space, scenes
        while len(self._scenes) > 1 and sum(size(kept) for kept, _ in self._scenes.values()) > SCENE_BYTES:
            self._scenes.popitem(last=False)


def _copy_of(image: Array, boxes: list[Box]) -> Array:
    """A copy that is valid at least in these boxes. Memory that is never touched costs nothing."""
    if sum(image[box].size for box in boxes) > image.size / 4:
        return image.copy()
    # numpy's own allocator asks for huge pages, of which one touch commits megabytes.
    copy = np.frombuffer(mmap.mmap(-1, image.nbytes, access=mmap.ACCESS_COPY), image.dtype).reshape(
        image.shape
    )
    for box in boxes:
        copy[box] = image[box]
    return copy
