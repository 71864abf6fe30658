"""A small titled image whose pixels can be told apart, with marks and an optional colour scale."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QTransform,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip

from fase_gui.files.pictures.picture import Mask
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.images import Bytes, colour_map, colour_ramp, to_image
from fase_gui.views.widgets.theme import theme

_TITLE, _SCALE, _AXIS = 20, 14, 12
_EXPORT_SIDE, _EXPORT_MARGIN = 768, 16
_DOT_EDGE = QColor("#40001a")  # dark in either theme, because high scores are bright in both
_CONTENT = (
    "title",
    "symbol",
    "image",
    "caption",
    "marks",
    "dots",
    "labels",
    "line",
    "axes",
    "_scale",
    "_outline",
)
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class ImagePanel(Figure):
    hovered = Signal(object)
    """The (row, col) under the pointer, or None."""
    dragged = Signal(object)
    """The (row, col) that the left button has moved to."""
    changed = Signal()

    tip_over_image = True
    """Whether the tooltip shows over the image too, and not only over its title and scale."""

    def __init__(self, title: str, symbol: str = "", tip: str = "") -> None:
        super().__init__(title)
        self.title, self.symbol = title, symbol
        self.image = QImage()
        self.caption = ""
        self.highlighted = False
        self._theme, self._emphasis = theme(), 1.0
        self.marks: Sequence[tuple[int, int, str, float]] = ()
        self.dots: list[QPointF] = []
        self.labels: Sequence[tuple[QRectF, Sequence[str]]] = ()
        self.line: QLineF | None = None
        self.axes = "", ""
        """What runs across and down. They are written below the image and on its left."""
        self._scale: tuple[QImage, str, str] | None = None
        self._outline: list[QLineF] = []
        self.setToolTip(plain_tip(tip, title))
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.changed.connect(self.update)

    def show_pixels(self, pixels: Bytes | None, caption: str = "") -> None:
        """Show (H, W, 4) RGBA bytes, or nothing."""
        self.image = QImage() if pixels is None else to_image(pixels)
        self.caption, self._scale = caption, None
        self.changed.emit()

    def show_values(
        self, values: NDArray[Any], ramp: str, low: float, high: float, ends: tuple[str, str] | None = None
    ) -> None:
        """Show numbers through a `colour_ramp`, above a scale. `ends` replaces its labels. NaN is empty."""
        pixels = colour_map(values, ramp, low, high)
        pixels[np.isnan(values)] = 0
        self.image = to_image(pixels)
        self._scale = to_image(colour_ramp(ramp)[None]), *(ends or (_short(low), _short(high)))
        self.changed.emit()

    def set_outline(self, mask: Mask | None) -> None:
        """Draw the edge of these pixels in the colour of the loss, unless they are too scattered."""
        self._outline = []
        if mask is not None:
            across = np.argwhere(np.diff(mask, axis=0, prepend=False, append=False)).tolist()
            down = np.argwhere(np.diff(mask, axis=1, prepend=False, append=False)).tolist()
            if len(across) + len(down) < max(mask.size / 4, 100):
                self._outline = [QLineF(x, y, x + 1, y) for y, x in across]
                self._outline += [QLineF(x, y, x, y + 1) for y, x in down]
        self.changed.emit()

    def set_marks(
        self, marks: Sequence[tuple[int, int, str, float]], dots: Sequence[Sequence[int]] = ()
    ) -> None:
        """Rings, each (row, col, concept, radius on screen), and lesser marks, each (row, col)."""
        self.marks, self.dots = marks, [QPointF(col + 0.5, row + 0.5) for row, col in dots]
        self.changed.emit()

    def set_labels(self, labels: Sequence[tuple[QRectF, Sequence[str]]]) -> None:
        """Each is a box in the image's pixels, and its wordings. The first that fits is shown."""
        self.labels = labels
        self.changed.emit()

    def set_line(self, line: QLineF | None) -> None:
        if line is not self.line:
            self.line = line
            self.changed.emit()

    def set_highlighted(self, highlighted: bool) -> None:
        self.highlighted = highlighted
        self.update()

    def set_emphasis(self, emphasis: float) -> None:
        self._emphasis = emphasis

    def copy_from(self, other: "ImagePanel") -> None:
        for name in _CONTENT:
            setattr(self, name, getattr(other, name))
        self.setAccessibleName(other.accessibleName())
        self.update()

    def pixmap(self) -> QPixmap:
        large = ImagePanel("")
        large.copy_from(self)
        large.set_emphasis(2.5 / self._theme.scale)
        size = QSize(1, 1) if self.image.isNull() else self.image.size()
        size *= math.ceil(_EXPORT_SIDE / max(size.width(), size.height()))
        large.resize(max(size.width(), _EXPORT_SIDE // 2), large.height_for(size.height()))
        pixmap = QPixmap(large.width() + 2 * _EXPORT_MARGIN, large.height() + 2 * _EXPORT_MARGIN)
        pixmap.fill(self._theme.colour("panel"))
        large.render(pixmap, QPoint(_EXPORT_MARGIN, _EXPORT_MARGIN))
        return pixmap

    def height_for(self, width: int) -> int:
        """The height at which a square image fills this width."""
        return width + self._px(_TITLE) + self._px(_SCALE)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._theme.px(84), self.height_for(self._theme.px(56)))

    def image_rect(self) -> QRectF:
        size = (QSize(1, 1) if self.image.isNull() else self.image.size()).toSizeF()
        room = self.height() - self.height_for(0)
        below, beside = (self._px(_AXIS) if text else 0 for text in self.axes)
        size.scale(self.width() - beside, room - below, Qt.AspectRatioMode.KeepAspectRatio)
        # Where it costs little room, a whole zoom spares fine stripes a moiré.
        zoom = size.width() / max(self.image.width(), 1)
        if not self.image.isNull() and zoom % 1 < 0.06 * zoom:
            size = self.image.size().toSizeF() * int(zoom)
        return QRectF(QPointF(beside, self._px(_TITLE) + (room - below - size.height()) // 2), size)

    def pixel_at(self, position: QPointF) -> tuple[int, int] | None:
        place = self.transform().inverted()[0].map(position)
        inside = 0 <= place.x() < self.image.width() and 0 <= place.y() < self.image.height()
        return (int(place.y()), int(place.x())) if inside else None

    def transform(self) -> QTransform:
        """From the image's pixels to the widget's."""
        place = self.image_rect()
        zoom = place.width() / max(self.image.width(), 1)
        return QTransform(zoom, 0, 0, zoom, place.left(), place.top())

    def _px(self, size: float) -> int:
        return self._theme.px(size * self._emphasis)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, place = self._theme, self.image_rect()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look.colour("panel"))
            self._draw_title(painter)
            painter.fillRect(place, look.colour("panel" if self.labels else "stage"))
            painter.setRenderHint(
                QPainter.RenderHint.SmoothPixmapTransform, place.width() < self.image.width()
            )
            painter.drawImage(place, self.image)
            below = self._px(_AXIS) if self.axes[0] else 0
            self._draw_scale(painter, QRectF(0, place.bottom() + below, place.right(), self._px(_SCALE)))
            self._draw_axes(painter, place)
            self._draw_labels(painter)
            painter.setClipRect(place)
            if not self.labels:
                painter.setPen(look.pen("line", 1))
                painter.drawRect(place.adjusted(0, 0, -1, -1))
            if not self.image.isNull():
                self._draw_marks(painter)
            if self.highlighted or self.hasFocus():
                for concept, width in (("panel", 9), ("accent", 6)):
                    painter.setPen(look.pen(concept, width))
                    painter.drawRect(place)

    def _draw_marks(self, painter: QPainter) -> None:
        look, transform = self._theme, self.transform()
        weight = self._emphasis * painter.device().devicePixelRatioF()  # these pens count device pixels
        painter.setTransform(transform)
        if self._outline:
            painter.setPen(look.pen("loss", weight))
            painter.drawLines(self._outline)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        width = min(max(2.0, 0.8 * transform.m11()), self._px(7))
        for colour, share in ((_DOT_EDGE, 1), (look.colour("loss"), 0.6)) if self.dots else ():
            pen = QPen(colour, share * width, c=Qt.PenCapStyle.RoundCap)
            pen.setCosmetic(True)
            painter.setPen(pen)
            painter.drawPoints(self.dots)
        painter.resetTransform()
        # An edge in the panel's colour keeps a mark visible on any picture.
        for edge in (1.5, 0):
            if self.line:
                painter.setPen(look.pen("panel" if edge else "model", (1.5 + edge) * weight))
                painter.drawLine(transform.map(self.line))
            for row, col, concept, radius in self.marks:
                painter.setPen(look.pen("panel" if edge else concept, (min(2, radius) + edge) * weight))
                size = radius * look.scale * self._emphasis
                painter.drawEllipse(transform.map(QPointF(col + 0.5, row + 0.5)), size, size)

    def _draw_axes(self, painter: QPainter, place: QRectF) -> None:
        line, flags = self._px(_AXIS), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
        strips = QRectF(place.left(), place.bottom(), place.width(), line), QRectF(0, 0, place.height(), line)
        for text, strip in zip(self.axes, strips, strict=True):
            shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, round(strip.width()))
            painter.drawText(strip, flags, shown)
            painter.translate(place.topLeft())
            painter.rotate(90)
        painter.resetTransform()

    def _draw_title(self, painter: QPainter) -> None:
        line, font = QRectF(0, 0, self.width(), self._px(_TITLE)), self._theme.font(13 * self._emphasis)
        painter.setFont(font)
        painter.setPen(self._theme.colour("accent" if self.highlighted else "text"))
        metrics = painter.fontMetrics()
        room = self.width() - metrics.horizontalAdvance(f" {self.symbol}")
        title = metrics.elidedText(self.title, Qt.TextElideMode.ElideRight, room)
        painter.drawText(line, _MIDDLE, title)
        line.setLeft(metrics.horizontalAdvance(f"{title} "))
        font.setItalic(True)
        painter.setFont(font)
        painter.setPen(self._theme.colour("muted"))
        painter.drawText(line, _MIDDLE, self.symbol)

    def _draw_scale(self, painter: QPainter, line: QRectF) -> None:
        painter.setFont(self._theme.font(10 * self._emphasis))
        if self._scale is None:
            caption = painter.fontMetrics().elidedText(
                self.caption, Qt.TextElideMode.ElideRight, self.width()
            )
            painter.drawText(line, _MIDDLE | Qt.TextFlag.TextDontClip, caption)
            return
        bar, low, high = self._scale
        painter.drawText(line, _MIDDLE, low)
        painter.drawText(line, _MIDDLE | Qt.AlignmentFlag.AlignRight, high)
        left, right = (painter.fontMetrics().horizontalAdvance(text) + self._px(4) for text in (low, high))
        inset = line.height() / 3
        painter.drawImage(line.adjusted(left, inset, -right, -inset), bar)

    def _draw_labels(self, painter: QPainter) -> None:
        metrics = painter.fontMetrics()
        painter.setPen(self._theme.colour("text"))
        for box, wordings in self.labels:
            place = self.transform().mapRect(box)
            text = next((t for t in wordings if metrics.horizontalAdvance(t) <= place.width()), wordings[-1])
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, round(place.width()))
            painter.drawText(place.bottomLeft() - QPointF(0, self._px(2)), text)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = self.pixel_at(event.position())
        self.hovered.emit(pixel)
        if pixel and event.buttons() & Qt.MouseButton.LeftButton:
            self.dragged.emit(pixel)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and not self.tip_over_image and self.pixel_at(QPointF(event.pos())):
            QToolTip.hideText()
            return True
        return super().event(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)


def _short(value: float) -> str:
    return (f"{value:.0f}" if 10 <= abs(value) < 1e5 else f"{value:.2g}").replace("-", "−")
