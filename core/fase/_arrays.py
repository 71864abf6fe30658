"""Names and helpers for arrays, and the checks that every entry point shares."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]
#: A part of an array, one slice an axis.
Box = tuple[slice, ...]

#: No single array that the library builds may be larger.
MAX_BYTES = 2 << 30
#: The most numbers that a loop over a large array works on at once.
CHUNK = 1 << 21


def as_numbers(values: ArrayLike, what: str) -> Array:
    """Return `values` as an array of numbers, or say why they are none."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{what} must be an array of numbers, not of {array.dtype}")
    return array


def whole_number(value: object, what: str, low: float, high: float) -> int:
    """Return `value` as an int from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ValueError(f"{what} must be a whole number from {low:,} to {high:,}, not {value!r}")
    return int(value)


def fraction(value: object, what: str) -> float:
    """Return `value` as a float above 0 and at most 1."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) <= 1:
        raise ValueError(f"{what} must be above 0 and at most 1, not {value!r}")
    return float(value)


def check_fits(size: int, what: str) -> None:
    """Refuse to build something of `size` bytes that would exhaust memory."""
    if size > MAX_BYTES:
        raise ValueError(f"{what} would take {size / 2**30:,.1f} GB; the limit is {MAX_BYTES >> 30} GB")


def as_type(values: Array, dtype: np.dtype[Any]) -> Array:
    """Real numbers in a picture's type, rounded and clipped to what that holds."""
    if dtype.kind == "f":
        limit = min(float(np.finfo(dtype).max), float(np.finfo(values.dtype).max))
        return values.clip(-limit, limit).astype(dtype)
    limits = np.iinfo(dtype)
    # The largest 64-bit integers have no equal among the floats.
    top = min(limits.max, np.nextafter(limits.max + 1.0, 0)) if dtype.itemsize > 4 else limits.max
    pixels: Array = np.clip(np.rint(values), limits.min, top).astype(dtype)
    return pixels


def grown(box: Box, margin: int, shape: Shape) -> Box:
    """A box with a margin on every side, as far as the picture goes."""
    spans = zip(box, shape, strict=False)
    return tuple(slice(max(0, cut.start - margin), min(cut.stop + margin, end)) for cut, end in spans)


def format_shape(shape: Shape) -> str:
    """A shape as people write it: 64 × 48."""
    return " × ".join(str(size) for size in shape) or "a single number"
