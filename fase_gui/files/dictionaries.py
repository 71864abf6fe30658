"""A person's own dictionary, from a .npy, .npz or MATLAB file, or from a folder of small pictures."""

import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fase import Dictionary
from fase.dictionaries import Dense, learn_klt
from fase.settings import MAX_WINDOW
from fase_gui.files.array_files import StoredArray, list_arrays
from fase_gui.files.arrays import Array, Shape, format_shape
from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError, Refusal, as_file_error
from fase_gui.files.folders import pictures_in
from fase_gui.files.limits import MAX_DICTIONARY_BYTES, check_bytes
from fase_gui.files.pictures import Picture, read_picture
from fase_gui.files.pictures.picture import Mask
from fase_gui.files.pictures.reading import open_regular_file

SUFFIXES = (".npz", ".npy", ".mat")
#: How many functions of each candidate an ambiguity carries.
PREVIEW = 16

# Our own .npz and .mat files hold their format's version under this name, so their layout is known.
_MARK, _VERSION = "fase_dictionary", 1
_USUAL_NAMES = ("functions", "dictionary", "atoms", "d", "phi")


@dataclass(frozen=True)
class Layout:
    """How an array holds its functions."""

    title: str
    axis: int  # the one that counts the functions
    order: str = ""  # in a matrix, how each function was flattened: "C" by rows, "F" by columns

    def function_shape(self, shape: Shape, window: Shape) -> Shape | None:
        """The functions' shape, for an array of this one. A flattened function is the window or a square."""
        if len(shape) != (2 if self.order else 3):
            return None
        rest = shape[1:] if self.axis == 0 else shape[:-1]
        if not self.order:
            return rest
        square = (math.isqrt(rest[0]),) * 2
        return next((each for each in (window, square) if math.prod(each) == rest[0]), None)

    def stack(self, array: Array, shape: Shape) -> Array:
        """The functions as (count, *shape)."""
        functions = np.moveaxis(array, self.axis, 0)
        if self.order == "F":
            return functions.reshape(-1, *shape[::-1]).swapaxes(1, 2)
        return functions.reshape(-1, *shape)


LAYOUTS: Mapping[str, Layout] = {
    "first": Layout("A stack along the first axis", 0),
    "last": Layout("A stack along the last axis", -1),
    "rows": Layout("One function a row, flattened by rows", 0, "C"),
    "columns": Layout("One function a column, flattened by columns", -1, "F"),
    "rows-by-columns": Layout("One function a row, flattened by columns", 0, "F"),
    "columns-by-rows": Layout("One function a column, flattened by rows", -1, "C"),
}


class AmbiguousDictionary(FileError):
    """The file can be read in several ways. Ask, and read it again with the answer.

    `candidates` has the first few functions, as (n, rows, columns), for each possible answer.
    """

    def __init__(self, message: str, candidates: Mapping[str, Array]) -> None:
        super().__init__(message)
        self.candidates = candidates


class AmbiguousLayout(AmbiguousDictionary):
    """The array fits several of `LAYOUTS`."""

    def __init__(self, path: Path, shape: Shape, candidates: Mapping[str, Array]) -> None:
        choices = " or ".join(f"--layout {name} ({LAYOUTS[name].title.lower()})" for name in candidates)
        problem = f"The array of {format_shape(shape)} in {path} can be read in two ways."
        super().__init__(f"{problem} Give {choices}", candidates)


class AmbiguousArray(AmbiguousDictionary):
    """Several of the file's arrays fit equally well."""

    def __init__(self, path: Path, candidates: Mapping[str, Array]) -> None:
        problem = f"In {path}, several arrays could be meant ({', '.join(candidates)[:200]})."
        super().__init__(
            f"{problem} Name one, as in --dictionary {path}:{next(iter(candidates))}", candidates
        )


