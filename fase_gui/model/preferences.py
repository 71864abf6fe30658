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

# The presets of the first release, whose stored settings have no "coarse".
_REFINED = Settings(remove_mean=True, pairs=True, tiles=True, centroid=True, adapt=0.7, prior=1.3, reuse=0.4)
_BLENDED = dataclasses.replace(
    _REFINED, window=48, block=8, rho=0.82, edge_weights=0.65, edge_prior=0.9, similarity=1.2
)
_FIRST_PRESETS = {
    dataclasses.replace(_REFINED, window=32, block=4, rho=0.72, iterations=50): "fast",
    dataclasses.replace(_BLENDED, iterations=100, passes=2): "balanced",
    dataclasses.replace(_BLENDED, iterations=120, passes=5): "best",
}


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
        """The settings of the last start. An earlier release's preset becomes today's of that name."""
        stored = self.get("settings", dict[str, Any]())
        try:
            settings = Settings(**stored)
        except (TypeError, ValueError, OverflowError):
            return PRESETS["paper"]
        preset = None if "coarse" in stored else _FIRST_PRESETS.get(settings)
        return PRESETS[preset] if preset else settings

    def remember_settings(self, settings: Settings) -> None:
        """Keep the settings for the next start. A dictionary without a name gives way to the default."""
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
