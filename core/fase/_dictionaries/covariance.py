"""The covariance of a picture's windows, from its known pixels alone.

It is taken to depend only on the lag between two pixels. So every pair of known pixels counts, and no
window has to be free of loss.
"""

import math
from collections.abc import Iterator

import numpy as np

from fase._arrays import Array, Shape

#: A larger picture is sampled in pieces, up to about this many pixels.
MAX_PIXELS = 2**19


def covariance_by_lag(shape: Shape, image: Array, lost: Array) -> Array:
    """The covariance at lags from 1 − N to N − 1 on each axis, summed over the channels, at any scale."""
    import scipy.fft  # Slow to import.
    import scipy.ndimage

    piece = tuple(min(size, max(3 * side, 96)) for size, side in zip(lost.shape, shape, strict=True))
    boxes = _pieces(lost.shape, piece)
    values = np.array([image[box] for box in boxes])
    known = ~np.array([lost[box] for box in boxes]) & np.isfinite(values).all(axis=-1)
    values = np.where(known[..., None], values, 0).astype(np.float64)
    values /= np.abs(values).max() or 1
    axes = tuple(range(1, known.ndim))
    values -= values.sum(axes, keepdims=True) / np.maximum(known.sum(axes, keepdims=True), 1)[..., None]
    values *= known[..., None]

    sizes = [scipy.fft.next_fast_len(max(t, side) + side, True) for t, side in zip(piece, shape, strict=True)]
    lags = np.ix_(*(np.arange(1 - side, side) for side in shape))

    def summed_products(stack: Array) -> Array:
        power = sum(np.abs(scipy.fft.rfftn(each, sizes)) ** 2 for each in stack)
        sums: Array = scipy.fft.irfftn(power, sizes)[lags]
        return sums

    sums = summed_products(np.moveaxis(values, -1, 1).reshape(-1, *piece))
    pairs = np.rint(summed_products(known.astype(np.float64)))
    # A regular loss leaves some lags without a pair. They follow their neighbours.
    sums, pairs = (np.where(pairs > 0, a, scipy.ndimage.gaussian_filter(a, 1.0)) for a in (sums, pairs))
    # Lags with few pairs are unreliable, and shrink towards zero.
    covariance = sums / np.maximum(pairs, 0.2 * pairs.mean() + 1e-9)
    # A little smoothness orders the functions about which the picture says nothing.
    smooth = 0.9 ** np.sqrt(sum(lag**2 for lag in lags))
    result: Array = covariance / (np.abs(covariance).max() or 1) + 1e-4 * smooth
    return result


def _pieces(picture: Shape, piece: Shape) -> list[tuple[slice, ...]]:
    """Pieces that cover the picture, or a fixed scattering of them."""
    starts = [np.linspace(0, n - t, -(-n // t)).astype(int) for n, t in zip(picture, piece, strict=True)]
    counts = [len(each) for each in starts]
    order = np.argsort(np.random.PCG64(0).random_raw(math.prod(counts)))
    cells = np.unravel_index(order[: max(1, MAX_PIXELS // math.prod(piece))], counts)
    corners = zip(*(each[cell] for each, cell in zip(starts, cells, strict=True)), strict=True)
    return [tuple(slice(at, at + t) for at, t in zip(corner, piece, strict=True)) for corner in corners]


def times_covariance(covariance: Array, signals: Array) -> Iterator[Array]:
    """The covariance matrix times each signal, a few at a time. It is a convolution."""
    import scipy.fft

    shape, axes = signals.shape[1:], range(1, signals.ndim)
    sizes = [scipy.fft.next_fast_len(size, True) for size in covariance.shape]
    spectrum = scipy.fft.rfftn(covariance.astype(signals.dtype), sizes)
    step = max(1, 2**18 // math.prod(sizes))
    for start in range(0, len(signals), step):
        spectra = scipy.fft.rfftn(signals[start : start + step], sizes, axes) * spectrum
        full = scipy.fft.irfftn(spectra, sizes, axes)
        yield full[(slice(None), *(slice(side - 1, 2 * side - 1) for side in shape))]
