"""Writes the steps of a program, and lays out the memory that they work in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._engine.programs.steps import DISTANCES, FUNCTION, GATHER, LOOK_UP, MULTIPLY, PRODUCT, STEP
from fase._kernels.simd import LANES, padded


class Matrix(NamedTuple):
    """Where a matrix lies in memory. Its rows are `width` floats apart, which is whole sets of lanes."""

    start: int
    rows: int
    width: int
    parts: int = 1  # 2 if its numbers are complex
    in_column: bool = False  # whether `start` counts from the start of a column of C
    per_across: bool = False  # whether it is the first of a stack, with one for each value of `across`

    @property
    def size(self) -> int:
        return self.rows * self.width

    def at(self, row: Array | int, column: Array | int) -> Array:
        """Where these entries lie."""
        return np.asarray(self.start + row * self.width + column * self.parts)


class FunctionLines(NamedTuple):
    """Functions in the form that compiled code evaluates.

    Row y of the function at (down, across) is `factors[down, y]` times numbers from `lines`, as one row.
    Those from column x to the end of its set of lanes begin at `by_row[down, y] + by_column[across, x]`.
    """

    lines: Matrix
    factors: Array
    by_row: Array
    by_column: Array


def for_mixing_rows(down: Array, columns: Array) -> Array:
    """Factors for `mix_columns` whose result `mix_rows` can take with the factors `down`.

    If those are complex, each row must be followed by j times itself, for its factor's imaginary part.
    """
    if not np.iscomplexobj(down):
        return columns
    whole = np.pad(columns, [(0, 0), (0, -columns.shape[1] % (LANES // 2))])
    return np.hstack([whole, 1j * whole])


class MemoryLayout:
    """Hands out the parts of a program's memory and of its positions."""

    def __init__(self, parts: int) -> None:
        #: 2 if the dictionary is complex. Every member's products are complex then.
        self.parts = parts
        self.size = 0
        self.constants: dict[bytes, int] = {}
        self.positions = [np.zeros(0, np.uint32)]
        self._shared: dict[object, Matrix] = {}

    def matrix(self, rows: int, columns: int, parts: int | None = None) -> Matrix:
        """Room for a matrix, which starts as zeros."""
        parts = parts or self.parts
        matrix = Matrix(self.size, rows, padded(columns * parts), parts)
        self.size += matrix.size
        return matrix

    def stack(self, count: int, rows: int, columns: int) -> Matrix:
        """Room for a matrix for each of `count` values of `across`."""
        return self.matrix(count * rows, columns)._replace(rows=rows, per_across=True)

    def constant(self, values: Array, parts: int = 1) -> Matrix:
        """A matrix with these values. Equal ones share their memory."""
        (rows, columns), width = values.shape, padded(values.shape[1] * parts)
        floats = np.zeros((rows, width), np.float32)
        floats.view(np.complex64 if parts == 2 else np.float32)[:, :columns] = values
        if (stored := floats.tobytes()) not in self.constants:
            self.constants[stored] = self.matrix(rows, columns, parts).start
        return Matrix(self.constants[stored], rows, width, parts)

    def lines(self, values: Array) -> Matrix:
        """These values as one row, from any of which a whole set of lanes can be read."""
        return self.constant(np.pad(values.ravel(), (0, LANES))[None], self.parts)

    def table(self, positions: Array) -> int:
        """Keep a table of positions, and return where it starts."""
        start = sum(map(len, self.positions))
        self.positions.append(positions.astype(np.uint32).ravel())
        return start

    def shared(self, key: object, make: Callable[[], Matrix]) -> Matrix:
        """The matrix that several members need, made by the first one to ask."""
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]