def read_dictionary(
    path: str | os.PathLike[str], window: tuple[int, int], layout: str | None = None, array: str | None = None
) -> Dictionary:
    """Read a file or a folder; `array` names one of a file's arrays. Any failure is a FileError.

    Without a `layout`, one whose functions match the window wins, and failing that one with square
    functions. So the dictionary's shape may differ from the window.
    """
    path = Path(path)
    with as_file_error(path), warnings.catch_warnings(action="ignore"):  # numpy warns of old headers
        if layout is not None and layout not in LAYOUTS:
            raise Refusal(f"there is no layout {layout!r}; the layouts are {', '.join(LAYOUTS)}")
        if path.is_dir() and array is None:
            name = path.resolve().name
            return Dense(_read_folder(path), f"{name}/", name)
        functions = _read_file(path, tuple(window), layout, array)
        for index, function in enumerate(functions):
            _check_function(function, f"function {index} (counted from 0)")
        if array is not None:
            return Dense(functions, f"{path.name}:{array}", f"{path.stem} ({array})")
        return Dense(functions, path.name, path.stem)


def _read_file(path: Path, window: Shape, layout: str | None, array_name: str | None) -> Array:
    with open_regular_file(path) as file:
        form, arrays = list_arrays(file)
        names = [name for name, each in LAYOUTS.items() if each.order != ("C" if form == "mat" else "F")]
        if mark := arrays.pop(_MARK, None):
            if math.prod(mark.shape) != 1 or mark.dtype.kind not in "iuf" or mark.load().item() != _VERSION:
                raise Refusal("a newer version of FaSE Lab wrote it; update to read it")
            layout = layout or ("last" if form == "mat" else "first")
        fitting = _best_fits(_candidates(arrays, array_name), window, [layout] if layout else names)
        if len(fitting) > 1:
            raise AmbiguousArray(path, {name: _preview(arrays[name], fitting[name]) for name in fitting})
        name, shapes = fitting.popitem()
        array = _load(arrays[name])
    stacks = {name: LAYOUTS[name].stack(array, shape) for name, shape in shapes.items()}
    first, *others = stacks.values()
    # NaN would make even equal readings differ, and is refused whichever is meant.
    if others and np.isfinite(array).all() and not all(np.array_equal(first, other) for other in others):
        previews = {name: each[:PREVIEW].copy() for name, each in stacks.items()}
        raise AmbiguousLayout(path, array.shape, previews)
    return first


def _load(stored: StoredArray) -> Array:
    _check_size(math.prod(stored.shape), stored.dtype)
    return stored.load()


def _preview(stored: StoredArray, shapes: Mapping[str, Shape]) -> Array:
    """The first functions in the first layout. An array that cannot be read is refused only once chosen."""
    layout, shape = next(iter(shapes.items()))
    try:
        return LAYOUTS[layout].stack(_load(stored), shape)[:PREVIEW].copy()
    except Refusal:
        return np.zeros((1, *shape))


def _candidates(arrays: dict[str, StoredArray], name: str | None) -> dict[str, StoredArray]:
    """The array of this name, or else those with a usual name, or else all arrays of numbers."""
    arrays = {key: each for key, each in arrays.items() if each.dtype.kind in "biufc" and all(each.shape)}
    if not arrays:
        raise Refusal("it holds no array of numbers (cells, structures and sparse matrices are not read)")
    if name is None:
        return {key: each for key, each in arrays.items() if key.lower() in _USUAL_NAMES} or arrays
    if name not in arrays:
        others = f"it has {', '.join(arrays)[:200]}" if any(arrays) else "its only array has no name"
        raise Refusal(f"it has no array of numbers called {name!r}; {others}")
    return {name: arrays[name]}


