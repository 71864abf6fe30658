"""Assembles the By hand tab, with its controls and keys."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from fase_gui.files.glossary import TERMS
from fase_gui.files.signals import EXAMPLES, FUNCTION_COUNT, FUNCTION_SETS
from fase_gui.model.workspace import Workspace
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.by_hand.both_ways import BothWays, TablePicture
from fase_gui.views.tabs.by_hand.choosing import FunctionCards, StepFormulas
from fase_gui.views.tabs.by_hand.sentence import describe
from fase_gui.views.tabs.by_hand.signal_plot import SignalPlot
from fase_gui.views.widgets.controls import Button, Choice, Switch, label, plain_tip
from fase_gui.views.widgets.explained_text import ExplainedText
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.sliders import Slider, steps
from fase_gui.views.widgets.theme import theme

_PAGES = {"choose": "You choose", "both ways": "SE against FaSE"}
_SLIDERS = {"rho": ("Decay", "ρ̂", steps(0.5, 1, 0.01)), "gamma": ("Step size", "γ", steps(0.05, 1, 0.05))}
_PICTURE_ROW = "A row of the picture"


class _PageButtons(QWidget):
    """The choice between the tab's two pages, for the tab bar."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._by_hand = workspace.by_hand
        self.buttons = {page: Button(title, role="outlined") for page, title in _PAGES.items()}
        for page, button in self.buttons.items():
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, page))
        row(*self.buttons.values(), on=self, spacing=4)
        LiveRefresh(self, self._refresh, self._by_hand.changed)

    def _choose(self, page: str, checked: bool = False) -> None:
        self._by_hand.change(page=page)
        self._refresh()

    def _refresh(self) -> None:
        for page, button in self.buttons.items():
            button.setChecked(page == self._by_hand.setup.page)


class ByHandPage(QWidget):
    """The tab's controls above its figures. It has its own sliders, which stay in reach while presenting."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, by_hand = workspace, workspace.by_hand
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.signal = Choice(
            "Signal", "An example, or 32 pixels through the inspected area. You can also draw."
        )
        self.signal.setPlaceholderText("Your own signal")
        self.signal.addItems([*(example.title for example in EXAMPLES.values()), _PICTURE_ROW])
        self.signal.activated.connect(self._choose_signal)
        self.functions = Choice("Dictionary", TERMS["dictionary"])
        self.functions.addItems(list(FUNCTION_SETS.values()))
        self.functions.activated.connect(self._choose_functions)
        self.sliders = {
            name: Slider(f"{title} {symbol}", values, TERMS[symbol])
            for name, (title, symbol, values) in _SLIDERS.items()
        }
        self._values = {name: label("", "strong") for name in _SLIDERS}
        for name, slider in self.sliders.items():
            slider.picked.connect(partial(self._change_setting, name))
            self._values[name].setToolTip(slider.toolTip())
        self.against = Switch("FaSE's model", "Show what FaSE reaches alone in as many steps.")
        self.against.clicked.connect(self._show_against)
        self.restart = Button("Start again (Home)", "restart", labelled=False)
        self.back = Button("Take the last step back (←)", "undo", labelled=False)
        self.ask = Button("FaSE's choice", role="primary")
        self.ask.setToolTip(plain_tip("Take the function that FaSE selects.", "FaSE's choice (→)"))
        self.restart.clicked.connect(by_hand.start_again)
        self.back.clicked.connect(by_hand.take_back)
        self.ask.clicked.connect(lambda: by_hand.take())

        self.plot, self.cards, self.formulas = (
            SignalPlot(by_hand),
            FunctionCards(by_hand),
            StepFormulas(by_hand),
        )
        self.both_ways, self.table, self._pair = BothWays(by_hand), TablePicture(by_hand), QWidget()
        row((self.both_ways, 79), (self.table, 21), on=self._pair, spacing=16)
        self.sentence = ExplainedText("prose")
        self.sentence.setAccessibleName("This step")
        controls = row(
            *(self.signal, self.functions, 8, self._values["rho"], (self.sliders["rho"], 1)),
            *(8, self._values["gamma"], (self.sliders["gamma"], 1), 8, self.against, 4),
            *(self.restart, self.back, self.ask),
        )
        figures = (self.plot, 1), (self.cards, 1), self.formulas, (self._pair, 3)
        self._layout = column(controls, *figures, self.sentence, on=self, margins=(14, 6, 14, 2))
        LiveRefresh(self, self._refresh, by_hand.changed)

    def _refresh(self) -> None:
        by_hand, settings = self._workspace.by_hand, self._workspace.experiment.settings
        setup, choosing = by_hand.setup, by_hand.setup.page == "choose"
        self.signal.setCurrentIndex(
            list(EXAMPLES).index(setup.signal) if isinstance(setup.signal, str) else -1
        )
        self.functions.setCurrentIndex(list(FUNCTION_SETS).index(setup.functions))
        for name, (title, symbol, _) in _SLIDERS.items():
            self.sliders[name].show_value(getattr(settings, name))
            text = self._values[name]
            text.setText(f"{title} {symbol} = {getattr(settings, name):.2f}")
            text.setFixedWidth(text.fontMetrics().horizontalAdvance(f"{title} {symbol} = 0.000"))
        self.against.setChecked(setup.against_fase)
        self.ask.setEnabled(by_hand.can_take)
        for button in (self.restart, self.back):
            button.setEnabled(bool(setup.picks))
        for part, shown in ((self.cards, choosing), (self.formulas, choosing), (self._pair, not choosing)):
            part.setVisible(shown)
        self._layout.setStretchFactor(self.plot, 4 if choosing else 1)
        lead, words = describe(by_hand.example, by_hand.pointed)
        self.sentence.show_text(words, lead)
        self.sentence.setFixedHeight(theme().px(38))

    def _choose_signal(self, index: int) -> None:
        by_hand = self._workspace.by_hand
        if index < len(EXAMPLES):
            by_hand.change(signal=list(EXAMPLES)[index], picks=())
        else:
            height, width = self._workspace.experiment.picture.size
            row, col = self._workspace.inspected.place or (height // 2, width // 2)
            by_hand.use_picture_row(min(row, height - 1), col)

    def _choose_functions(self, index: int) -> None:
        self._workspace.by_hand.change(functions=list(FUNCTION_SETS)[index], picks=())

    def _change_setting(self, name: str, value: float) -> None:
        self._workspace.experiment.change(**{name: value})

    def _show_against(self, shown: bool) -> None:
        self._workspace.by_hand.change(against_fase=shown)

    def hideEvent(self, event: QHideEvent) -> None:
        self._workspace.by_hand.point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The timeline's keys step here too. Up and down point at a function, and Enter takes it."""
        by_hand, key = self._workspace.by_hand, event.key()
        pointed = by_hand.pointed
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            move = 1 if key == Qt.Key.Key_Down else -1
            by_hand.point_at(0 if pointed is None else (pointed + move) % FUNCTION_COUNT)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and pointed is not None:
            by_hand.point_at(None)
            by_hand.take(pointed)
        elif key in (Qt.Key.Key_Right, Qt.Key.Key_Left, Qt.Key.Key_Home):
            by_hand.point_at(None)
            buttons = {Qt.Key.Key_Right: self.ask, Qt.Key.Key_Left: self.back, Qt.Key.Key_Home: self.restart}
            buttons[Qt.Key(key)].click()
        else:
            super().keyPressEvent(event)


def build(context: AppContext) -> TabPage:
    workspace = context.workspace
    return TabPage(ByHandPage(workspace), corner=_PageButtons(workspace), settings=(), groups=())
