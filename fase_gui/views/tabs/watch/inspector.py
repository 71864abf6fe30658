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
_PANELS = "Panels"
"""A further tab while presenting: all six panels, in place of three panels and a detail."""
_MARGIN = 14
_LEAST_WIDTH = 390
#: What the heading, the sentence and the details need. The panels shrink to leave it.
_REST = 322
_REST_WITHOUT_DETAILS = 150


class _SentenceHolder(QWidget):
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
    """The Watch tab's side: an area's panels, a sentence on the iteration, and the detail tabs."""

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
        self._context, self._presenting, self._choosing = context, False, False
        context.detail_requested.connect(self._follow_request)
        context.presenting_changed.connect(self._follow_presenting)

        content, margins = QWidget(), (_MARGIN, 6, _MARGIN, 4)
        parts = self.header, self.panels, 2, _SentenceHolder(self.sentence), (self.details, 1)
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
        if title in DETAILS:
            self.enlargement.show_page(title, partial(self._build, DETAILS[title]))

    def _follow_request(self, title: str) -> None:
        self._context.detail = title
        self._show_detail()

    def _follow_presenting(self, presenting: bool) -> None:
        self._presenting = presenting
        self._show_detail()

    def _show_detail(self) -> None:
        """Show the detail that the context names. Away from a projector there is room for PSNR too."""
        if self.details.pages:
            title, bar = self._context.detail, self.details.bar
            self._choosing = True
            bar.setTabVisible(0, self._presenting)
            self.details.show_tab(title if title in DETAILS else _PANELS if self._presenting else "PSNR")
            bar.setFixedWidth(
                sum(bar.tabSizeHint(n).width() for n in range(1 - self._presenting, bar.count()))
            )
            self._choosing = False
        self._share_height()

    def _follow_details(self, title: str) -> None:
        if not self._choosing:
            self._context.detail = title
        if self.enlargement.showing in DETAILS and self.enlargement.showing != title:
            self._enlarge_details() if title in DETAILS else self.enlargement.leave()
        self._share_height()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(_LEAST_WIDTH), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_height()

    def _share_height(self) -> None:
        only_panels = self._presenting and self.details.bar.currentIndex() == 0
        self.panels.show_rows(1 if self._presenting and not only_panels else 2)
        self.enlarge.setEnabled(not only_panels)
        rest = theme().px(_REST_WITHOUT_DETAILS if only_panels else _REST)
        square = self.panels.height_for(self.width() - 2 * _MARGIN)
        least = self.panels.minimumSizeHint().height()
        self.panels.setMaximumHeight(min(square, max(self.height() - rest, least)))
        self.panels.wanted_height = self.panels.maximumHeight()
        self.panels.updateGeometry()

    def _refresh(self) -> None:
        area = self._workspace.inspected.area
        self._stack.setCurrentIndex(area is not None)
        if area is None:
            self.enlargement.leave()
        elif not self.details.pages:  # not before they are needed, which keeps the start quick
            self._choosing = True
            self.details.add(_PANELS, QWidget)
            for title, name in DETAILS.items():
                self.details.add(title, partial(self._build_small, name))
            self._show_detail()
