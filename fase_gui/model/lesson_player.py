"""Going through a lesson's steps and questions, while the user's own work is set aside."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.lessons import Lesson, LessonStep
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.notices import Notice, explain
from fase_gui.model.workspace import Workspace


def _same_picture(one: SavedExperiment, other: SavedExperiment) -> bool:
    pixels = one.picture.pixels, other.picture.pixels
    return pixels[0] is pixels[1] or np.array_equal(*pixels)


def _is_plain(experiment: SavedExperiment) -> bool:
    """Whether it is no more than a picture, a mask, settings and pins."""
    extras = experiment.reference, experiment.fills, experiment.other_settings, experiment.dictionaries
    return not any(extras) and experiment.source is None


class LessonPlayer(QObject):
    """The open lesson, its step, and the answers given so far."""

    changed = Signal()
    """The lesson, the step, an answer or a score has changed."""
    staged = Signal(object)
    """A step's experiment is open, and the window should show this `Viewpoint` of it."""

    def __init__(self, lessons: Sequence[Lesson], workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.lessons = lessons
        """Those that come with the app. `lesson` may be another."""
        self.lesson: Lesson | None = None
        self.number = 0
        """The index of the open step."""
        self.at_point = False
        """Whether the lesson's closing sentence stands in place of its last step's text."""
        self.answers: dict[int, int] = {}
        self.marked: int | None = None
        """The choice that a clicker has marked, but not yet confirmed."""
        self.scores: dict[int, float] = {}
        """The final PSNR of each step that has been solved as it was set up."""
        self._workspace = workspace
        self._shown: tuple[int | None, ExperimentState] | None = None
        workspace.experiment.aside_changed.connect(self._follow_aside)
        workspace.solver.settled.connect(self._score)

    @property
    def step(self) -> LessonStep | None:
        return self.lesson.steps[self.number] if self.lesson else None

    @property
    def asking(self) -> bool:
        return bool(self.step and self.step.prediction and self.number not in self.answers)

    def neighbour(self, direction: int) -> Lesson | None:
        """The built-in lesson after or before the open one."""
        if self.lesson is None or self.lesson not in self.lessons:
            return None
        place = self.lessons.index(self.lesson) + direction
        return self.lessons[place] if 0 <= place < len(self.lessons) else None

    @property
    def at_end(self) -> bool:
        """Whether nothing is left of the open lesson."""
        lesson = self.lesson
        last = lesson is not None and self.number == len(lesson.steps) - 1 and not self.asking
        return last and (self.at_point or not (lesson and lesson.point))

    def start(self, lesson: Lesson, number: int = 0) -> None:
        """Open a lesson afresh, with no question answered."""
        self._open(lesson, number, {})

    def go_to(self, number: int) -> None:
        if self.lesson:
            self._open(self.lesson, number, self.answers)

    def answer(self, choice: int) -> None:
        if self.lesson and self.asking:
            self._open(self.lesson, self.number, self.answers | {self.number: choice})

    def forward(self) -> None:
        """The next step, the point, or the next lesson. At an open question, mark the next choice."""
        lesson, step = self.lesson, self.step
        if lesson is None or step is None:
            return
        if self.asking and step.prediction:
            following = 0 if self.marked is None else self.marked + 1
            self.marked = following if following < len(step.prediction.choices) else None
            self.changed.emit()
        elif self.number + 1 < len(lesson.steps):
            self.go_to(self.number + 1)
        elif not self.at_end:
            self.at_point = True
            self.changed.emit()
        elif neighbour := self.neighbour(1):
            self.start(neighbour)

    def back(self) -> None:
        if self.at_point:
            self.at_point = False
            self.changed.emit()
        elif self.number:
            self.go_to(self.number - 1)
        elif neighbour := self.neighbour(-1):
            self.start(neighbour, len(neighbour.steps) - 1)

    def leave(self) -> None:
        self._workspace.experiment.take_back()

    def _open(self, lesson: Lesson, number: int, answers: dict[int, int]) -> None:
        try:
            shown, experiment, viewpoint = _what_to_show(lesson, number, answers)
        except (ValueError, MemoryError) as error:
            text = f"Step {number + 1} of this lesson cannot be set up. {explain(error)}"
            self._workspace.notices.post(Notice(text, "error", "lesson"))
            return
        if lesson is not self.lesson:
            self.scores = {}
        self._load(experiment)
        self.lesson, self.number, self.answers = lesson, number, answers
        self.at_point, self.marked = False, None
        self._shown = shown, self._workspace.experiment.snapshot()
        self.staged.emit(viewpoint)
        self.changed.emit()
        if self._workspace.solver.is_current:
            self._score()

    def _load(self, wanted: SavedExperiment) -> None:
        experiment = self._workspace.experiment
        self._workspace.documents.opening.cancel()
        experiment.set_aside()
        now = experiment.snapshot()
        if self.lesson and _is_plain(now) and _is_plain(wanted) and _same_picture(now, wanted):
            # The old fill then stays until the new one is there.
            experiment.set_mask(wanted.mask)
            experiment.set_settings(wanted.settings)
            experiment.set_pinned(wanted.pinned)
        else:
            experiment.restore(replace(ExperimentState.of(wanted), history=None))

    def _follow_aside(self) -> None:
        """The lesson ends when the work is back, whoever brought it."""
        if self._workspace.experiment.aside is None and self.lesson is not None:
            self.lesson = self._shown = self.marked = None
            self.changed.emit()

    def _score(self) -> None:
        solution = self._workspace.solver.solution
        if self._shown is None or solution is None or solution.psnr is None:
            return
        (number, staged), state = self._shown, solution.state
        if (
            number is not None
            and state.settings == staged.settings
            and np.array_equal(state.mask, staged.mask)
        ):
            self.scores[number] = float(solution.psnr[-1])
            self.changed.emit()


def _what_to_show(
    lesson: Lesson, number: int, answers: dict[int, int]
) -> tuple[int | None, SavedExperiment, Viewpoint]:
    """The step whose result is on show, if any, with the experiment and the viewpoint.

    An open question must not give its answer away. It keeps the step before it on show, standing still.
    Where that is about something else or is unanswered too, it shows its own loss before any iteration.
    """
    step = lesson.steps[number]
    experiment, viewpoint = step.experiment(), step.viewpoint
    if step.prediction is None or number in answers:
        return number, experiment, viewpoint
    before = lesson.steps[number - 1]
    if number and (before.prediction is None or number - 1 in answers):
        earlier, view = before.experiment(), before.viewpoint
        if _same_picture(earlier, experiment) and (view.by_hand is None) == (viewpoint.by_hand is None):
            return (
                number - 1,
                earlier,
                view if isinstance(view.timeline, int) else replace(view, timeline="end"),
            )
    if viewpoint.by_hand:
        return None, experiment, replace(viewpoint, by_hand=replace(viewpoint.by_hand, picks=()))
    unsolved = replace(viewpoint, tab="Watch", detail="Formulas", timeline=0)
    return None, replace(experiment, other_settings=None), unsolved
