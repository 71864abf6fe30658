"""Dictionaries from files that numpy, scipy and Pillow wrote."""

import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import fase
from fase_gui.files.dictionaries import (
    LAYOUTS,
    SUFFIXES,
    AmbiguousArray,
    AmbiguousLayout,
    learn_dictionary,
    read_dictionary,
    write_dictionary,
)
from fase_gui.files.errors import FileError
from fase_gui.files.samples import load_sample

WINDOW = (4, 6)
STACK = np.random.default_rng(0).normal(size=(10, *WINDOW))
FORMS = [".npy", ".npz", ".mat", "-packed.mat", "-packed.npz"]


def save(folder, form, array):
    path = folder / f"own{form}"
    if form.endswith(".mat"):
        scipy.io.savemat(path, {"note": "mine", "n": 3, "A": array}, do_compression="packed" in form)
    elif form.endswith(".npz"):
        (np.savez_compressed if "packed" in form else np.savez)(path, note="mine", n=3, A=array)
    else:
        np.save(path, array)
    return path


def arranged(stack, layout):
    by_rows, by_columns = (np.array([f.ravel(order) for f in stack]) for order in "CF")
    return {
        "first": stack,
        "last": np.dstack(stack),
        "rows": by_rows,
        "columns": by_columns.T,
        "rows-by-columns": by_columns,
        "columns-by-rows": by_rows.T,
    }[layout]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_read_and_a_formats_own_need_no_flag(tmp_path, form, layout):
    path = save(tmp_path, form, arranged(STACK, layout))
    np.testing.assert_array_equal(list(read_dictionary(path, WINDOW, layout)), STACK)
    if LAYOUTS[layout].order in ("", "F" if form.endswith(".mat") else "C"):
        np.testing.assert_array_equal(list(read_dictionary(path, WINDOW)), STACK)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dtype", ["?", "i1", ">u2", "i8", "f4", "c8", "c16"])
def test_every_type_of_number_is_read(tmp_path, form, dtype):
    stack = (np.abs(STACK * 9) + (1j * STACK if "c" in dtype else 0)).astype(dtype)
    np.testing.assert_array_equal(list(read_dictionary(save(tmp_path, form, stack), WINDOW)), stack)


def test_the_window_decides_and_failing_that_square_functions(tmp_path):
    path = save(tmp_path, ".npy", np.random.default_rng(0).normal(size=(16, 64)))
    assert read_dictionary(path, (8, 8)).shape == (8, 8)
    assert read_dictionary(path, (4, 4)).shape == (4, 4)
    assert read_dictionary(save(tmp_path, ".npy", np.ones((5, 5, 9))), (64, 64)).shape == (5, 5)


def test_a_doubt_names_the_flag_and_carries_previews(tmp_path):
    cube = np.random.default_rng(0).normal(size=(4, 4, 4))
    with pytest.raises(AmbiguousLayout, match=r"--layout first .* or --layout last") as doubt:
        read_dictionary(save(tmp_path, ".npy", cube), (4, 4))
    np.testing.assert_array_equal(doubt.value.candidates["first"], cube)
    np.testing.assert_array_equal(doubt.value.candidates["last"][1], cube[..., 1])


def test_readings_that_agree_leave_no_doubt(tmp_path):
    assert len(read_dictionary(save(tmp_path, ".npy", np.eye(16)), (4, 4))) == 16


def test_among_several_arrays_the_name_decides(tmp_path):
    np.savez(tmp_path / "a.npz", one=STACK, two=2 * STACK)
    with pytest.raises(AmbiguousArray, match=r"several arrays .*one, two") as ambiguity:
        read_dictionary(tmp_path / "a.npz", WINDOW)
    assert np.array_equal(ambiguity.value.candidates["two"][0], 2 * STACK[0])
    assert np.array_equal(read_dictionary(tmp_path / "a.npz", WINDOW, array="two")[0], 2 * STACK[0])
    with pytest.raises(FileError, match="called 'three'; it has one, two"):
        read_dictionary(tmp_path / "a.npz", WINDOW, array="three")
    np.savez(tmp_path / "a.npz", one=STACK, functions=STACK[:3])
    assert len(read_dictionary(tmp_path / "a.npz", WINDOW)) == 3


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("value", "cause"), [(np.nan, "holds NaN"), (np.inf, "infinity"), (0, "all zero")])
def test_useless_functions_are_named(tmp_path, form, value, cause):
    stack = STACK.copy()
    stack[7] = value
    with pytest.raises(FileError, match=f"function 7 .*{cause}"):
        read_dictionary(save(tmp_path, form, stack), WINDOW)


