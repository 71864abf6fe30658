"""The compiled programs of structured dictionaries, and the batched way for arrays, against explicit sums."""

import numpy as np
import pytest

import fase
from fase._engine.programs import solver
from fase._engine.programs.program import has_program
from fase.dictionaries import Separable, kinds
from fase.replay import record

PICTURE = np.random.default_rng(0).normal(100, 30, (40, 70, 2))
MASK = np.zeros(PICTURE.shape[:2], bool)
MASK[18:21, 20:31] = MASK[:2, :3] = True
NAMES = [name for name, kind in kinds().items() if not kind.fitted and name != "dft"]
UNIONS = ["dct+wht", "dft+bdft", "haar+gabor+dct", "edges+bdft+random", "odct+edges"]


def check_every_step(dictionary, pairs, iterations=25):
    """Each selection is the best by explicit sums, with the right coefficient, and the fill is the model."""
    settings = fase.Settings(dictionary, dictionary.shape, (3, 4), iterations=iterations, pairs=pairs)
    recording = record(PICTURE, MASK, settings)
    phi = dictionary.functions(np.arange(len(dictionary))).reshape(len(dictionary), -1)
    for area in 0, recording.area_count() - 1:
        detail = recording.inspect(area)
        weights, residual = detail.weights.reshape(-1, 1), detail.signal.reshape(-1, 2)
        energies = np.abs(phi) ** 2 @ weights
        energies[energies < 1e-7 * weights.sum()] = np.inf
        for u, coefficient in zip(detail.indices, detail.coefficients, strict=True):
            products = (phi @ (weights * residual).conj()).conj()
            scores = np.linalg.norm(products / np.sqrt(energies), axis=1)
            assert scores[u] > 0.999 * scores.max()
            is_pair = pairs and abs(phi[u] ** 2 @ weights / energies[u]) ** 2 < 0.9999
            expected = (1 + is_pair) * 0.5 * products[u] / energies[u]
            assert np.abs(coefficient - expected).max() < 2e-3 * np.abs(expected).max()
            term = np.outer(phi[u], coefficient)
            residual = residual - (term.real if pairs else term)
        filled = detail.crop(recording.result)[detail.target]
        np.testing.assert_allclose(filled, detail.model(iterations)[detail.target], atol=0.01)


@pytest.mark.parametrize("shape", [(16, 32), (12, 20), (7, 9)], ids=str)
@pytest.mark.parametrize("name", NAMES + UNIONS)
def test_programs_select_and_fill_as_explicit_sums_do(name, shape):
    dictionary = fase.make_dictionary(name, shape)
    assert has_program(dictionary)
    for pairs in {False, dictionary.is_complex}:
        check_every_step(dictionary, pairs)


@pytest.mark.parametrize("shape", [(16, 16), (4, 64)], ids=str)
def test_the_square_waves_tables_hold_for_each_period(shape):
    for pairs in False, True:
        check_every_step(fase.make_dictionary("dft+bdft", shape), pairs)


class Random(Separable):
    """Other numbers of factors than of samples, which are complex on one axis or on none."""

    def __init__(self, complex_axis):
        super().__init__((10, 19), (5, 23))
        self.complex_axis = complex_axis

    def factor(self, axis):
        values = np.random.default_rng(axis).uniform(-1, 1, (self.counts[axis], self.shape[axis]))
        return np.exp(3j * values) if axis == self.complex_axis else values


class Masked(Random):
    def functions(self, indices, box=None):
        return super().functions(indices, box)


@pytest.mark.parametrize("complex_axis", [None, 0, 1])
def test_a_subclass_of_separable_has_a_program_unless_it_has_its_own_functions(complex_axis):
    assert has_program(Random(complex_axis))
    assert not has_program(Masked(complex_axis))
    for dictionary in Random(complex_axis), Masked(complex_axis):
        check_every_step(dictionary, pairs=complex_axis == 0)


@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_arrays_and_their_unions_select_as_explicit_sums_do(unit):
    noise = np.random.default_rng(1).uniform(-1, 1, (2, 90, 8, 10))
    array = fase.make_dictionary(noise[0] + unit * noise[1])
    check_every_step(array, pairs=array.is_complex)
    check_every_step(fase.make_dictionary([fase.make_dictionary("dct", (8, 10)), array]), pairs=False)


@pytest.mark.parametrize("name", ["dct", "edges", "dct+wht", "dft+bdft"])
def test_neither_threads_nor_stored_columns_change_a_result(name, monkeypatch):
    """Most of these blocks have the same weights, so a thread keeps its tables from one to the next."""
    picture, mask = np.tile(PICTURE[..., 0], (3, 2)), np.zeros((120, 140), bool)
    mask[3::20, 3::20] = mask[4::20, 3::20] = True
    settings = fase.Settings(name, 16, 4, iterations=60)
    expected = fase.inpaint(picture, mask, settings, workers=1)
    np.testing.assert_array_equal(fase.inpaint(picture, mask, settings, workers=3), expected)
    monkeypatch.setattr(solver, "COLUMN_BYTES", 1)
    np.testing.assert_array_equal(fase.inpaint(picture, mask, settings, workers=1), expected)


@pytest.mark.parametrize(("count", "side"), [(5, 6), (70, 12), (500, 24)])
def test_what_the_cache_holds_changes_no_result_of_an_array(count, side):
    functions = np.random.default_rng(2).normal(size=(count, side, side))
    settings = fase.Settings(fase.make_dictionary(functions), side, 3, iterations=40)
    mask = np.random.default_rng(3).random((30, 30)) < 0.05
    cold, warm = (fase.inpaint(PICTURE[:30, :30, 0], mask, settings) for _ in range(2))
    unit = settings.dictionary.unit
    products = unit.analyse(np.repeat(functions[:1], unit._product_signals, axis=0).astype(np.float32))
    if (products == products[0]).all():
        np.testing.assert_array_equal(cold, warm)
    else:  # This BLAS rounds a row by its place in the product.
        np.testing.assert_allclose(cold, warm, atol=1e-5 * np.ptp(PICTURE))
