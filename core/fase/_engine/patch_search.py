"""The compiled search for each area's patch: among cells first, and then pixel by pixel."""

import math
from typing import NamedTuple

from fase._arrays import Array
from fase._engine.planning.plan import ABSENT, FILLED, Plan, window_start
from fase._healing.constants import (
    CANDIDATES,
    CELL,
    CELLS,
    CONTINUATION,
    DETAIL_COST,
    DISTANCE_COST,
    FREE_MEAN,
    GUIDE_TRUST,
    NEVER,
    SPAN,
)
from fase._healing.patch_problem import CELL_MARGIN
from fase._kernels.compiling import helper, kernel, take_next
from fase._kernels.simd import (
    LANES,
    aligned,
    count_from,
    if_less,
    largest,
    load,
    log2,
    maximum,
    spread,
    store,
    total,
)
from fase._passes import PATCH_WINDOW

WINDOW = PATCH_WINDOW


class SearchInputs(NamedTuple):
    """What the search reads, as `PatchProblem` describes it."""

    canvas: Array
    detail: Array  # planes first
    source: Array
    cells: Array
    penalty: Array
    decay: Array
    search_corners: Array
    scale: int
    reuse: float
    floor: float  # added to each error


class SearchScratch(NamedTuple):
    """One thread's working arrays for the search."""

    weights: Array
    target: Array
    cell_weights: Array
    cell_target: Array
    costs: Array
    extras: Array

    @staticmethod
    def empty(channels: int) -> "SearchScratch":
        window, cells, span = (WINDOW, WINDOW), (CELLS, CELLS), (SPAN, SPAN)
        shapes = window, (channels, *window), cells, (channels, *cells), span, span
        return SearchScratch(*(aligned(*shape) for shape in shapes))


@helper
def _read_window(
    inputs: SearchInputs, plan: Plan, area: int, top: int, left: int, scratch: SearchScratch
) -> None:
    """Write the window's weights, which sum to 1, and its values; then the same for its cells."""
    canvas, weights, target = inputs.canvas, scratch.weights, scratch.target
    channels, height, width = canvas.shape
    mass = spread(0)
    for y in range(WINDOW):
        for x in range(0, WINDOW, LANES):
            at = (top + y) * width + left + x
            stamp = load(plan.stamp, at)
            trust = if_less(stamp, plan.rounds[area], inputs.reuse, if_less(stamp, ABSENT, GUIDE_TRUST, 0))
            weight = if_less(stamp, FILLED, 1, trust) * load(inputs.decay, y * WINDOW + x)
            store(weights, y * WINDOW + x, weight)
            mass += weight
            for channel in range(channels):
                store(
                    target, (channel * WINDOW + y) * WINDOW + x, load(canvas, channel * height * width + at)
                )
    scale = 1 / total(mass)
    for at in range(0, WINDOW * WINDOW, LANES):
        store(weights, at, load(weights, at) * scale)
    for row in range(CELLS):
        for column in range(CELLS):
            for channel in range(channels):
                share = value = 0.0
                for y in range(CELL * row, CELL * row + CELL):
                    for x in range(CELL * column, CELL * column + CELL):
                        share += weights[y, x]
                        value += weights[y, x] * target[channel, y, x]
                scratch.cell_weights[row, column] = share
                scratch.cell_target[channel, row, column] = value / (share + 1e-30)


