"""Each function's frequency, in the form that the prior reads."""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._kernels.simd import aligned, padded
from fase._settings import Settings
from fase.reference._prior import within_cutoff


def frequency_terms(dictionary: Dictionary, settings: Settings, order: Array) -> Array:
    """Four rows for the functions listed in `order`, where −1 is a gap.

    They are: 1 if the function may be selected; |f|²; and the two terms by which an edge changes that.
    """
    terms = aligned(4, padded(len(order)))
    terms[0, : len(order)] = order >= 0
    if settings.prior or settings.cutoff < 1:
        moments = dictionary.moments
        squares = moments.diagonal(axis1=1, axis2=2)
        # The smoothest function always stays, so that there is one to select.
        highest = squares.max(axis=1)
        allowed = within_cutoff(highest, settings.cutoff) | (highest == highest.min())
        terms[0, : len(order)] *= allowed[order]
        terms[1, : len(order)] = squares.sum(axis=1)[order]
        if moments.shape[1] > 1:
            terms[2, : len(order)] = (squares[:, -2] - squares[:, -1])[order]
            terms[3, : len(order)] = 2 * moments[order, -2, -1]
    return terms


def dictionary_terms(dictionary: Dictionary, settings: Settings) -> Array:
    """`frequency_terms` for every function, in the dictionary's own order."""
    return frequency_terms(dictionary, settings, np.arange(len(dictionary)))
