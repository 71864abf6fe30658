"""Every public test picture, against decoders other than the ones that the app uses for it."""

import os
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np
import png
import pytest
import tifffile
from PIL import Image, ImageOps
from PySide6.QtGui import QImage

import fase
from fase_gui.files.display import Display
from fase_gui.files.filling import fill
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import lossless_suffix, read_picture, write_picture
from fase_gui.files.pictures.picture import stored_samples

DATA = os.environ.get("FASE_TEST_DATA")
FILES = [path for path in sorted(Path(DATA, "formats").glob("*/*")) if path.suffix] if DATA else []
QUICK = fase.Settings(window=16, block=8, iterations=4)


def with_pypng(path):
    with path.open("rb") as file:
        reader = png.Reader(file=file)
        width, height, rows, info = reader.read()
        values = np.array([list(row) for row in rows]).reshape(height, width, -1)
    if reader.color_type == 3:
        return np.array(info["palette"])[values[..., 0]]
    top = 2 ** info["bitdepth"] - 1
    if "transparent" in info:
        values = np.dstack([values, top * (values != info["transparent"]).any(axis=-1)])
    return values * (255 // top if top < 255 else 1)


def with_qt(path):
    image = QImage(str(path))
    grey = image.allGray()
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    values = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    return values[..., : 1 if grey else 4]


def turned(values, path):
    """Apply the file's orientation, by turning a picture of pixel numbers with Pillow."""
    with Image.open(path) as image:
        try:
            orientation = image.getexif().get(274, 1)
        except SyntaxError:
            orientation = 1
    numbers = Image.fromarray(np.arange(values[..., 0].size, dtype=np.int32).reshape(values.shape[:2]))
    numbers.getexif()[274] = orientation
    return values.reshape(-1, values.shape[2])[np.asarray(ImageOps.exif_transpose(numbers))]


def independently(path):
    """(H, W, C), upright."""
    suffix, content = path.suffix, path.read_bytes()
    if suffix == ".png" and int.from_bytes(content[16:20]) > 256 and content[24] == 8:
        values = imagecodecs.png_decode(content)  # too wide for pure Python
    elif suffix == ".png":
        values = with_pypng(path)
    elif suffix in (".jpg", ".mpo"):
        values = imagecodecs.jpeg8_decode(content)
        values = 255 - values if values.shape[2:] == (4,) else values  # Adobe inverts CMYK
    elif suffix == ".webp":
        values = imagecodecs.webp_decode(content)
    elif suffix == ".avif":
        values = imagecodecs.avif_decode(content)
    elif suffix == ".pgm":
        width, height = map(int, content.split()[1:3])
        values = np.frombuffer(content[-2 * width * height :], ">u2").reshape(height, width)
    elif suffix in (".tif", ".tiff"):
        return tiff_independently(path)
    else:
        values = with_qt(path)
    return turned(np.atleast_3d(values), path)


def tiff_independently(path):
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages.first
        if page.compression not in tifffile.TIFF.DECOMPRESSORS:
            pytest.skip(f"this imagecodecs cannot decode {page.compression.name} for comparison")
        if page.photometric == 3:  # the app gives palettes, JPEG and few bits to Pillow
            values = page.colormap.T[page.asarray().astype(int)] >> 8
        elif page.bitspersample < 8:
            top = 2**page.bitspersample - 1
            values = (page.asarray() ^ top * (page.photometric == 0)) * (255 // top)
        elif page.compression == 7:
            values = page.asarray()
        elif page.bitspersample == 12 or page.photometric == 5:
            with Image.open(path) as image:
                values = np.asarray(image)
        else:
            values = imagecodecs.tiff_decode(path.read_bytes())
            values = np.moveaxis(values, 0, -1) if page.axes == "SYX" else values
            values = values ^ np.array([0, 128, 128], np.uint8) if page.photometric == 8 else values
        orientation = page.tags.valueof(274, 1)
    assert orientation in (1, 6)
    return np.atleast_3d(np.rot90(values, -1) if orientation == 6 else values)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", FILES or [None], ids=lambda path: path and path.name)
def test_a_picture_opens_is_filled_and_comes_back_unchanged_outside_the_mask(path, test_data, tmp_path):
    picture = read_picture(path)
    expected = independently(path)
    if picture.size == (1, 1):
        mask, pixels = np.zeros((1, 1), bool), picture.pixels
    else:
        mask = make_pattern("block", picture)
        pixels = fill(picture, mask, QUICK)
        assert mask.any()
    large = picture.pixels.size > 3_000_000  # PNG is slow to write
    target = tmp_path / f"out{'.tif' if large else lossless_suffix(picture)}"
    write_picture(target, picture, pixels)
    found = independently(target)

    if expected.shape[2] == 4 and found.shape[2] == 3:  # a decoder that always adds alpha
        assert (expected[..., 3] == 255).all()
        expected = expected[..., :3]
    if "565" in path.name:  # decoders differ in how they stretch 5 bits to 8
        found, expected = found >> (3, 2, 3), expected >> (3, 2, 3)
    assert found.shape == expected.shape
    assert np.array_equal(found[~mask], expected[~mask])
    back = read_picture(target)
    assert np.array_equal(stored_samples(back, back.pixels), stored_samples(picture, pixels))
    assert Display(picture).rgba(picture.planes).shape == (*picture.size, 4)


@pytest.mark.parametrize("number", range(2, 9))
def test_every_orientation_comes_out_upright_and_is_not_turned_again(number, test_data, tmp_path):
    upright = read_picture(test_data / "formats/orientation/Landscape_1.jpg")
    picture = read_picture(test_data / f"formats/orientation/Landscape_{number}.jpg")
    assert picture.size == upright.size
    assert np.abs(picture.pixels[::4, ::4].astype(int) - upright.pixels[::4, ::4]).mean() < 5

    corner = replace(picture, pixels=picture.pixels[:20, :30])
    write_picture(tmp_path / "out.png", corner, corner.pixels)
    with Image.open(tmp_path / "out.png") as image:
        assert image.getexif()[274] == 1
        assert np.array_equal(image, corner.pixels)
