"""The Compare tab's side panel: this picture's curves and winners, the sweeps, and other pictures."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout, QWidget

from fase_gui.model.workspace import Workspace
from fase_gui.views.context import AppContext
from fase_gui.views.tabs.compare.batch_panel import BatchPanel
from fase_gui.views.tabs.compare.charts import curves_chart
from fase_gui.views.tabs.compare.map_view import MapView
from fase_gui.views.tabs.compare.sweep_panel import SweepPanel
from fase_gui.views.tabs.compare.winner_map import WinnerMap
from fase_gui.views.widgets.chart_plot import ChartPlot
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.tabs import LazyTabs


class PicturePanel(QWidget):
    """The variants' PSNR by iteration, and the map of which wins where."""

    def __init__(self, workspace: Workspace, tile: MapView) -> None:
        super().__init__()
        self._comparison, self._timeline = workspace.comparison, workspace.timeline
        timeline = workspace.timeline
        self.curves, self.winners = ChartPlot("PSNR by iteration"), WinnerMap(tile)
        self.curves.picked.connect(lambda x, _: timeline.seek(round(x)))
        heading = row(
            label("PSNR by iteration", "strong"), None, label("Dashed: smooth interpolation", "small")
        )
        column(heading, (self.curves, 2), (self.winners, 3), on=self, spacing=2, margins=(0, 8, 0, 0))
        LiveRefresh(self, self._refresh, self._comparison.changed)
        LiveRefresh(self, self._show_playhead, timeline.moved, throttle_while=lambda: timeline.playing)

    def _refresh(self) -> None:
        self.curves.show_chart(curves_chart(self._comparison.summary))
        self.winners.show_summary(self._comparison.summary)

    def _show_playhead(self) -> None:
        self.curves.set_playhead(None if self._timeline.at_end else self._timeline.iteration)


class CompareSide(QWidget):
    def __init__(self, context: AppContext, tile: MapView) -> None:
        super().__init__()
        self._context, self._comparison = context, context.workspace.comparison
        self.details = LazyTabs("More on the comparison")
        self.details.header.setContentsMargins(0, 0, 0, 0)
        self.details.add("This picture", partial(PicturePanel, context.workspace, tile))
        self.details.add("Sweeps", partial(SweepPanel, context.workspace))
        self.details.add("Other pictures", partial(BatchPanel, context))
        self._follow_request()
        context.side_requested.connect(self._follow_request)
        self.details.shown.connect(self._remember)
        content = QWidget()
        column(self.details, on=content, margins=(14, 0, 14, 8))
        promise = "The variants' PSNR curves, a map of which wins where, and sweeps will appear here."
        empty = label(promise, "muted", wrap=True)
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        empty.setMargin(36)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(content)
        self._stack.addWidget(empty)
        LiveRefresh(self, self._refresh, self._comparison.changed)

    def _follow_request(self) -> None:
        self.details.show_tab(self._context.side)

    def _remember(self, title: str) -> None:
        self._context.side = title

    def _refresh(self) -> None:
        self._stack.setCurrentIndex(not self._comparison.has_loss)
