"""The plain solvers against each other and against least squares."""

import gc
import weakref

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fase
from fase.dictionaries import kinds
from fase.reference import _tables as tables

NAMES = [name for name, kind in kinds().items() if not kind.fitted] + ["dct+wht", "dft+bdft"]


def area(shape, seed=0, is_complex=False):
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=shape).cumsum(axis=-1) + (1j * rng.normal(size=shape) if is_complex else 0)
    offsets = np.indices(shape) - (np.array(shape).reshape(-1, *(1,) * len(shape)) - 1) / 2
    weights = 0.8 ** np.linalg.norm(offsets, axis=0) * (rng.random(shape) > 0.3)
    weights.flat[0] = 0.1
    return signal, weights


def assert_alike(signal, weights, d, iterations=40):
    fast = fase.extrapolate(signal, weights, d, iterations)
    slow = fase.extrapolate(signal, weights, d, iterations, algorithm="se")
    np.testing.assert_array_equal(fast.indices, slow.indices)
    np.testing.assert_allclose(fast.coefficients, slow.coefficients, rtol=1e-9, atol=1e-11)
    model = sum(c * d[k] for k, c in zip(fast.indices, fast.coefficients, strict=True))
    np.testing.assert_allclose(fast.model, model, atol=1e-10)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("shape", [(24,), (16, 16), (6, 10), (4, 5, 6), (3, 4, 3, 4)], ids=str)
@pytest.mark.parametrize("name", NAMES)
def test_fase_makes_the_choices_of_se(name, shape, is_complex):
    assert_alike(*area(shape, is_complex=is_complex), fase.make_dictionary(name, shape))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.lists(st.integers(3, 6), min_size=1, max_size=3), st.booleans())
def test_any_overcomplete_complex_dictionary_of_any_scale(seed, shape, is_complex):
    rng = np.random.default_rng(seed)
    size = (2 * int(np.prod(shape)), *shape)
    scales = 10 ** rng.uniform(-2, 6, (size[0], *(1,) * len(shape)))
    d = fase.make_dictionary((rng.normal(size=size) + 1j * rng.normal(size=size)) * scales)
    assert_alike(*area(tuple(shape), seed, is_complex), d, 12)


def test_each_step_is_the_best_weighted_least_squares_fit():
    signal, weights = area((6, 6), is_complex=True)
    d = fase.make_dictionary("dct+bdft", (6, 6))
    trace = fase.extrapolate(signal, weights, d, 5, gamma=0.7)
    root, residual = np.sqrt(weights).ravel(), signal.ravel()
    for index, coefficient in zip(trace.indices, trace.coefficients, strict=True):
        fits = [np.linalg.lstsq((root * f.ravel())[:, None], root * residual)[:2] for f in d]
        assert fits[index][1][0] == pytest.approx(min(error[0] for _, error in fits))
        assert coefficient == pytest.approx(0.7 * fits[index][0][0])
        residual = residual - coefficient * d[index].ravel()


@pytest.mark.parametrize("shape", [(12,), (8, 6), (5, 7)], ids=str)
def test_fse_equals_fitting_a_cosine_and_a_sine_in_the_spatial_domain(shape):
    signal, weights = area(shape)
    d = fase.make_dictionary("dft", shape)
    trace = fase.extrapolate(signal, weights, d, 15, algorithm="fse")
    root, model = np.sqrt(weights).ravel(), np.zeros(signal.size)
    bases = [np.stack([f.real.ravel(), f.imag.ravel()], axis=1) for f in d]
    for index in trace.indices:
        residual = signal.ravel() - model
        fits = [b @ np.linalg.lstsq(root[:, None] * b, root * residual, rcond=1e-8)[0] for b in bases]
        errors = np.array([np.sum((root * (residual - fit)) ** 2) for fit in fits])
        assert index == np.argmax(errors <= errors.min() * (1 + 1e-9))
        model += 0.5 * fits[index]
    assert trace.model.dtype == np.float64
    np.testing.assert_allclose(trace.model.ravel(), model, atol=1e-9)


