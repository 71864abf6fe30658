"""Runs a dictionary's program over batches of areas, on several threads."""

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._engine.frequencies import frequency_terms
from fase._engine.pool import WorkerPool
from fase._engine.programs.loop import ProgramScratch, solve_with_program
from fase._engine.programs.program import program_for
from fase._engine.programs.writer import Matrix
from fase._engine.state import PassState, Traces
from fase._engine.threaded import ThreadedSolver
from fase._kernels.simd import aligned
from fase._settings import Settings

#: What one thread may keep of the columns for one pattern of weights.
COLUMN_BYTES = 32 << 20


class ProgramSolver(ThreadedSolver[ProgramScratch]):
    """Solves areas with a dictionary that has a program."""

    def __init__(self, dictionary: Dictionary, settings: Settings, channels: int, pool: WorkerPool) -> None:
        self._sides = 1 + (settings.pairs and dictionary.is_complex)
        self._program, self._layout = program_for(dictionary, self._sides == 2, channels)
        order = self._program.places[:, 0].repeat(self._layout.products.parts)
        self._frequencies = frequency_terms(dictionary, settings, order)
        super().__init__(len(self._program.places), settings.iterations, channels, pool)

    def _run_kernel(
        self, state: PassState, areas: Array, counter: Array, traces: Traces, scratch: ProgramScratch
    ) -> None:
        solve_with_program(state, areas, counter, self._program, self._frequencies, traces, scratch)

    def _new_scratch(self) -> ProgramScratch:
        layout, places = self._layout, len(self._program.places)
        floats, parts = layout.products.width, layout.products.parts
        room = COLUMN_BYTES // (4 * self._sides * floats)
        slots = max(1, min(places, room)) if layout.keeps_columns else 1
        memory = aligned(layout.size + slots * self._sides * floats)
        for values, start in layout.constants.items():
            memory[start : start + len(values) // 4] = np.frombuffer(values, np.float32)

        def view(matrix: Matrix, *lead: int) -> Array:
            return memory[matrix.start : matrix.start + matrix.size].reshape(*lead, -1, matrix.width)

        return ProgramScratch(
            memory=memory,
            weights=view(layout.weights, 1),
            signals=view(layout.signals, self._channels, 1),
            diagonal=view(layout.diagonal),
            products=view(layout.products),
            rows=memory[layout.size :].reshape(slots, self._sides, floats),
            slots=np.full(places, -1, np.int32),
            stored=np.zeros(1 + slots, np.intp),
            begun=np.zeros(self._program.places.max(axis=0)[[1, 3]] + 1, np.int8),
            last_weights=aligned(layout.weights.size),
            squares=aligned(places, parts),
            prior=aligned(floats),
            gains=aligned(places, parts),
            model=aligned(layout.weights.rows, parts * layout.weights.width),
            resume=np.zeros(3),
        )
