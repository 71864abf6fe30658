"""The compiled loops that hand lost pixels to areas."""

from typing import NamedTuple

from fase._arrays import Array, Shape
from fase._constants import FILLED_SHARE, WAIT_BELOW
from fase._engine.planning.plan import FILLED, KNOWN, PENDING, Plan, window_start
from fase._kernels.compiling import helper, kernel


class BlockGrid(NamedTuple):
    """The blocks, flattened. Cell (1, 1, 1) starts at pixel `start`."""

    start: Shape
    block: Shape
    cells: Shape
    usable: Array  # known and filled pixels in each cell
    support: Array  # the same around each cell that could be filled now
    pending: Array  # lost pixels without an area
    marks: Array  # 0: not reached; 1: on the front; 1 + n: next to a block of round n
    front: Array
    steps: Array
    shares: Array


@helper
def _latest(stamp: Array, box: Array, window: Shape, reach: int) -> float:
    """The highest stamp of a usable pixel in the window and within `reach` of the box; −2 if none."""
    t0, t1 = _span(box[0, 0], box[1, 0], window[0], reach)
    y0, y1 = _span(box[0, 1], box[1, 1], window[1], reach)
    x0, x1 = _span(box[0, 2], box[1, 2], window[2], reach)
    latest = KNOWN - 1
    for t in range(t0, t1):
        for y in range(y0, y1):
            for x in range(x0, x1):
                if latest < stamp[t, y, x] < PENDING:
                    latest = stamp[t, y, x]
    return latest


@helper
def _span(low: int, high: int, window: int, reach: int) -> tuple[int, int]:
    """On one axis, the part of a block's window that is within `reach` of the block."""
    start = window_start(low, high, window)
    return max(start, low - reach), min(start + window, high + reach)


@helper
def _claim(plan: Plan, area: int, round_: int, label: int) -> None:
    """Give an area the pending pixels of its box: all of them, or those with a negative `label`."""
    box = plan.boxes[area]
    plan.rounds[area] = round_
    for t in range(box[0, 0], box[1, 0]):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2]):
                if plan.stamp[t, y, x] == PENDING and (label == 0 or plan.owner[t, y, x] == label):
                    plan.stamp[t, y, x] = round_
                    plan.owner[t, y, x] = area
                    plan.pixels[area] += 1


@kernel
def claim_blobs(plan: Plan, blobs: Array, window: Shape) -> int:
    """Make each blob (a small loss) one area, in the round after the last one that its window sees."""
    count = 0
    for number in range(len(blobs)):
        latest = _latest(plan.stamp, blobs[number], window, window[0] + window[1] + window[2])
        if latest >= KNOWN:
            for axis in range(3):
                plan.boxes[count, 0, axis] = blobs[number, 0, axis]
                plan.boxes[count, 1, axis] = blobs[number, 1, axis]
            _claim(plan, count, max(int(latest), 0) + 1, -1 - number)
            count += 1
    return count


@kernel
def count_pixels(stamp: Array, grid: BlockGrid, usable: Array, pending: Array) -> None:
    """Count each cell's usable and pending pixels.

    A band of cells is first summed down its columns, into `usable` and `pending`, as that vectorises.
    """
    (t0, y0, x0), (frames, rows, columns), cells = grid.start, grid.block, grid.cells
    for t in range((cells[0] - 2) * frames):
        for band in range(cells[1] - 2):
            for x in range(len(usable)):
                usable[x] = pending[x] = 0
            for y in range(y0 + band * rows, y0 + (band + 1) * rows):
                line = stamp[t0 + t, y]
                for x in range(len(usable)):
                    usable[x] += (line[x] == KNOWN) + FILLED_SHARE * (FILLED <= line[x] < PENDING)
                    pending[x] += line[x] == PENDING
            first = ((t // frames + 1) * cells[1] + band + 1) * cells[2] + 1
            for cell in range(cells[2] - 2):
                left = x0 + cell * columns
                for x in range(left, left + columns):
                    grid.usable[first + cell] += usable[x]
                    grid.pending[first + cell] += pending[x]


@helper
def _place(grid: BlockGrid, cell: int, box: Array) -> None:
    """Write a cell's first pixel, and the one past its last, into `box`."""
    for axis in range(2, -1, -1):
        box[0, axis] = grid.start[axis] + (cell % grid.cells[axis] - 1) * grid.block[axis]
        box[1, axis] = box[0, axis] + grid.block[axis]
        cell //= grid.cells[axis]


@helper
def _support(grid: BlockGrid, cell: int) -> float:
    """The usable pixels in and around a cell, with farther cells counting less."""
    support = 0.0
    for n in range(len(grid.steps)):
        support += grid.shares[n] * grid.usable[cell + grid.steps[n]]
    return support


@kernel
def claim_blocks(plan: Plan, grid: BlockGrid, window: Shape, count: int) -> int:
    """Fill from the rim inwards. Each round takes the best-supported blocks, no two of them adjacent."""
    round_ = size = 0
    for area in range(count):
        round_ = max(round_, plan.rounds[area])
    for cell in range(len(grid.pending)):
        if grid.pending[cell] and _support(grid, cell) > 0:
            grid.marks[cell], grid.front[size] = 1, cell
            size += 1

    while True:
        round_ += 1
        kept = 0
        for n in range(size):
            cell = grid.front[n]
            touches = grid.support[cell] > 0
            grid.support[cell] = 0
            if grid.pending[cell]:
                grid.front[kept] = cell
                kept += 1
                _place(grid, cell, plan.boxes[count])
                if touches or _latest(plan.stamp, plan.boxes[count], window, 1) >= KNOWN:
                    grid.support[cell] = _support(grid, cell)
        size, before = kept, count

        for n in range(kept):
            cell = grid.front[n]
            waits = grid.support[cell] == 0 or grid.marks[cell] > round_
            for step in grid.steps:
                waits |= grid.support[cell] < WAIT_BELOW * grid.support[cell + step]
            if waits:
                continue
            _place(grid, cell, plan.boxes[count])
            _claim(plan, count, round_, 0)
            count += 1
            grid.usable[cell] += FILLED_SHARE * grid.pending[cell]
            grid.pending[cell] = 0
            for step in grid.steps:
                if grid.pending[cell + step] and not grid.marks[cell + step]:
                    grid.front[size] = cell + step
                    size += 1
                grid.marks[cell + step] = 1 + round_
        if count == before:
            return count
