"""Cuts windows from a picture. Here every picture has three axes: frames, rows and columns."""

import numpy as np

from fase._arrays import Array, Shape


def cut(picture: Array, corner: Shape | Array, shape: Shape | Array) -> Array:
    """The part of `picture` that starts at `corner`, with 0 beyond its edges. Further axes are kept."""
    window = np.zeros((*shape, *picture.shape[3:]), picture.dtype)
    start = np.maximum(corner, 0)
    stop = np.maximum(start, np.minimum(np.add(corner, shape), picture.shape[:3]))
    window[tuple(map(slice, start - corner, stop - corner))] = picture[tuple(map(slice, start, stop))]
    return window
