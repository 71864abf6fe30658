"""One region of a picture, copied into the form that the kernels read."""

import hashlib
import math

import numpy as np

from fase._arrays import Array, Shape, as_type
from fase._engine.planning.plan import ABSENT, FILLED, KNOWN, PENDING
from fase._problem import Problem
from fase._regions import Regions
from fase._units import MAGNITUDE, Units


class RegionBuffer:
    """A region with a margin around it, so that no window needs a check for the picture's edge.

    `canvas` is (channels, frames, rows, columns) in single precision, and 0 wherever a pixel is not to be
    read. `lost` lists the region's own lost pixels as indices into a flattened plane.
    """

    def __init__(self, problem: Problem, regions: Regions, region: int, margin: Shape, centred: bool) -> None:
        image, mask, absent, box = problem.image, problem.lost, problem.absent, regions.boxes[region]
        self.corner = tuple(cut.start - m for cut, m in zip(box, margin, strict=True))
        shape = tuple(cut.stop - cut.start + 2 * m for cut, m in zip(box, margin, strict=True))
        spans = list(zip(self.corner, shape, mask.shape, strict=True))
        source = tuple(slice(max(0, start), min(start + size, end)) for start, size, end in spans)
        inner = tuple(slice(s.start - c, s.stop - c) for s, c in zip(source, self.corner, strict=True))

        values, lost = image[source], mask[source]
        order = regions.compare(region, source)
        planes = np.zeros((1 + image.shape[3], *shape), np.float32)
        self.stamp, self.canvas = planes[0], planes[1:]
        self.stamp[:] = ABSENT
        self.stamp[inner] = KNOWN
        self.stamp[inner][lost] = np.array([FILLED, PENDING, ABSENT], np.float32)[order[lost] + 1]
        self.lost = np.flatnonzero(self.stamp == PENDING)

        self._dtype, self.offset, self.exponent = image.dtype, np.zeros(image.shape[3]), 0
        hidden = lost & (order >= 0)
        if absent is not None:
            self.stamp[inner][absent[source] & ~lost] = ABSENT
            hidden |= absent[source] & ~lost
        if image.dtype.kind == "f" or image.dtype.itemsize > 2:
            broken = ~np.isfinite(values).all(axis=3) & ~hidden
            self.stamp[inner][broken] = ABSENT
            values = self._normalised(values, hidden | broken, centred)
        for channel, plane in enumerate(self.canvas):
            plane[inner] = values[..., channel]
            plane[inner][hidden] = 0

    def _normalised(self, values: Array, hidden: Array, centred: bool) -> Array:
        """Scale by a power of two, which is exact. If allowed, remove an offset that drowns the detail."""
        wide = np.where(hidden[..., None], 0, values).astype(np.float64, copy=False)
        if centred and not hidden.all():
            planes = [wide[..., channel][~hidden] for channel in range(wide.shape[3])]
            low, high = np.array([(plane.min(), plane.max()) for plane in planes]).T
            self.offset = np.where(high / 2 - low / 2 < np.abs(low) / 64, low, 0)
            if self.offset.any():
                wide -= self.offset
                wide[hidden] = 0
        self.exponent = math.frexp(max(wide.max(), -wide.min()))[1] - MAGNITUDE
        scaled: Array = np.ldexp(wide, -self.exponent, out=wide)
        return scaled

    @property
    def units(self) -> Units:
        return Units(self.offset, self.exponent)

    def lost_values(self, canvas: Array) -> Array:
        """(channels, lost pixels) from a filled copy of the canvas."""
        return canvas.reshape(len(canvas), -1).take(self.lost, axis=1)

    def digest(self) -> bytes:
        """Regions of one picture with the same digest have the same result under the same settings."""
        digest = hashlib.sha256(repr((self.corner, self.stamp.shape, self.exponent)).encode())
        for part in (self.stamp, self.canvas, self.offset):
            digest.update(part.data)
        return digest.digest()

    def places(self) -> tuple[Array, ...]:
        """The region's lost pixels in the picture's coordinates."""
        within = np.unravel_index(self.lost, self.stamp.shape)
        return tuple(index + start for index, start in zip(within, self.corner, strict=True))

    def as_pixels(self, values: Array) -> Array:
        """Canvas values (channels last) in the picture's type."""
        is_exact = self._dtype.kind != "f" and self._dtype.itemsize <= 2
        return as_type(values if is_exact else self.units.restore(values), self._dtype)
