"""A plot that shows a `Chart`, so that the screen and the exported figure come from the same data."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from fase_gui.views.figures.chart import Chart, HeatMap, thinned
from fase_gui.views.widgets.images import colour_map, rgba
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

_SYMBOLS = {"dot": ("o", 10), "star": ("star", 19), "ring": ("o", 23)}
_NAME_HEIGHT = 14


class ChartPlot(Plot):
    """A plot that shows a `Chart`. It has no legend on screen, so its owner names the colours."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "", "")
        self.chart: Chart | None = None
        self.item.legend = None
        self._heat, self._symbols = pg.ImageItem(), pg.ScatterPlotItem()
        self._symbols.setZValue(5)
        for part in (self._heat, self._symbols):
            self.item.addItem(part)
        self.item.vb.sigResized.connect(self._place_names)

    def drawing(self) -> Chart | None:
        chart = self.chart
        return chart if chart and (chart.heat or any(len(each.x) for each in chart.series)) else None

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        wanted = {f"{place} {each.concept} {each.look}": each for place, each in enumerate(chart.series)}
        for key in self.curves.keys() - wanted.keys():
            self.remove_curve(key)
        for key, series in wanted.items():
            if key not in self.curves:
                self.add_curve(key, series.concept, series.look)
            self.set_curve(key, series.y, series.x)
        if (chart.x.label, chart.y.label) != tuple(self._labels.values()):
            self.set_labels(chart.x.label, chart.y.label)
        self._place_names()
        for side, axis in (("bottom", chart.x), ("left", chart.y)):
            self.axes[side].whole = axis.whole
            if axis.range:
                self.set_range(side, min(axis.range), max(axis.range), 0)
        self.item.invertY(bool(chart.y.range and chart.y.range[0] > chart.y.range[1]))
        self._fit_axis()
        self._show_heat(chart.heat)
        self._show_marks(chart)

    def _place_names(self) -> None:
        if chart := self.chart:
            rooms = len(chart.x.names or ()), int(self.item.vb.height() / theme().px(_NAME_HEIGHT))
            for axis, names, room in zip(
                self.axes.values(), (chart.x.names, chart.y.names), rooms, strict=True
            ):
                axis.set_names(names and thinned(names, room))

    def _show_heat(self, heat: HeatMap | None) -> None:
        self._heat.setVisible(heat is not None)
        if heat:
            pixels = colour_map(heat.values.clip(*heat.levels), "scores", *heat.levels)
            pixels[np.isnan(heat.values)] = rgba(theme().colour("hover"))
            self._heat.setImage(pixels, levels=(0, 255), rect=QRectF(-0.5, -0.5, *heat.values.shape[::-1]))

    def _show_marks(self, chart: Chart) -> None:
        look, spots = theme(), []
        for mark in chart.marks:
            symbol, size = _SYMBOLS[mark.symbol]
            spot = {"pos": (mark.x, mark.y), "symbol": symbol, "size": look.px(size)}
            if mark.symbol == "ring":  # An edge in the panel's colour keeps it visible on any cell.
                pens = look.pen("panel", 4), look.pen(mark.concept, 2)
                spots += [spot | {"brush": pg.mkBrush(None), "pen": pen} for pen in pens]
            else:
                spots.append(
                    spot | {"brush": pg.mkBrush(look.colour(mark.concept)), "pen": look.pen("panel", 1)}
                )
        self._symbols.setData(spots)
