"""What retouching adds to the .fase file and to autosave."""

import json
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

import fase
from fase_gui.files.errors import FileError
from fase_gui.files.experiments import Autosave, Recovery, SavedExperiment, read_experiment, write_experiment
from fase_gui.files.experiments.fills import FilledPixels
from fase_gui.files.pictures import picture_from_array

VERSION_2 = Path(__file__).with_name("version-2.fase")


def box(top, left, bottom, right):
    mask = np.zeros((12, 10), bool)
    mask[top:bottom, left:right] = True
    return mask


def example():
    """What version-2.fase holds. That file must never be written again."""
    pixels = (np.arange(12 * 10 * 3).reshape(12, 10, 3) * 181).astype(np.uint16)
    original, fills = picture_from_array(pixels, "scan.png"), []
    for value, mask in ((7, box(0, 0, 4, 4)), (60000, box(2, 3, 5, 10))):
        pixels[mask] = value
        fills.append(FilledPixels.of(original, mask, pixels))
    return SavedExperiment(
        picture_from_array(pixels, "scan.png"),
        box(4, 2, 7, 5),
        fase.Settings(window=8, block=4, iterations=5, coarse=True, patches=True, seed=3),
        source=box(8, 1, 12, 10),
        original=original,
        fills=tuple(fills),
        seed=3,
        other_settings=fase.Settings("dct", rho=0.7),
    )


def assert_is_example(found):
    expected = example()
    for name in ("picture", "original"):
        np.testing.assert_array_equal(
            getattr(found, name).pixels, getattr(expected, name).pixels, strict=True
        )
    for name in ("mask", "source", "settings", "seed", "other_settings"):
        np.testing.assert_equal(getattr(found, name), getattr(expected, name))
    assert [fill.bounds for fill in found.fills] == [(0, 0, 4, 4), (2, 3, 5, 10)]


def test_a_file_of_version_2_opens_whole_and_can_be_saved_again(tmp_path):
    assert_is_example(found := read_experiment(VERSION_2))
    write_experiment(tmp_path / "again.fase", found)
    assert_is_example(read_experiment(tmp_path / "again.fase"))


def test_autosave_writes_each_fill_once(tmp_path):
    autosave, work = Autosave(tmp_path), example()
    autosave.save(replace(work, fills=work.fills[:1]))
    first = set(tmp_path.glob("*/*.npy"))
    autosave.save(work)
    added = set(tmp_path.glob("*/*.npy")) - first
    assert sorted(path.name.split("-")[0] for path in added) == ["indices", "values"]
    assert_is_example(Recovery("", None, None, added.pop().parent).load())
    autosave.close()


@pytest.mark.parametrize(
    ("key", "damage"),
    [
        ("indices", lambda array: array + 120),
        ("indices", lambda array: array[::-1]),
        ("indices", lambda array: array.astype(np.int64) - 5),
        ("values", lambda array: array[1:]),
        ("values", lambda array: array.astype(np.float32)),
        ("source_area", lambda array: array[1:]),
    ],
)
def test_arrays_that_do_not_fit_the_picture_are_refused(tmp_path, key, damage):
    with zipfile.ZipFile(VERSION_2) as good, zipfile.ZipFile(tmp_path / "bad.fase", "w") as bad:
        manifest = json.loads(good.read("experiment.json"))
        for name in good.namelist():
            with bad.open(name, "w") as member:
                if name == (manifest | manifest["fills"][0])[key]:
                    np.save(member, damage(np.load(BytesIO(good.read(name)))))
                else:
                    member.write(good.read(name))
    with pytest.raises(FileError, match="damaged"):
        read_experiment(tmp_path / "bad.fase")


@pytest.mark.parametrize(("stored", "filled", "kept"), [("int16", -3.6, -4), ("bool", 130, 255)])
def test_a_fill_holds_what_the_file_would(stored, filled, kept):
    picture = picture_from_array(np.zeros((12, 10), stored), "plain")
    result = np.full_like(picture.pixels, filled)
    assert FilledPixels.of(picture, box(1, 1, 2, 2), result).values.tolist() == [[kept]]
