"""FaSE with tables of few bits. Only C and D are rounded; R and the model keep double precision."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from fase._arrays import Array, whole_number
from fase._dictionaries.base import Dictionary
from fase.reference._fase import TableSource, fast_selective_extrapolation
from fase.reference._tables import Tables

#: Rounds real values to a number of bits, the sign included, given the largest magnitude in their table.
Rounding = Callable[[Array, int, float], Array]


def fixed_point(values: Array, bits: int, largest: float) -> Array:
    """Round to equal steps, of one size for the whole table."""
    step = largest / (2 ** (bits - 1) - 1)
    rounded: Array = np.rint(values / step) * step
    return rounded


def floating_point(values: Array, bits: int, largest: float) -> Array:
    """Round the significands, so that they and the sign take the bits. The exponents stay."""
    significand, exponent = np.frexp(values)
    rounded: Array = np.ldexp(np.rint(significand * 2 ** (bits - 1)), exponent - (bits - 1))
    return rounded


_ROUNDINGS: dict[str, Rounding] = {"fixed": fixed_point, "floating": floating_point}


class RoundedTables:
    """C and D with a word for each real or imaginary part. A column is rounded when it is first read."""

    def __init__(self, exact: TableSource, bits: int, rounding: Rounding) -> None:
        self._exact, self._bits, self._rounding = exact, bits, rounding
        self.scales = rounding(exact.scales, bits, float(exact.scales.max()))
        # No entry of C exceeds the largest on its diagonal, which is 1 / D².
        self._largest = float(exact.scales[exact.scales > 0].min()) ** -2
        self._columns: dict[int, Array] = {}

    def column(self, index: int) -> Array:
        if index not in self._columns:
            exact = self._exact.column(index)
            parts = self._rounding(exact.view(np.float64), self._bits, self._largest)
            if len(self._columns) * exact.nbytes > 1 << 26:
                self._columns.clear()
            self._columns[index] = parts.view(exact.dtype)
        return self._columns[index]


class WordLengthTrial:
    """Models one real area from tables that are rounded to few bits, to show how many bits FaSE needs.

    The arguments are those of `fase.reference.steps`. The exact tables are computed once for all trials.
    """

    def __init__(
        self, signal: Array, weights: Array, dictionary: Dictionary, gamma: float, iterations: int
    ) -> None:
        # With peaks of 1, the scale in which a dictionary happens to be stored does not matter.
        self._dictionary, self._iterations = dictionary.unit, iterations
        self._area = signal, weights, self._dictionary, gamma
        self._tables = Tables(self._dictionary, weights)

    def model(
        self, bits: int | None = None, rounding: str = "fixed", check: Callable[[], object] = bool
    ) -> Array:
        """The model's real part, from exact tables if `bits` is None. An exception from `check` cancels.

        `bits` includes the sign. `rounding` is "fixed" for equal steps, or "floating" for an exponent
        besides the bits. Coarse tables can make the loop diverge. It is then stopped before it overflows.
        """
        if rounding not in _ROUNDINGS:
            raise ValueError(f"rounding must be 'fixed' or 'floating', not {rounding!r}")
        tables: TableSource = self._tables
        if bits is not None:
            tables = RoundedTables(tables, whole_number(bits, "bits", 2, 53), _ROUNDINGS[rounding])
        limit = 1e30 * np.abs(self._area[0]).max()
        sums = np.zeros(len(self._dictionary), complex)
        for index, coefficient in islice(fast_selective_extrapolation(*self._area, tables), self._iterations):
            check()
            sums[index] += coefficient
            if abs(coefficient) > limit:
                break
        model = np.zeros(self._dictionary.shape)
        used = np.flatnonzero(sums)
        for some in np.array_split(used, len(used) // 32 + 1) if len(used) else ():
            model += np.tensordot(sums[some], self._dictionary.functions(some), 1).real
        return model
