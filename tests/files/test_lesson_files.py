"""Reading and writing lessons."""

import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from fase_gui.files.errors import FileError
from fase_gui.files.glossary import find_terms
from fase_gui.files.lessons import (
    is_lesson,
    parse_lesson,
    read_built_in_lessons,
    read_lesson,
    typed,
    write_lesson,
)

MANUAL = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_manuals_example_survives_packing_with_its_picture_stored_once(tmp_path):
    lesson, path = parse_lesson("x", EXAMPLE), tmp_path / "renamed.zip"
    write_lesson(path, lesson)
    assert is_lesson(path)
    assert sum(name.startswith("picture") for name in zipfile.ZipFile(path).namelist()) == 1
    again = read_lesson(path)
    path.unlink()
    assert (again.title, again.point, again.scored) == (lesson.title, lesson.point, True)
    assert [step.experiment().settings.window for step in again.steps] == [64, 32]
    for old, new in zip(lesson.steps, again.steps, strict=True):
        assert (old.text, old.prediction, old.viewpoint) == (new.text, new.prediction, new.viewpoint)
        assert np.array_equal(old.experiment().mask, new.experiment().mask)
        assert np.array_equal(old.experiment().picture.pixels, new.experiment().picture.pixels)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 2", "version = 3", "version"),
        ("crop", "corp", "step 1: .*corp"),
        ("window = 32", "window = 0", "step 2: .*window"),
        ("window = 32", "rho = " + "9" * 400, "step 2: "),
        ("window = 32", "dictionary = 3", "step 2: "),
        ("answer = 2", "answer = 3", "one of the choices"),
        ('"Half as much", ', "", "two or three choices"),
        ('"coffee"', '"tea"', "sample must be one of"),
        ("[328, 112,", "[9000, 112,", "no pixel"),
        ("[[56, 32, 16, 16]]", "[[56, 32]]", "a block must be 4"),
        ("[[56, 32, 16, 16]]", "[" * 9000, "nested"),
        ("[setup]", "[setup]\nzoom = [1, 2, nan]", "zoom"),
        ("[setup]", "[setup]\ntimeline = 'soon'", "timeline"),
        ("[setup]", "[setup]\nby_hand = { gap = [0, 32] }", "gap"),
        ("[setup]", "[setup]\ncompare = ['fft']", "fft"),
        ("title =", "title", "line 2"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_lesson_gets_one_line_with_the_cause(old, new, cause):
    assert old in EXAMPLE
    with pytest.raises(FileError, match=f"^Cannot read the lesson x: .*{cause}"):
        parse_lesson("x", EXAMPLE.replace(old, new))


def test_a_bad_built_in_lesson_leaves_the_others(tmp_path, monkeypatch):
    (tmp_path / "lessons").mkdir()
    for name, text in (("1-bad.toml", "title ="), ("2-good.toml", EXAMPLE), ("3-good.toml", EXAMPLE)):
        (tmp_path / "lessons" / name).write_text(text, "utf-8")
    monkeypatch.setattr(typed.resources, "files", lambda _: tmp_path)
    lessons, errors = read_built_in_lessons()
    assert ([lesson.name for lesson in lessons], len(errors)) == (["good"], 2)


def test_terms_are_found_as_whole_words_once():
    text = "Areas, an area, the BDFT; |R|·D and c in a CD, with ρ̂ = 1 and R·D²."
    assert [text[start:end] for start, end, _ in find_terms(text)] == ["Areas", "BDFT", "R", "D", "ρ̂"]
