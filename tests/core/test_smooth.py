"""The smooth reference fill, against what is known of harmonic functions."""

import numpy as np
import pytest

from fase.measures import smooth_fill


@pytest.mark.parametrize("side", [5, 150])
def test_it_restores_a_harmonic_surface(side):
    y, x = np.indices((side + 9, side + 20)) / side
    image = np.stack([x * x - y * y, 3 * x * y - y + 7], axis=-1)
    mask = np.zeros(y.shape, bool)
    mask[4 : 4 + side, 6 : 6 + side] = True
    assert np.allclose(smooth_fill(image, mask), image[mask], atol=1e-5)


def test_each_pixel_is_the_mean_of_its_neighbours_up_to_the_edges():
    random = np.random.default_rng(0)
    image, mask = random.random((70, 90)), random.random((70, 90)) < 0.75
    image[mask] = smooth_fill(image, mask)[:, 0]
    around = np.pad(image, 1, constant_values=np.nan)
    means = np.nanmean([around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]], axis=0)
    assert np.allclose(image[mask], means[mask], atol=1e-6)


def test_it_reads_no_lost_pixel_and_keeps_the_type():
    random = np.random.default_rng(1)
    image, mask = random.integers(0, 2**16, (20, 30, 3), np.uint16), random.random((20, 30)) < 0.4
    values = smooth_fill(image, mask)
    image[mask] = 0
    assert values.dtype == np.uint16
    assert np.array_equal(values, smooth_fill(image, mask))


def test_known_pixels_that_are_not_finite_give_no_support():
    image, mask = np.full((9, 9), 2.0), np.zeros((9, 9), bool)
    mask[1, 1] = mask[6, 6] = True
    image[:3, :3], image[5, 6] = np.nan, np.inf
    assert np.allclose(smooth_fill(image, mask), 2)


def test_it_needs_a_known_pixel():
    with pytest.raises(ValueError, match="no known pixel"):
        smooth_fill(np.ones((4, 4)), np.ones((4, 4), bool))