class StepWriter:
    """A list of steps. Each method adds some, and returns their result: `out` if given, or a new matrix."""

    def __init__(self, memory: MemoryLayout) -> None:
        self.memory = memory
        self.steps = np.zeros(0, STEP)

    def _add(self, operation: int, out: Matrix, **fields: int) -> Matrix:
        whole = {"target": out.start, "rows": out.rows, "width": out.width, "stride": out.width}
        fields = whole | {"in_column": out.in_column, "per_across": out.per_across * out.size} | fields
        step = np.array([(operation, *(fields.get(name, 0) for name in (STEP.names or ())[1:]))], STEP)
        self.steps = np.append(self.steps, step)
        return out

    def _product(self, first: Matrix, second: Matrix, terms: int, out: Matrix, every: int = 1) -> Matrix:
        strides = {"first_stride": first.width, "second_stride": second.width, "stride": every * out.width}
        return self._add(PRODUCT, out, first=first.start, second=second.start, terms=terms, **strides)

    def mix_rows(self, factors: Array, source: Matrix, out: Matrix | None = None, every: int = 1) -> Matrix:
        """factors @ source, written to one in `every` rows. Complex factors need `for_mixing_rows` first."""
        if np.iscomplexobj(factors):
            factors = np.ascontiguousarray(factors, np.complex128).view(np.float64)
            source = source._replace(rows=2 * source.rows, width=source.width // 2)
        out = out or self.memory.matrix(len(factors), source.width // source.parts, source.parts)
        return self._product(self.memory.constant(factors), source, factors.shape[1], out, every)

    def mix_columns(self, source: Matrix, factors: Array, out: Matrix | None = None) -> Matrix:
        """source @ factors."""
        out = out or self.memory.matrix(source.rows, factors.shape[1])
        if source.parts == 2:  # An imaginary part meets j times the factors of its real part.
            factors = np.stack([factors, 1j * factors], axis=1).reshape(-1, factors.shape[1])
        return self._product(source, self.memory.constant(factors, out.parts), len(factors), out)

    def transform(self, down: Array, source: Matrix, across: Array, out: Matrix | None = None) -> Matrix:
        """down @ source @ across.T."""
        return self.mix_rows(down, self.mix_columns(source, for_mixing_rows(down, across.T)), out)

    def multiply(self, source: Matrix, factors: Array) -> Matrix:
        """source times real factors, entry by entry."""
        constant = self.memory.constant(factors.repeat(source.parts, axis=1))
        out = self.memory.matrix(len(factors), factors.shape[1], source.parts)
        return self._add(MULTIPLY, out, first=source.start, second=constant.start)

    def gather(self, positions: Array, out: Matrix | None = None) -> Matrix:
        """The numbers at a matrix of positions, which come from `Matrix.at`."""
        out = out or self.memory.matrix(*positions.shape)
        whole = np.pad(positions, [(0, 0), (0, out.width // out.parts - positions.shape[1])], "edge")
        return self._add(GATHER, out, down=self.memory.table(whole), parts=out.parts)

    def look_up(self, by_row: Array, by_set: Array, out: Matrix, factors: Array | None = None) -> Matrix:
        """A sum of shifted tables, each times its complex factor if there are any.

        For the function at (down, across), term t of row y and set x of the result is the set of lanes at
        `by_row[down, y, t] + by_set[across, x, t]`.
        """
        fields = {"down": self.memory.table(by_row), "across": self.memory.table(by_set)}
        if factors is not None:
            fields.update(second=self.memory.constant(factors[None], 2).start, parts=2)
        return self._add(LOOK_UP, out, terms=by_row.shape[2], **fields)

    def distance_table(self, positions: Array) -> Matrix:
        """Gather a matrix V, in the order in which `distances` reads it. Its rows are whole pairs of sets."""
        pairs = positions.reshape(len(positions), -1, 2 * LANES // self.memory.parts)
        return self.gather(pairs.swapaxes(0, 1).reshape(1, -1))

    def distances(self, table: Matrix, rows: int, out: Matrix) -> Matrix:
        """Σ V[y, 0] − |V[y, k] − V[y, down]| over the rows y of a real `distance_table`, for each k."""
        real = self.memory.constant(np.ones((1, LANES // out.parts)), out.parts)
        return self._add(DISTANCES, out, first=table.start, second=real.start, terms=rows, parts=out.parts)

    def function(self, functions: FunctionLines, weights: Matrix) -> Matrix:
        """The function at (down, across), times `weights` float by float. One row of those serves all."""
        memory, lines = self.memory, functions.lines
        by_set = lines.parts * functions.by_column[:, :: LANES // lines.parts]
        return self._add(
            FUNCTION,
            memory.matrix(functions.factors.shape[1], by_set.shape[1] * LANES // lines.parts),
            first=weights.start,
            first_stride=weights.width * (weights.rows > 1),
            second=memory.constant(functions.factors.reshape(1, -1), 2).start,
            parts=1 + np.iscomplexobj(functions.factors),
            down=memory.table(lines.at(0, functions.by_row)),
            across=memory.table(by_set),
        )
