"""Mixes the patch pass's fill with the guide, as suits each loss's width."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import Array
from fase._crops.resampling import cell_sums, enlarged_at, whole_cells
from fase._healing.constants import (
    BUSY,
    CELL,
    EQUALISING,
    GAINS,
    GRAIN,
    NARROW,
    OVERSHOOT,
    PULL,
    RIM_PULL,
    WIDE,
)
from fase._healing.detail import DIRECTIONS, blurred, detail_of, smoothed, steps_of
from fase._healing.patch_problem import PatchFill, PatchProblem


class Mixture(NamedTuple):
    """For each lost pixel: its canvas values, the patches' share in them, and the gain on a patch's grain."""

    values: Array
    share: Array
    gain: Array


def mix(problem: PatchProblem, fill: PatchFill) -> Mixture:
    """A narrow loss keeps the guide, and takes only the patches' grain. A wide one takes the patches."""
    crop, pixels = problem.crop, (problem.rows, problem.columns)
    # A ring around a filled middle is no narrow loss, so the width is that of the whole hole.
    hole = problem.lost | (problem.known & ~problem.padded(crop.original))
    density = blurred(cell_sums(hole, CELL)[..., None] / CELL**2, 1.5)
    widths = (ndimage.maximum_filter(density, (7, 7, 1)) - NARROW) / (WIDE - NARROW)
    level = np.exp2(problem.detail[..., :2].mean(axis=2, keepdims=True))
    share, density, level = enlarged_at(np.dstack([widths.clip(0, 1), density, level]), *pixels, CELL).T[
        ..., None
    ]

    change = gain = np.ones_like(share)
    if share.any():
        change = _pulled(problem, fill.healed - problem.guide, density)
        change, gain = _equalised(problem, fill, _unveiled(problem, fill, change))
    if share.min() < 1:
        change = share * change + (1 - share) * _grain(problem, fill.healed, GRAIN * level)
    low, high = problem.units.apply(crop.limits_of_lost())
    overshoot = OVERSHOOT * (level - problem.floor).clip(0)
    values = (problem.guide + change).clip(low - overshoot, high + overshoot)
    return Mixture(values.clip(*problem.units.apply(crop.known_range())), share, gain)


def _pulled(problem: PatchProblem, change: Array, density: Array) -> Array:
    """The change from the guide, less some of its low frequencies, which the guide predicts better."""
    grid = problem.detail.shape[:2]
    cells = problem.rows // CELL * grid[1] + problem.columns // CELL
    sums = np.dstack([np.bincount(cells, each, grid[0] * grid[1]).reshape(grid) for each in change.T])
    means = sums.astype(np.float32) / CELL**2
    both = enlarged_at(np.dstack([means, PULL * blurred(means, 1.5)]), problem.rows, problem.columns, CELL)
    middle, low = np.split(both, 2, axis=1)
    pulled: Array = change - low - RIM_PULL * (2 * (1 - density)).clip(0, 1) * (middle - low)
    return pulled


def _unveiled(problem: PatchProblem, fill: PatchFill, change: Array) -> Array:
    """The change, with less correction of a patch's calm parts than of its busy ones.

    An even correction would lie like a haze over a dark gap between leaves, or over the sky beside a roof.
    """
    pixels, shade = (problem.rows, problem.columns), problem.canvas.mean(axis=0)
    shade[pixels] = fill.patched.mean(axis=1)
    present = whole_cells(problem.known | problem.lost, CELL)
    steps = steps_of(shade)[..., :2].mean(axis=2, keepdims=True) + np.float32(problem.floor)
    calm = (1 - steps / (BUSY * smoothed(steps, present, 2.5) + np.float32(1e-9))).clip(0, 1)
    correction = problem.guide + change - fill.patched
    unveiled: Array = change - correction * enlarged_at(calm, *pixels, CELL)
    return unveiled


def _equalised(problem: PatchProblem, fill: PatchFill, change: Array) -> tuple[Array, Array]:
    """The change, scaled towards the expected detail, and the gain that does the same for the fine grain."""
    pixels, shade, grain = (problem.rows, problem.columns), problem.canvas.mean(axis=0), None
    shade[pixels] = (problem.guide + change).mean(axis=1)
    if problem.grain is not None and problem.source_grain is not None:
        grain, offsets = problem.grain.copy(), np.rint(fill.offsets).astype(np.intp)
        grain[pixels] = problem.source_grain[problem.rows + offsets[:, 0], problem.columns + offsets[:, 1]]
    detail, present = detail_of(shade, problem.known | problem.lost, problem.floor, grain)
    gaps = problem.detail - detail
    gaps = np.dstack([gaps[..., :DIRECTIONS].mean(axis=2), gaps[..., -1]])
    gains = np.exp2(EQUALISING * smoothed(gaps, present & cell_sums(problem.lost, CELL, bool), 1.2))
    gains = enlarged_at(gains.clip(*GAINS), *pixels, CELL)
    return change * gains[:, :1], gains[:, 1:]


def _grain(problem: PatchProblem, healed: Array, limit: Array) -> Array:
    """The finest part of the patches, softly limited, so that no edge of theirs comes along."""
    planes = problem.canvas.reshape(len(problem.canvas), -1).copy()
    width, taps = problem.canvas.shape[2], {-1: 0.3, 0: 0.4, 1: 0.3}
    places = problem.rows * width + problem.columns
    planes[:, places] = healed.T
    present, grain = (problem.known | problem.lost).ravel(), np.zeros_like(healed)
    for down, across in np.ndindex(3, 3):
        near = places + (down - 1) * width + across - 1
        weight = np.float32(taps[down - 1] * taps[across - 1]) * present[near, None]
        grain += weight * (healed - planes.take(near, axis=1).T)
    limited: Array = grain * (limit / np.sqrt(limit**2 + (grain**2).mean(axis=1, keepdims=True)))
    return limited
