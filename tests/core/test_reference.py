"""The engine against the plain fill of `fase.reference`, on seeded random pictures, masks and settings."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import fase
from fase import PRESETS, Settings, reference, replay
from fase._passes import first_fill
from fase.reference import _area, _pass, _patches
from fase.reference._pass import weighted_areas

#: Two scores nearly tie if they differ by less than this share. The engine's prior is exact to about 1e-5.
NEAR_TIE = 3e-4
DICTIONARIES = ["dft", "dct", "dft", "wht", "dft", "dct+dft", "haar", "bdft", "edges", "gabor", "odct", "klt"]
REFINEMENTS = {
    "remove_mean": [True],
    "pairs": [True],
    "tiles": [True],
    "centroid": [True],
    "adapt": [0.7, 3],
    "prior": [0.5, 1.3, 4],
    "cutoff": [0.3, 0.75],
    "reuse": [0.01, 0.4, 1],
    "edge_weights": [0.4, 0.95],
    "edge_prior": [0.5, 0.99],
    "similarity": [1.2, 8],
    "passes": [2, 3],
}


def random_picture(rng, shape, channels=0):
    """Smooth shading, edges and grain, from about 0 to 255."""
    noise = rng.normal(size=(2, *shape, max(channels, 1)))
    smooth = ndimage.gaussian_filter(noise[0], 3)
    picture = 110 + 30 * smooth / smooth.std() + 40 * (smooth > 0) + 6 * noise[1]
    return picture if channels else picture[..., 0]


def random_mask(rng, shape, widest):
    """A box anywhere, a box in a corner, and some single pixels."""
    mask = rng.random(shape) < 0.004
    sizes = np.minimum(rng.integers(widest // 2, widest + 1, len(shape)), np.array(shape) // 2 + 1)
    starts = rng.integers(0, np.array(shape) - sizes + 1)
    mask[tuple(map(slice, starts, starts + sizes))] = True
    mask[tuple(slice(2) if rng.random() < 0.5 else slice(-3, None) for _ in shape)] = True
    return mask


def random_settings(rng, dictionary, axes=2):
    window = tuple(rng.integers(7, 19, axes).tolist())
    if "wht" in dictionary:
        window = tuple(rng.choice([8, 16], axes).tolist())
    if axes == 3:
        window = (4, 8, 8)
    if rng.random() < 0.15 and dictionary != "klt":  # Functions larger than the window.
        dictionary = fase.make_dictionary(dictionary, (4, 16, 16)[-axes:])
    block = tuple(min(size - 2, int(rng.integers(3, 8))) for size in window)
    chosen = {name: rng.choice(values).item() for name, values in REFINEMENTS.items() if rng.random() < 0.6}
    return Settings(dictionary, window, block, rng.uniform(0.6, 0.95), rng.uniform(0.2, 0.9), 8, **chosen)


class Follower:
    """Makes the reference select what the engine did, after checking that it is the best or nearly ties.

    A near-tie then parts nothing, so every later selection can be compared too. Only the first fill is not
    recorded: there the reference selects alone, and a near-tie ends the comparison.
    """

    def __init__(self, recording, monkeypatch):
        self.recording, self.first = recording, first_fill(recording.settings, 2)
        self.pass_index, self.compared, self.parted = 0, 0, False
        for module in _pass, _patches:  # A first import of `_patches` meanwhile would keep the stand-in.
            monkeypatch.setattr(module, "weighted_areas", self.weighted_areas)
        monkeypatch.setattr(_area, "select", self.select)

    def weighted_areas(self, picture, each, *others):
        for area, weights, prior in weighted_areas(picture, each, *others):
            self.indices = None
            if each != self.first and not self.parted:
                number = self.recording.area_at(area.pixels[1][0], area.pixels[2][0], self.pass_index)
                detail = self.recording.inspect(number, self.pass_index)
                assert (detail.origin, detail.target.sum()) == (area.corner[1:], len(area.pixels[0]))
                theirs = detail.weights[: weights.shape[1], : weights.shape[2]]
                np.testing.assert_allclose(theirs / theirs.max(), weights[0] / weights.max(), 2e-3, 1e-12)
                np.testing.assert_allclose(detail.prior, prior, 1e-3)
                self.indices = detail.indices.tolist()
            yield area, weights, prior
        self.pass_index += each != self.first

    def select(self, scores):
        if self.indices is None:
            gaps = 1 - scores / scores.max()
            self.parted |= ((gaps > 1e-9) & (gaps < NEAR_TIE / 10)).any()  # Conjugates tie exactly.
            return int(np.argmax(scores))
        index = self.indices.pop(0)
        assert scores[index] >= (1 - NEAR_TIE) * scores.max()
        self.compared += 1
        return index


def compare_selections(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    settings = random_settings(rng, DICTIONARIES[seed % len(DICTIONARIES)])
    shape, channels = tuple(rng.integers(20, 30, 2)), rng.choice([0, 0, 3])
    picture, mask = random_picture(rng, shape, channels), random_mask(rng, shape, 10)
    picture[mask | (rng.random(shape) < 0.02 * (seed % 2))] = np.nan
    recording = replay.record(picture, mask, settings)
    follower = Follower(recording, monkeypatch)
    plain = reference.inpaint(picture, mask, settings, channel_axis=-1 if channels else None)
    if not follower.parted:
        np.testing.assert_allclose(recording.result, plain, atol=0.02)
    return follower.compared


@pytest.mark.parametrize("seed", range(24))
def test_the_engine_selects_and_weighs_as_the_reference_does(seed, monkeypatch):
    assert compare_selections(seed, monkeypatch) >= 16


@pytest.mark.parametrize("window", [8, (7, 6), (6, 7)])
def test_a_pair_of_the_finest_waves_has_one_prior(window, monkeypatch):
    """The Fourier loop scores one wave of each pair, and noise makes it select those at half a cycle."""
    rng = np.random.default_rng(0)
    picture, mask = rng.normal(size=(12, 12)), random_mask(rng, (12, 12), 4)
    settings = Settings("dft", window, 4, iterations=30, pairs=True, prior=0.5, edge_prior=0.99)
    follower = Follower(replay.record(picture, mask, settings), monkeypatch)
    reference.inpaint(picture, mask, settings)
    assert follower.compared >= 60


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shape", [(90,), (5, 14, 15)])
def test_signals_and_videos_agree(shape, seed):
    rng = np.random.default_rng(seed)
    settings = replace(random_settings(rng, ["dft", "dct"][seed % 2], len(shape)), iterations=4)
    picture, mask = random_picture(rng, shape), random_mask(rng, shape, 6)
    np.testing.assert_allclose(
        fase.inpaint(picture, mask, settings), reference.inpaint(picture, mask, settings), atol=0.02
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_whole_fills_agree_within_a_tenth_of_a_decibel(preset):
    picture = random_picture(np.random.default_rng(0), (40, 44)).clip(0, 255).astype(np.uint8)
    mask = np.zeros(picture.shape, bool)
    mask[13:25, 9:23] = mask[36:, 40:] = True
    engine, plain = (
        fill(picture * ~mask, mask, PRESETS[preset]) for fill in (fase.inpaint, reference.inpaint)
    )
    assert plain.dtype == np.uint8
    np.testing.assert_array_equal(plain[~mask], picture[~mask])
    errors = [np.mean((fill[mask] - picture[mask].astype(float)) ** 2) for fill in (engine, plain)]
    assert abs(10 * np.log10(errors[0] / errors[1])) < 0.1
    assert np.mean((engine[mask] - plain[mask].astype(float)) ** 2) < errors[0] / 100


def test_without_refinements_an_area_is_the_papers_extrapolation():
    picture, mask = random_picture(np.random.default_rng(1), (16, 16)), np.zeros((16, 16), bool)
    mask[6:10, 6:10] = True
    weights = 0.8 ** np.hypot(*(np.indices((16, 16)) - 7.5)) * ~mask
    model = fase.extrapolate(picture, weights, fase.make_dictionary("dct", (16, 16)), 30).model
    np.testing.assert_allclose(
        reference.inpaint(picture, mask, Settings("dct", 16, 4, iterations=30))[mask], model[mask]
    )


def test_a_loss_out_of_reach_is_refused_as_by_the_engine():
    picture, mask = np.ones((30, 30)), np.zeros((30, 30), bool)
    picture[5:25, 5:25], mask[14:16, 14:16] = np.nan, True
    for fill in fase.inpaint, reference.inpaint:
        with pytest.raises(ValueError, match="no known pixel within reach"):
            fill(picture, mask, Settings(window=8, block=4))
