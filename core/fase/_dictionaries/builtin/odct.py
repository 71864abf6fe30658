"""The overcomplete DCT."""

from functools import cached_property

import numpy as np

from fase._arrays import Array, Shape
from fase._dictionaries.base import Columns
from fase._dictionaries.builtin.dct import cosine_products
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import (
    FactorProducts,
    Separable,
    apply_factors,
    count_along,
    frequency_moments,
)


class FineCosine(Separable):
    """The overcomplete DCT, φk(n) = cos(π k (n + ½) / 2N): the DCT's factors, and one between each two.

    Only the picture's two axes are refined, as each one doubles the number of functions.
    """

    name = "odct"
    title = "Overcomplete DCT"

    def __init__(self, shape: Shape) -> None:
        super().__init__(shape, (*shape[:-2], *(2 * size if size > 1 else 1 for size in shape[-2:])))

    def factor(self, axis: int) -> Array:
        return self._cosines(axis, self.counts[axis])

    def _cosines(self, axis: int, count: int) -> Array:
        phases = np.outer(np.arange(count), np.arange(self.shape[axis]) + 0.5)
        return np.cos(np.pi * phases / self.counts[axis])

    @cached_property
    def _halves(self) -> list[Array]:
        """Half of each cosine that a product of two factors can hold."""
        return [self._cosines(axis, 2 * count - 1) / 2 for axis, count in enumerate(self.counts)]

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """cos k · cos u = ½ cos |k − u| + ½ cos(k + u): look-ups in one transform of w."""
        table = apply_factors([half.astype(weights.dtype) for half in self._halves], weights[None])
        table = table.reshape([len(half) for half in self._halves])
        # With the negative frequencies before them, every look-up is a slice.
        table = np.pad(table, [(count - 1, 0) for count in self.counts], "reflect")

        def columns(indices: Array) -> Array:
            result = np.empty((len(indices), len(self)), table.dtype)
            for row, index in zip(result, indices.tolist(), strict=True):
                part = table
                for axis, (u, n) in enumerate(zip(self.position(index), self.counts, strict=True)):
                    tail = part[(slice(None),) * axis + (slice(n - 1 - u, None),)].swapaxes(0, axis)
                    part = (tail[:n] + tail[2 * u : 2 * u + n]).swapaxes(0, axis)
                row[:] = part.ravel()
            return result

        return columns

    def _factor_products(self, axis: int, conjugate: bool) -> FactorProducts:
        return cosine_products(self.shape[axis], self.counts[axis])

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([np.arange(count) / (2 * count) for count in self.counts], oriented=False)

    def describe(self, index: int) -> str:
        sizes = zip(self.position(index), self.shape, self.counts, strict=True)
        cycles = [k * size / (2 * count) for k, size, count in sizes]
        return f"the cosine with {count_along(cycles, 'cycle')}" if index else "the constant"


KIND = DictionaryKind(
    FineCosine.name,
    FineCosine.title,
    "Cosines at twice as many frequencies. Good at upright ripples that fall between the DCT's.",
    5,
    FineCosine,
)
