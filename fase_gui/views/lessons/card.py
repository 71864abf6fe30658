"""The card with a step's text or question, and the invitation that stands in its place for a newcomer."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QSizePolicy, QWidget

from fase_gui.files.lessons import LessonStep
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import Button, ElidedLabel, plain_tip, without_mnemonics
from fase_gui.views.widgets.explained_text import ExplainedText, explained_html
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

_INVITED = "lessons offered"
_LETTERS = "ABC"
_MARGINS = 16, 6, 12, 7
_CHOICE_HEIGHT, _CHOICE_PADDING = 30, 56
_ASK, _RIGHT, _WRONG, _POINT = "Predict:", "Right.", "Not so.", "The point:"


class Invitation(QFrame):
    """An offer of the lessons, shown at each start until the user has opened one or declined."""

    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__()
        self._preferences, self._player = context.workspace.preferences, player
        self.setProperty("role", "lesson")
        self.start = Button("Start the first", "school-outline", "primary")
        self.start.clicked.connect(lambda: player.start(player.lessons[0]))
        self.dismiss = Button("Dismiss", "close", "quiet", labelled=False)
        self.dismiss.clicked.connect(self._withdraw)
        count = sum(lesson.core for lesson in player.lessons)
        text = ElidedLabel(f"New here? {count} lessons show how the method works, in about ten minutes.")
        row((text, 1), self.start, self.dismiss, on=self, spacing=8, margins=(16, 6, 10, 6))
        player.changed.connect(self._withdraw)
        self._experiment = context.workspace.experiment
        for signal in (theme().changed, self._experiment.retouching_changed):
            signal.connect(self._refresh)
        if not self._is_due():
            self.hide()

    def _is_due(self) -> bool:
        return bool(self._player.lessons) and not self._preferences.get(_INVITED, False)

    def _refresh(self) -> None:
        """It is hidden from an audience, and while the picture should fill the window."""
        self.setVisible(self._is_due() and not (self.window().isFullScreen() or self._experiment.retouching))

    def _withdraw(self) -> None:
        self._preferences.set(_INVITED, True)
        self.hide()


class LessonCard(QFrame):
    """A step's text, its question with the choices, the answer with its reason, or the lesson's point."""

    def __init__(self, player: LessonPlayer) -> None:
        super().__init__()
        self._player = player
        self.setProperty("role", "lesson")
        self.setAccessibleName("The lesson's text")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.text = ExplainedText("lesson text")
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.choices = [Button("", role="choice") for _ in _LETTERS]
        for number, button in enumerate(self.choices):
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, number))
        self._hint, self._answers = ElidedLabel("", "muted"), QWidget()
        self._choice_layout = row(*self.choices, (self._hint, 1), on=self._answers, spacing=4)
        column(self.text, self._answers, None, on=self, spacing=4, margins=_MARGINS)
        player.changed.connect(self._refresh)
        theme().changed.connect(self._refresh)
        self.hide()

    def _choose(self, number: int, checked: bool = False) -> None:
        self._player.answer(number)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._refresh()

    def _refresh(self) -> None:
        player, lesson, step = self._player, self._player.lesson, self._player.step
        self.setVisible(lesson is not None)
        if lesson is None or step is None:
            return
        # Room for the longest text on this tab, so that the picture keeps still from step to step.
        alike = [each for each in lesson.steps if each.viewpoint.tab == step.viewpoint.tab]
        heights = [self._text_height(lesson.point, _POINT), *map(self._step_height, alike)]
        self.setFixedHeight(max(heights) + _MARGINS[1] + _MARGINS[3] + 2)
        asked, given = None if player.at_point else step.prediction, player.answers.get(player.number)
        if player.at_point:
            self.text.show_text(lesson.point, _POINT, "accent")
        elif asked is None or given is None:
            self.text.show_text(step.text, _ASK if asked else "", "accent")
        else:
            self.text.show_text(
                asked.reason, *((_RIGHT, "done") if given == asked.answer else (_WRONG, "error"))
            )
        self.text.setFixedHeight(self.text.heightForWidth(self._room))
        self._answers.setVisible(asked is not None)
        if asked:
            self._show_choices(step, asked.choices, asked.answer, given)

    def _show_choices(
        self, step: LessonStep, choices: tuple[str, ...], right: int, given: int | None
    ) -> None:
        marked, stacked = self._player.marked, self._is_stacked(step)
        self._choice_layout.setDirection(
            QBoxLayout.Direction.TopToBottom if stacked else QBoxLayout.Direction.LeftToRight
        )
        for number, button in enumerate(self.choices):
            button.setVisible(number < len(choices))
        for number, (button, choice) in enumerate(zip(self.choices, choices, strict=False)):
            sign = _LETTERS[number] if given is None else "✓" if number == right else "✗" * (number == given)
            button.setText(without_mnemonics(f"{sign or _LETTERS[number]}   {choice}"))
            button.setAccessibleName(choice)
            button.setToolTip(plain_tip(choice) if stacked else "")
            button.setFixedHeight(theme().px(_CHOICE_HEIGHT))
            button.setChecked(number == (marked if given is None else right))
            button.setEnabled(given is None or number in (right, given))
        self._hint.setText("" if marked is None else "  Back (PgUp) or Enter confirms")
        self._hint.setVisible(not stacked)

    @property
    def _room(self) -> int:
        return max(self.width() - _MARGINS[0] - _MARGINS[2] - theme().px(3), 50)

    def _is_stacked(self, step: LessonStep) -> bool:
        """Whether the step's choices are too long for one row."""
        metrics, choices = self.text.fontMetrics(), step.prediction.choices if step.prediction else ()
        return (
            sum(metrics.horizontalAdvance(each) + theme().px(_CHOICE_PADDING) for each in choices)
            > self._room
        )

    def _text_height(self, text: str, lead: str) -> int:
        self.text.setMinimumHeight(0)
        self.text.setText(explained_html(text, lead))
        return self.text.heightForWidth(self._room)

    def _step_height(self, step: LessonStep) -> int:
        if (asked := step.prediction) is None:
            return self._text_height(step.text, "")
        rows = len(asked.choices) if self._is_stacked(step) else 1
        text = max(self._text_height(step.text, _ASK), self._text_height(asked.reason, _WRONG))
        return text + rows * (theme().px(_CHOICE_HEIGHT) + 4)