@pytest.mark.parametrize(
    ("form", "array", "cause"),
    [
        (".npy", np.array([{}, {}]), "pickled"),
        (".npz", np.array([{}, {}]), "pickled"),
        (".npy", np.array([["a"]]), "no array of numbers"),
        (".npy", np.ones((0, 4, 6)), "no array of numbers"),
        (".npy", np.ones((7, 11)), "7 × 11 is no dictionary.*N × 4 × 6"),
        (".mat", np.ones((2, 2, 2, 2)), "is no dictionary"),
    ],
)
def test_other_content_is_refused(tmp_path, form, array, cause):
    with pytest.raises(FileError, match=cause):
        read_dictionary(save(tmp_path, form, array), WINDOW)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(pickle.dumps([1]), "pickled"), (b"MATLAB 7.3 MAT-file", "-v7"), (b"", "empty"), (b"hi", "not a .npy")],
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "a.mat").write_bytes(content)
    with pytest.raises(FileError, match=cause):
        read_dictionary(tmp_path / "a.mat", WINDOW)


def test_a_huge_array_is_refused_from_its_header(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        with archive.open("A.npy", "w") as member:
            header = {"descr": "|u1", "fortran_order": False, "shape": (10**8, *WINDOW)}
            np.lib.format.write_array_header_1_0(member, header)
        archive.getinfo("A.npy").file_size = 3 * 10**9
    with pytest.raises(FileError, match=r"too large: 19\.20 GB"):
        read_dictionary(tmp_path / "a.npz", WINDOW)


@pytest.mark.parametrize("form", FORMS)
@given(
    edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=8), cut=st.integers(0, 40)
)
def test_a_damaged_file_gives_a_dictionary_or_one_line(tmp_path, form, edits, cut):
    path = save(tmp_path, form, STACK[:1] * 1j)
    data = bytearray(path.read_bytes())
    for place, byte in edits:
        data[place % len(data)] = byte
    path.write_bytes(data[: len(data) - cut * (cut > 30)])
    try:
        usable = np.isfinite(list(read_dictionary(path, WINDOW))).all()
    except FileError as error:
        usable = str(error).isprintable() and path.name in str(error)
    assert usable


def test_a_folder_of_pictures(tmp_path):
    with pytest.raises(FileError, match="no pictures"):
        read_dictionary(tmp_path, WINDOW)
    stack = np.random.default_rng(0).integers(1, 256, (3, *WINDOW), np.uint8)
    for name, function, mode in zip("abc", stack, ("L", "RGB", "RGBA"), strict=True):
        Image.fromarray(function).convert(mode).save(tmp_path / f"{name}.png")
    (tmp_path / "notes.txt").write_text("mine")
    np.testing.assert_array_equal(list(read_dictionary(tmp_path, WINDOW)), stack)
    for size, cause in [
        ((6, 4), "d.png is all zero"),
        ((5, 5), "differ in size"),
        ((300, 4), "limit is 256"),
    ]:
        Image.new("L", size).save(tmp_path / "d.png")
        with pytest.raises(FileError, match=cause):
            read_dictionary(tmp_path, WINDOW)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_written_dictionary_reads_back(tmp_path, suffix):
    dictionary = fase.make_dictionary("dct+dft", WINDOW)
    write_dictionary(tmp_path / f"a{suffix}", dictionary)
    np.testing.assert_array_equal(list(read_dictionary(tmp_path / f"a{suffix}", WINDOW)), list(dictionary))


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
def test_our_own_archives_leave_no_doubt(tmp_path, suffix):
    cube = STACK[:4, :, :4]
    write_dictionary(tmp_path / f"a{suffix}", fase.make_dictionary(cube))
    np.testing.assert_array_equal(list(read_dictionary(tmp_path / f"a{suffix}", (4, 4))), cube)


def test_writing_refuses_before_it_builds(tmp_path):
    with pytest.raises(FileError, match=r"too large: 68\.72 GB"):
        write_dictionary(tmp_path / "a.npy", fase.make_dictionary("dft", (256, 256)))
    with pytest.raises(FileError, match="must end in"):
        write_dictionary(tmp_path / "a.png", fase.make_dictionary("dft", WINDOW))
    assert not list(tmp_path.iterdir())


def test_a_dictionary_learned_from_another_picture_can_be_saved(tmp_path):
    learned = learn_dictionary(load_sample("chelsea"), (8, 8))
    write_dictionary(tmp_path / "cat.npz", learned)
    assert read_dictionary(tmp_path / "cat.npz", (8, 8)) == learned
    assert learned.title == "KLT of chelsea"
