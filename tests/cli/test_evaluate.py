import csv
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fase


def by_the_measure(photo, mask):
    luma = np.asarray(Image.fromarray(photo).convert("L"))
    result = fase.inpaint(luma * ~mask, mask, fase.PRESETS["fast"])
    return 10 * np.log10(255**2 / np.mean((result[mask] - luma[mask].astype(float)) ** 2))


def test_grey_follows_the_measure_and_transposes_the_mask_for_a_portrait(run, photo, mask):
    portrait = np.rot90(photo)
    Image.fromarray(portrait).save("=portrait.png")
    code, out, _ = run("evaluate . --mask mask.png --grey --preset fast -o scores.csv")
    expected = [by_the_measure(portrait, mask.T), by_the_measure(photo, mask)]
    assert code == 0
    assert [line.split()[0] for line in out] == ["=portrait.png", "photo.png", "mean"]
    assert [float(line.split()[1]) for line in out] == pytest.approx(
        [*expected, np.mean(expected)], abs=0.006
    )
    rows = list(csv.DictReader(Path("scores.csv").read_text("utf-8-sig").splitlines()))
    assert [row["picture"] for row in rows] == ["'=portrait.png", "photo.png"]
    assert [float(row["psnr_db"]) for row in rows] == pytest.approx(expected)


def test_sixteen_bits_score_as_eight_do(run, photo):
    np.save("deep.npy", photo * np.uint16(257))
    for flag in ("", "--grey"):
        deep, plain, _ = run("evaluate . --pattern block --preset fast", flag).out
        assert float(deep.split()[1]) == pytest.approx(float(plain.split()[1]), abs=0.5)


def test_each_dictionary_is_measured_and_a_bad_file_fails_the_run(run, photo):
    Path("bad.png").touch()
    code, out, err = run("evaluate . --pattern block --preset fast --dictionary dft --dictionary dct")
    assert code == 1
    assert [line.split()[0] for line in out] == ["Dictionary", "photo.png", "mean"] * 2
    assert out[2].split()[1] != out[5].split()[1]
    assert out[5].endswith(("wins 0 of 1", "wins 1 of 1"))
    assert "bad.png: the file is empty" in err[0]


def test_no_loss_is_no_score(run, photo):
    code, out, [line] = run("evaluate photo.png --pattern missing")
    assert (code, out) == (1, [])
    assert "no pixel is lost" in line


def test_the_paper_preset_reaches_the_papers_figure_on_kodak(run, test_data):
    code, out, _ = run(
        "evaluate --grey --preset paper", test_data / "kodak", "--mask", test_data / "masks/blocks.png"
    )
    assert (code, len(out)) == (0, 25)
    assert float(out[-1].split()[1]) >= 23.7


def test_the_table_never_replaces_a_picture(run, photo, mask):
    code, _, [line] = run("evaluate photo.png --pattern block -o mask.png")
    assert code == 1
    assert ".csv" in line
    assert np.array_equal(Image.open("mask.png"), mask)


def test_it_says_which_frame_it_measures(run, photo):
    page = Image.fromarray(photo)
    page.save("pages.tif", save_all=True, append_images=[page])
    assert "frame 2 of 2" in run("evaluate pages.tif --pattern block --frame 2").err[0]


def test_an_array_of_a_file_is_named_after_a_colon(run, photo):
    functions = np.random.default_rng(0).random((9, 8, 8))
    np.savez("a+b.npz", one=functions, two=functions[:3])
    command = "evaluate photo.png --pattern block --preset paper --iterations 3 --dictionary"
    assert "--dictionary a+b.npz:one" in run(command, "a+b.npz").err[-1]
    code, out, _ = run(command, "a+b.npz:two+dct --dictionary a+b.npz:one")
    assert (code, out[0]) == (0, "Dictionary a+b.npz:two+dct")
    assert "one of the inputs" in run(command, "a+b.npz:two -o a+b.npz").err[-1]
