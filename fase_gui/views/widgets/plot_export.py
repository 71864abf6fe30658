"""Drawing a pyqtgraph view for a slide."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsItem

Floats = NDArray[np.float64]


def cut_off(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """A curve that ends where it leaves these levels, with NaN for what lies beyond."""
    for level in (low, high):
        before = np.flatnonzero((y[:-1] - level) * (y[1:] - level) < 0)
        share = (level - y[before]) / (y[before + 1] - y[before])
        x = np.insert(x, before + 1, x[before] + share * (x[before + 1] - x[before]))
        y = np.insert(y, before + 1, level)
    return x, np.where((low <= y) & (y <= high), y, np.nan)


@contextmanager
def _resized(view: Any, size: QSize) -> Iterator[None]:
    def resize(size: QSize) -> None:
        view.resize(size)
        view.resizeEvent(None)  # A hidden widget would get this only later.
        view.getPlotItem().layout.activate()
        view.scene().prepareForPaint()

    before = view.size()
    resize(size)
    try:
        yield
    finally:
        resize(before)


def as_pixmap(view: Any, size: QSize) -> QPixmap:
    pixmap = QPixmap(size)
    with _resized(view, size), QPainter(pixmap) as painter:
        view.render(painter, QRectF(view.rect()), view.rect())
    return pixmap


def as_svg(view: Any, size: QSize, title: str) -> bytes:
    """Caches would turn lines into pixels, and not every program clips, so curves are cut to the axes."""
    buffer, svg = QBuffer(), QSvgGenerator()
    svg.setOutputDevice(buffer)
    svg.setTitle(title)
    svg.setDescription("A plot from FaSE Lab")
    svg.setResolution(view.logicalDpiX())
    svg.setSize(size)
    svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
    with _resized(view, size), ExitStack() as undo:
        levels = view.getPlotItem().viewRange()[1]
        for item in view.scene().items():
            undo.callback(item.setCacheMode, item.cacheMode())
            item.setCacheMode(QGraphicsItem.CacheMode.NoCache)
            if isinstance(item, pg.ScatterPlotItem):
                undo.callback(item.setExportMode, False)
                item.setExportMode(True, {"antialias": True})
            elif isinstance(item, pg.PlotCurveItem) and item.opts["connect"] == "finite":
                x, y = item.getData()
                if x is not None and len(x) == len(y) > 1 and np.any((y < levels[0]) | (y > levels[1])):
                    undo.callback(item.setData, x, y)
                    item.setData(*cut_off(x, y, *levels))
        with QPainter(svg) as painter:
            view.render(painter, QRectF(view.rect()), view.rect())
    return bytes(buffer.data().data())
