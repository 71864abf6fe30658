"""Haar wavelets."""

from functools import cached_property

import numpy as np

from fase._arrays import Array
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import Separable, frequency_moments


class Haar(Separable):
    """Haar wavelets: on each axis the constant, then a step in the middle of the whole, of each half…

    An odd stretch splits unevenly, and its longer part is lowered so that the factors stay orthogonal.
    """

    name = "haar"
    title = "Haar wavelets"

    @cached_property
    def _stretches(self) -> list[list[range]]:
        """For each axis, where each factor is not zero."""
        axes = []
        for size in self.shape:
            stretches = [range(size)] * (size > 1)
            for stretch in stretches:  # grows as it goes, from coarse to fine
                middle = len(stretch) // 2
                stretches.extend(half for half in (stretch[:middle], stretch[middle:]) if len(half) > 1)
            axes.append([range(size), *stretches])
        return axes

    def factor(self, axis: int) -> Array:
        rows = np.zeros((self.shape[axis],) * 2)
        rows[0] = 1
        for row, stretch in zip(rows[1:], self._stretches[axis][1:], strict=True):
            short = len(stretch) // 2
            row[stretch[:short]], row[stretch[short:]] = 1, -short / (len(stretch) - short)
        return rows

    @cached_property
    def moments(self) -> Array:
        per_axis = [np.array([0, *(1 / len(s) for s in stretches[1:])]) for stretches in self._stretches]
        return frequency_moments(per_axis, oriented=False)

    def describe(self, index: int) -> str:
        nouns = ["layers", "frames", "rows", "columns"][-len(self.shape) :] if self.shape[1:] else ["samples"]
        spans = [
            f"{noun} {stretches[k][0]} to {stretches[k][-1]}"
            for noun, stretches, k in zip(nouns, self._stretches, self.position(index), strict=True)
            if k
        ]
        return f"the wavelet over {' and '.join(spans)}" if index else "the constant"


KIND = DictionaryKind(
    Haar.name, Haar.title, "Single steps of every size. Good at thin, upright lines.", 4, Haar
)
