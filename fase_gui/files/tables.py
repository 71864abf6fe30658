"""FaSE's tables C and D for one loss pattern, saved and read back.

Tables that were read join the solvers' cache under their dictionary and their exact weights, so an area
with any other weights never meets them. Like all of that cache, they make way for newer ones.
"""

import math
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fase import Dictionary
from fase.dictionaries import Dense
from fase.reference import Tables, cache_tables
from fase.replay import Recording
from fase_gui.files.array_files import list_arrays
from fase_gui.files.arrays import Array, Shape, format_shape
from fase_gui.files.atomic import check_writable, replacing
from fase_gui.files.errors import Refusal, as_file_error
from fase_gui.files.limits import check_bytes
from fase_gui.files.pictures.reading import open_regular_file

SUFFIX = ".npz"
MAX_TABLE_BYTES = 600_000_000
NO_NEED = (
    "this dictionary needs no stored tables, as its columns of C take as long to read as to compute. "
    "Tables help with the KLT and with your own functions"
)

_MARK, _VERSION = "fase_tables", 1
#: How many entries of C are computed or checked at once.
_STRIP = 2**19
#: Rounding differs between machines, so what is stored is compared to this share of its size.
_TOLERANCE = 1e-3


class TableWeights(NamedTuple):
    """What tables depend on besides the dictionary.

    The weights are float32 for whole pictures, and float64 for `fase.extrapolate`.
    """

    weights: Array
    paired: bool = False  # whether the columns of the conjugate functions are needed too


def table_weights_of(recording: Recording, area: int, pass_index: int = 0) -> TableWeights:
    """An area's weights, bit for bit as its solver had them. The run must be done."""
    detail = recording.inspect(area, pass_index)
    return TableWeights(detail.table_weights, recording.settings.pairs and detail.dictionary.is_complex)


def reads_tables(dictionary: Dictionary) -> bool:
    """Whether stored tables speed up the fill of a picture: they do where some functions are an array."""
    return any(isinstance(member, Dense) for member in dictionary.members)


def table_bytes(dictionary: Dictionary, weighting: TableWeights) -> int:
    """The size of C, in memory and on disk."""
    return len(dictionary) ** 2 * (1 + weighting.paired) * _entry_type(dictionary, weighting).itemsize


