"""Assembles the Compare tab."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QStackedLayout, QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS, ready_sets, with_dictionaries
from fase_gui.model.members import offered, title_of
from fase_gui.views.commands import MASK, TIMELINE, UNDO
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.compare.commands import compare
from fase_gui.views.tabs.compare.curves import Curves, curves_heading
from fase_gui.views.tabs.compare.grid import TileGrid
from fase_gui.views.tabs.compare.sweeps import Sweeps
from fase_gui.views.tabs.compare.tile import error_scale
from fase_gui.views.tabs.compare.viewing import ViewControls
from fase_gui.views.tabs.compare.winners import WinnerMap
from fase_gui.views.widgets.area_heading import NoArea
from fase_gui.views.widgets.controls import Button, ElidedLabel, label, menu_button, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.tabs import LazyTabs

_CLOSE_ENOUGH = 2


class CompareView(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._comparison = context, context.workspace.comparison
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.grid = TileGrid(context)
        self.start, self.pin = map(context.commands.button, ("compare.dictionaries", "compare.pin"))
        self.others, self._menu = menu_button("Others", "chevron-down")
        self.others.setToolTip(plain_tip("Other sets of variants, or one more dictionary.", "Others"))
        self._menu.aboutToShow.connect(self._fill_menu)
        export, menu = menu_button("Export figure", "tray-arrow-down")
        menu.addActions([context.commands["compare.figure"], context.commands["compare.table"]])
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(self._comparison.resume)

        self._scale, self.hint = error_scale(), ElidedLabel("", "muted")

        content = QWidget()
        top = row(self.start, self.others, self.pin, self.resume, None, export, spacing=4)
        bottom = row((self.hint, 1), self._scale)
        column(top, (self.grid, 1), bottom, on=content, spacing=4, margins=(12, 8, 12, 6))
        advice = "Paint on the Watch tab, or choose a pattern. Then see which dictionary fills it best."
        empty = NoArea(context.workspace, advice, "")
        self._stack = QStackedLayout(self)
        self._stack.addWidget(content)
        self._stack.addWidget(empty)
        LiveRefresh(self, self._refresh, self._comparison.changed, context.camera.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._comparison.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._comparison.set_active(False)

    def _refresh(self) -> None:
        comparison = self._comparison
        self._stack.setCurrentIndex(not comparison.has_loss)
        self.resume.setVisible(comparison.paused and not comparison.summary.complete)
        self._scale.setVisible(comparison.errors)
        self.hint.setText("" if comparison.errors else self._advice())

    def _advice(self) -> str:
        comparison = self._comparison
        state, entries = comparison.state, comparison.summary.entries
        if len(entries) < 3:
            return "Click Compare dictionaries, or pin this run and then change a setting."
        passes = max(entry.settings.passes for entry in entries if entry.settings)
        if passes > 1 and not comparison.summary.complete:
            return (
                f"Blending {passes} passes is slow. To save time, choose the preset Fast and compare again."
            )
        if all(entry.settings != state.settings for entry in entries):
            return "The current settings have no tile. Compare again, or remove a variant to make room."
        if self._context.camera.magnification < _CLOSE_ENOUGH:
            return "★ marks the highest PSNR. To see why, click Where they differ, or double-click a tile."
        return "★ marks the highest PSNR. Click Use to adopt a variant."

    def _fill_menu(self) -> None:
        experiment, menu = self._context.workspace.experiment, self._menu
        own = self._context.workspace.library.own
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        for title, variants in ready_sets(experiment.settings, own).items():
            menu.addAction(title, partial(compare, self._context, variants))
        menu.addSeparator()
        single = menu.addMenu("Add one dictionary")
        single.setEnabled(len(experiment.pinned) < MAX_VARIANTS)
        for _, settings in with_dictionaries(experiment.settings, offered(own)):
            text = title_of(settings.dictionary).replace("&", "&&")
            action = single.addAction(text, partial(self._comparison.pin, settings))
            action.setEnabled(not self._comparison.is_pinned(settings))
        menu.addAction("Unpin all", partial(compare, self._context, ())).setEnabled(bool(experiment.pinned))


class CompareSide(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._workspace = workspace = context.workspace
        timeline = workspace.timeline
        self.curves, self.winners = Curves(), WinnerMap(workspace.experiment, context.camera)
        self.curves.picked.connect(lambda x, _: timeline.seek(round(x)))
        self.details = LazyTabs("More on the comparison")
        self.details.header.setContentsMargins(0, 0, 0, 0)
        self.details.add("Who wins where", lambda: self.winners)
        self.details.add("Sweeps", partial(Sweeps, workspace))
        heading = curves_heading()
        content = QWidget()
        column(heading, (self.curves, 2), (self.details, 3), on=content, spacing=2, margins=(14, 10, 14, 8))
        promise = "The variants' PSNR curves, a map of which wins where, and sweeps will appear here."
        empty = label(promise, "muted", wrap=True)
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        empty.setMargin(36)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(content)
        self._stack.addWidget(empty)
        LiveRefresh(self, self._refresh, workspace.comparison.changed)
        LiveRefresh(self, self._show_playhead, timeline.moved, hurried=lambda: timeline.playing)

    def _refresh(self) -> None:
        self._stack.setCurrentIndex(not self._workspace.comparison.has_loss)
        self.curves.show_summary(self._workspace.comparison.summary)
        self.winners.show_summary(self._workspace.comparison.summary)

    def _show_playhead(self) -> None:
        timeline = self._workspace.timeline
        self.curves.set_playhead(None if timeline.at_end else timeline.iteration)


def build(context: AppContext) -> TabPage:
    view = CompareView(context)
    return TabPage(
        view, CompareSide(context), ViewControls(context, view.grid), groups=(MASK, UNDO, TIMELINE)
    )
