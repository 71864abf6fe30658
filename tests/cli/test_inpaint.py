import io
import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fase
from fase.settings import REFINEMENTS
from fase_gui.cli import main

FAST = "--preset fast"


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


def filled(photo, mask, preset="fast", **changes):
    return fase.inpaint(photo, mask, replace(fase.PRESETS[preset], **changes), channel_axis=-1)


def test_the_default_is_the_librarys_balanced_result(run, photo, mask):
    outcome = run("inpaint photo.png --mask mask.png -o out.png")
    assert outcome == (0, ["Wrote out.png"], ["Mask mask.png: White is lost: 96 of 3,072 pixels (3.1 %)."])
    assert np.array_equal(pixels("out.png"), filled(photo, mask, "balanced"))


def test_every_setting_reaches_the_library(run, photo, mask):
    Image.fromarray(~mask).save("keep.png")
    outcome = run(
        "inpaint photo.png --mask keep.png --invert-mask -o out.tif --preset paper --dictionary dct+wht",
        "--rho 0.7 --gamma 0.3 --iterations 9 --window 12 --set remove-mean=on --set prior=0.5",
    )
    changes = {"rho": 0.7, "gamma": 0.3, "iterations": 9, "window": 12, "block": 12, "prior": 0.5}
    assert outcome.code == 0
    expected = filled(photo, mask, "paper", dictionary="dct+wht", remove_mean=True, **changes)
    assert np.array_equal(pixels("out.tif"), expected)


def test_a_dictionary_file_is_used_in_the_layout_given_and_never_overwritten(run, photo, mask):
    functions = np.random.default_rng(0).normal(size=(8, 8, 8))
    np.save("own+new.npy", np.moveaxis(functions, 0, -1))
    command = "inpaint photo.png --mask mask.png --preset fast --window 8 --dictionary own+new.npy"
    assert "--layout last" in run(command, "-o out.png").err[0]
    assert "one of the inputs" in run(command, "--layout last -o own+new.npy").err[0]
    assert run(command, "--layout last -o out.png").code == 0
    expected = filled(photo, mask, window=8, dictionary=fase.make_dictionary(functions))
    assert np.array_equal(pixels("out.png"), expected)


def test_a_sample_with_a_pattern(run):
    assert run("inpaint sample:stripes --pattern block -o out.png", FAST).code == 0
    assert pixels("out.png").shape == (256, 256)


