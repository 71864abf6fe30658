"""Each lesson's claims, and the answer to each of its questions, are measured on what it sets up."""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

import fase
from fase.measures import operations, psnr, smooth_fill, texture_error
from fase.replay import Recording
from fase_gui.files.glossary import find_terms
from fase_gui.files.lessons import read_built_in_lessons
from fase_gui.files.samples import first_losses, load_sample
from fase_gui.model.by_hand import WorkedExample

BUILT_IN, ERRORS = read_built_in_lessons()
LESSONS = {lesson.name: lesson for lesson in BUILT_IN}
MANUAL = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")


class Solved:
    def __init__(self, step, settings=None, **changes):
        self.step, self.experiment = step, step.experiment()
        self.picture, self.mask = self.experiment.picture, self.experiment.mask
        self.settings = replace(settings or self.experiment.settings, **changes)

    @cached_property
    def run(self):
        run = Recording(self.picture.pixels, self.mask, self.settings)
        run.solve()
        return run

    @cached_property
    def curve(self):
        return self.run.psnr_curve(self.picture.pixels, 255)

    @cached_property
    def area(self):
        return self.run.inspect(0)

    @property
    def psnr(self):
        return self.curve[-1]

    @property
    def error(self):
        return self.run.result.astype(float) - self.picture.pixels

    @property
    def worked(self):
        return WorkedExample(self.step.viewpoint.by_hand, self.settings.rho, self.settings.gamma)

    def variants(self):
        return [Solved(self.step, pin.settings) for pin in self.experiment.pinned]

    def smooth_psnr(self):
        return psnr(smooth_fill(self.picture.pixels, self.mask), self.picture.planes[self.mask], 255)


@pytest.fixture
def lesson(request):
    """The steps of the lesson that the test is named after. The test must check every answer."""
    steps = [Solved(step) for step in LESSONS[request.node.name.removeprefix("test_")].steps]
    yield steps
    assert all(hasattr(each, "checked") for each in steps if each.step.prediction)


def check_answer(solved, measured):
    asked, solved.checked = solved.step.prediction, True
    assert asked.choices[asked.answer] == measured


def verdict(change, words=("Better", "The same", "Worse")):
    return words[0 if change > 0.5 else 2 if change < -0.5 else 1]


def test_tour(lesson):
    task, one, few = lesson
    assert (task.run.area_count(), task.area.shape, len(one.area.dictionary)) == (1, (64, 64), 4096)
    first, second, third = (one.area.dictionary.describe(k) for k in few.area.indices[:3])
    assert first == "the constant"
    assert second != third
    assert second.replace("−", "") == third.replace("−", "")
    assert one.run.iterations == 1  # or its plot would give the answer away
    more = np.argmax(few.curve > 30) - one.step.viewpoint.timeline
    check_answer(few, {2: "Two"}.get(more))
    assert few.curve[few.step.viewpoint.timeline] > 30
    # The inspector and the timeline show one number.
    assert few.area.psnr_curve(few.picture.pixels, 255)[3] == pytest.approx(few.curve[3], abs=0.02)


def test_formulas(lesson):
    start, select, estimate, update = lesson
    example = start.worked
    check_answer(select, f"Function {select.worked.steps[0].index}")
    assert example.gains().argmax() == np.argmax(np.abs(example.products) * example.scales) == 4
    assert f"c = 0.5 × {example.best_fit(4):.2f}" in estimate.step.text
    assert example.best_fit(4) == pytest.approx(example.products[4] * example.scales[4] ** 2)
    assert np.allclose(example.scales**-2, example.table.diagonal())
    assert 4 in [step.index for step in lesson_step("fast", 1).worked.steps[1:]]
    moved = np.abs(update.worked.projected() - example.projected()) > 0.1
    check_answer(update, "Those of other functions too" if moved.sum() > 1 else "Only that of function 4")


def lesson_step(name, number):
    return Solved(LESSONS[name].steps[number])


