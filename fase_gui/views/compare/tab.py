"""Assembles the Compare tab."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QStackedLayout, QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS, ready_sets, with_dictionaries
from fase_gui.model.members import offered, title_of
from fase_gui.views.compare.commands import compare
from fase_gui.views.compare.curves import Curves
from fase_gui.views.compare.grid import Grid
from fase_gui.views.compare.sweeps import Sweeps
from fase_gui.views.compare.tile import error_scale
from fase_gui.views.compare.winners import WinnerMap
from fase_gui.views.shell import Page, Shell
from fase_gui.views.widgets.controls import Button, Switch, label, menu_button, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import Live
from fase_gui.views.widgets.tabs import LazyTabs


class CompareView(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._comparison = shell, shell.workspace.comparison
        self._visits = 0
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.grid = Grid(shell)
        self.start, self.pin = map(shell.commands.button, ("compare.dictionaries", "compare.pin"))
        self.others, self._menu = menu_button("Others", "chevron-down")
        self.others.setToolTip(plain_tip("Other sets of variants, or one more dictionary.", "Others"))
        self._menu.aboutToShow.connect(self._fill_menu)
        export, menu = menu_button("Figure, CSV", "tray-arrow-down")
        menu.addActions([shell.commands["compare.figure"], shell.commands["compare.table"]])
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(self._comparison.resume)

        self.errors = Switch("Error maps", "Show how far each lost pixel is from the truth.")
        self.errors.toggled.connect(self._comparison.show_errors)
        self._scale, self._hint = error_scale(), label("", "small")
        self._hint.setMinimumWidth(1)
        self.closer = Button("Where they differ", "magnify-plus-outline", "quiet")
        self.closer.setToolTip(
            plain_tip("Zoom in where the variants differ most. Click again for the next place.")
        )
        self.closer.clicked.connect(self._look_closer)
        fit = Button("Fit", "fit-to-screen-outline", "quiet")
        fit.setToolTip(plain_tip("The wheel zooms, a drag pans, and a double click looks closely.", "Fit"))
        fit.clicked.connect(shell.camera.fit)

        content, empty = QWidget(), QWidget()
        top = row(self.start, self.others, self.pin, self.resume, None, export, spacing=4)
        bottom = row(self.errors, 8, self._scale, (self._hint, 1), self.closer, fit)
        column(top, (self.grid, 1), bottom, on=content, spacing=4, margins=(12, 8, 12, 4))
        advice = "Paint in the Watch tab, or choose a pattern. Then see which dictionary fills it best."
        texts = label("Nothing is lost yet", "title"), label(advice, "muted", wrap=True)
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(None, *texts, None, on=empty, margins=(80, 0, 80, 0))
        self._stack = QStackedLayout(self)
        self._stack.addWidget(content)
        self._stack.addWidget(empty)
        Live(self, self._refresh, self._comparison.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._comparison.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._comparison.set_active(False)

    def _refresh(self) -> None:
        comparison = self._comparison
        self._stack.setCurrentIndex(not comparison.has_loss)
        self.resume.setVisible(comparison.paused and not comparison.board.complete)
        self.errors.setChecked(comparison.errors)
        self._scale.setVisible(comparison.errors)
        alone = len(comparison.board.entries) < 3 and not comparison.errors
        self._hint.setText("Pin this run, then move a slider to compare the two." if alone else "")
        self.closer.setEnabled(comparison.board.winners is not None)

    def _fill_menu(self) -> None:
        experiment, menu = self._shell.workspace.experiment, self._menu
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        for title, variants in ready_sets(experiment.settings, experiment.dictionaries).items():
            menu.addAction(title, partial(compare, self._shell, variants))
        menu.addSeparator()
        single = menu.addMenu("Add one dictionary")
        single.setEnabled(len(experiment.pinned) < MAX_VARIANTS)
        for _, settings in with_dictionaries(experiment.settings, offered(experiment.dictionaries)):
            text = title_of(settings.dictionary).replace("&", "&&")
            action = single.addAction(text, partial(self._comparison.pin, settings))
            action.setEnabled(not self._comparison.is_pinned(settings))
        menu.addAction("Unpin all", partial(compare, self._shell, ())).setEnabled(bool(experiment.pinned))

    def _look_closer(self) -> None:
        if winners := self._comparison.board.winners:
            self._visits = self._visits + 1 if self._shell.camera.magnification > 1 else 0
            self.grid.original.view.look_closely(*winners.disputed[self._visits % len(winners.disputed)])


class CompareSide(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = workspace = shell.workspace
        timeline = workspace.timeline
        self.curves, self.winners = Curves(), WinnerMap(workspace.experiment, shell.camera)
        self.curves.picked.connect(lambda x, _: timeline.seek(round(x)))
        self.details = LazyTabs("More on the comparison")
        self.details.header.setContentsMargins(0, 0, 0, 0)
        self.details.add("Who wins where", lambda: self.winners)
        self.details.add("Sweeps", partial(Sweeps, workspace))
        heading = row(
            label("PSNR by iteration", "strong"), None, label("Dashed: smooth interpolation", "small")
        )
        column(heading, (self.curves, 2), (self.details, 3), on=self, spacing=2, margins=(14, 10, 14, 8))
        Live(self, self._refresh, workspace.comparison.changed)
        Live(self, self._show_playhead, timeline.moved, hurried=lambda: timeline.playing)

    def _refresh(self) -> None:
        self.curves.show_board(self._workspace.comparison.board)
        self.winners.show_board(self._workspace.comparison.board)

    def _show_playhead(self) -> None:
        timeline = self._workspace.timeline
        self.curves.set_playhead(None if timeline.at_end else timeline.iteration)


def build(shell: Shell) -> Page:
    return Page(CompareView(shell), CompareSide(shell))
