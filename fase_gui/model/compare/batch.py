"""Runs the compared variants over other pictures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject

from fase import Settings
from fase_gui.files.experiments.saved import Pinned
from fase_gui.files.masks.morphology import rescale
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import Picture
from fase_gui.files.pictures.picture import Mask
from fase_gui.files.samples import PREFIX, open_picture
from fase_gui.model.compare.comparison import Comparison
from fase_gui.model.compare.evaluation import Evaluation, Score, score_fill, to_luma
from fase_gui.model.compare.on_demand import OnDemandWork, share_of
from fase_gui.model.compare.summary import ComparisonEntry
from fase_gui.model.compare.variants import copies_patches
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.notices import explain
from fase_gui.model.solver import Solver


def fit_mask(mask: Mask, size: tuple[int, int]) -> Mask:
    """The mask for a picture of another size: transposed where that fits, and otherwise scaled."""
    if mask.shape == size:
        return mask
    return np.ascontiguousarray(mask.T) if mask.shape[::-1] == size else rescale(mask, size)


@dataclass(frozen=True, eq=False)
class Preparation:
    """How each picture is prepared: what it loses, and whether only its luma is used."""

    mask: Mask
    pattern: str | None = None
    """Used in place of the mask."""
    grey: bool = False

    def open(self, source: str) -> tuple[Picture, Mask]:
        picture = open_picture(source)
        mask = make_pattern(self.pattern, picture) if self.pattern else fit_mask(self.mask, picture.size)
        return to_luma(picture) if self.grey else picture, mask


def _score_all(
    preparation: Preparation, tasks: list[tuple[str, Settings]], done: int, texture: bool, token: JobToken
) -> None:
    """Publishes each score, or why there is none. The tasks of one picture follow each other."""
    opened: dict[str, tuple[Picture, Mask]] = {}
    for number, (source, settings) in enumerate(tasks, done):
        progress = share_of(token, number, done + len(tasks))
        progress(0, 1)
        try:
            opened = {source: opened.get(source) or preparation.open(source)}
            outcome: Score | str = score_fill(*opened[source], settings, texture=texture, progress=progress)
        except (ValueError, MemoryError) as error:
            outcome = explain(error)
        token.publish(((source, settings), outcome))


def _state_for(preparation: Preparation, source: str, like: ExperimentState) -> ExperimentState:
    return ExperimentState(*preparation.open(source), like.settings, pinned=like.pinned)


class BatchComparison(OnDemandWork):
    """The variants' scores on a list of pictures. Opening one of those pictures keeps them."""

    def __init__(
        self, experiment: Experiment, solver: Solver, comparison: Comparison, jobs: Jobs, parent: QObject
    ) -> None:
        super().__init__("Comparing on other pictures", experiment, solver, jobs, parent, comparison.job)
        self.title = ""
        """What the pictures are called together."""
        self.sources: Sequence[str] = ()
        self.preparation = Preparation(self.state.mask)
        self.entries: Sequence[ComparisonEntry] = ()
        self._comparison = comparison
        self._names: list[str] = []
        self._found: dict[tuple[str, Settings], Score | str] = {}
        comparison.changed.connect(self._request.start)

    def choose(self, title: str, sources: Sequence[str]) -> None:
        """`sources` are paths, or samples such as "sample:coffee"."""
        self.title, self.sources = title, sources
        self._names = [Path(source.removeprefix(PREFIX)).name for source in sources]
        self._restart(replace(self.preparation, mask=self._experiment.snapshot().mask))

    def prepare(self, pattern: str | None, grey: bool) -> None:
        if (pattern, grey) != (self.preparation.pattern, self.preparation.grey):
            self._restart(Preparation(self._experiment.snapshot().mask, pattern, grey))

    @property
    def evaluation(self) -> Evaluation:
        scores = {
            (variant, picture): score
            for variant, entry in enumerate(self.entries)
            for picture, source in enumerate(self.sources)
            if entry.settings and isinstance(score := self._found.get((source, entry.settings)), Score)
        }
        return Evaluation(
            self._names, [Pinned(e.name, e.settings) for e in self.entries if e.settings], scores
        )

    @property
    def open_place(self) -> int:
        """The place of the open picture among the pictures, or -1."""
        name = self.state.picture.name
        return self._names.index(name) if name in self._names else -1

    @property
    def size(self) -> int:
        return len(self.sources) * len(self.entries)

    @property
    def missing(self) -> list[tuple[str, Settings]]:
        return [task for task in self._tasks() if task not in self._found]

    @property
    def problems(self) -> dict[str, str]:
        """Why a picture lacks a score, by its source."""
        return {task[0]: why for task in self._tasks() if isinstance(why := self._found.get(task), str)}

    def opener(self, picture: int) -> partial[ExperimentState]:
        """Work for a job: the picture at this place, as it was scored, with the same variants."""
        return partial(_state_for, self.preparation, self.sources[picture], self._experiment.snapshot())

    def forget(self) -> None:
        mask, preparation = self.state.mask, self.preparation
        if not self.sources or preparation.pattern:
            return
        if not np.array_equal(fit_mask(preparation.mask, self.state.picture.size), mask):
            self._restart(replace(preparation, mask=mask))

    def advance(self, may_start: bool) -> None:
        before, self.entries = self._tasks(), self._comparison.summary.variants
        if not may_start or self._tasks() != before:
            self.job.cancel()
        if may_start and not self.job.busy and (missing := self.missing):
            texture = copies_patches(entry.settings for entry in self.entries)
            work = partial(_score_all, self.preparation, missing, self.size - len(missing), texture)
            self.job.submit(work, lambda _: None, self._note)

    def _tasks(self) -> list[tuple[str, Settings]]:
        return [
            (source, entry.settings) for source in self.sources for entry in self.entries if entry.settings
        ]

    def _restart(self, preparation: Preparation) -> None:
        self.job.cancel()
        self.preparation = preparation
        self._found.clear()
        self.resume()

    def _note(self, part: tuple[tuple[str, Settings], Score | str]) -> None:
        self._found[part[0]] = part[1]
        self.changed.emit()
