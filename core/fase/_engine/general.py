"""Solves areas with any dictionary: the loop is compiled, and numpy computes the columns that it asks for."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Box
from fase._dictionaries.base import Dictionary, zero_padded
from fase._engine.area import prepare
from fase._engine.frequencies import dictionary_terms
from fase._engine.general_loop import iterate
from fase._engine.planning.plan import locate
from fase._engine.state import PassState, Traces
from fase._geometry import pad_to_3d
from fase._kernels.simd import aligned, padded
from fase._settings import Settings
from fase.reference._tables import CACHE_BYTES, CACHE_ENTRIES, Tables, find_scales, tables_for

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


class _Loop(NamedTuple):
    """One area's loop, which stops whenever a column is missing."""

    tables: Tables
    products: Array  # R as floats: (channels, functions · parts)
    gains: Array
    squares: Array
    indices: Array
    coefficients: Array
    resume: Array

    def advance(self, gamma: float) -> int:
        """Iterate until a column is missing, and return its function; or −1 at the end."""
        tables, products, gains, squares, *outputs = self
        with tables.lock:
            return iterate(
                products, gains, squares, tables.slots, tables.rows.view(np.float32), gamma, *outputs
            )

    def likely(self, missing: int, count: int) -> list[int]:
        """The missing function, and up to `count` − 1 runners-up that have no column yet."""
        slots = self.tables.slots
        count = min(count, len(slots))
        if count == 1:
            return [missing]
        power = np.square(np.abs(self.products.view(self.tables.rows.dtype))).sum(axis=0)
        scores = np.where(slots < 0, (power * self.gains[:, 0])[: len(slots)], 0)
        scores[missing] = 0
        others = np.argpartition(scores, 1 - count)[1 - count :]
        return [missing, *others[scores[others] > 0].tolist()]


class GeneralSolver:
    """Solves areas with any dictionary. It uses one thread, and leaves the others to BLAS.

    For an array of functions, the loops of several areas advance together, and one matrix product gives
    the columns that all of them miss.
    """

    def __init__(
        self, dictionary: Dictionary, settings: Settings, channels: int, report: Callable[[], object]
    ) -> None:
        self._dictionary, self._settings, self._report = dictionary.unit, settings, report
        self._frequencies = dictionary_terms(dictionary, settings)
        self._paired = settings.pairs and dictionary.is_complex
        self._has_array = any(member._is_matrix for member in dictionary.members)
        self._patterns: set[int] = set()
        self._box: Box = ()
        self._cut: Array | None = None
        self._repeats = 0
        size = max(len(dictionary), math.prod(dictionary.shape)) * channels
        self.batch = max(1, min(BATCH_SAMPLES // size, 128 if self._has_array else 8))

        # Columns for patterns that are not cached. Areas reuse these, as fresh memory is slow to touch.
        row = (1 + self._paired, padded(len(dictionary)))
        dtype = np.dtype(np.complex64 if dictionary.is_complex else np.float32)
        room = max(1, CACHE_BYTES // 2 // (math.prod(row) * dtype.itemsize))
        columns = min(len(dictionary), room, 3 * settings.iterations // 2 + dictionary._product_signals)
        self._at_once = dictionary._product_signals // row[0]
        together = min(room // columns, self._at_once) if self._has_array else 1
        self._spare = np.zeros((together, columns, *row), dtype)

    def solve(self, state: PassState, areas: Array) -> Traces:
        """Fill these areas, which all belong to one round."""
        dictionary, channels = self._dictionary, len(state.canvas)
        inputs = AreaInputs(state, areas, dictionary, self._frequencies)
        traces = Traces.empty(len(areas), self._settings.iterations, channels)._replace(means=inputs.means)
        first_products = dictionary.analyse(inputs.signals).reshape(len(areas), channels, -1)
        for group in np.array_split(range(len(areas)), -(-len(areas) // len(self._spare))):
            tables = [
                self._tables(inputs.weights[n], rows) for n, rows in zip(group, self._spare, strict=False)
            ]
            find_scales(tables)
            self._run(
                [
                    self._loop(each, first_products[n], inputs.gains[n], traces, n)
                    for n, each in zip(group, tables, strict=True)
                ]
            )
        for n, area in enumerate(areas.tolist()):
            self._fill(state, area, traces, n)
        return traces

    def _tables(self, weights: Array, spare: Array) -> Tables:
        """The tables for these weights. Only repeated patterns and the first few are cached."""
        pattern = hash(weights.tobytes())
        repeats = pattern in self._patterns
        self._patterns.add(pattern)
        keep = repeats or len(self._patterns) <= (CACHE_ENTRIES // 2 if self._has_array else 2)
        return tables_for(self._dictionary, weights, self._paired, None if keep else spare)

    def _loop(self, tables: Tables, first_products: Array, prior: Array, traces: Traces, n: int) -> _Loop:
        count, parts = len(self._dictionary), 1 + self._dictionary.is_complex
        products, gains = aligned(len(first_products), parts * len(prior)), aligned(len(prior), parts)
        products.view(tables.rows.dtype)[:, :count] = first_products
        squares = np.square(tables.scales)[:, None]
        gains[:count] = prior[:count, None] * squares
        return _Loop(tables, products, gains, squares, traces.indices[n], traces.coefficients[n], np.zeros(3))

    def _run(self, loops: list[_Loop]) -> None:
        """Run these loops to their ends."""
        gamma = self._settings.gamma
        while waiting := [(loop, u) for loop in loops if (u := loop.advance(gamma)) >= 0]:
            loops = [loop for loop, _ in waiting]
            if self._has_array:
                self._compute_together(waiting)
            else:
                loops[0].tables.compute(np.array([waiting[0][1]]))
            self._report()

    def _compute_together(self, waiting: list[tuple[_Loop, int]]) -> None:
        """Compute the missing columns in one product, and in its spare rows those of the runners-up."""
        wanted: dict[Tables, list[int]] = {}
        for n, (loop, missing) in enumerate(waiting):
            share = len(range(n, self._at_once, len(waiting)))
            wanted.setdefault(loop.tables, []).extend(loop.likely(missing, share))
        requests = [(each, np.array([*dict.fromkeys(us)][: each.capacity])) for each, us in wanted.items()]
        weighted = np.concatenate([self._dictionary._weighted(us, tables.weights) for tables, us in requests])
        sides = np.stack([weighted, weighted.conj()], axis=1) if self._paired else weighted[:, None]
        signals = zero_padded(sides.reshape(-1, *weighted.shape[1:]), self._dictionary._product_signals)
        products = self._dictionary.analyse(signals)
        columns = products.reshape(self._at_once, len(sides[0]), -1)
        start = 0
        for tables, us in requests:
            tables.keep(us, columns[start : start + len(us)])
            start += len(us)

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
        """These functions, cut to a box. One that keeps recurring is cut from the whole array once."""
        dictionary = self._dictionary
        if box != self._box:
            self._box, self._repeats, self._cut = box, 0, None
        self._repeats += 1
        size = len(dictionary) * math.prod(cut.stop - cut.start for cut in box)
        if self._repeats == 8 and self._has_array and size <= 4 * BATCH_SAMPLES:
            self._cut = dictionary.functions(np.arange(len(dictionary)), box)
        return dictionary.functions(indices, box) if self._cut is None else self._cut.take(indices, axis=0)
