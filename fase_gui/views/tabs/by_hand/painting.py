"""What the tab's figures share: a base class, and a painter for text, formulas, curves and bars."""

from typing import Self

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter, QPaintEvent

from fase_gui.files.arrays import Array
from fase_gui.model.by_hand import ByHand
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.theme import theme
from fase_gui.views.widgets.typesetting import typeset

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


def short(value: float, decimals: int = 1) -> str:
    """A number with a true minus sign, and none on a zero."""
    return f"{value:z.{decimals}f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{100 * share:.{int(0 < share < 0.0995)}f} %"


class FigurePainter(QPainter):
    """A painter in the theme's colours. Type sizes are before the theme's scale."""

    def __enter__(self) -> Self:
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        return self

    def text(
        self,
        box: QRectF,
        words: str,
        concept: str = "text",
        size: float = 13,
        align: Qt.AlignmentFlag = CENTRE,
        bold: bool = False,
    ) -> None:
        """One line, in smaller type if it would not fit."""
        font = theme().font(size)
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        self.setFont(font)
        if (width := self.fontMetrics().horizontalAdvance(words)) > box.width():
            font.setPixelSize(max(1, int(font.pixelSize() * box.width() / width)))
            self.setFont(font)
        self.setPen(theme().colour(concept))
        self.drawText(box, align | Qt.TextFlag.TextDontClip, words)

    def formula(self, box: QRectF, source: str, size: float) -> None:
        """One line in the notation of `typeset`, with concepts as names."""
        pixels = theme().px(size)
        while (glyphs := typeset(source, pixels))[-1].box.right() > box.width() and pixels > 6:
            pixels -= 1
        start = QPointF(box.left(), box.center().y() + 0.3 * pixels)
        for glyph in glyphs:
            self.setPen(theme().colour(glyph.name or "text"))
            self.setFont(glyph.font)
            self.drawText(start + glyph.start, glyph.text)

    def caption(self, box: QRectF, *parts: tuple[str, str]) -> None:
        """Words, each with its concept, on one centred line."""
        font = theme().font(13)
        self.setFont(font)
        if (
            width := self.fontMetrics().horizontalAdvance("".join(words for words, _ in parts))
        ) > box.width():
            font.setPixelSize(max(1, int(font.pixelSize() * box.width() / width)))
            self.setFont(font)
        widths = [self.fontMetrics().horizontalAdvance(words) for words, _ in parts]
        x = box.center().x() - sum(widths) / 2
        for (words, concept), width in zip(parts, widths, strict=True):
            self.setPen(theme().colour(concept))
            self.drawText(QRectF(x, box.top(), width, box.height()), LEFT | Qt.TextFlag.TextDontClip, words)
            x += width

    def rule(self, line: QLineF, concept: str = "line", width: float = 1) -> None:
        self.setPen(theme().pen(concept, width * self.device().devicePixelRatioF()))
        self.drawLine(line)

    def curve(
        self, box: QRectF, values: Array, reach: float, concept: str, width: float, dashed: bool = False
    ) -> None:
        """The values across the box, whose top is at `reach`."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = theme().pen(concept, width * self.device().devicePixelRatioF(), style)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self.setPen(pen)
        self.drawPolyline(sample_points(box, values, reach))

    def plate(self, box: QRectF, fill: str, edge: str = "") -> None:
        """A rounded rectangle. Either colour may be left out."""
        self.setPen(theme().pen(edge, self.device().devicePixelRatioF()) if edge else Qt.PenStyle.NoPen)
        self.setBrush(theme().colour(fill) if fill else Qt.BrushStyle.NoBrush)
        self.drawRoundedRect(box, theme().px(5), theme().px(5))

    def cell(self, box: QRectF, share: float) -> None:
        """A square of a signed picture, for a share from −1 to 1. The root keeps small values visible."""
        colour: QColor = theme().colour("positive" if share > 0 else "negative", min(abs(share), 1) ** 0.6)
        inner = box.toRect().adjusted(0, 0, -1, -1)
        self.fillRect(inner, theme().colour("field"))
        self.fillRect(inner, colour)


def sample_points(box: QRectF, values: Array, reach: float) -> list[QPointF]:
    xs = box.left() + (np.arange(len(values)) + 0.5) * box.width() / len(values)
    ys = box.center().y() - np.clip(values / reach, -3, 3) * box.height() / 2
    return [QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]


class ByHandFigure(Figure):
    """A figure of the worked example. A subclass has `draw`, and `drawing` for its export."""

    is_plot = True

    def __init__(self, name: str, by_hand: ByHand) -> None:
        super().__init__(name)
        self.by_hand = by_hand
        self.setMouseTracking(True)
        by_hand.changed.connect(self.update)
        theme().changed.connect(self.updateGeometry)

    def draw(self, painter: FigurePainter) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with FigurePainter(self) as painter:
            self.draw(painter)
            if self.hasFocus():
                painter.setClipping(False)
                painter.plate(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), "", "accent")


class FunctionPicker(ByHandFigure):
    """A figure with a place for each function. Pointing there tries the function, and a click takes it."""

    def function_at(self, position: QPointF) -> int | None:
        raise NotImplementedError

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self.function_at(event.position())
        self.setCursor(Qt.CursorShape.ArrowCursor if index is None else Qt.CursorShape.PointingHandCursor)
        self.by_hand.point_at(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.function_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and index is not None:
            self.by_hand.point_at(None)  # so that the step itself is seen, until the pointer moves on
            self.by_hand.take(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.by_hand.point_at(None)