def _best_fits(
    arrays: dict[str, StoredArray], window: Shape, layouts: list[str]
) -> dict[str, dict[str, Shape]]:
    """The arrays that fit best, each with its functions' shape in the layouts in which it does."""
    ranked: dict[int, dict[str, dict[str, Shape]]] = {}
    for name, stored in arrays.items():
        for layout in layouts:
            shape = LAYOUTS[layout].function_shape(stored.shape, window)
            if shape and math.prod(shape) > 1 and max(shape) <= MAX_WINDOW:
                rank = 0 if shape == window else 1 if shape[0] == shape[1] else 2
                ranked.setdefault(rank, {}).setdefault(name, {})[layout] = shape
    if not ranked:
        largest = max((each.shape for each in arrays.values()), key=math.prod)
        where = f" in the layout {layouts[0]!r}" if len(layouts) == 1 else ""
        raise Refusal(
            f"an array of {format_shape(largest)} is no dictionary{where}: it must be a stack such as N × "
            f"{format_shape(window)} or a matrix such as N × {math.prod(window)}, of functions up to "
            f"{MAX_WINDOW} × {MAX_WINDOW}"
        )
    return ranked[min(ranked)]


def _read_folder(folder: Path) -> Array:
    """Each picture's brightness as it is, in the order of the names."""
    paths = pictures_in(folder)
    if not paths:
        raise Refusal("the folder holds no pictures")
    functions: list[Array] = []
    for path in paths:
        picture = read_picture(path)
        if max(picture.size) > MAX_WINDOW:
            raise Refusal(
                f"{path.name} is {format_shape(picture.size)}, and a function's limit is {MAX_WINDOW} a side"
            )
        if functions and picture.size != functions[0].shape:
            raise Refusal(
                f"its pictures differ in size: {paths[0].name} is {format_shape(functions[0].shape)}, "
                f"and {path.name} is {format_shape(picture.size)}"
            )
        _check_size(len(paths) * math.prod(picture.size), np.dtype(np.float64))
        channels = 1 if picture.metadata.colour == "Lab" else picture.colour_channels
        functions.append(picture.planes[..., :channels].mean(axis=-1, dtype=np.float64))
        _check_function(functions[-1], path.name)
    return np.array(functions)


def _check_size(values: int, dtype: np.dtype[np.generic]) -> None:
    """Refuse too large a dictionary. All but single precision is counted as double, as it is kept."""
    itemsize = dtype.itemsize if dtype.kind == "c" or dtype == np.float32 else max(8, dtype.itemsize)
    check_bytes("the dictionary", values * itemsize, MAX_DICTIONARY_BYTES)


def _check_function(function: Array, name: str) -> None:
    if not np.isfinite(function).all():
        raise Refusal(f"{name} holds NaN or infinity")
    if not function.any():
        raise Refusal(f"{name} is all zero, so it could never be selected; remove it")


def learn_dictionary(picture: Picture, window: tuple[int, int], mask: Mask | None = None) -> Dictionary:
    """The KLT of a picture's pixels outside `mask`, to use on other pictures or to save."""
    lost = np.zeros(picture.size, bool) if mask is None else mask
    colours = picture.planes[..., : picture.colour_channels]
    return learn_klt(tuple(window), colours, lost, f"klt of {picture.name}", f"KLT of {picture.name}")


def write_dictionary(path: str | os.PathLike[str], dictionary: Dictionary) -> None:
    """Write every function: along the first axis in .npz and .npy, and along the last in .mat."""
    suffix = Path(path).suffix.lower()
    with as_file_error(path, "write"):
        if suffix not in SUFFIXES:
            raise Refusal(f"a dictionary's name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}")
        dtype = dictionary[0].dtype
        _check_size(len(dictionary) * math.prod(dictionary.shape), dtype)
        functions, start = np.empty((len(dictionary), *dictionary.shape), dtype), 0
        for chunk in dictionary.chunks():
            functions[start : start + len(chunk)] = chunk
            start += len(chunk)
    with replacing(path) as file:
        if suffix == ".npy":
            np.save(file, functions, allow_pickle=False)
        elif suffix == ".npz":
            np.savez(file, functions=functions, fase_dictionary=_VERSION)
        else:
            import scipy.io  # Slow to import.

            scipy.io.savemat(file, {"functions": np.moveaxis(functions, 0, -1), _MARK: _VERSION})
