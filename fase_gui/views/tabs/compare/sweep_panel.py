"""The side panel that sweeps a setting. A click on a point adopts it."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from fase import Settings
from fase_gui.model.compare.sweep import SWEEPS, SweepCurve
from fase_gui.model.compare.variants import spell_out
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.compare.charts import place_of, sweep_chart
from fase_gui.views.tabs.compare.key import VariantKey
from fase_gui.views.widgets.chart_plot import ChartPlot
from fase_gui.views.widgets.colour_keys import ColourScale
from fase_gui.views.widgets.controls import Button, Choice, label, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.numbers import in_decibels
from fase_gui.views.widgets.sliders import typed_number


class SweepPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._sweep = workspace, workspace.sweep
        self.choice = Choice("Setting to sweep", "The setting to vary. Each variant keeps its others.")
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.addItems(list(SWEEPS))
        self.choice.activated.connect(lambda index: self._sweep.choose([*SWEEPS.values()][index]))
        self._count = label("", "muted")
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(self._sweep.resume)
        self.adopt = Button("Use the best", role="outlined")
        self.adopt.setToolTip(plain_tip("Give each variant the value at which its PSNR is highest."))
        self.adopt.clicked.connect(lambda: workspace.comparison.exchange(self._sweep.tuned()))
        self.range = [self._entry(name) for name in ("Lowest value", "Highest value", "Number of points")]
        self._range_row, words = QWidget(), [label(word, "muted") for word in ("From", "to", "in", "points")]
        row(
            *(part for pair in zip(words, self.range, strict=False) for part in pair),
            words[-1],
            on=self._range_row,
        )
        self.plot = ChartPlot("Sweep")
        self.plot.view.setCursor(Qt.CursorShape.PointingHandCursor)
        self.plot.picked.connect(self._pick)
        self._scale, self.key = ColourScale("scores"), VariantKey()
        hint = label(
            "★ is the best point, and ○ the current settings. Click a point to use it.", "small", wrap=True
        )
        top = row((self.choice, 1), self._count, self.resume, self.adopt)
        parts = top, self._range_row, (self.plot, 1), self._scale, self.key, hint
        column(*parts, on=self, spacing=6, margins=(0, 8, 0, 0))
        LiveRefresh(self, self._refresh, self._sweep.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._sweep.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._sweep.set_active(False)

    def _entry(self, name: str) -> QLineEdit:
        entry = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        entry.setAccessibleName(name)
        entry.setProperty("role", "entry")
        entry.editingFinished.connect(self._take_range)
        entry.returnPressed.connect(entry.clearFocus)
        return entry

    def _take_range(self) -> None:
        """Use the typed range. An entry that is no number keeps its value."""
        pairs = zip(map(typed_number, self.range), self._sweep.ranges[self._sweep.fields[0]], strict=True)
        values = [typed if math.isfinite(typed) else before for typed, before in pairs]
        if any(entry.isModified() for entry in self.range):
            for entry in self.range:
                entry.setModified(False)
            self._sweep.set_range(*values)

    def _pick(self, x: float, y: float) -> None:
        (left, right), (bottom, top) = self.plot.item.viewRange()
        distances: dict[Settings, float] = {}
        for curve in self._sweep.curves:
            for point, psnr in self._sweep.results(curve).items():
                across, up = place_of(point, psnr)
                rise = (up - y) / (top - bottom) if math.isfinite(up) else 1
                distances[curve.points[point]] = math.hypot((across - x) / (right - left), rise)
        if distances and left <= x <= right and bottom <= y <= top:
            self._workspace.experiment.set_settings(min(distances, key=distances.__getitem__))

    def _refresh(self) -> None:
        sweep = self._sweep
        done = sum(len(sweep.results(curve)) for curve in sweep.curves)
        unfinished, is_map = sweep.has_loss and done < sweep.size, len(sweep.fields) > 1
        self.choice.setCurrentIndex([*SWEEPS.values()].index(sweep.fields))
        self._count.setText(f"{done} of {sweep.size}" if unfinished else "")
        self.resume.setVisible(unfinished and sweep.paused)
        self.adopt.setVisible(not unfinished)
        self.adopt.setEnabled(bool(sweep.tuned()))
        self._range_row.setVisible(not is_map)
        self._scale.setVisible(is_map)
        for entry, value in zip(self.range, sweep.ranges[sweep.fields[0]], strict=True):
            if not entry.isModified() and entry.text() != f"{value:g}":
                entry.setText(f"{value:g}")
        if sweep.curves:
            self.plot.show_chart(chart := sweep_chart(sweep))
            self.key.show_lines([(each.name, each.concept, self._verdict(each)) for each in sweep.curves])
            ends = map(in_decibels, chart.heat.levels) if chart.heat and done else ("", "")
            self._scale.show_ends(*ends)

    def _verdict(self, curve: SweepCurve) -> str:
        if (best := self._sweep.best(curve)) is None:
            return "" if curve.points else "cannot use these values"
        where = spell_out(curve.points[best], self._sweep.fields)
        return f"★ {in_decibels(self._sweep.results(curve)[best])} at {where}"
