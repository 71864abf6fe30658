"""What a notebook relies on: dictionaries of one's own, masked arrays, masks, measures and old pickles."""

import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fase
from fase import PRESETS, Settings, make_dictionary, reference, replay
from fase.dictionaries import Separable

Y, X = np.indices((24, 26))
PICTURE = 120 + 60 * np.cos(0.5 * Y + 0.3 * X) + 3 * np.random.default_rng(0).normal(size=Y.shape)
COLOUR = np.dstack([PICTURE, PICTURE[::-1], 255 - PICTURE])
MASK = (abs(Y - 11.5) < 2) & (abs(X - 12) < 3)
SMALL = replace(PRESETS["balanced"], window=12, block=4, iterations=6)


class Scaled(fase.Dictionary):
    """A built-in dictionary's functions at other scales, through the three members that are required."""

    shape = (12, 12)

    def __init__(self, name, scale):
        self.source, self.scale = make_dictionary(name, self.shape), scale

    def __len__(self):
        return len(self.source)

    def __getitem__(self, index):
        return self.source[index] * self.scale * (1 + index % 7)


class Cosines(Separable):
    def factor(self, axis):
        n = np.arange(self.shape[axis])
        return np.cos(np.pi * np.outer(n, n + 0.5) / len(n))


class Exponentials(Separable):
    def factor(self, axis):
        n = np.arange(self.shape[axis])
        return np.exp(2j * np.pi * np.outer(n, n) / len(n))


def fill_with(dictionary):
    """Without a prior, which would tell estimated frequencies from exact ones."""
    return fase.inpaint(COLOUR, MASK, replace(SMALL, dictionary=dictionary, prior=0), channel_axis=-1)


@pytest.mark.parametrize("scale", [1, 1e-30, -1e30])
@pytest.mark.parametrize("name", ["dct", "dft"])
def test_a_subclass_fills_as_the_built_in_dictionary_does_at_any_scale(name, scale):
    np.testing.assert_allclose(
        fill_with(Scaled(name, scale)), fill_with(make_dictionary(name, (12, 12))), atol=0.01
    )


@pytest.mark.parametrize("scale", [1, 1e-30, 1e30])
def test_a_subclass_joins_a_union(scale):
    union = make_dictionary([Scaled("dct", scale), make_dictionary("dft", (12, 12))])
    np.testing.assert_allclose(fill_with(union), fill_with(make_dictionary("dct+dft", (12, 12))), atol=0.01)


@pytest.mark.parametrize(("own", "name"), [(Cosines, "dct"), (Exponentials, "dft")])
def test_a_separable_subclass_fills_as_the_built_in_dictionary_does(own, name):
    np.testing.assert_allclose(
        fill_with(own((12, 12))), fill_with(make_dictionary(name, (12, 12))), atol=0.01
    )


@pytest.mark.parametrize("dictionary", [Scaled("dft", 1e-9), Cosines((12, 12))], ids=["plain", "separable"])
def test_a_subclass_works_with_the_prior_and_in_a_replay(dictionary):
    settings = replace(SMALL, dictionary=dictionary, cutoff=0.7, passes=1, iterations=4)
    recording = replay.record(PICTURE, MASK, settings)
    np.testing.assert_allclose(recording.result, reference.inpaint(PICTURE, MASK, settings), atol=0.01)
    area = recording.inspect(0)
    np.testing.assert_allclose(
        area.model(4)[area.target], area.crop(recording.result)[area.target], atol=0.01
    )


FILLS = {
    "engine": lambda image, mask: fase.inpaint(image, mask, SMALL, channel_axis=-1),
    "reference": lambda image, mask: reference.inpaint(image, mask, SMALL, channel_axis=-1),
    "replay": lambda image, mask: replay.record(image, mask, SMALL).result,
}
fills = pytest.mark.parametrize("fill", FILLS.values(), ids=FILLS)


def masked(values, absent, hidden=0, **options):
    absent = np.repeat(absent[..., None], 3, axis=2)
    return np.ma.MaskedArray(np.where(absent, hidden, values).astype(values.dtype), absent, **options)


@fills
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_masked_values_give_no_support_and_stay_masked_unless_filled(fill, dtype):
    absent = (X >= 13) & (Y >= 11)
    dark, bright = (fill(masked(COLOUR.astype(dtype), absent, hidden), MASK) for hidden in (0, 255))
    np.testing.assert_array_equal(dark.data[MASK], bright.data[MASK])
    np.testing.assert_array_equal(bright.mask, masked(COLOUR, absent & ~MASK).mask)
    assert (bright.data[absent & ~MASK] == 255).all()
    with_nan = fill(np.where(absent[..., None], np.nan, COLOUR.astype(dtype)), MASK)
    np.testing.assert_allclose(dark.data[MASK], with_nan[MASK], atol=0.51)


@fills
def test_a_loss_that_touches_no_data_gets_the_fill_value(fill):
    absent, stranded = X > 18, (abs(Y - 5) < 2) & (X > 22)
    result = fill(masked(COLOUR, absent, fill_value=-9999), MASK | stranded)
    assert (result.data[stranded] == -9999).all()
    assert result.mask[stranded].all()
    assert result.fill_value == -9999
    np.testing.assert_allclose(result[MASK], fill(masked(COLOUR, absent), MASK)[MASK], atol=1e-3)
    with pytest.raises(ValueError, match="only masked pixels surround the loss"):
        fill(masked(COLOUR, absent), stranded)


@fills
def test_a_pixel_marked_in_one_channel_is_lost_in_all(fill):
    mask = np.zeros(COLOUR.shape, np.uint8)
    mask[MASK, (Y + X)[MASK] % 3] = 255
    np.testing.assert_array_equal(fill(COLOUR * ~MASK[..., None], mask), fill(COLOUR, MASK))


def test_colour_without_channel_axis_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="pass channel_axis=-1") as caught:
        fase.inpaint(COLOUR, np.dstack([MASK] * 3), Settings(window=4, block=2, iterations=1))
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="for colour, pass channel_axis"):
        fase.inpaint(COLOUR, MASK)


@pytest.mark.parametrize("channels", [(), (3,)])
def test_the_texture_error_equals_its_published_definition(test_data, channels):
    definition = runpy.run_path(str(test_data / "texture.py"))["texture_error"]
    rng = np.random.default_rng(0)
    original = rng.integers(0, 256, (50, 620, *channels), np.uint8)
    mask = np.zeros(original.shape[:2], bool)
    mask[:9, :7] = mask[20:40, 500:530] = True  # At the edge, and across two of the measure's pieces.
    filled = original.copy()
    filled[mask] = 128
    expected = definition(original, filled, mask)
    assert fase.measures.texture_error(original, filled, mask, 255) == pytest.approx(expected, abs=1e-3)
    assert fase.measures.texture_error(original / 255, filled / 255, mask, 1) == pytest.approx(
        expected, abs=1e-3
    )


def test_settings_that_the_release_pickled_with_dictionaries_fill_as_they_did():
    """The file holds arrays, unions and every built-in dictionary, each with the release's fill."""
    stored = pickle.loads(
        (Path(__file__).parents[1] / "release-50f2570/settings-with-dictionaries.pickle").read_bytes()
    )
    picture, mask = np.array(stored["picture"]), np.array(stored["mask"])
    assert {"array", "union", "dct"} < set(stored["cases"])
    for name, (settings, fill) in stored["cases"].items():
        np.testing.assert_allclose(fase.inpaint(picture, mask, settings)[mask], fill, atol=0.01, err_msg=name)
        assert replace(settings, iterations=5).dictionary is settings.dictionary