def test_fast(lesson):
    one, ten, even, gap, real = lesson
    assert one.worked.multiplications() == (384 + 12 * 32, 384 + 12)
    example = ten.worked
    check_answer(ten, np.allclose(example.products, example.projected()) and "They will be the same")
    assert len(example.steps) == 10
    assert "{:,} against {:,}".format(*example.multiplications()) in ten.step.prediction.reason
    assert np.allclose(even.worked.table, np.diag(even.worked.table.diagonal()))
    example = gap.worked
    assert (np.abs(example.table) > 0.1).mean() > 0.75
    others = {
        "Another signal": WorkedExample(replace(example.setup, signal="hill"), 1, 0.5),
        "Other weights": WorkedExample(example.setup, 0.8, 0.5),
        "Each new step": WorkedExample(replace(example.setup, picks=(4, 9)), 1, 0.5),
    }
    check_answer(
        gap, *(name for name, other in others.items() if not np.allclose(other.table, example.table))
    )
    inputs = real.area.signal[..., 0], real.area.weights, real.area.dictionary
    se, fast = (fase.extrapolate(*inputs, iterations=20, algorithm=name) for name in ("se", "fase"))
    assert np.array_equal(se.indices, fast.indices)


def test_decay(lesson):
    usual, flat, steep = lesson
    weights = usual.area.weights
    assert weights[31, 10] == pytest.approx(0.8 ** np.hypot(0.5, 21.5))
    assert usual.psnr > 30
    assert usual.psnr - flat.psnr == pytest.approx(19, abs=1)
    assert flat.error[flat.mask].mean() < -10  # the dark patch
    check_answer(flat, verdict(flat.psnr - usual.psnr))
    check_answer(steep, flat.psnr + 3 < steep.psnr < usual.psnr - 3 and "In between")


def test_gamma(lesson):
    half, whole, tenth = lesson
    assert whole.area.energy()[-1] < half.area.energy()[-1]
    assert (np.diff(half.area.energy()) < 0).all()
    assert np.diff(half.curve).min() < -0.5
    assert half.psnr - whole.psnr == pytest.approx(9, abs=1)
    assert tenth.area.energy()[-1] > 2 * half.area.energy()[-1]
    assert Solved(tenth.step, iterations=2000).psnr > half.psnr - 1
    check_answer(whole, verdict(whole.psnr - half.psnr))
    check_answer(tenth, "γ = 0.5" if half.psnr > tenth.psnr + 2 else "γ = 0.1")


def test_photographs(lesson):
    pattern, photograph, functions = lesson
    dft, walsh = pattern.variants()
    assert not walsh.error.any()
    assert len(set(walsh.area.indices[:18])) == 2
    check_answer(pattern, pattern.step.prediction.choices[int(walsh.psnr > dft.psnr)])
    scores = dict(zip(("DFT", "Walsh", "BDFT"), (v.psnr for v in photograph.variants()), strict=True))
    check_answer(photograph, max(scores, key=scores.get))
    assert (min(scores, key=scores.get), functions.run.area_count()) == ("Walsh", 12)
    sizes = np.square(np.abs(functions.area.coefficients)).sum(axis=1)
    assert sizes[frequencies(functions.area.indices) < 0.1].sum() > 0.9 * sizes.sum()


def frequencies(indices):
    return np.hypot(*(np.fft.fftfreq(64)[k] for k in np.divmod(indices, 64)))


def test_mean(lesson):
    one, one_flat, many, many_flat = lesson
    assert one.mask.sum() == 16 * 16
    assert one_flat.psnr > one.psnr + 3
    assert many.run.area_count() == 77
    assert many.psnr - many_flat.psnr == pytest.approx(3, abs=0.5)
    check_answer(many_flat, verdict(many_flat.psnr - many.psnr, ("It rises", "It stays", "It falls")))
    steep, *others = (
        Solved(many.step, **change).psnr for change in ({"rho": 0.5}, {"gamma": 1}, {"gamma": 0.1})
    )
    assert max(steep, *others) < many.psnr
    assert min(steep, *others) > many.psnr - 2
    assert steep > many_flat.psnr


def test_waves(lesson):
    five, hundred = lesson
    assert five.curve[5] < five.psnr - 3
    indices = hundred.area.indices
    assert len(set(indices)) >= 36
    check_answer(
        hundred, frequencies(indices[-20:]).mean() > 2 * frequencies(indices[:20]).mean() and "Finer ones"
    )


def test_overfitting(lesson):
    short, long = lesson
    assert short.psnr > max(long.psnr + 15, 40)
    assert (np.diff(long.area.energy()) < 0).all()
    check_answer(long, verdict(long.psnr - short.psnr))


