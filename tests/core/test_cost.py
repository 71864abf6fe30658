import math

import numpy as np
import pytest

import fase
from fase.measures import operations
from fase.measures._word_length import WordLengthTrial, fixed_point, floating_point
from fase.reference._tables import generate_tables
from fase_gui.model.table_cost import blocks_to_pay_off, table_memory


@pytest.mark.parametrize(
    ("operations", "plotted"),
    [
        (operations("se", 4096, 4096, 1), 8.179),
        (operations("se", 4096, 4096, 250), 10.577),
        (operations("fase", 4096, 4096, 1), 7.702),
        (operations("fase", 4096, 4096, 1000), 7.898),
        (operations("tables", 4096, 4096), 11.138),
    ],
)
def test_the_totals_are_those_that_the_paper_plots(operations, plotted):
    assert math.log10(operations.total) == pytest.approx(plotted, abs=5e-4)


def test_every_term_of_table_one():
    """Worked out from the table for M·N = 10, 7 functions and 3 iterations."""
    assert operations("se", 10, 7, 3) == (1344, 690, 63)
    assert operations("fase", 10, 7, 3) == (215, 121, 42)
    assert operations("tables", 10, 7) == (560, 280, 287)


@pytest.mark.parametrize("area", [(4096, 4096, 250), (4096, 4096, 1), (4, 1, 1), (1024, 8192, 60)])
def test_the_tables_pay_off_at_the_first_block_where_fase_is_no_dearer(area):
    def cheaper(blocks):
        with_tables = operations("tables", *area[:2]).total + blocks * operations("fase", *area).total
        return with_tables <= blocks * operations("se", *area).total

    blocks = blocks_to_pay_off(*area)
    assert (cheaper(blocks - 1), cheaper(blocks)) == (False, True)


@pytest.mark.parametrize("name", ["dft", "dct+wht"])
def test_the_memory_is_that_of_real_tables(name):
    dictionary = fase.make_dictionary(name, (4, 4))
    tables = generate_tables(dictionary, np.ones((4, 4), np.float32))
    assert table_memory(len(dictionary), dictionary.is_complex) == sum(table.nbytes for table in tables)


def test_rounding_uses_the_bits_that_it_is_given():
    values = np.linspace(-3, 3, 1001)
    assert len(np.unique(fixed_point(values, 4, 3))) == 15
    np.testing.assert_array_equal(floating_point(values, 12, 3), values.astype(np.float16))


def area(seed=0):
    weights = 0.8 ** np.hypot(*np.ogrid[-3.5:4, -3.5:4])
    weights[3:5, 3:5] = 0
    return np.random.default_rng(seed).uniform(0, 255, (8, 8)) * (weights > 0), weights


@pytest.mark.parametrize("name", ["dct", "odct"])
@pytest.mark.parametrize("bits", [5, 9])
def test_a_trial_is_the_loop_with_whole_tables_rounded(name, bits):
    (signal, weights), dictionary = area(), fase.make_dictionary(name, (8, 8))
    functions = np.array([dictionary[k].ravel() / dictionary.peaks[k] for k in range(len(dictionary))])
    gram = functions * weights.ravel() @ functions.T
    top = 2 ** (bits - 1) - 1
    gram, scales = (np.rint(t / t.max() * top) * t.max() / top for t in (gram, gram.diagonal() ** -0.5))
    products, model = functions @ (signal * weights).ravel(), 0
    for _ in range(20):
        u = np.argmax(np.abs(products) * scales)
        coefficient = 0.5 * products[u] * scales[u] ** 2
        products, model = products - coefficient * gram[:, u], model + coefficient * functions[u]
    np.testing.assert_allclose(
        WordLengthTrial(signal, weights, dictionary, 0.5, 20).model(bits).ravel(), model
    )


@pytest.mark.parametrize("rounding", ["fixed", "floating"])
def test_long_words_approach_the_exact_model(rounding):
    (signal, weights), dictionary = area(), fase.make_dictionary("dft", (8, 8))
    trial = WordLengthTrial(signal, weights, dictionary, 0.5, 30)
    exact = fase.extrapolate(signal, weights, dictionary, 30).model.real
    np.testing.assert_allclose(trial.model(), exact)
    assert (
        np.abs(trial.model(24, rounding) - exact).max()
        < 1e-3
        < np.abs(trial.model(4, rounding) - exact).max()
    )


def test_coarse_tables_and_an_empty_signal_give_a_finite_model():
    (signal, weights), dictionary = area(), fase.make_dictionary("dct+haar", (8, 8))
    assert np.isfinite(WordLengthTrial(signal, weights, dictionary, 1, 3000).model(4)).all()
    assert not WordLengthTrial(0 * signal, weights, dictionary, 1, 5).model(4).any()
