"""The fill of a whole picture: a first fill as the guide, and then the mean of the passes."""

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, as_type
from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import dictionary_for
from fase._passes import Pass, blended_passes, first_fill
from fase._problem import checked_problem, masked_like
from fase._settings import PRESETS, Settings
from fase.reference._pass import DamagedPicture, fill_pass


def inpaint(
    image: ArrayLike,
    mask: ArrayLike,
    settings: Settings = PRESETS["balanced"],
    *,
    channel_axis: int | None = None,
    source: ArrayLike | None = None,
) -> Array:
    """Fill a picture as `fase.inpaint` does, with the same arguments, in plain numpy and double precision.

    It is for reading, and for checking the engine on small pictures: it takes about a hundred times as long.
    The two may select differently where two scores nearly tie. The engine also fills a loss that spans more
    than about 1,000 pixels, or 256 in a video, in parts, and then in another order.

    >>> picture = np.tile(np.uint8([10, 10, 200, 200]), (32, 8))
    >>> mask = np.zeros(picture.shape, bool)
    >>> mask[12:20, 12:20] = True
    >>> inpaint(np.where(mask, 0, picture), mask, PRESETS["paper"])[16, 12:20]
    array([ 10,  10, 200, 200,  10,  10, 200, 200], dtype=uint8)
    """
    problem = checked_problem(image, mask, settings, channel_axis, source)
    result = np.array(image, order="C")
    planes = result[..., None] if channel_axis is None else np.moveaxis(result, channel_axis, -1)
    if problem.lost.any():
        known = ~problem.lost & np.isfinite(planes).all(axis=-1)
        if problem.absent is not None:
            known &= ~problem.absent
        values = np.where(known[..., None], planes, 0).astype(np.float64)
        axes, to_3d = known.ndim, (None,) * (3 - known.ndim)
        picture = DamagedPicture(
            values[to_3d], known[to_3d], problem.lost[to_3d], np.zeros_like(known)[to_3d]
        )
        filled = blend_passes(picture, settings, axes)
        planes[problem.lost] = as_type(filled[picture.lost], result.dtype)
    if problem.stranded:
        planes[problem.stranded] = problem.fill_value
    return masked_like(image, result, problem, channel_axis)


def blend_passes(picture: DamagedPicture, settings: Settings, axes: int) -> Array:
    """The mean of the passes. If a refinement needs a guide, each is guided by the mean of those before."""
    guide = None
    if first := first_fill(settings, axes):
        guide = fill_pass(picture, first, pass_dictionary(picture, first, axes), None)
    fills = []
    for each in blended_passes(settings, axes):
        fills.append(fill_pass(picture, each, pass_dictionary(picture, each, axes), guide))
        blend: Array = np.mean(fills, axis=0)
        if first:
            guide = blend
    return blend


def pass_dictionary(picture: DamagedPicture, each: Pass, axes: int) -> Dictionary:
    """The dictionary of a pass. `axes` is how many the caller's picture has, without its channels."""
    own_axes = (0,) * (3 - axes)
    shape = each.geometry.shape[-axes:]
    return dictionary_for(each.settings.dictionary, shape, picture.values[own_axes], ~picture.known[own_axes])
