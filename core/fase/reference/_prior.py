"""The prior: the factor by which the refinements favour some functions over others."""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._settings import Settings


def prior(dictionary: Dictionary, settings: Settings) -> Array:
    """The factor on each function's score: lower for high frequencies, and 0 beyond the cutoff."""
    squares = dictionary.moments.diagonal(axis1=1, axis2=2)
    highest = squares.max(axis=1)
    allowed = (highest <= (settings.cutoff / 2) ** 2 * (1 + 1e-9)) | (highest == highest.min())
    factors: Array = allowed * (1 + np.sqrt(squares.sum(axis=1)) / 0.02) ** (-settings.prior / 2)
    return factors
