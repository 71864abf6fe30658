"""The signal with its gap, the model and the residual. The gap is dragged and the signal drawn here."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent

from fase_gui.files.arrays import Array
from fase_gui.files.experiments.viewpoint import MAX_GAP
from fase_gui.files.signals import LIMIT, SAMPLE_COUNT
from fase_gui.model.by_hand import ByHand
from fase_gui.views.figures.chart import Chart, ChartAxis, Series
from fase_gui.views.tabs.by_hand.painting import (
    LEFT,
    RIGHT,
    ByHandFigure,
    FigurePainter,
    sample_points,
    short,
)
from fase_gui.views.widgets.theme import theme

_MARGIN, _ROW, _LEGEND, _GRIP = 86, 16, 20, 9
_LEAST_PLOT = 120
_REACH = 1.12 * LIMIT
_DECIMALS = {"area": 2, "muted": 0}
_CURSORS = {
    "edge": Qt.CursorShape.SplitHCursor,
    "gap": Qt.CursorShape.OpenHandCursor,
    "signal": Qt.CursorShape.CrossCursor,
    "": Qt.CursorShape.ArrowCursor,
}


class SignalPlot(ByHandFigure):
    """The plot, over as many rows of numbers as there is room for."""

    def __init__(self, by_hand: ByHand) -> None:
        super().__init__("Signal and model", by_hand)
        self._dragged = ""
        self._anchor = 0
        """The gap's other edge, or how far into the gap it was gripped."""
        self._last_drawn = 0, 0.0

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(500), theme().px(70))

    def _rows(self) -> list[tuple[str, str, Array]]:
        """The rows of numbers, each with its name and colour. NaN is a sample without a number."""
        example = self.by_hand.example
        rows = [
            ("Signal s", "text", example.signal),
            ("Model g", "model", example.model),
            ("Residual r", "residual", np.where(example.lost, np.nan, example.residual)),
            ("Weight w", "area", example.weights),
            ("Sample n", "muted", np.arange(SAMPLE_COUNT)),
        ]
        room = (self.height() - theme().px(_LEGEND + _LEAST_PLOT)) // theme().px(_ROW)
        return rows[: max(room, 0)] if self.by_hand.setup.page == "choose" else []

    def plot_box(self) -> QRectF:
        px = theme().px
        below = len(self._rows()) * px(_ROW) + 2
        return QRectF(self.rect()).adjusted(px(_MARGIN), px(_LEGEND), -2, -below)

    def _curves(self) -> list[tuple[str, str, Array, bool]]:
        """Each curve's name, colour and values, and whether it is dashed."""
        example, pointed = self.by_hand.example, self.by_hand.pointed
        curves = [("Model", "model", example.model, False)]
        if example.setup.against_fase:
            curves.append(("FaSE's model", "area", example.fase_model(), True))
        if pointed is not None:
            fitted = example.model + example.best_fit(pointed) * example.functions[pointed]
            name = f"{'Model + best' if example.steps else 'Best'} fit of function {pointed}"
            curves.append((name, "function", fitted, True))
        return curves

    def drawing(self) -> Chart:
        example, places = self.by_hand.example, np.arange(SAMPLE_COUNT)
        series = [
            Series("Signal", "original", places, example.signal, "dots"),
            Series("Gap", "loss", places[example.lost], np.ones(example.lost.sum()), "shading"),
            *(Series(n, c, places, y, "dashed" if dashed else "line") for n, c, y, dashed in self._curves()),
        ]
        return Chart(ChartAxis("Sample", whole=True), ChartAxis("Value"), series)

    def draw(self, painter: FigurePainter) -> None:
        look, example, box = theme(), self.by_hand.example, self.plot_box()
        pitch = box.width() / SAMPLE_COUNT
        painter.plate(box, "field", "line")
        for n, share in enumerate((example.weights / example.weights.max()).tolist()):
            height = 0.3 * share * box.height()
            bar = QRectF(box.left() + n * pitch + 1, box.bottom() - height, pitch - 2, height)
            painter.fillRect(bar, look.colour("area", 0.22))
        for value in (-LIMIT, 0, LIMIT):
            y = box.center().y() - value / _REACH * box.height() / 2
            painter.text(QRectF(0, y - 9, box.left() - 6, 18), short(value, 0), "muted", 11, RIGHT)
        painter.text(QRectF(0, box.top(), box.left() - look.px(26), box.height()), "Value", "muted", 12, LEFT)
        painter.rule(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))
        self._draw_gap(painter, box)
        curves = self._curves()
        self._draw_legend(painter, [(name, concept) for name, concept, _, _ in curves])
        self._draw_numbers(painter, box)

        painter.setClipRect(box)
        points, radius = sample_points(box, example.signal, _REACH), min(look.scale * 4, pitch / 3)
        for point, foot, lost in zip(
            points, sample_points(box, example.model, _REACH), example.lost, strict=True
        ):
            if not lost:
                painter.rule(QLineF(point, foot), "residual", 1.5)
        for _, concept, values, dashed in curves:
            painter.curve(box, values, _REACH, concept, 2.5, dashed)
        for point, lost in zip(points, example.lost, strict=True):
            painter.setPen(look.pen("loss", 1.5) if lost else Qt.PenStyle.NoPen)
            painter.setBrush(Qt.BrushStyle.NoBrush if lost else look.colour("text"))
            painter.drawEllipse(point, radius, radius)

    def _draw_gap(self, painter: FigurePainter, box: QRectF) -> None:
        look = theme()
        left, right = (self.edge_x(edge) for edge in self.by_hand.setup.gap)
        painter.fillRect(QRectF(left, box.top(), right - left, box.height()), look.colour("loss", 0.13))
        for x in {left, right}:
            painter.rule(QLineF(x, box.top(), x, box.bottom()), "loss")
            painter.plate(
                QRectF(x - look.px(3), box.center().y() - look.px(12), look.px(6), look.px(24)), "loss"
            )

    def _draw_legend(self, painter: FigurePainter, curves: list[tuple[str, str]]) -> None:
        look, (start, stop) = theme(), self.by_hand.setup.gap
        gap = "○ Gap: hidden from the model" if stop > start else "No gap: drag the pink line to open one"
        entries = [("● Support", "text"), (gap, "loss"), ("▮ Weight", "area"), ("| Residual", "residual")]
        x = float(look.px(_MARGIN))
        for words, concept in (*entries, *((f"— {name}", concept) for name, concept in curves)):
            painter.setFont(look.font(13))
            width = painter.fontMetrics().horizontalAdvance(words) + look.px(18)
            painter.text(QRectF(x, 0, width, look.px(_LEGEND - 2)), words, concept, 13, LEFT)
            x += width

    def _draw_numbers(self, painter: FigurePainter, box: QRectF) -> None:
        pitch, height, lost = box.width() / SAMPLE_COUNT, theme().px(_ROW), self.by_hand.example.lost
        for number, (name, concept, values) in enumerate(self._rows()):
            top = box.bottom() + 2 + number * height
            painter.text(QRectF(0, top, box.left() - 4, height), name, concept, 12, LEFT)
            for n, value in enumerate(values.tolist()):
                words = "" if np.isnan(value) else short(value, _DECIMALS.get(concept, 1))
                colour = "loss" if lost[n] and concept == "text" else concept
                painter.text(QRectF(box.left() + n * pitch + 1, top, pitch - 2, height), words, colour, 12)

    def edge_x(self, edge: int) -> float:
        """Where the edge before a sample is."""
        box = self.plot_box()
        return box.left() + edge * box.width() / SAMPLE_COUNT

    def _place(self, position: QPointF) -> tuple[float, float]:
        """In samples from the left edge, and as a value."""
        box = self.plot_box()
        across = (position.x() - box.left()) / box.width() * SAMPLE_COUNT
        return min(max(across, 0), SAMPLE_COUNT), (
            box.center().y() - position.y()
        ) / box.height() * 2 * _REACH

    def _part_at(self, position: QPointF) -> str:
        left, right = (self.edge_x(edge) for edge in self.by_hand.setup.gap)
        grip = theme().px(_GRIP)
        if not self.plot_box().adjusted(-grip, 0, grip, 0).contains(position):
            return ""
        if min(abs(position.x() - left), abs(position.x() - right)) <= grip:
            return "edge"
        return "gap" if left < position.x() < right else "signal"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            (across, value), gap = self._place(event.position()), self.by_hand.setup.gap
            self._dragged = self._part_at(event.position())
            far_edge = max(gap, key=lambda edge: abs(edge - across))
            self._anchor = far_edge if self._dragged == "edge" else round(across) - gap[0]
            self._last_drawn = min(int(across), SAMPLE_COUNT - 1), value
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        (across, value), (start, stop) = self._place(event.position()), self.by_hand.setup.gap
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self._dragged = ""
        self.setCursor(_CURSORS[self._dragged or self._part_at(event.position())])
        if self._dragged == "edge":
            edge = min(max(round(across), self._anchor - MAX_GAP), self._anchor + MAX_GAP)
            self.by_hand.change(gap=sorted((edge, self._anchor)))
        elif self._dragged == "gap":
            moved = min(max(round(across) - self._anchor, 0), SAMPLE_COUNT - (stop - start))
            self.by_hand.change(gap=(moved, moved + stop - start))
        elif self._dragged == "signal":
            point = min(int(across), SAMPLE_COUNT - 1), value
            self.by_hand.draw(self._last_drawn, point)
            self._last_drawn = point

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._dragged = ""
