"""A dictionary given as an array."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, check_fits, numbers, spell
from fase._dictionaries.base import Box, Dictionary, like


class Dense(Dictionary):
    """Any functions at all, as a (count, *shape) array. Analysing is one matrix product."""

    # A product with the matrix is bound by memory, so a few more columns come almost free.
    column_batch = 16

    def __init__(self, functions: ArrayLike, name: str = "custom", title: str = "Custom") -> None:
        array = numbers(functions, "a dictionary")
        if not 2 <= array.ndim <= 5 or array.size == 0:
            raise ValueError(
                "a dictionary must be a stack (count, *shape) of at least one function with 1 to 4 axes, "
                f"not {spell(array.shape)}"
            )
        self.is_complex = array.dtype.kind == "c"
        double = np.dtype(np.complex128 if self.is_complex else np.float64)
        dtype = array.dtype if array.dtype in (np.float32, np.complex64) else double
        check_fits(array.size * dtype.itemsize, f"a dictionary of {spell(array.shape)}")
        self.name, self.title, self.shape = name, title, array.shape[1:]
        self.array = np.array(array, dtype, order="C")
        self.array.flags.writeable = False
        if not np.isfinite(self.peaks).all():
            raise ValueError(f"function {np.argmin(np.isfinite(self.peaks))} holds NaN or infinity")
        if not self.array.any():
            raise ValueError("every function of the dictionary is zero")

    def __len__(self) -> int:
        return len(self.array)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Dense) and self._digest == other._digest)

    def __hash__(self) -> int:
        return hash(self._digest)

    @cached_property
    def _digest(self) -> tuple[object, ...]:
        return self.array.shape, self.array.dtype.str, hashlib.sha256(self.array.data).digest()

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        functions: Array = self.array[(slice(None), *(box or ()))][indices]
        return functions

    def analyse(self, signals: Array) -> Array:
        matrix = self.array.reshape(len(self), -1)
        rows = signals.reshape(len(signals), -1)
        if np.iscomplexobj(rows) and not self.is_complex:
            # Two real products, so that the matrix is never copied as complex numbers.
            parts = self.analyse(np.concatenate([rows.real, rows.imag]))
            return parts[: len(rows)] + 1j * parts[len(rows) :]
        products: Array = (rows.conj() @ matrix.T).conj()
        return products.astype(like(rows, np.iscomplexobj(products)), copy=False)

    @cached_property
    def peaks(self) -> Array:
        peaks = np.concatenate([np.abs(f.reshape(len(f), -1)).max(axis=1) for f in self.chunks()])
        return np.where(peaks == 0, 1.0, peaks.astype(np.float64))

    @cached_property
    def unit(self) -> Dictionary:
        scaled = np.empty(self.array.shape, np.complex64 if self.is_complex else np.float32)
        np.divide(self.array, self.peaks.reshape(-1, *(1,) * len(self.shape)), out=scaled, casting="unsafe")
        return _Unit(scaled, self.name, self.title)


class _Unit(Dense):
    """A dense dictionary that is already in single precision, with peaks of 1."""

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    @property
    def unit(self) -> Dictionary:
        return self
