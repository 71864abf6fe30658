"""Shrinks and enlarges pictures by whole factors."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from fase._arrays import CHUNK, Array


def cell_sums(values: Array, side: int, dtype: Any = np.float32) -> Array:
    """The sum over each square of the first two axes. The last squares may be cut short."""
    if side == 1:
        return values.astype(dtype)
    for axis in 0, 1:
        lead = (slice(None),) * axis
        sums = values[(*lead, slice(0, None, side))].astype(dtype)
        for start in range(1, side):
            part = values[(*lead, slice(start, None, side))]
            sums[(*lead, slice(part.shape[axis]))] += part
        values = sums
    return values


def whole_cells(mask: Array, side: int) -> Array:
    """Which squares are true in every pixel."""
    return ~cell_sums(~mask, side, bool)


def repeated(cells: Array, side: int, shape: tuple[int, ...]) -> Array:
    """Each cell's value in all of its pixels."""
    return cells.repeat(side, axis=1)[:, : shape[1]].repeat(side, axis=0)[: shape[0]]


def shrink(image: Array, usable: Array, scale: int, limits: Array | None = None) -> tuple[Array, Array]:
    """The mean of each square's usable pixels, clipped to `limits` first, and whether it has any."""
    dtype = np.float32 if image.itemsize <= 2 else np.float64
    if scale == 1:
        copy = image.astype(dtype)
        copy[~usable] = 0
        return copy, usable
    counts = cell_sums(usable, scale)
    means = np.empty((*counts.shape, image.shape[2]), dtype)
    step = max(1, CHUNK // (scale * image[0].size))
    for top in range(0, len(means), step):
        rows = slice(top * scale, (top + step) * scale)
        band = np.array(image[rows], order="C")
        if limits is not None:  # Whole rows at once are several times faster than pixels.
            lines = band.reshape(len(band), -1)
            low, high = np.tile(limits, band.shape[1])
            np.minimum(np.maximum(lines, low, out=lines), high, out=lines)
        band[~usable[rows]] = 0
        # Dividing first keeps the largest floats from overflowing.
        sums = cell_sums(band / scale**2 if band.itemsize > 4 else band, scale, dtype)
        divisors = np.maximum(counts[top : top + step, :, None], 1, dtype=dtype)
        means[top : top + step] = sums / (divisors / scale**2 if band.itemsize > 4 else divisors)
    return means, counts > 0


def bilinear_taps(
    rows: Array, columns: Array, scale: int, shape: tuple[int, ...], dtype: Any
) -> Iterator[tuple[Array, Array]]:
    """For each of the four cells around these pixels: its index in the flattened grid, and its weight."""

    def taps(pixels: Array, cells: int) -> list[tuple[Array, Array]]:
        position = ((np.arange(cells * scale) + 0.5) / scale - 0.5).clip(0, cells - 1)
        before, share = position.astype(np.intp), (position % 1).astype(dtype)
        return [
            (before[pixels], 1 - share[pixels]),
            (np.minimum(before + 1, cells - 1)[pixels], share[pixels]),
        ]

    across = taps(columns, shape[1])
    for row, height in taps(rows, shape[0]):
        for column, width in across:
            yield row * shape[1] + column, height * width


def enlarged_at(cells: Array, rows: Array, columns: Array, scale: int) -> Array:
    """A grid (rows, columns, channels), interpolated at these pixels of one `scale` times as large."""
    flat, taps = (
        cells.reshape(-1, cells.shape[2]),
        bilinear_taps(rows, columns, scale, cells.shape, cells.dtype),
    )
    values: Array = reduce(np.add, (weight[:, None] * flat.take(cell, axis=0) for cell, weight in taps))
    return values


def grain_of(image: Array, whole: Array, scale: int) -> Array:
    """The detail that shrinking hides: for each `whole` cell, ¼ of a second difference on its diagonal.

    A first difference would not tell a blurred slope from a sharp texture.
    """
    step, grain = 1 if scale < 5 else 2, np.zeros(whole.shape)
    # The third pixel may lie in the next cell.
    rows, columns = np.nonzero(whole[:-1, :-1] & whole[1:, 1:])
    for factor, at in (0.25, 0), (-0.5, step), (0.25, 2 * step):
        pixels = image[rows * scale + at, columns * scale + at]
        grain[rows, columns] += pixels @ np.full(image.shape[2], factor / image.shape[2])
    return np.abs(grain)
