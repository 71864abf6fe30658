"""Fills one crop: plainly, and then from patches where it heals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._crops.crop import Copies, Crop
from fase._healing.mixing import mix
from fase._healing.patch_problem import PatchFill, PatchProblem, PlainFill
from fase._healing.source import patch_source
from fase._settings import Settings


class CropFill(NamedTuple):
    """A crop's result for each lost pixel of its problem. `Crop.pixels` takes the first two fields."""

    values: Array
    copies: Copies | None = None
    #: How much of each pixel comes from the patch pass, and not from the plain fill.
    share: Array | float = 0.0


def heal(
    crop: Crop,
    plain: Array,
    settings: Settings,
    fill: PlainFill,
    patch_pass: Callable[[PatchProblem], PatchFill],
) -> CropFill:
    """Heal a crop, given its `plain` fill. Where there is no patch to copy, that fill stays."""
    guide = plain.clip(*crop.limits_of_lost())
    if (source := patch_source(crop)) is None:
        return CropFill(guide)
    problem = PatchProblem(crop, source, guide, settings, fill)
    patches = patch_pass(problem)
    values, share, gain = mix(problem, patches)
    values = problem.units.restore(values).astype(guide.dtype)
    if crop.scale == 1:
        return CropFill(values, None, share)
    copied = problem.units.restore(patches.copied).astype(guide.dtype)
    return CropFill(values, Copies(problem.shifts(patches.offsets), copied, gain.astype(np.float32)), share)
