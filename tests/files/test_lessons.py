"""What each lesson says is measured on what it sets up."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

import fase
from fase.measures import operations, psnr, smooth_fill
from fase.replay import Recording
from fase_gui.files.errors import FileError
from fase_gui.files.lessons import parse_lesson, read_lessons

LESSONS = {lesson.name: lesson for lesson in read_lessons()}
MANUAL = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")


class Solved:
    def __init__(self, scene, **changes):
        self.picture = scene.picture()
        self.mask = scene.mask(self.picture)
        self.run = Recording(self.picture.pixels, self.mask, replace(scene.settings, **changes))
        self.run.solve()
        self.curve = self.run.psnr_curve(self.picture.pixels, 255)
        self.psnr = self.curve[-1]
        self.area = self.run.inspect(0)
        self.error = self.run.result.astype(float) - self.picture.pixels

    def smooth_psnr(self):
        return psnr(smooth_fill(self.picture.pixels, self.mask), self.picture.planes[self.mask], 255)


def steps(name):
    return [Solved(scene) for scene in LESSONS[name].scenes]


def test_tour():
    one, _, three = steps("tour")
    assert one.curve[0] < one.curve[5] < one.psnr - 3
    assert (one.run.area_count(), three.run.area_count()) == (1, 3)


def test_waves():
    stripes, _, photograph = steps("waves")
    first, second, third = (stripes.area.dictionary.describe(k) for k in stripes.area.indices[:3])
    assert first == "the constant"
    assert second.replace("−", "") == third.replace("−", "") == "the wave with 3 cycles down and 5 across"
    assert second != third
    assert stripes.curve[3] > max(stripes.curve[1] + 15, 30)
    indices = photograph.area.indices
    assert len(set(indices)) >= 36
    frequency = np.hypot(*(np.fft.fftfreq(64)[k] for k in np.divmod(indices, 64)))
    assert frequency[:20].mean() < frequency[-20:].mean() / 2


def test_decay():
    usual, flat, steep = steps("decay")
    assert usual.psnr > max(flat.psnr + 10, steep.psnr + 3, 30)
    assert flat.error[flat.mask].mean() < -10  # the dark patch


def test_gamma():
    half, whole, tenth = steps("gamma")
    assert whole.area.energy()[-1] < half.area.energy()[-1]
    assert whole.psnr < half.psnr - 5
    assert tenth.psnr < half.psnr - 2
    assert tenth.area.energy()[-1] > 2 * half.area.energy()[-1]
    assert Solved(LESSONS["gamma"].scenes[2], iterations=2000).psnr > half.psnr - 1


def test_overfitting():
    long, short = steps("overfitting")
    assert long.curve.argmax() <= 20
    assert short.psnr > max(long.psnr + 15, 40)
    assert (np.diff(long.area.energy()) < 0).all()


def test_smooth():
    edges, texture, sky = steps("smooth")
    assert edges.psnr > edges.smooth_psnr() + 3
    assert texture.psnr > texture.smooth_psnr() + 10
    assert sky.psnr < sky.smooth_psnr() - 3


def test_fourier():
    fourier, walsh, shifted = steps("fourier")
    assert np.abs(fourier.error).max() > 30
    assert not walsh.error.any()
    assert len(set(walsh.area.indices[:18])) == 2
    assert shifted.psnr < Solved(LESSONS["fourier"].scenes[2], dictionary="dft").psnr
    assert shifted.psnr < fourier.psnr


@pytest.mark.parametrize("scene", LESSONS["dictionaries"].scenes, ids=lambda scene: scene.sample)
def test_dictionaries(scene):
    dft, other = (Solved(scene, dictionary=name).psnr for name in scene.compare)
    assert scene.compare[0] == "dft"
    assert other > dft + 5


def test_prediction():
    above, both = steps("prediction")
    assert np.array_equal(above.picture.pixels[above.mask], both.picture.pixels[both.mask])
    assert both.psnr > above.psnr + 1
    rows = np.square(above.error[-16:]).mean(axis=1)
    assert rows[:4].mean() < rows[4:10].mean() < rows[10:].mean()


def test_hole():
    hole, _ = steps("hole")
    depth, areas = distance_transform_edt(hole.mask), hole.run.area_of()
    assert depth.max() > hole.run.settings.window / 2
    by_area = np.bincount(areas, depth[hole.run.lost]) / np.bincount(areas)
    assert by_area[:8].max() < by_area[-3:].min()
    assert hole.run.settings.reuse == 0.1
    assert (
        np.square(hole.error[depth > 24]).mean() > 1.5 * np.square(hole.error[hole.mask & (depth < 8)]).mean()
    )


def test_cost():
    long, short = steps("cost")
    inputs = long.area.signal[..., 0], long.area.weights, long.area.dictionary
    se, fast = (fase.extrapolate(*inputs, iterations=250, algorithm=name) for name in ("se", "fase"))
    assert np.array_equal(se.indices, fast.indices)
    many, few = ((4096, 4096, each.run.iterations) for each in (long, short))
    assert operations("se", *many).total > 500 * operations("fase", *many).total
    assert operations("se", *few).total / operations("fase", *few).total == pytest.approx(30, abs=1)
    assert operations("fase", *many).total < 1.2 * operations("fase", *few).total


def test_every_lesson_is_measured_and_in_the_manual():
    for name, lesson in LESSONS.items():
        assert f"test_{name}" in globals()
        assert f"| {lesson.title} |" in MANUAL


def test_the_manuals_example_is_a_lesson():
    example = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert [scene.settings.window for scene in parse_lesson("x", example).scenes] == [64, 32]
    for old, new, cause in (("= 1", "= 2", "version"), ("crop", "corp", "corp"), ("= 32", "= 0", "window")):
        with pytest.raises(FileError, match=cause):
            parse_lesson("x", example.replace(old, new))
