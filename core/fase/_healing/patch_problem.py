"""A crop and its source in the form that the patch pass reads."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import Array
from fase._crops.crop import Crop
from fase._crops.resampling import cell_sums
from fase._healing.constants import CELL, CELLS, FEATHER, FLOOR, LIFT, NEVER, REPEAT_COST, SPAN, TRY_COST
from fase._healing.detail import detail_of
from fase._healing.source import PatchSource
from fase._passes import PATCH_WINDOW, patch_pass
from fase._problem import Problem
from fase._settings import PRESETS, Settings
from fase._units import Units

#: Fills a problem without patches, and returns its lost pixels' values.
PlainFill = Callable[[Problem, Settings], Array]

#: The canvas's margin in pixels, and that of the source's cells. With them nothing checks for an edge.
MARGIN, CELL_MARGIN = PATCH_WINDOW, SPAN // 2 + CELLS
#: The detail is extrapolated like a picture, so that it follows edges into the loss.
_DETAIL_FILL = replace(PRESETS["fast"], window=24, iterations=20, coarse=False)


class PatchFill(NamedTuple):
    """What the patch pass gives for each lost pixel, in canvas values."""

    #: The feathered mean of the areas' models, and that of their patches alone.
    healed: Array
    patched: Array
    #: The value of its own area's patch, and the offset (rows, columns) from the canvas to it in the source.
    copied: Array
    offsets: Array


class PatchProblem:
    """The arrays of one patch pass. Planes are (channels, rows, columns), in single precision.

    The `canvas` holds the crop, with the `guide` in its `lost` pixels, which `rows` and `columns` list.
    `detail` is what each of its cells is expected to have. Patches are cut from `source`. For each cell of
    that, `cells` holds its mean and its detail, and `penalty` the cost of a patch that starts there.
    """

    def __init__(
        self, crop: Crop, source: PatchSource, guide: Array, settings: Settings, fill: PlainFill
    ) -> None:
        self.crop, problem = crop, crop.problem
        low, high = crop.limits[0].min(axis=(0, 1)), crop.limits[1].max(axis=(0, 1))
        half_range = float((high / 2 - low / 2).max())
        self.units = Units(low.astype(np.float64), math.frexp(half_range)[1])
        self.floor = 2 * FLOOR * (math.frexp(half_range)[0] or 1)

        self.rows, self.columns = crop.rows + MARGIN, crop.columns + MARGIN
        self.lost, self.known = self.padded(problem.lost), self.padded(crop.known)
        self.guide = self.units.apply(guide)
        self.canvas = np.array([self.padded(plane) for plane in self.units.planes(problem.image)])
        self.canvas[:, self.rows, self.columns] = self.guide.T
        self.grain = None if crop.grain is None else self.padded(self._in_canvas_units(crop.grain))

        self.source = self.units.planes(source.image)
        self.source_grain = None if source.grain is None else self._in_canvas_units(source.grain)
        source_detail = detail_of(self.source.mean(axis=0), source.usable, self.floor, self.source_grain)[0]
        cells = [
            *(cell_sums(plane, CELL) / CELL**2 for plane in self.source),
            *np.moveaxis(source_detail, 2, 0),
        ]
        self.cells = np.pad(cells, [(0, 0), (CELL_MARGIN,) * 2, (CELL_MARGIN,) * 2])
        means = np.array([plane[source.starts] for plane in cells[: len(self.source)]])
        self.source_range = max(float(np.ptp(means, axis=1).max()), self.floor)
        self.detail = self._expected_detail(fill, source_detail[source.starts].mean(axis=0)) + np.float32(
            LIFT
        )

        starts = np.pad(source.starts, CELL_MARGIN)
        self._nearest = ndimage.distance_transform_edt(~starts, return_distances=False, return_indices=True)
        self.penalty = np.where(starts, 0, NEVER).astype(np.float32)
        if settings.seed:
            noise = np.random.PCG64(settings.seed).random_raw(starts.size).reshape(starts.shape) / 2.0**64
            noise = ndimage.gaussian_filter(noise - 0.5, 4, mode="wrap")
            self.penalty += TRY_COST / noise.std() * noise

        #: From the source's corner to the crop's, in the picture's pixels.
        self._between = np.array(
            [ours.start - theirs.start for ours, theirs in zip(crop.box, source.box, strict=True)]
        )
        each = patch_pass(settings)
        corner = (cut.start // crop.scale - MARGIN for cut in crop.box)
        self.pass_ = each._replace(shift=(0, *(a - b for a, b in zip(each.shift[1:], corner, strict=True))))
        distances = np.abs(np.arange(PATCH_WINDOW) - (PATCH_WINDOW - 1) / 2)
        self.decay = (each.settings.rho ** np.hypot(distances[:, None], distances)).astype(np.float32)
        fade = ((each.geometry.block[1] / 2 - distances) / (2 * FEATHER) + 0.5).clip(0, 1)
        self.feather = np.outer(fade, fade).astype(np.float32)

    def padded(self, plane: Array) -> Array:
        """A plane of the crop in the canvas's size."""
        return np.pad(plane, [(MARGIN, MARGIN + -size % CELL) for size in plane.shape])

    def _in_canvas_units(self, grain: Array) -> Array:
        """The grain is measured as a quarter of the difference, which cannot overflow."""
        return Units(np.zeros(()), self.units.exponent - 2).apply(grain)

    def _expected_detail(self, fill: PlainFill, typical: Array) -> Array:
        """The known detail, extrapolated, and at least that of the guide's own edges."""
        shade, inner = self.canvas.mean(axis=0), np.s_[CELLS:-CELLS, CELLS:-CELLS]
        usable = self.known if self.grain is None else self.padded(self.crop.original)
        detail, known = detail_of(shade, usable, self.floor, self.grain)
        if known.any():
            detail[inner][~known[inner]] = fill(
                Problem(detail[inner].copy(), ~known[inner], None), _DETAIL_FILL
            )
        else:
            detail[:] = typical
        detail = np.pad(detail[inner], [(CELLS, CELLS), (CELLS, CELLS), (0, 0)], "edge")
        of_guide, present = detail_of(shade, self.known | self.lost, self.floor, self.grain)
        return np.where(present[..., None], np.maximum(detail, of_guide), detail)

    def search_corners(self, corners: Array) -> Array:
        """For windows at these corners of the canvas: the first of the `cells` that their search covers.

        The search is centred on the window's own place, or as near to that as there are patches.
        """
        own = np.rint((corners - MARGIN + self._between / self.crop.scale) / CELL).astype(np.intp)
        own = (own + CELL_MARGIN).clip(0, np.array(self.penalty.shape) - 1)
        nearest = self._nearest[:, own[:, 0], own[:, 1]].T
        first: Array = own.clip(nearest - SPAN // 4, nearest + SPAN // 4) - SPAN // 2
        return np.ascontiguousarray(first.clip(0, np.array(self.penalty.shape) - SPAN - CELLS))

    def discourage(self, places: Array) -> None:
        """Make the source's patches near these corners dearer, so that they are not seen to repeat."""
        for row, column in (np.rint(places / CELL).astype(np.intp) + CELL_MARGIN).tolist():
            self.penalty[row - 2 : row + 3, column - 2 : column + 3] += REPEAT_COST

    def shifts(self, offsets: Array) -> Array:
        """Offsets from the canvas to the source, as offsets in the picture's pixels."""
        shifts: Array = np.rint((offsets + MARGIN) * self.crop.scale).astype(np.intp) - self._between
        return shifts
