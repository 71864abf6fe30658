"""The By hand tab's state, and its steps as `fase.reference` computes them."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from fase.reference import Tables, steps
from fase_gui.files.arrays import Array
from fase_gui.files.experiments.viewpoint import FASE_PICKS, MAX_PICKS, ByHandSetup
from fase_gui.files.signals import EXAMPLES, FUNCTION_COUNT, LIMIT, SAMPLE_COUNT, small_dictionary
from fase_gui.model.experiment import Experiment

PROJECTION_COST = FUNCTION_COUNT * SAMPLE_COUNT
"""The multiplications for all of R, with each function weighted beforehand."""
TABLE_COST = FUNCTION_COUNT * (FUNCTION_COUNT + 1) // 2 * SAMPLE_COUNT
"""The multiplications for C, which is symmetric."""


@dataclass(frozen=True, eq=False)
class WorkedStep:
    """One step: the function u, its coefficient c, and FaSE's R before and after it."""

    index: int
    coefficient: float
    before: Array
    after: Array
    best: int
    """What FaSE would have selected."""


class WorkedExample:
    """A setup, worked through step by step. R is updated as FaSE does it, and never projected again."""

    def __init__(self, setup: ByHandSetup, rho: float, gamma: float) -> None:
        self.setup, self.gamma = setup, gamma
        named = setup.signal
        self.signal: Array = EXAMPLES[named].samples if isinstance(named, str) else np.array(named, float)
        places, (start, stop) = np.arange(SAMPLE_COUNT), setup.gap
        self.lost: Array = (start <= places) & (places < stop)
        self.weights: Array = np.where(self.lost, 0, rho ** np.abs(places - (start + stop - 1) / 2))
        if not self.weights.max() > 1e-100:  # a tiny typed decay underflows
            self.weights = np.where(self.lost, 0, 1e-100)
        self.dictionary = small_dictionary(setup.functions)
        self.functions: Array = self.dictionary.functions(np.arange(FUNCTION_COUNT))
        self._tables = Tables(self.dictionary, self.weights)
        self.scales: Array = self._tables.scales
        """D."""
        self.table: Array = np.stack([self._tables.column(u) for u in range(FUNCTION_COUNT)], axis=1)
        """C."""
        self.model: Array = np.zeros(SAMPLE_COUNT)
        self.products: Array = self.projected()
        """R."""
        self.steps: list[WorkedStep] = []
        for pick in setup.picks:
            best = self.best()
            index = best if pick == FASE_PICKS else pick
            coefficient = gamma * self.best_fit(index)
            after = self.products - coefficient * self.table[:, index]
            self.steps.append(WorkedStep(index, coefficient, self.products, after, best))
            self.products, self.model = after, self.model + coefficient * self.functions[index]

    @property
    def residual(self) -> Array:
        """Signal less model, and 0 in the gap."""
        return np.where(self.lost, 0, self.signal - self.model)

    def projected(self) -> Array:
        """R as SE finds it: the weighted residual times every function."""
        return np.asarray(self.dictionary.analyse((self.residual * self.weights)[None])[0])

    def best(self) -> int:
        """The function that FaSE would select next."""
        return next(steps(self.residual, self.weights, self.dictionary, self.gamma, "fase", self._tables))[0]

    def best_fit(self, index: int) -> float:
        """The multiple of a function that fits the residual best: the projection p."""
        return float(self.products[index] * self.scales[index] ** 2)

    def gains(self) -> Array:
        """The share of the residual's energy that each function's best fit would remove."""
        energy = self.energy_left(self.model) * self._signal_energy
        solved = self.energy_left(self.model) < 1e-20
        return np.zeros(FUNCTION_COUNT) if solved else np.square(self.products * self.scales) / energy

    def fase_model(self) -> Array:
        """FaSE's own model after as many steps."""
        known = np.where(self.lost, 0, self.signal)
        solver = steps(known, self.weights, self.dictionary, self.gamma, "fase", self._tables)
        terms = (c.real * self.functions[u] for u, c in islice(solver, len(self.steps)))
        return sum(terms, np.zeros(SAMPLE_COUNT))

    @property
    def _signal_energy(self) -> float:
        return float(self.weights @ np.square(self.signal))

    def energy_left(self, model: Array) -> float:
        """The weighted energy of a model's residual, as a share of the signal's."""
        return float(self.weights @ np.square(self.signal - model)) / (self._signal_energy or 1)

    def gap_error(self, model: Array) -> float | None:
        """A model's root mean square error in the gap, if there is one."""
        errors = (self.signal - model)[self.lost]
        return float(np.sqrt(np.mean(np.square(errors)))) if errors.size else None

    def multiplications(self) -> tuple[int, int]:
        """What SE and FaSE have spent so far on finding R."""
        count = len(self.steps)
        return PROJECTION_COST * (1 + count), PROJECTION_COST + FUNCTION_COUNT * count


