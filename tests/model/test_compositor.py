"""Pictures with finished fills are right, never change, and reuse their memory."""

import numpy as np

from fase_gui.files.experiments.fills import FilledPixels
from fase_gui.files.pictures import picture_from_array
from fase_gui.model.compositor import Compositor

ORIGINAL = picture_from_array(np.arange(12 * 16 * 3, dtype=np.uint16).reshape(12, 16, 3), "ramp")


def random_fill(random):
    mask = np.zeros(ORIGINAL.size, bool)
    top, left = random.integers(0, 9, 2)
    mask[top : top + 4, left : left + 7] = random.random((4, 7)) < 0.8
    result = random.integers(1000, 9000, ORIGINAL.pixels.shape, np.uint16)
    return FilledPixels.of(ORIGINAL, mask, result), mask, result


def test_any_sequence_of_edits_gives_the_fills_in_order_and_leaves_held_pictures_alone():
    random, compositor, held = np.random.default_rng(1), Compositor(ORIGINAL), []
    fills = [random_fill(random) for _ in range(8)]
    for _ in range(200):
        chosen, expected = [each for each in fills if random.random() < 0.6], ORIGINAL.pixels.copy()
        for _, mask, result in chosen:
            expected[mask] = result[mask]
        pixels = compositor.picture(tuple(fill for fill, *_ in chosen)).pixels
        assert not pixels.flags.writeable
        held = [*held[random.integers(3) :], (pixels[1:][..., :2], expected[1:, :, :2])]  # only a view
        np.testing.assert_array_equal(pixels, expected)
        del pixels
        for view, wanted in held:
            np.testing.assert_array_equal(view, wanted)


def test_a_picture_that_nobody_holds_is_not_copied_again():
    random, compositor = np.random.default_rng(2), Compositor(ORIGINAL)
    first, second = (random_fill(random)[0] for _ in range(2))
    address = compositor.picture((first,)).pixels.ctypes.data
    bystander = ORIGINAL.pixels.copy()  # would take the memory, had it been freed
    assert compositor.picture((first, second)).pixels.ctypes.data == address != bystander.ctypes.data
