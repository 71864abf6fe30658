from pathlib import Path

from PIL import Image


def test_it_draws_a_figure_and_writes_a_table(run, photo, mask, qapp):
    options = "--dictionary dft --dictionary dct --preset fast -o sheet.png --csv sheet.csv --errors"
    outcome = run("compare photo.png --mask mask.png", options)
    assert outcome.code == 0, outcome.err
    with Image.open("sheet.png") as sheet:
        assert sheet.width > 2000
    lines = Path("sheet.csv").read_text("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == [
        "Fourier (DFT)",
        "Cosine (DCT)",
        "Smooth interpolation",
    ]


def test_it_never_replaces_its_picture(run, photo, mask):
    assert "one of the inputs" in run("compare photo.png --mask mask.png -o photo.png").err[0]
