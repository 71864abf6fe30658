"""Ordinary TIFF files that are easy to get wrong, made here. tifffile and Pillow read the exports."""

import io
import json
import re
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, IptcImagePlugin

from fase_gui.files.masks.missing import missing_pixels
from fase_gui.files.pictures import read_picture

RGB = np.random.default_rng(0).integers(20, 230, (32, 48, 3), np.uint8)
GREY = RGB[..., 0]
OPAQUE = zlib.compress(RGB[::2, ::2].tobytes())  # a preview that no signature gives away
GEO = [(33550, "d", 3, (30, 30, 0), True), (34735, "H", 8, (1, 1, 0, 1, 3072, 0, 1, 32633), True)]
CAPTION = b"\x1c\x01\x5a\0\3\x1b%G\x1c\x02\x78\0\7" + "Zürich".encode()


def test_a_cloud_optimised_geotiff_loses_its_overviews_and_statistics(tmp_path, export):
    items = '<GDALMetadata>\n<Item name="STATISTICS_MEAN">5</Item><Item name="UNIT">°C</Item></GDALMetadata>'
    options = {"tile": (16, 16), "compression": "lzw", "predictor": True, "metadata": None}
    with tifffile.TiffWriter(tmp_path / "a.tif", bigtiff=True, byteorder=">") as tiff:
        tiff.write(GREY.astype("f4"), extratags=[*GEO, (42112, "s", 0, items.encode(), True)], **options)
        tiff.write(GREY[::2, ::2].astype("f4"), subfiletype=1, **options)
    target, notes, mask = export(tmp_path / "a.tif")
    with tifffile.TiffFile(target) as tiff:
        [page] = tiff.pages
        assert (page.tile, page.compression, page.predictor) == ((16, 16), 5, 3)
        assert [page.tags[tag[0]].value for tag in GEO] == [tag[3] for tag in GEO]
        assert page.tags[42112].value == '<GDALMetadata>\n<Item name="UNIT">°C</Item></GDALMetadata>'
        assert np.array_equal(page.asarray()[~mask], GREY[~mask])
    assert re.search("overviews.*statistics", notes)
    assert "frame" not in notes


def test_a_plane_of_an_imagej_stack_keeps_its_scale(made, export):
    facts = {
        "axes": "ZCYX",
        "unit": "um",
        "spacing": 2.5,
        "Info": "Objective = 63×",
        "Labels": list("abcdef"),
    }
    stack = np.arange(6, dtype="u2").reshape(2, 3, 1, 1) + GREY
    target, notes, mask = export(
        made("a.tif", stack, imagej=True, resolution=(4, 5), metadata=facts), frame=4
    )
    with tifffile.TiffFile(target) as tiff:
        found = tiff.imagej_metadata
        assert (found["unit"], found["spacing"], found["Info"]) == ("um", 2.5, "Objective = 63×")
        assert tiff.pages.first.resolution == (4, 5)
        assert np.array_equal(tiff.asarray()[~mask], stack[1, 1][~mask])
    assert "labels" in notes


def test_a_channel_of_an_ome_stack_keeps_its_name_and_pixel_size(made, export):
    facts = {
        "axes": "ZCYX",
        "PhysicalSizeX": 0.2,
        "PhysicalSizeXUnit": "µm",
        "Channel": {"Name": ["DAPI", "GFP"]},
    }
    facts["Plane"] = {"ExposureTime": [1, 2, 3, 4]}
    stack = np.arange(4, dtype="u2").reshape(2, 2, 1, 1) + GREY
    target, _, mask = export(made("a.ome.tif", stack, metadata=facts), frame=3)
    with tifffile.TiffFile(target) as tiff:
        pixels = tifffile.xml2dict(tiff.ome_metadata)["OME"]["Image"]["Pixels"]
        assert np.array_equal(tiff.asarray()[~mask], stack[1, 1][~mask])
    assert (pixels["PhysicalSizeX"], pixels["PhysicalSizeXUnit"], pixels["SizeZ"]) == (0.2, "µm", 1)
    assert (pixels["Channel"]["Name"], pixels["Plane"]["ExposureTime"]) == ("GFP", 4)


