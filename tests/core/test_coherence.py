import numpy as np
import pytest

from fase import make_dictionary
from fase.measures import measure_dictionary

WEIGHTS = np.random.default_rng(0).random((8, 8)) * (np.arange(64).reshape(8, 8) % 5 > 0)


@pytest.mark.parametrize("name", ["dft", "dct", "odct", "random", "gabor"])
def test_it_agrees_with_the_explicit_gram_matrix(name):
    dictionary = make_dictionary(name, (8, 8))
    rows = np.array([each.ravel() for each in dictionary]) * np.sqrt(WEIGHTS.ravel())
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    gram = np.abs(rows.conj() @ rows.T) - np.eye(len(rows))
    expected = len(rows) / np.count_nonzero(WEIGHTS), gram.max(), True
    assert measure_dictionary(dictionary, WEIGHTS) == pytest.approx(expected, abs=1e-5)


def test_spikes_and_waves_have_the_least_coherence_of_two_bases():
    both = make_dictionary([make_dictionary(7 * np.eye(16)), make_dictionary("dft", (16,))])
    assert measure_dictionary(both) == pytest.approx((2, 1 / 4, True))
    # Three spikes have no energy under these weights.
    assert measure_dictionary(both.members[0], np.arange(16) > 2) == (1, 0, True)


def test_a_sample_gives_a_lower_bound_and_says_so():
    dictionary = make_dictionary("random", (8, 8))
    sampled = measure_dictionary(dictionary, columns=3)
    assert not sampled.exact
    assert 0 < sampled.coherence <= measure_dictionary(dictionary).coherence


@pytest.mark.parametrize("weights", [np.ones(3), np.zeros((8, 8)), -WEIGHTS, WEIGHTS * np.nan])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ValueError, match="the weights"):
        measure_dictionary(make_dictionary("dct", (8, 8)), weights)
