"""Runs the general loop over batches of areas, and supplies the columns that it asks for."""

import math
from collections.abc import Callable

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Box, Dictionary
from fase._engine.area import prepare
from fase._engine.frequencies import every_function
from fase._engine.general_loop import iterate
from fase._engine.planning.plan import locate
from fase._engine.state import PassState, Traces
from fase._geometry import pad_to_3d
from fase._kernels.simd import aligned, padded
from fase._settings import Settings
from fase.reference._tables import CACHE_ENTRIES, Tables, tables_for

#: The most samples that one batch analyses together.
BATCH_SAMPLES = 2**19


class AreaInputs:
    """What `prepare` gives for some areas, with the weights and signals in the functions' shape."""

    def __init__(self, state: PassState, areas: Array, dictionary: Dictionary, frequencies: Array) -> None:
        *lead, width = pad_to_3d(dictionary.shape)
        count, channels = len(areas), len(state.canvas)
        weights, signals = (
            aligned(count, *lead, padded(width)),
            aligned(count, channels, *lead, padded(width)),
        )
        self.means, self.gains = np.zeros((count, channels), np.float32), aligned(count, frequencies.shape[1])
        self.shifts = [
            prepare(state, area, frequencies, weights[n], signals[n], self.means[n], self.gains[n])
            for n, area in enumerate(areas.tolist())
        ]
        self.weights = weights[..., :width].reshape(count, *dictionary.shape)
        self.signals = signals[..., :width].reshape(count * channels, *dictionary.shape)


class GeneralSolver:
    """Solves areas with any dictionary, on one thread, as most of its time goes to numpy and BLAS."""

    def __init__(
        self, dictionary: Dictionary, settings: Settings, channels: int, report: Callable[[], object]
    ) -> None:
        self._dictionary, self._settings, self._report = dictionary.unit, settings, report
        self._frequencies = every_function(dictionary, settings)
        self._paired = settings.pairs and dictionary.is_complex
        self._patterns: set[int] = set()
        self._spare: Array | None = None
        self._box: Box = ()
        self._cut: Array | None = None
        self._repeats = 0
        # One large product is far cheaper than many small ones, but only for a dictionary that is an array.
        size = max(len(dictionary), math.prod(dictionary.shape)) * channels
        self.batch = max(1, min(BATCH_SAMPLES // size, 128 if dictionary._column_batch > 1 else 8))

    def solve(self, state: PassState, areas: Array) -> Traces:
        """Fill these areas, which all belong to one round."""
        dictionary, channels = self._dictionary, len(state.canvas)
        inputs = AreaInputs(state, areas, dictionary, self._frequencies)
        traces = Traces.empty(len(areas), self._settings.iterations, channels)._replace(means=inputs.means)
        first_products = dictionary.analyse(inputs.signals).reshape(len(areas), channels, -1)
        for n, area in enumerate(areas.tolist()):
            tables = self._tables(inputs.weights[n])
            with tables.lock:
                self._iterate(tables, first_products[n], inputs.gains[n], traces, n)
            self._fill(state, area, traces, n)
        return traces

    def _tables(self, weights: Array) -> Tables:
        """Cached tables, for patterns that repeat and for the first few: more of them where columns are dear.

        Any other pattern writes over the last one's columns, as fresh memory is slow to touch.
        """
        pattern = hash(weights.tobytes())
        repeats = pattern in self._patterns
        self._patterns.add(pattern)
        worth_keeping = CACHE_ENTRIES // 2 if self._dictionary._column_batch > 1 else 2
        if repeats or len(self._patterns) <= worth_keeping:
            return tables_for(self._dictionary, weights, self._paired)
        if self._spare is None:
            self._spare = Tables(self._dictionary, weights, self._paired).room_for(
                self._settings.iterations * self._dictionary._column_batch
            )
        return tables_for(self._dictionary, weights, self._paired, self._spare)

    def _fill(self, state: PassState, area: int, traces: Traces, n: int) -> None:
        """Sum the model over the area's block only, and write its lost pixels."""
        dictionary = self._dictionary
        _, in_window, in_region, target = locate(state.plan, area, state.settings.window)
        coefficients = traces.complex_coefficients()[n]
        if not dictionary.is_complex:
            coefficients = coefficients.real
        model, step = traces.means[n, :, None], max(1, BATCH_SAMPLES // target.size)
        for start in range(0, len(coefficients), step):
            indices = traces.indices[n, start : start + step]
            functions = self._functions(indices, in_window[-len(dictionary.shape) :])
            model = model + (coefficients[start : start + step].T @ functions.reshape(len(indices), -1)).real
        state.canvas[(slice(None), *in_region)][:, target] = model[:, target.ravel()]

    def _functions(self, indices: Array, box: Box) -> Array:
        """Where areas keep having one box, cutting it from a whole array once spares most cache misses."""
        dictionary = self._dictionary
        if box != self._box:
            self._box, self._repeats, self._cut = box, 0, None
        self._repeats += 1
        size = len(dictionary) * math.prod(cut.stop - cut.start for cut in box)
        if self._repeats == 8 and dictionary._column_batch > 1 and size <= 4 * BATCH_SAMPLES:
            self._cut = dictionary.functions(np.arange(len(dictionary)), box)
        return dictionary.functions(indices, box) if self._cut is None else self._cut.take(indices, axis=0)

    def _iterate(self, tables: Tables, first_products: Array, prior: Array, traces: Traces, n: int) -> None:
        count, parts = len(self._dictionary), 1 + self._dictionary.is_complex
        floats = aligned(len(first_products), parts * len(prior))
        products = floats.view(tables.rows.dtype)[:, :count]
        products[:] = first_products
        gains = aligned(len(prior), parts)
        gains[:count] = (prior[:count] * tables.scales**2)[:, None]
        if not gains.any():
            return
        state, trace = np.zeros(2), (traces.indices[n], traces.coefficients[n])
        gamma, batch = self._settings.gamma, min(self._dictionary._column_batch, count)
        while True:
            rows = tables.rows.view(np.float32)
            missing = iterate(floats, gains, tables.scales, tables.slots, rows, gamma, *trace, state)
            if missing < 0:
                return
            if batch == 1:
                tables.compute(np.array([missing]))
                continue
            # The runners-up are likely to win soon, and cost almost nothing more.
            scores = np.where(tables.slots < 0, (np.abs(products) ** 2).sum(axis=0) * gains[:count, 0], -1)
            scores[missing] = np.inf
            likely = np.argpartition(scores, -batch)[-batch:]
            tables.compute(likely[scores[likely] >= 0])
            self._report()
