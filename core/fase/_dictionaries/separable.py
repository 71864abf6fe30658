"""Dictionaries whose functions are products of one factor an axis."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Box, Shape
from fase._dictionaries.base import Dictionary, FunctionGrid

#: How many neighbouring factors the compiled solver reads at once.
STRETCH = 16


class FactorProducts(NamedTuple):
    """The products of two factors of one axis, where few of them differ.

    Factor k* times factor u is the sum, over the terms t, of `distinct[sequence[starts[t, u, k]]]`.
    From each start, `sequence` goes on with the products for k + 1, k + 2 and so on, up to the end of
    k's stretch. Stretches are counted from the beginning of each of the dictionary's `_runs`.
    """

    distinct: Array
    sequence: Array
    starts: Array


class Separable(Dictionary):
    """A dictionary whose functions are products of one factor an axis, numbered in row-major order.

    A subclass defines `factor`, with peaks near 1. There are `counts[axis]` factors on each axis: as many
    as samples, by default. Analysing takes one small matrix product an axis, and pictures are filled wholly
    in compiled code.

    >>> class Sines(Separable):
    ...     def factor(self, axis):
    ...         n = np.arange(self.shape[axis]) + 0.5
    ...         return np.sin(np.pi * np.outer(n, n) / len(n))
    >>> len(Sines((8, 8)))
    64
    """

    def __init__(self, shape: Shape, counts: Shape | None = None) -> None:
        self.shape = shape
        self.counts = counts or shape

    @abstractmethod
    def factor(self, axis: int) -> Array:
        """The factors along one axis, as the rows of a (counts[axis], shape[axis]) matrix."""

    @cached_property
    def factors(self) -> list[Array]:
        return [self.factor(axis) for axis in range(len(self.shape))]

    @cached_property
    def _single(self) -> list[Array]:
        return [f.astype(np.complex64 if self.is_complex else np.float32) for f in self.factors]

    def __len__(self) -> int:
        return math.prod(self.counts)

    def position(self, index: int) -> list[int]:
        """Which factor function `index` takes on each axis."""
        position = []
        for count in reversed(self.counts):
            index, k = divmod(index, count)
            position.append(k)
        return position[::-1]

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        return self._products(self.factors, indices, box)

    def _weighted(self, indices: Array, weights: Array, conjugate: bool = False) -> Array:
        product: Array = self._products(self._matrices(weights), indices, None) * weights
        return product.conj() if conjugate else product

    def analyse(self, signals: Array) -> Array:
        matrices = self._matrices(signals)
        if self.is_complex or signals.dtype.kind != "c":
            return apply_factors([f.conj() for f in matrices], signals)
        # Two real transforms take a third of the time of a complex one.
        products = np.empty((len(signals), len(self)), signals.dtype)
        both = apply_factors(matrices, np.concatenate([signals.real, signals.imag]))
        products.real, products.imag = both[: len(signals)], both[len(signals) :]
        return products

    def diagonal(self, weights: Array) -> Array:
        diagonal: Array = apply_factors([np.abs(f) ** 2 for f in self.factors], weights[None])[0]
        return diagonal

    def parts(self) -> tuple[FunctionGrid, ...]:
        return (FunctionGrid(self.title, np.arange(len(self)).reshape(-1, self.counts[-1])),)

    def _factor_products(self, axis: int, conjugate: bool) -> FactorProducts | None:
        """A shortcut to the columns of C, if there is one. With `conjugate`, factor u is conjugated too."""
        return None

    @property
    def _runs(self) -> list[range]:
        """The last axis's factors, cut wherever their products do not follow on."""
        return [range(self.counts[-1])]

    def _matrices(self, array: Array) -> list[Array]:
        return self._single if array.dtype.char in "fF" else self.factors

    def _products(self, factors: list[Array], indices: Array, box: Box | None) -> Array:
        box = box or (slice(None),) * len(self.shape)
        positions = np.unravel_index(indices, self.counts)
        product: Array = factors[0].take(positions[0], axis=0)[:, box[0]]
        for axis in range(1, len(factors)):
            rows = factors[axis].take(positions[axis], axis=0)[:, box[axis]]
            product = product[..., None] * rows.reshape(len(rows), *(1,) * axis, rows.shape[1])
        return product


def apply_factors(matrices: Sequence[Array], signals: Array) -> Array:
    """Multiply each axis of a stack of signals by its matrix, and flatten each outcome."""
    count = lead = len(signals)
    for matrix in matrices[:-1]:
        signals = matrix @ signals.reshape(lead, matrix.shape[1], -1)
        lead *= len(matrix)
    result: Array = signals.reshape(lead, -1) @ matrices[-1].T
    return result.reshape(count, -1)


def frequency_moments(per_axis: Sequence[Array], oriented: bool) -> Array:
    """f fᵀ on a grid of frequencies. A product of real factors leans neither way: it is not `oriented`."""
    f = np.stack(np.meshgrid(*per_axis, indexing="ij"), axis=-1).reshape(-1, len(per_axis))
    moments: Array = f[:, :, None] * f[:, None, :]
    return moments if oriented else moments * np.eye(len(per_axis))


def count_along(amounts: Sequence[float], unit: str) -> str:
    """For example "3 cycles down and 4 across"."""
    directions = ["on axis 0", "in time", "down", "across"][-len(amounts) :]
    named = [(f"{a:g}".replace("-", "−"), d) for a, d in zip(amounts, directions, strict=True) if a]
    first, direction = named[0]
    plural = "" if first.lstrip("−") == "1" else "s"
    return " and ".join([f"{first} {unit}{plural} {direction}", *(f"{a} {d}" for a, d in named[1:])])
