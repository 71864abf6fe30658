"""Records what the engine does, part by part."""

import mmap
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Box
from fase._crops.crop import Crop
from fase._engine.buffer import RegionBuffer
from fase._engine.inpainting import Batch, Inpainting
from fase._engine.pool import WorkerPool
from fase._engine.state import PassState
from fase._healing.crop_fill import CropFill
from fase.replay._detail import AreaDetail, Placement
from fase.replay._patch_record import PatchRecord
from fase.replay._snapshots import kept_iterations, render

#: What the working arrays kept for inspection may take. A region that was dropped is solved again.
STATE_BYTES = 192 << 20


#: How many solved crops are kept for inspection.
KEPT_CROPS = 2


@dataclass
class PartRecord:
    """What is kept of a solved crop or region."""

    #: Empty for a crop, which is never taken over by a later recording.
    digest: bytes = b""
    #: For each pass, the number of areas.
    areas: list[int] = field(default_factory=list)
    #: For each batch of the main pass, the selected functions and how often each was.
    picks: list[tuple[Array, Array]] = field(default_factory=list)
    #: How long solving took, without recording.
    seconds: float = 0.0


class SolvedCrop(NamedTuple):
    """A crop, the recorder of its plain fill, and its patch pass if it had one."""

    crop: Crop
    fill: CropFill
    plain: "Recorder"
    patches: PatchRecord


