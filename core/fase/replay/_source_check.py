"""Tells whether a source mask is wide enough for Heal."""

import numpy as np

from fase._arrays import Array
from fase._problem import checked_problem
from fase._settings import Settings


def source_suffices(image: Array, mask: Array, settings: Settings, source: Array) -> bool:
    """Whether every part of a picture's loss finds a patch in `source`. A part that finds none stays smooth.

    The middle of a wide hole is filled in a shrunken picture, and so needs a wider source than its rim.
    """
    from fase._crops.division import Division  # These load scipy, which is slow to import.
    from fase._healing.source import patch_source

    problem = checked_problem(image, mask, settings, -1 if np.ndim(image) == 3 else None, source)
    division = Division(problem, settings, shrunken=False)
    crops = (division.crop(number, problem.image) for number in range(division.crop_count))
    return not division.heals or all(patch_source(crop) is not None for crop in crops)
