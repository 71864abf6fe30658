"""Copied commands and scripts are run, and must give the result that the app has."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import fase
from fase_gui.cli import main
from fase_gui.files.filling import fill
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import picture_from_array, read_picture, write_picture
from fase_gui.files.samples import load_sample
from fase_gui.files.shell import command_line
from fase_gui.files.snippets import as_command, as_python

PHOTO = load_sample("chelsea").pixels[100:140, 150:200]
MASK = np.zeros((40, 50), bool)
MASK[10:15, 20:33] = True
SETTINGS = replace(fase.PRESETS["fast"], dictionary="dct+wht", rho=0.1 + 0.7, remove_mean=False, reuse=0.25)
OWN = fase.make_dictionary(np.random.default_rng(0).normal(size=(16, 16, 16)))


def on_disk(name, values):
    picture = picture_from_array(values, name)
    write_picture(name, picture, picture.pixels)
    return read_picture(name)


def awkward_name():
    return on_disk("-it's $(a) `b` é; c.png", PHOTO), MASK, SETTINGS


def sample():
    picture = load_sample("stripes")
    return picture, make_pattern("block", picture), fase.PRESETS["paper"]


def pasted_with_alpha():
    return picture_from_array(np.dstack([PHOTO, ~MASK * np.uint8(255)]), "pasted"), MASK, SETTINGS


def sixteen_bit_colour():
    return on_disk("deep.png", PHOTO * np.uint16(251)), MASK, SETTINGS


def second_page():
    Image.fromarray(~PHOTO).save("pages.tif", save_all=True, append_images=[Image.fromarray(PHOTO)])
    return read_picture("pages.tif", 1), MASK, SETTINGS


def exported_over():
    picture = on_disk("photo.png", PHOTO)
    on_disk("photo.png", ~PHOTO)
    return picture, MASK, SETTINGS


def cut_out():
    alpha = np.uint8(255) * (np.indices(MASK.shape)[1] < 28)
    return on_disk("cut.png", np.dstack([PHOTO, alpha])), MASK, SETTINGS


def no_data():
    heights = (PHOTO[..., 0] * (np.indices(MASK.shape)[1] < 28)).astype(np.uint16)
    tifffile.imwrite("land.tif", heights, extratags=[(42113, "s", 0, "0", True)])
    return read_picture("land.tif"), MASK | np.roll(MASK, (20, 15), (0, 1)), SETTINGS


def all_in_no_data():
    return no_data()[0], np.roll(MASK, 15, 1), SETTINGS


def nan_in_one_band():
    bands = PHOTO.astype(np.float32)
    bands[MASK, 1] = np.nan
    return picture_from_array(bands, "bands"), MASK, SETTINGS


def own_dictionary():
    return on_disk("photo.png", PHOTO), MASK, replace(SETTINGS, dictionary=OWN, window=16)


def own_dictionary_in_a_union():
    union = fase.make_dictionary([fase.make_dictionary("dct", (16, 16)), OWN])
    return on_disk("photo.png", PHOTO), MASK, replace(SETTINGS, dictionary=union, window=16)


CASES = [awkward_name, sample, pasted_with_alpha, sixteen_bit_colour, second_page, exported_over]
CASES += [cut_out, no_data, all_in_no_data, nan_in_one_band]


@pytest.fixture(params=[*CASES, own_dictionary, own_dictionary_in_a_union])
def work(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_the_command_gives_the_same_result(work):
    snippet = as_command(*work, Path("C++ & more"))
    # A real shell takes the line apart; the words then run here, which saves starting Python again.
    script = f"fase() {{ printf '%s\\0' \"$@\"; }}; {snippet.text}"
    words = subprocess.check_output(["sh", "-c", script]).decode().split("\0")[:-1]
    assert main(words) == 0
    assert np.array_equal(read_picture(words[-1]).pixels, fill(*work))
    assert set(snippet.files) == set(Path.cwd().glob("C++ & more/*"))


def test_the_script_gives_the_same_result(work):
    names = {}
    exec(as_python(*work, Path("C++ & more")).text, names)
    assert np.array_equal(names["result"], fill(*work))


def test_a_sample_with_a_pattern_needs_no_file(tmp_path):
    snippet = as_command(*sample(), tmp_path)
    assert snippet.text == "fase inpaint sample:stripes --pattern block --preset paper -o stripes-filled.png"
    assert not snippet.files


def test_powershell_gets_literal_strings():
    assert command_line(["fase", r"C:\a.png", "it's $x"], windows=True) == r"fase C:\a.png 'it''s $x'"


def test_a_program_that_is_off_the_path_is_named_in_full(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "fase")])
    assert as_command(*sample(), tmp_path).text.startswith(command_line([sys.argv[0], "inpaint"]))
    assert command_line([r"C:\My Lab\fase", "x"], windows=True) == r"& 'C:\My Lab\fase' x"
