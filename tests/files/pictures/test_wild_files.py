"""The public files that are easy to get wrong, each with the result that its README asks for.

The exports are read by Pillow, tifffile, imagecodecs and ExifRead, and never by our own parsers.
"""

import io
import logging
import re

import exifread
import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, IptcImagePlugin
from scipy import ndimage

import fase
from fase_gui.files.display import Display
from fase_gui.files.experiments import SavedExperiment, read_experiment, write_experiment
from fase_gui.files.pictures import read_picture, write_picture

logging.getLogger("exifread").addHandler(logging.NullHandler())

JPEGS = [
    *("iptc", "app13-multiple", "22-canon_tags", "made-accents", "made-xmp-preview", "made-maker-preview"),
    *("made-motion", "paris_exif_xmp_gainmap_littleendian", "paris_exif_orientation_5"),
]


@pytest.fixture
def wild(test_data):
    return test_data / "wild"


def exif_values(path):
    """What ExifRead finds, maker notes included, without the offsets and the thumbnail's tags."""
    with path.open("rb") as file:
        tags = exifread.process_file(file, extract_thumbnail=False)
    return {
        key: str(tag.values) for key, tag in tags.items() if not re.search("Thumbnail|Offset|GPSInfo", key)
    }


def cicp(path):
    return path.read_bytes().partition(b"colrnclx")[2][:6]


@pytest.mark.parametrize("name", JPEGS)
def test_a_jpeg_changes_only_near_the_mask_and_keeps_no_preview(name, wild, export):
    source = wild / f"{name}.jpg"
    target, _, mask = export(source)
    assert target.read_bytes().count(b"\xff\xd8\xff") == 1
    with Image.open(source) as before, Image.open(target) as after:
        assert ImageOps.exif_transpose(after).size == mask.shape[::-1]
        mask = mask.T if name.endswith("5") else mask
        changed = np.atleast_3d(np.asarray(before) != np.asarray(after)).any(axis=2)
    allowed = np.zeros_like(mask)
    for row, column in np.argwhere(mask) // 16 * 16:
        allowed[max(row - 1, 0) : row + 17, max(column - 1, 0) : column + 17] = True
    assert not (changed & ~allowed).any()
    assert changed.any() or name == "app13-multiple"  # which is white there
    if name != "made-maker-preview":
        assert exif_values(target) == exif_values(source)


@pytest.mark.parametrize("name", ["iptc.jpg", "app13-multiple.jpg"])
def test_iptc_and_photoshops_paths_are_kept(name, wild, export):
    target, notes, _ = export(wild / name)
    with Image.open(wild / name) as before, Image.open(target) as after:
        assert IptcImagePlugin.getiptcinfo(after) == IptcImagePlugin.getiptcinfo(before) != {}
        assert before.info["photoshop"].pop(0x040C, None) or name == "iptc.jpg"
        assert before.info["photoshop"].items() <= after.info["photoshop"].items()
    assert "thumbnail" in notes


@pytest.mark.parametrize("suffix", [".png", ".webp", ".avif"])
def test_canons_maker_notes_and_accents_hold_in_other_formats(suffix, wild, tmp_path):
    for name in ("22-canon_tags.jpg", "made-accents.jpg"):
        picture = read_picture(wild / name)
        corner = type(picture)(picture.pixels[:16, :16], name, None, picture.metadata)
        write_picture(tmp_path / f"out{suffix}", corner, corner.pixels)
        exif = (tmp_path / f"out{suffix}").read_bytes()
        (tmp_path / "exif.tif").write_bytes(exif[re.search(rb"II\*\0|MM\0\*", exif).start() :])
        assert exif_values(tmp_path / "exif.tif") == exif_values(wild / name)
        assert any(key.startswith("MakerNote") for key in exif_values(wild / name)) == ("canon" in name)


def test_previews_go_from_xmp_and_maker_notes_and_the_rest_stays(wild, export):
    target, notes, _ = export(wild / "made-xmp-preview.jpg")
    with Image.open(wild / "made-xmp-preview.jpg") as before, Image.open(target) as after:
        assert (
            re.search(rb"(?s)<dc:title>.*</dc:title>", before.info["xmp"].replace(b"'", b'"'))[0]
            in after.info["xmp"]
        )
        assert b"/9j/" not in after.info["xmp"]
    assert "XMP thumbnail" in notes
    target, notes, _ = export(wild / "made-maker-preview.jpg")
    with Image.open(target) as image:
        note = image.getexif().get_ifd(0x8769)[0x927C]
    (inner := Image.Exif()).load(note[10:])
    assert dict(inner) == {1: b"0210", 4: "FINE   ", 0xA7: 1234}
    assert "maker notes" in notes


@pytest.mark.parametrize(
    ("name", "title", "traces"),
    [
        ("made-motion.jpg", "video", rb"ftyp|MotionPhoto|Container:Directory"),
        ("paris_exif_xmp_gainmap_littleendian.jpg", "gain map", rb"hdrgm:|MPF\0|GainMap"),
    ],
)
def test_what_follows_the_picture_is_dropped_and_named(name, title, traces, wild, export):
    target, notes, _ = export(wild / name)
    assert title in notes
    assert not re.search(traces, target.read_bytes())


@pytest.mark.parametrize("name", ["colors-animated-12bpc-keyframes-0-2-3.avif", "star-10bpc.avif"])
def test_a_frame_of_a_deep_animated_avif_is_written(name, wild, export):
    frames = imagecodecs.avif_decode((wild / name).read_bytes())
    target, notes, mask = export(wild / name)
    assert np.abs(imagecodecs.avif_decode(target.read_bytes()) - frames[0].astype(int))[~mask].mean() < 4
    assert "frame 1 of 5" in notes
    last = read_picture(wild / name, 4)
    assert np.array_equal(last.pixels >> 16 - last.metadata.bits, frames[4])


