"""The functions of the discrete Fourier transform."""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Columns, one_by_one
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import Separable
from fase._dictionaries.waves import Waves, spectra


class Fourier(Waves, Separable):
    """φk(n) = exp(2πj k n / N) on each axis."""

    name = "dft"
    title = "Fourier (DFT)"

    def factor(self, axis: int) -> Array:
        size = self.shape[axis]
        n = np.arange(size)
        return np.exp(2j * np.pi * n / size)[np.outer(n, n) % size]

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