def save_tables(
    path: str | os.PathLike[str],
    recording: Recording,
    area: int,
    pass_index: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> None:
    """Save the tables of one area of a finished run. They serve every area with the same weights."""
    with as_file_error(path, "write"):
        if not reads_tables(recording.dictionary):
            raise Refusal(NO_NEED)
        weighting = table_weights_of(recording, area, pass_index)
    write_tables(path, recording.inspect(area, pass_index).dictionary, weighting, progress)


def write_tables(
    path: str | os.PathLike[str],
    dictionary: Dictionary,
    weighting: TableWeights,
    progress: Callable[[int, int], object] | None = None,
) -> None:
    """Compute all of C and D, and write them. An exception from `progress(done, total)` cancels."""
    check_writable(Path(path))
    with as_file_error(path, "write"):
        _check_size(dictionary, weighting)
        used, count = _as_solved(dictionary, weighting), len(dictionary)
        columns = np.empty((count, 1 + weighting.paired, count), _entry_type(dictionary, weighting))
        sides = [used.columns(weighting.weights, bool(side)) for side in range(1 + weighting.paired)]
    step = max(1, _STRIP // max(count, weighting.weights.size))
    for start in range(0, count, step):
        if progress:
            progress(start, count)
        for side, compute in enumerate(sides):
            columns[start : start + step, side] = compute(np.arange(start, min(start + step, count)))
    with replacing(path) as file:
        np.savez(
            file,
            fase_tables=_VERSION,
            fingerprint=_fingerprint(used),
            weights=weighting.weights,
            scales=Tables(used, weighting.weights).scales,
            columns=columns,
        )


def load_tables(
    path: str | os.PathLike[str], dictionary: Dictionary, weighting: TableWeights | None = None
) -> TableWeights:
    """Hand stored tables to the solvers, and return the weights that they are for.

    Tables of another dictionary are a FileError, and so are those of another `weighting` if one is given.
    """
    with as_file_error(path), open_regular_file(Path(path)) as file, warnings.catch_warnings(action="ignore"):
        arrays = list_arrays(file)[1] if file.read(2) == b"PK" else {}
        if _MARK not in arrays:
            raise Refusal("it is not a file of FaSE Lab's tables")

        def member(name: str, shape: Shape, *dtypes: object) -> Array:
            if name not in arrays or arrays[name].shape != shape or arrays[name].dtype not in dtypes:
                raise Refusal(f"the file is damaged: its {name!r} is missing or of the wrong form")
            return arrays[name].load()

        if member(_MARK, (), "i4", "i8") != _VERSION:
            raise Refusal("a newer version of FaSE Lab wrote it; update to read it")
        count, (stored_count, sides, _), shape = (
            len(dictionary),
            arrays["columns"].shape,
            arrays["weights"].shape,
        )
        if (stored_count, shape) != (count, dictionary.shape):
            raise Refusal(
                f"its tables are for another dictionary, with {stored_count:,} functions of "
                f"{format_shape(shape)}; {dictionary.title} has {count:,} of {format_shape(dictionary.shape)}"
            )
        stored = TableWeights(member("weights", shape, "f4", "f8"), sides == 2)
        used = _as_solved(dictionary, stored)
        if not _agree(member("fingerprint", (count,), "c16"), _fingerprint(used)):
            raise Refusal(f"its tables are for another dictionary than {dictionary.title}")
        if weighting is not None and not _same_weights(weighting, stored):
            raise Refusal("its tables are for other weights: another loss, window, ρ̂ or refinement")
        _check_size(dictionary, stored)
        scales = member("scales", (count,), stored.weights.dtype)
        columns = member("columns", (count, 1 + stored.paired, count), _entry_type(dictionary, stored))
        _verify(used, stored, scales, columns)
        cache_tables(used, stored.weights, columns)
    return stored


def _entry_type(dictionary: Dictionary, weighting: TableWeights) -> np.dtype[np.generic]:
    return np.result_type(weighting.weights, np.complex64 if dictionary.is_complex else np.float32)


def _check_size(dictionary: Dictionary, weighting: TableWeights) -> None:
    what = f"the table for {len(dictionary):,} functions"
    check_bytes(what, table_bytes(dictionary, weighting), MAX_TABLE_BYTES)


def _as_solved(dictionary: Dictionary, weighting: TableWeights) -> Dictionary:
    """Whole pictures are solved with the functions scaled to a peak of 1."""
    return dictionary.unit if weighting.weights.dtype == np.float32 else dictionary


def _same_weights(first: TableWeights, second: TableWeights) -> bool:
    return first.paired == second.paired and first.weights.tobytes() == second.weights.tobytes()


def _fingerprint(dictionary: Dictionary) -> Array:
    """Each function's product with fixed noise. Unlike a hash, it tolerates another machine's rounding."""
    noise = np.random.PCG64(0).random_raw(math.prod(dictionary.shape)) / 2.0**64 - 0.5
    products: Array = dictionary.analyse(noise.reshape(1, *dictionary.shape))[0] / dictionary.peaks
    return products.astype(np.complex128)


def _agree(stored: Array, fresh: Array, tolerance: float = 1e-6) -> bool:
    return bool(np.abs(stored - fresh).max() <= tolerance * np.abs(fresh).max())


def _verify(dictionary: Dictionary, weighting: TableWeights, scales: Array, columns: Array) -> None:
    """The archive's checksums find damage. This finds a table that does not belong to its weights."""
    count, diagonal = len(dictionary), dictionary.diagonal(weighting.weights)
    sample = np.linspace(0, count - 1, 8).astype(np.intp)
    usable = (scales > 0) & (diagonal > _TOLERANCE * diagonal.max())
    if not (
        np.isfinite(columns.sum())
        and np.allclose(scales[usable] ** 2 * diagonal[usable], 1, _TOLERANCE)
        and _agree(columns[:, 0].diagonal(), diagonal, _TOLERANCE)
        and all(
            _agree(
                columns[sample, side], dictionary.columns(weighting.weights, bool(side))(sample), _TOLERANCE
            )
            for side in range(1 + weighting.paired)
        )
    ):
        raise Refusal("its tables do not belong to this dictionary and the weights that it holds")
