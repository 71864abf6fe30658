"""The zip around a manifest: experiment.json, mask.pbm, and a .npy for each array."""

import json
import math
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from fase_gui.files.atomic import replacing
from fase_gui.files.errors import Refusal, as_file_error
from fase_gui.files.experiments import manifest
from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.limits import MAX_EXPERIMENT_BYTES, MAX_MANIFEST_BYTES, check_bytes
from fase_gui.files.pictures.npy import read_header
from fase_gui.files.pictures.picture import Mask, Picture, Pixels
from fase_gui.files.pictures.reading import open_regular_file

SUFFIX = ".fase"
_MANIFEST = "experiment.json"
_MASK = "mask.pbm"
# Deflating a large photograph would take seconds and save about a quarter.
_DEFLATE_BELOW = 32_000_000


def is_experiment(path: str | os.PathLike[str]) -> bool:
    """Whether to open a file as an experiment, judged by its content as pictures are, or else by its name."""
    try:
        with open_regular_file(Path(path)) as file:
            if file.read(4) == b"PK\3\4":
                with zipfile.ZipFile(file) as archive:
                    if _MANIFEST in archive.namelist():
                        return True
    except (OSError, ValueError, NotImplementedError, Refusal, zipfile.BadZipFile):
        pass
    return Path(path).suffix.lower() == SUFFIX


def write_experiment(path: str | os.PathLike[str], experiment: SavedExperiment) -> None:
    """Write a .fase file atomically. Any failure is a FileError."""
    with writing(path) as archive:
        write_state(archive, manifest.encode(experiment, array_store(archive)), experiment.mask)
        check_sizes(archive)  # never write what could not be opened again


def read_experiment(path: str | os.PathLike[str]) -> SavedExperiment:
    """Read a .fase file. Its pictures have no `path`. Any failure is a FileError."""
    with reading(Path(path)) as (archive, content):
        return decode(archive, content, array_loader(archive))


def array_store(archive: zipfile.ZipFile) -> manifest.Store:
    """A function that writes each owner's array into the zip once."""
    names: dict[int, str] = {}

    def store(kind: str, owner: object, make: Callable[[], Pixels]) -> str:
        if id(owner) not in names:
            name = names[id(owner)] = f"{kind}-{len(names) + 1}.npy"
            array = make()
            small = array.nbytes < _DEFLATE_BELOW
            archive.compression = zipfile.ZIP_DEFLATED if small else zipfile.ZIP_STORED
            with archive.open(name, "w", force_zip64=not small) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
        return names[id(owner)]

    return store


def array_loader(archive: zipfile.ZipFile) -> manifest.Load:
    def load(name: str, limit: int) -> Pixels:
        with archive.open(name) as member:
            return read_array(member, archive.getinfo(name).file_size, limit)

    return load


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[zipfile.ZipFile]:
    with replacing(path) as file, zipfile.ZipFile(file, "w", compresslevel=1) as archive:
        yield archive


def write_state(archive: zipfile.ZipFile, content: dict[str, Any], mask: Mask) -> None:
    archive.writestr(_MANIFEST, json.dumps(content, indent=1), zipfile.ZIP_DEFLATED)
    bits = ~np.packbits(mask, axis=1)  # in PBM, 0 is white
    archive.writestr(_MASK, _pbm_header(mask.shape) + bits.tobytes(), zipfile.ZIP_DEFLATED)


@contextmanager
def reading(path: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """The open zip and its manifest, once sizes and version are known to be acceptable."""
    with as_file_error(path), open_regular_file(path) as file:
        if file.read(2) != b"PK":
            raise Refusal("it is not a FaSE Lab experiment")
        with zipfile.ZipFile(file) as archive:
            if _MANIFEST not in archive.namelist():
                raise Refusal(f"it is not a FaSE Lab experiment, or is damaged: it has no {_MANIFEST}")
            check_sizes(archive)
            with archive.open(_MANIFEST) as member:
                content = json.loads(member.read(MAX_MANIFEST_BYTES))
            manifest.check_version(content)
            yield archive, content


def decode(archive: zipfile.ZipFile, content: dict[str, Any], load: manifest.Load) -> SavedExperiment:
    def load_mask(picture: Picture) -> Mask:
        (height, width), header = picture.size, _pbm_header(picture.size)
        size = height * math.ceil(width / 8)
        with archive.open(_MASK) as member:
            if member.read(len(header)) != header or len(bits := member.read(size + 1)) != size:
                raise ValueError("the mask does not fit the picture")
        rows = ~np.frombuffer(bits, np.uint8).reshape(height, -1)
        return np.unpackbits(rows, axis=1, count=width).view(bool)

    return manifest.decode(content, load, load_mask)


def read_array(file: IO[bytes], size: int, limit: int) -> Pixels:
    check_bytes("an array in it", size - 128, limit)  # less .npy's header
    read_header(file, size)
    file.seek(0)
    array = np.lib.format.read_array(file, allow_pickle=False)
    if file.read(1):  # a zip checks its checksum only at the end
        raise ValueError("an array is longer than its header says")
    return array


def check_sizes(archive: zipfile.ZipFile, manifest_name: str = _MANIFEST) -> None:
    """Refuse a zip that would unpack to more than the limits."""
    members = archive.infolist()
    check_bytes("the experiment", sum(member.file_size for member in members), MAX_EXPERIMENT_BYTES)
    check_bytes(manifest_name, archive.getinfo(manifest_name).file_size, MAX_MANIFEST_BYTES)
    # The other methods unpack all they are given at once, whatever size was announced.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise Refusal("it is damaged, or packed by a method other than deflate")


def _pbm_header(size: tuple[int, ...]) -> bytes:
    return f"P4\n{size[1]} {size[0]}\n".encode()
