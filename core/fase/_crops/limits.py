"""The range of values on a loss's rim, which keeps a healed fill from ringing."""

import numpy as np
from scipy import ndimage

from fase._arrays import Array
from fase._crops.resampling import cell_sums, repeated

#: The side of the cells that share their limits.
LIMIT_CELL = 8
#: Support may exceed the rim's range by this share of it.
SLACK = 0.25


def rim_of(lost: Array, usable: Array) -> tuple[Array, Array]:
    """The rows and columns of the usable pixels that touch a lost one."""
    near = lost.copy()
    for view in near, near.T:
        before = view.copy(order="K")
        view[1:] |= before[:-1]
        view[:-1] |= before[1:]
    rows, columns = np.divmod(np.flatnonzero(near & usable), lost.shape[1])
    return rows, columns


def widened(limits: Array) -> Array:
    """A pair of lowest and highest values, with the slack added."""
    low, high = limits
    with np.errstate(over="ignore"):
        slack = SLACK * high - SLACK * low
        return np.array([low - slack, high + slack])


def local_limits(image: Array, lost: Array, usable: Array) -> Array:
    """The lowest and the highest value of the nearby rim, as (2, cell rows, cell columns, channels).

    Nearby is about twice as far as the nearest part of the rim, so the middle of a hole sees all of it.
    """
    rows, columns = rim_of(lost, usable)
    channels, grid = image.shape[2], cell_sums(lost, LIMIT_CELL, bool).shape
    # The highest values are kept negated, so that a minimum serves both.
    ends = np.full((2 * channels, *grid), np.inf, image.dtype)
    for plane, values in zip(ends, [*image[rows, columns].T, *-image[rows, columns].T], strict=True):
        np.minimum.at(plane.ravel(), rows // LIMIT_CELL * grid[1] + columns // LIMIT_CELL, values)
    distance = ndimage.distance_transform_cdt(np.isinf(ends[0]))
    limits, reach = ends.copy(), 1
    while reach == 1 or reach // 2 <= 2 * distance.max():
        # Each turn of the loop doubles the reach, by a step to either side on each axis.
        step = max(1, reach // 2)
        for view in ends, ends.swapaxes(1, 2):
            before = view.copy(order="K")
            np.minimum(view[:, step:], before[:, :-step], out=view[:, step:])
            np.minimum(view[:, :-step], before[:, step:], out=view[:, :-step])
        np.copyto(limits, ends, where=2 * distance + 1 > reach // 2)
        reach *= 2
    return np.moveaxis(np.array([limits[:channels], -limits[channels:]]), 1, -1)


def clip_support(image: Array, limits: Array) -> None:
    """Clip a picture, in place, to its local limits and their slack."""
    low, high = (repeated(each, LIMIT_CELL, image.shape) for each in widened(limits))
    np.minimum(np.maximum(image, low, out=image), high, out=image)
