"""Assembles the Compare tab."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QStackedLayout, QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS, ready_sets, with_dictionaries
from fase_gui.model.members import offered, title_of
from fase_gui.views.commands import MASK, TIMELINE, UNDO
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.figure_export import add_export_actions
from fase_gui.views.tabs.compare.commands import EXPORTS, compare
from fase_gui.views.tabs.compare.grid import TileGrid
from fase_gui.views.tabs.compare.side import CompareSide
from fase_gui.views.tabs.compare.tile import error_scale
from fase_gui.views.tabs.compare.view_controls import ViewControls
from fase_gui.views.widgets.area_heading import NoArea
from fase_gui.views.widgets.controls import Button, ElidedLabel, menu_button, plain_tip, without_mnemonics
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_CLOSE_ENOUGH = 2
_MARGIN = 12
_ONE_MESSAGE = 56  # the height that is always kept free, so that a lone message moves no tile


class CompareView(QWidget):
    """The Compare tab's main page: its buttons, the tiles and a hint."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._comparison = context, context.workspace.comparison
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.grid = TileGrid(context)
        self.start, self.pin = map(context.commands.button, ("compare.dictionaries", "compare.pin"))
        self.others, self._menu = menu_button("Others", "chevron-down")
        self.others.setToolTip(plain_tip("Other sets of variants, or one more dictionary.", "Others"))
        self._menu.aboutToShow.connect(self._fill_menu)
        self.export, self._exports = menu_button("Export figure", "tray-arrow-down")
        self._exports.aboutToShow.connect(self._list_exports)
        self.closer = Button("Where they differ", "magnify-plus-outline")
        tip = "Zoom in where the variants differ most. Click again for the next place."
        self.closer.setToolTip(plain_tip(tip, self.closer.text()))
        self.closer.clicked.connect(self._look_closer)
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(self._comparison.resume)

        self._scale, self.hint = error_scale(), ElidedLabel("", "muted")

        content = QWidget()
        self._top = row(
            self.start, self.others, self.pin, None, self.resume, self.closer, self.export, spacing=2
        )
        content.setMinimumWidth(1)  # or the buttons' words would keep the page from narrowing
        self._foot = QWidget()
        row((self.hint, 1), self._scale, on=self._foot)
        context.messages_resized.connect(self._keep_clear)
        self._keep_clear(0)
        column(self._top, (self.grid, 1), self._foot, on=content, spacing=4, margins=(_MARGIN, 8, _MARGIN, 6))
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow page, up to two buttons show only their icon, so that no label is cut."""
        for button in (self.pin, self.closer):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in (self.pin, self.closer):
            self._top.invalidate()
            if self._top.sizeHint().width() > self.width() - 2 * _MARGIN:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _look_closer(self) -> None:
        if winners := self._comparison.summary.winners:
            loss_zoom, places = self.grid.loss_zoom, list(winners.disputed)
            shown = places.index(loss_zoom.box) if loss_zoom.following and loss_zoom.box in places else -1
            loss_zoom.aim_at(places[(shown + 1) % len(places)])

    def _keep_clear(self, height: int) -> None:
        """Messages float over the foot of the page, so the tiles end above them."""
        for part in (self.hint, self._scale):  # or their ends would show beside a message
            part.setMaximumHeight(0 if height else theme().px(_ONE_MESSAGE))
        self._foot.setFixedHeight(min(max(height, theme().px(_ONE_MESSAGE)), theme().px(3 * _ONE_MESSAGE)))

    def _list_exports(self) -> None:
        self._exports.clear()
        self._exports.addActions([self._context.commands[name] for name in EXPORTS])
        self._exports.addSeparator()
        add_export_actions(self._exports, self._context.host)

    def _refresh(self) -> None:
        comparison = self._comparison
        self._stack.setCurrentIndex(not comparison.has_loss)
        stopped = comparison.paused and not comparison.summary.complete
        self.resume.setVisible(stopped)
        self.closer.setVisible(not stopped)
        self.closer.setEnabled(comparison.summary.winners is not None)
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
        if self.grid.loss_zoom.is_close_up:
            return "★ marks the highest PSNR. The magnifier shows another place where they differ."
        if self._context.camera.magnification < _CLOSE_ENOUGH:
            return "★ marks the highest PSNR. To see why, click the magnifier, or double-click a tile."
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
            text = without_mnemonics(title_of(settings.dictionary))
            action = single.addAction(text, partial(self._comparison.pin, settings))
            action.setEnabled(not self._comparison.is_pinned(settings))
        menu.addAction("Unpin all", partial(compare, self._context, ())).setEnabled(bool(experiment.pinned))


def build(context: AppContext) -> TabPage:
    view = CompareView(context)
    side, corner = CompareSide(context, view.grid.original.view), ViewControls(context, view.grid)
    return TabPage(view, side, corner, groups=(MASK, UNDO, TIMELINE))
