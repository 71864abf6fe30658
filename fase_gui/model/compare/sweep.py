"""PSNR over a range of one or two settings, with the others held as they are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from PySide6.QtCore import QObject

from fase import Dictionary, Settings
from fase.measures import psnr
from fase_gui.files.filling import fill
from fase_gui.model.compare.on_demand import OnDemandWork
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.jobs import Job, Jobs, JobToken
from fase_gui.model.solver import Solver

Point = tuple[float, ...]
"""A value for each of the swept fields."""

_RANGES: Mapping[str, Sequence[float]] = {
    "rho": (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0),
    "gamma": (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0),
    "window": (8, 12, 16, 24, 32, 40, 48, 56, 64, 80, 96),
}
_MAP: Mapping[str, Sequence[float]] = {
    "rho": (0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
    "gamma": (0.1, 0.2, 0.3, 0.5, 0.7, 1.0),
}
_REMEMBERED = 4096


def _sweep(state: ExperimentState, variants: list[Settings], done: int, token: JobToken) -> None:
    picture, truth, total = state.picture, state.true_colours[state.mask], done + len(variants)
    for number, settings in enumerate(variants, done):

        def progress(part: int, whole: int, number: int = number) -> None:
            token.progress(100 * number + 100 * part // max(whole, 1), 100 * total)

        filled = fill(picture, state.mask, settings, progress=progress)
        colours = filled[state.mask].reshape(len(truth), -1)[:, : truth.shape[1]]
        token.publish((settings, psnr(colours, truth, picture.peak)))


class Sweep(OnDemandWork):
    def __init__(
        self, experiment: Experiment, solver: Solver, jobs: Jobs, parent: QObject, after: Job
    ) -> None:
        super().__init__("Sweeping", experiment, solver, jobs, parent, after)
        self.fields: tuple[str, ...] = ("rho",)
        self.axes: list[Sequence[float]] = [()]
        self._variants: dict[Point, Settings] = {}
        self._found: dict[Settings, float] = {}

    def choose(self, fields: tuple[str, ...]) -> None:
        self.fields, self._variants, self.axes = fields, {}, [() for _ in fields]
        self.job.cancel()
        self.resume()

    @property
    def here(self) -> Point:
        """Where the current settings are."""
        values = (getattr(self.state.settings, name) for name in self.fields)
        return tuple(max(value) if isinstance(value, tuple) else value for value in values)

    @property
    def size(self) -> int:
        return len(self._variants)

    @property
    def results(self) -> dict[Point, float]:
        """The PSNR of the points that are done."""
        return {point: self._found[each] for point, each in self._variants.items() if each in self._found}

    @property
    def best(self) -> Point | None:
        results = {point: value for point, value in self.results.items() if not math.isnan(value)}
        return max(results, key=results.__getitem__, default=None)

    def adopt(self, point: Point) -> None:
        self._experiment.change(**dict(zip(self.fields, point, strict=True)))

    def forget(self) -> None:
        self._found.clear()

    def advance(self, may_start: bool) -> None:
        settings = self.state.settings
        self.axes = [self._range(name) for name in self.fields]
        variants = {}
        for point in product(*self.axes):
            variants[point] = replace(settings, **dict(zip(self.fields, point, strict=True)))  # type: ignore[arg-type]
        if variants != self._variants or not may_start:
            self._variants = variants
            self.job.cancel()
        if len(self._found) > _REMEMBERED:
            self._found = {each: self._found[each] for each in variants.values() if each in self._found}
        missing = [point for point, each in variants.items() if each not in self._found]
        if may_start and missing and not self.job.busy:
            missing.sort(key=self._distance)
            work = partial(_sweep, self.state, [variants[each] for each in missing], self.size - len(missing))
            self.job.submit(work, lambda _: None, self._note)

    def _range(self, name: str) -> Sequence[float]:
        if len(self.fields) > 1:
            return _MAP[name]
        values, settings = _RANGES[name], self.state.settings
        if name == "window":
            # A window holds its block, and gains nothing by outgrowing functions of a fixed size.
            low = max(settings.block) if isinstance(settings.block, tuple) else settings.block
            high = max(settings.dictionary.shape) if isinstance(settings.dictionary, Dictionary) else math.inf
            values = [value for value in values if low <= value <= high]
        return sorted({*values, *self.here})

    def _distance(self, point: Point) -> float:
        """Results spread outwards from the current settings."""
        spans = [(axis[-1] - axis[0]) or 1 for axis in self.axes]
        return math.hypot(*((a - b) / span for a, b, span in zip(point, self.here, spans, strict=True)))

    def _note(self, part: tuple[Settings, float]) -> None:
        self._found[part[0]] = part[1]
        self.changed.emit()
