"""Each area's error under each variant, the area's winner, and the places where the variants differ most."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fase_gui.files.arrays import Array
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.compare.results import VariantResult
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.geometry import Box

TIE = -1
_PLACES, _APART = 12, 32
_MOST_PIXELS = 1 << 20  # in which holes are told apart


@dataclass(frozen=True, eq=False)
class Winners:
    """Which variant ends nearest to the truth in each area."""

    rows: Array
    cols: Array
    by_pixel: Array
    """The winner's place among the results, or TIE."""
    by_area: Array
    errors: Array
    """The mean squared error as (variants, areas), with the peak as 1."""
    sizes: Array
    """How many pixels each area fills."""
    centres: Array
    """Their mean (row, col)."""
    disputed: Sequence[Box]
    """Where the variants' errors differ most, from the greatest down. For one variant, where it errs most."""

    def count(self, place: int) -> int:
        """How many areas the result at this place wins, or for TIE how many have no winner."""
        return int(np.count_nonzero(self.by_area == place))


def find_winners(state: ExperimentState, results: Sequence[VariantResult]) -> Winners:
    """Where the variants divide the loss differently, the coarsest division is used for all."""
    division = min((each.areas for each in results if each.areas is not None), key=np.max)
    _, firsts, areas, sizes = np.unique(division, return_index=True, return_inverse=True, return_counts=True)
    rows, cols = results[0].rows, results[0].cols
    truth = state.true_colours[rows, cols]
    totals = np.zeros((len(results), len(sizes)))
    for total, result in zip(totals, results, strict=True):
        for channel in range(truth.shape[1]):
            error = np.subtract(result.snapshots[-1, :, channel], truth[:, channel], dtype=np.float64)
            total += np.bincount(areas, np.nan_to_num(error / state.picture.peak, posinf=0, neginf=0) ** 2)
    tied = (totals == totals.min(axis=0)).sum(axis=0) > 1
    best = np.where(tied, TIE, totals.argmin(axis=0)).astype(np.int8)
    centres = np.stack([np.bincount(areas, part) / sizes for part in (rows, cols)], axis=1)

    order = np.argsort(-(np.ptp(totals, axis=0) if len(results) > 1 else totals[0]), kind="stable")
    chosen: list[int] = []
    while len(order) and len(chosen) < _PLACES:
        chosen.append(order[0])
        order = order[np.abs(centres[order] - centres[order[0]]).max(axis=1) > _APART]
    pixels = [(int(rows[first]), int(cols[first])) for first in firsts[chosen]]
    errors = totals / (sizes * truth.shape[1])
    return Winners(rows, cols, best[areas], best, errors, sizes, centres, _holes_at(state.mask, pixels))


def _holes_at(mask: Mask, pixels: Sequence[tuple[int, int]]) -> list[Box]:
    """The box of the hole at each lost pixel, or of a short piece where the hole is a long stroke."""
    from scipy import ndimage  # Slow to import.

    step = math.ceil(math.sqrt(mask.size / _MOST_PIXELS))
    holes, _ = ndimage.label(mask[::step, ::step])
    slices, boxes = ndimage.find_objects(holes), []
    depth = ndimage.distance_transform_cdt(np.pad(holes > 0, 1))[1:-1, 1:-1]
    for row, col in pixels:
        box = Box(row, col, row + 1, col + 1)
        if number := holes[row // step, col // step]:
            down, across = place = slices[number - 1]
            whole = Box(*(step * edge for edge in (down.start, across.start, down.stop, across.stop)))
            width = 2 * step * int(depth[place][holes[place] == number].max())
            is_long = max(whole.bottom - whole.top, whole.right - whole.left) > 5 * width
            box = box.grown(2 * width).intersection(whole) if is_long else whole
        boxes.append(box)
    return list(dict.fromkeys(boxes))
