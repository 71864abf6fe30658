"""Which areas a loss is cut into, and in which round each is filled.

An area's support is the known pixels and those of earlier rounds, so the areas of a round are independent.
"""

from collections import Counter
from itertools import product
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Shape
from fase._constants import FILLED_SHARE, MAX_BLOBS, WAIT_BELOW
from fase._passes import Pass
from fase._problem import OUT_OF_REACH
from fase.reference._windows import cut


class PlannedArea(NamedTuple):
    """An area's place in the picture, and its turn."""

    round: int
    corner: Shape  # of the window
    middle: Array  # of the block
    pixels: tuple[Array, ...]  # the lost pixels that it fills, as indices into the picture


def plan_areas(known: Array, filled: Array, lost: Array, pass_: Pass) -> list[PlannedArea]:
    """The areas of one pass, in the order of filling. `filled` marks pixels that were filled before it."""
    planner = _Planner(known, filled, lost, pass_)
    if not pass_.settings.tiles:
        planner.add_small_losses()
    planner.add_blocks()
    if planner.pending.any():
        raise ValueError(OUT_OF_REACH)
    return sorted(planner.areas, key=lambda area: area.round)


class _Planner:
    """Hands lost pixels to areas. A *cell* is a block's position in the grid of blocks."""

    def __init__(self, known: Array, filled: Array, lost: Array, pass_: Pass) -> None:
        self.window, self.block = np.array(pass_.geometry.window), np.array(pass_.geometry.block)
        self.shift = np.array(pass_.shift)
        self.areas: list[PlannedArea] = []
        self.pending = lost.copy()  # lost, and without an area
        self.support = known + FILLED_SHARE * filled  # what each pixel counts for when blocks are ranked
        self.rounds = np.zeros(lost.shape, int)

    def add_small_losses(self) -> None:
        """Make one area of each connected loss up to half the window across, unless many share a block."""
        from scipy import ndimage  # Slow to import.

        labels, _ = ndimage.label(self.pending, np.ones((3, 3, 3)))
        boxes = [np.array([(s.start, s.stop) for s in box]).T for box in ndimage.find_objects(labels)]
        cells = [tuple(((start + stop) // 2 - self.shift) // self.block) for start, stop in boxes]
        losses_in = Counter(cells)
        for label, ((start, stop), cell) in enumerate(zip(boxes, cells, strict=True), 1):
            size = stop - start
            small = (size <= np.maximum(1, self.window // 2)).all() and losses_in[cell] <= MAX_BLOBS
            window = self._corner(start, size), self.window
            if small and cut(self.support, *window).any():
                self._add(start, size, cut(labels, start, size) == label, cut(self.rounds, *window).max() + 1)

    def add_blocks(self) -> None:
        """Fill from the rim inwards. Each round takes the best-supported blocks, no two of them adjacent."""
        cells = np.unique((np.argwhere(self.pending) - self.shift) // self.block, axis=0)
        waiting = [tuple(cell) for cell in cells.tolist()]
        # The blocks near support, in the order in which it reached them. That order breaks ties.
        front = [cell for cell in waiting if self._support_around(cell)]
        unreached = set(waiting) - set(front)
        while ready := {cell: self._support_around(cell) for cell in front if self._touches_support(cell)}:
            round_, taken = self.rounds.max() + 1, set[Shape]()
            for cell, support in ready.items():
                around = list(self._neighbours(cell))
                best = max(ready.get(other, 0) for other in around)
                if support >= WAIT_BELOW * best and taken.isdisjoint(around):
                    start = self._start(cell)
                    self._add(start, self.block, cut(self.pending, start, self.block), round_)
                    taken.add(cell)
                    front.remove(cell)
                    front += [other for other in around if other in unreached]
                    unreached.difference_update(around)

    def _add(self, start: Array, size: Array, target: Array, round_: int) -> None:
        """Add an area that fills the `target` pixels of the block at `start`."""
        pixels = tuple((np.argwhere(target) + start).T)
        self.pending[pixels], self.support[pixels], self.rounds[pixels] = False, FILLED_SHARE, round_
        corner = tuple(self._corner(start, size).tolist())
        self.areas.append(PlannedArea(int(round_), corner, start + (size - 1) / 2, pixels))

    def _corner(self, start: Array, size: Array) -> Array:
        """Where the window begins that is centred on a block."""
        corner: Array = start - (self.window - size) // 2
        return corner

    def _start(self, cell: Shape) -> Array:
        start: Array = self.shift + self.block * cell
        return start

    def _neighbours(self, cell: Shape) -> dict[Shape, float]:
        """A cell and those around it, each with a share that halves for every axis on which it differs."""
        steps = product(*((-1, 0, 1) if size > 1 else (0,) for size in self.window))
        return {tuple(np.add(cell, step).tolist()): 0.5 ** np.count_nonzero(step) for step in steps}

    def _support_around(self, cell: Shape) -> float:
        shares = self._neighbours(cell).items()
        return float(sum(share * cut(self.support, self._start(c), self.block).sum() for c, share in shares))

    def _touches_support(self, cell: Shape) -> bool:
        """Whether the window has support in the block, or one pixel from it."""
        start = self._start(cell)
        corner = self._corner(start, self.block)
        low, high = np.maximum(start - 1, corner), np.minimum(start + self.block + 1, corner + self.window)
        return bool(cut(self.support, low, high - low).any())
