"""Second opinions on the tabs' results and on written files. A tab's check yields (is right, detail)."""

import csv
from itertools import islice
from xml.etree import ElementTree

import numpy as np

from fase.reference import steps
from fase_gui.files.experiments import read_experiment
from fase_gui.files.experiments.viewpoint import FASE_PICKS
from fase_gui.files.filling import fill
from fase_gui.files.lessons import LESSON_SUFFIX, read_lesson
from fase_gui.files.pictures import read_picture

QUICK = 0.05
"""Seconds. A fill that took longer is not made again."""


def _in_front(app, tab):
    page = app.window.pages.get(tab)
    return page.main if page and page.main.isVisible() else None


def _is_psnr_of(shown, picture, mask, truth, settings, source=None):
    filled = np.atleast_3d(fill(picture, mask, settings, source=source))[mask][:, : picture.colour_channels]
    error = np.mean(np.square(filled.astype(float) - truth[mask][:, : picture.colour_channels]))
    return np.isclose(10 ** (-shown / 10), error / picture.peak**2, rtol=1e-4, atol=1e-12, equal_nan=True)


def by_hand(app):
    """Take the same steps by projecting the residual afresh each time."""
    if not _in_front(app, "By hand"):
        return
    example, settings = app.workspace.by_hand.example, app.experiment.settings
    functions, weights, model = example.functions, example.weights, np.zeros_like(example.signal, float)
    energies, is_right = functions**2 @ weights, len(example.steps) == len(example.setup.picks)
    energies[example.scales == 0] = np.inf
    noise = 1e-9 * weights @ example.signal**2
    for pick, step in zip(example.setup.picks, example.steps, strict=False):
        products = functions @ (weights * (example.signal - model))
        gains = products**2 / energies
        is_right &= (
            gains[step.index] >= 0.999 * gains.max() - noise if pick == FASE_PICKS else step.index == pick
        )
        model += settings.gamma * products[step.index] / energies[step.index] * functions[step.index]
    yield is_right and np.allclose(model, example.model, atol=1e-4), f"{example.setup}, {settings}"


def sweeps(app):
    sweep, state = app.workspace.sweep, app.experiment.snapshot()
    if sweep.active and sweep.has_loss:
        for curve in sweep.curves[:2]:
            for point, shown in islice(sweep.results(curve).items(), 2):
                if not np.isnan(shown):
                    inputs = state.picture, state.mask, state.true_colours, curve.points[point], state.source
                    yield _is_psnr_of(shown, *inputs), f"{state.picture.name}, {curve.points[point]}"


def other_pictures(app):
    batch = app.workspace.batch
    scores = batch.evaluation.scores.items() if batch.active else ()
    for (variant, place), score in islice(scores, 0, 12, 3):
        if score.seconds < QUICK:
            picture, mask = batch.preparation.open(batch.sources[place])
            settings = batch.entries[variant].settings
            yield (
                _is_psnr_of(score.psnr, picture, mask, picture.planes, settings),
                f"{picture.name}, {settings}",
            )


def dictionary(app):
    view, area = _in_front(app, "Dictionary"), app.workspace.inspected.area
    if view and area and (usage := view._usage):
        shown = usage.dictionary == area.detail.dictionary
        yield shown and np.array_equal(usage.weights, area.detail.weights), repr(usage.dictionary)


def cost(app):
    """The first choices in FaSE's run must be those of the plain solver on the inspected area."""
    view, area = _in_front(app, "Cost"), app.workspace.inspected.area
    if view and area and (run := view.race.bars.runs.get("FaSE")):
        inside, count = area.detail, min(5, len(run.indices))
        solver = steps(
            area.brightness(inside.signal), inside.weights, inside.dictionary, inside.gamma, "fase"
        )
        expected = [coefficient for _, coefficient in islice(solver, count)]
        yield np.allclose(run.coefficients[:count], expected), str(area.solution.state.settings)


def _is_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return len({len(row) for row in csv.reader(file)}) == 1


TAB_CHECKS = {
    "By hand": by_hand,
    "Sweeps": sweeps,
    "Other pictures": other_pictures,
    "Dictionary": dictionary,
    "Cost": cost,
}
FILE_CHECKS = {
    ".pdf": lambda path: path.read_bytes().rstrip().endswith(b"%%EOF"),
    ".svg": lambda path: ElementTree.parse(path).getroot().tag.endswith("svg"),
    ".csv": _is_table,
    ".png": lambda path: read_picture(path).pixels.size,
    ".fase": lambda path: read_experiment(path).mask.size,
    LESSON_SUFFIX: lambda path: all(step.experiment().mask.size for step in read_lesson(path).steps),
}
