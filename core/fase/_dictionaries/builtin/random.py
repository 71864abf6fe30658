"""Seeded patterns of random signs: the control against which other dictionaries are judged."""

import math
from functools import cached_property

import numpy as np

from fase._arrays import Array, Box, Shape
from fase._dictionaries.base import Columns, Dictionary
from fase._dictionaries.builtin.wht import Walsh
from fase._dictionaries.registry import DictionaryKind

SEED = 2011


class RandomSigns(Dictionary):
    """The random dictionary: the constant, then the Walsh functions times one random pattern of ±1.

    That pattern cancels in the product of two functions, so they share the WHT's table.
    """

    name = "random"
    title = "Random (the control)"

    def __init__(self, shape: Shape) -> None:
        self.shape, self._walsh = shape, Walsh(shape)
        # PCG64's raw stream, unlike a Generator's, is the same in every version of numpy.
        bits = np.random.PCG64(SEED).random_raw(math.prod(shape)) >> np.uint64(63)
        self._signs = (1 - 2 * bits.astype(np.int8)).reshape(shape)

    def __len__(self) -> int:
        return len(self._walsh)

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        functions: Array = self._walsh.functions(indices, box) * self._signs[box or ()]
        functions[indices == 0] = 1
        return functions

    def analyse(self, signals: Array) -> Array:
        products = self._walsh.analyse(signals * self._signs)
        products[:, 0] = signals.reshape(len(signals), -1).sum(axis=1)
        return products

    def diagonal(self, weights: Array) -> Array:
        return self._walsh.diagonal(weights)

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        shared, constant = self._walsh.columns(weights), self.analyse(weights[None])[0]

        def columns(indices: Array) -> Array:
            result = shared(indices)
            result[:, 0] = constant[indices]
            result[indices == 0] = constant
            return result

        return columns

    @cached_property
    def moments(self) -> Array:
        """f fᵀ for a quarter of a cycle a pixel, the middle of the frequencies of white noise."""
        moments = np.tile(np.diag(np.greater(self.shape, 1) / 16), (len(self), 1, 1))
        moments[0] = 0
        return moments

    def describe(self, index: int) -> str:
        return f"noise pattern {index}" if index else "the constant"


#: Older pickles name the class so.
Noise = RandomSigns

KIND = DictionaryKind(
    RandomSigns.name,
    RandomSigns.title,
    "Seeded noise. It fits the known pixels, yet predicts nothing beyond their mean.",
    9,
    RandomSigns,
)