def test_no_data_in_a_palette_becomes_transparent(made, export):
    colours = np.arange(768, dtype="u2").reshape(3, 256) * 85
    source = made("a.tif", GREY % 4, colormap=colours, extratags=[*GEO, (42113, "s", 0, "3", True)])
    target, notes, mask = export(source)
    assert np.array_equal(tifffile.imread(target)[~mask, 3] == 0, GREY[~mask] % 4 == 3)
    assert "no-data" in notes


def test_a_geotiff_with_an_orientation_keeps_its_pixels_where_its_coordinates_say(made, export):
    target, _, mask = export(made("a.tif", GREY, extratags=[*GEO, (274, "H", 1, 4, True)]))
    with tifffile.TiffFile(target) as tiff:
        assert tiff.pages.first.tags[274].value == 4
        assert np.array_equal(tiff.asarray()[~mask[::-1]], GREY[~mask[::-1]])


def test_a_turned_tiff_comes_out_upright_with_its_resolutions_swapped(made, export):
    source = made("a.tif", RGB, resolution=(300, 150), extratags=[(274, "H", 1, 6, True)])
    target, _, mask = export(source)
    with tifffile.TiffFile(target) as tiff:
        assert (tiff.pages.first.resolution, tiff.pages.first.tags[274].value) == ((150, 300), 1)
        assert json.loads(tiff.pages.first.description)["shape"] == [48, 32, 3]
        assert np.array_equal(tiff.asarray()[~mask], np.rot90(RGB, -1)[~mask])


@pytest.mark.parametrize(
    ("band", "tags", "alpha"),
    [
        (GREY, GEO, False),
        (GREY, [], True),
        ((GREY > 99) * np.uint8(255), GEO, True),
        (GREY.astype("u2") * 16, [], False),
        (GREY.astype("f4") / 255, [], False),
        (np.minimum(GREY.astype("f4") / 99, 1), [], True),
    ],
)
def test_a_fourth_band_is_alpha_only_if_it_looks_like_it(band, tags, alpha, made, export):
    source = made("a.tif", np.dstack([band] * 4), photometric="rgb", extrasamples=[2], extratags=tags)
    assert read_picture(source).metadata.alpha == alpha
    with tifffile.TiffFile(export(source)[0]) as tiff:
        assert tiff.pages.first.extrasamples == (2,)


def test_a_scan_edited_in_photoshop_keeps_known_and_unknown_tags_but_no_layers(made, export):
    kept = [
        (315, "s", 0, "Zoë 写真".encode(), True),
        (65000, "d", 2, (1.5, 2.5), True),
        (33723, "B", 20, CAPTION, True),
    ]
    gone = [
        (37724, "B", len(OPAQUE), OPAQUE, True),
        (65001, "B", len(OPAQUE), OPAQUE, True),
        (281, "H", 1, 9, True),
    ]
    source = made("a.tif", RGB, extratags=kept + gone)
    target, notes, _ = export(source)
    with tifffile.TiffFile(source) as before, tifffile.TiffFile(target) as after:
        for tag, *_ in kept:
            assert after.pages.first.tags[tag].value == before.pages.first.tags[tag].value
    assert OPAQUE not in target.read_bytes()
    assert re.search("layers and tag 65001.*MaxSampleValue", notes)
    target, notes, _ = export(source, ".jpg")
    with Image.open(target) as image:
        assert IptcImagePlugin.getiptcinfo(image)[2, 120].decode() == "Zürich"
    assert "tag 65000" in notes


@pytest.mark.parametrize("samples", [GREY > 99, GREY, GREY.astype("u2") * 16])
def test_a_tiff_where_zero_is_white_stays_so(samples, made, export):
    if samples.itemsize == 2:
        pytest.importorskip("imagecodecs", "2026.3.6")  # to pack the source's 12 bits
    source = made(
        "a.tif", samples, photometric="miniswhite", bitspersample=12 if samples.itemsize == 2 else None
    )
    target, _, mask = export(source)
    assert np.array_equal(tifffile.imread(target)[~mask], samples[~mask])
    shown = imagecodecs.imread(export(source, ".png")[0])
    assert np.corrcoef(shown[~mask], samples[~mask])[0, 1] < -0.99


RAMPS = np.dstack([*np.indices((32, 48)) * 4, np.full((32, 48), 200)]).astype(np.uint8)


def test_a_jpeg_page_opens_beside_gdals_mask(made):
    path = made("aerial.tif", RAMPS, compression="jpeg", metadata=None)
    tifffile.imwrite(path, np.ones((32, 48), bool), photometric="mask", subfiletype=4, append=True)
    assert np.abs(read_picture(path).pixels - RAMPS.astype(int)).max() < 8


