"""The units of a canvas, which single precision can hold whatever the picture's are."""

from typing import NamedTuple

import numpy as np

from fase._arrays import Array

#: Canvas values stay within 2 to this power, where their squares do not overflow.
MAGNITUDE = 16


class Units(NamedTuple):
    """How a canvas holds a picture's values: less an offset for each channel, and over 2 ** exponent."""

    offset: Array
    exponent: int

    def apply(self, values: Array) -> Array:
        """The picture's values (channels last) as canvas values."""
        with np.errstate(over="ignore"):
            scaled = np.ldexp(values - self.offset.astype(values.dtype), -self.exponent)
        canvas: Array = scaled.clip(-(2.0**MAGNITUDE), 2.0**MAGNITUDE, out=scaled).astype(
            np.float32, copy=False
        )
        return canvas

    def planes(self, image: Array) -> Array:
        """The same for a picture, as (channels, rows, columns)."""
        return np.array(
            [Units(offset, self.exponent).apply(image[..., n]) for n, offset in enumerate(self.offset)]
        )

    def restore(self, values: Array) -> Array:
        """Canvas values (channels last) in the picture's units."""
        with np.errstate(over="ignore"):
            restored: Array = np.ldexp(values.astype(np.float64), self.exponent) + self.offset
        return restored
