"""The bar below the tabs: the playback controls, and the PSNR of what is shown."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from fase_gui.files.samples import SAMPLES
from fase_gui.model.timeline import SPEEDS
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import Button, Choice, label, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.numbers import in_decibels
from fase_gui.views.widgets.sliders import Slider
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.presentation import Presentation

_CAPTION_WIDTH = 176  # holds the usual captions, so that the scrubber keeps still
_PSNR_TIP = (
    "Peak signal-to-noise ratio over the lost pixels only: the higher, the closer the fill is to what was "
    "there. If you painted over a scratch or an object, being close to that is not what you want."
)


def _reserve(text: QLabel, longest: str) -> None:
    """A fixed size spares the window a new layout for each iteration."""
    text.ensurePolished()
    text.setFixedSize(text.fontMetrics().horizontalAdvance(longest) + 4, text.fontMetrics().height())
    text.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


class TimelineBar(QFrame):
    def __init__(self, context: AppContext, presentation: Presentation) -> None:
        super().__init__()
        self._presentation = presentation
        self.setProperty("role", "bottom")
        self._workspace = workspace = context.workspace
        timeline, button = workspace.timeline, context.commands.button
        self.play = Button("Play or pause", "play", labelled=False)
        self.play.setToolTip(context.commands["run.play"].toolTip())
        self.play.setCheckable(True)
        self.play.clicked.connect(timeline.toggle)
        self.scrubber = Slider("Iteration", range(2), "Drag to see every area at any iteration.")
        self.scrubber.picked.connect(lambda iteration: timeline.seek(int(iteration)))
        self.scrubber.sliderPressed.connect(timeline.pause)
        self.counter = label("", "strong")
        self.speed = Choice("Speed", "How fast the iterations play. They start slowly, where most happens.")
        self.speed.addItems([f"{speed:g} ×" for speed in SPEEDS])
        self.speed.activated.connect(lambda index: timeline.set_speed(SPEEDS[index]))
        self.psnr = label("", "title")
        self._against, self._caveat = label("", "muted"), label("", "small")
        for text in (self.psnr, self._against, self._caveat):
            text.setToolTip(plain_tip(_PSNR_TIP, "PSNR"))
        first, back, forward, last = (button(f"run.{name}") for name in ("first", "back", "forward", "last"))
        self._hidden_with_controls = (first, back, forward, last, self.speed)
        self._presenter_buttons = [
            button(name) for name in ("lessons", "view.controls", "view.stop_presenting")
        ]
        self._presenter_buttons[0].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._playback = QWidget()
        row(
            *(first, back, self.play, forward, last),
            *(8, (self.scrubber, 1), self.counter, 4, self.speed, 8, self.psnr, 2),
            column(None, self._against, self._caveat, None, spacing=0),
            on=self._playback,
        )
        layout = row((self._playback, 1), None, *self._presenter_buttons, on=self, margins=(10, 6, 14, 6))
        layout.setStretch(1, 0)  # the gap grows only while playback is hidden
        LiveRefresh(self, self._show_state, timeline.state_changed, workspace.solver.solution_changed)
        LiveRefresh(self, self._show_iteration, timeline.moved, workspace.solver.fill_changed)
        presentation.changed.connect(self._follow_presentation)
        self._follow_presentation()

    def show_playback(self, shown: bool) -> None:
        """Without playback, the bar is there only while presenting, for the presenter's buttons."""
        self._playback.setVisible(shown)
        self.setVisible(shown or self._presentation.active)

    def _follow_presentation(self) -> None:
        for control in self._hidden_with_controls:
            control.setVisible(not self._presentation.controls_hidden)
        for button in self._presenter_buttons:
            button.setVisible(self._presentation.active)

    def _show_state(self) -> None:
        timeline = self._workspace.timeline
        self.play.setChecked(timeline.playing)
        self.play.set_icon("pause" if timeline.playing else "play")
        self.speed.setCurrentIndex(min(range(len(SPEEDS)), key=lambda i: abs(SPEEDS[i] - timeline.speed)))
        digits = "0" * len(str(timeline.length))
        _reserve(self.counter, f"{digits}0 / {digits}")
        _reserve(self.psnr, "000.0 dB")
        for text, words in zip((self._against, self._caveat), self._caption(), strict=True):
            text.setText(words)
        self._caveat.setMinimumWidth(theme().px(_CAPTION_WIDTH))

    def _caption(self) -> tuple[str, str]:
        """What the number measures, and a remark on it."""
        experiment, solution = self._workspace.experiment, self._workspace.solver.solution
        if solution is None:
            return "PSNR", "Appears once a loss is filled in"
        if solution.psnr is not None and math.isnan(solution.psnr[-1]):
            return "No original to measure against", "The File menu can load a reference"
        if experiment.reference is not None:
            return "PSNR against the reference", "Over the lost pixels"
        if experiment.picture.path is None and experiment.picture.name in SAMPLES:
            return "PSNR against the original", "Over the lost pixels"
        return "PSNR against what the mask hides", "Says nothing of quality if that was a scratch"

    def _show_iteration(self) -> None:
        timeline, psnr = self._workspace.timeline, self._workspace.solver.psnr
        self.scrubber.set_values(range(timeline.length + 1))
        self.scrubber.show_value(timeline.iteration)
        self.counter.setText(f"{timeline.iteration} / {timeline.length}")
        self.psnr.setText(in_decibels(math.nan if psnr is None else psnr, 1))
