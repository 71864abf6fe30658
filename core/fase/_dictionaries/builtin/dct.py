"""The functions of the discrete cosine transform."""

from functools import cached_property

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Columns, one_by_one
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import (
    FactorProducts,
    Separable,
    apply_factors,
    count_along,
    frequency_moments,
)


class Cosine(Separable):
    """The DCT: φk(n) = cos(π k (n + ½) / N) on each axis."""

    name = "dct"
    title = "Cosine (DCT)"

    def factor(self, axis: int) -> Array:
        return self._cosines(axis, self.counts[axis])

    def _cosines(self, axis: int, count: int) -> Array:
        """The first `count` cosines of an axis, which may go on beyond its factors."""
        phases = np.outer(np.arange(count), np.arange(self.shape[axis]) + 0.5)
        return np.cos(np.pi * phases / self.counts[axis])

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """cos k · cos u = ½ cos(k − u) + ½ cos(k + u): two look-ups an axis in the transform of w."""
        table = apply_factors(self.factors, weights[None]).reshape(self.shape)
        for axis in range(table.ndim):
            # Extend the transform to frequencies from 1 − N to 2N − 1, so that each look-up is a slice.
            table = np.moveaxis(table, axis, 0) / 2
            mirrored = table[:0:-1]
            table = np.moveaxis(np.concatenate([mirrored, table, 0 * table[:1], -mirrored]), 0, axis)
        table = np.ascontiguousarray(table, weights.dtype)

        def column(index: int) -> Array:
            part = table
            for axis, (u, n) in enumerate(zip(self.position(index), self.shape, strict=True)):
                lead = (slice(None),) * axis
                below, above = slice(n - 1 - u, 2 * n - 1 - u), slice(n - 1 + u, 2 * n - 1 + u)
                part = part[(*lead, below)] + part[(*lead, above)]
            return part

        return one_by_one(column)

    def _factor_products(self, axis: int, conjugate: bool) -> FactorProducts:
        """cos k · cos u = ½ cos |k − u| + ½ cos(k + u)."""
        count = self.counts[axis]
        u, k = np.ogrid[:count, :count]
        halves, sequence = self._cosines(axis, 2 * count - 1) / 2, np.abs(np.arange(1 - count, 2 * count - 1))
        return FactorProducts(halves, sequence, count - 1 + np.array([k - u, k + u]))

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([np.arange(count) / (2 * count) for count in self.counts], oriented=False)

    def describe(self, index: int) -> str:
        sizes = zip(self.position(index), self.shape, self.counts, strict=True)
        cycles = [k * size / (2 * count) for k, size, count in sizes]
        return f"the cosine with {count_along(cycles, 'cycle')}" if index else "the constant"


KIND = DictionaryKind(
    Cosine.name, Cosine.title, "Products of real cosines. Good at shading and upright patterns.", 1, Cosine
)
