"""The functions of the Walsh-Hadamard transform."""

from functools import cached_property

import numpy as np

from fase._arrays import Array, Shape
from fase._dictionaries.base import Columns
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import STRETCH, FactorProducts, Separable, count_along, frequency_moments


class Walsh(Separable):
    """The WHT: patterns of ±1 in sequency order, in which factor k changes its sign k times.

    They exist for powers of two only, so other windows crop those of the next power of two.
    """

    name = "wht"
    title = "Walsh (WHT)"

    def __init__(self, shape: Shape) -> None:
        super().__init__(shape, tuple(1 << (size - 1).bit_length() for size in shape))

    def factor(self, axis: int) -> Array:
        rows = np.ones((1, 1))
        while len(rows) < self.counts[axis]:
            # Each row continues once without a change of sign at the join, and once with one.
            join = rows[:, -1:] * rows
            rows = np.stack([np.hstack([rows, join]), np.hstack([rows, -join])], axis=1)
            rows = rows.reshape(-1, rows.shape[-1])
        return np.ascontiguousarray(rows[:, : self.shape[axis]])

    def diagonal(self, weights: Array) -> Array:
        return np.full(len(self), weights.sum())

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """φk φu is the function k xor u, so a column permutes the transform of w."""
        table, every = self.analyse(weights[None])[0], np.arange(len(self))
        return lambda indices: table.take(every ^ indices[:, None])

    def _factor_products(self, axis: int, conjugate: bool) -> FactorProducts:
        """The factors themselves, listed once for each way in which the low bits of u shuffle a stretch."""
        count = self.counts[axis]
        u, k = np.ogrid[:count, :count]
        low = u % STRETCH
        return FactorProducts(
            self.factors[axis], (k ^ u[:STRETCH]).ravel(), (low * count + (k ^ (u - low)))[None]
        )

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([np.arange(count) / (2 * count) for count in self.counts], oriented=False)

    def describe(self, index: int) -> str:
        factors = [self.factors[axis][k] for axis, k in enumerate(self.position(index))]
        changes = [int(np.count_nonzero(np.diff(factor))) for factor in factors]
        return f"the pattern with {count_along(changes, 'sign change')}" if any(changes) else "the constant"


KIND = DictionaryKind(
    Walsh.name, Walsh.title, "Blocks of +1 and −1. Good at sharp, upright edges on a grid.", 2, Walsh
)
