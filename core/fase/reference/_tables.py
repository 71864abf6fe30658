"""FaSE's tables C and D: made whole as in the paper's Algorithm 2, or column by column as needed."""

import threading
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from fase._arrays import Array, check_fits
from fase._dictionaries.base import Columns, Dictionary, matching_type
from fase.reference._se import function_matrix
from fase.reference._selection import has_energy

#: What all cached tables may take together, and so what one may take alone.
CACHE_BYTES = 384 << 20
CACHE_ENTRIES = 32
#: Rows are padded to a multiple of this, so that the compiled loop needs no code for a remainder.
ROW_MULTIPLE = 16


def generate_tables(dictionary: Dictionary, weights: Array) -> tuple[Array, Array]:
    """All of C(k, l) = Σ φk* w φl, and D(k) = 1 / √C(k, k), from explicit sums.

    C is Hermitian, so only the part from the diagonal rightwards is summed, in strips of rows.
    """
    count, dtype = len(dictionary), matching_type(weights, dictionary.is_complex)
    check_fits(count**2 * dtype.itemsize, f"the table for {count:,} functions")
    functions = function_matrix(dictionary, weights)
    gram = np.empty((count, count), dtype)
    for start in range(0, count, 256):
        strip = slice(start, start + 256)
        gram[strip, start:] = (functions[strip].conj() * weights.ravel()) @ functions[start:].T
        gram[strip.stop :, strip] = gram[strip, strip.stop :].conj().T
    return gram, _scales(gram.diagonal().real, weights, dictionary)


def _scales(diagonal: Array, weights: Array, dictionary: Dictionary) -> Array:
    """D, with 0 for a function that has no energy on the support."""
    usable = has_energy(diagonal, weights, dictionary)
    return np.where(usable, 1 / np.sqrt(np.where(usable, diagonal, 1)), 0).astype(weights.dtype)


