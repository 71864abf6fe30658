"""The Compare tab's plots, as data: PSNR by iteration, a sweep, and the differences on other pictures."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from fase_gui.files.arrays import Array
from fase_gui.files.csv_files import Numbers
from fase_gui.files.patterns import PATTERNS
from fase_gui.model.compare.batch import BatchComparison
from fase_gui.model.compare.evaluation import CONFIDENCE, Evaluation
from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.sweep import HEAT_MAP, SWEPT, Point, Sweep
from fase_gui.model.compare.variants import SETTING_COLUMNS, dictionary_name, in_common, setting_cells
from fase_gui.views.figures.chart import Chart, ChartAxis, ChartMark, HeatMap, Series
from fase_gui.views.figures.rendering import NO_BREAK
from fase_gui.views.widgets.numbers import in_decibels

PSNR = "PSNR in the loss (dB)"
_DEPTH = 8.0
"""The first iterations lie far below the rest. Decibels more than this under every ending are cut off."""
_LONGEST_NAME = 16


def shared_settings(text: str) -> str:
    return f"All with {text}. " if text else ""


def curves_chart(summary: ComparisonSummary) -> Chart:
    length = max(entry.settings.iterations if entry.settings else 1 for entry in summary.entries)
    series = [
        Series(entry.name, entry.concept, np.arange(len(result.curve)), result.curve)
        if result.iterations
        else Series(
            entry.name, entry.concept, np.arange(length + 1), result.curve.repeat(length + 1), "dashed"
        )
        for entry in summary.entries
        if (result := entry.result)
    ]
    levels = None
    if finite := [part for each in series if (part := each.y[np.isfinite(each.y)]).size]:
        high, ending = max(part.max() for part in finite), min(part[-1] for part in finite)
        depth = min(max(high - ending, 2), _DEPTH)
        levels = _padded([max(min(part.min() for part in finite), ending - depth), high])
    variants = [entry.settings for entry in summary.variants if entry.settings]
    note = f"{summary.state.picture.name}. {shared_settings(in_common(variants) if variants else '')}"
    iterations = ChartAxis("Iteration", (-0.02 * length, 1.02 * length), whole=True)
    return Chart(iterations, ChartAxis(PSNR, levels), series, note=note)


def sweep_chart(sweep: Sweep) -> Chart:
    """Curves for one setting, and a heat map for two. Only call it once the sweep has curves."""
    marks, heat, series, current = [], None, [], sweep.state.settings
    for curve in sweep.curves:
        results = sweep.results(curve)
        if len(sweep.fields) == 1:
            x, y = np.array([point[0] for point in results]), np.array(list(results.values()))
            series.append(Series(curve.name, curve.concept, x, y, "dotted line"))
        else:
            across, down = HEAT_MAP.values()
            heat = HeatMap(PSNR, np.array([[results.get((x, y), math.nan) for x in across] for y in down]))
        if best := sweep.best(curve):
            marks.append(
                ChartMark("text" if heat else curve.concept, *place_of(best, results[best]), "", "star")
            )
        if current in curve.variants:
            here = sweep.point_of(current)
            marks.append(ChartMark("text", *place_of(here, results.get(here, math.nan)), "", "ring"))
    if heat:
        axes = [
            ChartAxis(
                SWEPT[name].label,
                (-0.5, len(values) - 0.5),
                names={n: f"{v:g}" for n, v in enumerate(values)},
            )
            for name, values in HEAT_MAP.items()
        ]
    else:
        setting, ends = SWEPT[sweep.fields[0]], sweep.ranges[sweep.fields[0]][:2]
        levels = _padded(value for each in series for value in each.y)
        axes = [ChartAxis(setting.label, _padded(ends), setting.whole), ChartAxis(PSNR, levels)]
    common = in_common([curve.variants[0] for curve in sweep.curves], sweep.fields)
    subject = sweep.state.picture.name + f", {sweep.curves[0].name}" * bool(heat)
    note = f"{subject}. {shared_settings(common)}★ marks the best point."
    marks = sorted((mark for mark in marks if math.isfinite(mark.x + mark.y)), key=lambda mark: mark.y)
    return Chart(axes[0], axes[1], series, marks, heat, note, _sweep_numbers(sweep))


def place_of(point: Point, psnr: float) -> tuple[float, float]:
    """In a sweep's chart. The heat map's cells are all one size, whatever their values."""
    if len(point) == 1:
        return point[0], psnr
    pairs = zip(point, HEAT_MAP.values(), strict=True)
    x, y = (float(np.interp(value, axis, range(len(axis)), math.nan, math.nan)) for value, axis in pairs)
    return x, y


def _sweep_numbers(sweep: Sweep) -> Numbers:
    rows = [
        (curve.name, psnr, dictionary_name(curve.points[point]), *setting_cells(curve.points[point]))
        for curve in sweep.curves
        for point, psnr in sweep.results(curve).items()
    ]
    return ("variant", "psnr_db", "dictionary", *SETTING_COLUMNS), rows


def batch_chart(batch: BatchComparison) -> Chart:
    """A row for each picture, and below them the means. A single variant shows its own PSNR."""
    evaluation, entries, preparation = batch.evaluation, batch.entries, batch.preparation
    count, alone = len(evaluation.pictures), len(entries) == 1
    verdicts, scored = batch_verdicts(evaluation), len({picture for _, picture in evaluation.scores})
    rows, pitch = np.arange(count), max(1, count / 24)
    means = max(len(entries) - 1, 1)
    bottom = count + pitch * (means + 0.5)
    series, marks, extent = [], [], [] if alone else [0.0]
    if not alone:
        first = f"{entries[0].name}: {verdicts[0]}"
        series.append(Series(first, entries[0].concept, np.zeros(2), np.array([-1, bottom]), "dashed"))
    for place, (variant, entry) in enumerate(list(enumerate(entries))[not alone :]):
        values, level = (
            evaluation.psnr(0) if alone else evaluation.differences(variant),
            count + pitch * (place + 0.5),
        )
        mean, margin = (evaluation.mean_psnr(0), math.nan) if alone else evaluation.advantage(variant)[:2]
        verdict = verdicts[variant].replace(" ", NO_BREAK)  # so that a legend keeps it in one line
        name = f"{entry.name}: {verdict}"
        interval: Array = mean + margin * np.array([-1, 1])
        shown = np.isfinite(values)
        series.append(Series(name, entry.concept, values[shown], rows[shown], "dots"))
        series.append(Series("", entry.concept, interval, np.where(np.isfinite(interval), level, np.nan)))
        marks += [ChartMark(entry.concept, mean, level)] * math.isfinite(mean)
        extent += [*values, *interval]
    if (shown_row := batch.open_place) >= 0 and not alone:
        marks.append(ChartMark("text", 0, shown_row, "", "ring"))
    names: dict[float, str] = dict(enumerate(_short_names(evaluation.pictures)))
    names[count + pitch * means / 2] = "Mean"
    if preparation.pattern:
        loss = PATTERNS[preparation.pattern].title.lower()
    else:
        loss = f"one mask of {100 * preparation.mask.mean():.2g} % of the pixels, transposed or scaled to fit"
    note = (
        f"{scored:,} picture{'s' * (scored != 1)} ({batch.title}), {'luma, ' * preparation.grey}"
        f"with {loss}. {shared_settings(in_common([each.settings for each in evaluation.variants]))}"
        + f"Bars and ± give the mean's {100 * CONFIDENCE:.0f} % confidence interval."
        * (not alone)
    )
    x = ChartAxis(PSNR if alone else "Difference in PSNR (dB)", _padded(extent))
    y = ChartAxis("", (bottom, -0.8 * pitch), names=names)
    return Chart(x, y, series, marks, note=note, rows=evaluation.numbers())


def batch_verdicts(evaluation: Evaluation) -> list[str]:
    """The first variant's mean PSNR, and each other's advantage over it."""
    others = (evaluation.advantage(variant).describe() for variant in range(1, len(evaluation.variants)))
    return [f"mean {in_decibels(evaluation.mean_psnr(0))}", *(text.replace("-", "−") for text in others)]


def _short_names(names: Sequence[str]) -> list[str]:
    """Without the suffix, and with the end kept, where a series of photographs differs."""
    stems = [name.rpartition(".")[0] or name for name in names]
    return [stem if len(stem) <= _LONGEST_NAME else "…" + stem[1 - _LONGEST_NAME :] for stem in stems]


def _padded(values: Iterable[float]) -> tuple[float, float] | None:
    """A range that holds the finite values, with a margin."""
    if not (finite := [float(value) for value in values if math.isfinite(value)]):
        return None
    margin = 0.07 * (max(finite) - min(finite)) or 0.1
    return min(finite) - margin, max(finite) + margin
