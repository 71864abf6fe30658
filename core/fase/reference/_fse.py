"""Frequency Selective Extrapolation: FaSE's forerunner, for real signals and Fourier functions only."""

import numpy as np

from fase._arrays import Array
from fase.reference._selection import Selector, Steps


def frequency_selective_extrapolation(signal: Array, weights: Array, gamma: float) -> Steps:
    """Add c φu + c* φu* in each iteration, so that the model stays real. Works on spectra alone.

    The best c for a pair solves R(u) = c W(0) + c* W(2u), where W is the spectrum of the weights.
    """
    axes = tuple(range(weights.ndim))
    spectrum = np.fft.fftn(weights)  # W
    total = weights.sum()  # W(0)
    overlap = spectrum[np.ix_(*(2 * np.arange(size) % size for size in weights.shape))]  # W(2u)
    determinant = total**2 - np.abs(overlap) ** 2
    # Where φu and φu* are one function on the support, as the constant is, each takes half.
    single = determinant < 1e-9 * total**2
    determinant[single] = 1
    direct = np.where(single, 0.5 / total, total / determinant)
    crossed = np.where(single, 0, overlap / determinant)
    select = Selector(np.ones(weights.size, bool))

    products = np.fft.fftn(signal * weights)  # R
    while True:
        projections = direct * products - crossed * products.conj()
        decrease = 2 * (projections.conj() * products).real
        u = select(np.sqrt(np.abs(decrease)).ravel())
        coefficient = gamma * projections.flat[u]
        shift = np.array(np.unravel_index(u, weights.shape))
        products -= coefficient * np.roll(spectrum, shift, axes)
        products -= coefficient.conjugate() * np.roll(spectrum, -shift, axes)
        yield u, coefficient
