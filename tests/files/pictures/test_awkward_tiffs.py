"""Ordinary TIFF files that are easy to get wrong, made here. tifffile and Pillow read the exports."""

import json
import re
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, IptcImagePlugin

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
