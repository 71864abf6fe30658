"""FaSE for the two-dimensional DFT, from an area's pixels to its result without leaving compiled code.

Spectra hold a rectangle of frequencies. Along a row, sixteen real parts alternate with their imaginary parts.
"""

from typing import NamedTuple

from fase._arrays import Array
from fase._compiled import helper, kernel
from fase._engine.area import corner, prepare
from fase._engine.choice import NOISE, pair_factor, winner
from fase._engine.scene import Scene, Traces
from fase._engine.simd import LANES, if_less, load, maximum, spread, store
from fase._engine.transform import Transform, transform, unroll
from fase._planning.tiles import owns


class Layout(NamedTuple):
    """Which frequencies take part, and what is the same for every area."""

    paired: bool
    rows: int
    lowest: int  # the first column's frequency
    order: Array  # the function at each place, or −1
    frequencies: Array
    of_signal: Transform
    of_weights: Transform
    down: Array  # (rows, cosine and sine, y)
    across: Array  # (columns, cosine and sine, x)


class Scratch(NamedTuple):
    """One thread's working arrays."""

    weights: Array
    signals: Array
    gains: Array
    half_done: Array
    spectrum: Array
    table: Array  # FFT(w) at every difference and sum of two frequencies: (rows, real and imaginary, columns)
    products: Array  # R: (channels, rows, 2 × columns)
    step: Array
    line: Array


@helper
def _sweep(layout: Layout, scratch: Scratch, row: int, column: int, channels: int) -> tuple[int, float]:
    """R −= c C(·, u) for u at this row and column, and the next u, in one pass over memory."""
    table, products, gains, step = scratch.table, scratch.products, scratch.gains, scratch.step
    columns, half, plane = products.shape[2] // 2, table.shape[2], products.shape[1] * products.shape[2]
    minus = (layout.rows - 1 - row) * 2 * half + columns - column
    plus = (layout.rows - 1 + row) * 2 * half + columns + column + 2 * layout.lowest
    best = places = spread(0)
    for x in range(0, columns, LANES):
        place = spread(x)
        at, offset = x, x
        for _ in range(layout.rows):
            re = re_odd = load(table, minus + offset)
            im = im_odd = load(table, minus + offset + half)
            if layout.paired:
                # c A + c* B = Re c (A + B) + j Im c (A − B): half the multiplications.
                other_re, other_im = load(table, plus + offset), load(table, plus + offset + half)
                re, re_odd, im, im_odd = re + other_re, re - other_re, im + other_im, im - other_im
            power = spread(0)
            for channel in range(channels):
                cell = channel * plane + 2 * at
                real = load(products, cell) - step[channel, 0] * re + step[channel, 1] * im_odd
                imaginary = load(products, cell + LANES) - step[channel, 0] * im - step[channel, 1] * re_odd
                store(products, cell, real)
                store(products, cell + LANES, imaginary)
                power = power + real * real + imaginary * imaginary
            score = power * load(gains, at)
            places, best = if_less(best, score, place, places), maximum(score, best)
            place += columns
            at += columns
            offset += 2 * half
    return winner(best, places)


@helper
def _iterate(layout: Layout, scratch: Scratch, gamma: float, places: Array, coefficients: Array) -> int:
    """The loop. Records each u as row << 16 | column, and returns how many steps it took."""
    table, products, step = scratch.table, scratch.products, scratch.step
    channels, columns, origin = len(products), products.shape[2] // 2, layout.rows - 1
    scale = 1 / table[origin, 0, columns]  # D², the same for every wave
    for channel in range(channels):
        step[channel, 0] = step[channel, 1] = 0
    row = column = 0
    floor = 0.0
    for iteration in range(len(places)):
        place, score = _sweep(layout, scratch, row, column, channels)
        if score <= floor:
            return iteration
        floor = max(floor, NOISE * score)
        row, column = place // columns, place % columns
        places[iteration] = row << 16 | column
        factor, share = gamma * scale, 1.0
        if layout.paired:
            twice = origin + 2 * row, columns + 2 * (column + layout.lowest)
            factor *= pair_factor(scale * table[twice[0], 0, twice[1]], scale * table[twice[0], 1, twice[1]])
            share = 0.5
        for channel in range(channels):
            for part in range(2):
                value = factor * products[channel, row, 2 * column - column % LANES + part * LANES]
                coefficients[iteration, channel, part], step[channel, part] = value, share * value
    return len(places)


@helper
def _fill(
    scene: Scene, area: int, layout: Layout, line: Array, places: Array, coefficients: Array, means: Array
) -> None:
    """Sum the model over the area's block only, write its lost pixels, and turn places into indices."""
    box, (t, top, left) = scene.plan.boxes[area], corner(scene, area)
    down, across = layout.down, layout.across
    columns, half = len(across), across.shape[2]
    for channel in range(len(means)):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2], LANES):
                even, odd = spread(means[channel]), spread(0)
                for iteration in range(len(places)):
                    row, column = places[iteration] >> 16, places[iteration] & 0xFFFF
                    real, imaginary = coefficients[iteration, channel, 0], coefficients[iteration, channel, 1]
                    cosine, sine = down[row, 0, y - top], down[row, 1, y - top]
                    at = 2 * half * column + x - left
                    even += (real * cosine - imaginary * sine) * load(across, at)
                    odd += (real * sine + imaginary * cosine) * load(across, at + half)
                store(line, 0, even - odd)
                # Pixel by pixel, as another thread may be writing the neighbours.
                for lane in range(min(LANES, box[1, 2] - x)):
                    if owns(scene.plan, area, t, y, x + lane):
                        scene.canvas[channel, t, y, x + lane] = line[lane]
    for iteration in range(len(places)):
        places[iteration] = layout.order[(places[iteration] >> 16) * columns + (places[iteration] & 0xFFFF)]


@kernel
def solve_areas(
    scene: Scene, areas: Array, first: int, stop: int, layout: Layout, scratch: Scratch, traces: Traces
) -> None:
    """Solve and fill areas[first:stop], and write their traces."""
    for n in range(first, stop):
        area, means = int(areas[n]), traces.means[n]
        prepare(scene, area, layout.frequencies, scratch.weights, scratch.signals, means, scratch.gains)
        transform(layout.of_weights, scratch.weights[0], scratch.half_done, scratch.spectrum)
        unroll(layout.of_weights, scratch.spectrum, layout.rows - 1, scratch.table)
        for channel in range(len(means)):
            signal = scratch.signals[channel, 0]
            transform(layout.of_signal, signal, scratch.half_done, scratch.products[channel])
        count = _iterate(layout, scratch, scene.recipe.gamma, traces.indices[n], traces.coefficients[n])
        _fill(scene, area, layout, scratch.line, traces.indices[n, :count], traces.coefficients[n], means)
