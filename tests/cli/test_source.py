"""--source, and the copied command and script that use it."""

import shlex
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import fase
from fase_gui.files.pictures import read_picture
from fase_gui.files.snippets import as_command, as_python

HEAL = fase.PRESETS["heal"]
LOSS, SOURCE = np.zeros((2, 128, 160), bool)
LOSS[50:80, 30:60] = SOURCE[:64, 90:] = True


@pytest.fixture
def pixels(tmp_path):
    values = np.random.default_rng(0).integers(0, 255, LOSS.shape, np.uint8)
    for name, array in {"photo": values, "mask": LOSS, "source": SOURCE, "empty": LOSS & SOURCE}.items():
        Image.fromarray(array).save(tmp_path / f"{name}.png")
    return values


def test_patches_come_from_the_source(run, pixels):
    assert run("inpaint photo.png --mask mask.png --preset heal --source source.png -o out.png").code == 0
    written = read_picture("out.png").pixels
    np.testing.assert_array_equal(written, fase.inpaint(pixels, LOSS, HEAL, source=SOURCE))
    assert (written != fase.inpaint(pixels, LOSS, HEAL)).any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--source source.png -o out.png", "add --preset heal"),
        ("--preset heal --source none.png -o out.png", "none.png"),
        ("--preset heal --source empty.png -o out.png", "marks no pixel"),
        ("--preset heal --source source.png -o source.png", "one of the inputs"),
    ],
)
def test_a_source_that_cannot_work_is_refused(run, pixels, options, cause):
    outcome = run("inpaint photo.png --mask mask.png", options)
    assert outcome.code
    assert cause in " ".join(outcome.err)


def test_evaluate_refuses_a_source_that_it_would_not_use(run, pixels):
    outcome = run("evaluate photo.png --mask mask.png --source source.png")
    assert outcome.code
    assert "add --preset heal" in " ".join(outcome.err)


@pytest.mark.skipif(sys.platform == "win32", reason="splits a POSIX command line")
def test_copies_keep_the_source_and_the_try(run, pixels, tmp_path):
    settings = replace(HEAL, seed=2)
    work, names = (read_picture("photo.png"), LOSS, settings, tmp_path, SOURCE), {}
    expected = fase.inpaint(pixels, LOSS, settings, source=SOURCE)
    exec(as_python(*work).text, names)
    np.testing.assert_array_equal(names["result"], expected)
    words = shlex.split(as_command(*work).text)
    assert run(*map(type(tmp_path), words[words.index("inpaint") :])).code == 0
    np.testing.assert_array_equal(read_picture(words[-1]).pixels, expected)
