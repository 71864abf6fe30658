"""Gabor functions: waves under a Gaussian."""

from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from fase._arrays import Array, Shape
from fase._dictionaries.base import Columns, FunctionGrid, matching_type, one_by_one
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import (
    STRETCH,
    FactorProducts,
    Separable,
    apply_factors,
    count_along,
    frequency_moments,
)

#: The Gaussians' centres and their σ, as shares of the window's side.
CENTRES, SPREAD = (0.25, 0.5, 0.75), 1 / 6


class _Axis:
    """The factors of one axis, each an envelope times a wave.

    Factor 0 is the constant, which Gaussians could only approach. Every wave under each Gaussian follows.
    An axis that is not `local` has the DFT's factors.
    """

    def __init__(self, size: int, local: bool) -> None:
        self.period = (size + 1) // 2 if local else size
        self.envelopes = np.ones((1, size))
        self.envelope, self.wave = np.zeros(self.period, np.intp), np.arange(self.period)
        if local:
            distances = ((np.arange(size) + 0.5) / size - np.array(CENTRES)[:, None]) / SPREAD
            self.envelopes = np.vstack([self.envelopes, np.exp(-0.5 * distances**2)])
            self.envelope = np.r_[0, np.arange(1, len(CENTRES) + 1).repeat(self.period)]
            self.wave = np.r_[0, np.tile(self.wave, len(CENTRES))]
        self.frequency = np.fft.fftfreq(self.period)[self.wave]
        self.waves = np.exp(2j * np.pi * np.outer(np.arange(self.period), np.arange(size)) / self.period)

        pairs = np.array(list(combinations_with_replacement(range(len(self.envelopes)), 2)))
        self._pairs, self._pair = pairs, np.zeros((len(self.envelopes),) * 2, np.intp)
        self._pair[pairs[:, 0], pairs[:, 1]] = self._pair[pairs[:, 1], pairs[:, 0]] = range(len(pairs))

    def products(self) -> Array:
        """Every product that two factors can have, conjugated: a pair of envelopes times a wave."""
        products: Array = self.envelopes[self._pairs].prod(axis=1)[:, None] * self.waves.conj()
        return products.reshape(-1, products.shape[-1])

    def places(self, conjugate: bool) -> Array:
        """[u, k]: the row of `products` that is φk* φu, or φk* φu* with `conjugate`."""
        wave = self.wave + (1 if conjugate else -1) * self.wave[:, None]
        places: Array = self._pair[self.envelope[:, None], self.envelope] * self.period + wave % self.period
        return places


class Gabor(Separable):
    """Gabor functions: complex waves, each fading around one of 3 × 3 places in the picture's plane."""

    name = "gabor"
    title = "Gabor functions"
    is_complex = True

    def __init__(self, shape: Shape) -> None:
        self._axes = [_Axis(size, axis >= len(shape) - 2 and size > 2) for axis, size in enumerate(shape)]
        super().__init__(shape, tuple(len(axis.wave) for axis in self._axes))

    def factor(self, axis: int) -> Array:
        each = self._axes[axis]
        factors: Array = each.envelopes[each.envelope] * each.waves[each.wave]
        return factors

    @cached_property
    def _products_of_two(self) -> dict[object, list[Array]]:
        products = [axis.products() for axis in self._axes]
        return {np.dtype(dtype): [each.astype(dtype) for each in products] for dtype in ("c8", "c16")}

    @cached_property
    def _places(self) -> list[list[Array]]:
        return [[axis.places(conjugate) for axis in self._axes] for conjugate in (False, True)]

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """Few products of two factors differ, so one transform of w by them holds every entry of C."""
        products = self._products_of_two[matching_type(weights, True)]
        table = apply_factors(products, weights[None]).reshape([len(each) for each in products])

        def column(index: int) -> Array:
            part = table
            for axis, u in enumerate(self.position(index)):
                part = part.take(self._places[conjugate][axis][u], axis)
            return part

        return one_by_one(column)

    def _factor_products(self, axis: int, conjugate: bool) -> FactorProducts:
        """The distinct products, in a sequence that repeats each pair of envelopes' first waves."""
        each, length = self._axes[axis], self._axes[axis].period + STRETCH
        distinct, (pair, wave) = each.products(), np.divmod(each.places(conjugate), each.period)
        sequence = np.arange(len(distinct)).reshape(-1, each.period).take(range(length), axis=1, mode="wrap")
        return FactorProducts(distinct, sequence.ravel(), (pair * length + wave)[None])

    @property
    def _runs(self) -> list[range]:
        """The last axis's factors, in one run for each envelope."""
        ends = np.bincount(self._axes[-1].envelope).cumsum().tolist()
        return list(map(range, [0, *ends], ends))

    @cached_property
    def moments(self) -> Array:
        return frequency_moments([axis.frequency for axis in self._axes], oriented=True)

    def describe(self, index: int) -> str:
        chosen = list(zip(self._axes, self.position(index), self.shape, strict=True))
        cycles = [round(axis.frequency[k] * size, 1) for axis, k, size in chosen]
        sides = [("", "top", "middle", "bottom"), ("", "left", "centre", "right")][-len(chosen) :]
        words = (side[axis.envelope[k]] for side, (axis, k, _) in zip(sides, chosen[-2:], strict=True))
        place = " ".join(filter(None, words))
        if not any(cycles):
            return f"the bump at the {place}" if place else "the constant"
        return f"the wave with {count_along(cycles, 'cycle')}" + (
            f", fading from the {place}" if place else ""
        )

    def parts(self) -> tuple[FunctionGrid, ...]:
        """A centred frequency plane for each place, arranged as the places are."""
        orders = [np.lexsort((axis.frequency, axis.envelope)) for axis in self._axes]
        grid = np.arange(len(self)).reshape(self.counts)[np.ix_(*orders)]
        return (FunctionGrid(self.title, grid.reshape(-1, self.counts[-1])),)


KIND = DictionaryKind(
    Gabor.name,
    Gabor.title,
    "Waves that fade away. Good at thin lines, and ripples of changing pitch.",
    6,
    Gabor,
)
