"""How close a result is to a reference, over the lost pixels."""

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array


def decibels(mean_square: ArrayLike) -> Array:
    """PSNR from the mean square of errors that were divided by the peak; infinite where that is 0."""
    with np.errstate(divide="ignore"):
        result: Array = -10 * np.log10(mean_square)
    return result


def psnr(a: Array, b: Array, peak: float) -> float:
    """PSNR in decibels over all the given values; infinite if they are equal."""
    if np.size(a) == 0:
        return float("nan")
    return float(decibels(np.mean((np.subtract(a, b, dtype=np.float64) / peak) ** 2)))


def ssim(a: Array, b: Array, mask: Array, peak: float) -> float:
    """The mean SSIM of Wang et al. (Gaussian window, σ = 1.5) over the pixels of `mask`, and all channels."""
    from scipy.ndimage import gaussian_filter  # Slow to import, and seldom needed.

    reach, tile = 5, 512

    def local(values: Array) -> Array:
        mean: Array = gaussian_filter(values, 1.5, radius=reach, axes=(0, 1))
        return mean

    total, count = 0.0, 0
    # Tile by tile, so that time and memory follow the mask.
    for top in range(0, mask.shape[0], tile):
        for left in range(0, mask.shape[1], tile):
            rows, cols = np.nonzero(mask[top : top + tile, left : left + tile])
            if not len(rows):
                continue
            rows, cols = rows + top, cols + left
            y0, x0 = max(0, rows.min() - reach), max(0, cols.min() - reach)
            box = np.s_[y0 : rows.max() + reach + 1, x0 : cols.max() + reach + 1]
            x, y = a[box].astype(np.float64) / peak, b[box].astype(np.float64) / peak
            mx, my = local(x), local(y)
            spread, together = local(x * x + y * y) - mx * mx - my * my, local(x * y) - mx * my
            index = (2 * mx * my + 1e-4) * (2 * together + 9e-4) / ((mx**2 + my**2 + 1e-4) * (spread + 9e-4))
            values = index[rows - y0, cols - x0]
            total, count = total + values.sum(), count + values.size
    return total / count if count else float("nan")
