from dataclasses import replace

import numpy as np
import pytest

import fase
from fase._engine.inpainting import Inpainting
from fase.replay import Recording


@pytest.mark.parametrize("preset", fase.PRESETS)
def test_a_few_losses_in_a_large_picture_replay_to_the_same_result(preset):
    """Here a run copies only the surroundings of each loss."""
    image = np.random.default_rng(0).integers(0, 256, (1500, 2000, 3), np.uint8)
    image.flags.writeable = False
    mask = np.zeros(image.shape[:2], bool)
    mask[:6, :9] = mask[700:712, 890:900] = mask[1495:, 1995:] = True
    run = Recording(image, mask, fase.PRESETS[preset])
    run.solve()
    assert np.array_equal(run.result, fase.inpaint(image, mask, run.settings, channel_axis=-1))


@pytest.mark.parametrize(("preset", "dictionary"), [("paper", "dft"), ("best", "dft"), ("paper", "klt")])
def test_taking_over_an_earlier_run_changes_nothing(preset, dictionary, monkeypatch):
    image = np.random.default_rng(1).integers(0, 256, (1100, 2100), np.uint8)
    settings = replace(fase.PRESETS[preset], dictionary=dictionary, window=48, block=4, iterations=8)
    before = np.zeros(image.shape, bool)
    before[20:26, 20:26] = before[1010:1016, 1002:1007] = before[1050:1056, 2050:2056] = True
    before[30:36, 1500:1506] = True
    after = before.copy()
    after[20:26, 20:26] = False
    after[1012:1018, 1026:1046] = True  # in another region, but within reach of an old one
    earlier, fresh, resumed = (
        Recording(image, before, settings),
        Recording(image, after, settings),
        Recording(image, after, settings),
    )
    earlier.solve()
    fresh.solve()

    solved, solve_region, counts = [], Inpainting.solve_region, []
    monkeypatch.setattr(Inpainting, "solve_region", lambda *given: solved.append(1) or solve_region(*given))
    resumed.solve(earlier=earlier, progress=lambda *count: counts.append(count))
    assert len(solved) == (2 if resumed.dictionary == earlier.dictionary else 4)
    assert counts[-1][0] == counts[-1][1]
    for iteration in range(9):
        np.testing.assert_array_equal(resumed.values(iteration), fresh.values(iteration))
    for index in range(fresh.passes):
        np.testing.assert_array_equal(resumed.area_of(index), fresh.area_of(index))
        last = fresh.area_count(index) - 1
        np.testing.assert_array_equal(*(run.inspect(last, index).indices for run in (resumed, fresh)))
