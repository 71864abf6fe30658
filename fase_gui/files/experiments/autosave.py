"""Autosave: keeps unsaved work on disk, cheaply enough to do it every few seconds.

Each running app has a folder, and holds a lock that the system releases if it dies. Pictures, fills and
dictionaries go into the folder once. The state, a small zip with the manifest and the mask, is replaced at
each save, and only after the arrays that it names are on disk.
"""

import secrets
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
from filelock import BaseFileLock, FileLock

from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError, as_file_error
from fase_gui.files.experiments import archive, manifest
from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.pictures.picture import Pixels

_STATE = "state.zip"
_FOLDERS = "unsaved-"


class Autosave:
    """The autosave of one window, under `root`. Its methods may be called from any thread."""

    def __init__(self, root: Path) -> None:
        self._folder = root / f"{_FOLDERS}{secrets.token_hex(6)}"
        self._owner = _lock(self._folder)
        self._busy = threading.Lock()
        self._closed = False
        # Holding the owner of each array keeps its id from being reused.
        self._stored: dict[int, tuple[object, str]] = {}

    def save(self, experiment: SavedExperiment, document: Path | None = None) -> None:
        """Write the work, which belongs to the .fase file `document`. Any failure is a FileError."""
        used: dict[int, tuple[object, str]] = {}

        def store(kind: str, owner: object, make: Callable[[], Pixels]) -> str:
            known = self._stored.get(id(owner))
            if known is None or not (self._folder / known[1]).exists():
                name = f"{kind}-{secrets.token_hex(6)}.npy"
                with replacing(self._folder / name) as file:
                    np.save(file, make(), allow_pickle=False)
                known = self._stored[id(owner)] = owner, name
            used[id(owner)] = known
            return known[1]

        with self._busy, as_file_error(self._folder, "autosave to"):
            if self._closed:
                return
            if not self._owner.is_locked:
                self._folder.parent.mkdir(parents=True, exist_ok=True)
                self._owner.acquire()
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            content = manifest.encode(experiment, store)
            paths = {"document": document, "source": experiment.picture.path}
            content |= {key: path and str(path) for key, path in paths.items()}
            with archive.writing(self._folder / _STATE) as state:
                archive.write_state(state, content, experiment.mask)
            for key in self._stored.keys() - used.keys():
                (self._folder / self._stored.pop(key)[1]).unlink(missing_ok=True)

    def clear(self) -> None:
        """Delete the state, as nothing is unsaved. The arrays stay, so that the next `save` is cheap too."""
        with self._busy, suppress(OSError):
            (self._folder / _STATE).unlink()

    def close(self) -> None:
        """Remove everything, at an orderly exit. A `save` that arrives later does nothing."""
        with self._busy:
            self._closed = True
            self._stored.clear()
            _remove(self._folder, self._owner)


@dataclass(frozen=True)
class Recovery:
    """Work that an app left behind when it crashed."""

    name: str  # the picture's
    saved: datetime
    document: Path | None
    folder: Path

    def load(self) -> SavedExperiment:
        """Read the work, which stays on offer until `discard`. Any failure is a FileError."""

        def load(name: str, limit: int) -> Pixels:
            path = self.folder / Path(name).name
            with path.open("rb") as file:
                return archive.read_array(file, path.stat().st_size, limit)

        with archive.reading(self.folder / _STATE) as (state, content):
            experiment = archive.decode(state, content, load)
            path = content["source"] and Path(content["source"])
            original = experiment.original and replace(experiment.original, path=path)
            return replace(experiment, picture=replace(experiment.picture, path=path), original=original)

    def discard(self) -> None:
        _remove(self.folder, _lock(self.folder))


def find_recoveries(root: Path) -> list[Recovery]:
    """What crashed apps left under `root`, newest first. Never raises, since the app must start."""
    found = []
    with suppress(OSError):
        for folder in filter(Path.is_dir, list(root.glob(f"{_FOLDERS}*"))):
            # The lock's Timeout is an OSError. An unreadable state stays: a newer version may own it.
            with suppress(OSError, FileError), _lock(folder) as lock:
                if not (state := folder / _STATE).exists():
                    _remove(folder, lock)
                    continue
                with archive.reading(state) as (_, content):
                    saved = datetime.fromtimestamp(state.stat().st_mtime)
                    document = content["document"] and Path(content["document"])
                    found.append(Recovery(str(content["picture"]["name"]), saved, document, folder))
    return sorted(found, key=lambda recovery: recovery.saved, reverse=True)


def _lock(folder: Path) -> BaseFileLock:
    return FileLock(folder.with_suffix(".lock"), timeout=0, thread_local=False)


def _remove(folder: Path, lock: BaseFileLock) -> None:
    with suppress(OSError):
        (folder / _STATE).unlink()  # first, so that half a folder is never offered
    shutil.rmtree(folder, ignore_errors=True)
    lock.release(force=True)
    with suppress(OSError):
        Path(lock.lock_file).unlink()
