"""Wide holes from coarse to fine, and healing with patches."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import fase
from fase._crops.limits import LIMIT_CELL, local_limits
from fase._crops.resampling import enlarged_at, shrink
from fase.measures import psnr, texture_error
from fase.replay import record

HEAL = fase.PRESETS["heal"]
QUICK = replace(HEAL, window=24, iterations=12, passes=1)


def disc(shape, radius, centre=None):
    y, x = np.indices(shape)
    row, column = centre or (shape[0] // 2, shape[1] // 2)
    return np.hypot(y - row, x - column) < radius


def texture(shape, seed=0, sigma=1.0):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), sigma, axes=(0, 1))
    return (128 + 25 * noise / noise.std()).round().clip(0, 255).astype(np.uint8)


def fill(image, mask, settings=HEAL, **options):
    return fase.inpaint(image, mask, settings, channel_axis=-1 if image.ndim == 3 else None, **options)


@pytest.mark.parametrize("preset", ["fast", "balanced", "best", "heal"])
def test_a_gradient_goes_through_a_wide_hole_without_wedges(preset):
    y, x = np.mgrid[:300, :300]
    truth, lost = (40 + 0.35 * x + 0.2 * y).round().astype(np.uint8), disc((300, 300), 95)
    assert np.abs(fill(truth * ~lost, lost, fase.PRESETS[preset]).astype(int) - truth).max() <= 6


def test_a_hole_that_is_not_wide_is_filled_as_without_coarse():
    image, lost, fast = texture((120, 120)), disc((120, 120), 28), fase.PRESETS["fast"]
    np.testing.assert_array_equal(fill(image, lost, fast), fill(image, lost, replace(fast, coarse=False)))


@pytest.mark.parametrize(("side", "radius"), [(160, 13), (200, 40), (480, 90)])
def test_a_healed_loss_is_as_grainy_as_its_surround(side, radius):
    image, lost = texture((side, side), sigma=0.6), disc((side, side), radius)
    healed = fill(image * ~lost, lost)
    assert 0.65 < healed[lost].std() / image.std() < 1.3
    plain = fill(image * ~lost, lost, replace(HEAL, patches=False))
    assert texture_error(healed, image, lost, 255) < texture_error(plain, image, lost, 255)


def test_specks_get_the_grain_of_their_surround():
    image, lost = texture((330, 330), sigma=0.3), np.tile(disc((55, 55), 3.5), (6, 6))
    assert 0.65 < fill(image * ~lost, lost)[lost].std() / image.std() < 1.1


@pytest.mark.parametrize(("side", "radius"), [(240, 45), (520, 100)])
def test_courses_of_brick_and_a_horizon_go_straight_through(side, radius):
    y, x = np.mgrid[:side, :side] * 240 // side
    mortar = (y % 14 < 2) | ((x + y // 14 % 2 * 15) % 30 < 2)
    clean = np.where(y < 105, 220, np.where(mortar, 170, 70))
    image = (clean + np.random.default_rng(0).normal(0, 2, y.shape)).round().astype(np.uint8)
    lost = disc(image.shape, radius)
    healed = fill(image * ~lost, lost)
    assert np.mean(np.abs(healed[lost] - clean[lost]) < 45) > 0.95


@pytest.mark.parametrize(("side", "radius"), [(60, 8), (160, 10), (440, 90)])
@pytest.mark.parametrize("neighbour", ["star", "outline"])
def test_a_flat_surround_gives_a_flat_fill_whatever_lies_just_beyond(side, radius, neighbour):
    sky = np.random.default_rng(2).normal(100, 2, (side, side)).astype(np.float32)
    lost, middle = disc(sky.shape, radius), side // 2
    if neighbour == "star":
        sky[middle - 2 : middle + 3, middle + radius + 2 :][:, :4] = 60000
    else:
        sky[disc(sky.shape, radius + 6) & ~disc(sky.shape, radius + 2)] = 0
    healed = fill(sky, lost)[lost]
    assert np.abs(healed - 100).max() < 15
    assert abs(healed.mean() - 100) < 3


def test_a_step_in_depth_is_not_overshot():
    depth = np.where(disc((140, 160), 30), 800, 4000).astype(np.uint16)
    lost = disc(depth.shape, 36) & ~disc(depth.shape, 27) & (np.indices(depth.shape).sum(axis=0) % 40 < 25)
    healed = fill(depth, lost)
    assert (healed.min(), healed.max()) == (800, 4000)


@pytest.mark.parametrize("settings", [QUICK, replace(QUICK, patches=False)], ids=["patches", "coarse"])
@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.int64, np.float16, np.float32, np.float64])
def test_lost_pixels_and_threads_change_nothing_and_known_pixels_stay(dtype, settings):
    image = (texture((300, 330, 2)) // 2).astype(dtype)
    lost = disc((300, 330), 85, (40, 250)) | disc((300, 330), 20, (250, 3))
    lost[200:204] = True
    other = np.where(lost[..., None], np.nan if image.dtype.kind == "f" else 0, image).astype(dtype)
    healed = fill(image, lost, settings, workers=1)
    np.testing.assert_array_equal(healed, fill(other, lost, settings, workers=3))
    np.testing.assert_array_equal(healed[~lost], image[~lost])
    assert abs(healed[lost].astype(float).mean() - 64) < 5


@pytest.mark.parametrize("radius", [270, 300])
def test_a_very_wide_hole_meets_its_rim(radius):
    """Its ring is only half a shrunken pixel wide, for an even scale and an odd one."""
    y, x = np.mgrid[:760, :760]
    truth, lost = (30 + 0.15 * x + 0.1 * y).round().astype(np.uint8), disc((760, 760), radius)
    near_rim = lost & ~disc((760, 760), radius - 20)
    assert np.abs(fill(truth * ~lost, lost, QUICK).astype(int) - truth)[near_rim].max() <= 6


@pytest.mark.parametrize(("scale", "offset"), [(1e-30, 0), (1e300, 0), (1, 1e9)])
def test_healing_does_not_depend_on_the_pictures_units(scale, offset):
    image, lost = texture((360, 360)).astype(float), disc((360, 360), 80)
    healed = (fill(image * scale + offset, lost, QUICK) - offset) / scale
    assert 0.7 < healed[lost].std() / image.std() < 1.3
    assert abs(healed[lost].mean() - 128) < 8


@pytest.mark.parametrize("radius", [25, 85])
def test_what_is_no_data_is_neither_support_nor_copied(radius):
    image, lost = texture((380, 380)).astype(np.float32), disc((380, 380), radius)
    sea = np.indices(lost.shape)[1] > 190 + radius - 6
    with_nan = fill(np.where(sea, np.nan, image), lost, QUICK)
    masked = fill(np.ma.masked_array(np.where(sea, -9999, image), sea), lost, QUICK)
    np.testing.assert_array_equal(with_nan[lost], masked[lost])
    assert image.min() <= with_nan[lost].min() < with_nan[lost].max() <= image.max()


def test_without_a_patch_or_a_picture_it_is_plain_fase():
    plain = replace(QUICK, patches=False)
    for shape in (300,), (5, 20, 20):
        values, lost = np.random.default_rng(0).normal(size=shape), np.zeros(shape, bool)
        lost[..., 8:11] = True
        np.testing.assert_array_equal(fase.inpaint(values, lost, QUICK), fase.inpaint(values, lost, plain))
    image, lost = texture((80, 80), sigma=3), np.random.default_rng(1).random((80, 80)) < 0.6
    assert psnr(fill(image, lost, QUICK), fill(image, lost, plain), 255) > 45
    assert record(image, lost, QUICK).passes == 1


@pytest.mark.parametrize("radius", [22, 80])
def test_patches_come_only_from_the_source_however_far_it_is(radius):
    image, lost = texture((260, 1100)), disc((260, 1100), radius, (130, 130))
    source = np.zeros(lost.shape, bool)
    source[50:200, 900:1040] = True
    recording = record(image, lost, QUICK, source=source)
    np.testing.assert_array_equal(recording.result, fill(image, lost, QUICK, source=source))
    for area in range(0, recording.area_count(1), 3):
        detail = recording.inspect(area, 1)
        rows, columns = np.nonzero(detail.target)
        top, left = detail.patch_origin
        assert source[top + detail.scale * rows, left + detail.scale * columns].all()


def test_a_source_of_another_shape_is_refused():
    with pytest.raises(ValueError, match="the source's shape is 3 × 3"):
        fill(texture((40, 40)), disc((40, 40), 4), source=np.ones((3, 3)))


def test_another_seed_is_another_fill_of_the_same_kind():
    image, lost = texture((200, 200)), disc((200, 200), 30)
    first, second, again = (fill(image, lost, replace(QUICK, seed=seed))[lost] for seed in (0, 1, 1))
    np.testing.assert_array_equal(second, again)
    assert np.mean(first != second) > 0.8
    assert second.std() == pytest.approx(first.std(), rel=0.25)


def test_progress_rises_to_its_total_and_an_exception_cancels():
    image, lost, calls = texture((360, 360)), disc((360, 360), 80), []
    fill(image, lost, QUICK, progress=lambda *now: calls.append(now))
    assert calls == sorted(calls)
    assert len(calls) > 20
    assert calls[-1][0] == calls[-1][1]
    with pytest.raises(ZeroDivisionError):
        fill(image, lost, QUICK, progress=lambda done, total: 1 / (done < 0.7 * total))


@pytest.mark.parametrize(
    ("shape", "radius", "settings"),
    [
        ((130, 150, 3), 16, replace(QUICK, seed=3)),
        ((110, 130), 5, HEAL),
        ((260, 400), 78, replace(QUICK, iterations=6)),
        ((130, 130, 2), 42, replace(QUICK, patches=False)),
    ],
    ids=["patches", "grain", "shrunken patches", "coarse"],
)
def test_the_engine_agrees_with_the_reference(shape, radius, settings):
    image, lost = texture(shape, 1, 2.0), disc(shape[:2], radius, (shape[0] // 2, radius + 20))
    axis = -1 if len(shape) == 3 else None
    ours, plain = (
        fill(image, lost, settings),
        fase.reference.inpaint(image, lost, settings, channel_axis=axis),
    )
    assert psnr(ours[lost], image[lost], 255) == pytest.approx(psnr(plain[lost], image[lost], 255), abs=0.1)
    assert np.mean(np.abs(ours[lost].astype(int) - plain[lost]) <= 1) > 0.9


@pytest.mark.parametrize("settings", [QUICK, replace(QUICK, patches=False)], ids=["patches", "coarse"])
def test_a_recording_ends_at_the_result_and_opens_every_kind_of_area(settings):
    image = texture((300, 620, 3), sigma=2)
    lost = (
        disc((300, 620), 80, (150, 100)) | disc((300, 620), 36, (60, 400)) | disc((300, 620), 35, (250, 600))
    )
    recording = record(image, lost, settings)
    np.testing.assert_array_equal(recording.result, fill(image, lost, settings))
    assert (recording.values(0) != recording.values(12)).mean() > 0.5
    assert recording.passes == 1 + settings.patches
    for pass_index in range(recording.passes):
        for row, column in (150, 100), (60, 400), (250, 600), (150, 179), (150, 100):
            detail = recording.inspect(recording.area_at(row, column, pass_index), pass_index)
            (top, left), scale = detail.origin, detail.scale
            assert detail.target[(row - top) // scale, (column - left) // scale]
            assert (detail.patch is not None) == (pass_index == 1)
            if column == 100:
                assert scale > 1
            assert detail.energy()[-1] < detail.energy()[0]


def test_an_areas_first_function_is_the_patch_at_the_place_that_it_names():
    image, lost = texture((200, 220, 3)), disc((200, 220), 24)
    detail = record(image, lost, QUICK).inspect(0, 1)
    top, left = detail.patch_origin
    np.testing.assert_allclose(detail.patch, image[top : top + 32, left : left + 32], atol=1e-3)
    np.testing.assert_allclose(detail.model(0), detail.patch + detail.mean)
    support = detail.weights > 0
    assert np.median(np.abs(detail.signal - detail.crop(image))[support]) < 1e-3


def test_shrinking_averages_the_usable_pixels_and_enlarging_is_linear():
    random = np.random.default_rng(0)
    image, usable = random.normal(size=(11, 14, 2)), random.random((11, 14)) < 0.3
    means, known = shrink(image, usable, 3)
    for row, column in np.ndindex(4, 5):
        cell = np.s_[3 * row : 3 * row + 3, 3 * column : 3 * column + 3]
        assert known[row, column] == usable[cell].any()
        if known[row, column]:
            np.testing.assert_allclose(means[row, column], image[cell][usable[cell]].mean(axis=0))
    zoomed = ndimage.zoom(means, (3, 3, 1), order=1, mode="nearest", grid_mode=True)
    np.testing.assert_allclose(
        enlarged_at(means, *np.indices((12, 15)).reshape(2, -1), 3), zoomed.reshape(-1, 2), atol=1e-6
    )


def test_limits_are_the_nearby_rims_and_ignore_the_rest():
    image = np.where(np.indices((64, 400))[1] < 200, 10.0, 90.0)[..., None]
    lost = np.zeros((64, 400), bool)
    lost[30:34, 20:380], image[20] = True, 1000
    low, high = local_limits(image, lost, ~lost)[:, 32 // LIMIT_CELL, :, 0]
    assert [(low[x // LIMIT_CELL], high[x // LIMIT_CELL]) for x in (50, 200, 350)] == [
        (10, 10),
        (10, 90),
        (90, 90),
    ]


@pytest.mark.parametrize(("side", "suffices"), [(8, False), (32, False), (200, True)])
def test_a_wide_hole_needs_a_wider_source_than_one_patch(side, suffices):
    picture = np.random.default_rng(0).integers(0, 255, (300, 600), np.uint8)
    mask, source = np.zeros((2, *picture.shape), bool)
    mask[70:230, 70:230] = True
    source[48 : 48 + side, 360 : 360 + side] = True
    settings = replace(fase.PRESETS["heal"], iterations=5)
    assert fase.replay.source_suffices(picture, mask, settings, source) == suffices
    middle = fase.inpaint(picture, mask, settings, source=source)[130:170, 130:170]
    assert (np.diff(middle.astype(int)).std() > 20) == suffices
