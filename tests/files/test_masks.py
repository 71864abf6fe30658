"""However a person draws a mask, it is the same mask."""

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy.ndimage import distance_transform_edt, uniform_filter

from fase_gui.files.errors import FileError
from fase_gui.files.masks import MaskSizeError, grow, read_mask, write_mask
from fase_gui.files.pictures import picture_from_array, write_picture
from fase_gui.files.samples import load_sample

PHOTO = load_sample("coffee").pixels[100:190, 200:320]
PICTURE = picture_from_array(PHOTO, "photo.png")
MASK = np.zeros((90, 120), bool)
MASK[11:30, 13:50] = MASK[55:60, :] = MASK[70:, 101:] = True
WHITE = MASK * np.uint8(255)
ROWS, COLUMNS = np.indices(MASK.shape)
OPAQUE = np.full_like(WHITE, 255)


def painted(*colour):
    return MASK[..., None] * np.array(colour, np.uint8)


def on(background, ink):
    return np.where(MASK[..., None], ink, np.broadcast_to(background, PHOTO.shape)).astype(np.uint8)


def soft():
    """Edges that pass half exactly at the rim."""
    return np.rint(255 * (0.4 * MASK + 0.6 * uniform_filter(MASK * 1.0, 3))).astype(np.uint8)


def two_colours():
    values = painted(255, 255, 0)
    values[:40] = painted(0, 0, 90)[:40]
    return values


