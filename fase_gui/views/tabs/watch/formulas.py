"""The loop's three formulas with this iteration's numbers. Pointing at a symbol outlines its panel."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QHideEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.equations import Equation, equations
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.tabs.watch.panels import Panels
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.theme import theme
from fase_gui.views.widgets.typesetting import Glyphs, typeset

_CONCEPTS = {
    "function": "function",
    "residual": "residual",
    "model": "model",
    "weights": "accent",
    "note": "muted",
}
_MEANINGS = {
    "signal": "s is the signal: the known pixels.",
    "model": "g is the model.",
    "residual": "R is the weighted residual's product with each function.",
    "weights": "The tables C and D depend on the weights w, not on the signal.",
    "scores": "The highest score wins.",
    "function": "u numbers the selected function φ, and c is its coefficient.",
}
# In units of the formulas' type size.
_WIDTH, _HEIGHT, _INDENT, _PITCH, _NOTE = 23.0, 10.2, 3.7, 3.05, 0.62
_NUMBERS = 0.86
_SLIDE = QSize(1380, 640)


class Formulas(Figure):
    """The typeset formulas of the iteration on show."""

    def __init__(self, workspace: Workspace, panels: Panels) -> None:
        super().__init__("Formulas")
        self._panels = panels
        self.equations: list[Equation] = []
        self.note, self._pointed = "", ""
        self.glyphs: list[Glyphs] = []
        self.setMouseTracking(True)
        follow_area(self, workspace, self._show)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(240), theme().px(110))

    def pixmap(self) -> QPixmap:
        pixmap = QPixmap(_SLIDE)
        pixmap.fill(theme().colour("panel"))
        with QPainter(pixmap) as painter:
            self._draw(painter, self._lay_out(QRectF(pixmap.rect()).adjusted(20, 0, -20, 0), self.note))
        return pixmap

    def _show(self, area: AreaRecord, iteration: int) -> None:
        self.equations, self.note = equations(area.detail, iteration)
        self._refresh()

    def _refresh(self) -> None:
        self.glyphs = self._lay_out(QRectF(self.rect()), _MEANINGS.get(self._pointed, self.note))
        self.update()

    def _lay_out(self, box: QRectF, note: str) -> list[Glyphs]:
        """The type is as large as the box allows, and a line that is still too long shrinks."""
        size = max(min(box.width() / _WIDTH, box.height() / _HEIGHT), 6)
        corner = box.topLeft() + QPointF(0, (box.height() - _HEIGHT * size) / 2)
        glyphs = []

        def words(text: str, y: float) -> None:
            font = theme().font(_NOTE * size / theme().scale)
            width = QFontMetricsF(font).horizontalAdvance(text)
            font.setPixelSize(max(1, int(font.pixelSize() * min(1, box.width() / max(width, 1)))))
            start = corner + QPointF(0, y * size)
            glyphs.append(Glyphs(text, font, start, QRectF(start.x(), start.y() - size, width, size), "note"))

        def line(source: str, y: float, share: float) -> None:
            start, room = corner + QPointF(_INDENT * size, y * size), box.width() - _INDENT * size
            pixels = round(share * size)
            while (parts := typeset(source, pixels)) and parts[-1].box.right() > room and pixels > 6:
                pixels -= 1
            glyphs.extend(
                Glyphs(p.text, p.font, p.start + start, p.box.translated(start), p.name) for p in parts
            )

        for count, equation in enumerate(self.equations):
            y = 1.2 + count * _PITCH
            words(equation.title, y)
            line(equation.symbols, y, 1)
            line(equation.numbers, y + 1.42, _NUMBERS)
        words(note, _HEIGHT - 0.3)
        return glyphs

    def _draw(self, painter: QPainter, glyphs: list[Glyphs]) -> None:
        colours = {name: theme().colour(_CONCEPTS.get(name, "text")) for name in {g.name for g in glyphs}}
        for glyph in glyphs:
            painter.setPen(colours[glyph.name])
            painter.setFont(glyph.font)
            painter.drawText(glyph.start, glyph.text)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for glyph in self.glyphs:
                if self._pointed and glyph.name == self._pointed:
                    painter.fillRect(glyph.box, theme().colour("accent_soft"))
            self._draw(painter, self.glyphs)
            if self.hasFocus():
                painter.setPen(theme().pen("accent", 1))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        under = (glyph.name for glyph in self.glyphs if glyph.box.contains(event.position()))
        self._point(next((name for name in under if name in _MEANINGS), ""))

    def leaveEvent(self, event: QEvent) -> None:
        self._point("")

    def hideEvent(self, event: QHideEvent) -> None:
        self._point("")

    def _point(self, name: str) -> None:
        if name != self._pointed:
            self._pointed = name
            self._panels.highlight(name)
            self._refresh()
