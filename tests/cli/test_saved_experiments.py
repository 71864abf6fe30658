"""Commands run saved experiments, and every file that release 50f2570 wrote still opens."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fase
from fase_gui.files.dictionaries import read_dictionary
from fase_gui.files.experiments import read_experiment
from fase_gui.files.lessons import parse_lesson
from fase_gui.files.tables import load_tables
from fase_gui.model.preferences import Preferences

RELEASE = Path(__file__).parents[1] / "release-50f2570"
OWN = RELEASE / "own-dictionary.fase"


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


@pytest.mark.parametrize("name", ["balanced", "own-dictionary"])
def test_inpaint_gives_the_stored_result(run, name):
    assert run("inpaint", RELEASE / f"{name}.fase", "-o out.png").code == 0
    result, stored = pixels("out.png").astype(int), pixels(RELEASE / f"{name}.png")
    lost = read_experiment(RELEASE / f"{name}.fase").mask
    assert np.array_equal(result[~lost], stored[~lost])
    # Another processor rounds single precision differently, which can tip a value that lies near a half.
    differences = np.abs(result - stored)
    assert differences.max() <= 1
    assert np.count_nonzero(differences) <= 4


def test_the_dictionaries_and_their_tables_open():
    own = read_experiment(OWN).settings.dictionary
    for name in ("dictionary.npz", "dictionary.mat"):
        found = read_dictionary(RELEASE / name, (16, 16))
        assert np.array_equal(list(found), list(own))
    assert load_tables(RELEASE / "own-dictionary-tables.npz", own).weights.shape == (16, 16)


def test_the_lesson_the_preferences_and_the_pickled_settings_open():
    lesson = parse_lesson("decay", (RELEASE / "lesson.toml").read_bytes())
    assert [step.experiment().settings.rho for step in lesson.steps] == [0.8, 1.0, 0.5]
    preferences = Preferences(RELEASE / "preferences.json")
    assert (preferences.last_settings().rho, preferences.get("theme", "")) == (0.66, "light")
    settings = pickle.loads((RELEASE / "settings.pickle").read_bytes())
    assert settings == read_experiment(RELEASE / "balanced.fase").settings


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        ("--rho 0.9 --set remove_mean=on", lambda stored: replace(stored, rho=0.9, remove_mean=True)),
        ("--dictionary dft", lambda stored: replace(stored, dictionary="dft")),
        ("--preset fast --iterations 5", lambda _: replace(fase.PRESETS["fast"], iterations=5)),
    ],
)
def test_an_option_overrides_the_stored_settings(run, options, settings):
    saved = read_experiment(OWN)
    assert run("inpaint", OWN, options, "-o out.png").code == 0
    expected = fase.inpaint(saved.picture.pixels, saved.mask, settings(saved.settings), channel_axis=-1)
    assert np.array_equal(pixels("out.png"), expected)


def test_a_pattern_overrides_the_stored_mask(run):
    assert run("inpaint", OWN, "--pattern block -o out.png").code == 0
    rows, columns = (pixels("out.png") != read_experiment(OWN).picture.pixels).any(axis=-1).nonzero()
    assert (np.ptp(rows), np.ptp(columns)) == (15, 15)


def test_compare_draws_the_pinned_variants(run, qapp):
    outcome = run("compare", OWN, "--iterations 2 --set passes=1 -o sheet.png")
    assert [line.split("  ")[0] for line in outcome.out[1:4]] == ["Best", "γ = 1", "Custom"], outcome.err


def test_animate_runs_an_experiment(run, qapp):
    assert run("animate", OWN, "--iterations 2 -o run.gif").code == 0
    with Image.open("run.gif") as animation:
        assert animation.n_frames > 1
