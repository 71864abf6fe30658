import numpy as np
import pytest

import fase
from fase._replay.run import Run


@pytest.mark.parametrize("preset", fase.PRESETS)
def test_a_few_losses_in_a_large_picture_replay_to_the_same_result(preset):
    """Here a run copies only the surroundings of each loss."""
    image = np.random.default_rng(0).integers(0, 256, (1500, 2000, 3), np.uint8)
    image.flags.writeable = False
    mask = np.zeros(image.shape[:2], bool)
    mask[:6, :9] = mask[700:712, 890:900] = mask[1495:, 1995:] = True
    run = Run(image, mask, fase.PRESETS[preset])
    run.solve()
    assert np.array_equal(run.result, fase.inpaint(image, mask, run.settings, channel_axis=-1))
