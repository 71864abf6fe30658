"""How redundant and how coherent a dictionary is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import as_numbers, format_shape, whole_number
from fase._dictionaries.base import Dictionary
from fase.reference._selection import has_energy

_VALUES_AT_ONCE = 1 << 18


class DictionaryMeasures(NamedTuple):
    """What `measure_dictionary` returns. If `exact` is false, the coherence is a lower bound."""

    redundancy: float
    coherence: float
    exact: bool


def measure_dictionary(
    dictionary: Dictionary,
    weights: ArrayLike | None = None,
    *,
    columns: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> DictionaryMeasures:
    """A dictionary's redundancy and coherence under `weights`, which have its shape and are even by default.

    The redundancy is the number of functions for each pixel of positive weight: 1 for a basis with even
    weights. The coherence is the largest |C(k, u)| D(k) D(u) of two different functions: 0 if all are
    orthogonal, and 1 if two cannot be told apart. Neither counts a function with no energy under the weights.

    It computes every column of C. With `columns`, it samples at most that many, and the coherence may be a
    lower bound. `progress(done, total)` may raise to cancel.

    >>> from fase import make_dictionary
    >>> found = measure_dictionary(make_dictionary("dct+wht", (8, 8)))
    >>> found.redundancy, round(found.coherence, 6)  # Both members hold the constant.
    (2.0, 1.0)
    """
    w = np.ones(dictionary.shape) if weights is None else as_numbers(weights, "the weights")
    if w.shape != dictionary.shape:
        raise ValueError(f"the weights are {format_shape(w.shape)}, not {format_shape(dictionary.shape)}")
    if np.iscomplexobj(w) or not (np.isfinite(w).all() and w.min() >= 0 and w.any()):
        raise ValueError("the weights must be real, finite, not negative, and not all zero")
    w, unit = w.astype(np.float64) / w.max(), dictionary.unit
    diagonal = unit.diagonal(w)
    usable = np.flatnonzero(has_energy(diagonal, w, unit))
    scales = np.zeros(len(unit))
    scales[usable] = diagonal[usable] ** -0.5

    order = np.random.default_rng(0).permutation(usable)
    order = order[: None if columns is None else whole_number(columns, "columns", 1, 2**31)]
    column_of, step = unit.columns(w), max(16, _VALUES_AT_ONCE // max(len(unit), w.size))
    coherence, exact = 0.0, len(order) == len(usable)
    for start in range(0, len(order), step):
        if progress:
            progress(start, len(order))
        indices = order[start : start + step]
        overlaps = np.abs(column_of(indices)) * scales
        overlaps[range(len(indices)), indices] = 0
        coherence = max(coherence, float((overlaps.max(axis=1) * scales[indices]).max()))
        if coherence > 1 - 1e-9:  # No pair can exceed 1.
            coherence, exact = 1.0, True
            break
    return DictionaryMeasures(len(usable) / int(np.count_nonzero(w)), coherence, exact)
