"""The open lesson's card, and the invitation that stands in its place for a newcomer."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFrame, QSizePolicy

from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import Button, ElidedLabel, label
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

_INVITED = "lessons offered"


class Invitation(QFrame):
    """Shown at each start until the user has opened a lesson or declined."""

    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__()
        self._preferences = context.workspace.preferences
        self.setProperty("role", "lesson")
        self.start = Button("Start the first", "school-outline", "primary")
        self.start.clicked.connect(lambda: player.open(0))
        self.dismiss = Button("Dismiss", "close", "quiet", labelled=False)
        self.dismiss.clicked.connect(self._withdraw)
        text = ElidedLabel(f"New here? {len(player.lessons)} short lessons show how the method works.")
        row((text, 1), self.start, self.dismiss, on=self, spacing=8, margins=(16, 6, 10, 6))
        player.moved.connect(self._withdraw)
        theme().changed.connect(self._refresh)
        if self._preferences.get(_INVITED, False):
            self.hide()

    def _refresh(self) -> None:
        """It is not for an audience."""
        self.setVisible(not self.window().isFullScreen() and not self._preferences.get(_INVITED, False))

    def _withdraw(self) -> None:
        self._preferences.set(_INVITED, True)
        self.hide()


class LessonCard(QFrame):
    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__()
        self._player = player
        self.setProperty("role", "lesson")
        self.setAccessibleName("Lesson")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.title, self._count = ElidedLabel("", "heading"), label("", "muted")
        self.text = label("", "prose", wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.installEventFilter(self)
        self.steps: list[Button] = []
        self._steps = row()
        self.back = Button("Previous lesson", "chevron-left", "quiet", labelled=False)
        self.back.clicked.connect(partial(self._turn, -1))
        self.onward = Button("Next lesson", "chevron-right", "quiet", labelled=False)
        self.onward.clicked.connect(partial(self._turn, 1))
        self.leave = Button("Back to my work", "close", "quiet")
        self.leave.setToolTip(context.commands["lesson.leave"].toolTip())
        self.leave.clicked.connect(player.leave)
        self.next = Button("Next", role="primary")
        self.next.setToolTip(context.commands["lesson.next"].toolTip())
        self.next.clicked.connect(self._go_on)
        heading = row((self.title, 1), self.back, self._count, self.onward, 10, self.leave, spacing=2)
        actions = row(self._steps, None, self.next)
        column(heading, self.text, actions, on=self, spacing=5, margins=(16, 6, 12, 9))
        player.moved.connect(self._refresh)
        player.scored.connect(self._label_steps)
        theme().changed.connect(self._reserve)
        self.hide()

    def _turn(self, count: int, checked: bool = False) -> None:
        self._player.open((self._player.number or 0) + count)

    def _choose(self, step: int, checked: bool = False) -> None:
        self._player.open(self._player.number or 0, step)

    def _at_end(self) -> bool:
        return self._player.scene is self._player.lessons[-1].scenes[-1]

    def _go_on(self) -> None:
        if self._at_end():
            self._player.leave()
        else:
            self._player.advance(1)

    def _refresh(self) -> None:
        player = self._player
        lesson, number = player.lesson, player.number
        self.setVisible(lesson is not None)
        if lesson is None or number is None:
            return
        self.title.setText(lesson.title)
        self._count.setText(f"Lesson {number + 1} of {len(player.lessons)}")
        self.back.setEnabled(number > 0)
        self.onward.setEnabled(number + 1 < len(player.lessons))
        more = player.step + 1 < len(lesson.scenes)
        self.next.setText("Next" if more else "Finish" if self._at_end() else "Next lesson")
        self.next.setAccessibleName(self.next.text())
        while len(self.steps) < len(lesson.scenes):
            button = Button("", role="outlined")
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, len(self.steps)))
            self._steps.addWidget(button)
            self.steps.append(button)
        self._label_steps()
        self._reserve()

    def _label_steps(self) -> None:
        player = self._player
        if (lesson := player.lesson) is None:
            return
        for step, button in enumerate(self.steps):
            button.setVisible(step < len(lesson.scenes))
            button.setChecked(step == player.step)
        for step, (button, scene) in enumerate(zip(self.steps, lesson.scenes, strict=False)):
            text = scene.label
            if lesson.scored and (score := player.scores.get(step)) is not None:
                text += ": exact" if score == math.inf else f": {score:.1f} dB"
            button.setText(text.replace("&", "&&"))
            button.setAccessibleName(text)

    def _reserve(self) -> None:
        """Make room for the lesson's longest text, so that the picture keeps still from step to step."""
        lesson, scene = self._player.lesson, self._player.scene
        if lesson and scene:
            self.text.setMinimumHeight(0)
            heights = []
            for each in (*lesson.scenes, scene):
                self.text.setText(each.text)
                heights.append(self.text.heightForWidth(self.text.width()))
            self.text.setFixedHeight(max(heights))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._reserve()
        return False
