"""Operations on the shape of a mask. Each costs what the mask's bounding box covers."""

import math

import numpy as np

from fase_gui.files.pictures.picture import Mask

MAX_GROWTH = 100


def bounds(mask: Mask, margin: int = 0) -> tuple[slice, slice]:
    """The rows and columns that hold every true pixel and a margin; empty if there is none."""
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not rows.size:
        return np.s_[:0, :0]
    top, left = max(0, rows[0] - margin), max(0, columns[0] - margin)
    return np.s_[top : rows[-1] + margin + 1, left : columns[-1] + margin + 1]


def grow(mask: Mask, pixels: int) -> Mask:
    """A new mask with every pixel whose distance from this one rounds to at most `pixels`."""
    result, box = mask.copy(), bounds(mask, pixels)
    grown, widened, width = result[box], mask[box].copy(), 0
    # A disc is a stack of horizontal lines, which get wider towards its centre.
    for offset in range(pixels, -1, -1):
        while width < math.isqrt(pixels * (pixels + 1) - offset**2):
            widened[:, 1:] |= widened[:, :-1]
            widened[:, :-1] |= widened[:, 1:]
            width += 1
        if offset:
            grown[offset:] |= widened[:-offset]
            grown[:-offset] |= widened[offset:]
    grown |= widened
    return result


def shrink(mask: Mask, pixels: int) -> Mask:
    """A new mask without the pixels within that distance of its edge. The picture's border is no edge."""
    result, box = mask.copy(), bounds(mask, 1)
    result[box] = ~grow(~mask[box], pixels)
    return result


def parts_touching(mask: Mask, seeds: Mask) -> Mask:
    """The connected parts of the mask that hold a seed. Diagonal neighbours are connected."""
    result, box = np.zeros_like(mask), bounds(mask)
    if (mask[box] & seeds[box]).any():
        from scipy import ndimage  # slow to import, and seldom needed

        labels, count = ndimage.label(mask[box], np.ones((3, 3)))
        chosen = np.zeros(count + 1, bool)
        chosen[labels[seeds[box]]] = True
        result[box] = chosen[labels] & mask[box]
    return result


def rescale(mask: Mask, size: tuple[int, int]) -> Mask:
    """The mask at another size. A pixel that a lost one touches is lost, so thin strokes survive."""
    for axis, length in enumerate(size):
        starts = np.arange(length) * mask.shape[axis] // length
        mask = np.logical_or.reduceat(mask, starts, axis=axis)
    return mask
