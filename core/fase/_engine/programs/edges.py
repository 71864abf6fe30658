"""The steps for the step edges.

In each row an edge is +1 up to some column and −1 from there on. Let S(y, k) be the row's product with
edge k. Two edges differ only between their two columns, so for weights, which are never negative,
C(k, u) = Σ w − Σ |S(y, k) − S(y, u)| over the rows.
"""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.builtin.edges import Edges
from fase._engine.programs.member import ProgramMember
from fase._engine.programs.writer import FunctionLines, Matrix, StepWriter


class EdgeMember(ProgramMember):
    """The step edges' part of a program. It works from each row's products with every possible edge."""

    def __init__(self, area: StepWriter, weights: Matrix, dictionary: Edges) -> None:
        super().__init__(area, weights, dictionary.shape)
        self.order = self.with_gaps(np.arange(len(dictionary))[None], 2 * self.per_set)
        #: (functions, rows): how many samples are +1. A gap repeats the last function.
        self._lengths = dictionary._lengths()[self.order[0]]

    def addresses(self) -> tuple[Array, ...]:
        return super().addresses()[::-1]

    def functions(self) -> FunctionLines:
        width = self.shape[1]
        line = self.memory.lines(np.repeat([1.0, -1.0], width))
        return FunctionLines(
            line, np.ones(self._lengths.shape), width - self._lengths, np.arange(width)[None]
        )

    def _row_products(self, writer: StepWriter, signal: Matrix) -> Array:
        """Where S lies, as (rows, functions)."""
        height, width = self.shape
        steps = np.where(np.arange(width)[:, None] < np.arange(width + 1), 1.0, -1.0)
        return writer.mix_columns(signal, steps).at(np.arange(height)[:, None], self._lengths.T)

    def analyse(self, writer: StepWriter, signal: Matrix, out: Matrix) -> None:
        writer.mix_rows(np.ones((1, self.shape[0])), writer.gather(self._row_products(writer, signal)), out)

    def add_column(self, owner: ProgramMember, conjugate: bool, out: Matrix) -> None:
        if owner is not self:
            super().add_column(owner, conjugate, out)
            return
        rows = self.memory.shared(
            self, lambda: self.area.distance_table(self._row_products(self.area, self.weights))
        )
        self.column.distances(rows, self.shape[0], out)
