from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import tifffile
from PIL import Image


def test_it_draws_a_figure_and_writes_a_table(run, photo, mask, qapp):
    options = "--dictionary dft --dictionary dct --preset fast -o sheet.tif --csv sheet.csv --errors"
    outcome = run("compare photo.png --mask mask.png", options)
    assert outcome.code == 0, outcome.err
    with Image.open("sheet.tif") as sheet:
        assert sheet.width > 2000
    lines = Path("sheet.csv").read_text("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == [
        "Fourier (DFT)",
        "Cosine (DCT)",
        "Smooth interpolation",
    ]


def test_a_vector_figure_says_which_window_each_dictionary_had(run, photo, mask):
    np.save("small.npy", np.random.default_rng(0).random((9, 32, 32)))
    options = (
        "--dictionary dft --dictionary small.npy --preset paper --iterations 5 --size slide -o sheet.svg"
    )
    assert run("compare photo.png --mask mask.png", options).code == 0
    assert {"window 64", "window 32"} <= {part.text for part in ElementTree.parse("sheet.svg").iter()}


def test_it_never_replaces_its_picture(run, photo, mask):
    assert "one of the inputs" in run("compare photo.png --mask mask.png -o photo.png").err[0]


def test_the_scores_never_replace_the_figure(run, photo, mask):
    code, _, err = run("compare photo.png --mask mask.png -o sheet.svg --csv", Path("sheet.svg").absolute())
    assert code == 2
    assert "--csv and -o name the same file" in err[-1]
    assert not Path("sheet.svg").exists()


def test_it_says_that_scores_against_no_data_mean_nothing(run, photo, mask, qapp):
    heights = np.where(mask, -9999, photo[..., 0].astype(np.int16))
    tifffile.imwrite("heights.tif", heights, extratags=[(42113, "s", 0, "-9999")])
    code, _, err = run("compare heights.tif --pattern missing --dictionary dft --preset fast -o sheet.svg")
    assert code == 0
    assert "no-data, so PSNR and SSIM mean nothing" in err[-1]
