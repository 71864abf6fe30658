"""A dictionary given as an array."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, Box, as_numbers, check_fits, format_shape
from fase._dictionaries.base import Dictionary


class Dense(Dictionary):
    """A dictionary of any functions at all, given as a (count, *shape) array, which it keeps as `array`.

    It is what `make_dictionary(array)` returns. `title` is what the app calls it.
    """

    def __init__(self, functions: ArrayLike, name: str = "custom", title: str = "Custom") -> None:
        array = as_numbers(functions, "a dictionary")
        if not 2 <= array.ndim <= 5 or array.size == 0:
            raise ValueError(
                "a dictionary must be a stack (count, *shape) of at least one function with 1 to 4 axes, "
                f"not {format_shape(array.shape)}"
            )
        self.is_complex = array.dtype.kind == "c"
        double = np.dtype(np.complex128 if self.is_complex else np.float64)
        dtype = array.dtype if array.dtype in (np.float32, np.complex64) else double
        check_fits(array.size * dtype.itemsize, f"a dictionary of {format_shape(array.shape)}")
        self.name, self.title, self.shape = name, title, array.shape[1:]
        self.array = np.array(array, dtype, order="C")
        self.array.flags.writeable = False
        _ = self.peaks  # Refuses functions that are not finite, or all zero.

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

    @cached_property
    def _matrix(self) -> Array:
        return self.array.reshape(len(self), -1)
