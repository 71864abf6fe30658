"""Lessons that are typed as TOML, and use the app's samples. docs/teaching.md lists the keys."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from importlib import resources
from typing import Any

import numpy as np

from fase import PRESETS, Settings
from fase.dictionaries import kinds
from fase_gui.files.errors import FileError, Refusal, as_file_error
from fase_gui.files.experiments.saved import Pinned, SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint, check_choice, check_keys, checked_numbers
from fase_gui.files.lessons.lesson import MAX_STEPS, Lesson, LessonStep, Prediction, as_refusal
from fase_gui.files.patterns import PATTERNS, make_pattern
from fase_gui.files.pictures import Picture, picture_from_array
from fase_gui.files.samples import SAMPLES, load_sample
from fase_gui.files.text import decode_text

_VERSIONS = (1, 2)
_MOST_SHAPES, _MOST_PINS, _FURTHEST = 200, 6, 100_000
_VIEW_KEYS = tuple(field.name for field in fields(Viewpoint))
_STEP_KEYS = (
    *("label", "text", "choices", "answer", "reason", "sample", "crop", "blocks", "discs", "pattern"),
    *("preset", "settings", "compare", *_VIEW_KEYS),
)


@lru_cache(4)
def _cropped_sample(name: str, crop: tuple[int, ...]) -> Picture:
    picture = load_sample(name)
    if not crop:
        return picture
    x, y, width, height = crop
    if not (pixels := picture.pixels[y : y + height, x : x + width]).size:
        raise ValueError("the crop holds no pixel of the sample")
    return picture_from_array(pixels.copy(), picture.name)


@dataclass(frozen=True)
class _SampleSetup:
    """A sample with its losses. Places are (x, y) in the crop."""

    sample: str
    crop: tuple[int, ...]
    blocks: tuple[tuple[int, ...], ...]
    discs: tuple[tuple[float, ...], ...]
    pattern: str
    settings: Settings
    pinned: tuple[Pinned, ...]

    def experiment(self) -> SavedExperiment:
        picture = _cropped_sample(self.sample, self.crop)
        mask = make_pattern(self.pattern, picture) if self.pattern else np.zeros(picture.size, bool)
        rows, cols = np.indices(picture.size, sparse=True)
        for x, y, width, height in self.blocks:
            mask[y : y + height, x : x + width] = True
        for across, down, diameter in self.discs:
            mask |= np.hypot(cols + 0.5 - across, rows + 0.5 - down) <= diameter / 2
        return SavedExperiment(picture, mask, self.settings, pinned=self.pinned)


def _listed(step: Mapping[str, Any], key: str, most: int) -> list[Any]:
    if not isinstance(entries := step.get(key, []), list) or len(entries) > most:
        raise ValueError(f"{key} must be a list of at most {most}")
    return entries


def _variant(name: Any, settings: Settings) -> Pinned:
    """A preset, or the step's settings with another dictionary."""
    if not isinstance(name, str):
        raise ValueError("compare must list dictionaries or presets by name")
    if name in PRESETS:
        return Pinned(name.capitalize(), PRESETS[name])
    varied = replace(settings, dictionary=name)
    return Pinned(kinds()[name].title if name in kinds() else name.upper().replace("+", " ∪ "), varied)


def _step(shared: Any, own: Any) -> LessonStep:
    changes: dict[str, Any] = {}
    for table, name in ((shared, "[setup]"), (own, "the step")):
        check_keys(table, name, _STEP_KEYS)
        check_keys(table.get("settings", {}), "settings", Settings)
        changes |= table.get("settings", {})
    step = {**shared, **own}
    check_choice(step.get("sample"), "sample", SAMPLES)
    check_choice(preset := step.get("preset", "paper"), "preset", PRESETS)
    if (pattern := step.get("pattern", "")) != "":
        check_choice(pattern, "pattern", PATTERNS)
    try:
        settings = replace(PRESETS[preset], **changes)
    except (TypeError, OverflowError) as error:
        raise ValueError(f"a setting has a value of the wrong kind ({error})") from None
    crop = step.get("crop", ())
    setup = _SampleSetup(
        step["sample"],
        checked_numbers(crop, "crop", 4 if crop else 0, 0, _FURTHEST),
        tuple(checked_numbers(b, "a block", 4, 0, _FURTHEST) for b in _listed(step, "blocks", _MOST_SHAPES)),
        tuple(
            checked_numbers(disc, "a disc", 3, -_FURTHEST, _FURTHEST, whole=False)
            for disc in _listed(step, "discs", _MOST_SHAPES)
        ),
        pattern,
        settings,
        tuple(_variant(name, settings) for name in _listed(step, "compare", _MOST_PINS)),
    )
    return LessonStep(
        label=step.get("label", ""),
        text=step.get("text", ""),
        experiment=setup.experiment,
        viewpoint=Viewpoint.of({key: step[key] for key in _VIEW_KEYS if key in step}),
        prediction=Prediction.of(step),
    )


def parse_lesson(name: str, text: str | bytes, *, try_steps: bool = True) -> Lesson:
    """Any failure is a FileError. `try_steps` also makes each step's picture, which takes a moment."""
    with as_file_error(f"the lesson {name}"), as_refusal():
        try:
            content = tomllib.loads(text if isinstance(text, str) else decode_text(text))
        except RecursionError:
            raise Refusal("its brackets are nested too deeply") from None
        if content.pop("version", None) not in _VERSIONS:
            raise Refusal(f"it must say version = {_VERSIONS[-1]}, or is for a newer FaSE Lab")
        check_keys(content, "it", ("title", "point", "scored", "core", "setup", "step"))
        steps = []
        for number, own in enumerate(_listed(content, "step", MAX_STEPS), 1):
            with as_refusal(f"step {number}: "):
                steps.append(_step(content.get("setup", {}), own))
                if try_steps:
                    steps[-1].experiment()
        return Lesson(
            name=name,
            title=content.get("title", ""),
            steps=tuple(steps),
            point=content.get("point", ""),
            scored=bool(content.get("scored")),
            core=bool(content.get("core")),
        )


def read_built_in_lessons() -> tuple[list[Lesson], list[FileError]]:
    """The lessons in the order of their files' names, and why any other file there could not be read."""
    lessons: list[Lesson] = []
    errors = []
    for file in sorted((resources.files("fase_resources") / "lessons").iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            try:
                with as_file_error(file.name):
                    name = file.name.removesuffix(".toml").lstrip("0123456789-")
                    if any(lesson.name == name for lesson in lessons):
                        raise Refusal(f"another lesson is called {name}")
                    lessons.append(parse_lesson(name, file.read_bytes(), try_steps=False))
            except FileError as error:
                errors.append(error)
    return lessons, errors
