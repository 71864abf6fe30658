"""Telling marks from their soft edges and from noise, given each pixel's distance from the background."""

import numpy as np

from fase_gui.files.masks.morphology import bounds, grow
from fase_gui.files.pictures.picture import Mask, Pixels

#: A mark that stays below this share of the strongest one is noise, unless it is a solid area.
_FAINT = 1 / 8


def find_marks(level: Pixels, luma: Pixels | None = None) -> tuple[Mask, bool]:
    """The marks, and whether their edges are soft. `level` is zero on the background.

    Marks with hard edges, such as numbered labels, all count. Soft ones are each cut at half of their own
    level. Give `luma`, the same distance in luma, for a JPEG in colour.
    """
    marks, top = level > 0, float(level.max())
    if not np.any(marks & (level != top)):
        return marks, False
    box = bounds(marks, 1)
    soft = _has_soft_edges(level[box])
    if soft:
        marks[box] = _cut_at_half(level[box], top, None if luma is None else luma[box])
    elif _may_have_specks(top):
        faint = marks[box] & (level[box] < _FAINT * top)
        if np.count_nonzero(_solid_areas(level[box]) & faint) < np.count_nonzero(faint) / 2:
            marks[box] &= ~faint
    return marks, soft


def _may_have_specks(top: float) -> bool:
    """Whether the strongest mark is about white. Any other whole number is a label, and labels are exact."""
    return top <= 1 or 190 <= top <= 255 or top > 49_000 or not top.is_integer()


def _has_soft_edges(level: Pixels) -> bool:
    """Whether slopes, where the level rises twice in a row, are common compared with edges."""
    slopes = edges = 0
    for values in (level, level.T):
        rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
        slopes += int(np.count_nonzero(rises[1:] & rises[:-1] | falls[1:] & falls[:-1]))
        edges += int(np.count_nonzero((values[1:] == 0) != (values[:-1] == 0)))
    return bool(slopes > edges / 4)


def _solid_areas(level: Pixels) -> Mask:
    """The pixels in a square of 3 × 3 that has one level throughout."""
    uneven = np.zeros(level.shape, bool)
    for values, found in ((level, uneven), (level.T, uneven.T)):
        steps = values[1:] != values[:-1]
        found[1:] |= steps
        found[:-1] |= steps
    centres = ~uneven & (level > 0)
    return grow(centres, 1) & (level > 0)


def _cut_at_half(level: Pixels, top: float, luma: Pixels | None) -> Mask:
    from scipy import ndimage  # slow to import, and seldom needed

    labels, count = ndimage.label(level > _FAINT * top / 2)
    inside = labels > 0
    values, peaks = level[inside], np.zeros(count + 1, np.float64)
    np.maximum.at(peaks, labels[inside], values)
    # JPEG's ringing is faint and thin, and stays within 16 pixels of a strong mark.
    solid = np.bincount(labels[_uniform(level, top / 32)], minlength=count + 1) > 0
    apart = np.bincount(labels[~grow(level >= top / 3, 16)], minlength=count + 1) >= 12
    flat = _uniform(level, 0)
    is_flat = np.bincount(labels[inside], flat[inside] - 0.5, count + 1) > 0  # for the most part
    is_mark = (peaks >= top / 3) | ((peaks >= _FAINT * top) & (solid | apart)) | (is_flat & apart)
    peak = np.where(is_mark, peaks, np.inf)[labels[inside]]
    chosen = values >= peak / 2
    if luma is not None:  # JPEG smears colour across a mark's rim but keeps luma sharp
        certain = values >= 0.75 * peak
        typical = np.zeros(count + 1)
        np.add.at(typical, labels[inside][certain], luma[inside][certain])
        typical /= np.bincount(labels[inside][certain], minlength=count + 1).clip(1)
        chosen = certain | ((values >= peak / 4) & (luma[inside] >= typical[labels[inside]] / 2))
    inside[inside] = chosen
    # A dim mark that touches a bright one shares its peak, but unlike a soft edge it has a level middle.
    dim = flat & (level >= _FAINT * top) & ~inside
    return np.asarray(inside | (grow(dim, 1) & (level >= _FAINT * top / 2)))


def _uniform(level: Pixels, tolerance: float) -> Mask:
    """The pixels whose 3 × 3 neighbourhood varies by at most `tolerance`."""
    from scipy import ndimage

    return np.asarray(ndimage.maximum_filter(level, 3) - ndimage.minimum_filter(level, 3) <= tolerance)
