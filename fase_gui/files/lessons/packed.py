"""A lesson as one file with its pictures: a zip of lesson.json and the arrays of its steps' experiments."""

import json
import zipfile
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from fase_gui.files.errors import Refusal, as_file_error
from fase_gui.files.experiments import manifest
from fase_gui.files.experiments.archive import array_loader, array_store, check_sizes, writing
from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.lessons.lesson import MAX_STEPS, Lesson, LessonStep, Prediction, as_refusal
from fase_gui.files.lessons.typed import parse_lesson
from fase_gui.files.limits import MAX_MANIFEST_BYTES, MAX_PICTURE_BYTES, check_bytes
from fase_gui.files.pictures.picture import Mask, Picture
from fase_gui.files.pictures.reading import open_regular_file

LESSON_SUFFIX = ".faselesson"
_MANIFEST = "lesson.json"
_FORMAT, _VERSION = "FaSE Lab lesson", 2
_MAX_TOML_BYTES = 1_000_000


def is_lesson(path: Path) -> bool:
    """Whether to open a file as a lesson: by its name, or by its content if mail has renamed it."""
    if path.suffix.lower() in (LESSON_SUFFIX, ".toml"):
        return True
    try:
        with open_regular_file(path) as file:
            if file.read(4) != b"PK\3\4":
                return False
            with zipfile.ZipFile(file) as archive:
                return _MANIFEST in archive.namelist()
    except (OSError, ValueError, NotImplementedError, Refusal, zipfile.BadZipFile):
        return False


def write_lesson(path: Path, lesson: Lesson) -> None:
    """Write atomically, with each picture once. Any failure is a FileError."""
    # The store tells pictures apart by identity, so all of them must be alive together.
    experiments = [replace(step.experiment(), viewpoint=step.viewpoint) for step in lesson.steps]
    with writing(path) as archive:
        store, steps = array_store(archive), []
        for step, experiment in zip(lesson.steps, experiments, strict=True):
            entry: dict[str, Any] = {"label": step.label, "text": step.text}
            if asked := step.prediction:
                entry |= {"choices": asked.choices, "answer": asked.answer + 1, "reason": asked.reason}
            entry["mask"] = store("mask", experiment.mask, partial(np.packbits, experiment.mask, axis=1))
            steps.append(entry | {"experiment": manifest.encode(experiment, store)})
        content = {"format": _FORMAT, "version": _VERSION, "title": lesson.title, "point": lesson.point}
        content |= {"scored": lesson.scored, "steps": steps}
        archive.writestr(_MANIFEST, json.dumps(content, indent=1), zipfile.ZIP_DEFLATED)
        check_sizes(archive, _MANIFEST)


def read_lesson(path: Path) -> Lesson:
    """Read either kind of lesson, and try each step. Any failure is a FileError."""
    with as_file_error(path), open_regular_file(path) as file:
        if file.read(2) != b"PK":
            if path.suffix.lower() == LESSON_SUFFIX:
                raise Refusal("it is not a FaSE Lab lesson, or is damaged")
            file.seek(0)
            check_bytes("the lesson", path.stat().st_size, _MAX_TOML_BYTES)
            return replace(parse_lesson(path.name, file.read(_MAX_TOML_BYTES)), name=path.stem, core=False)
        with zipfile.ZipFile(file) as archive:
            if _MANIFEST not in archive.namelist():
                raise Refusal(f"it is not a FaSE Lab lesson, or is damaged: it has no {_MANIFEST}")
            check_sizes(archive, _MANIFEST)
            with archive.open(_MANIFEST) as member:
                content = json.loads(member.read(MAX_MANIFEST_BYTES))
            if content["format"] != _FORMAT:
                raise Refusal("it is not a FaSE Lab lesson")
            if content["version"] > _VERSION:
                raise Refusal("a newer version saved it; update FaSE Lab to open it")
            # Trying each step fills this cache, so the steps can be made again once the zip is closed.
            load, steps = cache(array_loader(archive)), []
            for number, entry in enumerate(content["steps"][: MAX_STEPS + 1], 1):
                with as_refusal(f"step {number}: "):
                    steps.append(_step(entry, load))
            title, point, scored = content["title"], content["point"], bool(content["scored"])
            with as_refusal():
                return Lesson(name=path.stem, title=title, steps=tuple(steps), point=point, scored=scored)


def _step(entry: dict[str, Any], load: manifest.Load) -> LessonStep:
    def load_mask(picture: Picture) -> Mask:
        bits, (height, width) = load(entry["mask"], MAX_PICTURE_BYTES), picture.size
        if bits.shape != (height, -(-width // 8)):
            raise ValueError("the mask does not fit the picture")
        return np.unpackbits(bits, axis=1, count=width).view(bool)

    def experiment() -> SavedExperiment:
        return manifest.decode(entry["experiment"], load, load_mask)

    manifest.check_version(entry["experiment"])
    return LessonStep(
        label=entry["label"],
        text=entry["text"],
        experiment=experiment,
        viewpoint=experiment().viewpoint or Viewpoint(),
        prediction=Prediction.of(entry),
    )
