"""The fill of a whole picture: its crops, and then the mean of the passes over the rest."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, Shape, as_type
from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import dictionary_for
from fase._passes import blended_passes, first_fill
from fase._problem import Problem, checked_problem, masked_like
from fase._settings import PRESETS, Settings
from fase.reference._pass import DamagedPicture, fill_pass

#: Gives a dictionary in a shape. A learned one is fitted to the whole picture, for its crops too.
MakeDictionary = Callable[[str | Dictionary, Shape], Dictionary]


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
        fill(problem._replace(image=planes), settings)
    if problem.stranded:
        planes[problem.stranded] = problem.fill_value
    return masked_like(image, result, problem, channel_axis)


def fill(
    problem: Problem, settings: Settings, make: MakeDictionary | None = None, shrunken: bool = False
) -> Array:
    """Fill a problem's image in place, and return its lost pixels: first its crops, and then the rest."""
    from fase._crops.division import Division  # These load scipy, which is slow to import.
    from fase._healing.crop_fill import CropFill, heal
    from fase.reference._patches import fill_from_patches

    image, lost, axes = problem.image, problem.lost, problem.lost.ndim
    known = ~lost & np.isfinite(image).all(axis=-1)
    if problem.absent is not None:
        known &= ~problem.absent
    make = make or cache(lambda source, shape: dictionary_for(source, shape, image, ~known))
    division = Division(problem, settings, shrunken)
    for number in range(division.crop_count):
        crop = division.crop(number, image)
        plain = fill(crop.problem, replace(settings, patches=False), make, crop.scale > 1)
        result = heal(crop, plain, settings, fill, fill_from_patches) if division.heals else CropFill(plain)
        image[crop.places] = crop.pixels(result.values, result.copies)
    if not division.heals:
        rest, filled, to_3d = division.rest, lost & ~division.rest, (None,) * (3 - axes)
        values = np.where((known | filled)[..., None], image, 0).astype(np.float64)
        picture = DamagedPicture(values[to_3d], known[to_3d], rest[to_3d], filled[to_3d])
        image[rest] = as_type(blend_passes(picture, settings, axes, make)[picture.lost], image.dtype)
    pixels: Array = image[lost]
    return pixels


def blend_passes(picture: DamagedPicture, settings: Settings, axes: int, make: MakeDictionary) -> Array:
    """The mean of the passes. If a refinement needs a guide, each is guided by the mean of those before."""
    guide = None
    if first := first_fill(settings, axes):
        guide = fill_pass(picture, first, make(first.settings.dictionary, first.geometry.shape[-axes:]), None)
    fills = []
    for pass_ in blended_passes(settings, axes):
        dictionary = make(pass_.settings.dictionary, pass_.geometry.shape[-axes:])
        fills.append(fill_pass(picture, pass_, dictionary, guide))
        blend: Array = np.mean(fills, axis=0)
        if first:
            guide = blend
    return blend
