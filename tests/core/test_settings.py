import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import fase
from fase.settings import REFINEMENTS
from fase_gui.files.samples import load_sample

# The others need a wide hole or room for patches, and test_heal.py has those.
NARROW_REFINEMENTS = [each for each in REFINEMENTS if each.name not in ("coarse", "patches", "seed")]


def test_the_defaults_are_the_paper():
    assert fase.PRESETS["paper"] == fase.Settings() == fase.Settings("dft", 64, 16, 0.8, 0.5, 250)
    with pytest.raises(FrozenInstanceError):
        fase.Settings().rho = 0.5


@pytest.mark.parametrize("dictionary", ["dct+wht", fase.make_dictionary(np.eye(4).reshape(4, 2, 2))])
def test_settings_survive_pickling(dictionary):
    settings = replace(fase.PRESETS["best"], dictionary=dictionary)
    assert pickle.loads(pickle.dumps(settings)) == settings


@pytest.mark.parametrize(
    "change",
    [{"rho": 0}, {"rho": np.nan}, {"gamma": 1.5}, {"iterations": 0}, {"iterations": 2.5}, {"window": 1000},
     {"block": 65}, {"dictionary": "fourier"}, {"dictionary": np.eye(3)}, {"pairs": "yes"}, {"passes": 9}],
)  # fmt: skip
def test_a_bad_value_is_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        fase.Settings(**change)


@pytest.mark.parametrize("dictionary", ["dft", "dct+bdft"])
@pytest.mark.parametrize("refinement", NARROW_REFINEMENTS, ids=lambda refinement: refinement.name)
def test_each_refinement_changes_the_result(refinement, dictionary):
    image = load_sample("camera").pixels[150:210, 230:290].astype(float)
    mask = np.zeros(image.shape, bool)
    mask[25:30, 5:28] = mask[45:50, 41:47] = True
    plain = fase.Settings(dictionary, 16, 4, iterations=40, prior=0.2)
    value = type(refinement.default)(0.7 * refinement.low + 0.3 * refinement.high)
    refined = replace(plain, **{refinement.name: value})
    assert np.abs(fase.inpaint(image, mask, refined) - fase.inpaint(image, mask, plain)).max() > 0.1
