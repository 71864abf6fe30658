import numpy as np
import pytest

from fase.measures import psnr, ssim


def test_psnr_of_a_known_error():
    assert psnr(np.uint8([0, 10]), np.uint8([10, 0]), 100) == pytest.approx(20)
    assert psnr(np.ones(3), np.ones(3), 1) == np.inf


def test_ssim_equals_its_definition_at_one_pixel():
    a, b = np.random.default_rng(0).random((2, 600, 30))
    mask = np.zeros(a.shape, bool)
    mask[513, 15] = True
    weights = np.exp(-(np.arange(-5, 6) ** 2) / 4.5)
    weights = np.outer(weights, weights).ravel()
    patches = np.stack([a[508:519, 10:21].ravel(), b[508:519, 10:21].ravel()])
    (x, y), covariance = np.average(patches, 1, weights), np.cov(patches, aweights=weights, bias=True)
    expected = (2 * x * y + 1e-4) / (x * x + y * y + 1e-4) * (2 * covariance[0, 1] + 9e-4)
    assert ssim(a, b, mask, 1) == pytest.approx(expected / (np.trace(covariance) + 9e-4))
