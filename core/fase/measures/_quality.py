"""How close a result is to a reference, over the lost pixels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array


def decibels(mean_square: ArrayLike) -> Array:
    """PSNR from the mean square of errors that were divided by the peak; infinite where that is 0."""
    with np.errstate(divide="ignore"):
        result: Array = -10 * np.log10(mean_square)
    return result


def psnr(a: Array, b: Array, peak: float) -> float:
    """PSNR in decibels over all the given values: infinite if they are equal, and NaN if there are none.

    `peak` is the largest possible value, such as 255. To measure a fill, pass only the lost pixels.

    >>> round(psnr(np.uint8([100, 110]), np.uint8([101, 109]), 255), 2)
    48.13
    """
    if np.size(a) == 0:
        return float("nan")
    return float(decibels(np.mean((np.subtract(a, b, dtype=np.float64) / peak) ** 2)))


def ssim(a: Array, b: Array, mask: Array, peak: float) -> float:
    """The mean SSIM of Wang et al. (Gaussian window, σ = 1.5) over the pixels of `mask`, and all channels.

    The pictures are (rows, columns[, channels]), and `peak` is their largest possible value. 1 means equal.
    """
    from scipy.ndimage import gaussian_filter  # Slow to import, and seldom needed.

    def local(values: Array) -> Array:
        mean: Array = gaussian_filter(values, 1.5, radius=5, axes=(0, 1))
        return mean

    def index(x: Array, y: Array) -> Array:
        mx, my = local(x), local(y)
        spread, together = local(x * x + y * y) - mx * mx - my * my, local(x * y) - mx * my
        ratio: Array = (
            (2 * mx * my + 1e-4) * (2 * together + 9e-4) / ((mx**2 + my**2 + 1e-4) * (spread + 9e-4))
        )
        return ratio

    return _mean_over(mask, index, 5, a, b, peak)


def texture_error(a: Array, b: Array, mask: Array, peak: float) -> float:
    """How far two pictures differ in their local detail over the pixels of `mask`, in decibels.

    PSNR prefers a blur to a believable texture that is a few pixels off; this does not. It is the mean
    difference in the local energy of the luma's slope, at 3 scales and in 4 directions. Lower is better.
    The pictures are grey or RGB, and `peak` is their largest possible value.
    """
    from scipy.ndimage import gaussian_filter

    def energies(picture: Array) -> Array:
        planes = 255 * np.atleast_3d(picture)
        luma = planes[..., :3] @ (0.299, 0.587, 0.114) if planes.shape[2] > 2 else planes[..., 0]
        pooled = []
        for sigma in 0.7, 1.5, 3.0:
            down, across = (sigma * gaussian_filter(luma, sigma, order) for order in ((1, 0), (0, 1)))
            slopes = across, (down + across) / 2**0.5, down, (down - across) / 2**0.5
            pooled += [gaussian_filter(slope**2, 6.0) for slope in slopes]
        # The floor keeps the rounding in a flat sky from counting as texture.
        levels: Array = 10 * np.log10(np.dstack(pooled) + 0.25)
        return levels

    return _mean_over(mask, lambda x, y: np.abs(energies(x) - energies(y)), 36, a, b, peak)


def _mean_over(
    mask: Array, measure: Callable[[Array, Array], Array], reach: int, a: Array, b: Array, peak: float
) -> float:
    """The mean of a local measure, taken piece by piece so that time and memory follow the mask."""
    total, count, side = 0.0, 0, 512
    for top in range(0, mask.shape[0], side):
        for left in range(0, mask.shape[1], side):
            rows, cols = np.nonzero(mask[top : top + side, left : left + side])
            if not len(rows):
                continue
            rows, cols = rows + top, cols + left
            y0, x0 = max(0, rows.min() - reach), max(0, cols.min() - reach)
            box = np.s_[y0 : rows.max() + reach + 1, x0 : cols.max() + reach + 1]
            x, y = a[box].astype(np.float64) / peak, b[box].astype(np.float64) / peak
            values = measure(x, y)[rows - y0, cols - x0]
            total, count = total + values.sum(), count + values.size
    return float(total / count) if count else float("nan")
