"""Seeded damage to files other than pictures: each opens or is refused, without a large allocation.

For a long run, set FASE_MUTATIONS to the number of mutations of each file.
"""

import io
import os
import random
import re
import tracemalloc
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from fase_gui.files.dictionaries import read_dictionary
from fase_gui.files.errors import FileError
from fase_gui.files.experiments import read_experiment, write_experiment
from fase_gui.files.lessons import read_lesson, write_lesson
from fase_gui.files.masks import RULES, read_mask
from fase_gui.files.pictures import picture_from_array
from fase_gui.files.tables import load_tables
from fase_gui.model.preferences import Preferences

RELEASE = Path(__file__).parents[1] / "release-50f2570"
COUNT = int(os.environ.get("FASE_MUTATIONS", "25"))
OWN = read_experiment(RELEASE / "own-dictionary.fase").settings.dictionary
VALUES = [b"-1", b"0", b"256", b"2000000000", b"9" * 400, b"1e999", b"nan", b"NaN", b"null", b"true"]
VALUES += [b"[]", b"{}", b'""', b'"dct+klt"', b"[1, 2]", b"[[]]", b"[" * 3000, b"[256, 256, 256]"]
TOKEN = re.compile(rb'(?<=[:=(,[] )(?:"[^"\n]*"|\[[^]\n]*]|\{[^}\n]*}|[\w.]+)|\d+')


def open_lesson(path):
    for step in read_lesson(path).steps:
        step.experiment()


def sample(name, folder):
    """The first release's file of this name, or one in today's format."""
    if name == "today.fase":
        write_experiment(folder / name, read_experiment(RELEASE / "own-dictionary.fase"))
    elif name == "today.faselesson":
        write_lesson(folder / name, read_lesson(RELEASE / "lesson.toml"))
    else:
        return (RELEASE / name).read_bytes()
    return (folder / name).read_bytes()


READERS = {
    "today.fase": read_experiment,
    "today.faselesson": open_lesson,
    "lesson.toml": open_lesson,
    "own-dictionary.fase": read_experiment,
    "dictionary.npz": lambda path: read_dictionary(path, (16, 16)),
    "dictionary.mat": lambda path: read_dictionary(path, (16, 16)),
    "own-dictionary-tables.npz": lambda path: load_tables(path, OWN),
    "preferences.json": lambda path: Preferences(path).last_settings(),
}


def mutated(content, rng):
    """An archive's members are changed inside it, so that its checksums do not hide them."""
    if content.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
            [chosen] = rng.choices(old.namelist(), [5 if "json" in name else 1 for name in old.namelist()])
            for name in old.namelist():
                new.writestr(name, mutated(old.read(name), rng) if name == chosen else old.read(name))
        return file.getvalue()
    head = len(content) if len(content) < 5000 else 256
    if (tokens := list(TOKEN.finditer(content[:head]))) and rng.random() < 0.6:
        token = rng.choice(tokens)
        return content[: token.start()] + rng.choice(VALUES) + content[token.end() :]
    at = rng.randrange(-head, head) % len(content)
    if rng.random() < 0.15:
        return content[:at]
    patch = rng.choice([rng.randbytes(1), rng.randbytes(4), b"\xff\xff\xff\x7f", bytes(4)])
    return content[:at] + patch + content[at + len(patch) :]


@pytest.mark.parametrize("name", READERS)
def test_a_mutated_file_opens_or_is_refused(name, tmp_path):
    content, path = sample(name, tmp_path), tmp_path / name
    path.write_bytes(content)
    READERS[name](path)
    for seed in range(COUNT):
        path.write_bytes(mutated(content, random.Random(seed)))
        tracemalloc.start()
        try:
            with suppress(FileError):
                READERS[name](path)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert peak < 50e6, f"seed {seed}"


@given(
    st.sampled_from(["u1", "u2", "i1", "i8", "f4", "f8", "bool"]).flatmap(
        lambda dtype: st.tuples(array_shapes(min_dims=2, max_dims=2, max_side=9), st.integers(1, 4)).flatmap(
            lambda shape: arrays(dtype, (*shape[0], shape[1]))
        )
    ),
    st.sampled_from([None, None, None, *RULES]),
)
def test_any_array_is_a_mask_or_is_refused(tmp_path, values, rule):
    np.save(tmp_path / "mask.npy", values)
    picture = picture_from_array(np.arange(90, dtype="u1").reshape(5, 6, 3), "picture")
    with suppress(FileError):
        mask = read_mask(tmp_path / "mask.npy", picture, rule=rule, scale=True).mask
        assert (mask.shape, mask.dtype) == ((5, 6), bool)
