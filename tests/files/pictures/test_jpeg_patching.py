"""JPEG to JPEG: only the blocks that a fill touches change."""

import io
import re
from dataclasses import replace

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageOps

from fase_gui.files.pictures import compresses_afresh, read_picture, write_picture
from fase_gui.files.pictures.jpeg import huffman, patching

ROWS, COLUMNS = np.mgrid[:67, :85]
SCENE = np.dstack([128 + 90 * np.sin(COLUMNS / 7 + ROWS / (5 + n) + n) for n in range(4)])
SCENE = (SCENE + np.random.default_rng(0).normal(0, 8, SCENE.shape)).clip(0, 255).astype(np.uint8)


def by_pillow(mode="RGB", scene=SCENE, **options):
    samples = scene[..., : len(mode)]
    Image.frombytes(mode, samples.shape[1::-1], samples.tobytes()).save(
        file := io.BytesIO(), "JPEG", **{"quality": 92} | options
    )
    return file.getvalue()


def by_libjpeg(channels=3, **options):
    return bytes(imagecodecs.jpeg8_encode(SCENE[..., :channels].copy(), 92, **options))


KINDS = {
    "4:2:0": by_pillow(subsampling=2),
    "4:2:2": by_pillow(subsampling=1, optimize=True),
    "4:4:4": by_pillow(subsampling=0, quality=100),
    "4:4:0": by_libjpeg(subsampling="440"),
    "4:1:1": by_libjpeg(subsampling="411"),
    "progressive": by_pillow(progressive=True),
    "progressive with restarts": by_pillow(progressive=True, restart_marker_blocks=3),
    "restarts": by_pillow(restart_marker_blocks=1),
    "grey": by_pillow("L"),
    "grey with sampling factors": by_pillow("L", subsampling=2, progressive=True),
    "RGB": by_pillow(keep_rgb=True, subsampling=0),
    "CMYK": by_pillow("CMYK"),
    "YCCK": by_libjpeg(4, colorspace="CMYK", outcolorspace="YCCK"),
    "16-bit tables": by_pillow(quality=-1, qtables=[[4] * 63 + [300]] * 2),
    "no Huffman tables": re.sub(rb"(?s)\xff\xc4\0(\x1f.{29}|\xb5.{179})", b"", by_pillow()),
}


def patched(content, tmp_path, paint):
    (tmp_path / "in.jpg").write_bytes(content)
    picture = read_picture(tmp_path / "in.jpg")
    pixels = picture.pixels.copy()
    paint(pixels)
    return pixels, write_picture(tmp_path / "out.jpg", picture, pixels)


@pytest.mark.parametrize("kind", KINDS)
def test_blocks_away_from_the_fills_stay_and_the_fills_arrive(kind, tmp_path):
    def paint(pixels):
        pixels[2:30, 2:30] = (40, 200, 90, 10)[: pixels[0, 0].size]
        pixels[-1, -1] ^= 128

    wanted, notes = patched(KINDS[kind], tmp_path, paint)
    with Image.open(tmp_path / "in.jpg") as before, Image.open(tmp_path / "out.jpg") as after:
        assert (after.layer, after.quantization) == (before.layer, before.quantization)
        assert after.info.get("progressive") == before.info.get("progressive")
        old, new = np.asarray(before), np.asarray(after)
    away = np.ones(ROWS.shape, bool)
    away[:33, :33] = away[63:, 63:] = False
    assert np.array_equal(new[away], old[away])
    assert np.abs(new.astype(int) - wanted)[8:24, 8:24].mean() < 3
    assert np.abs(new.astype(int) - wanted)[~away].mean() < 10
    assert notes == ["Only the JPEG blocks that the fill touches were compressed again."]
    assert (b"\xff\xdd\0\4" in (tmp_path / "out.jpg").read_bytes()) == ("restarts" in kind)


@pytest.mark.parametrize("orientation", range(2, 9))
def test_the_stored_orientation_stays(orientation, tmp_path):
    (exif := Image.Exif())[274] = orientation
    wanted, _ = patched(
        by_pillow(exif=exif, subsampling=0), tmp_path, lambda pixels: pixels[3:9, 20:30].fill(0)
    )
    with Image.open(tmp_path / "out.jpg") as image:
        assert (image.size, image.getexif()[274]) == ((85, 67), orientation)
        errors = np.abs(np.asarray(ImageOps.exif_transpose(image), int) - wanted)
    assert errors[3:9, 20:30].mean() < 8
    assert not errors[17:].any()


def test_what_was_painted_out_leaves_no_trace_not_even_in_the_padding(tmp_path):
    exports = []
    for secret in (SCENE[:3, :5], 255 * (SCENE[:3, :5] > 128)):
        scene = SCENE.copy()
        scene[64:, 80:] = secret
        patched(by_pillow(scene=scene), tmp_path, lambda pixels: pixels[63:, 79:].fill(99))
        exports.append((tmp_path / "out.jpg").read_bytes())
    assert exports[0] == exports[1]


def test_an_unfilled_picture_is_copied(tmp_path):
    assert patched(KINDS["progressive"], tmp_path, lambda _: None)[1] == []
    assert (tmp_path / "out.jpg").read_bytes() == KINDS["progressive"]


def test_fills_that_have_become_part_of_the_picture_are_written_too(tmp_path):
    (tmp_path / "in.jpg").write_bytes(KINDS["4:4:4"])
    picture = read_picture(tmp_path / "in.jpg")
    pixels = picture.pixels.copy()
    pixels[:8, :8] = 0
    write_picture(tmp_path / "out.jpg", replace(picture, pixels=pixels), pixels)
    assert np.array_equal(imagecodecs.imread(tmp_path / "out.jpg"), pixels)


def test_a_patch_that_would_move_other_pixels_gives_way_to_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(patching, "_patch_component", lambda jpeg, *_: jpeg.blocks[-1].fill(9))
    _, notes = patched(KINDS["4:4:4"], tmp_path, lambda pixels: pixels[:4, :4].fill(0))
    assert "pixels outside the mask can change" in notes[0]


def test_quality_counts_only_where_the_picture_is_compressed_afresh(tmp_path):
    Image.fromarray(SCENE[..., :3]).save(tmp_path / "in.png")
    (tmp_path / "in.jpg").write_bytes(KINDS["4:2:0"])
    for source, target, afresh in (
        ("in.png", "a.jpg", True),
        ("in.jpg", "a.jpg", False),
        ("in.jpg", "a.avif", True),
    ):
        picture, sizes = read_picture(tmp_path / source), []
        for quality in (30, 90):
            write_picture(tmp_path / target, picture, picture.pixels, quality)
            sizes.append((tmp_path / target).stat().st_size)
        assert compresses_afresh(picture, tmp_path / target) == (sizes[0] < sizes[1]) == afresh


def test_no_huffman_code_is_longer_than_16_bits_or_all_ones():
    counts = np.zeros(256, np.int64)
    counts[:40] = 2 ** np.arange(40)
    table = huffman.table_for(counts)
    assert sorted(table[16:]) == list(range(40))
    assert sum(count * 2.0**-length for length, count in enumerate(table[:16], 1)) < 1
