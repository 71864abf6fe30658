"""Every dictionary's shortcuts against explicit sums."""

import pickle

import numpy as np
import pytest
import scipy.fft
import scipy.linalg

import fase
from fase.dictionaries import kinds
from fase.reference._tables import generate_tables

NAMES = [name for name, kind in kinds().items() if not kind.fitted] + ["dct+wht", "dft+bdft", "wht+dft+dct"]
SHAPES = [(12,), (8, 8), (6, 10), (7, 5), (3, 4, 6), (2, 3, 2, 4)]


def matrix(d):
    return np.array([d[k].ravel() for k in range(len(d))])


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("name", NAMES)
def test_shortcuts_equal_explicit_sums(name, shape):
    rng = np.random.default_rng(0)
    d = fase.make_dictionary(name, shape)
    weights = rng.random(shape) * (rng.random(shape) > 0.3)
    phi, every = matrix(d), np.arange(len(d))
    gram = (phi.conj() * weights.ravel()) @ phi.T
    signals = rng.normal(size=(2, *shape)) + 1j * rng.normal(size=(2, *shape))
    for x in (signals, signals.real):
        np.testing.assert_allclose(d.analyse(x), x.reshape(2, -1) @ phi.conj().T, atol=1e-10)
    np.testing.assert_allclose(d.diagonal(weights), gram.diagonal().real, atol=1e-10)
    np.testing.assert_allclose(d.columns(weights)(every), gram.T, atol=1e-10)
    mirrored = (phi.conj() * weights.ravel()) @ phi.conj().T
    np.testing.assert_allclose(d.columns(weights, True)(every), mirrored.T, atol=1e-10)
    single = d.unit.columns(weights.astype(np.float32))(every)
    assert single.dtype in (np.float32, np.complex64)
    np.testing.assert_allclose(single * np.outer(d.peaks, d.peaks), gram.T, atol=1e-4 * np.abs(gram).max())


@pytest.mark.parametrize("name", NAMES)
def test_layout_description_and_cuts_cover_every_function(name):
    d = fase.make_dictionary(name, (6, 8))
    cells = np.concatenate([part.grid.ravel() for part in d.parts()])
    assert sorted(cells[cells >= 0]) == list(range(len(d)))
    assert all(d.describe(k) for k in range(len(d)))
    assert d.moments.shape == (len(d), 2, 2)
    box, every = np.s_[1:4, 2:7], np.arange(len(d))
    np.testing.assert_allclose(d.functions(every, box), d.functions(every)[:, 1:4, 2:7])
    np.testing.assert_array_equal(matrix(pickle.loads(pickle.dumps(d))), matrix(d))


def test_functions_are_the_textbook_ones():
    np.testing.assert_allclose(
        matrix(fase.make_dictionary("dft", (6,))), scipy.linalg.dft(6).conj(), atol=1e-12
    )
    np.testing.assert_allclose(
        matrix(fase.make_dictionary("dct", (6,))), scipy.fft.dct(np.eye(6)).T / 2, atol=1e-12
    )
    walsh = matrix(fase.make_dictionary("wht", (16,)))
    assert sorted(map(tuple, walsh)) == sorted(map(tuple, scipy.linalg.hadamard(16)))
    assert list(np.count_nonzero(np.diff(walsh), axis=1)) == list(range(16))
    np.testing.assert_array_equal(matrix(fase.make_dictionary("wht", (11,))), walsh[:, :11])
    nudged = matrix(fase.make_dictionary("dft", (8, 6))) * np.exp(1e-6j)
    square = np.sign(nudged.real) + 1j * np.sign(nudged.imag)
    np.testing.assert_array_equal(matrix(fase.make_dictionary("bdft", (8, 6))), square)


def test_descriptions_count_cycles_and_name_the_member():
    assert (
        fase.make_dictionary("dft", (8, 8)).describe(3 * 8 + 6) == "the wave with 3 cycles down and −2 across"
    )
    assert fase.make_dictionary("dct+wht", (8, 8)).describe(65) == (
        "the pattern with 1 sign change across, from Walsh (WHT)"
    )


def test_an_arrays_frequencies_are_estimated():
    fourier = fase.make_dictionary("dft", (16, 16))
    estimated = fase.make_dictionary(1e-20 * matrix(fourier).reshape(-1, 16, 16)).moments
    for index in (0, 2, 3 * 16 + 4, 3 * 16 + 12):
        np.testing.assert_allclose(estimated[index], fourier.moments[index], atol=4e-3)


def test_whole_tables_equal_explicit_sums():
    rng = np.random.default_rng(1)
    phi = rng.normal(size=(300, 20)) + 1j * rng.normal(size=(300, 20))
    weights = rng.random(20)
    gram, scales = generate_tables(fase.make_dictionary(phi), weights)
    explicit = np.einsum("kn,n,ln->kl", phi.conj(), weights, phi)
    np.testing.assert_allclose(gram, explicit, atol=1e-10)
    np.testing.assert_allclose(scales, explicit.diagonal().real ** -0.5)


def test_an_array_is_copied_and_indexed_like_a_sequence():
    array = np.arange(1.0, 13).reshape(3, 4)
    d = fase.make_dictionary(array)
    array[:] = 0
    assert [f.tolist() for f in d] == np.arange(1.0, 13).reshape(3, 4).tolist()
    assert d[-1][0] == 9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("fourier", (8, 8)), "unknown dictionary 'fourier'"),
        (("dct+", (8, 8)), "unknown dictionary ''"),
        (("dft",), "needs a shape"),
        (("dft", 8), "must be a tuple"),
        (("dft", (2,) * 5), "1 to 4 axes"),
        (("dft", (0, 8)), "from 1 to"),
        (("dft", (4096, 4096)), "the limit is"),
        ((np.ones(4),), "must be a stack"),
        ((np.zeros((3, 4)),), "every function"),
        ((np.array([[1.0, 2], [np.nan, 1]]),), "function 1 holds NaN"),
        (([["a"]],), "array of numbers"),
        ((np.ones((3, 4)), (5,)), "are 4, not 5"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fase.make_dictionary(*arguments)
