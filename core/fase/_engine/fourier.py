"""Runs the Fourier loop over batches of areas, on several threads."""

from functools import lru_cache

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase._engine.fourier_loop import Scratch, SpectrumLayout, solve_areas
from fase._engine.frequencies import frequency_terms
from fase._engine.pool import WorkerPool
from fase._engine.state import PassState, Traces
from fase._engine.threaded import ThreadedSolver
from fase._engine.transform import ROWS, make_transform, waves
from fase._kernels.simd import LANES, aligned, padded
from fase._settings import Settings
from fase.reference._prior import within_cutoff


class FourierSolver(ThreadedSolver[Scratch]):
    """Solves areas with the DFT of a picture or a signal."""

    def __init__(self, dictionary: Dictionary, settings: Settings, channels: int, pool: WorkerPool) -> None:
        self._layout = _layout(dictionary, settings.pairs, settings.cutoff)
        super().__init__(len(self._layout.order), settings.iterations, channels, pool)

    def _new_scratch(self) -> Scratch:
        return _scratch(self._layout, self._channels)

    def _run_kernel(
        self, state: PassState, areas: Array, counter: Array, traces: Traces, scratch: Scratch
    ) -> None:
        solve_areas(state, areas, counter, self._layout, traces, scratch)


def _frequencies(size: int, cutoff: float) -> range:
    """The signed frequencies on one axis that are within the cutoff."""
    every = np.arange(-(size // 2), size - size // 2)
    kept = every[within_cutoff((every / size) ** 2, cutoff)]
    return range(kept[0], kept[-1] + 1)


@lru_cache(maxsize=16)
def _layout(dictionary: Dictionary, paired: bool, cutoff: float) -> SpectrumLayout:
    height, width = (1, *dictionary.shape)[-2:]
    rows, wanted = _frequencies(height, cutoff), _frequencies(width, cutoff)
    if paired:  # The model stays real, so half of the spectrum gives the rest.
        rows = range(1 - rows.start)
    columns = range(wanted.start, wanted.start + padded(len(wanted)))
    order = np.array(rows)[:, None] % height * width + np.array(columns) % width
    order[:, len(wanted) :] = -1
    return SpectrumLayout(
        paired,
        len(rows),
        columns.start,
        order.ravel(),
        frequency_terms(dictionary, Settings(prior=1, cutoff=cutoff), order.ravel()),
        make_transform(height, width, rows, columns),
        make_transform(height, width, range(height // 2 + 1), range(padded(width) + LANES * (width < LANES))),
        waves(np.array(rows), height, height),
        waves(np.array(columns), width, width + LANES),
    )


def _scratch(layout: SpectrumLayout, channels: int) -> Scratch:
    height, width = layout.of_signal.down.shape[1], padded(layout.of_signal.width)
    columns = len(layout.across)
    most = max(layout.rows, height // 2 + 1) + ROWS
    return Scratch(
        weights=aligned(1, height, width),
        signals=aligned(channels, 1, height, width),
        gains=aligned(len(layout.order)),
        folded=aligned(height, width),
        half_done=aligned(2 * most, width),
        spectrum=aligned(most, 2, width + LANES),
        # The spare lanes keep the rows from all falling into the same few sets of the cache.
        table=aligned((2 + layout.paired) * layout.rows, 2, 2 * columns + LANES),
        products=aligned(channels, len(layout.of_signal.down), 2, columns),
        step=aligned(channels, 2),
        line=aligned(LANES),
    )
