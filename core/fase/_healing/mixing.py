"""Mixes the patch pass's fill with the guide, as suits each loss's width."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from fase._arrays import Array
from fase._crops.resampling import cell_sums, enlarged_at, whole_cells
from fase._healing.constants import (
    BARE,
    BUSY,
    CELL,
    DOUBT_PULL,
    EQUALISING,
    FAINT_SEAM,
    GAINS,
    GRAIN,
    MISFIT,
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
    densities = blurred(np.dstack([cell_sums(each, CELL) / CELL**2 for each in (hole, problem.lost)]), 1.5)
    widths = (ndimage.maximum_filter(densities[..., 0], 7) - NARROW) / (WIDE - NARROW)
    near_rim = (2 * (1 - densities[..., 1])).clip(0, 1)
    level = np.exp2(problem.detail[..., :2].mean(axis=2, keepdims=True))
    share, near_rim, level = enlarged_at(np.dstack([widths.clip(0, 1), near_rim, level]), *pixels, CELL).T[
        ..., None
    ]

    change = gain = np.ones_like(share)
    if share.any():
        change, gain = _equalised(problem, fill, _wide_change(problem, fill, near_rim, level))
    if share.min() < 1:
        change = share * change + (1 - share) * _grain(problem, fill.healed, GRAIN * level)
    low, high = problem.units.apply(crop.limits_of_lost())
    overshoot = OVERSHOOT * (level - problem.floor).clip(0)
    values = (problem.guide + change).clip(low - overshoot, high + overshoot)
    return Mixture(values.clip(*problem.units.apply(crop.known_range())), share, gain)


def _cell_means(problem: PatchProblem, values: Array) -> Array:
    """Each cell's mean of the lost pixels' values, where any other pixel counts as 0."""
    grid = problem.detail.shape[:2]
    cells = problem.rows // CELL * grid[1] + problem.columns // CELL
    sums = np.dstack([np.bincount(cells, each, grid[0] * grid[1]).reshape(grid) for each in values.T])
    return sums.astype(np.float32) / CELL**2


def _wide_change(problem: PatchProblem, fill: PatchFill, near_rim: Array, level: Array) -> Array:
    """How a wide loss differs from its guide: by the patches, and by as much of their correction as helps.

    Where a patch differs from its support in structure, its seam is a ripple that belongs to neither. So
    beyond a steady difference in tone, the seam is kept only where it is faint, near the rim, or needed.
    """
    seam, span = fill.healed - fill.patched, problem.source_range
    terms = np.hstack([seam, np.square(seam).sum(axis=1, keepdims=True), np.ones_like(level)])
    sums = blurred(_cell_means(problem, terms), 1.2)
    means = sums[..., :-1] / np.maximum(sums[..., -1:], np.float32(1e-9))
    tone, power = means[..., :-1], means[..., -1:]
    square = np.square(tone).sum(axis=2, keepdims=True)
    faint = _below(np.sqrt((power - square).clip(0)), FAINT_SEAM * span)
    misfit = 1 - _below(np.sqrt(ndimage.maximum_filter(square, (3, 3, 1)) / seam.shape[1]), MISFIT * span)
    cells = np.dstack([faint, misfit, tone * square / (power + np.float32(1e-12))])
    faint, misfit, tone = np.split(enlarged_at(cells, problem.rows, problem.columns, CELL), [1, 2], axis=1)

    # Nothing hides the patches' edges where there is hardly any texture, or where no patch fitted.
    doubt = np.maximum(misfit, _below((level - problem.floor).clip(0), BARE * span))
    ripple = np.maximum.reduce([faint, misfit, near_rim**2]) * (seam - tone)
    toned = fill.patched + tone - problem.guide
    pulled = _towards_guide(problem, toned + ripple, np.maximum(RIM_PULL * near_rim, DOUBT_PULL * doubt))
    change: Array = pulled - (pulled - toned) * _calm(problem, fill) * (1 - np.maximum(near_rim**4, doubt))
    return change


def _below(values: Array, limit: float) -> Array:
    """A soft step: 1 well below the limit, and 0 well above it."""
    step: Array = 1 / (1 + np.minimum(values / limit, 100) ** 4)
    return step


def _towards_guide(problem: PatchProblem, change: Array, pull: Array) -> Array:
    """The change from the guide, less most of its low frequencies and the share `pull` of its middle ones."""
    means = _cell_means(problem, change)
    both = enlarged_at(np.dstack([means, PULL * blurred(means, 1.5)]), problem.rows, problem.columns, CELL)
    middle, low = np.split(both, 2, axis=1)
    pulled: Array = change - low - pull * (middle - low)
    return pulled


def _calm(problem: PatchProblem, fill: PatchFill) -> Array:
    """How much calmer the patches are at each pixel than around it. Such parts are corrected less.

    An even correction would lie like a haze over a dark gap between leaves, or over the sky beside a roof.
    """
    pixels, shade = (problem.rows, problem.columns), problem.canvas.mean(axis=0)
    shade[pixels] = fill.patched.mean(axis=1)
    present = whole_cells(problem.known | problem.lost, CELL)
    steps = steps_of(shade)[..., :2].mean(axis=2, keepdims=True) + np.float32(problem.floor)
    calm = (1 - steps / (BUSY * smoothed(steps, present, 2.5) + np.float32(1e-9))).clip(0, 1)
    return enlarged_at(calm, *pixels, CELL)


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
