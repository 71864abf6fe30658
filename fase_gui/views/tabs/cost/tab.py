"""Assembles the Cost tab, and keeps its measurements in step with the inspected area."""

from functools import partial

from PySide6.QtGui import QHideEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QStackedLayout, QWidget

from fase_gui.model.cost import RaceProgress, RoundedFill, measure, solver_exclusions
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.commands import MASK, UNDO
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.cost.counts import OperationCounts
from fase_gui.views.tabs.cost.race import Race
from fase_gui.views.tabs.cost.word_length import WordLength
from fase_gui.views.widgets.area_heading import AreaHeading, NoArea
from fase_gui.views.widgets.enlargement import Enlargement
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_ROOM_FOR_DETAILS = 450


class CostPage(QWidget):
    """The race, the operation counts and the word lengths. It measures only while it is on screen."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._inspected, self._job = workspace.inspected, workspace.jobs.add()
        self._area: AreaRecord | None = None
        self.race, self.counts, self.words = Race(), OperationCounts(), WordLength()
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(18, 10, 18, 12)
        grid.setHorizontalSpacing(26)
        grid.setVerticalSpacing(6)
        grid.setRowStretch(2, 3)
        grid.setRowStretch(3, 1)
        self._columns = self.race, self.counts, self.words
        for place, column in enumerate(self._columns):
            grid.setColumnStretch(place, 1)
            grid.addLayout(column.heading, 0, place)
            for line, part in enumerate((column.caption, column.plot, column.detail, column.finding), 1):
                grid.addWidget(part, line, place)
        advice = "Paint over part of the picture on the Watch tab, or choose a pattern, to see what it costs."
        self._stack = QStackedLayout(self)
        self._stack.addWidget(NoArea(workspace, advice, "The race starts as soon as the picture is solved."))
        self._stack.addWidget(content)

        self.enlargement = Enlargement(self)
        self.enlargement.back.setText("Back to the costs")
        for panel in self.words.panels.values():
            panel.offer_enlarging()
            panel.double_clicked.connect(partial(self.enlargement.show_panel, panel))
        self.race.button.clicked.connect(self._stop_or_restart)
        self.counts.axis.activated.connect(self._redraw_counts)
        self.counts.plot.picked.connect(self.counts.read_at)
        self.words.plot.picked.connect(self.words.pick)
        self.words.bits.picked.connect(self.words.pick)
        self._job.busy_changed.connect(self._show_running)
        self._live = LiveRefresh(self, self._refresh, self._inspected.changed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a low window, the details make way for the definitions, the plots and the findings."""
        for column in self._columns:
            column.detail.setVisible(self.height() >= theme().px(_ROOM_FOR_DETAILS))

    def hideEvent(self, event: QHideEvent) -> None:
        if self._job.busy:
            self._job.cancel()
            self._area = None
            self._live.request()

    def _refresh(self) -> None:
        area = self._inspected.area
        self._stack.setCurrentIndex(area is not None)
        if area is not self._area:
            self._area = area
            self._job.cancel()
            if area:
                self.counts.show_area(area)
                self.words.reset(area)
                self._measure(area)

    def _measure(self, area: AreaRecord) -> None:
        self.race.reset(solver_exclusions(area), area.detail.iterations)
        self._job.submit(partial(measure, area, not self.words.finished), lambda _: None, self._add)

    def _add(self, part: RaceProgress | RoundedFill) -> None:
        if isinstance(part, RaceProgress):
            self.race.add(part)
        else:
            self.words.add(part)

    def _stop_or_restart(self) -> None:
        if self._job.busy:
            self._job.cancel()
        elif self._area:
            self._measure(self._area)

    def _redraw_counts(self) -> None:
        self.counts.draw()

    def _show_running(self) -> None:
        self.race.show_running(self._job.busy)


def build(context: AppContext) -> TabPage:
    return TabPage(CostPage(context.workspace), corner=AreaHeading(context.workspace), groups=(MASK, UNDO))
