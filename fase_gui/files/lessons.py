"""The lessons, read from resources/lessons. A new lesson is one TOML file there (see docs/teaching.md)."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import resources
from typing import Any

import numpy as np

from fase import PRESETS, Settings
from fase_gui.files.errors import FileError
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import Picture, picture_from_array
from fase_gui.files.pictures.picture import Mask
from fase_gui.files.samples import load_sample
from fase_gui.files.text import decode_text

_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One step of a lesson: what is set up, and what is said about it. Places are (x, y) in the crop."""

    label: str
    text: str
    sample: str
    crop: Sequence[int] = ()
    """(x, y, width, height) in the sample."""
    blocks: Sequence[Sequence[int]] = ()
    """Each (x, y, width, height)."""
    discs: Sequence[Sequence[int]] = ()
    """Each (x, y, diameter)."""
    pattern: str = ""
    settings: Settings
    tab: str = "Watch"
    detail: str = "PSNR"
    compare: Sequence[str] = ()
    inspect: Sequence[int] = ()
    zoom: Sequence[int] = ()
    """(x, y, magnification)."""
    timeline: int | str = "play"
    """An iteration to stand at, or "play", "end" or "areas"."""

    def picture(self) -> Picture:
        picture = load_sample(self.sample)
        if not self.crop:
            return picture
        x, y, width, height = self.crop
        return picture_from_array(picture.pixels[y : y + height, x : x + width].copy(), picture.name)

    def mask(self, picture: Picture) -> Mask:
        mask = make_pattern(self.pattern, picture) if self.pattern else np.zeros(picture.size, bool)
        rows, cols = np.indices(picture.size, sparse=True)
        for x, y, width, height in self.blocks:
            mask[y : y + height, x : x + width] = True
        for x, y, diameter in self.discs:
            mask |= np.hypot(cols + 0.5 - x, rows + 0.5 - y) <= diameter / 2
        return mask


@dataclass(frozen=True, kw_only=True)
class Lesson:
    name: str
    title: str
    scenes: tuple[Scene, ...]
    scored: bool = False
    """Whether each step's button keeps its PSNR, so that the steps can be compared."""


def _scene(shared: Mapping[str, Any], step: Mapping[str, Any]) -> Scene:
    settings = replace(PRESETS["paper"], **(shared.get("settings", {}) | step.get("settings", {})))
    scene = Scene(**{**shared, **step, "settings": settings})
    return replace(scene, text=scene.text.replace(" dB", "\N{NO-BREAK SPACE}dB"))


def parse_lesson(name: str, text: str | bytes) -> Lesson:
    try:
        fields = tomllib.loads(text if isinstance(text, str) else decode_text(text))
        if fields.pop("version", None) != _VERSION:
            raise ValueError(f"it must say version = {_VERSION}")
        shared, steps = fields.pop("setup", {}), fields.pop("step", ())
        if not steps:
            raise ValueError("it has no [[step]]")
        return Lesson(name=name, scenes=tuple(_scene(shared, step) for step in steps), **fields)
    except (TypeError, ValueError) as error:
        raise FileError(f"Cannot read the lesson {name}: {error}") from None


def read_lessons() -> tuple[Lesson, ...]:
    """In the order of their files' names."""
    files = sorted((resources.files("fase_resources") / "lessons").iterdir(), key=lambda file: file.name)
    return tuple(
        parse_lesson(file.name.removesuffix(".toml").lstrip("0123456789-"), file.read_bytes())
        for file in files
        if file.name.endswith(".toml")
    )