@helper
def _rank_cells(
    inputs: SearchInputs, top: int, left: int, row0: int, column0: int, scratch: SearchScratch
) -> None:
    """Write each cell's cost, negated, and the `extras` in it: all but the difference in value."""
    cells, channels = inputs.cells, len(inputs.canvas)
    _, height, width = cells.shape
    top, left = (top + CELL // 2) // CELL, (left + CELL // 2) // CELL
    for row in range(SPAN):
        # A row of the search is three sets of lanes, which hide each other's latency.
        e0 = e1 = e2 = spread(inputs.floor)
        b0 = b1 = b2 = spread(0)
        for channel in range(channels):
            m0 = m1 = m2 = spread(0)
            for y in range(CELLS):
                for x in range(CELLS):
                    at = (channel * height + row0 + row + y) * width + column0 + x
                    weight, value = scratch.cell_weights[y, x], scratch.cell_target[channel, y, x]
                    d0, d1 = load(cells, at) - value, load(cells, at + LANES) - value
                    d2 = load(cells, at + 2 * LANES) - value
                    w0, w1, w2 = weight * d0, weight * d1, weight * d2
                    m0, m1, m2 = m0 + w0, m1 + w1, m2 + w2
                    e0, e1, e2 = e0 + w0 * d0, e1 + w1 * d1, e2 + w2 * d2
            e0, e1, e2 = e0 - FREE_MEAN * m0 * m0, e1 - FREE_MEAN * m1 * m1, e2 - FREE_MEAN * m2 * m2
        for plane in range(len(inputs.detail)):
            for y in range(2, CELLS - 2):
                for x in range(2, CELLS - 2):
                    at = ((channels + plane) * height + row0 + row + y) * width + column0 + x
                    value = inputs.detail[plane, top + y, left + x]
                    d0, d1 = load(cells, at) - value, load(cells, at + LANES) - value
                    d2 = load(cells, at + 2 * LANES) - value
                    b0, b1, b2 = b0 + d0 * d0, b1 + d1 * d1, b2 + d2 * d2
        errors, mismatches = (e0, e1, e2), (b0, b1, b2)
        for n in range(3):
            across = count_from(n * LANES - SPAN // 2)
            distance = (across * across + (row - SPAN // 2) ** 2) * (DISTANCE_COST / (SPAN // 2) ** 2)
            extra = load(inputs.penalty, (row0 + row) * width + column0 + n * LANES) + distance
            extra += mismatches[n] * (DETAIL_COST / (len(inputs.detail) * (CELLS - 4) ** 2))
            store(scratch.extras, row * SPAN + n * LANES, extra)
            store(scratch.costs, row * SPAN + n * LANES, 0 - extra - log2(maximum(errors[n], inputs.floor)))


@helper
def _error(inputs: SearchInputs, scratch: SearchScratch, top: int, left: int) -> float:
    """The weighted squared difference between the window and the source's patch at this corner."""
    source, weights, target = inputs.source, scratch.weights, scratch.target
    channels, height, width = source.shape
    error = 0.0
    for channel in range(channels):
        m0 = m1 = e0 = e1 = spread(0)
        for y in range(WINDOW):
            at, own = (channel * height + top + y) * width + left, (channel * WINDOW + y) * WINDOW
            d0, d1 = (
                load(source, at) - load(target, own),
                load(source, at + LANES) - load(target, own + LANES),
            )
            w0, w1 = d0 * load(weights, y * WINDOW), d1 * load(weights, y * WINDOW + LANES)
            m0, m1, e0, e1 = m0 + w0, m1 + w1, e0 + w0 * d0, e1 + w1 * d1
        error += total(e0 + e1) - FREE_MEAN * total(m0 + m1) ** 2
    return max(error, 0.0) + inputs.floor


@helper
def _take_best(costs: Array) -> tuple[int, int]:
    """The best cell that is left. It and its neighbours are then excluded."""
    best = places = spread(-2 * NEVER)
    for at in range(0, costs.size, LANES):
        cost = load(costs, at)
        places, best = if_less(best, cost, count_from(at), places), maximum(cost, best)
    place = int(-largest(if_less(best, largest(best), -NEVER, 0 - places)))
    row, column = divmod(max(place, 0), SPAN)
    for y in range(max(0, row - 1), min(SPAN, row + 2)):
        for x in range(max(0, column - 1), min(SPAN, column + 2)):
            costs[y, x] = -1.5 * NEVER
    return row, column


@helper
def _vertex(before: float, here: float, after: float, steps: int) -> float:
    """Where the parabola through three errors is lowest, to the nearest step."""
    curvature = before + after - 2 * here
    shift = min(max((before - after) / (2 * curvature), -0.5), 0.5) if curvature > 0 else 0.0
    return math.floor(shift * steps + 0.5) / steps


@helper
def _search(inputs: SearchInputs, plan: Plan, area: int, places: Array, scratch: SearchScratch) -> None:
    """Write the corner of the cheapest patch into `places`."""
    box = plan.boxes[area]
    top, left = window_start(box[0, 1], box[1, 1], WINDOW), window_start(box[0, 2], box[1, 2], WINDOW)
    row0, column0 = inputs.search_corners[area, 0], inputs.search_corners[area, 1]
    _read_window(inputs, plan, area, top, left, scratch)
    _rank_cells(inputs, top, left, row0, column0, scratch)
    row0, column0 = row0 - CELL_MARGIN, column0 - CELL_MARGIN

    side = box[1, 1] - box[0, 1]
    best, best_y, best_x = NEVER / 2, -1, -1
    # The best cells come first, and then the continuations of the eight neighbouring areas' patches.
    for n in range(CANDIDATES + 9):
        if n < CANDIDATES:
            row, column = _take_best(scratch.costs)
            y0, x0, reach, bonus = CELL * (row0 + row), CELL * (column0 + column), CELL // 2, 0.0
        else:
            down, across = divmod(n - CANDIDATES, 3)
            y = (box[0, 1] - 1, top + WINDOW // 2, box[0, 1] + side)[down]
            x = (box[0, 2] - 1, left + WINDOW // 2, box[0, 2] + side)[across]
            if not FILLED < plan.stamp[0, y, x] < plan.rounds[area]:
                continue
            other = plan.owner[0, y, x]
            y0 = math.floor(places[other, 0] + 0.5) + box[0, 1] - plan.boxes[other, 0, 1]
            x0 = math.floor(places[other, 1] + 0.5) + box[0, 2] - plan.boxes[other, 0, 2]
            row, column = (y0 + CELL // 2) // CELL - row0, (x0 + CELL // 2) // CELL - column0
            reach, bonus = 0, CONTINUATION
        if not (0 <= row < SPAN and 0 <= column < SPAN and scratch.extras[row, column] < NEVER / 2):
            continue
        for y in range(y0 - reach, y0 + max(reach, 1)):
            for x in range(x0 - reach, x0 + max(reach, 1)):
                cost = math.log2(_error(inputs, scratch, y, x)) + scratch.extras[row, column] - bonus
                if cost < best:
                    best, best_y, best_x = cost, y, x
    places[area, 0], places[area, 1] = best_y, best_x
    if inputs.scale > 1:
        y, x = best_y, best_x
        here, steps = _error(inputs, scratch, y, x), inputs.scale
        places[area, 0] += _vertex(
            _error(inputs, scratch, y - 1, x), here, _error(inputs, scratch, y + 1, x), steps
        )
        places[area, 1] += _vertex(
            _error(inputs, scratch, y, x - 1), here, _error(inputs, scratch, y, x + 1), steps
        )


@helper
def _copy(source: Array, y: float, x: float, patches: Array, n: int) -> None:
    """Write the patch with its corner at (y, x), interpolated between pixels."""
    channels, height, width = source.shape
    top, left = math.floor(y), math.floor(x)
    down, across = y - top, x - left
    for channel in range(channels):
        for row in range(WINDOW):
            for column in range(0, WINDOW, LANES):
                at = (channel * height + top + row) * width + left + column
                upper = load(source, at) * (1 - across) + load(source, at + 1) * across
                lower = load(source, at + width) * (1 - across) + load(source, at + width + 1) * across
                target = ((channel * patches.shape[1] + n) * WINDOW + row) * WINDOW + column
                store(patches, target, upper * (1 - down) + lower * down)


@kernel
def find_patches(
    inputs: SearchInputs,
    plan: Plan,
    areas: Array,
    counter: Array,
    places: Array,
    patches: Array,
    scratch: SearchScratch,
) -> None:
    """Write each area's place in the source and its patch, until the shared counter has passed the last."""
    for _ in areas:
        n = take_next(counter)
        if n >= len(areas):
            return
        area = int(areas[n])
        _search(inputs, plan, area, places, scratch)
        _copy(inputs.source, places[area, 0], places[area, 1], patches, n)
