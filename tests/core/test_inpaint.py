import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import fase
from fase._dictionaries.union import Union
from fase.measures import psnr
from fase_gui.files.samples import load_sample

PRESETS = list(fase.PRESETS)
SMALL = fase.Settings(window=16, block=4, iterations=20)


@pytest.fixture(scope="module")
def photo():
    return np.array(load_sample("camera").pixels[100:228, 200:360])


def strokes(shape):
    mask = np.zeros(shape, bool)
    mask[20:36, 30:46] = mask[60:65, :90] = mask[-6:, -9:] = mask[90, 20] = True
    return mask


def psnr_of(result, truth, mask, peak=255):
    return psnr(result[mask], truth[mask], peak)


@pytest.mark.parametrize("name", ["dft", "dct", "wht", "bdft", "dft+dct", "array"])
@pytest.mark.parametrize("window", [(32, 32), (22, 37)])
def test_the_compiled_path_matches_the_plain_solver(photo, name, window):
    if name == "array":
        scales = np.geomspace(1e-20, 1e20, 300)[:, None, None]
        source = fase.make_dictionary(
            np.fft.ifft2(np.random.default_rng(0).normal(size=(300, *window))) * scales
        )
    else:
        source = fase.make_dictionary(name, window)
    size = 10 + np.array(window) % 2
    hole = tuple(slice((w - s) // 2, (w + s) // 2) for w, s in zip(window, size, strict=True))
    mask = np.zeros(window, bool)
    mask[hole] = True
    distance = np.hypot(*(np.indices(window).T - (np.array(window) - 1) / 2).T)
    errors = []
    for top in 0, 40, 80:
        signal = photo[top:, top:][: window[0], : window[1]].astype(float)
        plain = fase.extrapolate(signal, 0.8**distance * ~mask, source, 60).model.real
        tuned = fase.inpaint(signal, mask, fase.Settings(source, window, 8, iterations=60))
        errors.append(psnr_of(plain, signal, mask) - psnr_of(tuned, signal, mask))
    assert np.abs(errors).max() < 0.05


@pytest.mark.parametrize("window", [(8, 5), (16, 16), (24, 40), (1, 48)])
@pytest.mark.parametrize("changes", [{}, {"cutoff": 0.5}, {"pairs": False}])
def test_both_loops_agree_under_every_refinement(photo, window, changes):
    """The DFT inside a union of one is solved by a program."""

    image, mask = np.dstack([photo, photo[::-1]]).astype(float), np.zeros(photo.shape, bool)
    mask[50:53, 70:72] = True
    chosen = replace(
        fase.PRESETS["balanced"], window=window, block=(1, 2), iterations=12, passes=1, **changes
    )
    general = replace(chosen, dictionary=Union([fase.make_dictionary("dft", window)]))
    results = [fase.inpaint(image, mask, each, channel_axis=2) for each in (chosen, general)]
    np.testing.assert_allclose(*results, atol=0.02)


@pytest.mark.parametrize("preset", PRESETS)
def test_lost_pixels_and_threads_change_nothing(photo, preset):
    mask, image = strokes(photo.shape), photo.astype(np.float32)
    first = fase.inpaint(np.where(mask, np.nan, image), mask, fase.PRESETS[preset], workers=1)
    second = fase.inpaint(np.where(mask, 1e30, image), mask, fase.PRESETS[preset], workers=3)
    np.testing.assert_array_equal(first, second)
    np.testing.assert_array_equal(first[~mask], image[~mask])
    assert psnr_of(first, image, mask) > psnr_of(np.full_like(image, image.mean()), image, mask) + 6


@pytest.mark.parametrize(
    ("dtype", "scale", "offset"),
    [
        ("u2", 257, 0),
        (">u2", 16, 0),
        ("i2", 100, -9000),
        ("f4", 1e-30, 0),
        ("f8", 1e200, 0),
        ("f8", 1e-4, 1e6),
        ("i8", 9, 2**40),
    ],
)
def test_quality_is_the_same_at_any_scale(photo, dtype, scale, offset):
    mask = strokes(photo.shape)
    image = (photo.astype(float) * scale + offset).astype(dtype)
    result = fase.inpaint(image, mask)
    assert result.dtype == image.dtype
    restored = (result.astype(float) - offset) / scale
    expected = psnr_of(fase.inpaint(photo.astype(float), mask), photo, mask)
    assert psnr_of(restored, photo, mask) == pytest.approx(expected, abs=0.15)


def test_channels_may_lie_on_any_axis_in_any_memory_order(photo):
    colour, mask = np.dstack([photo, photo[::-1], 255 - photo]), strokes(photo.shape)
    expected = fase.inpaint(colour, mask, SMALL, channel_axis=-1)
    for axis in 0, 1:
        moved = np.asfortranarray(np.moveaxis(colour, -1, axis))
        moved.flags.writeable = False
        result = fase.inpaint(moved, np.asfortranarray(mask), SMALL, channel_axis=axis)
        np.testing.assert_array_equal(np.moveaxis(result, axis, -1), expected)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(data=st.data())
def test_any_mask_on_a_constant_is_filled_with_it(data):
    shape = tuple(data.draw(st.lists(st.integers(1, 40), min_size=1, max_size=2)))
    if len(shape) == 2 and data.draw(st.integers(0, 9)) == 0:
        shape = (3, 1 + shape[0] // 4, 1 + shape[1] // 4)
    random = np.random.default_rng(data.draw(st.integers(0, 99)))
    mask = random.random(shape) < data.draw(st.sampled_from([0.05, 0.5, 0.9, 1]))
    mask.flat[random.integers(mask.size)] = False
    window = data.draw(st.integers(2, 12 if len(shape) == 3 else 40))
    chosen = replace(
        fase.PRESETS[data.draw(st.sampled_from(PRESETS))],
        window=window,
        block=data.draw(st.integers(1, window)),
        rho=data.draw(st.sampled_from([1e-9, 0.5, 1])),
        tiles=data.draw(st.booleans()),
        remove_mean=True,
        iterations=3,
    )
    assert (fase.inpaint(np.where(mask, 0, 77).astype(np.uint8), mask, chosen) == 77).all()


def test_a_loss_larger_than_a_region_is_filled_from_its_rim():
    mask = np.ones((20, 3400), bool)
    mask[:, -2:] = False
    quick = replace(SMALL, window=32, block=24, remove_mean=True, iterations=1)
    assert (fase.inpaint(np.where(mask, 0, 9).astype(np.uint8), mask, quick) == 9).all()


def test_a_far_loss_does_not_change_a_result(photo):
    large = np.tile(photo, (12, 12))
    mask = np.zeros(large.shape, bool)
    mask[40:52, 60:75] = True
    alone = fase.inpaint(large, mask)
    mask[300:305, 200:400] = mask[1400:1410, 1800:1810] = True
    np.testing.assert_array_equal(fase.inpaint(large, mask)[:100], alone[:100])


def test_known_pixels_that_are_not_finite_give_no_support(photo):
    image, mask = photo.astype(np.float32), strokes(photo.shape)
    image[19, 30:33] = np.nan, np.inf, -np.inf
    result = fase.inpaint(image, mask)
    assert np.isfinite(result[mask]).all()
    np.testing.assert_array_equal(result[~mask], image[~mask])


def test_an_empty_mask_gives_a_copy(photo):
    result = fase.inpaint(photo, np.zeros(photo.shape, bool))
    assert np.array_equal(result, photo)
    assert not np.shares_memory(result, photo)


@pytest.mark.parametrize(
    ("image", "mask", "options", "message"),
    [
        (np.zeros((4, 4)), np.ones((4, 4)), {}, "covers everything"),
        (np.zeros((4, 4)), np.eye(5), {}, "5 × 5, but the image's is 4 × 4"),
        (np.zeros((4, 4, 3)), np.eye(4), {}, "pass channel_axis"),
        (np.zeros((4, 4, 3)), np.eye(4), {"channel_axis": 3}, "channel_axis"),
        (np.zeros((4, 4), complex), np.eye(4), {}, "complex"),
        (np.zeros((2,) * 4), np.zeros((2,) * 4), {}, "1 to 3 axes"),
        (np.full((4, 4), np.nan), np.eye(4), {}, "NaN"),
        (np.zeros((4, 4)), np.eye(4), {"workers": 0}, "workers"),
        (np.zeros((4, 4)), np.eye(4), {"settings": "fast"}, "must be a Settings"),
        (np.zeros((4, 4)), np.eye(4), {"settings": fase.Settings(window=(8, 32, 32))}, "3 axes"),
    ],
)
def test_bad_arguments_name_the_cause(image, mask, options, message):
    with pytest.raises(ValueError, match=message):
        fase.inpaint(image, mask, **options)


def test_progress_rises_to_its_total_and_can_cancel(photo):
    calls = []
    fase.inpaint(photo, strokes(photo.shape), progress=lambda *call: calls.append(call))
    done, totals = zip(*calls, strict=True)
    assert list(done) == sorted(done)
    assert set(totals) == {done[-1]}

    def cancel(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fase.inpaint(photo, strokes(photo.shape), progress=cancel)


def test_a_second_call_computes_no_column(photo, monkeypatch):
    functions = np.random.default_rng(0).normal(size=(100, 16, 16))
    chosen, mask = replace(SMALL, dictionary=fase.make_dictionary(functions)), np.zeros(photo.shape, bool)
    mask[20:26, 20:26] = mask[60:66, 90:96] = True
    first = fase.inpaint(photo, mask, chosen)
    monkeypatch.setattr(fase.Dictionary, "_weighted", lambda *_: pytest.fail("a column was computed again"))
    np.testing.assert_array_equal(fase.inpaint(photo, mask, chosen), first)


def test_an_array_of_cosines_fills_many_blocks_as_the_named_ones_do(photo):
    named = fase.make_dictionary("dct", (16, 16))
    mask = np.tile(np.pad(np.ones((4, 4), bool), 14), (4, 5))
    results = [
        fase.inpaint(photo.astype(float), mask, replace(SMALL, dictionary=dictionary, iterations=8))
        for dictionary in (named, fase.make_dictionary([named[k] for k in range(len(named))]))
    ]
    np.testing.assert_allclose(*results, atol=0.01)


@pytest.mark.parametrize("preset", PRESETS)
def test_presets_fill_a_signal(preset):
    n = np.arange(400)
    signal, mask = np.sin(n / 3) + 0.5 * np.cos(n / 7), (n >= 200) & (n < 208)
    assert np.abs(fase.inpaint(signal, mask, fase.PRESETS[preset]) - signal).max() < (
        0.5 if preset == "paper" else 0.1
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_video_beats_frame_by_frame_on_a_pan(photo, preset):
    clip = np.stack([photo[20 + t : 84 + t, 30 + 2 * t : 126 + 2 * t] for t in range(7)])
    mask = np.zeros(clip.shape, bool)
    mask[3, 16:28, 20:32] = mask[3, 36:48, 64:76] = True
    chosen = replace(fase.PRESETS[preset], passes=min(2, fase.PRESETS[preset].passes))
    together = psnr_of(fase.inpaint(clip, mask, chosen), clip, mask)
    apart = psnr_of(fase.inpaint(clip[3], mask[3], chosen), clip[3], mask[3])
    assert together > apart + 3, (together, apart)


@pytest.mark.parametrize(("preset", "least"), [("paper", 23.7), ("fast", 24.1), ("balanced", 24.87)])
def test_kodak_blocks(test_data, preset, least):
    mask, scores = np.array(Image.open(test_data / "masks/blocks.png").convert("L")) > 127, []
    for path in sorted(test_data.glob("kodak/*.png")):
        luma = np.array(Image.open(path).convert("L"))
        lost = mask if mask.shape == luma.shape else mask.T
        scores.append(psnr_of(fase.inpaint(luma * ~lost, lost, fase.PRESETS[preset]), luma, lost))
    assert np.mean(scores) >= least


def test_importing_the_core_loads_nothing_heavy():
    code = "import sys, fase; print(*{'PySide6', 'PIL', 'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
