"""The .fase file and autosave."""

import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fase
from fase.dictionaries import Dense
from fase_gui.files.errors import FileError
from fase_gui.files.experiments import (
    Autosave,
    Pinned,
    SavedExperiment,
    archive,
    find_recoveries,
    is_experiment,
    read_experiment,
    write_experiment,
)
from fase_gui.files.filling import fill
from fase_gui.files.pictures import picture_from_array

VERSION_1 = Path(__file__).with_name("version-1.fase")


def example():
    """What version-1.fase holds. That file must never be written again."""
    values = (np.arange(12 * 10 * 3).reshape(12, 10, 3) * 181).astype(np.uint16)
    picture = picture_from_array(values, "scan é.png")
    metadata = replace(picture.metadata, dpi=(300.0, 150.0), icc=b"\0\xff", text={"Title": "写真"})
    mask = np.zeros((12, 10), bool)
    mask[4:7, 3:9] = True
    own = Dense(np.cos(np.arange(5 * 64).reshape(5, 8, 8) ** 2 % 7).round(2), "dct", "My own")
    union = fase.make_dictionary([fase.make_dictionary("wht", (8, 8)), own])
    return SavedExperiment(
        replace(picture, metadata=metadata),
        mask,
        fase.Settings(own, 8, 4, 0.7, 0.25, 12, remove_mean=True),
        picture_from_array(values[::-1], "clean.png"),
        (own,),
        (Pinned("Plain", fase.Settings("dct+wht")), Pinned("Mixed", fase.Settings(union, 8, 8))),
    )


def assert_same(found, expected):
    for first, second in ((found.picture, expected.picture), (found.reference, expected.reference)):
        assert (first is None) == (second is None)
        if first:
            assert (first.name, first.metadata) == (second.name, second.metadata)
            np.testing.assert_array_equal(first.pixels, second.pixels, strict=True)
    np.testing.assert_array_equal(found.mask, expected.mask, strict=True)
    assert (found.settings, found.pinned) == (expected.settings, expected.pinned)
    assert [(d, d.title) for d in found.dictionaries] == [(d, d.title) for d in expected.dictionaries]


@st.composite
def experiments(draw):
    size = draw(st.tuples(st.integers(1, 9), st.integers(1, 19)))
    shape = size + draw(st.sampled_from([(), (2,), (3,), (4,), (6,)]))
    dtype = draw(st.sampled_from(["bool", "u1", "u2", "i2", "i4", "f2", "f4", "f8"]))
    pictures = st.builds(picture_from_array, arrays(dtype, shape), st.text())
    picture = draw(pictures)
    blocks = {name: draw(st.binary()) for name in ("icc", "exif", "xmp")}
    text = draw(st.dictionaries(st.text(), st.text(), max_size=2))
    own = Dense(draw(arrays(draw(st.sampled_from(["f4", "c16"])), (2, 3, 3), elements=st.integers(1, 9))))
    variants = st.builds(
        replace,
        st.sampled_from(list(fase.PRESETS.values())),
        dictionary=st.sampled_from(["dft", "dct+wht", own]),
        rho=st.floats(0.01, 1),
        iterations=st.integers(1, 10_000),
    )
    return SavedExperiment(
        replace(picture, metadata=replace(picture.metadata, text=text, **blocks)),
        draw(arrays(bool, size)),
        draw(variants),
        draw(st.none() | pictures),
        draw(st.sampled_from([(), (own,)])),
        tuple(draw(st.lists(st.builds(Pinned, st.text(), variants), max_size=3))),
    )


@given(experiments())
def test_any_experiment_comes_back_as_it_was(tmp_path, experiment):
    write_experiment(tmp_path / "a.fase", experiment)
    assert_same(read_experiment(tmp_path / "a.fase"), experiment)


def test_a_file_of_version_1_opens_to_the_same_result():
    found, expected = read_experiment(VERSION_1), example()
    assert_same(found, expected)
    assert found.settings.dictionary is found.dictionaries[0]
    assert np.array_equal(*(fill(each.picture, each.mask, each.settings) for each in (found, expected)))


def test_an_experiment_is_known_by_its_content(tmp_path):
    (tmp_path / "renamed.zip").write_bytes(VERSION_1.read_bytes())
    assert is_experiment(tmp_path / "renamed.zip")
    assert not is_experiment(__file__)
    with pytest.raises(FileError, match="not a FaSE Lab experiment"):
        read_experiment(__file__)


