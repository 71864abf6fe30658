"""The main window, which assembles the tabs and bars and remembers their layout."""

from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QWidget

from fase_gui.model.workspace import Workspace
from fase_gui.views.commands import TIMELINE, Command
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.tabs import LazyTabs, resolve
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.features import FEATURES, TABS
from fase_gui.views.window.messages import Messages
from fase_gui.views.window.presentation import Presentation
from fase_gui.views.window.settings import SettingsPanel
from fase_gui.views.window.timeline_bar import TimelineBar
from fase_gui.views.window.toolbar import Toolbar

_SIZE = QSize(1366, 768)
_LEAST_SIZE = QSize(1180, 640)
_LEAST_SCALE = 0.75
_SCREEN_SHARE = 0.85
_TITLE_BAR = QSize(0, 32)
_KEEP_SHAPE = Qt.AspectRatioMode.KeepAspectRatio
_SHARES = (0.165, 0.517, 0.318)


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        workspace.setParent(self)
        theme().set_mode(workspace.preferences.get("theme", "system"))
        room = self._room()
        # A small or highly magnified screen gets smaller type, instead of a window that overflows it.
        fitting = min(room.width() / _LEAST_SIZE.width(), room.height() / _LEAST_SIZE.height(), 1)
        theme().set_scale(scale := max(fitting, _LEAST_SCALE))
        # Without this, a layout that briefly needs more, as when presenting ends, enlarges the window.
        self.setMinimumSize((_LEAST_SIZE * scale).boundedTo(room))
        self.context = context = AppContext(workspace, self)
        self.pages: dict[str, TabPage] = {}
        self._page: TabPage
        self._started = False
        self._settings_width = round(_SHARES[0] * _SIZE.width())
        self._layout_before_presenting: QByteArray | None = None
        for feature in FEATURES:
            resolve(feature)(context)
        self.presentation = Presentation(self, scale)
        self.presentation.add_commands(context.commands)

        self.toolbar = Toolbar(context)
        self.settings = SettingsPanel(workspace)
        self.tabs = LazyTabs("Tabs")
        self.sides = QStackedWidget()
        self.timeline_bar = TimelineBar(context, self.presentation)
        middle = QWidget()
        column(*context.banners, (self.tabs, 1), on=middle, spacing=0)
        self.splitter = QSplitter(Qt.Orientation.Horizontal, handleWidth=1, childrenCollapsible=False)
        for part, stretch in ((self.settings, 0), (middle, 5), (self.sides, 2)):
            self.splitter.addWidget(part)
            self.splitter.setStretchFactor(self.splitter.count() - 1, stretch)
        self.setCentralWidget(QWidget())
        column(
            self.toolbar,
            *context.bars,
            (self.splitter, 1),
            self.timeline_bar,
            on=self.centralWidget(),
            spacing=0,
        )
        self.messages = Messages(workspace, self.tabs)
        self.messages.resized.connect(context.messages_resized)

        self._add_tabs()
        context.commands.fill_menus(self.menuBar())
        self.presentation.changed.connect(self._follow_presentation)
        context.layout_reset.connect(self._reset_layout)
        workspace.documents.changed.connect(self._name_window)
        self._name_window()
        self._restore_layout()

    def _add_tabs(self) -> None:
        self.tabs.shown.connect(self._show_page)
        self.context.tab_requested.connect(self.tabs.show_tab)
        for number, title in enumerate(TABS, 1):
            self.tabs.add(title, partial(self._build_page, title))
            show = partial(self.tabs.show_tab, title)
            keys = [f"Ctrl+{number}"]
            self.context.commands.add(
                Command(
                    id=f"tab.{title}", text=f"{title} tab", run=show, menu="View", order=number, keys=keys
                )
            )

    def _build_page(self, title: str) -> QWidget:
        self.pages[title] = page = resolve(TABS[title])(self.context)
        if page.side:
            self.sides.addWidget(page.side)
        if page.corner:
            self.tabs.header.addWidget(page.corner)
        main: QWidget = page.main
        main.setAccessibleName(main.accessibleName() or title)  # it gets the focus
        return main

    def _show_page(self, title: str) -> None:
        page = self.pages[title]
        self.sides.setVisible(page.side is not None)
        if page.side:
            self.sides.setCurrentWidget(page.side)
        for other in self.pages.values():
            if other.corner:
                other.corner.setVisible(other is page)
        if not self.tabs.bar.hasFocus():
            page.main.setFocus()
        self.context.commands.use_groups(page.groups)
        self.toolbar.show_groups(page.groups)
        self.settings.show_only(page.settings)
        self._page = page
        self._show_panels()
        self.context.tab = title
        self.context.tab_shown.emit(title)

    def _show_panels(self) -> None:
        page, controls = self._page, not self.presentation.controls_hidden
        has_settings = page.settings is None or bool(page.settings)
        if self.settings.isVisible():
            self._settings_width = self.settings.width() + self.splitter.handleWidth()
        self.settings.setVisible(controls and has_settings)
        # The tabs' titles stay under the pointer when the settings go.
        self.tabs.set_indent(self._settings_width if controls and not has_settings else 0)
        self.timeline_bar.show_playback(TIMELINE in page.groups)
        if self.presentation.active:
            shares = (
                (0, 1 - page.side_share, page.side_share) if self.presentation.controls_hidden else _SHARES
            )
            self.splitter.setSizes([round(share * self.width()) for share in shares])

    def _name_window(self) -> None:
        documents = self.workspace.documents
        self.setWindowTitle(f"{documents.title.replace('[*]', '[*][*]')}[*] – FaSE Lab")
        self.setWindowModified(documents.modified and self.workspace.experiment.aside is None)

    def _follow_presentation(self) -> None:
        presentation = self.presentation
        if presentation.active and self._layout_before_presenting is None:
            self._layout_before_presenting = self.splitter.saveState()
        for part in (self.menuBar(), self.toolbar):
            part.setVisible(not presentation.controls_hidden)
        self._show_panels()
        self.context.presenting_changed.emit(presentation.controls_hidden)
        if not presentation.active and self._layout_before_presenting is not None:
            self.splitter.restoreState(self._layout_before_presenting)
            self._layout_before_presenting = None

    def _room(self) -> QSize:
        room = self.screen().availableSize() - _TITLE_BAR
        return room if room.width() > 800 else _SIZE  # the offscreen platform's tiny screen limits nothing

    def _reset_layout(self) -> None:
        if self.isMaximized() or self.isFullScreen():
            self.showNormal()
        room = self._room()
        self.resize(_SIZE.expandedTo(_SIZE.scaled(room * _SCREEN_SHARE, _KEEP_SHAPE)).boundedTo(room))
        self.splitter.setSizes([round(share * self.width()) for share in _SHARES])

    def _restore_layout(self) -> None:
        self._reset_layout()
        for key, restore in (("geometry", self.restoreGeometry), ("splitter", self.splitter.restoreState)):
            restore(QByteArray.fromHex(self.workspace.preferences.get(key, "").encode(errors="ignore")))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and not self._started:
            self._started = True
            self.workspace.timeline.set_rate(self.screen().refreshRate())
            QTimer.singleShot(0, self, self.context.started.emit)
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (all(guard() for guard in self.context.quit_guards) and self.context.may_discard()):
            event.ignore()
            return
        self.context.closing.emit()
        if not self.presentation.active:  # the next start should not be full screen
            for key, state in (("geometry", self.saveGeometry()), ("splitter", self.splitter.saveState())):
                self.workspace.preferences.set(key, bytes(state.data()).hex())
        self.workspace.close()
