"""The pixels that the mask tools cover. A pixel belongs to a shape if its centre does."""

import math
from collections.abc import Sequence

import numpy as np

from fase_gui.files.pictures import Picture
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import Box, Point, bounding_box

Mark = tuple[Box, Mask]
"""A box on the picture, which may be empty, and the stencil for it."""


def box_between(start: Point, end: Point) -> Box:
    """The box that has the pixels under two points in opposite corners."""
    (left, right), (top, bottom) = (sorted(map(math.floor, ends)) for ends in zip(start, end, strict=True))
    return Box(top, left, bottom + 1, right + 1)


def _clipped(box: Box, bounds: Box) -> Box:
    box = box.intersection(bounds)
    return Box(0, 0, 0, 0) if box.is_empty else box


def rectangle(extent: Box, bounds: Box) -> Mark:
    box = _clipped(extent, bounds)
    return box, np.ones((box.bottom - box.top, box.right - box.left), bool)


def ellipse(extent: Box, bounds: Box) -> Mark:
    box = _clipped(extent, bounds)
    top, left, bottom, right = extent
    down = (2 * np.arange(box.top, box.bottom) + 1 - top - bottom) / (bottom - top)
    across = (2 * np.arange(box.left, box.right) + 1 - left - right) / (right - left)
    return box, across**2 <= 1 - down[:, None] ** 2


def polygon(points: Sequence[Point], bounds: Box) -> Mark:
    """Everything that the line winds around, so that a lasso which crosses itself leaves no hole."""
    xs, ys = zip(*points, strict=True)
    box = _clipped(box_between((min(xs), min(ys)), (max(xs), max(ys))), bounds)
    turns = np.zeros((box.bottom - box.top, box.right - box.left + 1), np.int8)
    for (x0, y0), (x1, y1) in zip(points, [*points[1:], points[0]], strict=True):
        first, last = sorted(math.ceil(y - 0.5) for y in (y0, y1))
        rows = np.arange(max(first, box.top), min(last, box.bottom))
        if rows.size:
            cols = np.ceil(x0 + (rows + 0.5 - y0) * (x1 - x0) / (y1 - y0) - 0.5).clip(box.left, box.right)
            turns[rows - box.top, cols.astype(np.intp) - box.left] += 1 if y1 > y0 else -1
    return box, turns.cumsum(axis=1, dtype=np.int8)[:, :-1] != 0


def similar(picture: Picture, pixel: tuple[int, int], reach: float, connected: bool) -> Mask:
    """The pixels within `reach` of this one in every channel; if `connected`, only those joined to it.

    Pixels that show nothing, being NaN or fully transparent, are alike whatever colour they hide.
    """
    planes, count = picture.planes, picture.colour_channels
    seed = planes[pixel][: count + picture.metadata.alpha]
    if not np.isfinite(seed).all():
        found = np.asarray(~np.isfinite(planes).all(axis=-1))
    else:
        found = np.ones(picture.size, bool)
        for channel in [count] if picture.metadata.alpha and seed[count] == 0 else range(len(seed)):
            low, high = float(seed[channel]) - reach, float(seed[channel]) + reach
            if planes.dtype.kind == "u":  # whole bounds spare converting the picture
                low, high = max(math.ceil(low), 0), min(math.floor(high), np.iinfo(planes.dtype).max)
            plane = np.ascontiguousarray(planes[..., channel])
            found &= (plane >= low) & (plane <= high)
    if connected and (box := bounding_box(found)):
        from scipy import ndimage  # slow to import

        labels, _ = ndimage.label(found[box.slices], np.ones((3, 3)))
        found[box.slices] = labels == labels[pixel[0] - box.top, pixel[1] - box.left]
    return found
