"""Boxes and brush marks, in picture coordinates: pixel (row, col) covers x in [col, col + 1)."""

import math
import mmap
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fase_gui.files.pictures.picture import Mask

Point = tuple[float, float]
"""A position as (x, y)."""

_LONGEST_PIECE = 128.0


class Box(NamedTuple):
    """A rectangle of pixels; `bottom` and `right` are exclusive."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    @property
    def is_empty(self) -> bool:
        return self.bottom <= self.top or self.right <= self.left

    def holds(self, row: int, col: int) -> bool:
        return self.top <= row < self.bottom and self.left <= col < self.right

    def grown(self, margin: int) -> "Box":
        return Box(self.top - margin, self.left - margin, self.bottom + margin, self.right + margin)

    def intersection(self, other: "Box") -> "Box":
        return Box(
            max(self.top, other.top),
            max(self.left, other.left),
            min(self.bottom, other.bottom),
            min(self.right, other.right),
        )


def bounding_box(mask: Mask) -> Box | None:
    """The smallest box that holds every true pixel."""
    rows = np.flatnonzero(mask.any(axis=1))
    if not rows.size:
        return None
    cols = np.flatnonzero(mask[rows[0] : rows[-1] + 1].any(axis=0))
    return Box(int(rows[0]), int(cols[0]), int(rows[-1]) + 1, int(cols[-1]) + 1)


def middle_pixel(mask: Mask) -> NDArray[np.intp]:
    """The (row, col) of the true pixel nearest to their centre, which itself may lie outside a bent shape."""
    pixels = np.argwhere(mask)
    return np.asarray(pixels[np.square(pixels - pixels.mean(axis=0)).sum(axis=1).argmin()])


def copy_mask(mask: Mask) -> Mask:
    """A copy in which rows without any loss are never written, so that they take no memory."""
    copy = np.frombuffer(mmap.mmap(-1, mask.size, access=mmap.ACCESS_COPY), bool).reshape(mask.shape)
    edges = np.flatnonzero(np.diff(mask.any(axis=1), prepend=False, append=False))
    for top, bottom in edges.reshape(-1, 2):
        copy[top:bottom] = mask[top:bottom]
    return copy


def brush_marks(start: Point, end: Point, diameter: float, bounds: Box) -> Iterator[tuple[Box, Mask]]:
    """The pixels that a round brush sweeps along a line, in pieces, so that a long diagonal stays cheap."""
    count = max(1, math.ceil(math.dist(start, end) / max(_LONGEST_PIECE, diameter)))
    xs, ys = np.linspace(start[0], end[0], count + 1), np.linspace(start[1], end[1], count + 1)
    # Half a pixel's diagonal: the thinnest brush still hits the pixel under the pointer.
    radius = max(diameter / 2, math.sqrt(0.5))
    for x0, y0, x1, y1 in zip(xs, ys, xs[1:], ys[1:], strict=False):
        box = Box(
            math.floor(min(y0, y1) - radius),
            math.floor(min(x0, x1) - radius),
            math.ceil(max(y0, y1) + radius),
            math.ceil(max(x0, x1) + radius),
        ).intersection(bounds)
        if box.is_empty:
            continue
        y = np.arange(box.top, box.bottom)[:, None] + 0.5 - y0
        x = np.arange(box.left, box.right)[None, :] + 0.5 - x0
        dx, dy = x1 - x0, y1 - y0
        along = np.clip((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12), 0, 1)
        yield box, (x - along * dx) ** 2 + (y - along * dy) ** 2 <= radius**2
