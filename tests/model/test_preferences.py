"""Settings that an earlier release remembered."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from fase import PRESETS
from fase_gui.model.preferences import Preferences

RELEASED = json.loads((Path(__file__).parents[1] / "release-50f2570" / "preferences.json").read_text())
GUIDED = {"window": 48, "block": 8, "rho": 0.82, "edge_weights": 0.65, "edge_prior": 0.9, "similarity": 1.2}
OLD_PRESETS = {
    "fast": {"rho": 0.72},
    "balanced": GUIDED | {"iterations": 100, "passes": 2},
    "best": GUIDED | {"iterations": 120, "passes": 5},
}


def remembered(tmp_path, changes):
    path = tmp_path / "preferences.json"
    path.write_text(json.dumps(RELEASED | {"settings": RELEASED["settings"] | changes}))
    return Preferences(path).last_settings()


@pytest.mark.parametrize("name", OLD_PRESETS)
def test_an_old_preset_becomes_the_new_one(tmp_path, name):
    assert remembered(tmp_path, OLD_PRESETS[name]) == PRESETS[name]


def test_settings_of_ones_own_stay(tmp_path):
    own = remembered(tmp_path, {})
    assert (own.rho, own.coarse) == (0.66, False)
    preferences, chosen = Preferences(), replace(PRESETS["fast"], coarse=False)
    preferences.remember_settings(chosen)
    assert preferences.last_settings() == chosen
