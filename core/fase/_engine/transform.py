"""The DFT of one window as two real matrix products.

Compiled code cannot call an FFT library. At these sizes the products take about as long, work for any window,
and give only the frequencies that are wanted, already in the loop's layout.
"""

from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._compiled import helper
from fase._engine.scene import aligned
from fase._engine.simd import LANES, load, padded, reverse, spread, store

#: The product works on this many rows at once.
ROWS = 4


class Transform(NamedTuple):
    height: int
    width: int
    down: Array  # (2 × rows, y), flattened: cosine and −sine in turn
    across: Array  # (2 × x, 2 × columns)


def waves(frequencies: Array, period: int, length: int) -> Array:
    """(frequencies, cosine and sine, position), from whole-number phases so that symmetries are exact."""
    angles = 2 * np.pi / period * (np.outer(frequencies, np.arange(length)) % period)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(np.float32)


def make_transform(height: int, width: int, rows: range, columns: range, alternate: bool) -> Transform:
    """Real and imaginary parts `alternate` every sixteen columns, or else fill half a row each."""
    down = waves(np.arange(rows.start, rows.stop + -len(rows) % ROWS), height, height)
    down[:, 1] *= -1
    cosine, sine = waves(np.array(columns), width, padded(width)).transpose(1, 2, 0)
    parts = np.stack([np.vstack([cosine, sine]), np.vstack([-sine, cosine])], axis=1)
    if alternate:
        parts = parts.reshape(len(parts), 2, -1, LANES).swapaxes(1, 2)
    across = aligned(len(parts), 2 * len(columns))
    across[:] = parts.reshape(across.shape)
    return Transform(height, width, down.ravel(), across)


@helper
def _multiply(a: Array, rows: int, b: Array, product: Array) -> None:
    """product = a b, where a is flat. Four sums at a time stay in registers and hide each other's latency."""
    depth, width = b.shape
    for row in range(0, rows, ROWS):
        a0, a1 = a[row * depth :], a[(row + 1) * depth :]
        a2, a3 = a[(row + 2) * depth :], a[(row + 3) * depth :]
        for x in range(0, width, LANES):
            s0 = s1 = s2 = s3 = spread(0)
            for k in range(depth):
                lanes = load(b, k * width + x)
                s0, s1, s2, s3 = (
                    s0 + a0[k] * lanes,
                    s1 + a1[k] * lanes,
                    s2 + a2[k] * lanes,
                    s3 + a3[k] * lanes,
                )
            at = row * width + x
            store(product, at, s0)
            store(product, at + width, s1)
            store(product, at + 2 * width, s2)
            store(product, at + 3 * width, s3)


@helper
def transform(matrices: Transform, signal: Array, half_done: Array, spectrum: Array) -> None:
    rows = len(matrices.down) // matrices.height
    _multiply(matrices.down, rows, signal, half_done)
    _multiply(half_done, rows // 2, matrices.across, spectrum)


@helper
def unroll(matrices: Transform, spectrum: Array, origin: int, table: Array) -> None:
    """Repeat and mirror half the spectrum of the weights, so that every roll of it is a plain offset.

    Frequency 0 lands in row `origin` of the table, and in its middle column.
    """
    height, width, half = matrices.height, matrices.width, matrices.across.shape[1] // 2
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