def test_an_avifs_crop_is_applied(wild):
    picture = read_picture(wild / "kimono.crop.avif")
    whole = imagecodecs.avif_decode((wild / "kimono.crop.avif").read_bytes())
    assert picture.size == (330, 385)
    assert np.abs(picture.pixels - whole[39:369, 272:657].astype(int)).mean() < 1


@pytest.mark.parametrize("name", ["colors_text_wcg_sdr_rec2020.avif", "cosmos1650_yuv444_10bpc_p3pq.avif"])
def test_an_avifs_colour_space_is_kept(name, wild, tmp_path):
    picture = read_picture(wild / name)
    corner = type(picture)(picture.pixels[100:132, 100:132], name, None, picture.metadata)
    for suffix in (".avif", ".png", ".jpg"):
        notes = write_picture(tmp_path / f"out{suffix}", corner, corner.pixels)
    assert cicp(tmp_path / "out.avif") == cicp(wild / name)
    assert b"cICP" + cicp(wild / name)[1:4:2] in (tmp_path / "out.png").read_bytes()
    assert "ICC profile" in " ".join(notes)
    with Image.open(tmp_path / "out.jpg") as image:
        profile = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
        shown = ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"))
    assert np.abs(Display(corner).rgba(corner.planes)[..., :3] - np.asarray(shown, int)).mean() < 6


@pytest.mark.parametrize(
    "name", ["minisblack-06", "minisblack-10", "rgb-contig-04", "rgb-contig-12", "rgb-planar-14"]
)
def test_a_tiff_of_an_odd_depth_keeps_its_numbers_and_its_brightness(name, wild, export):
    source, bits = wild / f"flower-{name}.tif", int(name[-2:])
    values = tifffile.imread(source)
    values = np.moveaxis(values, 0, -1) if "planar" in name else values
    target, notes, mask = export(source)
    with tifffile.TiffFile(target) as tiff:
        assert (tiff.pages.first.bitspersample, notes) == (bits, "")
        assert np.array_equal(tiff.asarray()[~mask], values[~mask])
    brightness = values.mean() / (2**bits - 1)
    for suffix in (".png", ".jpg"):
        found = imagecodecs.imread(export(source, suffix)[0])
        assert found.mean() / np.iinfo(found.dtype).max == pytest.approx(brightness, abs=0.01)
    picture = read_picture(source)
    assert Display(picture).rgba(picture.planes)[..., :3].mean() / 255 == pytest.approx(brightness, abs=0.01)


def test_a_colour_map_that_runs_to_255(wild, export):
    target, _, mask = export(wild / "made-colour-map.tif")
    with tifffile.TiffFile(wild / "made-colour-map.tif") as tiff:
        expected = tiff.pages.first.colormap.T[tiff.asarray()]
    assert np.array_equal(tifffile.imread(target)[~mask], expected[~mask])


@pytest.mark.parametrize(
    "name", ["rgb-byte-tenth.tif", "rotated.tif", "float_raster_with_nodata.tif", "made-microscope.ome.tif"]
)
def test_a_scientific_tiff_keeps_every_tag(name, wild, export):
    def tags(tiff):
        return {
            tag.code: repr(tag.value) for tag in tiff.pages.first.tags if tag.code not in (273, 278, 279, 339)
        }

    target, notes, mask = export(wild / name)
    with tifffile.TiffFile(wild / name) as before, tifffile.TiffFile(target) as after:
        assert tags(before).items() - {(284, "<PLANARCONFIG.CONTIG: 1>")} <= tags(after).items()
        assert np.array_equal(after.asarray()[~mask], before.asarray()[~mask])
    assert not notes
    assert re.search("georeferencing|pixel size", export(wild / name, ".png")[1])


def test_the_no_data_value_is_found_in_the_pixels(wild):
    picture = read_picture(wild / "float_raster_with_nodata.tif")
    assert np.array_equal(picture.pixels == picture.nodata, picture.pixels < -1e38)
    assert (picture.pixels == picture.nodata).any()


@pytest.mark.parametrize(
    "name",
    [
        *("app13-multiple.jpg", "made-motion.jpg", "paris_exif_orientation_5.jpg", "made-maker-preview.jpg"),
        *("float_raster_with_nodata.tif", "flower-rgb-contig-12.tif", "colors_text_wcg_sdr_rec2020.avif"),
    ],
)
def test_an_export_is_the_same_after_saving_and_reopening_an_experiment(name, wild, tmp_path):
    picture = read_picture(wild / name)
    saved = SavedExperiment(picture, np.zeros(picture.size, bool), fase.Settings())
    write_experiment(tmp_path / "a.fase", saved)
    reopened = read_experiment(tmp_path / "a.fase").picture
    assert reopened.metadata == picture.metadata
    if not name.endswith(".avif"):  # slow to write
        pixels = ndimage.grey_erosion(picture.pixels[:9, :9], 2)
        pixels = np.concatenate([np.concatenate([pixels, picture.pixels[:9, 9:]], 1), picture.pixels[9:]])
        paths = tmp_path / f"first-{name}", tmp_path / f"second-{name}"
        assert write_picture(paths[0], picture, pixels) == write_picture(paths[1], reopened, pixels)
        assert paths[0].read_bytes() == paths[1].read_bytes()
