"""The base class of dictionaries, whose methods are right for any set of functions."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from fase._arrays import Array, Box, Shape, check_fits, format_shape

#: Maps n function indices to their columns of C, as an (n, count) array.
Columns = Callable[[Array], Array]
#: An array of up to this many values stays in the processor's cache.
_SMALL_ARRAY = 2**18


class FunctionGrid(NamedTuple):
    """Function indices in a grid that shows how the functions relate; -1 marks an empty cell."""

    title: str
    grid: Array


class Dictionary(ABC):
    """A set of functions φ of one shape. Make one with `fase.make_dictionary`, or subclass this.

    A subclass needs only `shape`, `__len__` and `__getitem__`, which gives a real or complex function of
    any scale. Its functions are then written out once, and analysed by a matrix product.

    A subclass with a fast transform overrides `functions` and `analyse` instead, and keeps its functions'
    peaks near 1. It may override `diagonal` and `columns` too. Answers keep the precision of the array
    that is passed in.

    >>> class Powers(Dictionary):
    ...     shape = (16,)
    ...     def __len__(self):
    ...         return 4
    ...     def __getitem__(self, k):
    ...         return np.linspace(-1, 1, 16) ** k
    >>> Powers().functions(np.array([0, 2])).shape
    (2, 16)
    """

    name: str = "custom"
    title: str = "Custom"
    shape: Shape

    @abstractmethod
    def __len__(self) -> int: ...

    def __getitem__(self, index: SupportsIndex) -> Array:
        if type(self).functions is Dictionary.functions:
            raise ValueError(f"{type(self).__name__} must define __getitem__ or functions")
        function: Array = self.functions(np.array([range(len(self))[operator.index(index)]]))[0]
        return function

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        """The functions with these indices, stacked, and cut to `box` (a slice an axis) if one is given."""
        stack = np.array([self[k] for k in indices.tolist()] or np.empty((0, *self.shape)))
        if stack.shape[1:] != self.shape:
            raise ValueError(
                f"the dictionary's shape is {format_shape(self.shape)}, "
                f"but its functions are {format_shape(stack.shape[1:])}"
            )
        return stack[(slice(None), *(box or ()))] * 1.0

    def analyse(self, signals: Array) -> Array:
        """Σ x φk* for every k: (n, *shape) becomes (n, count)."""
        rows = signals.reshape(len(signals), -1)
        if np.iscomplexobj(rows) and not self.is_complex:
            # Two real products, so that the matrix is never copied as complex numbers.
            parts = self.analyse(np.concatenate([rows.real, rows.imag]))
            return parts[: len(rows)] + 1j * parts[len(rows) :]
        products: Array = (self._matrix @ rows.conj().T).T.conj()  # BLAS is quicker this way round.
        return products.astype(matching_type(rows, np.iscomplexobj(products)), order="C", copy=False)

    @cached_property
    def _matrix(self) -> Array:
        """Every function as one row."""
        check_fits(8 * len(self) * math.prod(self.shape), f"writing out all {len(self):,} functions")
        return np.concatenate(list(self.chunks())).reshape(len(self), -1)

    @property
    def _is_matrix(self) -> bool:
        """Whether analysing is a matrix product, for want of a fast transform."""
        return type(self).analyse is Dictionary.analyse

    @property
    def _is_large(self) -> bool:
        """Whether a product with all the functions is bound by memory, unless it takes many signals."""
        return len(self) * math.prod(self.shape) > _SMALL_ARRAY

    @property
    def _product_signals(self) -> int:
        """How many signals the engine gives a product with an array of functions.

        It is always the same, as BLAS rounds differently for other shapes, which would let the cache show in
        a result. OpenBLAS for AVX2 also rounds a row by its place, so there the last bits do depend on it.
        """
        return 48 if self._is_large else 16

    @cached_property
    def is_complex(self) -> bool:
        """Whether the functions are complex."""
        return np.iscomplexobj(self._matrix if self._is_matrix else self[0])

    @property
    def members(self) -> tuple["Dictionary", ...]:
        """The dictionaries that a union joins. Any other dictionary is its own only member."""
        return (self,)

    def __repr__(self) -> str:
        return f"<Dictionary {self.name}: {len(self):,} functions of {format_shape(self.shape)}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what can be computed again."""
        cached = {name for name in vars(self) if isinstance(getattr(type(self), name, 0), cached_property)}
        return {name: value for name, value in vars(self).items() if name not in cached}

    def diagonal(self, weights: Array) -> Array:
        """C(k, k) = Σ w |φk|² for every k."""
        diagonal: Array = self._summed_squares(weights[None])[0]
        return diagonal

    def _diagonals(self, stack: Array) -> Array:
        """`diagonal` for each of a stack of weights."""
        if type(self).diagonal is Dictionary.diagonal and self._is_large:
            return self._summed_squares(zero_padded(stack, self._product_signals))[: len(stack)]
        return np.array([self.diagonal(weights) for weights in stack])

    def _summed_squares(self, stack: Array) -> Array:
        dtype, rows = matching_type(stack, self.is_complex), stack.reshape(len(stack), -1)
        chunks = (chunk.reshape(len(chunk), -1).astype(dtype, copy=False) for chunk in self.chunks())
        return np.concatenate([np.abs(chunk) ** 2 @ rows.T for chunk in chunks]).T

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """Prepare to give columns of C. With `conjugate`, the column is that of φu* in place of φu."""
        return lambda indices: self.analyse(self._weighted(indices, weights, conjugate))

    def _weighted(self, indices: Array, weights: Array, conjugate: bool = False) -> Array:
        """w φu for each index, in the precision of the weights."""
        functions = self.functions(indices)
        product: Array = functions.astype(matching_type(weights, self.is_complex), copy=False) * weights
        return product.conj() if conjugate else product

    def chunks(self) -> Iterator[Array]:
        """Every function in order, a few megabytes at a time."""
        step = max(1, 2**18 // math.prod(self.shape))
        for start in range(0, len(self), step):
            yield self.functions(np.arange(start, min(start + step, len(self))))

    @cached_property
    def peaks(self) -> Array:
        """The largest magnitude of each function. With a fast transform it is taken to be 1."""
        if not self._is_matrix:
            return np.ones(len(self))
        peaks = np.concatenate([np.abs(f.reshape(len(f), -1)).max(axis=1) for f in self.chunks()])
        if not np.isfinite(peaks).all():
            raise ValueError(f"function {np.argmin(np.isfinite(peaks))} holds NaN or infinity")
        if not peaks.any():
            raise ValueError("every function of the dictionary is zero")
        return np.where(peaks == 0, 1.0, peaks.astype(np.float64))

    @property
    def unit(self) -> "Dictionary":
        """These functions divided by their peaks, which single precision can hold whatever their scale."""
        return self._scaled if self._is_matrix else self

    @cached_property
    def _scaled(self) -> "Dictionary":
        return _UnitMatrix(self)

    @cached_property
    def _cached_tables(self) -> set[object]:
        """Its entries in the cache of tables, which holds them only weakly so that they go with it."""
        return set()

    @cached_property
    def moments(self) -> Array:
        """f fᵀ for each function's frequency f in cycles per pixel: (count, axes, axes).

        Estimated from differences between neighbours, which a wave of frequency f scales by 2 sin(π f).
        """
        return np.concatenate([_moments(chunk) for chunk in self.unit.chunks()])

    def describe(self, index: int) -> str:
        """Function `index` in a person's words, to follow "adds 3.2 ×"."""
        return f"function {index}"

    def parts(self) -> tuple[FunctionGrid, ...]:
        """How to lay out one number for each function: a `title` and a `grid` of indices for each part."""
        side = math.ceil(math.sqrt(len(self)))
        grid = np.full(side * math.ceil(len(self) / side), -1)
        grid[: len(self)] = np.arange(len(self))
        return (FunctionGrid(self.title, grid.reshape(-1, side)),)


class _UnitMatrix(Dictionary):
    """Another dictionary's functions in single precision, with peaks of 1."""

    def __init__(self, source: Dictionary) -> None:
        self.name, self.title, self.shape = source.name, source.title, source.shape
        self._matrix = np.empty(source._matrix.shape, np.complex64 if source.is_complex else np.float32)
        np.divide(source._matrix, source.peaks[:, None], out=self._matrix, casting="unsafe")

    def __len__(self) -> int:
        return len(self._matrix)

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        functions: Array = self._matrix.reshape(-1, *self.shape)[(slice(None), *(box or ()))][indices]
        return functions

    @property
    def unit(self) -> Dictionary:
        return self


def zero_padded(signals: Array, count: int) -> Array:
    """These signals, followed by zeros up to `count`."""
    whole = np.zeros((count, *signals.shape[1:]), signals.dtype)
    whole[: len(signals)] = signals
    return whole


def one_by_one(column: Callable[[int], Array]) -> Columns:
    """Columns from a function that gives one, in any shape."""
    return lambda indices: np.array([column(u) for u in indices.tolist()]).reshape(len(indices), -1)


def matching_type(array: Array, is_complex: bool) -> np.dtype[Any]:
    """The real or complex type with the precision of `array`."""
    return _matching_type(array.dtype, is_complex)


@cache
def _matching_type(dtype: np.dtype[Any], is_complex: bool) -> np.dtype[Any]:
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
