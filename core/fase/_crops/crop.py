"""A part of a picture as a problem of its own, whose fill is then enlarged into the picture."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import CHUNK, Array, Box, as_type
from fase._crops.limits import LIMIT_CELL, clip_support, local_limits, rim_of, widened
from fase._crops.resampling import bilinear_taps, cell_sums, grain_of, repeated, shrink, whole_cells
from fase._problem import OUT_OF_REACH, Problem


class Copies(NamedTuple):
    """Where each lost pixel of a shrunken crop was copied from."""

    #: The offset (rows, columns) to its patch, in the picture's pixels.
    shifts: Array
    #: The patch's shrunken value. What the picture has beyond that is its fine detail.
    values: Array
    #: The factor on that detail.
    gains: Array


class Crop:
    """Some lost pixels of a picture, with their surroundings, as a smaller `problem` in floats.

    `own` lists the pixels that the crop fills, from the corner of `box`, and `pending` marks all those of
    the box that are still lost. A shrunken pixel is the mean of those that are not, and lost if there are
    none. A crop that `heals` clips its support to the `limits` of its rim.
    """

    def __init__(
        self, picture: Problem, box: Box, scale: int, own: tuple[Array, Array], pending: Array, heals: bool
    ) -> None:
        self.picture, self.box, self.scale, self.own = picture, box, scale, own
        #: The same pixels as `own`, from the picture's corner.
        self.places = own[0] + box[0].start, own[1] + box[1].start
        image, usable = picture.image[box], has_data(picture, box) & ~pending
        lost: Array = np.zeros(pending.shape, bool)
        lost[own] = True
        self._range = None
        if scale > 1:
            labels = ndimage.label(cell_sums(pending, scale, bool), np.ones((3, 3)))[0]
            lost = np.isin(labels, np.unique(labels[cell_sums(lost, scale, bool)]))
            if heals:  # Shrinking would mix a bright spot near the rim into the rim.
                self._range = _range_near(
                    image, pending & repeated(lost, scale, pending.shape), usable, scale
                )
        shrunken, self.known = shrink(image, usable, scale, self._range)
        lost &= ~self.known
        if not len(rim_of(lost, self.known)[0]):
            raise ValueError(OUT_OF_REACH)
        self.problem = Problem(shrunken, lost, ~self.known & ~lost)
        #: The problem's lost pixels.
        self.rows, self.columns = np.divmod(np.flatnonzero(lost), lost.shape[1])
        if heals:
            #: The problem's pixels of which no part was ever lost.
            self.original = whole_cells(usable & ~picture.lost[box], scale)
            self.grain = grain_of(image, self.original, scale) if scale > 1 else None
            self.limits = local_limits(shrunken, lost, self.known)
            clip_support(shrunken, self.limits)

    def limits_of_lost(self) -> Array:
        """The lowest and the highest value for each lost pixel of the problem: (2, pixels, channels)."""
        return self.limits[:, self.rows // LIMIT_CELL, self.columns // LIMIT_CELL]

    def known_range(self) -> Array:
        """The lowest and the highest known value of each channel of the problem."""
        planes = (plane[self.known] for plane in np.moveaxis(self.problem.image, 2, 0))
        return np.array([(plane.min(), plane.max()) for plane in planes]).T

    def pixels(self, values: Array, copies: Copies | None = None) -> Array:
        """The crop's own pixels in the picture's type, from values (lost pixels, ..., channels).

        With `copies`, the patches are copied again at full size, which brings their fine detail.
        """
        image, lost = self.picture.image, self.problem.lost
        if self.scale == 1:
            return as_type(values, image.dtype)
        values = np.ascontiguousarray(values)  # or else each `take` below would copy all of it
        slots = np.zeros(lost.size, np.int32)
        slots[lost.ravel()] = np.arange(len(values))
        result = np.empty((len(self.own[0]), *values.shape[1:]), image.dtype)
        step, spare = max(1, CHUNK // 16 // values[0].size), (1,) * (values.ndim - 2)
        for start in range(0, len(result), step):
            some = slice(start, start + step)
            total = np.zeros(result[some].shape, values.dtype)
            for cell, weight in bilinear_taps(
                self.own[0][some], self.own[1][some], self.scale, lost.shape, values.dtype
            ):
                slot = slots[cell]
                part = values.take(slot, axis=0)
                if copies:
                    shifts, copied, gains = (each.take(slot, axis=0) for each in copies)
                    fine = image[self.places[0][some] + shifts[:, 0], self.places[1][some] + shifts[:, 1]]
                    part += ((fine - copied) * gains).reshape(len(part), *spare, -1)
                part *= weight.reshape(-1, *spare, 1)
                total += part
            result[some] = as_type(total if self._range is None else total.clip(*self._range), image.dtype)
        return result


def has_data(picture: Problem, box: Box) -> Array:
    """Which pixels of a box hold data, or will once they are filled."""
    image = picture.image[box]
    present = np.ones(image.shape[:2], bool) if picture.absent is None else ~picture.absent[box]
    if image.dtype.kind == "f":
        for plane in np.moveaxis(image, 2, 0):
            present &= np.isfinite(plane)
    present |= picture.lost[box]
    return present


def _range_near(image: Array, lost: Array, usable: Array, step: int) -> Array | None:
    """The rim's range with its slack, as far as a sample of the usable pixels reaches."""
    rim = image[rim_of(lost, usable)]
    if not len(rim):
        return None
    sample = np.concatenate([rim, image[::step, ::step][usable[::step, ::step]]]).T.copy()
    limits = widened(np.array([rim.min(axis=0), rim.max(axis=0)], np.float64))
    return as_type(limits.clip(sample.min(axis=1), sample.max(axis=1)), image.dtype)
