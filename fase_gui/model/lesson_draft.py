"""The lesson that a lecturer is writing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.lessons import Lesson, LessonStep, Prediction, write_lesson
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace


@dataclass(eq=False)
class DraftStep:
    """A step as far as it is typed. Unlike a `LessonStep`, it may be incomplete."""

    experiment: Callable[[], SavedExperiment]
    viewpoint: Viewpoint
    label: str = ""
    text: str = ""
    asks: bool = False
    choices: list[str] = field(default_factory=lambda: ["", "", ""])
    answer: int = 0
    reason: str = ""

    @classmethod
    def of(cls, step: LessonStep) -> "DraftStep":
        draft = cls(step.experiment, step.viewpoint, step.label, step.text)
        if asked := step.prediction:
            draft.asks, draft.answer, draft.reason = True, asked.answer, asked.reason
            draft.choices[: len(asked.choices)] = asked.choices
        return draft

    def finished(self) -> LessonStep:
        """Raises ValueError with what is missing."""
        prediction = None
        if self.asks:
            typed = [number for number, choice in enumerate(self.choices) if choice.strip()]
            answer = typed.index(self.answer) if self.answer in typed else -1
            choices = tuple(self.choices[number].strip() for number in typed)
            prediction = Prediction(choices, answer, self.reason.strip())
        return LessonStep(
            label=self.label.strip(),
            text=self.text.strip(),
            experiment=self.experiment,
            viewpoint=self.viewpoint,
            prediction=prediction,
        )


class IncompleteLessonError(ValueError):
    """A draft cannot be played or saved yet. `number` is the index of the step at fault, if one is."""

    def __init__(self, cause: ValueError, number: int | None = None) -> None:
        text = f"{cause}." if number is None else f"In step {number + 1}, {cause}."
        super().__init__(text[0].upper() + text[1:])
        self.number = number


class LessonDraft(QObject):
    """A lesson under construction. Its fields and steps are edited in place; call `touch` afterwards."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._edits = self._saved_edits = 0
        self.replace_with(None)

    def replace_with(self, lesson: Lesson | None, path: Path | None = None) -> None:
        """Start on a copy of a lesson, or on an empty one."""
        self.title, self.point = (lesson.title, lesson.point) if lesson else ("My lesson", "")
        self.scored = bool(lesson and lesson.scored)
        self.steps = [DraftStep.of(step) for step in lesson.steps] if lesson else []
        self.path = path
        self._edits = self._saved_edits = self._first_edit = self._edits + 1
        self.changed.emit()

    @property
    def modified(self) -> bool:
        return self._edits != self._saved_edits and bool(self.steps)

    def touch(self) -> None:
        self._edits += 1
        self.changed.emit()

    def finished(self) -> Lesson:
        """Raises IncompleteLessonError."""
        steps = []
        for number, step in enumerate(self.steps):
            try:
                steps.append(step.finished())
            except ValueError as error:
                raise IncompleteLessonError(error, number) from None
        title, point = self.title.strip(), self.point.strip()
        try:
            return Lesson(name="draft", title=title, steps=tuple(steps), point=point, scored=self.scored)
        except ValueError as error:
            raise IncompleteLessonError(error) from None

    def save(self, path: Path) -> None:
        lesson, done = self.finished(), partial(self._saved, path, self._edits)
        self._workspace.jobs.writer("Saving the lesson").write(
            path, lambda _: write_lesson(path, lesson), done
        )

    def _saved(self, path: Path, edits: int, _: None) -> None:
        if edits >= self._first_edit:  # not if another draft was started meanwhile
            self.path, self._saved_edits = path, edits
        self._workspace.notices.post(Notice(f"Saved the lesson as {path.name}.", "done", "save"))
        self._workspace.documents.saved.emit(path)
        self.changed.emit()
