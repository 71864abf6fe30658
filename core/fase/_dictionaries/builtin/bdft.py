"""The binarized Fourier functions: square waves."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Box, Shape, check_fits, format_shape
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.waves import WaveDictionary, spectra


class _Families(NamedTuple):
    """Frequencies grouped into families that hold each other's harmonics."""

    families: Array  # (families, harmonics): indices into the spectrum
    mixing: dict[object, Array]  # (harmonics, harmonics), for each precision
    places: Array  # where each frequency stands in `families`, flattened


class SquareWaves(WaveDictionary):
    """The binarized DFT: ±1 ± j by the quadrant of each sinusoid's phase, kept as a whole number."""

    name = "bdft"
    title = "Binarized DFT"
    noun = "square wave"

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.period = math.lcm(*shape)
        check_fits(
            32 * len(self._orders) ** 2, f"the binarized DFT of {format_shape(shape)} (try equal sides)"
        )
        quadrant = 4 * np.arange(self.period) // self.period
        # One period an axis, so that a sum of phases needs no modulo.
        self._wave = np.tile(np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])[quadrant], len(shape))

    @property
    def _orders(self) -> range:
        """The harmonics of the square wave. A quarter-turn symmetry leaves only 1, 5, 9, …"""
        return range(1, self.period, 4) if self.period % 4 == 0 else range(self.period)

    @cached_property
    def _steps(self) -> list[Array]:
        """For each axis, the phase of each frequency at each position."""
        return [np.outer(range(n), range(0, self.period, self.period // n)) % self.period for n in self.shape]

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        phases = np.zeros(len(indices), np.intp)
        for axis, k in enumerate(np.unravel_index(indices, self.shape)):
            steps = self._steps[axis][k, box[axis] if box else slice(None)]
            phases = phases[..., None] + steps.reshape(len(k), *(1,) * axis, steps.shape[1])
        return self._wave.take(phases)

    def diagonal(self, weights: Array) -> Array:
        return np.full(len(self), 2 * weights.sum())

    def analyse(self, signals: Array) -> Array:
        """An FFT, then a sum over each frequency's harmonics: one small matrix product for all families."""
        families, mixing, places = self._families
        spectrum = spectra(signals)
        sums = spectrum.take(families, axis=1, mode="clip") @ mixing[spectrum.dtype]
        result: Array = sums.reshape(len(signals), -1).take(places, axis=1, mode="clip")
        return result

    @cached_property
    def harmonics(self) -> tuple[Array, Array]:
        return np.array(self._orders), (np.fft.fft(self._wave[: self.period]) / self.period)[self._orders]

    @cached_property
    def _families(self) -> _Families:
        orders, strengths = self.harmonics
        mixing = np.zeros((len(orders),) * 2, np.complex128)
        for column, order in enumerate(orders):
            np.add.at(mixing[:, column], orders.searchsorted(orders * order % self.period), strengths.conj())
        families: list[Array] = []
        places = np.full(len(self), -1)
        for index in range(len(self)):
            if places[index] < 0:
                multiples = [k * orders for k in np.unravel_index(index, self.shape)]
                family = np.ravel_multi_index(multiples, self.shape, mode="wrap")
                places[family] = len(families) * len(orders) + np.arange(len(orders))
                families.append(family)
        both: dict[object, Array] = {m.dtype: m for m in (mixing, mixing.astype(np.complex64))}
        return _Families(np.array(families), both, places)


KIND = DictionaryKind(
    SquareWaves.name,
    SquareWaves.title,
    "Square waves of every direction. Good at hard stripes.",
    3,
    SquareWaves,
)
