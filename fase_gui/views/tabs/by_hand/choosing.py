"""The page on which a person chooses: the functions to take, and the three formulas with their numbers."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fase_gui.files.glossary import TERMS
from fase_gui.files.signals import FUNCTION_COUNT
from fase_gui.model.by_hand import ByHand
from fase_gui.views.figures.chart import Chart, ChartAxis, Series
from fase_gui.views.tabs.by_hand.painting import LEFT, RIGHT, FigurePainter, FunctionPicker, percent, short
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.theme import theme

_MARGIN = 86


class FunctionCards(FunctionPicker):
    """A card for each function. Its gain shows only when it is pointed at, so one can guess first."""

    def __init__(self, by_hand: ByHand) -> None:
        super().__init__("Functions to choose from", by_hand)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(500), theme().px(58))

    def card(self, index: int) -> QRectF:
        left = theme().px(_MARGIN)
        pitch = (self.width() - left + 3) / FUNCTION_COUNT
        return QRectF(left + index * pitch, 1, pitch - 5, self.height() - 2)

    def function_at(self, position: QPointF) -> int | None:
        return next((k for k in range(FUNCTION_COUNT) if self.card(k).contains(position)), None)

    def drawing(self) -> Chart:
        gains = Series(
            "Best fit", "function", np.arange(FUNCTION_COUNT), self.by_hand.example.gains(), "bars"
        )
        return Chart(ChartAxis("Function", whole=True), ChartAxis("Share of the residual's energy"), [gains])

    def draw(self, painter: FigurePainter) -> None:
        px, example, pointed = theme().px, self.by_hand.example, self.by_hand.pointed
        painter.text(QRectF(0, 0, px(_MARGIN - 6), self.height()), "Functions φ", "function", 12, LEFT)
        picks, gains = [step.index for step in example.steps], example.gains()
        for k, function in enumerate(example.functions):
            card, latest = self.card(k), picks[-1:] == [k]
            painter.plate(card, "hover" if k == pointed else "field", "function" if latest else "line")
            inner = card.adjusted(px(6), px(2), -px(6), -px(6))
            heading = QRectF(inner.topLeft(), inner.topRight() + QPointF(0, px(18)))
            painter.text(heading, str(k), "muted", 13, LEFT)
            if k == pointed:
                painter.text(heading, f"−{percent(gains[k])}", "residual", 14, RIGHT, bold=True)
            elif k in picks:
                painter.text(heading, f"{picks.count(k)} ×", "model", 13, RIGHT, bold=True)
            inner.setTop(heading.bottom() + px(2))
            painter.curve(inner, function, 1.1, "function", 2 if k == pointed else 1.4)


class StepFormulas(QWidget):
    """Select, estimate and update, in words and symbols, with the numbers of the latest or the tried step."""

    def __init__(self, by_hand: ByHand) -> None:
        super().__init__()
        self._by_hand = by_hand
        self.setAccessibleName("The three formulas")
        self.setToolTip(plain_tip("  ".join(f"{name}: {TERMS[name]}" for name in "RCD")))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        by_hand.changed.connect(self.update)
        theme().changed.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(500), theme().px(58))

    def formulas(self) -> list[tuple[str, str, str]]:
        """Each one's name, its meaning in words, and its symbols with numbers."""
        example, u = self._by_hand.example, self._by_hand.pointed
        products, chosen, coefficient, product = example.products, "", "", ""
        if u is None and example.steps:
            u, products = example.steps[-1].index, example.steps[-1].before
            chosen = f' = [function:"{example.steps[-1].best}"]'
        if u is not None:
            square = example.scales[u] ** 2
            coefficient = (
                f' = "{example.gamma:g}" · [residual:"{short(products[u], 2)}"] · [area:"{square:.3g}"]'
                f' = [function:"{short(example.gamma * products[u] * square, 2)}"]'
            )
            after = (1 - example.gamma) * products[u]
            product = f'":   "[residual:R_{{{u}}}]" becomes "[residual:"{short(after, 2)}"]'
        return [
            (
                "Select",
                "the function that the residual holds most of",
                f'[function:u] = "argmax"_k |[residual:R_k]| [area:D_k]{chosen}',
            ),
            (
                "Estimate",
                "its best fit, and take the share γ",
                f"[function:c] = γ [residual:R_u] [area:D_u^2]{coefficient}",
            ),
            (
                "Update",
                "R, by one column of the table C",
                f"[residual:R_k] ← [residual:R_k] − [function:c] [area:C_{{k,u}}]{product}",
            ),
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        px = theme().px
        pitch = (self.width() + px(8) - 2) / 3
        with FigurePainter(self) as painter:
            for number, (name, words, symbols) in enumerate(self.formulas()):
                card = QRectF(number * pitch + 0.5, 0.5, pitch - px(8), self.height() - 1)
                painter.plate(card, "field", "line")
                line = QRectF(card.left() + px(10), px(3), card.width() - px(18), px(22))
                painter.formula(line.translated(0, px(25)), symbols, 20)
                painter.text(line, name, "text", 14, LEFT, bold=True)
                line.setLeft(line.left() + painter.fontMetrics().horizontalAdvance(f"{name} "))
                painter.text(line, words, "text", 14, LEFT)
