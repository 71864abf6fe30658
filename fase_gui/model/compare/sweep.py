"""Measures each variant's PSNR over a range of one setting, or the current settings' over two."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject

from fase import Settings
from fase.measures import psnr
from fase.settings import MAX_ITERATIONS, MAX_WINDOW, REFINEMENTS
from fase_gui.files.experiments.saved import Pinned
from fase_gui.files.filling import fill
from fase_gui.model.compare.comparison import Comparison
from fase_gui.model.compare.on_demand import OnDemandWork, share_of
from fase_gui.model.compare.variants import as_used, captions_of, full_name
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.members import title_of
from fase_gui.model.solver import Solver

Point = tuple[float, ...]
"""A value for each of the swept settings."""


class SweepRange(NamedTuple):
    """Evenly spaced values."""

    low: float
    high: float
    points: int


class SweptSetting(NamedTuple):
    """A setting that can be swept: its limits, its first range, and whether it is a whole number."""

    label: str
    least: float
    most: float
    usual: SweepRange
    whole: bool = False


SWEPT: Mapping[str, SweptSetting] = {
    "rho": SweptSetting("Decay ρ̂", 0.01, 1, SweepRange(0.5, 1, 11)),
    "gamma": SweptSetting("Step size γ", 0.01, 1, SweepRange(0.1, 1, 10)),
    "iterations": SweptSetting("Iterations", 1, MAX_ITERATIONS, SweepRange(25, 250, 10), True),
    "window": SweptSetting("Window", 2, MAX_WINDOW, SweepRange(16, 96, 11), True),
    "block": SweptSetting("Block", 1, MAX_WINDOW, SweepRange(2, 16, 8), True),
} | {
    name: SweptSetting(label, low, high, SweepRange(low, high, 9), isinstance(default, int))
    for name, label, _, default, low, high, _ in REFINEMENTS
    if not isinstance(default, bool) and name != "seed"
}
HEAT_MAP: Mapping[str, Sequence[float]] = {
    "rho": (0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
    "gamma": (0.1, 0.2, 0.3, 0.5, 0.7, 1.0),
}
SWEEPS = {each.label: (name,) for name, each in SWEPT.items()} | {"Heat map of ρ̂ and γ": tuple(HEAT_MAP)}
"""The settings that each sweep varies, by its title."""
_MOST_POINTS = 50
_REMEMBERED = 4096


@dataclass(frozen=True)
class SweepCurve:
    """One variant over the range. Variants that differ only in the swept setting share a curve."""

    name: str
    concept: str
    variants: Sequence[Settings]
    points: Mapping[Point, Settings]
    """Without the values that the variant cannot use, such as a window larger than its functions."""


def _measure_all(state: ExperimentState, variants: list[Settings], done: int, token: JobToken) -> None:
    picture, truth = state.picture, state.true_colours[state.mask]
    for number, settings in enumerate(variants, done):
        progress = share_of(token, number, done + len(variants))
        try:
            filled = fill(picture, state.mask, settings, progress=progress, source=state.source)
            value = psnr(filled[state.mask].reshape(len(truth), -1)[:, : truth.shape[1]], truth, picture.peak)
        except (ValueError, MemoryError):  # It leaves a gap in its curve.
            value = math.nan
        token.publish((settings, value))


class Sweep(OnDemandWork):
    """The variants' PSNR at each value of the swept settings, measured while the Sweeps panel is shown."""

    def __init__(
        self, experiment: Experiment, solver: Solver, comparison: Comparison, jobs: Jobs, parent: QObject
    ) -> None:
        super().__init__("Sweeping", experiment, solver, jobs, parent, comparison.job)
        self.fields: tuple[str, ...] = ("rho",)
        """One name of SWEPT, or those of HEAT_MAP."""
        self.ranges = {name: each.usual for name, each in SWEPT.items()}
        self.curves: list[SweepCurve] = []
        self._comparison = comparison
        self._found: dict[Settings, float] = {}
        comparison.changed.connect(self._request.start)

    def choose(self, names: tuple[str, ...]) -> None:
        self.fields, self.curves = names, []
        self.job.cancel()
        self.resume()

    def set_range(self, low: float, high: float, points: float) -> None:
        """For the swept setting. Values beyond its limits are brought within them."""
        setting = SWEPT[self.fields[0]]
        ends = np.clip(sorted((low, high)), setting.least, setting.most).round(0 if setting.whole else 6)
        self.ranges[self.fields[0]] = SweepRange(ends[0], ends[1], round(min(max(points, 2), _MOST_POINTS)))
        self.resume()

    def point_of(self, settings: Settings) -> Point:
        used = as_used(settings)
        return tuple(np.max(getattr(used, name)).item() for name in self.fields)

    @property
    def size(self) -> int:
        return sum(len(curve.points) for curve in self.curves)

    def results(self, curve: SweepCurve) -> dict[Point, float]:
        """The PSNR of the points that are done."""
        return {point: self._found[each] for point, each in curve.points.items() if each in self._found}

    def best(self, curve: SweepCurve) -> Point | None:
        results = {point: value for point, value in self.results(curve).items() if not math.isnan(value)}
        return max(results, key=results.__getitem__, default=None)

    def tuned(self) -> dict[Settings, Settings]:
        """Each variant that is not at the best point of its curve, and what it would be there."""
        return {
            variant: curve.points[best]
            for curve in self.curves
            if (best := self.best(curve))
            for variant in curve.variants
            if best != self.point_of(variant)
        }

    def forget(self) -> None:
        self._found.clear()

    def advance(self, may_start: bool) -> None:
        before, self.curves = self._wanted(), self._make_curves()
        wanted = self._wanted()
        if wanted != before or not may_start:
            self.job.cancel()
        if len(self._found) > _REMEMBERED:
            self._found = {each: self._found[each] for each in wanted if each in self._found}
        missing = [each for each in wanted if each not in self._found]
        if may_start and missing and not self.job.busy:
            work = partial(_measure_all, self.state, missing, len(wanted) - len(missing))
            self.job.submit(work, lambda _: None, self._note)

    def _wanted(self) -> list[Settings]:
        """Nearest to each variant's own value first, so that the curves grow together."""
        tasks = [
            (math.dist(point, own), settings)
            for curve in self.curves
            for own in [self.point_of(curve.variants[0])]
            for point, settings in curve.points.items()
        ]
        return [settings for _, settings in sorted(tasks, key=lambda task: task[0])]

    def _make_curves(self) -> list[SweepCurve]:
        current = self.state.settings
        if len(self.fields) > 1:
            points = self._points(current, list(product(*HEAT_MAP.values())))
            return [SweepCurve(title_of(current.dictionary), "accent", [current], points)]
        groups: dict[tuple[object, ...], tuple[str, str, list[Settings]]] = {}
        for entry in self._comparison.summary.variants:
            if entry.settings:
                used = as_used(entry.settings)
                rest = tuple(getattr(used, f.name) for f in fields(used) if f.name not in self.fields)
                groups.setdefault(rest, (entry.label, entry.concept, []))[2].append(entry.settings)
        captions = captions_of([Pinned(label, each[0]) for label, _, each in groups.values()], self.fields)
        low, high, count = self.ranges[self.fields[0]]
        values = np.linspace(low, high, count).round(0 if SWEPT[self.fields[0]].whole else 6).tolist()
        curves = []
        for (label, concept, variants), caption in zip(groups.values(), captions, strict=True):
            own = [point for point in map(self.point_of, variants) if low <= point[0] <= high]
            points = self._points(variants[0], sorted({*zip(values), *own}))
            curves.append(SweepCurve(full_name(label, caption), concept, variants, points))
        return curves

    def _points(self, variant: Settings, points: Sequence[Point]) -> dict[Point, Settings]:
        start, usable = as_used(variant) if {"window", "block"} & {*self.fields} else variant, {}
        for point in points:
            pairs = zip(self.fields, point, strict=True)
            changes: dict[str, Any] = {name: round(v) if SWEPT[name].whole else v for name, v in pairs}
            with suppress(ValueError):
                if self.point_of(settings := replace(start, **changes)) == point:
                    usable[point] = settings
        return usable

    def _note(self, part: tuple[Settings, float]) -> None:
        self._found[part[0]] = part[1]
        self.changed.emit()
