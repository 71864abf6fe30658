"""Stored tables: what they hold, that the solvers use them, and that wrong ones are refused."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fase
from fase.reference import _tables as solver_tables
from fase.replay import Recording
from fase_gui.files.errors import FileError
from fase_gui.files.tables import TableWeights, load_tables, save_tables, table_weights_of, write_tables

RNG = np.random.default_rng(0)
IMAGE = RNG.integers(0, 256, (40, 64), np.uint8)
MASK = np.zeros(IMAGE.shape, bool)
MASK[16:20, 12:16] = MASK[16:20, 44:48] = True
FUNCTIONS = 1e3 * RNG.normal(size=(21, 12, 12))
WEIGHTS = RNG.random((12, 12))


def solved(dictionary, **changes):
    run = Recording(IMAGE, MASK, fase.Settings(dictionary, window=12, block=4, iterations=20, **changes))
    run.solve()
    return run


@pytest.fixture
def computed(monkeypatch):
    """The columns that the solvers have computed themselves."""
    indices, compute = [], solver_tables.Tables.keep
    monkeypatch.setattr(solver_tables.Tables, "keep", lambda t, u, c: (indices.extend(u), compute(t, u, c)))
    return indices


@pytest.fixture
def stored(tmp_path):
    write_tables(tmp_path / "t.npz", fase.make_dictionary(FUNCTIONS), TableWeights(WEIGHTS))
    return tmp_path / "t.npz"


def test_the_file_holds_c_and_d(stored):
    gram = np.einsum("kyx,yx,lyx->kl", FUNCTIONS, WEIGHTS, FUNCTIONS)
    with np.load(stored) as file:
        np.testing.assert_allclose(file["columns"][:, 0], gram.T)
        np.testing.assert_allclose(file["scales"], gram.diagonal() ** -0.5)


@pytest.mark.parametrize("pairs", [False, True])
@pytest.mark.parametrize("dictionary", ["bdft+klt", "klt", fase.make_dictionary(FUNCTIONS)], ids=str)
def test_inpaint_computes_no_column_after_reading(tmp_path, computed, dictionary, pairs):
    run = solved(dictionary, pairs=pairs)
    save_tables(tmp_path / "t.npz", run, 1)
    solver_tables._cache.clear()
    load_tables(tmp_path / "t.npz", run.dictionary, table_weights_of(run, 0))
    computed.clear()
    np.testing.assert_allclose(fase.inpaint(IMAGE, MASK, run.settings), run.result, atol=1)
    assert not computed


def test_extrapolate_computes_no_column_after_reading(stored, computed):
    dictionary = fase.make_dictionary(FUNCTIONS)
    load_tables(stored, dictionary)
    fast, plain = (fase.extrapolate(IMAGE[:12, :12], WEIGHTS, dictionary, 20, 0.5, a) for a in ("fase", "se"))
    np.testing.assert_allclose(fast.model, plain.model)
    assert not computed


def test_tables_for_other_weights_are_never_used(tmp_path, computed):
    other = solved(fase.make_dictionary(FUNCTIONS), rho=0.7)
    save_tables(tmp_path / "t.npz", solved(other.dictionary), 0)
    with pytest.raises(FileError, match="other weights"):
        load_tables(tmp_path / "t.npz", other.dictionary, table_weights_of(other, 0))
    solver_tables._cache.clear()
    load_tables(tmp_path / "t.npz", other.dictionary)
    computed.clear()
    np.testing.assert_array_equal(fase.inpaint(IMAGE, MASK, other.settings), other.result)
    assert computed


def test_tables_for_another_dictionary_are_refused(stored):
    nudged = FUNCTIONS.copy()
    nudged[13, 5, 5] += 100
    for functions in (nudged, FUNCTIONS[::-1], FUNCTIONS[1:], FUNCTIONS[:, 1:], 1j * FUNCTIONS):
        with pytest.raises(FileError, match="another dictionary"):
            load_tables(stored, fase.make_dictionary(functions))
    with pytest.raises(FileError, match="do not belong"):
        load_tables(stored, fase.make_dictionary(2 * FUNCTIONS))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"weights": WEIGHTS.T}, "do not belong"),
        ({"columns": np.full((21, 1, 21), np.nan)}, "do not belong"),
        ({"fase_tables": 2}, "newer version"),
        ({"scales": np.ones(3)}, "damaged"),
        ({"scales": np.array([{}])}, "pickled"),
    ],
)
def test_an_altered_file_is_refused(stored, change, cause):
    with np.load(stored) as file:
        members = dict(file)
    np.savez(stored, **members | change)
    with pytest.raises(FileError, match=cause):
        load_tables(stored, fase.make_dictionary(FUNCTIONS))


def test_other_files_are_refused(tmp_path):
    np.savez(tmp_path / "a.npz", functions=FUNCTIONS)
    (tmp_path / "b.npz").write_text("text")
    for name in ("a.npz", "b.npz"):
        with pytest.raises(FileError, match="not a file of FaSE Lab's tables"):
            load_tables(tmp_path / name, fase.make_dictionary(FUNCTIONS))


@given(place=st.integers(0, 6000), flip=st.integers(1, 255))
def test_damage_is_refused_or_harmless(stored, place, flip):
    data, dictionary = bytearray(stored.read_bytes()), fase.make_dictionary(FUNCTIONS)
    data[place % len(data)] ^= flip
    stored.with_name("damaged.npz").write_bytes(data)
    with contextlib.suppress(FileError):
        load_tables(stored.with_name("damaged.npz"), dictionary)
    tables = solver_tables.tables_for(dictionary, WEIGHTS)
    gram = np.einsum("kyx,yx,lyx->kl", FUNCTIONS, WEIGHTS, FUNCTIONS)
    np.testing.assert_allclose([tables.column(u) for u in range(21)], gram)


def test_what_is_too_large_needless_or_cancelled_is_not_written(tmp_path):
    with pytest.raises(FileError, match=r"65,536 functions is too large: 17\.18 GB"):
        write_tables(
            tmp_path / "t.npz",
            fase.make_dictionary("dct", (256, 256)),
            TableWeights(np.ones((256, 256), "f4")),
        )
    for name in "dft", "dct+edges":
        with pytest.raises(FileError, match="needs no stored tables"):
            save_tables(tmp_path / "t.npz", solved(name), 0)
    with pytest.raises(ZeroDivisionError):
        save_tables(tmp_path / "t.npz", solved("klt"), 0, progress=lambda done, total: 1 / 0)
    assert not list(tmp_path.iterdir())
