"""One area in detail: its panels, what the iteration did, and the tabs below."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from fase_gui.views.context import AppContext
from fase_gui.views.tabs.watch.panels import Panels
from fase_gui.views.tabs.watch.sentence import Sentence
from fase_gui.views.widgets.area_heading import AreaHeading, NoArea
from fase_gui.views.widgets.controls import Button
from fase_gui.views.widgets.enlargement import Enlargement
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.tabs import LazyTabs, resolve
from fase_gui.views.widgets.theme import theme

DETAILS = {
    # title: a widget class that takes the Workspace and the Panels
    "PSNR": "tabs.watch.psnr_plot:ErrorPlots",
    "Formulas": "tabs.watch.formulas:Formulas",
    "Steps": "tabs.watch.steps:StepList",
    "Cross-section": "tabs.watch.cross_section:CrossSection",
}
_MARGIN = 14
_LEAST_WIDTH = 390
#: What the heading, the sentence and the details need. The panels shrink to leave it.
_REST = 322


class _Slot(QWidget):
    """Holds the sentence without a layout, or each new text would have the whole window laid out again."""

    def __init__(self, sentence: Sentence) -> None:
        super().__init__()
        self._sentence = sentence
        sentence.setParent(self)
        sentence.installEventFilter(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._sentence.resize(self.size())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setFixedHeight(self._sentence.height())
        return False


class Inspector(QWidget):
    def __init__(self, context: AppContext, stage: QWidget | None = None) -> None:
        """An enlarged panel covers `stage`, or else the inspector itself."""
        super().__init__()
        self._workspace = workspace = context.workspace
        self.header = AreaHeading(workspace)
        self.heading = self.header.title
        self.panels, self.sentence = Panels(workspace), Sentence(workspace)
        self.details = LazyTabs("Details of the area")
        self.details.header.setContentsMargins(0, 0, 0, 0)
        self.enlarge = Button("Enlarge", "arrow-expand", "quiet", labelled=False)
        self.enlarge.clicked.connect(self._enlarge_details)
        self.details.header.addWidget(self.enlarge)
        self.panels.pointed.connect(self.sentence.point_at)
        self.enlargement = Enlargement(stage or self)
        for panel in self.panels.panels.values():
            panel.offer_enlarging()
            panel.double_clicked.connect(partial(self.enlargement.show_panel, panel))
        self.details.shown.connect(self._follow_details)
        self._first_detail = next(iter(DETAILS))
        context.detail_requested.connect(self._show_detail)

        content, margins = QWidget(), (_MARGIN, 6, _MARGIN, 4)
        parts = self.header, self.panels, 2, _Slot(self.sentence), (self.details, 1)
        column(*parts, on=content, spacing=2, margins=margins)
        empty = NoArea(
            workspace,
            "Drag the brush over the picture, or choose a pattern. Then watch it being rebuilt, "
            "one function at a time.",
            "The model, the residual and the selected functions will appear here.",
        )
        self._stack = QStackedLayout(self)
        self._stack.addWidget(empty)
        self._stack.addWidget(content)
        LiveRefresh(self, self._refresh, workspace.inspected.changed)

    def _build(self, name: str) -> QWidget:
        widget: QWidget = resolve(name)(self._workspace, self.panels)
        return widget

    def _build_small(self, name: str) -> QWidget:
        widget = self._build(name)
        for figure in [widget] if isinstance(widget, Figure) else widget.findChildren(Figure):
            figure.offer_enlarging()
            figure.double_clicked.connect(self._enlarge_details)
        return widget

    def _enlarge_details(self) -> None:
        title = self.details.bar.tabText(self.details.bar.currentIndex())
        self.enlargement.show_page(title, partial(self._build, DETAILS[title]))

    def _show_detail(self, title: str) -> None:
        self._first_detail = title
        if self.details.pages:
            self.details.show_tab(title)

    def _follow_details(self) -> None:
        if self.enlargement.showing in DETAILS:
            self._enlarge_details()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(_LEAST_WIDTH), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        square = self.panels.height_for(self.width() - 2 * _MARGIN)
        least = self.panels.minimumSizeHint().height()
        self.panels.setMaximumHeight(min(square, max(self.height() - theme().px(_REST), least)))
        self.panels.wanted_height = self.panels.maximumHeight()
        self.panels.updateGeometry()

    def _refresh(self) -> None:
        area = self._workspace.inspected.area
        self._stack.setCurrentIndex(area is not None)
        if area is None:
            self.enlargement.leave()
        elif not self.details.pages:  # not before they are needed, which keeps the start quick
            for title, name in DETAILS.items():
                self.details.add(title, partial(self._build_small, name))
            self.details.show_tab(self._first_detail)