def test_the_help_lists_every_refinement(run):
    text = "\n".join(run("inpaint --help").out)
    assert all(f"{refinement.name}=" in text for refinement in REFINEMENTS)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("photo.png -o out.png", "--mask FILE or --pattern NAME"),
        ("photo.png --mask mask.png --pattern block -o out.png", "either"),
        ("photo.png --pattern block", "--output"),
        ("gone.png --pattern block -o out.png", "gone.png"),
        ("photo.png --mask gone.png -o out.png", "gone.png"),
        ("sample:nothing --pattern block -o out.png", "coffee"),
        ("coffee --pattern block -o out.png", "sample:coffee"),
        ("photo.png --pattern block -o out.png --dictionary mask.png", "MATLAB"),
        ("sample:camera --mask mask.png -o out.png", "64 × 48, but camera is 512 × 512"),
        ("photo.png --pattern missing --invert-mask -o out.png", "covers all"),
        ("photo.png --pattern nothing -o out.png", "strokes"),
        ("photo.png --pattern block -o out.doc", "must end in"),
        ("photo.png --pattern block -o gone/out.png", "folder does not exist"),
        ("photo.png --pattern block -o photo.png", "--overwrite"),
        ("photo.png --pattern block -o .", "--overwrite"),
        ("photo.png --mask mask.png -o mask.png --overwrite", "one of the inputs"),
        ("photo.png mask.png --pattern block -o out.png", "folder"),
        ("photo.png --pattern block -o out.png --rho nan", "rho must be"),
        ("photo.png --pattern block -o out.png --window 100000", "window must be"),
        ("photo.png --pattern block -o out.png --window 8 --block 9", "larger than window"),
        ("photo.png --pattern block -o out.png --frame 2", "no frame 2"),
        ("photo.png --pattern block -o out.png --dictionary dtc", "dct"),
        ("photo.png --pattern block -o out.png --dictionary dct --dictionary wht", "dct+wht"),
        ("photo.png --pattern block -o out.png --set nothing=1", "remove_mean"),
        ("photo.png --pattern block -o out.png --set remove_mean=perhaps", "remove_mean"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(run, photo, mask, arguments, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, out, [line] = run("inpaint", arguments)
    assert code != 0
    assert not out
    assert cause in line
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_picture_is_replaced_when_told(run, photo, mask):
    assert run("inpaint photo.png --mask mask.png -o photo.png --overwrite", FAST).code == 0
    assert np.array_equal(pixels("photo.png"), filled(photo, mask))


def test_a_network_drive_that_gives_every_file_inode_zero(run, photo, mask, monkeypatch):
    def stat(path, real=Path.stat, **options):
        status = real(path, **options)
        return os.stat_result((status[0], 0, *status[2:]))

    monkeypatch.setattr(Path, "stat", stat)
    Path("out.png").touch()
    assert run("inpaint photo.png --mask mask.png -o out.png", FAST).code == 0
    assert "the picture itself" in run("inpaint photo.png --mask mask.png -o ./photo.png").err[0]
    assert "one of the inputs" in run("inpaint photo.png --mask mask.png -o mask.png").err[0]


def test_the_frame_in_use_is_named(run, photo):
    Image.fromarray(photo).save("pages.tif", save_all=True, append_images=[Image.fromarray(~photo)])
    assert "frame 2 of 2" in run("inpaint pages.tif --frame 2 --pattern block -o out.png", FAST).err[0]
    assert np.array_equal(pixels("out.png")[0], ~photo[0])


def test_a_batch_matches_masks_by_name_and_goes_on_past_bad_files(run, photo, mask):
    for folder in ("in", "masks"):
        Path(folder).mkdir()
    for name in ("a é.png", "c.tif", "unmasked.png"):
        Image.fromarray(photo).save(f"in/{name}")
    Path("in/b.png").write_bytes(b"junk")
    Path("in/notes.txt").write_text("no picture")
    Image.fromarray(mask).save("masks/a é.bmp")
    Image.fromarray(mask[::-1]).save("masks/C_mask.png")

    code, out, err = run("inpaint in --mask masks -o new/out", FAST)
    assert code == 1
    assert out[-1] == "2 of 4 pictures written; 2 failed: b.png, unmasked.png"
    assert len([line for line in err if line.startswith("Error")]) == 2
    assert np.array_equal(pixels("new/out/a é.png"), filled(photo, mask))
    assert np.array_equal(pixels("new/out/c.tif"), filled(photo, mask[::-1]))


def test_masks_beside_their_pictures_are_not_filled(run, photo, mask):
    assert run("inpaint . --mask mask.png -o first", FAST).out[-1] == "1 of 1 pictures written."
    Path("mask.png").rename("photo_mask.png")
    assert run("inpaint . --mask . -o second", FAST).out[-1] == "1 of 1 pictures written."
    assert np.array_equal(pixels("second/photo.png"), filled(photo, mask))


def test_two_pictures_of_one_name_do_not_share_a_result(run, photo, mask):
    Path("other").mkdir()
    shutil.copy("mask.png", "other/photo.png")
    code, _, err = run("inpaint photo.png other --mask mask.png -o out", FAST)
    assert code == 1
    assert "it is the result of photo.png" in err[-1]
    assert np.array_equal(pixels("out/photo.png"), filled(photo, mask))


@pytest.mark.parametrize("pictures", ["photo.png -o out.png", "photo.png mask.png -o out"])
def test_ctrl_c_ends_quietly_and_writes_nothing(run, photo, mask, monkeypatch, pictures):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(fase, "inpaint", interrupt)
    code, out, err = run("inpaint --pattern block", pictures)
    assert (code, out, err[-1]) == (130, [], "Interrupted.")
    assert {path.name for path in Path().rglob("*.*")} == {"photo.png", "mask.png"}


def test_a_terminal_gets_a_progress_bar(run, photo, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    assert run("inpaint photo.png --pattern block -o out.png", FAST).code == 0
    assert "% |" in terminal.getvalue()


def test_a_console_that_knows_only_ascii(run, photo, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", console)
    assert run("inpaint photo.png --pattern block -o 写真.png", FAST).code == 0
    assert console.buffer.getvalue().strip() == rb"Wrote \u5199\u771f.png"
    assert Path("写真.png").exists()


def test_an_unset_shell_variable_does_not_mean_this_folder(run, photo, capsys):
    assert main(["inpaint", "", "--pattern", "block", "-o", "filled"]) == 2
    assert "empty" in capsys.readouterr().err
    assert not Path("filled").exists()


def test_a_learned_dictionary_is_not_joined_with_a_file(run, photo):
    np.save("own.npy", np.ones((3, 8, 8)))
    code, _, [line] = run("inpaint photo.png --pattern block -o out.png --dictionary own.npy+klt")
    assert code == 2
    assert "klt is learned" in line


def test_an_unexpected_end_of_file_is_not_an_interruption(run, photo, monkeypatch):
    def fail(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr(fase, "inpaint", fail)
    code, _, err = run("inpaint photo.png --pattern block -o out.png")
    assert code == 1
    assert "EOFError: Ran out of input" in err[-1]
