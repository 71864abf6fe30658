"""FaSE for the two-dimensional DFT, from an area's pixels to its result without leaving compiled code.

Spectra hold a rectangle of frequencies, as (rows, real and imaginary, columns).
"""

from typing import NamedTuple

from fase._arrays import Array
from fase._constants import NOISE
from fase._dictionaries.make import MAX_SIDE
from fase._engine.area import corner, prepare
from fase._engine.choice import pair_factor, winner
from fase._engine.planning.plan import owns
from fase._engine.state import PassState, Traces
from fase._engine.transform import Transform, transform, unroll
from fase._kernels.compiling import helper, inlined, kernel, take_next
from fase._kernels.simd import LANES, if_less, load, maximum, spread, store

#: A place in the spectrum is row << _ROW_BITS | column, with room for the widest functions.
_ROW_BITS = (MAX_SIDE - 1).bit_length()
_COLUMN = (1 << _ROW_BITS) - 1


class SpectrumLayout(NamedTuple):
    """The frequencies that may be selected, and the matrices for them that all areas share."""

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
    folded: Array
    half_done: Array
    spectrum: Array
    table: Array  # FFT(w) at every difference and sum of two frequencies: (rows, real and imaginary, columns)
    products: Array  # R, a spectrum for each channel
    step: Array
    line: Array


@inlined
def _sweep(
    scratch: Scratch, rows: int, minus: int, plus: int, channels: int, paired: bool
) -> tuple[int, float]:
    """R −= c C(·, u), and the next u, in one pass over memory.

    The columns of φu and φu* start at the offsets `minus` and `plus` in the table.
    """
    table, products, gains, step = scratch.table, scratch.products, scratch.gains, scratch.step
    columns, half = products.shape[3], table.shape[2]
    plane, first = 2 * columns * products.shape[1], (step[0, 0], step[0, 1])
    best = places = spread(0)
    for x in range(0, columns, LANES):
        place = spread(x)
        for row in range(rows):
            offset = 2 * half * row + x
            re = re_odd = load(table, minus + offset)
            im = im_odd = load(table, minus + offset + half)
            if paired:
                # c A + c* B = Re c (A + B) + j Im c (A − B): half the multiplications.
                other_re, other_im = load(table, plus + offset), load(table, plus + offset + half)
                re, re_odd, im, im_odd = re + other_re, re - other_re, im + other_im, im - other_im
            power = spread(-0.0)
            for channel in range(channels):
                a, b = (step[channel, 0], step[channel, 1]) if channels > 1 else first
                cell = channel * plane + 2 * columns * row + x
                real = load(products, cell) - a * re + b * im_odd
                imaginary = load(products, cell + columns) - a * im - b * re_odd
                store(products, cell, real)
                store(products, cell + columns, imaginary)
                power = power + real * real + imaginary * imaginary
            score = power * load(gains, columns * row + x)
            places, best = if_less(best, score, place, places), maximum(score, best)
            place += 1 << _ROW_BITS
    return winner(best, places)


@helper
def _iterate(
    layout: SpectrumLayout, scratch: Scratch, gamma: float, places: Array, coefficients: Array
) -> int:
    """Run the iterations. Records each u's place and coefficient, and returns how many there were."""
    table, products, step = scratch.table, scratch.products, scratch.step
    channels, columns, origin = len(products), products.shape[3], layout.rows - 1
    scale = 1 / table[origin, 0, columns]  # D², the same for every wave
    for channel in range(channels):
        step[channel, 0] = step[channel, 1] = 0
    row = column = 0
    floor = 0.0
    for iteration in range(len(places)):
        minus = (origin - row) * 2 * table.shape[2] + columns - column
        plus = (origin + row) * 2 * table.shape[2] + columns + column + 2 * layout.lowest
        if channels == 1 and layout.paired:  # Worth a copy of the loop without its branches.
            place, score = _sweep(scratch, layout.rows, minus, plus, 1, True)
        else:
            place, score = _sweep(scratch, layout.rows, minus, plus, channels, layout.paired)
        if score <= floor:
            return iteration
        floor = max(floor, NOISE * score)
        row, column = place >> _ROW_BITS, place & _COLUMN
        places[iteration] = place
        factor, share = gamma * scale, 1.0
        if layout.paired:
            twice = origin + 2 * row, columns + 2 * (column + layout.lowest)
            factor *= pair_factor(scale * table[twice[0], 0, twice[1]], scale * table[twice[0], 1, twice[1]])
            share = 0.5
        for channel in range(channels):
            for part in range(2):
                value = factor * products[channel, row, part, column]
                coefficients[iteration, channel, part], step[channel, part] = value, share * value
    return len(places)


@helper
def _fill(
    state: PassState,
    area: int,
    layout: SpectrumLayout,
    line: Array,
    places: Array,
    coefficients: Array,
    means: Array,
) -> None:
    """Sum the model over the area's block only, write its lost pixels, and turn places into indices."""
    box, (t, top, left) = state.plan.boxes[area], corner(state, area)
    down, across = layout.down, layout.across
    columns, half = len(across), across.shape[2]
    for channel in range(len(means)):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2], LANES):
                even, odd = spread(means[channel]), spread(0)
                for iteration in range(len(places)):
                    row, column = places[iteration] >> _ROW_BITS, places[iteration] & _COLUMN
                    real, imaginary = coefficients[iteration, channel, 0], coefficients[iteration, channel, 1]
                    cosine, sine = down[row, 0, y - top], down[row, 1, y - top]
                    at = 2 * half * column + x - left
                    even += (real * cosine - imaginary * sine) * load(across, at)
                    odd += (real * sine + imaginary * cosine) * load(across, at + half)
                store(line, 0, even - odd)
                # Pixel by pixel, as another thread may be writing the neighbours.
                for lane in range(min(LANES, box[1, 2] - x)):
                    if owns(state.plan, area, t, y, x + lane):
                        state.canvas[channel, t, y, x + lane] = line[lane]
    for iteration in range(len(places)):
        places[iteration] = layout.order[
            (places[iteration] >> _ROW_BITS) * columns + (places[iteration] & _COLUMN)
        ]


@kernel
def solve_areas(
    state: PassState, areas: Array, counter: Array, layout: SpectrumLayout, traces: Traces, scratch: Scratch
) -> None:
    """Solve and fill areas, and write their traces, until the shared counter has passed the last."""
    for _ in areas:
        n = take_next(counter)
        if n >= len(areas):
            return
        area, means = int(areas[n]), traces.means[n]
        prepare(state, area, layout.frequencies, scratch.weights, scratch.signals, means, scratch.gains)
        transform(layout.of_weights, scratch.weights[0], scratch.folded, scratch.half_done, scratch.spectrum)
        unroll(layout.of_weights, scratch.spectrum, layout.rows - 1, scratch.table)
        for channel in range(len(means)):
            signal = scratch.signals[channel, 0]
            transform(layout.of_signal, signal, scratch.folded, scratch.half_done, scratch.products[channel])
        count = _iterate(layout, scratch, state.settings.gamma, traces.indices[n], traces.coefficients[n])
        _fill(state, area, layout, scratch.line, traces.indices[n, :count], traces.coefficients[n], means)
