"""The open lesson's title, steps and Next button. It spans the window, so Next is always in one place."""

import math
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import Button, ElidedLabel, plain_tip, without_mnemonics
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.numbers import in_decibels
from fase_gui.views.widgets.theme import theme

_NEXT_WIDTH = 128
_BUTTON_PADDING, _NUMBER_WIDTH = 34, 48


class _StepButtons(QWidget):
    """A button for each step: with its label where all fit, or else numbered."""

    def __init__(self, player: LessonPlayer) -> None:
        super().__init__()
        self._player = player
        self.buttons: list[Button] = []
        self._row = row(None, on=self, spacing=4)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def _label(self, number: int, label: str) -> str:
        player = self._player
        score = player.scores.get(number) if player.lesson and player.lesson.scored else None
        if score is None or math.isnan(score):
            return label or str(number + 1)
        return f"{label or number + 1}: {in_decibels(score, 1)}"

    def refresh(self) -> None:
        player, px = self._player, theme().px
        steps = player.lesson.steps if player.lesson else ()
        while len(self.buttons) < len(steps):
            button = Button("", role="outlined")
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, len(self.buttons)))
            self._row.insertWidget(len(self.buttons), button)
            self.buttons.append(button)
        labels = [self._label(number, step.label) for number, step in enumerate(steps)]
        widths = (self.fontMetrics().horizontalAdvance(text) + px(_BUTTON_PADDING) for text in labels)
        labelled = sum(widths) <= self.width()
        room = len(steps) if labelled else max(self.width() // px(_NUMBER_WIDTH), 1)
        first = min(max(player.number - room // 2, 0), max(len(steps) - room, 0))
        for number, button in enumerate(self.buttons):
            button.setVisible(first <= number < min(first + room, len(steps)))
            button.setChecked(number == player.number and not player.at_point)
        for number, (button, text) in enumerate(zip(self.buttons, labels, strict=False)):
            button.setText(without_mnemonics(text) if labelled else str(number + 1))
            button.setAccessibleName(text)
            button.setToolTip("" if labelled else plain_tip(text))

    def _choose(self, number: int, checked: bool = False) -> None:
        self._player.go_to(number)


class LessonBar(QFrame):
    """The bar across the top of the window while a lesson is open."""

    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__()
        self._player = player
        self.setProperty("role", "lesson")
        self.setAccessibleName("Lesson")
        self.title = ElidedLabel("", "heading")
        self._place = Button("Choose a lesson", "school-outline", "quiet")
        self._place.setToolTip(context.commands["lesson.choose"].toolTip())
        self._place.clicked.connect(context.commands["lesson.choose"].trigger)
        self._steps = _StepButtons(player)
        self.steps = self._steps.buttons
        self.leave = Button("Back to my work", "close", "quiet")
        self.leave.setToolTip(context.commands["lesson.leave"].toolTip())
        self.leave.clicked.connect(player.leave)
        self.back = Button("Previous step", "chevron-left", labelled=False)
        self.back.clicked.connect(player.back)
        self.next = Button("Next", role="primary")
        self.next.setToolButtonStyle(self.next.toolButtonStyle().ToolButtonTextOnly)
        self.next.setToolTip(context.commands["lesson.next"].toolTip())
        self.next.clicked.connect(self._go_on)
        parts = self._place, self.title, 6, (self._steps, 1), self.leave, self.back, self.next
        row(*parts, on=self, margins=(12, 3, 12, 3))
        player.changed.connect(self._refresh)
        theme().changed.connect(self._refresh)
        self.hide()

    def _go_on(self) -> None:
        if self._player.at_end and not self._player.neighbour(1):
            self._player.leave()
        else:
            self._player.forward()

    def _refresh(self) -> None:
        player, lesson = self._player, self._player.lesson
        self.setVisible(lesson is not None)
        if lesson is None:
            return
        self.title.setText(lesson.title)
        self.title.ensurePolished()
        self.title.setMaximumWidth(theme().px(320))
        peers = [each for each in player.lessons if each.core == lesson.core]
        kind = "Core" if lesson.core else "Further"
        self._place.setText(
            f"{kind} {peers.index(lesson) + 1} of {len(peers)}" if lesson in peers else "Lessons"
        )
        self.back.setEnabled(bool(player.number or player.at_point or player.neighbour(-1)))
        following = player.neighbour(1)
        if not player.at_end:
            text = "Choose first" if player.asking else "Next"
        else:
            text = "Finish" if not following else "Next lesson" if following in peers else "Read further"
        self.next.setText(text)
        self.next.setAccessibleName(text)
        self.next.setEnabled(not player.asking)
        self.next.setFixedWidth(theme().px(_NEXT_WIDTH))
        self._steps.refresh()
