"""Columns of C for the two-dimensional binarized DFT, without an FFT for each.

A square wave is a sum of harmonics, so the spectrum of w φu is a sum of rolled copies of FFT(w).
Mixing each family of harmonics in that spectrum then gives its products with all square waves.
"""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Columns
from fase._kernels.compiling import kernel
from fase._kernels.simd import LANES, aligned, load, padded, spread, store


def compiled_columns(
    spectrum: Array, orders: Array, strengths: Array, families: Array, mixing: Array, places: Array
) -> Columns:
    """φu = Σ strengths[h] · (the wave of frequency orders[h] · u). `spectrum` is FFT(w)."""
    (height, width), harmonics = spectrum.shape, len(mixing)
    table = _split(np.pad(spectrum, [(0, 0), (0, padded(width))], "wrap"))
    rolled, sums = aligned(height, 2, padded(width)), aligned(len(families), 2, padded(harmonics))
    sources = (families + families // width * (rolled[0].size - width)).astype(np.uint32)
    targets = (places + places // harmonics * (sums[0].size - harmonics)).astype(np.uint32)
    mixing, strengths = _split(mixing), strengths.astype(np.complex64)
    flat = rolled.ravel(), sums.ravel()

    def columns(indices: Array) -> Array:
        result = np.empty((len(indices), spectrum.size), np.complex64)
        for n, index in enumerate(indices.tolist()):
            _add_rolls(table, width, index, orders, strengths, rolled)
            _mix(flat[0], rolled.shape[2], sources, mixing, flat[1], targets, result[n])
        return result

    return columns


def _split(values: Array) -> Array:
    """(rows, real and imaginary, columns), padded to whole sets of lanes."""
    parts = aligned(len(values), 2, padded(values.shape[1]))
    parts[:, 0, : values.shape[1]], parts[:, 1, : values.shape[1]] = values.real, values.imag
    return parts


@kernel
def _add_rolls(table: Array, width: int, index: int, orders: Array, strengths: Array, rolled: Array) -> None:
    (height, _, stride), half = rolled.shape, table.shape[2]
    for h in range(len(orders)):
        a, b = spread(strengths[h].real), spread(strengths[h].imag)
        row, column = -orders[h] * (index // width) % height, -orders[h] * (index % width) % width
        for y in range(height):
            for x in range(0, stride, LANES):
                source, target = 2 * half * row + column + x, 2 * stride * y + x
                re, im = load(table, source), load(table, source + half)
                real, imaginary = (
                    (load(rolled, target), load(rolled, target + stride)) if h else (spread(0), spread(0))
                )
                store(rolled, target, real + a * re - b * im)
                store(rolled, target + stride, imaginary + a * im + b * re)
            row = row + 1 if row + 1 < height else 0


@kernel
def _mix(
    rolled: Array, stride: int, sources: Array, mixing: Array, sums: Array, targets: Array, column: Array
) -> None:
    harmonics, _, half = mixing.shape
    for family in range(len(sources)):
        for x in range(0, half, LANES):
            rr = ii = ri = ir = spread(0)
            for h in range(harmonics):
                a, b = rolled[sources[family, h]], rolled[sources[family, h] + np.uint32(stride)]
                re, im = load(mixing, 2 * half * h + x), load(mixing, 2 * half * h + half + x)
                rr, ii, ri, ir = rr + a * re, ii + b * im, ri + a * im, ir + b * re
            store(sums, 2 * half * family + x, rr - ii)
            store(sums, 2 * half * family + half + x, ri + ir)
    for k in range(len(column)):
        column[k] = complex(sums[targets[k]], sums[targets[k] + np.uint32(half)])
