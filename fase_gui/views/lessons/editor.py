"""The window in which a lecturer writes a lesson. The main window stays usable beside it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QListWidget

from fase_gui.files.errors import one_line
from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.lessons import LESSON_SUFFIX, Lesson
from fase_gui.files.lessons.lesson import MAX_STEPS, MAX_TEXT
from fase_gui.model.lesson_draft import DraftStep, IncompleteLessonError, LessonDraft
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question, ask_to_save, wait_for_files
from fase_gui.views.lessons.step_form import StepForm, line_edit
from fase_gui.views.viewpoints import current_viewpoint
from fase_gui.views.widgets.controls import Button, ElidedLabel, label, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme


def _summary(step: DraftStep) -> str:
    """What a step shows, in a line."""
    view = step.viewpoint
    if (view.tab, view.side) == ("Compare", "Other pictures"):
        return "Scores on other pictures are not kept"
    parts = [f"The {view.tab} tab"]
    if view.by_hand is None:
        moments: dict[int | str, str] = {"play": "playing", "end": "the result", "areas": "area by area"}
        parts += step.experiment().picture.name, moments.get(view.timeline, f"iteration {view.timeline}")
    return one_line(" · ".join([*parts, *["zoomed"] * bool(view.zoom)]))


class LessonEditor(QDialog):
    """The list of steps beside the form for one. Closing it keeps the draft; quitting asks about that."""

    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__(context.host)
        self._context, self._player = context, player
        self.draft = LessonDraft(context.workspace, self)
        self._source: Lesson | None = None
        """The lesson that the draft was copied from, or last tried as."""
        self.title = line_edit("Title", "The lesson's title")
        self.point = line_edit("The point", "One sentence, shown after the last step (optional)", MAX_TEXT)
        self.steps, self.form = QListWidget(), StepForm()
        self.steps.setAccessibleName("Steps")
        self.steps.setProperty("role", "entry")
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view, self.problem = ElidedLabel("", "muted"), ElidedLabel("")
        self.add = self._button("Add this view as a step", "plus", self.add_step, "outlined")
        self.up = self._button("Move up", "arrow-up", partial(self._move, -1))
        self.down = self._button("Move down", "arrow-down", partial(self._move, 1))
        self.remove = self._button("Remove the step", "trash-can-outline", self._remove)
        self.retake = self._button("Use the present view", "camera-outline", self._retake, "outlined")
        self.retake.setToolTip(plain_tip("Let this step show what the main window shows now."))
        self.new = self._button("New lesson", "", self._start_new, "outlined")
        self.play = self._button("Try from this step", "play", self._try, "outlined")
        self.save = self._button("Save…", "content-save-outline", self._save, "primary")
        listed = column((self.steps, 1), row(self.up, self.down, None, self.remove), self.add)
        column(
            row(label("Title", "muted"), self.title, spacing=10),
            (row((listed, 2), (column(row((self.view, 1), self.retake), (self.form, 1)), 4), spacing=14), 1),
            row(label("The point", "muted"), self.point, spacing=10),
            row(self.new, (self.problem, 1), self.play, self.save, spacing=10),
            on=self,
            spacing=12,
            margins=(16, 14, 16, 14),
        )
        self.resize(theme().px(760), theme().px(590))
        self.steps.currentRowChanged.connect(self._show_step)
        self.form.edited.connect(self.draft.touch)
        for edit in (self.title, self.point):
            edit.textEdited.connect(self._store)
        self.draft.changed.connect(self._refresh)
        context.quit_guards.append(self._may_discard)
        self._load(None, None)

    @staticmethod
    def _button(name: str, icon: str, run: Callable[[], object], role: str = "") -> Button:
        button = Button(name, icon, role, labelled=bool(role))
        button.clicked.connect(lambda: run())
        return button

    def edit(self, lesson: Lesson | None, path: Path | None) -> None:
        """Show the editor: on a copy of `lesson`, unless the draft is that already."""
        if lesson is not None and lesson is not self._source and self._may_discard():
            self._load(lesson, path)
            self._select(self._player.number)
        self._come_forward()

    def add_step(self) -> None:
        """Add what the main window shows, after the selected step."""
        if len(self.draft.steps) < MAX_STEPS:
            number = self.steps.currentRow() + 1
            self.draft.steps.insert(number, DraftStep(*self._present_view()))
            self.draft.touch()
            self._select(number)
        self._come_forward()
        self.form.text.setFocus()

    def _come_forward(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()

    def _present_view(self) -> tuple[Callable[[], SavedExperiment], Viewpoint]:
        experiment = self._context.workspace.experiment
        experiment.flushing.emit()
        snapshot = replace(experiment.snapshot(), history=None)
        return lambda: snapshot, current_viewpoint(self._context)

    def _load(self, lesson: Lesson | None, path: Path | None) -> None:
        self._source = lesson
        self.draft.replace_with(lesson, path)
        self.title.setText(self.draft.title)
        self.point.setText(self.draft.point)
        self.point.setCursorPosition(0)
        self._select(0)

    def _start_new(self) -> None:
        if self._may_discard():
            self._load(None, None)

    def _store(self) -> None:
        self.draft.title, self.draft.point = self.title.text(), self.point.text()
        self.draft.touch()

    def _select(self, number: int) -> None:
        self.steps.setCurrentRow(min(number, self.steps.count() - 1))
        self._show_step()

    def _show_step(self) -> None:
        number, steps = self.steps.currentRow(), self.draft.steps
        step = steps[number] if 0 <= number < len(steps) else None
        self.form.show_step(step)
        self.view.setText(_summary(step) if step else "Set the main window up, and add its view as a step.")
        for button in (self.remove, self.retake, self.play, self.save):
            button.setEnabled(step is not None)
        self.up.setEnabled(number > 0)
        self.down.setEnabled(0 <= number < len(steps) - 1)

    def _refresh(self) -> None:
        draft = self.draft
        with QSignalBlocker(self.steps):
            while self.steps.count() > len(draft.steps):
                self.steps.takeItem(self.steps.count() - 1)
            self.steps.addItems([""] * (len(draft.steps) - self.steps.count()))
        for number, step in enumerate(draft.steps):
            words = one_line(step.label or step.text[:80] or "No text yet")
            self.steps.item(number).setText(f"{number + 1}. {'Question: ' * step.asks}{words}")
        self.add.setEnabled(len(draft.steps) < MAX_STEPS)
        self.problem.setText("")
        name = draft.path.name.replace("[*]", "[*][*]") if draft.path else "Your lesson"
        self.setWindowTitle(f"{name}[*] – FaSE Lab")
        self.setWindowModified(draft.modified)

    def _move(self, direction: int) -> None:
        number, steps = self.steps.currentRow(), self.draft.steps
        steps.insert(number + direction, steps.pop(number))
        self.draft.touch()
        self._select(number + direction)

    def _remove(self) -> None:
        number = self.steps.currentRow()
        question = partial(Question, self._context, f"Remove step {number + 1}?", "This cannot be undone.")
        if not self.draft.steps[number].text or question(("Cancel", "Remove")).ask() == "Remove":
            del self.draft.steps[number]
            self.draft.touch()
            self._select(number)

    def _retake(self) -> None:
        step = self.draft.steps[self.steps.currentRow()]
        step.experiment, step.viewpoint = self._present_view()
        self.draft.touch()
        self._show_step()

    def _finished(self) -> Lesson | None:
        """The draft as a lesson. If something is missing, the editor shows what."""
        try:
            return self.draft.finished()
        except IncompleteLessonError as error:
            if error.number is not None:
                self._select(error.number)
            self.problem.setText(str(error))
            self.problem.setStyleSheet(f"color: {theme().colours.error}")
            self._come_forward()
            return None

    def _try(self) -> None:
        if lesson := self._finished():
            self._source = lesson
            self.hide()
            self._player.start(lesson, self.steps.currentRow())

    def _save(self) -> None:
        if lesson := self._finished():
            stem = "".join(letter for letter in lesson.title if letter.isalnum() or letter in " -").strip()
            name = str(self.draft.path or f"{stem or 'Lesson'}{LESSON_SUFFIX}")
            kinds = {"FaSE Lab lesson": [LESSON_SUFFIX]}
            if path := ask_to_save(self._context, "Save the lesson", name, kinds, strict=True):
                self.draft.save(path)

    def _may_discard(self) -> bool:
        if self.draft.modified and not wait_for_files(self._context):
            return False
        if not self.draft.modified:
            return True
        text = f"The lesson “{one_line(self.draft.title)}” is not saved."
        answer = Question(self._context, "Save your lesson first?", text, ("Discard", "Cancel", "Save")).ask()
        if answer == "Save":
            self._save()
            return wait_for_files(self._context) and not self.draft.modified
        return answer == "Discard"