class Recorder:
    """Records an `Inpainting`, which it moves to a copy of the picture. Lost pixels are in row-major order.

    Regions that an `earlier` recording of the same picture and settings had alike are taken over from it.
    """

    def __init__(self, inpainting: Inpainting, earlier: "Recorder | None" = None) -> None:
        self.inpainting, self.flat, problem = inpainting, np.flatnonzero(inpainting.mask), inpainting.problem
        passes = len(inpainting.passes) + inpainting.division.heals
        if problem.stranded:
            self.flat = np.union1d(self.flat, np.ravel_multi_index(problem.stranded, problem.lost.shape))
        inpainting.image = _copy_of(inpainting.image, inpainting.touched_boxes())
        count, channels = len(self.flat), inpainting.image.shape[3]
        self.kept = kept_iterations(
            inpainting.settings.iterations, count * channels * inpainting.image.itemsize
        )
        self.snapshots = np.zeros((count, len(self.kept), channels), inpainting.image.dtype)
        self.areas = np.zeros((passes, count), np.int32)
        self.ready = np.zeros(count, bool)
        if problem.stranded:
            stranded = self._pixels(*problem.stranded)
            self.snapshots[stranded], self.ready[stranded] = problem.fill_value, True
        self.parts: list[PartRecord] = []
        #: For each part, and after the last: the number of its first area in each pass.
        self.starts = [np.zeros(passes, np.int32)]
        self._states: OrderedDict[int, tuple[RegionBuffer, list[PassState]]] = OrderedDict()
        self._crops: OrderedDict[int, SolvedCrop] = OrderedDict()
        #: How long recording took, which is not counted as solving.
        self.overhead = 0.0
        self._current: list[PassState] = []
        self._resumed = 0.0
        self._earlier = earlier if earlier and self._continues(earlier) else None
        self._known = {r.digest: n for n, r in enumerate(self._earlier.parts)} if self._earlier else {}

    def _continues(self, earlier: "Recorder") -> bool:
        """Whether its regions can be taken over. A learned dictionary changes with the mask."""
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
            self.parts.append(PartRecord(digest))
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
            self._keep(len(self.parts), *states)
        self.parts.append(earlier.parts[number])
        self.starts.append(self.starts[-1] + self.parts[-1].areas)
        return True

    def batch_solved(self, batch: Batch) -> None:
        region, index = self.parts[-1], batch.pass_index
        paused = time.perf_counter()
        region.seconds += paused - self._resumed
        if index == len(self._current):
            self._current.append(batch.state)
            region.areas.append(len(batch.state.plan.rounds))
        if index == 0:
            picks = batch.traces.indices[batch.traces.coefficients.any(axis=(2, 3))]
            region.picks.append(np.unique(picks, return_counts=True))
        (_, top, left), dictionary = batch.buffer.corner, self.inpainting.dictionaries[index].unit
        for rows, columns, areas, values in render(
            batch.state, batch.areas, batch.traces, dictionary, self.kept
        ):
            pixels, snapshots = self._pixels(rows + top, columns + left), batch.buffer.as_pixels(values)
            if index:
                blend = self.snapshots[pixels] * (index / (index + 1)) + snapshots / (index + 1)
                snapshots = blend if snapshots.dtype.kind == "f" else np.rint(blend)
            self.snapshots[pixels] = snapshots
            self.areas[index, pixels] = self.starts[-1][index] + areas
            self.ready[pixels] = True
        self._resumed = time.perf_counter()
        self.overhead += self._resumed - paused

    def region_solved(self, buffer: RegionBuffer) -> None:
        places = buffer.places()
        self.snapshots[self._pixels(*places[1:]), -1] = self.inpainting.image[places]
        self._keep(len(self.parts) - 1, buffer, self._current)
        self.starts.append(self.starts[-1] + self.parts[-1].areas)
        self._current = []

    def solve_crop(self, crop: Crop, workers: int | None) -> Array:
        started = time.perf_counter()
        _, fill, plain, patches = self._solve_crop(len(self.parts), crop, workers)
        paused = time.perf_counter()

        # The last snapshot is the result. The others differ from it as the passes' own did from their last.
        earlier = plain.snapshots[:, plain.kept.searchsorted(self.kept, side="right") - 1]
        changes = earlier - earlier[:, -1:]
        areas = plain.areas
        if self.inpainting.division.heals:
            patches.blend_changes(changes, fill.share, self.kept)
            areas = np.vstack([areas, patches.area_of(len(changes))])
        changes += fill.values[:, None]
        pixels, result = self._pixels(*crop.places), crop.pixels(fill.values, fill.copies)
        self.snapshots[pixels] = crop.pixels(changes, fill.copies)
        self.snapshots[pixels, -1] = result
        cells = plain._pixels(crop.own[0] // crop.scale, crop.own[1] // crop.scale)
        self.areas[:, pixels] = areas[:, cells] + self.starts[-1][:, None]
        self.ready[pixels] = True
        plain.snapshots = plain.snapshots[:0].copy()

        counts = [*plain.starts[-1].tolist(), patches.count][: len(areas)]
        picks = [each for part in plain.parts for each in part.picks]
        self.parts.append(PartRecord(b"", counts, picks, paused - started - plain.overhead))
        self.starts.append(self.starts[-1] + counts)
        self.overhead += plain.overhead + time.perf_counter() - paused
        return result

    def _solve_crop(self, number: int, crop: Crop, workers: int | None) -> SolvedCrop:
        plain, patches = [], PatchRecord()

        def listen(inner: Inpainting) -> Recorder:
            plain.append(Recorder(inner))
            return plain[0]

        fill = self.inpainting.solve_crop(crop, workers, listen, patches.add)
        self._crops[number] = SolvedCrop(crop, fill, plain[0], patches)
        while len(self._crops) > KEPT_CROPS:
            self._crops.popitem(last=False)
        return self._crops[number]

    def inspect(self, area: int, pass_index: int, placement: Placement) -> AreaDetail:
        """The inside of an area. `placement` says where this recorder's picture lies in the whole one."""
        inpainting, starts = self.inpainting, np.array(self.starts)[:, pass_index]
        part = int(starts.searchsorted(area, side="right")) - 1
        area -= int(starts[part])
        if part < inpainting.division.crop_count:
            if part not in self._crops:
                self._solve_crop(part, inpainting.division.crop(part, inpainting.image[0]), None)
            crop, _, plain, patches = self._crops[part]
            placement = placement.moved(crop.box[0].start, crop.box[1].start, crop.scale)
            if pass_index == len(inpainting.passes):
                return patches.inspect(area, placement)
            return plain.inspect(area, pass_index, placement)

        each, dictionary = inpainting.passes[pass_index], inpainting.dictionaries[pass_index]
        with WorkerPool(None) as pool:
            if part not in self._states:
                buffer, found = inpainting.buffer(part - inpainting.division.crop_count), {}
                inpainting.solve_region(
                    buffer, pool, lambda batch: found.update({batch.pass_index: batch.state})
                )
                self._keep(part, buffer, list(found.values()))
            buffer, states = self._states[part]
            traces = inpainting.solver(each, dictionary, pool).solve(states[pass_index], np.array([area]))
        placement = placement.moved(*buffer.corner[1:])
        return AreaDetail(
            states[pass_index], area, traces, dictionary, each.settings, buffer.units, placement
        )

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