class ByHand(QObject):
    """Holds the setup. The decay and γ are the experiment's."""

    changed = Signal()

    def __init__(self, experiment: Experiment, parent: QObject) -> None:
        super().__init__(parent)
        self.setup = ByHandSetup()
        self.pointed: int | None = None
        """The function under the pointer."""
        self._experiment = experiment
        self._example: WorkedExample | None = None
        experiment.settings_changed.connect(self._outdate)

    @property
    def example(self) -> WorkedExample:
        if self._example is None:
            settings = self._experiment.settings
            self._example = WorkedExample(self.setup, settings.rho, settings.gamma)
        return self._example

    def set_setup(self, setup: ByHandSetup) -> None:
        if setup != self.setup:
            self.setup = setup
            self._outdate()

    def change(self, **fields: Any) -> None:
        self.set_setup(replace(self.setup, **fields))

    def point_at(self, index: int | None) -> None:
        if index != self.pointed:
            self.pointed = index
            self.changed.emit()

    @property
    def can_take(self) -> bool:
        return len(self.setup.picks) < MAX_PICKS

    def take(self, index: int = FASE_PICKS) -> None:
        """Add a step with this function, or with FaSE's choice."""
        self.change(picks=(*self.setup.picks, index))

    def take_back(self) -> None:
        self.change(picks=self.setup.picks[:-1])

    def start_again(self) -> None:
        self.change(picks=())

    def draw(self, start: tuple[int, float], end: tuple[int, float]) -> None:
        """Set the samples along a line between two (sample, value) points."""
        (first, first_value), (last, last_value) = sorted((start, end), key=lambda point: point[0])
        samples = self.example.signal.copy()
        samples[first : last + 1] = np.linspace(first_value, last_value, last - first + 1)
        samples[end[0]] = end[1]
        self.change(signal=_rounded(samples))

    def use_picture_row(self, row: int, col: int) -> None:
        """Take the brightness of the picture around a pixel, stretched to suit the plot."""
        truth = self._experiment.snapshot().truth
        picture = truth.planes[..., : truth.colour_channels]
        width = picture.shape[1]
        left = min(max(col - SAMPLE_COUNT // 2, 0), max(width - SAMPLE_COUNT, 0))
        columns = np.minimum(np.arange(left, left + SAMPLE_COUNT), width - 1)
        values = np.nan_to_num(picture[row, columns].astype(float).mean(axis=-1), posinf=0, neginf=0)
        known = np.delete(values, np.arange(*self.setup.gap))
        middle, reach = known.min() / 2 + known.max() / 2, known.max() / 2 - known.min() / 2
        self.change(signal=_rounded(0.7 * LIMIT * (values - middle) / (reach or 1)), picks=())

    def _outdate(self) -> None:
        self._example = None
        self.changed.emit()


def _rounded(samples: Array) -> tuple[float, ...]:
    return tuple(np.round(np.clip(samples, -LIMIT, LIMIT), 1).tolist())
