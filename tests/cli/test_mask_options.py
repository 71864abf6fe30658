"""The command says how it read a mask, and its advice works."""

import re

import numpy as np
import pytest
import tifffile
from PIL import Image

from fase_gui.files.masks import grow

COMMAND = "inpaint photo.png --preset fast -o out.png"


def changed(photo):
    with Image.open("out.png") as image:
        return (np.asarray(image) != photo).any(axis=-1)


@pytest.fixture
def blotted(photo, mask):
    """The photograph in noise, so that a fill changes every lost pixel."""
    pixels = np.random.default_rng(0).integers(256, size=photo.shape, dtype=np.uint8)
    Image.fromarray(pixels).save("photo.png")
    return pixels


def test_grow_widens_the_loss(run, blotted, mask):
    assert "Grown by 3" in run(COMMAND, "--mask mask.png --grow 3").err[-1]
    assert np.array_equal(changed(blotted), grow(mask, 3))


@pytest.mark.parametrize("kind", ["black on white", "a brighter mark"])
def test_the_advice_works(run, blotted, mask, kind):
    values = ~mask * 255 if kind == "black on white" else mask * 255 | np.roll(mask, 15, 0) * 90
    Image.fromarray(values.astype(np.uint8)).save("mask.png")
    [advice] = re.findall(r"add (--.*)\.$", run(COMMAND, "--mask mask.png").err[-1])
    assert len(run(COMMAND, "--mask mask.png", advice).err) == 1
    assert np.array_equal(changed(blotted), mask)


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        ("--mask black.png", 0, "Warning: Nothing is filled: the file has no marks"),
        ("--mask white.png", 1, "all one colour"),
        ("--mask mask.png --invert-mask", 0, "Nearly everything is lost"),
        ("--mask mask.png --grow 35", 0, "use a smaller --grow"),
        ("--pattern missing", 0, "no transparent, NaN or no-data pixel"),
        ("--pattern block --mask-rule bright", 2, "needs --mask"),
    ],
)
def test_filling_nothing_or_nearly_everything_names_the_cause(run, photo, mask, arguments, code, cause):
    for colour in ("black", "white"):
        Image.new("L", (64, 48), colour).save(f"{colour}.png")
    outcome = run(COMMAND, arguments)
    assert (outcome.code, cause in outcome.err[-1]) == (code, True), outcome.err


def test_evaluate_does_not_measure_against_no_data(run):
    heights = np.where(np.arange(32) < 16, 500, -9999) * np.ones((32, 1), np.float32)
    tifffile.imwrite("land.tif", heights, extratags=[(42113, "s", 0, "-9999", True)])
    code, _, [line] = run("evaluate land.tif --pattern block")
    assert (code, "no-data" in line) == (1, True)
