"""Finds the holes that are too wide to fill at full size."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import Array, Box, grown
from fase._crops.resampling import repeated, whole_cells
from fase._passes import PATCH_WINDOW, blended_passes
from fase._settings import Settings

#: Widths are measured on a grid of cells of this side.
_CELL = 4
#: A plain fill shrinks at most this much at once. The shrunken hole is shrunk again if it is still wide.
_MAX_STEP = 4
#: A hole is wide from this many windows, or this many pixels if that is more.
_WIDE_WINDOWS, _WIDE_PIXELS = 1.25, 60
#: With patches, a hole is wide from this many pixels, and is shrunk to about this many.
_HEAL_FROM, _HEAL_WIDTH = 150, 66
#: A ring of one shrunken pixel is left to be filled at full size. Beyond this width, half of one is.
_RING = 7


class WideHole(NamedTuple):
    """A hole whose middle is filled in the part `box` of the picture, shrunk `scale` times."""

    box: Box
    scale: int
    #: The rows and columns of the middle, counted from the box's corner.
    middle: tuple[Array, Array]


def wide_holes(lost: Array, settings: Settings, shrunken: bool) -> list[WideHole]:
    """The wide holes of a picture's loss. Their middles do not overlap.

    A picture that is `shrunken` already has no fine detail to lose, so there half the width is wide.
    """
    window = max(blended_passes(settings, 2)[0].geometry.window)
    widest = _HEAL_FROM if settings.patches else max(_WIDE_WINDOWS * window, _WIDE_PIXELS)
    limit = widest / 2 if shrunken else widest
    labels, boxes = _labelled_cells(lost)
    holes = []
    for label, cells in enumerate(boxes, 1):
        if min(cut.stop - cut.start for cut in cells) * _CELL < limit / 2:
            continue
        # The width is twice the distance to the farthest known pixel, so it grows at the picture's edge.
        cells = grown(cells, 1, labels.shape)
        width = 2 * _CELL * ndimage.distance_transform_edt(labels[cells] == label).max()
        if width <= limit:
            continue
        if settings.patches:
            scale = round(width / _HEAL_WIDTH)
            margin = scale * PATCH_WINDOW
        else:
            scale = min(_MAX_STEP, math.ceil(3 * width / widest))
            margin = round(max(scale * window, width))
        pixels = tuple(slice(cut.start * _CELL, cut.stop * _CELL) for cut in cells)
        box = grown(pixels, margin, lost.shape)
        box = tuple(slice(cut.start - cut.start % (_CELL * scale), cut.stop) for cut in box)
        own = labels[tuple(slice(cut.start // _CELL, -(-cut.stop // _CELL)) for cut in box)] == label
        rows, columns = np.nonzero(_inside_ring(lost[box], scale) & repeated(own, _CELL, lost[box].shape))
        if len(rows):
            holes.append(WideHole(box, scale, (rows, columns)))
    return holes


def _inside_ring(lost: Array, scale: int) -> Array:
    """The pixels that lie so deep in the loss that enlarging reads only wholly lost shrunken pixels."""
    inside, ring = whole_cells(lost, scale), max(min(scale, _RING), -(-scale // 2))
    for axis in 1, 0:
        pixels = np.arange(lost.shape[axis])
        before, own, after = (
            inside.take((pixels + shift).clip(0, pixels[-1]) // scale, axis) for shift in (-ring, 0, ring)
        )
        inside = before & own & after
    return inside


def _labelled_cells(lost: Array) -> tuple[Array, list[Box]]:
    """Labels from 1 for the connected groups of cells that are lost entirely, and each group's box.

    Rows without a lost pixel are read only once, so that the time follows the mask.
    """
    labels = np.zeros([-(-size // _CELL) for size in lost.shape], np.int32)
    boxes: list[Box] = []
    bands = whole_cells(np.any(lost, axis=1, keepdims=True), _CELL)[:, 0]
    for (run,) in ndimage.find_objects(ndimage.label(bands)[0]):
        full = whole_cells(lost[run.start * _CELL : run.stop * _CELL], _CELL)
        found = ndimage.label(full)[0]
        labels[run][full] = found[full] + len(boxes)
        for rows, columns in ndimage.find_objects(found):
            boxes.append((slice(run.start + rows.start, run.start + rows.stop), columns))
    return labels, boxes
