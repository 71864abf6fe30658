"""Records what the engine does, region by region."""

import mmap
import time
from collections import OrderedDict
from dataclasses import dataclass, field

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Box
from fase._engine.buffer import RegionBuffer
from fase._engine.inpainting import Batch, Inpainting
from fase._engine.pool import WorkerPool
from fase._engine.state import PassState
from fase._problem import Problem
from fase.replay._snapshots import kept_iterations, render

#: What the working arrays kept for inspection may take. A region that was dropped is solved again.
STATE_BYTES = 192 << 20


@dataclass
class RegionRecord:
    """What is kept of a solved region."""

    digest: bytes
    #: For each pass, the number of areas.
    areas: list[int] = field(default_factory=list)
    #: For each batch of the main pass, the selected functions and how often each was.
    picks: list[tuple[Array, Array]] = field(default_factory=list)
    #: How long solving took, without recording.
    seconds: float = 0.0


class Recorder:
    """Records an `Inpainting`, which it moves to a copy of the picture. Lost pixels are in row-major order.

    Regions that an `earlier` recording of the same picture and settings had alike are taken over from it.
    """

    def __init__(
        self, inpainting: Inpainting, problem: Problem, iterations: int, earlier: "Recorder | None"
    ) -> None:
        self.inpainting, self.flat = inpainting, np.flatnonzero(inpainting.mask)
        if problem.stranded:
            self.flat = np.union1d(self.flat, np.ravel_multi_index(problem.stranded, problem.lost.shape))
        inpainting.image = _copy_of(inpainting.image, inpainting.surroundings())
        count, channels = len(self.flat), inpainting.image.shape[3]
        self.kept = kept_iterations(iterations, count * channels * inpainting.image.itemsize)
        self.snapshots = np.zeros((count, len(self.kept), channels), inpainting.image.dtype)
        self.areas = np.zeros((len(inpainting.passes), count), np.int32)
        self.ready = np.zeros(count, bool)
        if problem.stranded:
            stranded = self._pixels(*problem.stranded)
            self.snapshots[stranded], self.ready[stranded] = problem.fill_value, True
        self.regions: list[RegionRecord] = []
        #: For each region, and after the last: the number of its first area in each pass.
        self.starts = [np.zeros(len(inpainting.passes), np.int32)]
        self._states: OrderedDict[int, tuple[RegionBuffer, list[PassState]]] = OrderedDict()
        self._current: list[PassState] = []
        self._resumed = 0.0
        self._earlier = earlier if earlier and self._continues(earlier) else None
        self._known = {r.digest: n for n, r in enumerate(self._earlier.regions)} if self._earlier else {}

    def _continues(self, earlier: "Recorder") -> bool:
        """A fitted dictionary depends on the whole mask, so the settings alone do not decide."""
        has_snapshots = bool(np.isin(self.kept, earlier.kept).all())
        return has_snapshots and earlier.inpainting.dictionaries == self.inpainting.dictionaries

    def finish(self) -> None:
        """Let go of the earlier recording, or each would keep all those before it alive."""
        self._earlier = None

    def _pixels(self, rows: Array, columns: Array) -> Array:
        pixels: Array = self.flat.searchsorted(rows * self.inpainting.mask.shape[2] + columns)
        return pixels

    def recall(self, buffer: RegionBuffer) -> bool:
        digest, earlier = buffer.digest(), self._earlier
        if earlier is None or digest not in self._known:
            self.regions.append(RegionRecord(digest))
            self._resumed = time.perf_counter()
            return False
        number, places = self._known[digest], buffer.places()
        ours, theirs = self._pixels(*places[1:]), earlier._pixels(*places[1:])
        snapshots = earlier.snapshots[theirs]
        if len(self.kept) < len(earlier.kept):
            snapshots = snapshots[:, earlier.kept.searchsorted(self.kept)]
        self.snapshots[ours], self.inpainting.image[places] = snapshots, snapshots[:, -1]
        self.areas[:, ours] = earlier.areas[:, theirs] + (self.starts[-1] - earlier.starts[number])[:, None]
        self.ready[ours] = True
        if states := earlier._states.get(number):
            self._keep(len(self.regions), *states)
        self.regions.append(earlier.regions[number])
        self.starts.append(self.starts[-1] + self.regions[-1].areas)
        return True

    def batch_solved(self, batch: Batch) -> None:
        region, index = self.regions[-1], batch.pass_index
        region.seconds += time.perf_counter() - self._resumed
        if index == len(self._current):
            self._current.append(batch.state)
            region.areas.append(len(batch.state.plan.rounds))
        if index == 0:
            picks = batch.traces.indices[batch.traces.coefficients.any(axis=(2, 3))]
            region.picks.append(np.unique(picks, return_counts=True))
        for rows, columns, areas, values in render(
            batch, self.inpainting.dictionaries[index].unit, self.kept
        ):
            pixels, snapshots = self._pixels(rows, columns), batch.buffer.as_pixels(values)
            if index:
                blend = self.snapshots[pixels] * (index / (index + 1)) + snapshots / (index + 1)
                snapshots = blend if snapshots.dtype.kind == "f" else np.rint(blend)
            self.snapshots[pixels] = snapshots
            self.areas[index, pixels] = self.starts[-1][index] + areas
            self.ready[pixels] = True
        self._resumed = time.perf_counter()

    def region_solved(self, buffer: RegionBuffer) -> None:
        places = buffer.places()
        self.snapshots[self._pixels(*places[1:]), -1] = self.inpainting.image[places]
        self._keep(len(self.regions) - 1, buffer, self._current)
        self.starts.append(self.starts[-1] + self.regions[-1].areas)
        self._current = []

    def states(self, region: int, pool: WorkerPool) -> tuple[RegionBuffer, list[PassState]]:
        """A region's buffer, and each pass over it."""
        if region not in self._states:
            buffer, found = self.inpainting.buffer(region), {}
            self.inpainting.solve_region(
                buffer, pool, lambda batch: found.update({batch.pass_index: batch.state})
            )
            self._keep(region, buffer, list(found.values()))
        return self._states[region]

    def _keep(self, region: int, buffer: RegionBuffer, states: list[PassState]) -> None:
        def size(kept: RegionBuffer) -> int:
            return int(kept.canvas.nbytes + 4 * kept.stamp.nbytes) * (len(states) + 1)

        self._states[region] = buffer, states
        while len(self._states) > 1 and sum(size(kept) for kept, _ in self._states.values()) > STATE_BYTES:
            self._states.popitem(last=False)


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
