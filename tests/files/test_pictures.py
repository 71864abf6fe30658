"""Generated pictures of every depth through every format, with their metadata."""

import io
import sys
from dataclasses import replace

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, PngImagePlugin
from PIL.ExifTags import IFD, Base

import fase
from fase_gui.files.display import Display
from fase_gui.files.errors import FileError
from fase_gui.files.filling import fill
from fase_gui.files.patterns import PATTERNS, make_pattern
from fase_gui.files.pictures import WRITE_SUFFIXES, picture_from_array, read_picture, reading, write_picture
from fase_gui.files.samples import SAMPLES, load_sample

TYPES = ["bool", "uint8", "uint16", "int8", "int16", "int32", "uint32", "float16", "float32", "float64"]
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def noise(dtype, channels=1, size=(21, 30)):
    rng, dtype = np.random.default_rng(0), np.dtype(dtype)
    shape = size if channels == 1 else (*size, channels)
    if dtype.kind in "iu":
        return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)
    return rng.random(shape) < 0.5 if dtype.kind == "b" else (300 * rng.normal(size=shape)).astype(dtype)


def export(picture, path):
    return write_picture(path, picture, picture.pixels)


@pytest.mark.parametrize("suffix", sorted(set(WRITE_SUFFIXES) - {".tiff", ".jpeg", ".ppm", ".pgm", ".pbm"}))
def test_an_export_is_exact_or_says_what_it_gave_up(suffix, tmp_path):
    if suffix == ".heic":
        pytest.importorskip("pillow_heif")
    slow = suffix in (".heic", ".avif")
    for dtype in ("uint8", "uint16", "float32") if slow else TYPES:
        for channels in (1, 2, 3, 4):
            picture = picture_from_array(noise(dtype, channels), "noise")
            notes = export(picture, tmp_path / f"out{suffix}")
            back = read_picture(tmp_path / f"out{suffix}")
            assert back.size == picture.size
            if (suffix in (".tif", ".npy") and dtype != "bool") or (
                suffix == ".png" and dtype in ("uint8", "uint16")
            ):
                assert not notes
            if not notes:
                assert back.metadata.stored == dtype, channels
                assert np.array_equal(back.pixels, picture.pixels), (dtype, channels)


@pytest.fixture
def described(tmp_path):
    exif = Image.Exif()
    exif[Base.Make] = "Maker"
    exif.get_ifd(IFD.Exif)[Base.DateTimeOriginal] = "2020:01:02 03:04:05"
    text = PngImagePlugin.PngInfo()
    text.add_text("Title", "Größe 写真")
    path = tmp_path / "a é 写真.png"
    Image.fromarray(noise("uint8", 3)).save(path, icc_profile=SRGB, exif=exif, dpi=(300, 150), pnginfo=text)
    return read_picture(path)


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize("suffix", [".png", ".tif", ".jpg", ".webp", ".avif"])
def test_metadata_is_kept_as_far_as_the_format_holds_it(described, suffix, dtype, tmp_path):
    picture = replace(described, pixels=noise(dtype, 3), metadata=replace(described.metadata, stored=dtype))
    notes = " ".join(export(picture, tmp_path / f"out{suffix}"))
    with Image.open(tmp_path / f"out{suffix}") as image:
        assert image.info["icc_profile"] == SRGB
        assert image.getexif()[Base.Make] == "Maker"
        assert image.getexif().get_ifd(IFD.Exif)[Base.DateTimeOriginal] == "2020:01:02 03:04:05"
        if suffix in (".webp", ".avif"):
            assert "DPI" in notes
        else:
            assert [float(value) for value in image.info["dpi"]] == pytest.approx([300, 150], abs=0.1)
        assert image.text["Title"] == "Größe 写真" if suffix == ".png" else "text" in notes
    assert read_picture(tmp_path / f"out{suffix}").metadata.exif.count(b"2020:01:02") == 1


def test_jpeg_keeps_the_quality_of_its_source(tmp_path):
    Image.fromarray(noise("uint8", 3)).save(tmp_path / "in.jpg", quality=63, subsampling=1)
    export(read_picture(tmp_path / "in.jpg"), tmp_path / "out.jpg")
    with Image.open(tmp_path / "in.jpg") as source, Image.open(tmp_path / "out.jpg") as result:
        assert result.quantization == source.quantization
        assert result.layer == source.layer


def test_the_content_decides_the_format(tmp_path):
    Image.fromarray(noise("uint8", 3)).save(tmp_path / "photo.jpg", "PNG")
    assert np.array_equal(read_picture(tmp_path / "photo.jpg").pixels, noise("uint8", 3))


