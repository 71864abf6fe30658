"""The steps for the DFT within a union, and for the binarized DFT.

A square wave of frequency u is Σ a(g) · (the sinusoid of frequency g u) over its harmonics g. With W the
spectrum of the weights, C(k, u) = Σ a(h)* a(g) W(h k − g u). A sinusoid has one harmonic, g = 1.
"""

import math
from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._dictionaries.builtin.bdft import SquareWaves
from fase._dictionaries.builtin.dft import Fourier
from fase._engine.programs.member import ProgramMember
from fase._engine.programs.separable import SeparableMember
from fase._engine.programs.writer import FunctionLines, Matrix, StepWriter

#: For these periods, tables that turn a column into a few rolled spectra pay for themselves.
_TABLED_PERIODS = (16, 32, 64)


class Rolls(NamedTuple):
    """One axis of a sum of rolled tables. Both fields broadcast to (u on that axis, terms)."""

    samples: Array  # how far each table is rolled
    starts: Array | int = 0  # where each table starts is the sum of this over both axes


class FourierMember(SeparableMember):
    """The DFT's part of a program. In any wave's column it is a sum of rolled copies of W."""

    def __init__(self, area: StepWriter, weights: Matrix, dictionary: Fourier) -> None:
        super().__init__(area, weights, dictionary)
        self.harmonics, self.period = dictionary.harmonics, math.lcm(*dictionary.shape)

    def add_column(self, owner: ProgramMember, conjugate: bool, out: Matrix) -> None:
        if not isinstance(owner, FourierMember | SquareWaveMember):
            super().add_column(owner, conjugate, out)
            return
        orders, strengths = _harmonics(owner, conjugate)
        starts = np.full(len(orders), self.multiples(np.array([1])).start)
        self.sum_rolled(owner.column, starts, orders, strengths, out)

    def new_spectrum(self) -> Matrix:
        return self.memory.matrix(*self.order.shape)

    def new_tables(self, count: int) -> Matrix:
        """Room for a stack of spectra. Their rows go on for a set beyond their period."""
        return self.memory.matrix(count * self.shape[0], self.shape[1] + self.per_set)

    def multiples(self, orders: Array) -> Matrix:
        """A table of W(h k) for each h in `orders`. A spare row after each staggers them in the cache."""
        (height, width), h = self.shape, orders[:, None, None]

        def spectrum() -> Matrix:
            self.analyse(self.area, self.weights, out := self.new_spectrum())
            return out

        rows, columns = (
            h * np.arange(height + 1)[:, None] % height,
            h * np.arange(width + self.per_set) % width,
        )
        positions = np.concatenate(self.memory.shared("W", spectrum).at(rows, columns))
        return self.memory.shared(("W", *orders), lambda: self.area.gather(positions))

    def sum_rolled(
        self, writer: StepWriter, tables: Array, rolls: Array, factors: Array, out: Matrix
    ) -> None:
        """Σ factors[t] · (the table that starts at tables[t], rolled by rolls[t] · u)."""
        down, across = (np.arange(size)[:, None] for size in self.shape)
        if len(rolls) == 1 or self.period not in _TABLED_PERIODS:
            self.look_up_rolled(writer, Rolls(rolls * down, tables), Rolls(rolls * across), factors, out)
            return
        rolls, starts = self._sum_in_fours(tables, rolls, factors)
        by_down, by_across = starts[down[:, 0] % 4, 0], starts[0, across[:, 0] % 4] - starts[0, 0]
        self.look_up_rolled(writer, Rolls(rolls * down, by_down), Rolls(rolls * across, by_across), None, out)

    def _sum_in_fours(self, tables: Array, rolls: Array, factors: Array) -> tuple[Array, Array]:
        """Sum terms once an area, so that a column has a quarter as many.

        Four rolls that differ by quarters of the period differ by shifts that depend only on u mod 4.
        Returns each sum's roll, and where its table starts: (u down mod 4, u across mod 4, sums).
        """
        fours = np.argsort(rolls % (self.period // 4), kind="stable").reshape(-1, 4)
        stack, height = self.new_tables(16 * len(fours)), self.shape[0]
        starts = stack.at(height * np.arange(16 * len(fours)), 0).reshape(4, 4, -1)
        for (y, x, n), start in np.ndenumerate(starts):
            four, table = fours[n], stack._replace(start=int(start), rows=height)
            extra = (rolls[four] - rolls[four[0]])[None]
            self.look_up_rolled(
                self.area, Rolls(extra * y, tables[four]), Rolls(extra * x), factors[four], table
            )
        return rolls[fours[:, 0]], starts

    def look_up_rolled(
        self, writer: StepWriter, down: Rolls, across: Rolls, factors: Array | None, out: Matrix
    ) -> None:
        """Add the step that sums rolled tables, each times its factor if there are any."""

        def positions(rolls: Rolls, places: range, size: int, stride: int) -> Array:
            starts = np.broadcast_to(rolls.starts, rolls.samples.shape)[:, None]
            found: Array = starts + stride * ((np.array(places)[:, None] - rolls.samples[:, None]) % size)
            return found

        height, width = self.shape
        by_row = positions(down, range(height), height, self.new_tables(0).width)
        by_set = positions(across, range(0, out.width // 2, self.per_set), width, 2)
        writer.look_up(by_row, by_set, out, None if factors is None or (factors == 1).all() else factors)


class SquareWaveMember(ProgramMember):
    """The binarized DFT's part of a program. It analyses by the DFT, and then sums the harmonics."""

    power = 2.0

    def __init__(self, area: StepWriter, weights: Matrix, dictionary: SquareWaves) -> None:
        super().__init__(area, weights, dictionary.shape)
        self._dictionary, self._fourier = dictionary, FourierMember(area, weights, Fourier(dictionary.shape))
        self.order, self.harmonics = self._fourier.order, dictionary.harmonics

    def functions(self) -> FunctionLines:
        """A line for each frequency across and each phase at which a set can begin."""
        period, (down, across) = self._dictionary.period, self._dictionary._steps
        advance = np.outer(np.arange(len(across)) * (period // len(across)), range(self.per_set))
        lines = self._dictionary._wave[(np.arange(2 * period)[:, None] + advance[:, None]) % period]
        by_column = lines[0].size * np.arange(len(lines))[:, None] + self.per_set * across
        return FunctionLines(self.memory.lines(lines), np.ones(down.shape), self.per_set * down, by_column)

    def analyse(self, writer: StepWriter, signal: Matrix, out: Matrix) -> None:
        self._fourier.analyse(writer, signal, spectrum := self._fourier.new_spectrum())
        self._sum_harmonics(writer, spectrum, out)

    def _sum_harmonics(self, writer: StepWriter, spectrum: Matrix, out: Matrix) -> None:
        """Σ a(h)* · spectrum(h k) for each k, by one matrix product for all families of harmonics."""
        families, mixing, places = self._dictionary._families
        members = writer.gather(spectrum.at(*np.divmod(families, self.shape[1])))
        sums = writer.mix_columns(members, mixing[np.dtype(np.complex128)])
        writer.gather(sums.at(*np.divmod(places.reshape(self.shape), families.shape[1])), out)

    def add_column(self, owner: ProgramMember, conjugate: bool, out: Matrix) -> None:
        if isinstance(owner, FourierMember | SquareWaveMember) and self._fourier.period in _TABLED_PERIODS:
            self._add_tabled_column(owner, conjugate, out)
        else:
            self._fourier.add_column(owner, conjugate, spectrum := self._fourier.new_spectrum())
            self._sum_harmonics(owner.column, spectrum, out)

    def _add_tabled_column(
        self, owner: "FourierMember | SquareWaveMember", conjugate: bool, out: Matrix
    ) -> None:
        """Add the steps that read a wave's column from tables made once an area.

        For a power of two the harmonics form a group, so h k − g u = h (k − m u) with m = g / h.
        A column is then a sum over m of the table Σ a(h)* a(h m) W(h k), rolled by m u.
        """
        fourier, period, (orders, strengths) = self._fourier, self._fourier.period, self.harmonics
        stack, sign = fourier.multiples(orders), -1 if conjugate else 1
        multiples = stack.at((self.shape[0] + 1) * np.arange(len(orders)), 0)
        if isinstance(owner, FourierMember):  # Only h = 1 / m is left of each table.
            inverses = np.array([pow(h, -1, period) for h in orders.tolist()])
            fourier.sum_rolled(owner.column, multiples, sign * inverses, strengths.conj(), out)
            return
        tables, unrolled = [fourier.new_tables(1) for _ in orders], np.zeros((1, len(orders)), int)
        for m, table in zip(orders, tables, strict=True):
            factors = (
                strengths.conj() * _harmonics(owner, conjugate)[1][orders.searchsorted(m * orders % period)]
            )
            fourier.look_up_rolled(self.area, Rolls(unrolled, multiples), Rolls(unrolled), factors, table)
        starts = np.array([table.start for table in tables])
        fourier.sum_rolled(owner.column, starts, sign * orders, np.ones(len(orders)), out)


def _harmonics(owner: FourierMember | SquareWaveMember, conjugate: bool) -> tuple[Array, Array]:
    """g and a(g) for the owner's functions, or for their conjugates."""
    orders, strengths = owner.harmonics
    return (-orders, strengths.conj()) if conjugate else (orders, strengths)
