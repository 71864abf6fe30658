"""Cuts the loss into regions that are filled one after another, so that cost follows the mask."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from scipy import ndimage

from fase._arrays import Array, Box, Shape

#: What one more region costs, in pixels of buffer.
OVERHEAD = 100_000


class Regions:
    """The regions of a loss, as groups of coarse cells.

    `boxes[r]` bounds region r in pixels; few exceed a megapixel.
    A connected loss stays in one region unless it is larger than a sector: a square of a coarse grid.
    """

    def __init__(self, mask: Array, channels: int) -> None:
        self._mask = mask
        frames, height, _ = self._shape = mask.shape
        self._cell = (1, 16, 16) if height > 1 else (1, 1, 256)
        side = max(4, int((64 if frames == 1 else 16) / math.sqrt(-(-channels // 4))))
        sector = (16, side, side) if height > 1 else (16, 1, side * side)

        occupied = _occupied(mask, self._cell)
        labels, count = ndimage.label(occupied, np.ones((3, 3, 3)))
        pieces: dict[Shape, list[tuple[int, Box]]] = defaultdict(list)
        for label, box in enumerate(ndimage.find_objects(labels, count), 1):
            for place, part in _cut(box, sector):
                if (labels[part] == label).any():
                    pieces[place].append((label, part))

        self._number = np.full(occupied.shape, -1, np.int32)
        self.boxes: list[Box] = []
        for place in self._from_the_rim(list(pieces), sector, mask):
            for group in self._grouped(pieces[place]):
                hull = _hull([part for _, part in group])
                for label, part in group:
                    self._number[part][labels[part] == label] = len(self.boxes)
                (tight,) = ndimage.find_objects((self._number[hull] == len(self.boxes)).view(np.uint8))
                cells = (slice(h.start + t.start, h.start + t.stop) for h, t in zip(hull, tight, strict=True))
                self.boxes.append(self._pixels(tuple(cells)))

    def compare(self, region: int, box: Box) -> Array:
        """For each pixel of `box`, were it lost: −1 in an earlier region, 0 in this one, 1 in a later one.

        A loss outside the regions' mask was filled before them all.
        """
        spans = list(zip(box, self._cell, strict=True))
        cells = self._number[tuple(slice(cut.start // size, -(-cut.stop // size)) for cut, size in spans)]
        signs: Array = np.sign(cells - region).astype(np.int8)
        signs = signs.repeat(self._cell[2], axis=2).repeat(self._cell[1], axis=1)
        signs = signs[tuple(slice(cut.start % n, cut.start % n + cut.stop - cut.start) for cut, n in spans)]
        signs[~self._mask[box]] = -1
        return signs

    def _pixels(self, cells: Box) -> Box:
        spans = zip(cells, self._cell, self._shape, strict=True)
        return tuple(slice(cut.start * size, min(cut.stop * size, end)) for cut, size, end in spans)

    def _grouped(self, pieces: list[tuple[int, Box]]) -> list[list[tuple[int, Box]]]:
        """One sector's pieces as one group, or as one each if their hull would be mostly empty."""

        def cost(box: Box) -> int:
            return OVERHEAD + math.prod(cut.stop - cut.start for cut in self._pixels(box))

        parts = [part for _, part in pieces]
        return [pieces] if cost(_hull(parts)) <= sum(map(cost, parts)) else [[piece] for piece in pieces]

    def _from_the_rim(self, places: list[Shape], sector: Shape, mask: Array) -> list[Shape]:
        """The sectors in the order of filling. One that is lost entirely follows a neighbour."""
        waiting = {place for place in places if mask[self._pixels(_sector_box(place, sector))].all()}
        if not waiting:
            return places
        grid = np.zeros_like(self._number[:: sector[0], :: sector[1], :: sector[2]], bool)
        grid[tuple(np.transpose(list(waiting)))] = True
        depth = ndimage.distance_transform_cdt(grid, "taxicab")
        return sorted(places, key=lambda place: int(depth[place]))


def _occupied(mask: Array, cell: Shape) -> Array:
    """Which cells hold a lost pixel. Rows without any are read only once."""
    starts = np.arange(0, mask.shape[2], cell[2])
    bands = np.logical_or.reduceat(mask.any(axis=2), np.arange(0, mask.shape[1], cell[1]), axis=1)
    occupied = np.zeros((*bands.shape, len(starts)), bool)
    for frame, band in zip(*np.nonzero(bands), strict=True):
        rows = mask[frame, band * cell[1] : (band + 1) * cell[1]]
        occupied[frame, band] = np.logical_or.reduceat(rows.any(axis=0), starts)
    return occupied


def _sector_box(place: Shape, sector: Shape) -> Box:
    return tuple(slice(p * size, (p + 1) * size) for p, size in zip(place, sector, strict=True))


def _cut(box: Box, sector: Shape) -> list[tuple[Shape, Box]]:
    """The parts of a connected loss's box, each with the place of its sector."""
    spans = list(zip(box, sector, strict=True))
    if all(cut.stop - cut.start <= size for cut, size in spans):
        return [(tuple((cut.start + cut.stop - 1) // 2 // size for cut, size in spans), box)]
    places = product(*(range(cut.start // size, -(-cut.stop // size)) for cut, size in spans))
    return [(place, tuple(map(_overlap, box, _sector_box(place, sector)))) for place in places]


def _overlap(a: slice, b: slice) -> slice:
    return slice(max(a.start, b.start), min(a.stop, b.stop))


def _hull(boxes: list[Box]) -> Box:
    axes = zip(*boxes, strict=True)
    return tuple(slice(min(cut.start for cut in cuts), max(cut.stop for cut in cuts)) for cuts in axes)
