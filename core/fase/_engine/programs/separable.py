"""The steps for separable dictionaries, and for the random patterns, which are made from one."""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.builtin.random import RandomSigns
from fase._dictionaries.separable import FactorProducts, Separable
from fase._engine.programs.member import ProgramMember
from fase._engine.programs.writer import FunctionLines, Matrix, StepWriter, for_mixing_rows
from fase._kernels.simd import LANES

#: The most floats that the half-finished analyses of one pair of members may take.
_MAX_STACK = 2**22


class SeparableMember(ProgramMember):
    """A separable dictionary's part of a program.

    An analysis is two matrix products. A column is read from one table, if the factors allow it.
    """

    #: Whether each function is nothing but the product of its two factors.
    is_separable = True

    def __init__(self, area: StepWriter, weights: Matrix, dictionary: Separable) -> None:
        super().__init__(area, weights, dictionary.shape)
        self._dictionary = dictionary
        #: The last axis's factor in each column of `order`.
        self._columns = np.hstack([self.with_gaps(np.array([run])) for run in dictionary._runs])[0]
        self._down, across = dictionary.factors
        self._across = across[self._columns] * (self._columns >= 0)[:, None]
        firsts = len(across) * np.arange(len(self._down))[:, None]
        self.order = np.where(self._columns < 0, -1, firsts + self._columns)

    def functions(self) -> FunctionLines:
        by_column = np.arange(self._across.size).reshape(self._across.shape)
        return FunctionLines(
            self.memory.lines(self._across), self._down, np.zeros(self._down.shape, int), by_column
        )

    def analyse(self, writer: StepWriter, signal: Matrix, out: Matrix) -> None:
        writer.transform(self._down.conj(), signal, self._across.conj(), out)

    def diagonal(self, out: Matrix) -> None:
        self.area.transform(np.abs(self._down) ** 2, self.weights, np.abs(self._across) ** 2, out)

    def add_column(self, owner: ProgramMember, conjugate: bool, out: Matrix) -> None:
        down, across = (self._dictionary._factor_products(axis, conjugate) for axis in range(2))
        if owner is self and down and across:
            self._look_up(down, across, out)
        elif isinstance(owner, SeparableMember) and self._can_share_halves(owner):
            self._analyse_in_halves(owner, conjugate, out)
        else:
            super().add_column(owner, conjugate, out)

    def _look_up(self, down: FactorProducts, across: FactorProducts, out: Matrix) -> None:
        table = self.memory.shared(self, lambda: self._table(down, across))
        by_row = table.at(down.sequence[down.starts], 0).transpose(1, 2, 0)
        starts = across.starts[:, self._columns][:, :, self._columns[:: self.per_set]]
        by_set = table.parts * starts.transpose(1, 2, 0)
        # Each term of one axis meets each term of the other.
        by_row, by_set = by_row.repeat(len(across.starts), axis=2), np.tile(by_set, len(down.starts))
        self.column.look_up(by_row, by_set, out)

    def _table(self, down: FactorProducts, across: FactorProducts) -> Matrix:
        """The weights' transform by every product of two factors, with its columns in their sequence."""
        distinct = self.area.transform(down.distinct, self.weights, across.distinct)
        sequence = np.pad(across.sequence, (0, LANES))
        return self.area.gather(distinct.at(np.arange(distinct.rows)[:, None], sequence))

    def _can_share_halves(self, owner: "SeparableMember") -> bool:
        floats = len(owner._across) * self.shape[0] * len(self._across) * self.memory.parts**2
        return self.is_separable and owner.is_separable and floats <= _MAX_STACK

    def _analyse_in_halves(self, owner: "SeparableMember", conjugate: bool, out: Matrix) -> None:
        """Analyse w φu across, once for all functions with φu's factor across; and then down.

        Where both members' factors down are even and odd in turn, rows y and N − 1 − y are first folded
        into their sum and their difference, which halves the second product.
        """
        memory, height, down = self.memory, self.shape[0], self._down.conj()
        folded = _alternate_in_parity(self._down) and _alternate_in_parity(owner._down)
        weights, rows, middle = self.weights, np.tile(np.arange(height), (len(owner._down), 1)), height // 2
        factors = owner._down.conj() if conjugate else owner._down
        if folded:
            upper, lower = np.eye(height)[:middle], np.eye(height)[::-1][:middle]
            fold = np.vstack([upper + lower, upper - lower])
            weights = memory.shared("folded", lambda: self.area.mix_rows(fold, self.weights))
            # An odd factor turns sums into differences, and differences into sums.
            rows[1::2], factors = np.roll(rows[0], middle), np.tile(factors[:, :middle], 2)

        across = owner.functions()._replace(factors=np.ones((len(owner._down), height)))
        weighted = owner.per_across.function(across, self.function_weights(weights, conjugate))
        columns = for_mixing_rows(down, self._across.conj().T)
        count, width = len(owner._across), columns.shape[1]
        halves = owner.per_across.mix_columns(weighted, columns, memory.stack(count, height, width))

        by_column = height * width * np.arange(count)[:, None] + np.arange(width)
        ones = memory.constant(np.ones((1, halves.width)))
        scaled = owner.column.function(FunctionLines(halves, factors, width * rows, by_column), ones)
        if not folded:
            owner.column.mix_rows(down, scaled, out)
            return
        for parity in range(2):
            source = scaled._replace(start=scaled.start + parity * scaled.size // 2)
            target = out._replace(start=out.start + parity * out.width, rows=len(down[parity::2]))
            owner.column.mix_rows(down[parity::2, :middle], source, target, every=2)


def _alternate_in_parity(factors: Array) -> bool:
    """Whether the factors are even and odd in turn, about a middle that lies between two samples."""
    signs = (-1) ** np.arange(len(factors))[:, None]
    fits = len(factors) > 1 and factors.shape[1] % 2 == 0
    return fits and np.allclose(factors[:, ::-1], signs * factors, rtol=0, atol=1e-9)


class _Constant(Separable):
    def factor(self, axis: int) -> Array:
        return np.ones((1, self.shape[axis]))


class _SignedWalshMember(SeparableMember):
    """The Walsh functions times one pattern of signs, without the first."""

    is_separable = False

    def __init__(self, area: StepWriter, weights: Matrix, dictionary: RandomSigns) -> None:
        super().__init__(area, weights, dictionary._walsh)
        self._signs = dictionary._signs
        self.order[0, 0] = -1

    def functions(self) -> FunctionLines:
        plain, lines = super().functions(), self._signs[:, None] * self._across
        return plain._replace(
            lines=self.memory.lines(lines), by_row=plain.by_row + lines[0].size * np.arange(len(lines))
        )

    def analyse(self, writer: StepWriter, signal: Matrix, out: Matrix) -> None:
        super().analyse(writer, writer.multiply(signal, self._signs), out)


def random_members(area: StepWriter, weights: Matrix, dictionary: RandomSigns) -> list[ProgramMember]:
    """The constant, and the other functions."""
    constant = SeparableMember(area, weights, _Constant(dictionary.shape, (1, 1)))
    return [constant, _SignedWalshMember(area, weights, dictionary)]