@settings(max_examples=150)
@given(st.randoms(use_true_random=False), st.booleans())
def test_damage_is_refused_or_harmless(tmp_path, random, cut):
    content = bytearray(VERSION_1.read_bytes())
    place = random.randrange(len(content))
    content[place] ^= 1 << random.randrange(8)
    (tmp_path / "a.fase").write_bytes(content[:place] if cut else content)
    try:
        found = read_experiment(tmp_path / "a.fase")
    except FileError:
        return
    assert_same(found, example())


def rewritten(path, change=None, members=None):
    with zipfile.ZipFile(VERSION_1) as source, zipfile.ZipFile(path, "w") as target:
        content = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(content["experiment.json"])
        if change:
            change(manifest)
        for name, data in (content | {"experiment.json": json.dumps(manifest)} | (members or {})).items():
            target.writestr(name, data)
    return path


@settings(max_examples=100)
@given(st.randoms(use_true_random=False), st.sampled_from([None, -1, 1e300, True, "x", [], {}, [0, 0]]))
def test_a_wrong_value_is_refused_or_gives_a_usable_experiment(tmp_path, random, value):
    def spoil(node):
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and random.randrange(5):
            spoil(node[key])
        else:
            node[key] = value

    try:
        found = read_experiment(rewritten(tmp_path / "a.fase", spoil))
    except FileError:
        return
    assert found.picture.describe().startswith("10 × 12")
    assert found.picture.peak > 0
    write_experiment(tmp_path / "b.fase", found)


@pytest.mark.parametrize(
    "change",
    [
        lambda manifest: manifest.update(version=99, picture=None),
        lambda manifest: manifest["settings"].update(from_the_future=1),
        lambda manifest: manifest["settings"].update(dictionary="dct+future"),
    ],
)
def test_a_file_from_a_newer_version_says_to_update(change, tmp_path):
    with pytest.raises(FileError, match="update FaSE Lab"):
        read_experiment(rewritten(tmp_path / "a.fase", change))


def test_pickled_content_is_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}]))
    members = {"picture-1.npy": (tmp_path / "objects.npy").read_bytes()}
    with pytest.raises(FileError, match="pickled"):
        read_experiment(rewritten(tmp_path / "a.fase", members=members))


def test_the_size_limit_holds_for_reading_and_writing(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "MAX_EXPERIMENT_BYTES", 1000)
    with pytest.raises(FileError, match="too large"):
        read_experiment(VERSION_1)
    with pytest.raises(FileError, match="too large"):
        write_experiment(tmp_path / "a.fase", example())
    assert not list(tmp_path.iterdir())


def test_autosave_writes_pictures_once_and_is_not_offered_while_its_app_lives(tmp_path):
    def arrays_on_disk():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.npy")}

    autosave, experiment = Autosave(tmp_path), example()
    autosave.save(experiment)
    first = arrays_on_disk()
    autosave.clear()
    autosave.save(replace(experiment, mask=~experiment.mask))
    assert arrays_on_disk() == first
    assert find_recoveries(tmp_path) == []
    autosave.save(replace(experiment, reference=None))
    assert len(arrays_on_disk()) == len(first) - 1
    autosave.close()
    autosave.save(experiment)
    assert not list(tmp_path.iterdir())


DIES_WHILE_SAVING = """
import os, sys
from dataclasses import replace
from pathlib import Path
from fase_gui.files.experiments import Autosave, read_experiment, write_experiment

experiment, root = read_experiment(sys.argv[1]), Path(sys.argv[2])
write_experiment(root / "saved.fase", experiment)
tidy, autosave = Autosave(root / "auto"), Autosave(root / "auto")
tidy.save(experiment)
tidy.clear()
autosave.save(experiment, root / "saved.fase")
os.fsync = lambda file: os._exit(9)
other = replace(experiment, mask=~experiment.mask)
autosave.save(other) if sys.argv[3] == "autosave" else write_experiment(root / "saved.fase", other)
"""


@pytest.mark.parametrize("during", ["save", "autosave"])
def test_dying_in_the_middle_of_a_write_loses_neither_the_file_nor_the_autosave(during, tmp_path):
    assert subprocess.call([sys.executable, "-c", DIES_WHILE_SAVING, VERSION_1, tmp_path, during]) == 9
    assert_same(read_experiment(tmp_path / "saved.fase"), example())
    [recovery] = find_recoveries(tmp_path / "auto")
    assert (recovery.name, recovery.document) == ("scan é.png", tmp_path / "saved.fase")
    assert_same(recovery.load(), example())
    recovery.discard()
    assert not list((tmp_path / "auto").iterdir())


def test_a_damaged_autosave_is_not_offered(tmp_path):
    (tmp_path / "unsaved-1").mkdir()
    (tmp_path / "unsaved-1/state.zip").write_bytes(b"PK junk")
    assert find_recoveries(tmp_path) == find_recoveries(tmp_path / "nowhere") == []