def test_smooth(lesson):
    edges, texture, sky = lesson
    assert edges.psnr > edges.smooth_psnr() + 3
    assert texture.psnr > texture.smooth_psnr() + 10
    check_answer(sky, "The smooth fill" if sky.smooth_psnr() > sky.psnr + 3 else "The model")


def test_fourier(lesson):
    fourier, walsh, shifted = lesson
    assert np.abs(fourier.error).max() > 30
    assert not walsh.error.any()
    moved_fourier = Solved(shifted.step, dictionary="dft")
    check_answer(shifted, shifted.psnr < min(fourier.psnr, moved_fourier.psnr) and "Worse than Fourier")


def test_dictionaries(lesson):
    for solved in lesson:
        scores = [variant.psnr for variant in solved.variants()]
        assert scores[-1] > scores[0] + 5
    check_answer(solved, solved.step.prediction.choices[np.argmax(scores)])


def test_prediction(lesson):
    above, both = lesson
    assert np.array_equal(above.picture.pixels[above.mask], both.picture.pixels[both.mask])
    assert both.psnr > above.psnr + 1
    rows = np.square(above.error[-16:]).mean(axis=1)
    assert rows[:4].mean() < rows[4:10].mean() < rows[10:].mean()


def test_hole(lesson):
    hole, _ = lesson
    depth, areas = distance_transform_edt(hole.mask), hole.run.area_of()
    assert depth.max() > hole.settings.window / 2
    by_area = np.bincount(areas, depth[hole.run.lost]) / np.bincount(areas)
    assert by_area[:8].max() < by_area[-3:].min()
    assert hole.settings.reuse == 0.1
    squares = np.square(hole.error)
    assert squares[depth > 24].mean() > 1.5 * squares[hole.mask & (depth < 8)].mean()


def test_blur(lesson):
    presets, asked, _ = lesson
    best, heal = asked.variants()

    def texture(solved):
        return texture_error(solved.run.result, solved.picture.pixels, solved.mask, 255)

    check_answer(asked, "Higher" if heal.psnr > best.psnr else "Lower")
    for refined in (presets.variants()[1], best):
        assert texture(heal) < texture(refined) / 2
        assert refined.psnr == pytest.approx(best.smooth_psnr(), abs=1.5)


def test_cost(lesson):
    many, few = ((4096, 4096, each.settings.iterations) for each in lesson)
    leads = [operations("se", *sizes).total / operations("fase", *sizes).total for sizes in (many, few)]
    assert leads[0] > 500
    assert leads[1] == pytest.approx(30, abs=1)
    assert operations("fase", *many).total < 1.2 * operations("fase", *few).total
    check_answer(lesson[1], verdict(leads[0] - leads[1], ("It shrinks", "It stays", "It grows")))


def test_the_first_losses_behave_as_the_lessons_say():
    picture = load_sample("coffee")
    mask = first_losses(picture)

    def score(**changes):
        settings = replace(fase.PRESETS["paper"], **changes)
        return psnr(
            fase.inpaint(picture.pixels, mask, settings, channel_axis=-1)[mask], picture.pixels[mask], 255
        )

    others = [score(rho=rho) for rho in (0.5, 0.95, 1)] + [score(gamma=gamma) for gamma in (0.1, 1)]
    assert score() > max(others) + 1
    assert score() > psnr(smooth_fill(picture.pixels, mask), picture.pixels[mask], 255) + 5


def texts(lesson):
    for step in lesson.steps:
        yield step.text
        if step.prediction:
            yield step.prediction.reason
    yield lesson.point


def test_the_core_is_short_and_uses_every_term():
    words = " ".join(text for lesson in BUILT_IN if lesson.core for text in texts(lesson))
    assert len(words.split()) < 1400  # ten minutes, at a slow 140 a minute
    terms = {"FaSE", "support", "area", "window", "PSNR", "SSIM", "BDFT", "R", "C", "D"}
    assert terms <= {term for _, _, term in find_terms(words)}


def test_every_lesson_is_measured_has_a_point_and_is_in_the_manual():
    assert not ERRORS
    for name, lesson in LESSONS.items():
        assert f"test_{name}" in globals()
        assert re.fullmatch(r"([^.]|\.\d)+\.", lesson.point)
        assert f"| {lesson.title} |" in MANUAL