FORMS = {
    "1-bit.png": MASK,
    "grey.png": WHITE,
    "rgb.png": painted(255, 255, 255),
    "palette.gif": painted(255, 255, 255),
    "16-bit.png": MASK * np.uint16(65535),
    "8 bits in 16.tif": MASK * np.uint16(255),
    "zero and one.png": MASK.astype(np.uint8),
    "bool.npy": MASK,
    "int.npy": MASK.astype(int),
    "float.tif": MASK.astype(np.float32),
    "soft.png": soft(),
    "red.png": painted(255, 0, 0),
    "navy.bmp": painted(0, 0, 60),
    "two colours.png": two_colours(),
    "opaque alpha.png": np.dstack([painted(255, 255, 255), OPAQUE]),
    "clear alpha.png": np.dstack([WHITE, 0 * OPAQUE]),
    "red layer.png": painted(255, 0, 0, 255),
    "black layer.png": painted(0, 0, 0, 255),
    "faint layer.webp": painted(0, 200, 0, 90),
    "soft layer.png": np.dstack([OPAQUE, soft()]),
    "erased.png": np.dstack([PHOTO, ~WHITE]),
    "erased to black.tif": np.dstack([PHOTO, OPAQUE]) * ~MASK[..., None],
    "erased at 16 bits.png": np.dstack([PHOTO, ~WHITE]) * np.uint16(257),
    "labels.png": (MASK * (1 + COLUMNS // 30)).astype(np.uint8),
    "labels and a border of 255.png": (MASK * np.where(ROWS == 55, 255, 1)).astype(np.uint8),
    "instances.tif": (MASK * (1 + 100 * (COLUMNS // 9))).astype(np.uint16),
    "grey and white.png": (MASK * np.where(ROWS >= 70, 255, 100)).astype(np.uint8),
    "grey touching white.png": (MASK * np.where(COLUMNS >= 30, 255, 70)).astype(np.uint8),
    "soft grey and white.png": soft() // np.where(ROWS < 40, 3, 1).astype(np.uint8),
    "speckled black.png": WHITE | ((ROWS * 7 + COLUMNS * 3) % 11 == 0),
    "video range.png": (16 + 219 * MASK).astype(np.uint8),
    "minus one and one.npy": 2 * MASK.astype(np.int8) - 1,
    "colour map.png": on((68, 1, 84), (253, 231, 37)),
    "red on white.png": on(255, (255, 0, 0)),
    "yellow on white.png": on(255, (255, 255, 0)),
    "pen on paper.png": on((246, 244, 238), (20, 40, 160)),
    "red on grey.png": on(128, (200, 0, 0)),
    "blue on yellow.png": on((255, 255, 0), (0, 0, 255)),
    "clear row.png": np.dstack([painted(255, 255, 255), OPAQUE * (ROWS > 0)]),
    "red on white, clear column.png": np.dstack([on(255, (255, 0, 0)), OPAQUE * ((COLUMNS > 0) | MASK)]),
    "unequal opacity.png": np.dstack([OPAQUE, (MASK * np.where(ROWS >= 70, 255, 60)).astype(np.uint8)]),
    "painted on a copy.png": on(PHOTO, (255, 0, 255)),
    "black on a copy.png": on(PHOTO, (0, 0, 0)),
    "erased from an edited copy.png": np.dstack([PHOTO // 2 + 100, ~WHITE]),
}


def saved(path, values):
    layer = picture_from_array(values, "layer")
    write_picture(path, layer, layer.pixels)
    return path


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_mask(name, tmp_path):
    assert np.array_equal(read_mask(saved(tmp_path / name, FORMS[name]), PICTURE).mask, MASK)


@pytest.mark.parametrize("quality", [60, 75, 95])
@pytest.mark.parametrize("colour", [(255, 255, 255), (255, 0, 0), (0, 255, 0)])
def test_a_jpeg_with_its_noise(colour, quality, tmp_path):
    Image.fromarray(painted(*colour)).save(tmp_path / "mask.jpg", quality=quality)
    assert np.array_equal(read_mask(tmp_path / "mask.jpg", PICTURE).mask, MASK)


def test_a_palette_whose_first_entry_is_white(tmp_path):
    image = Image.fromarray((~MASK).astype(np.uint8))
    image.putpalette([255, 255, 255, 0, 0, 0])
    image.save(tmp_path / "mask.png")
    assert np.array_equal(read_mask(tmp_path / "mask.png", PICTURE).mask, MASK)


def test_white_paint_over_a_white_scratch_is_a_stroke(tmp_path):
    scratched = picture_from_array(PHOTO | WHITE[..., None], "scratched")
    path = saved(tmp_path / "layer.png", painted(255, 255, 255, 255))
    assert np.array_equal(read_mask(path, scratched).mask, MASK)


def test_a_reading_says_how_and_how_much(tmp_path):
    path = saved(tmp_path / "mask.png", WHITE)
    plain = read_mask(path, PICTURE)
    assert plain.describe() == "White is lost: 1,683 of 10,800 pixels (15.6 %)."
    assert not plain.warning()
    assert not plain.alternatives
    inverted = read_mask(path, PICTURE, invert=True)
    assert np.array_equal(inverted.mask, ~MASK)
    assert "wrong way round" in inverted.warning()
    assert "transparent is lost" in read_mask(saved(path, FORMS["erased.png"]), PICTURE).describe()
    assert "no marks" in read_mask(saved(path, 0 * WHITE), PICTURE).warning()
    assert "photograph" in read_mask(saved(path, PHOTO), PICTURE).describe()


@pytest.mark.parametrize("ink", [(0, 0, 0), (0, 0, 90), (255, 0, 0), (200, 200, 200)])
def test_inverting_gives_the_marks_on_white(ink, tmp_path):
    path = saved(tmp_path / "mask.png", on(255, ink))
    assert np.array_equal(read_mask(path, PICTURE, invert=True).mask, MASK)


@pytest.mark.parametrize(
    ("name", "rule", "expected"),
    [
        ("grey and white.png", "bright", MASK & (ROWS >= 70)),
        ("soft.png", "marked", soft() > 0),
        ("clear row.png", "transparent", ROWS == 0),
    ],
)
def test_another_plausible_reading_is_offered(name, rule, expected, tmp_path):
    path = saved(tmp_path / name, FORMS[name])
    assert read_mask(path, PICTURE).alternatives[rule] == expected.sum()
    assert np.array_equal(read_mask(path, PICTURE, rule=rule).mask, expected)


@pytest.mark.parametrize("background", ["white", "photo"])
def test_coloured_strokes_in_a_jpeg(background, tmp_path):
    Image.fromarray(on(255 if background == "white" else PHOTO, (0, 255, 0))).save(
        tmp_path / "m.jpg", quality=90
    )
    mask = read_mask(tmp_path / "m.jpg", PICTURE).mask
    assert mask[MASK].all()
    assert not mask[~grow(MASK, 2)].any()


@pytest.mark.parametrize("invert", [False, True])
def test_small_holes_in_a_plain_sheet(invert, tmp_path):
    holes = MASK & (ROWS < 40)
    path = saved(tmp_path / "sheet.png", np.dstack([0 * OPAQUE, OPAQUE * ~holes]))
    assert np.array_equal(read_mask(path, PICTURE, invert=invert).mask, holes)


def test_thin_marks_count_beside_stronger_ones(tmp_path):
    labels = (ROWS % 4 == 0) * (1 + ROWS // 4).astype(np.uint8)
    assert np.array_equal(read_mask(saved(tmp_path / "m.png", labels), PICTURE).mask, labels > 0)
    strokes = soft() * (ROWS < 40)
    strokes[79:82, 10:60] = [[20], [60], [20]]
    expected = (MASK & (ROWS < 40)) | (strokes == 60) & (ROWS > 40)
    assert np.array_equal(read_mask(saved(tmp_path / "m.png", strokes), PICTURE).mask, expected)


def test_a_masks_own_no_data_is_not_a_label(tmp_path):
    values = np.where(ROWS < 5, 255, MASK).astype(np.uint8)
    tifffile.imwrite(tmp_path / "clouds.tif", values, extratags=[(42113, "s", 0, "255", True)])
    assert np.array_equal(read_mask(tmp_path / "clouds.tif", PICTURE).mask, MASK)


def test_paint_that_matches_the_scratch_under_it_counts(tmp_path):
    scratched = PHOTO.copy()
    scratched[15:20, 20:40] = 255
    path = saved(tmp_path / "copy.png", on(scratched, (255, 255, 255)))
    assert np.array_equal(read_mask(path, picture_from_array(scratched, "scratched")).mask, MASK)


@pytest.mark.parametrize("pixels", [0 * WHITE, ~WHITE, np.roll(WHITE, 2, 0), PHOTO // 40])
def test_white_on_black_is_never_taken_for_the_picture(pixels, tmp_path):
    for values in (WHITE, FORMS["clear row.png"], soft()):
        path = saved(tmp_path / "mask.png", values)
        assert np.array_equal(read_mask(path, picture_from_array(pixels, "dark")).mask, MASK)


def test_a_softly_erased_hole_is_lost_with_its_rim(tmp_path):
    path = saved(tmp_path / "erased.png", np.dstack([PHOTO, ~soft()]))
    assert np.array_equal(read_mask(path, PICTURE).mask, soft() > 0)


@pytest.mark.parametrize("pixels", [0, 1, 2, 5, 40])
def test_growing_adds_what_lies_within_a_distance(pixels):
    assert np.array_equal(grow(MASK, pixels), distance_transform_edt(~MASK) < pixels + 0.5)
    assert not grow(MASK & False, pixels).any()


def test_another_size_names_both_and_can_be_scaled(tmp_path):
    path = saved(tmp_path / "mask.png", WHITE.repeat(2, 0).repeat(2, 1))
    with pytest.raises(MaskSizeError, match=r"240 × 180.*120 × 90"):
        read_mask(path, PICTURE)
    assert np.array_equal(read_mask(path, PICTURE, scale=True).mask, MASK)
    copy = saved(tmp_path / "copy.png", FORMS["painted on a copy.png"].repeat(2, 0).repeat(2, 1))
    assert np.array_equal(read_mask(copy, PICTURE, scale=True).mask, MASK)
    larger = picture_from_array(np.zeros((360, 480), np.uint8), "larger")
    assert np.array_equal(read_mask(path, larger, scale=True).mask, MASK.repeat(4, 0).repeat(4, 1))


@pytest.mark.parametrize("suffix", [".png", ".tif", ".bmp", ".gif", ".webp", ".pbm", ".npy"])
def test_a_saved_mask_comes_back_unchanged(suffix, tmp_path):
    for mask in (MASK, ~MASK, MASK & False, MASK | True):
        write_mask(tmp_path / f"mask{suffix}", mask)
        assert np.array_equal(read_mask(tmp_path / f"mask{suffix}", PICTURE).mask, mask)


def test_a_mask_is_not_saved_with_loss(tmp_path):
    with pytest.raises(FileError, match="PNG"):
        write_mask(tmp_path / "mask.jpg", MASK)


def test_a_faint_stroke_counts_beside_a_strong_one_with_soft_edges(tmp_path):
    alpha = np.where(ROWS < 40, soft(), 0).astype(np.uint8)
    alpha[60:80, 70:110] = 25
    Image.fromarray(np.dstack([WHITE * 0, alpha])).save(tmp_path / "layer.png")
    expected = np.where(ROWS < 40, MASK, alpha > 0)
    assert np.array_equal(read_mask(tmp_path / "layer.png", PICTURE).mask, expected)


def test_nan_is_the_mark_where_there_is_no_other(tmp_path):
    np.save(tmp_path / "mask.npy", np.where(MASK, np.nan, 0))
    assert np.array_equal(read_mask(tmp_path / "mask.npy", PICTURE).mask, MASK)


def test_paint_may_cover_most_of_a_copy_of_the_picture(tmp_path):
    lost = COLUMNS < 75
    Image.fromarray(np.where(lost[..., None], np.uint8([0, 255, 0]), PHOTO)).save(tmp_path / "copy.png")
    assert np.array_equal(read_mask(tmp_path / "copy.png", PICTURE).mask, lost)


def test_a_colour_that_may_be_the_paint_or_the_background_is_pointed_out(tmp_path):
    lost = COLUMNS < 75
    Image.fromarray(np.where(lost[..., None], np.uint8([255, 0, 0]), np.uint8(255))).save(
        tmp_path / "red.png"
    )
    assert "invert the mask" in read_mask(tmp_path / "red.png", PICTURE).describe()
    assert np.array_equal(read_mask(tmp_path / "red.png", PICTURE, invert=True).mask, lost)
