"""A themed plot with labelled axes, named curves and a playhead."""

import html
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsLineItem, QGraphicsRectItem

from fase_gui.views.figures.chart import BAR_WIDTH, SHADING_OPACITY, Chart, ChartAxis, ChartMark, Look, Series
from fase_gui.views.widgets.axis import Axis
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.theme import theme

pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)

# The playhead moves all the time, and everything under it is redrawn from these caches.
_CACHED = QGraphicsItem.CacheMode.DeviceCoordinateCache
_ENDLESS = 1e9  # the height of a shading


class Plot(Figure):
    """A plot on screen. What is added to `item`, the pyqtgraph PlotItem, directly is not exported."""

    picked = Signal(float, float)
    """The user pressed or dragged at this (x, y)."""
    clicked = Signal(float, float)
    """The same for a press alone."""

    is_plot = True

    def __init__(self, name: str, x_label: str, y_label: str) -> None:
        super().__init__(name)
        self.curves: dict[str, Any] = {}
        self._series: dict[str, Series] = {}
        self._labels = {"bottom": x_label, "left": y_label}
        self._playhead: float | None = None
        self._marks: dict[str, tuple[Any, Any, str]] = {}
        self._marked: dict[str, ChartMark] = {}
        self.axes = {side: Axis(side) for side in self._labels}
        self._headed, self._emphasis = False, 1.0
        self.view = pg.PlotWidget(self, enableMenu=False, axisItems=self.axes)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.item = self.view.getPlotItem()
        self.item.hideButtons()
        self.item.setMouseEnabled(False, False)
        self.legend = self.item.addLegend(offset=(-16, -1), colCount=2, verSpacing=-4)
        self.legend.setZValue(20)
        self._veil = QGraphicsRectItem(self.item.vb)
        self._veil.setPen(Qt.PenStyle.NoPen)
        # Marks stay in front of the veil, so they have a layer of their own that moves with the curves.
        self._front = pg.ItemGroup(self.item.vb)
        self._front.setZValue(10)
        self._line = QGraphicsLineItem(self.item.vb)
        column(self.view, on=self, margins=(1, 1, 1, 1))
        self.view.viewport().installEventFilter(self)
        self.item.vb.sigTransformChanged.connect(self._place_playhead)
        theme().changed.connect(self._restyle)
        self._restyle()
        self.item.vb.sigYRangeChanged.connect(self._fit_axis)

    def add_curve(self, name: str, concept: str, look: Look = "line") -> None:
        """An empty curve in a concept's colour. Make curves once and update them with `set_curve`."""
        if look in ("bars", "shading"):
            width = BAR_WIDTH if look == "bars" else 1
            curve = pg.BarGraphItem(x=[], height=[], width=width, pen=pg.mkPen(None), name=html.escape(name))
            curve.setZValue(-1)
        else:
            curve = pg.PlotDataItem(name=html.escape(name), connect="finite")
            curve.curve.setCacheMode(_CACHED)
        self.curves[name], self._series[name] = curve, Series(name, concept, np.zeros(0), np.zeros(0), look)
        self.item.addItem(curve, ignoreBounds=look == "shading")
        self._restyle()

    def remove_curve(self, name: str) -> None:
        del self._series[name]
        self.item.removeItem(self.curves.pop(name))

    def set_curve(self, name: str, y: ArrayLike, x: ArrayLike | None = None) -> None:
        """`x` counts from 0 unless given. Infinite values leave a gap."""
        y = np.array(y, float)
        x = np.array(range(len(y)) if x is None else x, float)
        self._series[name] = series = replace(self._series[name], x=x, y=y)
        curve, places, values = self.curves[name], self._placed("bottom", x), self._placed("left", y)
        finite = np.isfinite(values)
        if isinstance(curve, pg.BarGraphItem):
            span = (-_ENDLESS, 2 * _ENDLESS) if series.look == "shading" else (0, values[finite])
            curve.setOpts(x=places[finite], y0=span[0], height=span[1])
            curve.setVisible(bool(finite.any()))
        else:
            curve.setData(*((places, np.where(finite, values, np.nan)) if finite.any() else ([], [])))

    def set_mark(self, name: str, concept: str, place: tuple[float, float] | None, text: str = "") -> None:
        """A dot at (x, y), with its text above it on the side that has room."""
        if name not in self._marks:
            self._marks[name] = pg.ScatterPlotItem(pen=None), pg.TextItem(), concept
            for part in self._marks[name][:2]:
                part.setParentItem(self._front)
            self._marks[name][0].setCacheMode(_CACHED)
            self._restyle()
        dot, words, _ = self._marks[name]
        x, y = (float(self._placed(*pair)) for pair in zip(self.axes, place or (np.nan,) * 2, strict=True))
        shown = bool(np.isfinite(x + y))
        self._marked.pop(name, None)
        if place and shown:
            self._marked[name] = ChartMark(concept, *place, text)
        dot.setData(*(([x], [y]) if shown else ([], [])))
        words.setText(text if shown else "")
        if shown:
            low, high = self.item.vb.viewRange()[0]
            words.setAnchor((float(np.clip((x - low) / (high - low), 0, 1)), 1.35))
            words.setPos(x, y)

    def set_decades(self, side: str, name: Callable[[int], str] | None) -> None:
        """Make the "left" or "bottom" axis logarithmic, before setting curves. `name` labels an exponent."""
        self.axes[side].decades = name

    def set_range(self, side: str, low: float, high: float, padding: float = 0.04) -> None:
        setter = self.item.setXRange if side == "bottom" else self.item.setYRange
        setter(*self._placed(side, (low, high)).tolist(), padding=padding)

    def put_legend_above(self) -> None:
        """In one row, where it covers no curve. It is then shown even for a single curve."""
        self._headed = True
        self.legend.setColumnCount(4)
        self.legend.setParentItem(self.item)
        self.legend.layout.setContentsMargins(0, 0, 0, 0)
        self.legend.anchor((1, 0), (1, 0), (-4, 0))
        self._restyle()

    def set_emphasis(self, emphasis: float) -> None:
        self._emphasis = emphasis
        self._restyle()

    def _placed(self, side: str, values: ArrayLike) -> Any:
        values = np.asarray(values, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.axes[side].decades else values

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = {"bottom": x_label, "left": y_label}
        self._restyle()

    def set_playhead(self, x: float | None) -> None:
        """Mark a place on the x axis, and fade what lies beyond it."""
        self._playhead = x
        self._place_playhead()

    def drawing(self) -> Chart | None:
        if not any(len(series.x) for series in self._series.values()):
            return None
        self.item.vb.updateAutoRange()
        axes = []
        for (side, axis), ends in zip(self.axes.items(), self.item.viewRange(), strict=True):
            low, high = (10**end if axis.decades else end for end in ends)
            axes.append(ChartAxis(self._labels[side], (low, high), axis.whole, axis.decades))
        return Chart(axes[0], axes[1], tuple(self._series.values()), tuple(self._marked.values()))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme().colour("accent"))

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(160), theme().px(120))

    def sizeHint(self) -> QSize:
        return QSize(theme().px(320), theme().px(170))

    def place_at(self, position: QPoint) -> tuple[float, float]:
        """The (x, y) at a position in the view."""
        place = self.item.vb.mapSceneToView(self.view.mapToScene(position))
        pairs = zip(self.axes.values(), place.toTuple(), strict=True)
        x, y = (10 ** min(value, 99) if axis.decades else value for axis, value in pairs)
        return x, y

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.buttons() & Qt.MouseButton.LeftButton:
            if event.type() == QEvent.Type.MouseButtonDblClick:
                self.double_clicked.emit()
                return True
            place = self.place_at(event.position().toPoint())
            self.picked.emit(*place)
            if event.type() == QEvent.Type.MouseButtonPress:
                self.clicked.emit(*place)
        return False

    def _fit_axis(self) -> None:
        """Never narrower than three digits need, so that the plot keeps still while its range moves."""
        axis, unit = self.axes["left"], theme().scale * self._emphasis
        beside = (27 if self._labels["left"] else 10) * max(unit, 0.9)
        width = round(max(42 * unit, axis.widest_label() + beside))
        if width != axis.fixedWidth:
            axis.setWidth(width)

    def _place_playhead(self) -> None:
        self._front.setTransform(self.item.vb.childGroup.transform())
        for part in (self._veil, self._line):
            part.setVisible(self._playhead is not None)
        if self._playhead is not None:
            box = self.item.vb
            x = box.childGroup.transform().map(QPointF(self._playhead, 0)).x()
            self._veil.setRect(QRectF(x, 0, max(box.width() - x, 0), box.height()))
            self._line.setLine(x, 0, x, box.height())

    def _restyle(self) -> None:
        look = theme()

        def px(size: float) -> int:
            return look.px(size * self._emphasis)

        density = self.devicePixelRatioF()
        muted, size = look.colours.muted, f"{px(12)}px"
        self.view.setBackground(look.colour("panel"))
        for side, text in self._labels.items():
            axis = self.item.getAxis(side)
            axis.emphasis = self._emphasis
            axis.enableAutoSIPrefix(False)
            axis.setPen(look.pen("line", density))
            axis.setTextPen(muted)
            axis.setStyle(tickFont=look.font(11 * self._emphasis), maxTickLevel=1, tickLength=px(3))
            axis.setLabel(html.escape(text), color=muted, **{"font-size": size})
            axis.resizeEvent()  # centres the new label
            axis.setCacheMode(_CACHED)
            axis.label.setCacheMode(_CACHED)
        self.axes["bottom"].setStyle(hideOverlappingLabels=False)  # or the last one is dropped
        self._fit_axis()
        self.axes["bottom"].setHeight(px(35))
        self.item.layout.setContentsMargins(px(2), px(22 if self._headed else 8), px(12), px(2))
        for dot, words, concept in self._marks.values():
            dot.setBrush(look.colour(concept))
            dot.setSize(px(7))
            words.setColor(look.colour(concept))
            words.fill = pg.mkBrush(look.colour("panel", 0.75))  # a curve may run behind them
            words.textItem.document().setDocumentMargin(0)
            words.setFont(look.font(11 * self._emphasis))
        for name, series in self._series.items():
            _style_curve(self.curves[name], series, self._emphasis, density)
        self.legend.setVisible(self._headed or len(self.curves) > 1)
        for sample, text in self.legend.items:
            text.setText(text.text, color=muted, size=size)
            text.item.setCacheMode(_CACHED)
            sample.setCacheMode(_CACHED)
            sample.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            sample.update()
        self.legend.layout.invalidate()
        self.legend.resize(1, 1)  # to its minimum: by itself it only ever grows
        self.legend.layout.activate()
        self.legend.updateSize()
        self._veil.setBrush(look.colour("panel", 0.65))
        self._line.setPen(look.pen("text", density, Qt.PenStyle.DotLine))
        self._place_playhead()


def _style_curve(curve: Any, series: Series, emphasis: float, density: float) -> None:
    look = theme()
    if isinstance(curve, pg.BarGraphItem):
        curve.setOpts(brush=look.colour(series.concept, SHADING_OPACITY if series.look == "shading" else 1))
        return
    line = Qt.PenStyle.DashLine if series.look == "dashed" else Qt.PenStyle.SolidLine
    curve.setPen(None if series.look == "dots" else look.pen(series.concept, 2 * emphasis * density, line))
    if "dot" in series.look:
        curve.setSymbol("o")
        curve.setSymbolPen(None)
        curve.setSymbolBrush(look.colour(series.concept))
        curve.setSymbolSize(look.px(7 * emphasis))
