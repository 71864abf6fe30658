"""What is not data gives no support, and a fill keeps the data that there is."""

from dataclasses import replace

import numpy as np
import pytest

import fase
from fase_gui.files.filling import fill
from fase_gui.files.masks import missing_pixels
from fase_gui.files.pictures import picture_from_array

FAST = fase.PRESETS["fast"]
Y, X = np.indices((48, 64))
SKY = np.dstack([70 + X, 110 + Y, 200 - X]).astype(np.uint8)
RADIUS = np.hypot(Y - 24, X - 32)
SPOT = RADIUS < 6


def with_metadata(values, **changes):
    picture = picture_from_array(values, "picture")
    return replace(picture, metadata=replace(picture.metadata, **changes))


def cut_out(hidden, inside=X < 34, **changes):
    return with_metadata(
        np.where(inside[..., None], np.dstack([SKY, X * 0 + 255]), hidden).astype("u1"), **changes
    )


def test_a_cut_out_keeps_its_edge_and_its_hidden_colour_has_no_effect():
    first, second = (fill(cut_out(hidden), SPOT, FAST) for hidden in ([255, 0, 255, 0], [0, 0, 0, 0]))
    assert np.array_equal(first[SPOT], second[SPOT])
    assert np.array_equal(first[~SPOT], cut_out([255, 0, 255, 0]).pixels[~SPOT])
    assert np.abs(first[SPOT][:, :3] - SKY[SPOT].astype(int)).max() <= 6
    assert np.array_equal(first[SPOT][:, 3] >= 128, (X < 34)[SPOT])


def test_a_stroke_inside_a_cut_out_is_opaque_beside_one_on_its_edge():
    inner = (abs(X - 30) < 3) & (Y < 10)
    assert (fill(cut_out(0), SPOT | inner, fase.PRESETS["paper"])[inner, 3] == 255).all()


def test_a_speck_on_a_transparent_background_becomes_transparent():
    picture = cut_out([9, 9, 9, 0], (X < 20) | (RADIUS < 3))
    assert not fill(picture, SPOT, FAST)[SPOT].any()


def test_premultiplied_transparency_does_not_darken_an_opaque_fill():
    result = fill(cut_out(0, X < 40, premultiplied=True), SPOT, FAST)
    assert np.abs(result[SPOT] - np.dstack([SKY, X * 0 + 255])[SPOT]).max() <= 4


@pytest.mark.parametrize("usual", [255, 250])
def test_a_softly_erased_hole_comes_back_as_opaque_as_the_rest(usual):
    alpha = np.rint(usual * np.clip((RADIUS - 4) / 6, 0, 1)).astype(np.uint8)
    alpha[:3] = 200  # translucent on purpose
    picture = picture_from_array(np.dstack([SKY * (alpha[..., None] > 0), alpha]), "erased")
    mask = missing_pixels(picture)
    assert np.array_equal(mask, (alpha < usual) & (Y >= 3))
    assert np.abs(fill(picture, mask, FAST)[mask] - np.dstack([SKY, X * 0 + usual])[mask]).max() <= 3


@pytest.mark.parametrize(
    ("dtype", "nodata"), [("f4", -9999), ("f4", np.finfo("f4").min), ("u2", 0), ("i2", -32768)]
)
def test_no_data_is_missing_and_gives_no_support(dtype, nodata):
    land, sea, island = 500 + X + Y, X >= 36, (abs(X - 55) < 3) & (Y < 5)
    picture = with_metadata(np.where(sea, nodata, land).astype(dtype), nodata=float(nodata))
    assert np.array_equal(missing_pixels(picture), sea)
    result = fill(picture, SPOT | island, FAST)
    assert np.abs(result - land)[SPOT].max() < 4
    assert (result[sea & ~SPOT] == nodata).all()


def test_a_fill_is_never_the_no_data_value():
    picture = with_metadata(np.where(X % 8 < 4, 1, 255).astype("u1"), nodata=0.0)
    settings = fase.Settings(window=32, iterations=5, gamma=1)
    assert not fase.inpaint(picture.pixels, SPOT, settings).all()
    assert fill(picture, SPOT, settings).all()


def test_a_gap_in_one_band_leaves_the_others_alone_unless_it_is_painted_over():
    truth = (SKY + np.random.default_rng(0).normal(size=SKY.shape)).astype("f4")
    bands, stroke = truth.copy(), (Y < 6) & (X < 9)
    bands[SPOT, 1] = bands[2, 2, 0] = np.nan
    result = fill(picture_from_array(bands, "bands"), SPOT | stroke, FAST)
    assert np.array_equal(result[SPOT][:, ::2], truth[SPOT][:, ::2])
    assert np.abs(result - truth)[SPOT].max() < 6
    assert (result != truth)[stroke].all()
