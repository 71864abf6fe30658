"""Haar, overcomplete DCT, Gabor, edges, random and KLT: what they are, and what their blurbs claim."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import fase
from fase._dictionaries.builtin import klt
from fase._dictionaries.covariance import covariance_by_lag
from fase.measures import psnr
from fase.reference import _tables

FIXED = ["haar", "odct", "gabor", "edges", "random"]
Y, X = np.indices((64, 64))
HOLE = (abs(Y - 31.5) < 8) & (abs(X - 31.5) < 8)


def quality(shade, name, mask=HOLE, **changes):
    image = 24 + 208.0 * shade
    return psnr(fase.inpaint(image, mask, fase.Settings(name, **changes))[mask], image[mask], 255)


def matrix(d):
    return np.array(list(d)).reshape(len(d), -1)


def waves(shape, seed=0):
    phase = np.tensordot([0.5, 0.3, 0.2][: len(shape)], np.indices(shape), 1)
    return 100 + 50 * np.cos(phase) + np.random.default_rng(seed).normal(size=shape)


@pytest.mark.parametrize("shape", [(13,), (7, 10), (3, 4, 5)], ids=str)
@pytest.mark.parametrize("name", [*FIXED, "klt"])
def test_fase_chooses_as_se_does(name, shape):
    rng = np.random.default_rng(0)
    signal, weights = rng.normal(size=shape), rng.random(shape) * (rng.random(shape) > 0.3)
    d = (
        klt.learn_klt(shape, signal[..., None], weights == 0)
        if name == "klt"
        else fase.make_dictionary(name, shape)
    )
    fast, plain = (fase.extrapolate(signal, weights, d, 15, 0.5, algorithm) for algorithm in ("fase", "se"))
    np.testing.assert_array_equal(fast.indices, plain.indices)
    np.testing.assert_allclose(fast.model, plain.model, atol=1e-9)


@pytest.mark.parametrize("shape", [(1,), (2,), (1, 5), (3, 1), (2, 3, 3), (2, 2, 1, 3)], ids=str)
@pytest.mark.parametrize("name", FIXED)
def test_the_smallest_windows_have_described_functions_with_a_peak_near_one(name, shape):
    d = fase.make_dictionary(name, shape)
    peaks = np.abs(matrix(d)).max(axis=1)
    assert 0.3 < peaks.min() <= peaks.max() < 1.001
    assert d.describe(0) == "the constant"
    assert all(d.describe(k) for k in range(len(d)))
    assert d.moments.shape == (len(d), len(shape), len(shape))


@pytest.mark.parametrize(("shape", "window"), [((60,), 15), ((30, 33), (11, 14)), ((5, 16, 16), (3, 8, 8))])
@pytest.mark.parametrize("name", [*FIXED, "klt", "klt+gabor+edges"])
def test_each_works_with_every_refinement(name, shape, window):
    image, mask = waves(shape), np.zeros(shape, bool)
    mask[tuple(slice(n // 2 - 1, n // 2 + 1) for n in shape)] = True
    settings = replace(
        fase.PRESETS["best"], dictionary=name, window=window, block=2, iterations=8, cutoff=0.8, passes=2
    )
    filled = fase.inpaint(np.where(mask, np.nan, image), mask, settings)
    np.testing.assert_allclose(filled, fase.reference.inpaint(image, mask, settings), atol=0.01)
    assert np.abs(filled - image).max() < 17  # a third of the wave's amplitude


def test_haar_is_the_textbook_one_and_orthogonal_at_any_size():
    textbook = [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 0, 0], [0, 0, 1, -1]]
    np.testing.assert_array_equal(matrix(fase.make_dictionary("haar", (4,))), textbook)
    phi = matrix(fase.make_dictionary("haar", (7, 11)))
    np.testing.assert_allclose(phi @ phi.T, np.diag((phi**2).sum(axis=1)), atol=1e-12)


def test_every_other_overcomplete_cosine_is_the_dcts():
    fine, plain = (matrix(fase.make_dictionary(name, (9,))) for name in ("odct", "dct"))
    np.testing.assert_allclose(fine[::2], plain, atol=1e-12)


def test_descriptions_match_the_functions():
    edges = fase.make_dictionary("edges", (8, 8))
    named = {edges.describe(k): edges[k] for k in range(len(edges))}
    np.testing.assert_array_equal(
        named["the edge at 90°, −1 pixels from the centre"], np.sign(2.5 - X[:8, :8])
    )
    gabor = fase.make_dictionary("gabor", (16, 16))
    named = {gabor.describe(k): gabor[k] for k in range(len(gabor))}
    function = named["the wave with 2 cycles down and −4 across, fading from the top right"]
    assert np.abs(function[3:5, 11:13]) == pytest.approx(np.abs(function).max())
    assert np.abs(np.fft.fft2(function)).argmax() == 2 * 16 + 12


def test_haar_is_good_at_thin_upright_lines():
    lines = np.isin(X, (26, 33))
    assert quality(lines, "haar") > max(quality(lines, "dft"), quality(lines, "dct")) + 10


def test_odct_is_good_at_ripples_between_the_dcts():
    ripple = 0.5 + 0.5 * np.cos(np.pi * 11.5 * (X + 0.5) / 64) * np.cos(np.pi * 6.5 * (Y + 0.5) / 64)
    assert quality(ripple, "odct") > max(quality(ripple, "dft"), quality(ripple, "dct")) + 10


def test_gabor_is_good_at_thin_lines_and_changing_pitch():
    lines = 0.5 * np.isin(X, (26, 37)) + 0.5 * (Y == 31)
    assert quality(lines, "gabor") > quality(lines, "dft") + 10
    chirp = 0.5 + 0.5 * np.cos(np.pi * ((X + 40) ** 2 + (Y + 20) ** 2) / 700)
    assert quality(chirp, "gabor") > quality(chirp, "dft") + 1


def test_edges_catch_a_slanted_outline_in_few_iterations():
    outlines = [np.cos(angle) * (Y - 30) + np.sin(angle) * (X - 33) > 0 for angle in np.arange(0.3, 3, 0.4)]
    edges, fourier = (
        np.mean([quality(o, name, iterations=20) for o in outlines]) for name in ("edges", "dft")
    )
    assert edges > fourier + 3


def test_random_fits_the_known_pixels_but_predicts_only_their_mean():
    signal, known = waves((16, 16)), ~HOLE[::4, ::4]
    model = fase.extrapolate(signal, known, fase.make_dictionary("random", (16, 16)), 1000).model
    assert np.std((model - signal)[known]) < 0.1 * signal.std()
    assert np.std((model - signal)[~known]) > 0.9 * signal[~known].std()
    assert model[~known].mean() == pytest.approx(signal[known].mean(), rel=0.15)


def test_klt_is_good_at_the_pictures_own_repeating_texture():
    y, x = np.indices((256, 256))
    texture = np.random.default_rng(0).random((5, 5))[y // 3 % 5, x // 3 % 5]
    mask = (y % 128 // 16 == 4) & (x % 128 // 16 == 4)
    assert quality(texture, "klt", mask) > max(quality(texture, name, mask) for name in ("dft", "dct")) + 1


def test_klt_diagonalises_the_covariance_of_whole_patches():
    image = waves((200, 200))
    patches = np.lib.stride_tricks.sliding_window_view(image, (6, 7)).reshape(-1, 42)
    values, vectors = np.linalg.eigh(np.cov((patches - patches.mean(axis=1, keepdims=True)).T))
    # No patch is free of this loss.
    d = klt.learn_klt((6, 7), image[..., None], np.random.default_rng(1).random(image.shape) < 0.75)
    phi = matrix(d) / np.linalg.norm(matrix(d), axis=1, keepdims=True)
    np.testing.assert_allclose(phi @ phi.T, np.eye(42), atol=1e-5)
    np.testing.assert_allclose(np.abs(phi[1:3] @ vectors[:, :-3:-1]), np.eye(2), atol=0.02)
    np.testing.assert_allclose(d.shares[1:3], values[:-3:-1] / values.sum(), atol=0.05)
    weights = np.random.default_rng(2).random((6, 7), np.float32)
    np.testing.assert_allclose(d.diagonal(weights), matrix(d) ** 2 @ weights.ravel(), rtol=1e-5)
    assert pickle.loads(pickle.dumps(d)) == d


@pytest.mark.parametrize("share", [0.02, 0.75])
def test_pixels_under_the_mask_change_no_learned_dictionary_and_no_result(share):
    image = np.dstack([waves((30, 30), seed) for seed in range(3)])
    mask = np.random.default_rng(0).random((30, 30)) < share
    outcomes = []
    for hidden in (0, 1e300, np.nan):
        klt._from_covariance.cache_clear()
        _tables._cache.clear()  # or the first fill's columns would serve the others
        image[mask] = hidden
        result = fase.inpaint(image, mask, fase.Settings("klt", 12, 4, iterations=10), channel_axis=-1)
        outcomes.append((klt.learn_klt((12, 12), image, mask), result.tobytes()))
    assert outcomes[0] == outcomes[1] == outcomes[2]


@pytest.mark.parametrize("image", [np.zeros((9, 9)), np.full((2, 3), np.nan), 1e305 * waves((20, 20))])
def test_klt_learns_from_any_picture(image):
    d = klt.learn_klt((8, 8), image[..., None], np.zeros(image.shape, bool))
    assert np.linalg.matrix_rank(matrix(d)) == 64


def test_lags_that_a_regular_loss_hides_follow_their_neighbours():
    covariance = covariance_by_lag((8, 8), np.cos(0.2 * X + 0.1 * Y)[..., None], (X % 2 | Y % 2) > 0)
    np.testing.assert_allclose(covariance[7, 7:12], np.cos(0.2 * np.arange(5)), atol=0.1)


def test_a_huge_picture_is_sampled():
    huge = np.broadcast_to(np.cos(0.3 * np.arange(30_000))[:, None], (30_000, 30_000, 1))
    covariance = covariance_by_lag((8, 8), huge, np.broadcast_to(False, huge.shape[:2]))
    np.testing.assert_allclose(covariance[7, 7:], np.cos(0.3 * np.arange(8)), atol=0.02)
