"""What every dictionary can answer, with answers that are right for any set of functions."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from fase._arrays import Array, Shape, spell

#: A part of the window, one slice an axis.
Box = tuple[slice, ...]
#: Maps n function indices to their columns of C, as an (n, count) array.
Columns = Callable[[Array], Array]


class Part(NamedTuple):
    """Function indices in a grid that shows how the functions relate; -1 marks an empty cell."""

    title: str
    grid: Array


class Dictionary(ABC):
    """A set of functions φ of one shape. Make one with `fase.make_dictionary`.

    `len(d)`, `d[k]` and `d.shape` are public; the rest serves the solvers and may change.

    A subclass needs `__len__`, `functions` and `analyse`, and overrides the others where it knows a
    shortcut. Answers keep the precision of the array that is passed in.
    """

    name: str
    title: str
    shape: Shape
    is_complex = False
    #: How many columns of C cost little more than one does.
    column_batch = 1

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def functions(self, indices: Array, box: Box | None = None) -> Array:
        """The functions with these indices, stacked, and cut to `box` if one is given."""

    @abstractmethod
    def analyse(self, signals: Array) -> Array:
        """Σ x φk* for every k: (n, *shape) becomes (n, count)."""

    def __getitem__(self, index: SupportsIndex) -> Array:
        function: Array = self.functions(np.array([range(len(self))[operator.index(index)]]))[0]
        return function

    def __repr__(self) -> str:
        return f"<Dictionary {self.name}: {len(self):,} functions of {spell(self.shape)}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what can be computed again."""
        cached = {name for name in vars(self) if isinstance(getattr(type(self), name, 0), cached_property)}
        return {name: value for name, value in vars(self).items() if name not in cached}

    def diagonal(self, weights: Array) -> Array:
        """C(k, k) = Σ w |φk|² for every k."""
        dtype = like(weights, self.is_complex)
        chunks = (chunk.reshape(len(chunk), -1).astype(dtype, copy=False) for chunk in self.chunks())
        return np.concatenate([np.abs(chunk) ** 2 @ weights.ravel() for chunk in chunks])

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """Prepare to give columns of C. With `conjugate`, the column is that of φu* in place of φu."""
        return self.columns_of(self, weights, conjugate)

    def columns_of(self, owner: "Dictionary", weights: Array, conjugate: bool) -> Columns:
        """The same, for functions φu of `owner`: the rows of a union's C that belong to this member."""
        return lambda indices: self.analyse(owner.weighted(indices, weights, conjugate))

    def weighted(self, indices: Array, weights: Array, conjugate: bool = False) -> Array:
        """w φu for each index, in the precision of the weights."""
        functions = self.functions(indices)
        product: Array = functions.astype(like(weights, self.is_complex), copy=False) * weights
        return product.conj() if conjugate else product

    def chunks(self) -> Iterator[Array]:
        """Every function in order, a few megabytes at a time."""
        step = max(1, 2**18 // math.prod(self.shape))
        for start in range(0, len(self), step):
            yield self.functions(np.arange(start, min(start + step, len(self))))

    @cached_property
    def peaks(self) -> Array:
        """The largest magnitude of each function. Override it where that is far from 1."""
        return np.ones(len(self))

    @property
    def unit(self) -> "Dictionary":
        """These functions divided by their peaks, which single precision can hold whatever their scale."""
        return self

    @cached_property
    def moments(self) -> Array:
        """f fᵀ for each function's frequency f in cycles per pixel: (count, axes, axes).

        Estimated from differences between neighbours, which a wave of frequency f scales by 2 sin(π f).
        """
        return np.concatenate([_moments(chunk) for chunk in self.unit.chunks()])

    def describe(self, index: int) -> str:
        """Function `index` in a person's words, to follow "adds 3.2 ×"."""
        return f"function {index}"

    def parts(self) -> tuple[Part, ...]:
        """How to lay out one number for each function."""
        side = math.ceil(math.sqrt(len(self)))
        grid = np.full(side * math.ceil(len(self) / side), -1)
        grid[: len(self)] = np.arange(len(self))
        return (Part(self.title, grid.reshape(-1, side)),)


def one_by_one(column: Callable[[int], Array]) -> Columns:
    """Columns from a function that gives one, in any shape."""
    return lambda indices: np.array([column(u) for u in indices.tolist()]).reshape(len(indices), -1)


def like(array: Array, is_complex: bool) -> np.dtype[Any]:
    """The real or complex type with the precision of `array`."""
    return _like(array.dtype, is_complex)


@cache
def _like(dtype: np.dtype[Any], is_complex: bool) -> np.dtype[Any]:
    real = np.finfo(dtype).dtype
    return np.result_type(real, np.complex64) if is_complex else real


def _moments(functions: Array) -> Array:
    count, axes = len(functions), functions.ndim - 1
    energy = np.mean(np.abs(functions.reshape(count, -1)) ** 2, axis=1) + 1e-30
    frequency = np.zeros((count, axes))
    slopes = np.zeros((count, axes, functions[0].size), functions.dtype)
    for axis in range(axes):
        if functions.shape[axis + 1] > 1:
            steps = np.abs(np.diff(functions, axis=axis + 1).reshape(count, -1))
            sine = np.sqrt(np.mean(steps**2, axis=1) / energy) / 2
            frequency[:, axis] = np.arcsin(np.minimum(sine, 1)) / np.pi
            slope = np.gradient(functions, axis=axis + 1).reshape(count, -1)
            slopes[:, axis] = slope / (np.linalg.norm(slope, axis=1, keepdims=True) + 1e-30)
    correlation = (slopes @ slopes.conj().swapaxes(1, 2)).real
    correlation[:, range(axes), range(axes)] = 1
    moments: Array = correlation * frequency[:, :, None] * frequency[:, None, :]
    return moments
