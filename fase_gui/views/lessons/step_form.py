"""The form in which one step of a lesson is typed."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QLineEdit, QPlainTextEdit, QRadioButton, QWidget

from fase_gui.files.lessons.lesson import MAX_LINE
from fase_gui.model.lesson_draft import DraftStep
from fase_gui.views.widgets.controls import Switch, label
from fase_gui.views.widgets.layouts import column, row


def line_edit(name: str, hint: str, longest: int = MAX_LINE) -> QLineEdit:
    edit = QLineEdit(placeholderText=hint, maxLength=longest)
    edit.setAccessibleName(name)
    edit.setProperty("role", "entry")
    return edit


def _paragraph_edit(name: str, hint: str) -> QPlainTextEdit:
    edit = QPlainTextEdit(placeholderText=hint, tabChangesFocus=True)
    edit.setAccessibleName(name)
    edit.setProperty("role", "entry")
    edit.setMinimumHeight(3 * edit.fontMetrics().height())
    return edit


class StepForm(QWidget):
    """A step's label and text and, if it asks, its choices and reason. Typing changes the step at once."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._step: DraftStep | None = None
        self.label = line_edit("Label", "A word or two for the step's button (optional)")
        self.text = _paragraph_edit("Text or question", "What to look at, or what to predict")
        self.asks = Switch("Ask for a prediction", "The class chooses first. Then this step's view answers.")
        self.choices = [line_edit(f"Choice {letter}", f"Choice {letter}") for letter in "ABC"]
        self.choices[-1].setPlaceholderText("Choice C (optional)")
        self.right = QButtonGroup(self)
        lines = []
        for number, choice in enumerate(self.choices):
            button = QRadioButton("Right")
            button.setAccessibleName(f"{choice.accessibleName()} is right")
            self.right.addButton(button, number)
            lines.append(row((choice, 1), button))
        self.reason = _paragraph_edit("Reason", "It is shown with the answer")
        note = (
            "This step's view is the answer, so it appears only after the choice. Until then the class sees "
            "the step before or, if that has another picture, the unfilled loss."
        )
        self._question = QWidget()
        column(
            *lines,
            label("Reason", "muted"),
            (self.reason, 1),
            label(note, "small", wrap=True),
            on=self._question,
            spacing=4,
        )
        column(
            row(label("Label", "muted"), self.label),
            label("Text or question", "muted"),
            (self.text, 1),
            row(self.asks, None),
            (self._question, 2),
            on=self,
        )
        for paragraph in (self.text, self.reason):
            paragraph.textChanged.connect(self._store)
        for line in (self.label, *self.choices):
            line.textChanged.connect(self._store)
        self.asks.toggled.connect(self._store)
        self.right.idClicked.connect(self._store)
        self.show_step(None)

    def show_step(self, step: DraftStep | None) -> None:
        self._step = None  # filling the fields is no edit
        self.label.setText(step.label if step else "")
        self.text.setPlainText(step.text if step else "")
        self.asks.setChecked(bool(step and step.asks))
        for number, choice in enumerate(self.choices):
            choice.setText(step.choices[number] if step else "")
        self.right.button(step.answer if step else 0).setChecked(True)
        self.reason.setPlainText(step.reason if step else "")
        self._question.setVisible(self.asks.isChecked())
        self.setEnabled(step is not None)
        self._step = step

    def _store(self) -> None:
        if step := self._step:
            step.label, step.text, step.asks = (
                self.label.text(),
                self.text.toPlainText(),
                self.asks.isChecked(),
            )
            step.choices, step.answer = [choice.text() for choice in self.choices], self.right.checkedId()
            step.reason = self.reason.toPlainText()
            self._question.setVisible(step.asks)
            self.edited.emit()