def test_solvers_still_agree_once_the_signal_is_modelled_exactly():
    _, weights = area((8, 8))
    assert_alike(np.full((8, 8), 3.0), weights, fase.make_dictionary("dft", (8, 8)), 100)


def test_a_small_signal_is_padded_and_lost_values_are_ignored():
    signal, weights = area((5, 6))
    d = fase.make_dictionary("dct", (8, 8))
    padded = fase.extrapolate(np.pad(signal, [(0, 3), (0, 2)]), np.pad(weights, [(0, 3), (0, 2)]), d, 20)
    small = fase.extrapolate(np.where(weights > 0, signal, np.nan), weights, d, 20)
    np.testing.assert_array_equal(small.model, padded.model)


@pytest.mark.parametrize("algorithm", ["se", "fase"])
def test_a_function_with_no_energy_on_the_support_is_never_selected(algorithm):
    d = fase.make_dictionary(np.vstack([np.zeros(4), np.eye(4)]))
    trace = fase.extrapolate([9, 0, 0, 2], [0, 1, 1, 1], d, 10, 1.0, algorithm)
    assert trace.indices.min() == 2
    np.testing.assert_allclose(trace.model, [0, 0, 0, 2])


def test_tables_are_reused_and_bounded(monkeypatch):
    signal, weights = area((8, 8))
    d = fase.make_dictionary(np.random.default_rng(0).normal(size=(90, 8, 8)))
    first = fase.extrapolate(signal, weights, d, 60)
    analysed, analyse = [], d.analyse
    monkeypatch.setattr(d, "analyse", lambda x: analysed.append(len(x)) or analyse(x))
    fase.extrapolate(signal, weights, d, 60)
    assert analysed == [1]

    monkeypatch.setattr(tables, "CACHE_BYTES", 20 * 96 * 8)
    cramped = fase.extrapolate(signal, 2 * weights, d, 60)
    np.testing.assert_array_equal(cramped.indices, first.indices)
    assert sum(t.rows.nbytes for t in tables._cache.values()) <= tables.CACHE_BYTES
    assert d._cached_tables == set(tables._cache.values())


def test_cached_tables_go_with_their_dictionary():
    signal, weights = area((8, 8))
    d = fase.make_dictionary(np.random.default_rng(0).normal(size=(90, 8, 8)))
    fase.extrapolate(signal, weights, d, 5)
    held = weakref.ref(d.array), weakref.ref(tables.tables_for(d, weights).rows)
    gc.collect()
    assert len(held[1]())
    del d
    gc.collect()
    assert [each() is None for each in held] == [True, True]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"signal": np.ones((9, 8)), "weights": np.ones((9, 8))}, "does not fit"),
        ({"weights": np.ones((4, 4))}, "8 × 8, but the weights' is 4 × 4"),
        ({"weights": -np.ones((8, 8))}, "not negative"),
        ({"weights": np.zeros((8, 8))}, "all zero"),
        ({"signal": np.full((8, 8), np.nan)}, "NaN"),
        ({"gamma": 0}, "gamma"),
        ({"iterations": -1}, "iterations"),
        ({"algorithm": "omp"}, "'omp'"),
        ({"algorithm": "fse", "dictionary": fase.make_dictionary("dct", (8, 8))}, "only with"),
        ({"algorithm": "fse", "signal": np.full((8, 8), 1j)}, "real signal"),
    ],
)
def test_bad_arguments_name_the_cause(change, cause):
    good = {
        "signal": np.ones((8, 8)),
        "weights": np.ones((8, 8)),
        "dictionary": fase.make_dictionary("dft", (8, 8)),
    }
    with pytest.raises(ValueError, match=cause):
        fase.extrapolate(**good | change)
