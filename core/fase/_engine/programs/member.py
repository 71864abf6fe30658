"""What a program needs to know of each dictionary in a union."""

from abc import ABC, abstractmethod

import numpy as np

from fase._arrays import Array
from fase._engine.programs.writer import FunctionLines, Matrix, StepWriter
from fase._kernels.simd import LANES


class ProgramMember(ABC):
    """Writes the steps for one dictionary's part of R, of C's diagonal, and of each column of C.

    `area` takes the steps that run once for each area, such as making tables from its `weights`.
    A part is a matrix with the shape of `order`, which names the function at each place, or −1 in a gap.
    """

    order: Array
    #: |φ|², where that is the same for every function and sample.
    power = 1.0

    def __init__(self, area: StepWriter, weights: Matrix, shape: tuple[int, ...]) -> None:
        self.area, self.weights, self.shape = area, weights, shape
        self.memory = area.memory
        #: The steps for one of this member's functions' columns of C. Those in `per_across` come first,
        #: but run only once an area for all the functions with one value of `across`.
        self.column, self.per_across = StepWriter(self.memory), StepWriter(self.memory)
        #: How many numbers a set of lanes holds.
        self.per_set = LANES // self.memory.parts

    def with_gaps(self, indices: Array, multiple: int = 0) -> Array:
        """Rows of indices, filled up with −1 to whole sets of lanes or another `multiple`."""
        gap = -indices.shape[1] % (multiple or self.per_set)
        return np.pad(indices, [(0, 0), (0, gap)], constant_values=-1)

    def addresses(self) -> tuple[Array, ...]:
        """(down, across) for each place: the two numbers by which steps know its function."""
        return tuple(np.indices(self.order.shape))

    @abstractmethod
    def functions(self) -> FunctionLines:
        """The member's functions, for the model and for columns that have no shortcut."""

    def function_weights(self, weights: Matrix, conjugate: bool) -> Matrix:
        """What a function's floats are multiplied by to give w φ, or w φ*."""
        if self.memory.parts == 1:
            return weights
        factors = np.eye(self.shape[1]) * (1 - 1j if conjugate else 1 + 1j)
        return self.memory.shared((weights, conjugate), lambda: self.area.mix_columns(weights, factors))

    @abstractmethod
    def analyse(self, writer: StepWriter, signal: Matrix, out: Matrix) -> None:
        """Σ signal · φk* for every k."""

    def diagonal(self, out: Matrix) -> None:
        """C(k, k) for every k."""
        (rows, columns), (height, width) = self.order.shape, self.shape
        sums = self.area.mix_rows(np.ones((rows, height)), self.weights)
        self.area.mix_columns(sums, np.full((width, columns), self.power), out)

    def add_column(self, owner: "ProgramMember", conjugate: bool, out: Matrix) -> None:
        """Add this member's part of C(·, u) to the steps for the functions φu of `owner`, or for φu*.

        This way analyses w φu. Subclasses know quicker ones for some owners.
        """
        weights = self.function_weights(self.weights, conjugate)
        weighted = self.memory.shared(
            (owner, conjugate), lambda: owner.column.function(owner.functions(), weights)
        )
        self.analyse(owner.column, weighted, out)
