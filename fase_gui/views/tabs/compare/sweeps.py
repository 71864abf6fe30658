"""PSNR over one setting as a curve, or over two as a heat map. A click adopts a point."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fase_gui.model.compare.sweep import Point
from fase_gui.model.members import title_of
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.colour_keys import ColourScale, in_decibels
from fase_gui.views.widgets.controls import Button, Choice, label, plain_tip
from fase_gui.views.widgets.images import colour_map, rgba
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

_SWEEPS = {
    "Over the decay ρ̂": ("rho",),
    "Over the step size γ": ("gamma",),
    "Over the window": ("window",),
    "Heat map over ρ̂ and γ": ("rho", "gamma"),
}
_AXES = {"rho": "Decay ρ̂", "gamma": "Step size γ", "window": "Window (pixels)"}
_SYMBOLS = {"rho": "ρ̂", "gamma": "γ", "window": "window"}


class Sweeps(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._sweep = sweep = workspace.sweep
        self.choice = Choice("Sweep", "The setting to vary. The others stay as they are now.")
        self.choice.addItems(list(_SWEEPS))
        self.choice.activated.connect(lambda index: sweep.choose([*_SWEEPS.values()][index]))
        self._count = label("", "muted")
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(sweep.resume)
        self.adopt = Button("Use the best", role="outlined")
        self.adopt.setToolTip(plain_tip("Make the point with the highest PSNR the current settings."))
        self.adopt.clicked.connect(self._adopt_best)
        self.plot = Plot("PSNR over the settings", "", "")
        self.plot.view.setCursor(Qt.CursorShape.PointingHandCursor)
        self.plot.add_curve("PSNR", "accent")
        self.plot.picked.connect(self._pick)
        self._heat, self._marks = pg.ImageItem(), pg.ScatterPlotItem()
        for part in (self._heat, self._marks):
            self.plot.item.addItem(part)
        self._scale, self.verdict = ColourScale("scores"), label("", "muted", wrap=True)
        top = row(self.choice, None, self._count, self.resume, self.adopt)
        column(top, (self.plot, 1), self._scale, self.verdict, on=self, spacing=2, margins=(0, 6, 0, 0))
        LiveRefresh(self, self._refresh, sweep.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._sweep.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._sweep.set_active(False)

    def place_of(self, point: Point) -> tuple[float, float]:
        """In the plot's units. The heat map's cells are all one size, whatever their values."""
        axes = self._sweep.axes
        if len(point) == 1:
            return point[0], self._sweep.results.get(point, math.nan)
        x, y = (
            float(np.interp(value, axis, range(len(axis)), math.nan, math.nan))
            for value, axis in zip(point, axes, strict=True)
        )
        return x, y

    def _adopt_best(self) -> None:
        if best := self._sweep.best:
            self._sweep.adopt(best)

    def _pick(self, x: float, y: float) -> None:
        (left, right), (bottom, top) = self.plot.item.viewRange()
        axes = self._sweep.axes
        if not (self._sweep.size and left <= x <= right and bottom <= y <= top):
            return
        if len(axes) == 1:
            self._sweep.adopt((min(axes[0], key=lambda value: abs(value - x)),))
        else:
            cells = zip(axes, (x, y), strict=True)
            self._sweep.adopt(tuple(axis[min(max(round(at), 0), len(axis) - 1)] for axis, at in cells))

    def _refresh(self) -> None:
        sweep, look = self._sweep, theme()
        results, best, is_map = sweep.results, sweep.best, len(sweep.fields) > 1
        self.choice.setCurrentIndex([*_SWEEPS.values()].index(sweep.fields))
        unfinished = sweep.has_loss and len(results) < sweep.size
        self._count.setText(f"{len(results)} of {sweep.size}" if unfinished else "")
        self.resume.setVisible(unfinished and sweep.paused)
        self.adopt.setVisible(not unfinished)
        self.adopt.setEnabled(best not in (None, sweep.here))
        self._heat.setVisible(is_map)
        self._scale.setVisible(is_map)
        if not sweep.size:
            return
        spots: list[tuple[Point, str, int, object, object]] = []
        if is_map:
            self._show_map(results)
        else:
            self._show_curve(results)
            spots = [(point, "o", 7, look.colour("accent"), None) for point in results]
        if best:
            spots.append((best, "star", 19, look.colour("text"), look.pen("panel", 1)))
        # An edge in the panel's colour keeps the ring visible on any cell.
        spots += [(sweep.here, "o", 23, None, look.pen(*pen)) for pen in (("panel", 4), ("text", 2))]
        self._marks.setData(
            [
                {
                    "pos": place,
                    "symbol": symbol,
                    "size": look.px(size),
                    "brush": pg.mkBrush(brush),
                    "pen": pg.mkPen(pen),
                }
                for point, symbol, size, brush, pen in spots
                if np.isfinite(place := self.place_of(point)).all()
            ]
        )
        verdict = "○ is the current setting. Click a point to use it."
        if best:
            where = ", ".join(f"{_SYMBOLS[n]} {v:g}" for n, v in zip(sweep.fields, best, strict=True))
            which = f"{' so far' * unfinished} for {title_of(sweep.state.settings.dictionary)}"
            verdict = f"★ Best{which}: {in_decibels(results[best])} at {where}.\n{verdict}"
        self.verdict.setText(verdict)

    def _show_curve(self, results: dict[Point, float]) -> None:
        plot, values = self.plot, self._sweep.axes[0]
        self._label(_AXES[self._sweep.fields[0]], "PSNR in the loss (dB)", None, None)
        plot.set_curve("PSNR", list(results.values()), [point[0] for point in results])
        plot.item.setXRange(values[0], values[-1], padding=0.05)
        if finite := [value for value in results.values() if math.isfinite(value)]:
            plot.item.setYRange(min(finite) - 0.05, max(finite) + 0.05, padding=0.1)

    def _show_map(self, results: dict[Point, float]) -> None:
        across, down = self._sweep.axes
        ticks = ([[(place, f"{value:g}") for place, value in enumerate(axis)]] for axis in (across, down))
        self._label(_AXES[self._sweep.fields[0]], _AXES[self._sweep.fields[1]], *ticks)
        self.plot.set_curve("PSNR", [])
        values = np.array([[results.get((x, y), math.nan) for x in across] for y in down])
        finite = values[np.isfinite(values)]
        low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
        pixels = colour_map(values.clip(low, high), "scores", low, high)
        pixels[np.isnan(values)] = rgba(theme().colour("hover"))
        self._heat.setImage(pixels, levels=(0, 255), rect=QRectF(-0.5, -0.5, len(across), len(down)))
        self.plot.item.setRange(xRange=(-0.5, len(across) - 0.5), yRange=(-0.5, len(down) - 0.5), padding=0)
        self._scale.show_ends(*((f"PSNR {in_decibels(low)}", in_decibels(high)) if finite.size else ("", "")))

    def _label(self, x_label: str, y_label: str, *ticks: object) -> None:
        self.plot.set_labels(x_label, y_label)
        for side, marks in zip(("bottom", "left"), ticks, strict=True):
            self.plot.item.getAxis(side).setTicks(marks)
