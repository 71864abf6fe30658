"""The rule by which the plain solvers choose, so that they all choose alike."""

from collections.abc import Iterator

import numpy as np

from fase._arrays import Array
from fase._constants import NO_ENERGY
from fase._dictionaries.base import Dictionary

#: A solver yields (u, c) for ever: the selected function's index, and its coefficient.
Steps = Iterator[tuple[int, complex]]

#: Scores tie if they differ by less than this share of the higher.
TIE = 1e-9
#: They also tie if they differ by less than this share of the highest score so far.
ROUNDING = 1e-13


def has_energy(diagonal: Array, weights: Array, dictionary: Dictionary) -> Array:
    """Which functions have more than rounding noise on the support. No other may be selected."""
    noise = NO_ENERGY if weights.dtype == np.float32 else 1e-14
    energetic: Array = diagonal / dictionary.peaks / dictionary.peaks > noise * weights.sum()
    return energetic


class Selector:
    """Takes the highest score, and the lowest index among those that tie with it.

    Conjugate functions tie on a real signal, and rounding would break the tie differently in each solver.
    Once the residual has shrunk to rounding noise, every function ties.
    """

    def __init__(self, usable: Array) -> None:
        if not usable.any():
            raise ValueError("no function of the dictionary has any energy where the weights are positive")
        self._usable = usable
        self._noise = 0.0

    def __call__(self, scores: Array) -> int:
        best = scores[self._usable].max()
        self._noise = max(self._noise, ROUNDING * best)
        return int(np.argmax(self._usable & (scores >= best - max(TIE * best, self._noise))))
