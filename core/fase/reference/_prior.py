"""The prior: the factor by which the refinements favour some functions over others."""

import numpy as np

from fase._arrays import Array
from fase._constants import KNEE
from fase._dictionaries.base import Dictionary
from fase._settings import Settings


def prior(dictionary: Dictionary, settings: Settings) -> Array:
    """The factor on each function's score: lower for high frequencies, and 0 beyond the cutoff.

    It is the same for every area until `adapt` and `edge_prior` vary it.

    >>> import fase
    >>> prior(fase.make_dictionary("dct", (4,)), Settings(prior=1, cutoff=0.5)).round(2)
    array([1.  , 0.37, 0.27, 0.  ])
    """
    return area_prior(dictionary, settings.cutoff, settings.prior, np.zeros((2, 2)))


def area_prior(dictionary: Dictionary, cutoff: float, power: float, stretch: Array) -> Array:
    """(1 + |f| / KNEE) to the power of −power / 2, for each function's frequency f within the cutoff.

    Within a frame, |f|² is fᵀ (I − `stretch`) f, which favours stripes that run along an edge.
    """
    moments = dictionary.moments  # f fᵀ
    squares = np.trace(moments, axis1=1, axis2=2)
    if stretch.any():
        squares = np.maximum(squares - np.sum(moments[:, -2:, -2:] * stretch, axis=(1, 2)), 0)
    highest = moments.diagonal(axis1=1, axis2=2).max(axis=1)
    # The smoothest function always stays, so that there is one to select.
    allowed = within_cutoff(highest, cutoff) | (highest == highest.min())
    factors: Array = allowed * (1 + np.sqrt(squares) / KNEE) ** (-power / 2)
    return factors


def within_cutoff(squares: Array, cutoff: float) -> Array:
    """Which of these squared frequencies, in cycles per pixel, are at most `cutoff` of the highest."""
    return squares <= (cutoff / 2) ** 2 * (1 + 1e-9)
