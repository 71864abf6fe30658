"""A themed plot with labelled axes, named curves and a playhead."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsLineItem, QGraphicsRectItem, QWidget

from fase_gui.views.theme import theme
from fase_gui.views.widgets.layouts import column

pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)

# The playhead moves every frame, and everything under it is redrawn from these caches.
_CACHED = QGraphicsItem.CacheMode.DeviceCoordinateCache


class Plot(QWidget):
    """`item` is the pyqtgraph PlotItem, for whatever these methods do not cover."""

    picked = Signal(float, float)
    """The user pressed or dragged at this (x, y)."""

    def __init__(self, name: str, x_label: str, y_label: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.curves: dict[str, Any] = {}
        self._looks: dict[str, tuple[str, Qt.PenStyle]] = {}
        self._labels = {"bottom": x_label, "left": y_label}
        self._playhead: float | None = None
        self.view = pg.PlotWidget(self, enableMenu=False)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.item = self.view.getPlotItem()
        self.item.hideButtons()
        self.item.setMouseEnabled(False, False)
        self.item.layout.setContentsMargins(0, 8, 10, 0)
        self.legend = self.item.addLegend(offset=(-16, -1), colCount=2, verSpacing=-4)
        self.legend.setZValue(20)
        self._veil = QGraphicsRectItem(self.item.vb)
        self._veil.setPen(Qt.PenStyle.NoPen)
        self._line = QGraphicsLineItem(self.item.vb)
        column(self.view, on=self)
        self.view.viewport().installEventFilter(self)
        self.item.vb.sigTransformChanged.connect(self._place_playhead)
        theme().changed.connect(self._restyle)
        self._restyle()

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
        values = np.asarray(y, float)
        places = np.arange(len(values)) if x is None else np.asarray(x, float)
        finite = np.isfinite(values)
        self.curves[name].setData(*((places, np.where(finite, values, np.nan)) if finite.any() else ([], [])))

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = {"bottom": x_label, "left": y_label}
        self._restyle()

    def set_playhead(self, x: float | None) -> None:
        """Mark a place on the x axis, and fade what lies beyond it."""
        self._playhead = x
        self._place_playhead()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(160), theme().px(120))

    def sizeHint(self) -> QSize:
        return QSize(theme().px(320), theme().px(170))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.buttons() & Qt.MouseButton.LeftButton:
            place = self.item.vb.mapSceneToView(self.view.mapToScene(event.position().toPoint()))
            self.picked.emit(place.x(), place.y())
        return False

    def _place_playhead(self) -> None:
        for part in (self._veil, self._line):
            part.setVisible(self._playhead is not None)
        if self._playhead is not None:
            box = self.item.vb
            x = box.childGroup.transform().map(QPointF(self._playhead, 0)).x()
            self._veil.setRect(QRectF(x, 0, max(box.width() - x, 0), box.height()))
            self._line.setLine(x, 0, x, box.height())

    def _restyle(self) -> None:
        look = theme()
        muted, size = look.colours.muted, f"{look.px(12)}px"
        self.view.setBackground(look.colour("panel"))
        for side, text in self._labels.items():
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(look.pen("line", 1))
            axis.setTextPen(muted)
            axis.setStyle(tickFont=look.font(11), maxTickLevel=1, tickLength=look.px(3))
            axis.setLabel(html.escape(text), color=muted, **{"font-size": size})
            axis.setCacheMode(_CACHED)
            axis.label.setCacheMode(_CACHED)
        self.item.getAxis("left").setWidth(look.px(48))
        self.item.getAxis("bottom").setHeight(look.px(38))
        for name, (concept, style) in self._looks.items():
            self.curves[name].setPen(look.pen(concept, 2, style))
        self.legend.setVisible(len(self.curves) > 1)
        for sample, text in self.legend.items:
            text.setText(text.text, color=muted, size=size)
            text.item.setCacheMode(_CACHED)
            sample.setCacheMode(_CACHED)
            sample.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            sample.update()
        self._veil.setBrush(look.colour("panel", 0.65))
        self._line.setPen(look.pen("text", 1, Qt.PenStyle.DotLine))
        self._place_playhead()
