"""A picture's detail: how busy each cell is, which a patch must match as well as the values."""

import numpy as np
from scipy import ndimage

from fase._arrays import Array
from fase._crops.resampling import cell_sums, whole_cells
from fase._healing.constants import CELL

#: Detail has a plane for each of four directions. The grain of a shrunken picture counts as three more.
DIRECTIONS, GRAIN_PLANES = 4, 3


def detail_of(shade: Array, usable: Array, floor: float, grain: Array | None) -> tuple[Array, Array]:
    """log2 of the mean step between pixels, as (cell rows, cell columns, planes), and where it is known.

    The sides of `shade` are multiples of a cell. Steps below `floor` count as none.
    """
    known = whole_cells(usable, CELL)
    steps = steps_of(shade)
    if grain is not None:
        steps = np.dstack([steps, *[cell_sums(grain, CELL) / CELL**2] * GRAIN_PLANES])
    return np.log2(smoothed(steps, known, 0.8) + np.float32(floor)), known


def steps_of(shade: Array) -> Array:
    """Each cell's mean step between pixels: down, across, and along both diagonals."""
    cells = shade.reshape(len(shade) // CELL, CELL, -1, CELL).transpose(1, 3, 0, 2).copy()
    down, across = cells[1:] - cells[:-1], cells[:, 1:] - cells[:, :-1]
    steps = down, across, cells[2:, 2:] - cells[:-2, :-2], cells[2:, :-2] - cells[:-2, 2:]
    return np.dstack([np.abs(each, out=each).mean(axis=(0, 1)) for each in steps])


def blurred(cells: Array, sigma: float) -> Array:
    """A Gaussian blur of (rows, columns, planes)."""
    result: Array = ndimage.gaussian_filter(cells, (sigma, sigma, 0), truncate=2.5)
    return result


def smoothed(cells: Array, known: Array, sigma: float) -> Array:
    """The Gaussian mean of the known cells around each cell."""
    weights = known[..., None].astype(np.float32)
    mean: Array = blurred(cells * weights, sigma) / np.maximum(blurred(weights, sigma), np.float32(1e-9))
    return mean
