"""Puts the members' steps together as a dictionary's program."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._dictionaries.builtin.bdft import SquareWaves
from fase._dictionaries.builtin.dft import Fourier
from fase._dictionaries.builtin.edges import Edges
from fase._dictionaries.builtin.random import RandomSigns
from fase._dictionaries.separable import Separable
from fase._engine.programs.edges import EdgeMember
from fase._engine.programs.member import ProgramMember
from fase._engine.programs.separable import SeparableMember, random_members
from fase._engine.programs.steps import LOOK_UP
from fase._engine.programs.waves import FourierMember, SquareWaveMember
from fase._engine.programs.writer import Matrix, MemoryLayout, StepWriter
from fase._settings import MAX_WINDOW

#: Beyond these, a program's tables would take more memory than they are worth.
MAX_HARMONICS, MAX_RANDOM_SIDE = 128, 128


class Program(NamedTuple):
    """What the kernel runs. A *place* is a function's position in R and in each column of C."""

    steps: Array
    positions: Array
    #: Where each list of steps ends: that for new weights, that for the signals, and two for each member.
    ends: Array
    functions: Array  # for each member, the step that evaluates its functions
    places: Array  # (places, 4): the function or −1 in a gap, its member, and its down and across


class ProgramMemory(NamedTuple):
    """How a thread sets up the memory for a program, and where the kernel's own arrays lie in it."""

    size: int
    constants: dict[bytes, int]
    weights: Matrix
    signals: Matrix
    diagonal: Matrix
    products: Matrix
    keeps_columns: bool  # whether a column is worth keeping for when its function is selected again


def has_program(dictionary: Dictionary) -> bool:
    """Whether the functions are pictures, and every member has a structure that steps can express."""
    fits = len(dictionary.shape) == 2 and max(dictionary.shape) <= MAX_WINDOW
    return fits and all(map(_has_steps, dictionary.members))


def _has_steps(dictionary: Dictionary) -> bool:
    if isinstance(dictionary, SquareWaves):
        return len(dictionary._orders) <= MAX_HARMONICS
    if isinstance(dictionary, Separable):  # A subclass may have made its functions something else.
        return type(dictionary).functions is Separable.functions
    if isinstance(dictionary, RandomSigns):
        return max(dictionary.shape) <= MAX_RANDOM_SIDE
    return isinstance(dictionary, Edges)


def _members(area: StepWriter, weights: Matrix, dictionary: Any) -> list[ProgramMember]:
    if isinstance(dictionary, RandomSigns):
        return random_members(area, weights, dictionary)
    special: dict[type, Callable[..., ProgramMember]] = {
        Fourier: FourierMember,
        SquareWaves: SquareWaveMember,
        Edges: EdgeMember,
    }
    return [special.get(type(dictionary), SeparableMember)(area, weights, dictionary)]


def program_for(dictionary: Dictionary, paired: bool, channels: int) -> tuple[Program, ProgramMemory]:
    """`write_program`, cached. Fewer are kept for large functions, as their programs can take 100 MB."""
    cached = _large_programs if max(dictionary.shape) > 100 else _small_programs
    return cached(dictionary, paired, channels)


def write_program(dictionary: Dictionary, paired: bool, channels: int) -> tuple[Program, ProgramMemory]:
    """A dictionary's program. With `paired`, each column of C is followed by the conjugate function's."""
    memory, (height, width) = MemoryLayout(1 + dictionary.is_complex), dictionary.shape
    weights, signals = memory.matrix(height, width, 1), memory.matrix(channels * height, width, 1)
    area, analysis = StepWriter(memory), StepWriter(memory)

    members: list[ProgramMember] = []
    places, first = [], 0
    for each in dictionary.members:
        for member in _members(area, weights, each):
            order = np.where(member.order < 0, -1, first + member.order)
            places.append(np.stack([order, np.full_like(order, len(members)), *member.addresses()], axis=2))
            members.append(member)
        first += len(each)
    count = sum(member.order.size for member in members)
    diagonal, products = memory.matrix(1, count), memory.matrix(channels, count)

    def parts(start: int, in_column: bool = False) -> list[tuple[ProgramMember, Matrix]]:
        """Each member's part of the row of numbers that begins at `start`."""
        found = []
        for member in members:
            rows, columns = member.order.shape
            found.append((member, Matrix(start, rows, columns * memory.parts, memory.parts, in_column)))
            start += found[-1][1].size
        return found

    for member, out in parts(diagonal.start):
        member.diagonal(out)
    for channel in range(channels):
        signal = weights._replace(start=signals.start + channel * weights.size)
        for member, out in parts(products.start + channel * products.width):
            member.analyse(analysis, signal, out)

    functions, lists = StepWriter(memory), [area, analysis]
    for owner in members:
        functions.function(owner.functions(), weights)
        lists += [owner.per_across, owner.column]
        for conjugate in (False, True)[: 1 + paired]:
            for member, out in parts(conjugate * products.width, in_column=True):
                member.add_column(owner, conjugate, out)

    program = Program(
        np.concatenate([writer.steps for writer in lists]),
        np.concatenate(memory.positions),
        np.cumsum([len(writer.steps) for writer in lists]),
        functions.steps,
        np.concatenate([each.reshape(-1, 4) for each in places]),
    )
    steps = np.concatenate([member.column.steps for member in members])
    keeps_columns = not ((steps["operation"] == LOOK_UP) & (steps["terms"] <= 4)).all()
    return program, ProgramMemory(
        memory.size, memory.constants, weights, signals, diagonal, products, keeps_columns
    )


_small_programs, _large_programs = lru_cache(16)(write_program), lru_cache(2)(write_program)