@pytest.mark.parametrize("suffix", [".tif", ".gif", ".png", ".webp", ".npy"])
def test_any_frame_can_be_chosen_and_the_others_are_never_overwritten(suffix, tmp_path):
    path, stack = tmp_path / f"stack{suffix}", np.multiply.outer([10, 90, 200], np.ones((8, 9))).astype("u1")
    if suffix == ".npy":
        np.save(path, stack)
    else:
        first, *rest = map(Image.fromarray, stack)
        first.save(path, save_all=True, append_images=rest, lossless=True)
    picture = read_picture(path, 1)
    assert (picture.planes[..., 0] == 90).all()
    assert "frame 2 of 3" in picture.describe()
    with pytest.raises(FileError, match="no frame 4"):
        read_picture(path, 3)
    with pytest.raises(FileError, match="frames would be lost"):
        export(picture, path)


def test_deep_avif_and_ppm_keep_their_bits(tmp_path):
    ramp = np.arange(32 * 32, dtype=np.uint16).reshape(32, 32)
    colour = np.dstack([ramp] * 3)
    (tmp_path / "a.avif").write_bytes(imagecodecs.avif_encode(colour, level=100, bitspersample=10))
    assert np.array_equal(read_picture(tmp_path / "a.avif").pixels >> 6, colour)
    content = b"P6\n32 32\n1023\n" + colour.astype(">u2").tobytes()
    (tmp_path / "a.ppm").write_bytes(content)
    export(read_picture(tmp_path / "a.ppm"), tmp_path / "b.ppm")
    assert (tmp_path / "b.ppm").read_bytes() == content


def test_heic_without_its_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    monkeypatch.setattr(reading, "run_isolated", lambda function, *arguments: function(*arguments))
    (tmp_path / "phone.heic").write_bytes(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic")
    with pytest.raises(FileError, match="pip install pillow-heif"):
        read_picture(tmp_path / "phone.heic")


@pytest.mark.parametrize("values", [noise("uint16") >> 4, noise("float32") * 1e-6, noise("int16") // 64])
def test_data_in_a_small_part_of_its_range_is_visible(values):
    picture = picture_from_array(values, "dim")
    assert np.ptp(Display(picture).rgba(picture.planes)[..., 0]) == 255


def test_colours_are_shown_through_the_profile(tmp_path):
    swapped = bytearray(SRGB)
    red, blue = swapped.index(b"rXYZ"), swapped.index(b"bXYZ")
    swapped[red], swapped[blue] = ord("b"), ord("r")
    Image.new("RGB", (4, 4), "red").save(tmp_path / "a.png", icc_profile=bytes(swapped))
    picture = read_picture(tmp_path / "a.png")
    assert Display(picture).rgba(picture.planes)[0, 0] == pytest.approx([0, 0, 255, 255], abs=2)


def test_cmyk_stays_cmyk_in_tiff_and_jpeg(tmp_path):
    tifffile.imwrite(
        tmp_path / "in.tif", np.full((16, 16, 4), (200, 30, 60, 10), "u1"), photometric="separated"
    )
    picture = read_picture(tmp_path / "in.tif")
    for name in ("out.tif", "out.jpg"):
        export(picture, tmp_path / name)
        with Image.open(io.BytesIO((tmp_path / name).read_bytes())) as image:
            assert image.mode == "CMYK"
            assert image.getpixel((3, 3)) == pytest.approx((200, 30, 60, 10), abs=1)
    assert "converted to sRGB" in export(picture, tmp_path / "out.png")[0]


@pytest.mark.parametrize("kind", ["transparent", "nan"])
def test_a_pictures_own_holes_are_filled(kind):
    values = (
        np.full((24, 24, 4), (90, 120, 30, 255), "u1") if kind == "transparent" else np.full((24, 24), 0.5)
    )
    holed = values.copy()
    holed[8:12, 9:14] = 0 if kind == "transparent" else np.nan
    picture = picture_from_array(holed, "holed")
    mask = make_pattern("missing", picture)
    assert mask.sum() == 20
    assert fill(picture, mask, fase.Settings(window=16, iterations=30)) == pytest.approx(values, abs=1e-3)


@pytest.mark.parametrize("name", sorted(set(PATTERNS) - {"missing"}))
def test_a_pattern_loses_some_pixels_and_keeps_some_at_any_size(name):
    for size in [(1, 2), (2, 2), (3, 40), (9, 9), (64, 17), (400, 600)]:
        mask = make_pattern(name, picture_from_array(np.zeros(size, "u1"), "blank"))
        assert mask.shape == size
        assert 0 < mask.sum() < mask.size


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_loads(name):
    assert load_sample(name).pixels.std() > 10
