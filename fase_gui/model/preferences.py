"""What the app remembers between starts, in one JSON file. Damage to it only loses the preferences."""

import dataclasses
import json
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QIODevice, QSaveFile, QStandardPaths

from fase import PRESETS, Settings
from fase_gui.files.text import decode_text

T = TypeVar("T")

_VERSION = 1


def default_path() -> Path:
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    return Path(folder) / "fase-lab" / "preferences.json"


def data_folder() -> Path:
    """Where the app keeps files of its own."""
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(folder) / "fase-lab"


class Preferences:
    """Values by name, kept in a JSON file. Without a path, nothing is read or written."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        try:
            stored = json.loads(decode_text(path.read_bytes())) if path else None
        except (OSError, ValueError, RecursionError):
            stored = None
        usable = isinstance(stored, dict) and stored.get("version") == _VERSION
        self._values: dict[str, Any] = stored if usable and stored else {"version": _VERSION}

    def get(self, key: str, default: T) -> T:
        """The stored value, if it has the default's type."""
        value: T = self._values.get(key, default)
        return value if type(value) is type(default) else default

    def set(self, key: str, value: object) -> None:
        self._values[key] = value

    def last_settings(self) -> Settings:
        try:
            return dataclasses.replace(PRESETS["paper"], **self.get("settings", dict[str, Any]()))
        except (TypeError, ValueError, OverflowError):
            return PRESETS["paper"]

    def remember_settings(self, settings: Settings) -> None:
        """A dictionary that has no name cannot be kept here, so the default takes its place."""
        values = {field.name: getattr(settings, field.name) for field in dataclasses.fields(settings)}
        self.set("settings", {key: v for key, v in values.items() if isinstance(v, str | int | float)})

    def save(self) -> None:
        """Write atomically. A read-only home is no reason to bother the user."""
        if self.path is None:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError:
            return
        file = QSaveFile(str(self.path))
        if file.open(QIODevice.OpenModeFlag.WriteOnly):
            file.write(json.dumps(self._values, indent=1).encode())
            file.commit()
