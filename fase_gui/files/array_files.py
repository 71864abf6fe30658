"""The arrays in a .npy, .npz or MATLAB file, listed from their headers and loaded only on request.

MATLAB's format is parsed here because `scipy.io.loadmat` can crash the process on a damaged file.
"""

import math
import struct
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np

from fase_gui.files.arrays import Array
from fase_gui.files.errors import Refusal
from fase_gui.files.pictures.npy import read_header

_MAX_ARRAYS = 1000
_DAMAGED = "the file is damaged or truncated"

# MATLAB's codes for stored types, and the classes of plain numbers, from double to uint64.
_MAT_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MAT_NUMBERS, _MAT_SINGLE, _MAT_COMPLEX = range(6, 16), 7, 0x800
_MAT_MATRIX, _MAT_COMPRESSED = 14, 15
_MAT_HEAD = 4096


class StoredArray(NamedTuple):
    """An array that is not loaded yet. Check its size first."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    load: Callable[[], Array]


def list_arrays(file: IO[bytes]) -> tuple[str, dict[str, StoredArray]]:
    """The format ("npy", "npz" or "mat"), and the arrays by name. Keep the file open to load them."""
    file.seek(0)
    head = file.read(128)
    size = file.seek(0, 2)
    if head.startswith(b"\x93NUMPY"):
        file.seek(0)
        shape, _, dtype = read_header(file, size)
        return "npy", {"": StoredArray(shape, dtype, partial(_load_npy, file))}
    if head.startswith(b"PK"):
        return "npz", _list_npz(zipfile.ZipFile(file))
    if head[124:] in (b"\0\1IM", b"\1\0MI"):
        return "mat", _list_mat(file, size, "<" if head.endswith(b"IM") else ">")
    if head.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise Refusal("it is an HDF5 (MATLAB 7.3) file; save it again with save(…, '-v7')")
    if head[:1] == b"\x80":
        raise Refusal("it holds pickled Python objects, which are never loaded")
    raise Refusal("it is not a .npy, .npz or MATLAB file (in MATLAB or Octave, save with '-v7')")


def _load_npy(file: IO[bytes]) -> Array:
    file.seek(0)
    array: Array = np.lib.format.read_array(file, allow_pickle=False)
    return array


def _list_npz(archive: zipfile.ZipFile) -> dict[str, StoredArray]:
    def load(member: zipfile.ZipInfo) -> Array:
        with archive.open(member) as file:
            return _load_npy(file)

    arrays = {}
    for member in archive.infolist()[:_MAX_ARRAYS]:
        if member.filename.endswith(".npy"):
            with archive.open(member) as file:
                shape, _, dtype = read_header(file, member.file_size)
            arrays[member.filename.removesuffix(".npy")] = StoredArray(shape, dtype, partial(load, member))
    return arrays


def _list_mat(file: IO[bytes], size: int, order: str) -> dict[str, StoredArray]:
    def content(start: int, length: int, compressed: bool, most: int) -> memoryview:
        file.seek(start)
        if not compressed:
            return memoryview(file.read(min(length, most)))
        # Deflate never takes much more room than what it holds.
        packed = file.read(min(length, 2 * most))
        return memoryview(zlib.decompressobj().decompress(packed, most))[8:]

    arrays: dict[str, StoredArray] = {}
    start = 128
    for _ in range(_MAX_ARRAYS):
        if start + 8 > size:
            break
        file.seek(start)
        code, length = struct.unpack(order + "II", file.read(8))
        if code not in (_MAT_MATRIX, _MAT_COMPRESSED) or start + 8 + length > size:
            raise Refusal(_DAMAGED)
        arrays |= _mat_variable(partial(content, start + 8, length, code == _MAT_COMPRESSED), order)
        start += 8 + length
    return arrays


def _mat_variable(content: Callable[[int], memoryview], order: str) -> dict[str, StoredArray]:
    """One variable by its name, or nothing if it is no array of numbers."""
    head = content(_MAT_HEAD)
    _, flag_bytes, at = _mat_element(head, 0, order)
    flags = struct.unpack_from(order + "I", flag_bytes)[0]
    if flags & 0xFF not in _MAT_NUMBERS:
        return {}
    _, sizes, at = _mat_element(head, at, order)
    _, name, values = _mat_element(head, at, order)
    shape = tuple(np.frombuffer(sizes, order + "u4").tolist())
    is_complex, single = bool(flags & _MAT_COMPLEX), flags & 0xFF == _MAT_SINGLE
    dtype = np.dtype(("c8" if single else "c16") if is_complex else ("f4" if single else "f8"))

    def load() -> Array:
        data, at = content(_MAT_HEAD + math.prod(shape) * dtype.itemsize), values
        array = np.empty(shape, dtype, order="F")
        for part in (array.real, array.imag) if is_complex else (array,):
            code, stored, at = _mat_element(data, at, order)
            if code not in _MAT_TYPES:
                raise Refusal(_DAMAGED)
            with np.errstate(all="ignore"):
                part[...] = np.frombuffer(stored, order + _MAT_TYPES[code]).reshape(shape, order="F")
        return array

    return {bytes(name).decode(errors="replace"): StoredArray(shape, dtype, load)}


def _mat_element(data: memoryview, at: int, order: str) -> tuple[int, memoryview, int]:
    """The type and bytes of the element at `at`, and where the next one begins."""
    code, length = struct.unpack_from(order + "II", data, at)
    if code >> 16:  # up to four bytes share their tag's eight
        return code & 0xFFFF, data[at + 4 : at + 4 + (code >> 16)], at + 8
    return code, data[at + 8 : at + 8 + length], at + 8 + length + -length % 8
