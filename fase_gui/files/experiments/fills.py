"""Finished fills: the pixels that retouching has replaced in a picture."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fase_gui.files.pictures.picture import Mask, Picture, Pixels, stored_samples


@dataclass(frozen=True, eq=False)
class FilledPixels:
    """New values for some pixels of a picture. Their memory does not grow with the picture's size."""

    indices: NDArray[np.uint32]  # row × width + column, ascending, and at least one
    values: Pixels  # (pixels, channels)
    width: int  # the picture's

    @classmethod
    def of(cls, picture: Picture, mask: Mask, result: Pixels) -> "FilledPixels":
        """The masked pixels of a filled picture, rounded as the picture's file would store them."""
        indices = np.flatnonzero(mask).astype(np.uint32)
        before, values = (each.reshape(mask.size, -1)[indices] for each in (picture.pixels, result))
        stored = stored_samples(replace(picture, pixels=before), values)
        values = stored * np.uint8(255) if stored.dtype == bool else stored.astype(values.dtype, copy=False)
        return cls(indices, values, mask.shape[1])

    @property
    def positions(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """The rows and the columns."""
        return np.divmod(self.indices, np.uint32(self.width))

    @cached_property
    def bounds(self) -> tuple[int, int, int, int]:
        """Top, left, bottom and right of the box around the pixels; the last two are exclusive."""
        rows, cols = self.positions
        return int(rows[0]), int(cols.min()), int(rows[-1]) + 1, int(cols.max()) + 1

    @property
    def nbytes(self) -> int:
        return self.indices.nbytes + self.values.nbytes

    def write_to(self, pixels: Pixels) -> None:
        """Put the values into a contiguous array of the picture's shape."""
        pixels.reshape(-1, self.values.shape[1])[self.indices] = self.values

    def without(self, mask: Mask) -> "FilledPixels | None":
        """The part outside a mask: itself if the mask misses it, and None if the mask covers it."""
        kept = ~mask.ravel()[self.indices]
        if kept.all():
            return self
        return replace(self, indices=self.indices[kept], values=self.values[kept]) if kept.any() else None

    def check_fit(self, picture: Picture) -> None:
        """Raise ValueError unless these can be pixels of the picture."""
        indices, (height, width, channels) = self.indices, picture.planes.shape
        if not (
            (indices.dtype, self.values.dtype) == (np.dtype(np.uint32), picture.pixels.dtype)
            and (indices.shape, self.values.shape) == ((indices.size,), (indices.size, channels))
            and indices.size
            and (indices[1:] > indices[:-1]).all()
            and indices[-1] < height * width
        ):
            raise ValueError("a finished fill does not fit the picture")


def with_fills(original: Picture, fills: Iterable[FilledPixels]) -> Picture:
    """A copy of the picture with the fills laid over it in order."""
    pixels = original.pixels.copy()
    for fill in fills:
        fill.write_to(pixels)
    pixels.flags.writeable = False
    return replace(original, pixels=pixels)