def test_a_jpeg_page_with_a_tile_left_out(made):
    tiles = iter([RAMPS[:16, :16], None])
    path = made("sparse.tif", b"")
    tifffile.imwrite(path, tiles, shape=(16, 32, 3), dtype="u1", tile=(16, 16), compression="jpeg")
    pixels = read_picture(path).pixels
    assert not pixels[:, 16:].any()
    assert np.abs(pixels[:, :16] - RAMPS[:16, :16].astype(int)).max() < 8


def test_three_bands_in_jpeg_are_not_taken_for_luma_and_chroma(made):
    path = made("bands.tif", b"")
    Image.fromarray(RAMPS).save(file := io.BytesIO(), "JPEG", keep_rgb=True, quality=98)
    start = file.getvalue().index(b"\xff\xdb")  # past Adobe's segment, which GDAL does not write
    stream = b"\xff\xd8" + file.getvalue()[start:]
    stream = stream.replace(b"R\x11\0G\x11\0B", b"\1\x11\0\2\x11\0\3").replace(b"R\0G\0B", b"\1\0\2\0\3")
    options = {"photometric": "minisblack", "planarconfig": "contig", "compression": "jpeg"}
    tifffile.imwrite(path, iter([stream]), shape=RAMPS.shape, dtype="u1", **options)
    assert np.abs(read_picture(path).pixels - RAMPS.astype(int)).max() < 8


@pytest.mark.parametrize("kind", ["NaN", "alpha"])
def test_what_lerc_keeps_in_its_mask(kind, made):
    valid = RAMPS[..., 0] > 20
    values = RAMPS[..., 1].astype(np.float32) if kind == "NaN" else RAMPS
    expected = np.where(valid, values, np.nan) if kind == "NaN" else np.dstack([RAMPS, valid * np.uint8(255)])
    strips = (imagecodecs.lerc_encode(values[at : at + 16], masks=valid[at : at + 16]) for at in (0, 16))
    path = made("lerc.tif", b"")
    tifffile.imwrite(
        path, strips, shape=expected.shape, dtype=values.dtype, rowsperstrip=16, compression="lerc"
    )
    pixels = read_picture(path).pixels
    assert np.array_equal(pixels[valid], expected[valid])
    assert np.array_equal(missing_pixels(read_picture(path)), ~valid)


def test_grey_of_4_bits_keeps_its_numbers_and_its_no_data(made, export):
    classes = RAMPS[..., 1] // 16
    path = made(
        "classes.tif",
        classes[:, ::2] << 4 | classes[:, 1::2],
        extratags=[(42113, "s", 0, "3")],
        metadata=None,
    )
    with tifffile.TiffFile(path, mode="r+") as tiff:
        tiff.pages[0].tags["ImageWidth"].overwrite(48)
        tiff.pages[0].tags["BitsPerSample"].overwrite(4)
    assert np.array_equal(missing_pixels(read_picture(path)), classes == 3)
    target, _, mask = export(path)
    with Image.open(target) as image:
        assert (image.tag_v2[258], image.tag_v2[42113]) == ((4,), "3")
        assert np.array_equal(np.asarray(image)[~mask], 17 * classes[~mask])


def test_iptc_that_is_cut_short_gives_way_to_photoshops_whole_copy(made, export):
    iptc = b"\x1c\2\x19\0\7harbour"
    resources = b"8BIM\4\4\0\0\0\0\0\x0c" + iptc
    tags = [(33723, 7, 6, iptc[:6]), (34377, 1, len(resources), resources)]
    target, notes, _ = export(made("tagged.tif", RAMPS, extratags=tags))
    with Image.open(target) as image:
        assert (image.tag_v2[33723], notes) == (iptc, "")


def test_a_tile_that_is_left_out_is_no_data(made):
    path, tags = made("sparse.tif", b""), [(42113, "s", 0, "-3.4028234663852886e+38")]
    tiles = iter([np.ones((16, 16), "f4"), None])
    tifffile.imwrite(
        path, tiles, shape=(16, 32), dtype="f4", tile=(16, 16), compression="zlib", extratags=tags
    )
    assert (read_picture(path).pixels[:, 16:] == np.finfo("f4").min).all()
