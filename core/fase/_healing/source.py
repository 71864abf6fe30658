"""The part of a picture that a crop's patches are copied from."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import Array, Box, grown
from fase._crops.crop import Crop, has_data
from fase._crops.resampling import grain_of, shrink, whole_cells
from fase._healing.constants import CELL, CELLS, SPAN
from fase._passes import PATCH_WINDOW, SEAM


class PatchSource(NamedTuple):
    """The picture's part `box` at its crop's scale."""

    box: Box
    image: Array
    usable: Array
    grain: Array | None
    #: The cells at which a patch may start.
    starts: Array


def patch_source(crop: Crop) -> PatchSource | None:
    """What lies within reach of a crop's loss, or else the nearest part of the picture's source mask.

    It is None if that holds no whole patch.
    """
    picture, scale = crop.picture, crop.scale
    box = tuple(slice(int(each.min()), int(each.max()) + 1) for each in crop.places)
    reach = scale * (CELL * SPAN + PATCH_WINDOW) // 2
    if picture.source is not None:
        if not (nearest := _nearest_part(picture.source, picture.lost, box, reach)):
            return None
        box, reach = nearest, scale * PATCH_WINDOW
    box = grown(box, reach, picture.lost.shape)
    box = tuple(slice(cut.start, cut.stop - (cut.stop - cut.start) % (CELL * scale)) for cut in box)
    image, usable = picture.image[box], has_data(picture, box) & ~picture.lost[box]
    if not usable.size:
        return None
    whole = whole_cells(usable, scale)
    # The search moves a patch by less than a cell, so a cell more is needed on every side.
    centres = ndimage.minimum_filter(whole_cells(whole, CELL), CELLS + 2, mode="constant")
    if picture.source is not None:  # Only the block in a patch's middle is copied.
        allowed = whole_cells(picture.source[box], CELL * scale)
        centres &= ndimage.minimum_filter(allowed, int(np.max(SEAM.block)) // CELL + 2, mode="constant")
    if not centres.any():
        return None
    grain = grain_of(image, whole, scale) if scale > 1 else None
    starts = np.roll(centres, -CELLS // 2, (0, 1))
    return PatchSource(box, shrink(image, usable, scale)[0], whole, grain, starts)


def _nearest_part(source: Array, lost: Array, box: Box, step: int) -> Box | None:
    """The box around the known pixels of the source that are at most two steps farther than the nearest."""

    def within(margin: int) -> tuple[Box, Array]:
        around = grown(box, margin, source.shape)
        return around, source[around] & ~lost[around]

    margin = step
    while not (found := within(margin)[1]).any():
        if found.shape == source.shape:
            return None
        margin += step
    around, found = within(margin + step)
    (tight,) = ndimage.find_objects(found.view(np.uint8))
    return tuple(slice(a.start + t.start, a.start + t.stop) for a, t in zip(around, tight, strict=True))
