"""A small titled image whose pixels can be told apart, with marks and an optional colour scale."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from fase_gui.model.geometry import Mask
from fase_gui.views.theme import theme
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.images import Bytes, colour_map, colour_table, to_image

_TITLE, _SCALE = 20, 14


class ImagePanel(QWidget):
    hovered = Signal(object)
    """The (row, col) under the pointer, or None."""
    double_clicked = Signal()

    def __init__(self, title: str, symbol: str = "", tip: str = "") -> None:
        super().__init__()
        self.title, self.symbol = title, symbol
        self.image = QImage()
        self.caption = ""
        self.highlighted = False
        self._scale: tuple[QImage, str, str] | None = None
        self._outline: list[QLineF] = []
        self._marks: Sequence[tuple[int, int, str, float]] = ()
        self.setAccessibleName(title)
        self.setToolTip(plain_tip(tip, title))
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_pixels(self, pixels: Bytes | None, caption: str = "") -> None:
        """Show (H, W, 4) RGBA bytes, or nothing."""
        self.image = QImage() if pixels is None else to_image(pixels)
        self.caption, self._scale = caption, None
        self.update()

    def show_values(
        self, values: NDArray[Any], table: str, low: float, high: float, ends: tuple[str, str] | None = None
    ) -> None:
        """Show numbers through a `colour_table`, above a scale. `ends` replaces its labels. NaN is empty."""
        pixels = colour_map(values, table, low, high)
        pixels[np.isnan(values)] = 0
        self.show_pixels(pixels)
        self._scale = to_image(colour_table(table)[None]), *(ends or (_short(low), _short(high)))

    def set_outline(self, mask: Mask | None) -> None:
        """Draw the edge of these pixels in the colour of the loss, unless they are too scattered."""
        self._outline = []
        if mask is not None:
            across = np.argwhere(np.diff(mask, axis=0, prepend=False, append=False)).tolist()
            down = np.argwhere(np.diff(mask, axis=1, prepend=False, append=False)).tolist()
            if len(across) + len(down) < max(mask.size / 4, 100):
                self._outline = [QLineF(x, y, x + 1, y) for y, x in across]
                self._outline += [QLineF(x, y, x, y + 1) for y, x in down]
        self.update()

    def set_marks(self, marks: Sequence[tuple[int, int, str, float]]) -> None:
        """Rings, each (row, col, concept, radius on screen)."""
        self._marks = marks
        self.update()

    def set_highlighted(self, highlighted: bool) -> None:
        self.highlighted = highlighted
        self.update()

    def height_for(self, width: int) -> int:
        """The height at which a square image fills this width."""
        return width + theme().px(_TITLE) + theme().px(_SCALE)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(84), self.height_for(theme().px(56)))

    def image_rect(self) -> QRectF:
        size = (QSize(1, 1) if self.image.isNull() else self.image.size()).toSizeF()
        room = self.height() - self.height_for(0)
        size.scale(self.width(), room, Qt.AspectRatioMode.KeepAspectRatio)
        # Where it costs little room, a whole zoom spares fine stripes a moiré.
        zoom = size.width() / max(self.image.width(), 1)
        if not self.image.isNull() and zoom % 1 < 0.06 * zoom:
            size = self.image.size().toSizeF() * int(zoom)
        return QRectF(QPointF(0, theme().px(_TITLE) + (room - size.height()) // 2), size)

    def pixel_at(self, position: QPointF) -> tuple[int, int] | None:
        place = self._transform().inverted()[0].map(position)
        inside = 0 <= place.x() < self.image.width() and 0 <= place.y() < self.image.height()
        return (int(place.y()), int(place.x())) if inside else None

    def _transform(self) -> QTransform:
        place = self.image_rect()
        zoom = place.width() / max(self.image.width(), 1)
        return QTransform(zoom, 0, 0, zoom, place.left(), place.top())

    def paintEvent(self, event: QPaintEvent) -> None:
        look, place = theme(), self.image_rect()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look.colour("panel"))
            self._draw_title(painter)
            painter.fillRect(place, look.colour("stage"))
            painter.setRenderHint(
                QPainter.RenderHint.SmoothPixmapTransform, place.width() < self.image.width()
            )
            painter.drawImage(place, self.image)
            self._draw_scale(painter, QRectF(0, place.bottom(), place.width(), look.px(_SCALE)))
            painter.setPen(look.pen("accent", 4) if self.highlighted else look.pen("line", 1))
            painter.setClipRect(place)
            painter.drawRect(place.adjusted(0, 0, -1, -1))
            if self._outline and not self.image.isNull():
                painter.setTransform(self._transform())
                painter.setPen(look.pen("loss", 1))
                painter.drawLines(self._outline)
                painter.resetTransform()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            transform = self._transform()
            for row, col, concept, radius in self._marks:
                painter.setPen(look.pen(concept, min(2, radius)))
                centre = transform.map(QPointF(col + 0.5, row + 0.5))
                painter.drawEllipse(centre, radius * look.scale, radius * look.scale)

    def _draw_title(self, painter: QPainter) -> None:
        line, font, metrics = QRectF(0, 0, self.width(), theme().px(_TITLE)), self.font(), self.fontMetrics()
        room = self.width() - metrics.horizontalAdvance(f" {self.symbol}")
        title = metrics.elidedText(self.title, Qt.TextElideMode.ElideRight, room)
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, title)
        font.setItalic(True)
        painter.setFont(font)
        painter.setPen(theme().colour("muted"))
        line.setLeft(metrics.horizontalAdvance(f"{title} "))
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, self.symbol)

    def _draw_scale(self, painter: QPainter, line: QRectF) -> None:
        painter.setFont(theme().font(10))
        if self._scale is None:
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, self.caption)
            return
        bar, low, high = self._scale
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, low)
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, high)
        left, right = (painter.fontMetrics().horizontalAdvance(text) + 4 for text in (low, high))
        inset = line.height() / 3
        painter.drawImage(line.adjusted(left, inset, -right, -inset), bar)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.hovered.emit(self.pixel_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()


def _short(value: float) -> str:
    return (f"{value:.0f}" if 10 <= abs(value) < 1e5 else f"{value:.2g}").replace("-", "−")
