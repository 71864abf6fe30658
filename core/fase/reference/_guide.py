"""The guide: an earlier fill, from which each area reads the direction of its edges, and its shades."""

from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._constants import BLUR_REACH, KNOWN_TRUST, POOLING_SIGMA, REACH, SHARP_SIGMA, SOFT_SIGMA
from fase.reference._windows import cut


class GuidePlanes(NamedTuple):
    """What the refinements read from a guide, for each pixel."""

    gradients: Array  # down and across, as the last axis
    shades: Array


def guide_planes(filled: Array, present: Array) -> GuidePlanes:
    """The guide's planes, from a filled picture (channels last) and the mask of its pixels with a value."""
    # A gradient at the picture's edge needs the blur one pixel beyond it.
    rim = [(0, 0), (1, 1), (1, 1)]
    grey, present = np.pad(filled.mean(axis=3), rim), np.pad(present, rim)
    gradients = np.moveaxis(np.gradient(_blur(grey, present, SHARP_SIGMA), axis=(1, 2)), 0, -1)
    return GuidePlanes(gradients[:, 1:-1, 1:-1], _blur(grey, present, SOFT_SIGMA)[:, 1:-1, 1:-1])


def _blur(grey: Array, present: Array, sigma: float) -> Array:
    """A Gaussian mean within each frame, over the pixels that are present."""
    from scipy import ndimage  # Slow to import.

    value, mass = (
        ndimage.gaussian_filter(plane, sigma, mode="constant", radius=round(BLUR_REACH * sigma), axes=(1, 2))
        for plane in (grey * present, present * 1.0)
    )
    blurred: Array = value / np.where(mass > 0, mass, 1)
    return blurred


def known_share(known: Array, present: Array, centre: Array) -> float:
    """The share of the pixels near `centre` that are known."""
    mass = _pool(present, centre)
    return float(_pool(known, centre) / mass) if mass else 0.0


def edge_matrix(guide: GuidePlanes, known: Array, present: Array, centre: Array) -> Array:
    """A = (2J − tr J · I) / tr J, for the guide's structure tensor J near `centre`: 2 × 2, rows first.

    Its eigenvalues are 1 across a clean edge and −1 along it, and 0 where the gradients point every way.
    """
    trust = np.where(_near(known, centre), KNOWN_TRUST, _near(present, centre)) * _gaussian(centre)
    gradients = _near(guide.gradients, centre)
    tensor = np.einsum("yx,yxi,yxj->ij", trust, gradients, gradients)  # J
    energy = np.trace(tensor)
    matrix: Array = (2 * tensor - energy * np.eye(2)) / (energy or 1)
    return matrix


def _pool(plane: Array, centre: Array) -> float:
    return float(np.sum(_near(plane, centre) * _gaussian(centre)))


def _near(plane: Array, centre: Array) -> Array:
    """The square that reaches REACH pixels from `centre`, in its frame."""
    corner = np.floor(centre).astype(int) - (0, REACH - 1, REACH - 1)
    square: Array = cut(plane, corner, (1, 2 * REACH, 2 * REACH))[0]
    return square


def _gaussian(centre: Array) -> Array:
    """How much each pixel of that square counts."""
    down, across = (np.arange(1 - REACH, REACH + 1) - position % 1 for position in centre[1:])
    gaussian: Array = np.exp(-0.5 * np.add.outer(down**2, across**2) / POOLING_SIGMA**2)
    return gaussian
