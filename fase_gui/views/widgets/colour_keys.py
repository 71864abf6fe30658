"""Keys to colours: a label with a coloured dot, and a colour scale."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fase_gui.views.widgets.images import colour_ramp, to_image
from fase_gui.views.widgets.theme import theme

_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_SMALLEST = 11


class ColourLabel(QWidget):
    """One line: a dot of colour, a name that is shortened to fit, and a value after it.

    With a `fill`, the name stands out on that colour.
    """

    def __init__(self, size: int = 13, concept: str = "text") -> None:
        super().__init__()
        self.text = self.value = self._dot = self._fill = ""
        self._size, self._concept = size, concept
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_text(self, text: str, dot: str = "", value: str = "", fill: str = "") -> None:
        if (text, dot, value, fill) != (self.text, self._dot, self.value, self._fill):
            self.text, self._dot, self.value, self._fill = text, dot, value, fill
            self.setAccessibleName(f"{text} {value}".strip())
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(theme().px(40), theme().px(self._size + 7))

    def _fitting_font(self, room: float) -> QFont:
        """Slightly smaller type is better than a value that is cut short."""
        for size in range(self._size, min(_SMALLEST, self._size) - 1, -1):
            if QFontMetrics(font := theme().font(size)).horizontalAdvance(self.text + self.value) <= room:
                break
        return font

    def paintEvent(self, event: QPaintEvent) -> None:
        look, line = theme(), QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._dot:
                side = look.px(10)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(look.colour(self._dot))
                painter.drawEllipse(QRectF(0, (line.height() - side) / 2, side, side))
                line.setLeft(look.px(16))
            painter.setFont(self._fitting_font(line.width() - look.px(8) * bool(self._fill or self.value)))
            metrics = painter.fontMetrics()
            gap = look.px(8)
            room = line.width() - (metrics.horizontalAdvance(self.value) + gap if self.value else 0)
            text = metrics.elidedText(self.text, Qt.TextElideMode.ElideRight, int(room))
            width = metrics.horizontalAdvance(text)
            if self._fill:
                pad = min(look.px(5), (room - width) / 2)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(look.colour(self._fill))
                painter.drawRoundedRect(QRectF(line.left(), 1, width + 2 * pad, line.height() - 2), 5, 5)
                line.setLeft(line.left() + pad)
            painter.setPen(look.colour("on_accent" if self._fill else self._concept))
            painter.drawText(line, _MIDDLE, text)
            painter.setPen(look.colour("muted"))
            painter.drawText(line.adjusted(width + gap, 0, 0, 0), _MIDDLE, self.value)


class ColourScale(QWidget):
    """A `colour_ramp` between the names of its ends."""

    def __init__(self, ramp: str) -> None:
        super().__init__()
        self._ramp, self._ends = ramp, ("", "")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_ends(self, low: str, high: str) -> None:
        self._ends = low, high
        self.setAccessibleName(f"Colour scale from {low} to {high}")
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(theme().px(220), theme().px(18))

    def paintEvent(self, event: QPaintEvent) -> None:
        line, (low, high) = QRectF(self.rect()), self._ends
        with QPainter(self) as painter:
            painter.setFont(theme().font(11))
            painter.setPen(theme().colour("muted"))
            painter.drawText(line, _MIDDLE, low)
            painter.drawText(line, _MIDDLE | Qt.AlignmentFlag.AlignRight, high)
            left, right = (painter.fontMetrics().horizontalAdvance(text) + 6 for text in self._ends)
            bar = line.adjusted(left, line.height() / 3, -right, -line.height() / 3)
            if low and bar.width() > 0:
                painter.drawImage(bar, to_image(colour_ramp(self._ramp)[None]))
