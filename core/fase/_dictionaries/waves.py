"""What dictionaries indexed like the DFT share: signed frequencies, and the FFT."""

import math
from functools import cached_property

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary, FunctionGrid
from fase._dictionaries.separable import count_along, frequency_moments


class WaveDictionary(Dictionary):
    """The base of the DFT and the binarized DFT: one complex wave for each frequency, in the FFT's order."""

    is_complex = True
    noun = "wave"

    def __len__(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def harmonics(self) -> tuple[Array, Array]:
        """Each function as a sum of Fourier functions: the multiples of its frequency, and their factors."""
        return np.array([1]), np.ones(1, complex)

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([np.fft.fftfreq(size) for size in self.shape], oriented=True)

    def describe(self, index: int) -> str:
        position = np.unravel_index(index, self.shape)
        cycles = [int(k) if 2 * k <= n else int(k) - n for k, n in zip(position, self.shape, strict=True)]
        return f"the {self.noun} with {count_along(cycles, 'cycle')}" if index else "the constant"

    def parts(self) -> tuple[FunctionGrid, ...]:
        centred = np.fft.fftshift(np.arange(len(self)).reshape(self.shape))
        return (FunctionGrid(self.title, centred.reshape(-1, self.shape[-1])),)


def spectra(signals: Array) -> Array:
    """The FFT of each signal in a stack, flattened."""
    import scipy.fft  # Slow to import, and the app lists dictionaries before it shows a window.

    # Naming the axes costs a third as much as the transform of one window.
    one = len(signals) == 1
    result: Array = (
        scipy.fft.fftn(signals[0]) if one else scipy.fft.fftn(signals, axes=range(1, signals.ndim))
    )
    return result.reshape(len(signals), -1)
