"""Chooses the quickest solver that a dictionary allows."""

from collections.abc import Callable
from typing import Protocol

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._dictionaries.builtin.dft import Fourier
from fase._engine.fourier import FourierSolver
from fase._engine.general import GeneralSolver
from fase._engine.pool import WorkerPool
from fase._engine.programs.program import has_program
from fase._engine.programs.solver import ProgramSolver
from fase._engine.state import PassState, Traces
from fase._geometry import pad_to_3d
from fase._settings import Settings


class AreaSolver(Protocol):
    """Solves the areas of one pass."""

    #: How many areas to give `solve` at once.
    batch: int

    def solve(self, state: PassState, areas: Array) -> Traces:
        """Fill these areas in `state.canvas`. They all belong to one round."""


def solver_for(
    dictionary: Dictionary, settings: Settings, channels: int, pool: WorkerPool, report: Callable[[], object]
) -> AreaSolver:
    """The solver for a dictionary. It calls `report` during a slow batch, which may raise to cancel."""
    if isinstance(dictionary, Fourier) and pad_to_3d(dictionary.shape)[0] == 1:
        return FourierSolver(dictionary, settings, channels, pool)
    if has_program(dictionary):
        return ProgramSolver(dictionary, settings, channels, pool)
    return GeneralSolver(dictionary, settings, channels, report)
