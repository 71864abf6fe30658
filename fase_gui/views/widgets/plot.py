"""A themed plot with labelled axes, named curves and a playhead."""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QGraphicsLineItem, QGraphicsRectItem

from fase_gui.views.widgets.axis import Axis
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.plot_export import as_pixmap, as_svg
from fase_gui.views.widgets.theme import theme

pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)

# The playhead moves every frame, and everything under it is redrawn from these caches.
_CACHED = QGraphicsItem.CacheMode.DeviceCoordinateCache
_EXPORT_SIZE = QSize(560, 340)
_SHARPNESS = 2


class Plot(Figure):
    """`item` is the pyqtgraph PlotItem, for whatever these methods do not cover."""

    picked = Signal(float, float)
    """The user pressed or dragged at this (x, y)."""

    suffix = ".svg"

    def __init__(self, name: str, x_label: str, y_label: str) -> None:
        super().__init__(name)
        self.curves: dict[str, Any] = {}
        self._looks: dict[str, tuple[str, Qt.PenStyle]] = {}
        self._labels = {"bottom": x_label, "left": y_label}
        self._playhead: float | None = None
        self._marks: dict[str, tuple[Any, Any, str]] = {}
        self.axes = {side: Axis(side) for side in self._labels}
        self._headed, self._exporting, self._emphasis = False, False, 1.0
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

    def add_curve(self, name: str, concept: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        """An empty curve in a concept's colour. Make curves once and update them with `set_curve`."""
        self.curves[name] = curve = pg.PlotDataItem(name=html.escape(name), connect="finite")
        curve.curve.setCacheMode(_CACHED)
        self._looks[name] = concept, style
        self.item.addItem(curve)
        self._restyle()

    def remove_curve(self, name: str) -> None:
        del self._looks[name]
        self.item.removeItem(self.curves.pop(name))

    def set_curve(self, name: str, y: ArrayLike, x: ArrayLike | None = None) -> None:
        """`x` counts from 0 unless given. Infinite values leave a gap."""
        values = self._placed("left", y)
        places = self._placed("bottom", np.arange(len(values)) if x is None else x)
        finite = np.isfinite(values)
        self.curves[name].setData(*((places, np.where(finite, values, np.nan)) if finite.any() else ([], [])))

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

    def pixmap(self) -> QPixmap:
        with self._for_export(_SHARPNESS / theme().scale):
            return as_pixmap(self.view, _EXPORT_SIZE * _SHARPNESS)

    def file_bytes(self) -> bytes:
        with self._for_export(self._emphasis):
            return as_svg(self.view, _EXPORT_SIZE * (theme().scale * self._emphasis), self.accessibleName())

    @contextmanager
    def _for_export(self, emphasis: float) -> Iterator[None]:
        """A file looks the same whatever the screen's density."""
        before, self._exporting = self._emphasis, True
        self.set_emphasis(emphasis)
        try:
            yield
        finally:
            self._exporting = False
            self.set_emphasis(before)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme().colour("accent"))

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(160), theme().px(120))

    def sizeHint(self) -> QSize:
        return QSize(theme().px(320), theme().px(170))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.buttons() & Qt.MouseButton.LeftButton:
            if event.type() == QEvent.Type.MouseButtonDblClick:
                self.double_clicked.emit()
                return True
            place = self.item.vb.mapSceneToView(self.view.mapToScene(event.position().toPoint()))
            pairs = zip(self.axes.values(), place.toTuple(), strict=True)
            self.picked.emit(*(10 ** min(value, 99) if axis.decades else value for axis, value in pairs))
        return False

    def _fit_axis(self) -> None:
        """Never narrower than three digits need, so that the plot keeps still while its range moves."""
        axis, unit = self.axes["left"], theme().scale * self._emphasis
        width = round(max(42 * unit, axis.widest_label() + 27 * max(unit, 0.9)))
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

        density = 1 if self._exporting else self.devicePixelRatioF()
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
        for name, (concept, style) in self._looks.items():
            self.curves[name].setPen(look.pen(concept, 2 * self._emphasis * density, style))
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
