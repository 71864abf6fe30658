"""The functions of the discrete Fourier transform."""

import math
from functools import cached_property

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Columns, one_by_one
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import Separable, frequency_moments
from fase._dictionaries.waves import WaveDictionary, spectra


class Fourier(WaveDictionary, Separable):
    """The DFT: φk(n) = exp(2πj k n / N) on each axis."""

    name = "dft"
    title = "Fourier (DFT)"

    def factor(self, axis: int) -> Array:
        size = self.shape[axis]
        n = np.arange(size)
        return np.exp(2j * np.pi * n / size)[np.outer(n, n) % size]

    @cached_property
    def moments(self) -> Array:
        """f fᵀ, which in a picture is the same for a wave and its conjugate, as the Fourier loop keeps one.

        At half a cycle a pixel across, that takes a choice: the frequency may count as positive or negative.
        """
        moments = frequency_moments([np.fft.fftfreq(size) for size in self.shape], oriented=True)
        *frames, height, width = (1, *self.shape)
        if width % 2 == 0 and math.prod(frames) == 1:
            column, rows = moments[width // 2 :: width], np.arange(height // 2 + 1, height)
            column[rows] = column[height - rows]
        return moments

    def analyse(self, signals: Array) -> Array:
        return spectra(signals)

    def diagonal(self, weights: Array) -> Array:
        return np.full(len(self), weights.sum())

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """φk* φu is the wave of frequency u − k, so column u is the FFT of w, rolled by u."""
        # In two periods an axis, every roll is a slice.
        table = np.tile(spectra(weights[None]).reshape(self.shape), (2,) * len(self.shape))

        def column(index: int) -> Array:
            starts = zip(self.position(index), self.shape, strict=True)
            cuts = [slice(u, u + n) if conjugate else slice(n - u, 2 * n - u) for u, n in starts]
            return table[tuple(cuts)]

        return one_by_one(column)


KIND = DictionaryKind(
    Fourier.name, Fourier.title, "Waves of every direction. Good at texture and soft edges.", 0, Fourier
)
