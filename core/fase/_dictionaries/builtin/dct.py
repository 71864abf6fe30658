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
        size = self.shape[axis]
        return np.cos(np.pi * np.outer(np.arange(size), np.arange(size) + 0.5) / size)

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
        return cosine_products(self.shape[axis], self.counts[axis])

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([np.arange(size) / (2 * size) for size in self.shape], oriented=False)

    def describe(self, index: int) -> str:
        cycles = [k / 2 for k in self.position(index)]
        return f"the cosine with {count_along(cycles, 'cycle')}" if index else "the constant"


def cosine_products(size: int, count: int) -> FactorProducts:
    """For `count` cosines of `size` samples: cos k · cos u = ½ cos |k − u| + ½ cos(k + u)."""
    halves = np.cos(np.pi * np.outer(np.arange(2 * count - 1), np.arange(size) + 0.5) / count) / 2
    u, k = np.ogrid[:count, :count]
    return FactorProducts(
        halves, np.abs(np.arange(1 - count, 2 * count - 1)), count - 1 + np.array([k - u, k + u])
    )


KIND = DictionaryKind(
    Cosine.name, Cosine.title, "Products of real cosines. Good at shading and upright patterns.", 1, Cosine
)