class Tables:
    """FaSE's tables for one pattern of weights: `scales` is D, and `column(u)` is C(·, u).

    A column is computed when it is first asked for. The other attributes are the engine's, and may change.
    It holds `lock` while it uses them. Column u is `rows[slots[u], 0]`;
    a slot of -1 is still to be computed. With `paired`, `rows[slots[u], 1]` is the column of φu*.
    """

    def __init__(self, dictionary: Dictionary, weights: Array, paired: bool = False) -> None:
        self.dictionary, self.weights = dictionary, weights.copy()
        self.lock = threading.RLock()
        count = len(dictionary)
        self.slots = np.full(count, -1, np.int32)
        shape = (1 + paired, count + -count % ROW_MULTIPLE)
        self.rows = np.empty((0, *shape), matching_type(weights, dictionary.is_complex))
        self._used = 0
        row_bytes = shape[0] * shape[1] * self.rows.itemsize
        self.capacity = min(count, max(1, CACHE_BYTES // row_bytes))

    @cached_property
    def scales(self) -> Array:
        """D."""
        return _scales(self.dictionary.diagonal(self.weights), self.weights, self.dictionary)

    @cached_property
    def _columns(self) -> list[Columns]:
        return [self.dictionary.columns(self.weights, bool(side)) for side in range(self.rows.shape[1])]

    def column(self, index: int) -> Array:
        """C(·, index)."""
        with self.lock:
            if self.slots[index] < 0:
                self.compute(np.array([index]))
            column: Array = self.rows[self.slots[index], 0, : len(self.slots)].copy()
            return column

    def compute(self, indices: Array) -> None:
        """Compute and keep these columns."""
        with self.lock:
            self.keep(indices, np.stack([columns(indices) for columns in self._columns], axis=1))

    def keep(self, indices: Array, columns: Array) -> None:
        """Keep up to `capacity` columns: (indices, 1 + paired, count). A full store starts afresh."""
        with self.lock:
            if self._used + len(indices) > self.capacity:
                self.slots[:] = -1
                self._used = 0
            start, stop = self._used, self._used + len(indices)
            if stop > len(self.rows):
                # One area selects about two hundred functions; a pattern that repeats goes on to need most.
                size = min(self.capacity, max(stop, 4 * len(self.rows), 256))
                grown = np.zeros((size, *self.rows.shape[1:]), self.rows.dtype)
                grown[:start] = self.rows[:start]
                self.rows = grown
                _trim_cache()
            self.rows[start:stop, :, : len(self.slots)] = columns
            self.slots[indices] = np.arange(start, stop)
            self._used = stop

    def adopt(self, columns: Array) -> None:
        """Take over a whole table, in which `columns[u]` is what `rows[slots[u]]` would be, unpadded."""
        count = len(self.slots)
        if spare := self.rows.shape[2] - count:
            columns = np.pad(columns, [(0, 0), (0, 0), (0, spare)])
        with self.lock:
            self.rows = np.require(columns, self.rows.dtype, ["C", "W", "A"])
            self.slots[:] = range(count)
            self._used = self.capacity = count
        _trim_cache()


def find_scales(several: list[Tables]) -> None:
    """Compute D for several tables of one dictionary together, which reads its functions only once."""
    if missing := [tables for tables in dict.fromkeys(several) if "scales" not in vars(tables)]:
        dictionary = missing[0].dictionary
        diagonals = dictionary._diagonals(np.array([tables.weights for tables in missing]))
        for tables, diagonal in zip(missing, diagonals, strict=True):
            tables.scales = _scales(diagonal, tables.weights, dictionary)


# The least recently used come first. Held strongly, they would keep a discarded dictionary's array alive.
_cache: WeakValueDictionary[tuple[object, ...], Tables] = WeakValueDictionary()
_cache_lock = threading.RLock()


def tables_for(
    dictionary: Dictionary, weights: Array, paired: bool = False, spare: Array | None = None
) -> Tables:
    """The tables for these weights, shared with earlier calls for as long as the cache has room.

    With `spare` rows, new tables are for one use: they write over those rows, and are not cached.
    """
    key = (id(dictionary), weights.dtype.str, weights.tobytes(), paired)
    with _cache_lock:
        if (found := _cache.pop(key, None)) is not None:
            _cache[key] = found
            return found
    tables = Tables(dictionary, weights, paired)
    if spare is not None:
        tables.rows, tables.capacity = spare, len(spare)
        return tables
    with _cache_lock:
        tables = _cache.setdefault(key, tables)
        dictionary._cached_tables.add(tables)
        _trim_cache()
    return tables


def cache_tables(dictionary: Dictionary, weights: Array, columns: Array) -> None:
    """Hand a whole C to the solvers, which use it for every area with exactly these weights.

    `columns[u, 0]` is C(·, u). Under `Settings.pairs`, a complex dictionary also needs the column of φu* as
    `columns[u, 1]`. `fase.extrapolate` looks for weights in double precision; `fase.inpaint` looks for
    `dictionary.unit` and `AreaDetail.table_weights`. Like all cached tables, these make way for newer ones.

    In a picture, `fase.inpaint` reads tables only for arrays, `klt` and other dictionaries without a known
    structure. For the rest, computing a column takes about as long as reading it.
    """
    count = len(dictionary)
    if columns.shape not in ((count, 1, count), (count, 2, count)):
        raise ValueError(f"the columns' shape must be ({count}, 1 or 2, {count}), not {columns.shape}")
    tables_for(dictionary, weights, len(columns[0]) == 2).adopt(columns)


def _trim_cache() -> None:
    with _cache_lock:
        entries = list(_cache.items())
        while len(entries) > CACHE_ENTRIES or (
            len(entries) > 1 and sum(tables.rows.nbytes for _, tables in entries) > CACHE_BYTES
        ):
            key, oldest = entries.pop(0)
            del _cache[key]
            oldest.dictionary._cached_tables.discard(oldest)
