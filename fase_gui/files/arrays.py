"""Type names for arrays, and how a shape is written."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]


def format_shape(shape: Shape) -> str:
    """A shape as people write it: 64 × 48."""
    return " × ".join(map(str, shape)) or "a single number"
