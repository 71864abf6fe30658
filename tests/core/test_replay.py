from dataclasses import replace

import numpy as np
import pytest

import fase
from fase.replay import Recording, _recorder, _snapshots

SMALL = fase.Settings(window=24, block=8, iterations=20)
RANDOM = np.random.default_rng(1).normal(size=(90, 20, 28)) * np.geomspace(1e-6, 1e6, 90)[:, None, None]
CASES = {
    "paper": SMALL,
    "union": replace(SMALL, dictionary="dct+bdft", pairs=True, prior=1.0, remove_mean=True),
    "array": replace(SMALL, dictionary=fase.make_dictionary(RANDOM)),
    "cutoff": replace(SMALL, cutoff=0.4),
    "best": replace(fase.PRESETS["best"], window=32, iterations=20),
}


def scene(channels=(3,), dtype=np.uint8):
    y, x = np.mgrid[:60, :80]
    noise = np.random.default_rng(0).normal(0, 4, (60, 80, *channels))
    shade = 120 + 50 * np.sin(x / 3 + y / 7) + 30 * (x > y)
    mask = np.zeros((60, 80), bool)
    mask[20:29, 30:40] = mask[:3, :40] = mask[55:, 70:] = True
    return (noise.T + shade.T).T.astype(dtype), mask


def solved(image, mask, settings):
    run = Recording(image, mask, settings)
    run.solve()
    return run


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("channels", "dtype"), [((3,), np.uint8), ((), np.float32)])
def test_the_last_frame_is_the_result_of_inpaint(case, channels, dtype):
    image, mask = scene(channels, dtype)
    run = solved(image, mask, CASES[case])
    expected = fase.inpaint(image, mask, CASES[case], channel_axis=-1 if channels else None)
    np.testing.assert_array_equal(run.picture(run.iterations), expected)
    np.testing.assert_array_equal(run.result, expected)
    assert run.ready.all()


@pytest.mark.parametrize("case", ["paper", "union", "array"])
def test_a_frame_of_an_isolated_loss_is_the_result_of_stopping_there(case):
    image, mask = scene(dtype=np.float64)
    mask[:3] = mask[55:] = False
    shorter = fase.inpaint(image, mask, replace(CASES[case], iterations=7), channel_axis=-1)
    np.testing.assert_allclose(solved(image, mask, CASES[case]).picture(7), shorter, atol=0.01)


@pytest.mark.parametrize("case", CASES)
def test_an_inspection_explains_each_choice(case):
    image, mask = scene(dtype=np.float64)
    run = solved(image, mask, CASES[case])
    for area in 0, run.area_count() - 1:
        view = run.inspect(area)
        assert (np.diff(view.energy()) <= 0).all()
        assert not view.weights[view.lost | ~view.inside].any()
        assert view.lost[view.target].all()
        assert view.target.sum() == (run.area_of() == area).sum()
        for i in 1, 2, 20:
            step, scores = view.step(i), view.scores(i)
            assert step.score == pytest.approx(scores.max(), rel=1e-3)
            size = (1 + step.paired) * view.gamma * step.product * step.scale**2
            np.testing.assert_allclose(step.coefficient, size, atol=1e-3 * np.abs(size).max())
            if run.passes == 1:
                shown = view.crop(run.picture(i))
                np.testing.assert_allclose(view.model(i)[view.target], shown[view.target], atol=0.01)


def test_the_weights_shown_are_the_papers():
    image, mask = scene()
    run = solved(image, mask, SMALL)
    view = run.inspect(run.area_at(24, 35))
    y, x = np.indices((24, 24)) + np.array(view.origin)[:, None, None]
    np.testing.assert_allclose(view.weights, 0.8 ** np.hypot(y - 24, x - 34.5) * ~mask[y, x], rtol=1e-5)


def test_psnr_curves_follow_the_frames():
    image, mask = scene()
    run = solved(image, mask, SMALL)
    curve = run.psnr_curve(image, 255)
    for i in 0, 5, 20:
        error = run.picture(i)[mask].astype(float) - image[mask]
        assert curve[i] == pytest.approx(10 * np.log10(255**2 / np.mean(error**2)), abs=1e-3)
    view = run.inspect(0)
    error = (view.model(9).round().clip(0, 255) - view.crop(image))[view.target]
    assert view.psnr_curve(image, 255)[9] == pytest.approx(10 * np.log10(255**2 / np.mean(error**2)))


def test_only_areas_near_a_new_stroke_have_changed():
    image, mask = scene()
    more = mask.copy()
    more[50:54, 4:9] = True
    after = solved(image, more, SMALL)
    changed = after.changed_since(solved(image, mask, SMALL))
    np.testing.assert_array_equal(changed, ~mask[after.lost])


def test_a_run_without_room_keeps_fewer_frames_and_solves_regions_again(monkeypatch):
    image = np.random.default_rng(2).integers(0, 255, (40, 3000), np.uint8)
    mask = np.zeros(image.shape, bool)
    mask[18:22] = True
    roomy = solved(image, mask, SMALL)
    monkeypatch.setattr(_snapshots, "SNAPSHOT_BYTES", 5 * mask.sum())
    monkeypatch.setattr(_recorder, "STATE_BYTES", 1)
    tight = solved(image, mask, SMALL)
    assert len({tight.values(i).tobytes() for i in range(21)}) == 5
    np.testing.assert_array_equal(tight.values(20), roomy.values(20))
    area = roomy.area_at(20, 1020)
    np.testing.assert_array_equal(tight.inspect(area).coefficients, roomy.inspect(area).coefficients)


def test_an_empty_mask_has_no_areas():
    image, mask = scene()
    run = solved(image, mask & False, SMALL)
    assert run.area_count() == 0
    np.testing.assert_array_equal(run.picture(3), image)
