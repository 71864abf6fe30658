import numpy as np
import pytest

from fase_gui.files.errors import FileError
from fase_gui.files.pictures import picture_from_array
from fase_gui.files.references import read_reference

GREY = np.random.default_rng(0).integers(0, 256, (12, 16), np.uint8)
RGB = np.dstack([GREY] * 3)
RGBA = np.dstack([RGB, np.full_like(GREY, 255)])


@pytest.mark.parametrize(
    ("stored", "wanted"),
    [
        (RGB, RGB),
        (RGB, RGBA),
        (RGBA, RGB),
        (GREY, RGB),
        (RGB, GREY),
        (GREY, GREY * np.uint16(257)),
        (GREY, GREY.astype(np.uint16)),
        (GREY, GREY / 255),
        (GREY, GREY.astype(np.float32)),
    ],
)
def test_a_reference_takes_the_pictures_channels_and_depth(tmp_path, stored, wanted):
    np.save(tmp_path / "truth.npy", stored)
    damaged = wanted.copy()
    damaged[:3] = np.nan if wanted.dtype.kind == "f" else 0
    reference, _ = read_reference(tmp_path / "truth.npy", picture_from_array(damaged, "damaged"))
    np.testing.assert_allclose(reference.pixels, wanted, strict=True)


def test_another_size_names_both(tmp_path):
    np.save(tmp_path / "truth.npy", GREY.T)
    with pytest.raises(FileError, match=r"12 × 16, but damaged is 16 × 12"):
        read_reference(tmp_path / "truth.npy", picture_from_array(GREY, "damaged"))
