"""The DFT of one window as two real matrix products.

Compiled code cannot call an FFT library. At these sizes the products take about as long, work for any window,
and give only the frequencies that are wanted, already in the loop's layout.

Samples n and N − n have equal cosines and opposite sines. So each axis is first folded, to their sum in its
first half and their difference in its second, which halves both products.
"""

from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._kernels.compiling import helper, inlined
from fase._kernels.simd import (
    LANES,
    Lanes,
    aligned,
    count_from,
    if_less,
    load,
    load_overhanging,
    reverse,
    spread,
    store,
)

#: The products work on this many rows at once, whose sums hide each other's latency.
ROWS = 4


class Transform(NamedTuple):
    """The two matrices of a DFT, which multiply a folded window from the left and from the right."""

    width: int
    down: Array  # (frequencies, y): a cosine in the first half, and a sine in the second
    across: Array  # (x, frequencies): the same


def waves(frequencies: Array, period: int, length: int) -> Array:
    """Sampled waves: (frequencies, cosine and sine, position). Whole-number phases keep symmetries exact."""
    angles = 2 * np.pi / period * (np.outer(frequencies, np.arange(length)) % period)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(np.float32)


def make_transform(height: int, width: int, rows: range, columns: range) -> Transform:
    """The transform of a window to these vertical and horizontal frequencies."""

    def folded(frequencies: Array, size: int) -> Array:
        both = waves(frequencies, size, size)
        return np.where(2 * np.arange(size) <= size, both[:, 0], both[:, 1])

    across = aligned(width, len(columns))
    across[:] = folded(np.array(columns), width).T
    return Transform(width, folded(np.arange(rows.start, rows.stop + -len(rows) % ROWS), height), across)


@helper
def _fold(signal: Array, width: int, folded: Array) -> None:
    """Fold both axes. A mirrored load reaches past its row only in lanes whose sign is 0."""
    height, stride = signal.shape
    for x in range(0, stride, LANES):
        position = count_from(x)
        sign = if_less(position, width / 2, if_less(0, position, 1, 0), if_less(width / 2, position, -1, 0))
        for y in range(height // 2 + 1):
            top, bottom = y * stride, (height - y) * stride
            mirror = width - x - LANES + 1
            upper = load(signal, top + x) + sign * reverse(load_overhanging(signal, top + mirror))
            if 0 < 2 * y < height:
                lower = load(signal, bottom + x) + sign * reverse(load_overhanging(signal, bottom + mirror))
                store(folded, bottom + x, lower - upper)
                upper += lower
            store(folded, top + x, upper)


@inlined
def _sums(a: Array, row: int, start: int, stop: int, b: Array, x: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """ROWS rows and LANES columns of a[:, start:stop] b[start:stop]."""
    s0 = s1 = s2 = s3 = spread(0)
    for k in range(start, stop):
        lanes, at = load(b, k * b.shape[1] + x), np.uintp(k)
        s0 += a[np.uintp(row), at] * lanes
        s1 += a[np.uintp(row + 1), at] * lanes
        s2 += a[np.uintp(row + 2), at] * lanes
        s3 += a[np.uintp(row + 3), at] * lanes
    return s0, s1, s2, s3


@helper
def transform(matrices: Transform, signal: Array, folded: Array, half_done: Array, spectrum: Array) -> None:
    """Write the spectrum (rows, real and imaginary, columns)."""
    width, down, across = matrices
    (rows, height), stride = down.shape, signal.shape[1]
    _fold(signal, width, folded)
    for row in range(0, rows, ROWS):
        for x in range(0, stride, LANES):
            cosines = _sums(down, row, 0, height // 2 + 1, folded, x)
            sines = _sums(down, row, height // 2 + 1, height, folded, x)
            # The second half of a row is about to meet −j sin, so it is multiplied by −j here.
            position = count_from(x - 0.25)
            for n in range(ROWS):
                at = 2 * (row + n) * stride + x
                store(half_done, at, if_less(position, width / 2, cosines[n], 0 - sines[n]))
                store(half_done, at + stride, 0 - if_less(position, width / 2, sines[n], cosines[n]))
    for row in range(0, 2 * rows, ROWS):
        for x in range(0, across.shape[1], LANES):
            sums = _sums(half_done, row, 0, width, across, x)
            for n in range(ROWS):
                store(spectrum, (row + n) * spectrum.shape[2] + x, sums[n])


@helper
def unroll(matrices: Transform, spectrum: Array, origin: int, table: Array) -> None:
    """Repeat and mirror half the spectrum of the weights, so that every roll of it is a plain offset.

    Frequency 0 lands in row `origin` of the table, and in its middle column.
    """
    height, width, half = matrices.down.shape[1], matrices.width, spectrum.shape[2]
    if width >= LANES:  # A narrower spectrum was computed this far beyond its period.
        for row in range(2 * (height // 2 + 1)):
            store(spectrum, row * half + width, load(spectrum, row * half))
    columns = table.shape[2] // (2 * LANES) * LANES
    for x in range(0, 2 * columns, LANES):
        ahead, behind = (x - columns) % width, (columns - x - LANES + 1) % width
        frequency = -origin % height
        for row in range(len(table)):
            at = row * 2 * table.shape[2] + x
            if 2 * frequency <= height:
                source = 2 * half * frequency + ahead
                real, imaginary = load(spectrum, source), load(spectrum, source + half)
            else:
                source = 2 * half * (height - frequency) + behind
                real, imaginary = reverse(load(spectrum, source)), 0 - reverse(load(spectrum, source + half))
            store(table, at, real)
            store(table, at + table.shape[2], imaginary)
            frequency = frequency + 1 if frequency + 1 < height else 0
