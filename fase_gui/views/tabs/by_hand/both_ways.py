"""The latest step as SE and as FaSE take it, with a row for each function, and C beside them."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QToolTip, QWidget

from fase_gui.files.arrays import Array
from fase_gui.files.glossary import TERMS
from fase_gui.files.signals import FUNCTION_COUNT, SAMPLE_COUNT
from fase_gui.model.by_hand import PROJECTION_COST, TABLE_COST, ByHand
from fase_gui.views.figures.chart import Chart, ChartAxis, HeatMap, Series
from fase_gui.views.tabs.by_hand.painting import LEFT, RIGHT, FigurePainter, FunctionPicker, short
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.theme import theme

_TITLE, _METER, _CAPTION, _MARGIN = 24, 8, 24, 86
_METER_STEPS = 8


def _rows_box(figure: QWidget) -> QRectF:
    """Where the functions' rows are. Both figures are equally high, so their rows line up."""
    return QRectF(figure.rect()).adjusted(1, theme().px(_TITLE + _METER + _CAPTION), -1, -2)


def _row(box: QRectF, k: int) -> QRectF:
    pitch = box.height() / FUNCTION_COUNT
    return QRectF(box.left(), box.top() + k * pitch, box.width(), pitch)


def _part(box: QRectF, start: float, stop: float) -> QRectF:
    """The slice of a box between two shares of its width."""
    return QRectF(box.left() + start * box.width(), box.top(), (stop - start) * box.width(), box.height())


def _caption(box: QRectF) -> QRectF:
    return QRectF(box.left(), box.top() - theme().px(_CAPTION), box.width(), theme().px(_CAPTION - 2))


def _type_size(box: QRectF) -> float:
    return min(0.78 * box.height() / FUNCTION_COUNT / theme().scale, 15)


class _Bars(NamedTuple):
    """One bar for each function, under a caption."""

    caption: str
    values: Array
    concept: str


class BothWays(FunctionPicker):
    """SE's products and sums on the left, FaSE's one scaled column on the right, and what each has cost."""

    def __init__(self, by_hand: ByHand) -> None:
        super().__init__("SE and FaSE", by_hand)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(500), theme().px(170))

    def function_at(self, position: QPointF) -> int | None:
        box = _rows_box(self)
        return next((k for k in range(FUNCTION_COUNT) if _row(box, k).contains(position)), None)

    def drawing(self) -> Chart:
        example, places = self.by_hand.example, np.arange(FUNCTION_COUNT)
        series = [
            Series("SE", "residual", places, example.projected(), "bars"),
            Series("FaSE", "function", places, example.products, "dots"),
        ]
        return Chart(ChartAxis("Function k", whole=True), ChartAxis("R"), series)

    def draw(self, painter: FigurePainter) -> None:
        px, example, box = theme().px, self.by_hand.example, _rows_box(self)
        step, size = example.steps[-1] if example.steps else None, _type_size(box)
        painter.text(_caption(box), "Function", "function", 13, LEFT)
        for k, function in enumerate(example.functions):
            row, taken = _row(box, k), step is not None and k == step.index
            if taken or k == self.by_hand.pointed:
                painter.plate(row, "accent_soft" if taken else "hover")
            row.setWidth(px(_MARGIN - 8))
            painter.text(_part(row, 0, 0.24), str(k), "text" if taken else "muted", size, RIGHT, taken)
            painter.curve(_part(row, 0.3, 1), function, 1.5, "function", 1)
        box.setLeft(px(_MARGIN))
        se, fase = _part(box, 0, 0.465), _part(box, 0.495, 1)
        line = box.left() + 0.48 * box.width()
        painter.rule(QLineF(line, 2, line, box.bottom()))
        spent = example.multiplications()
        self._draw_heading(painter, se, "SE", "series1", spent[0], PROJECTION_COST)
        self._draw_heading(painter, fase, "FaSE", "series0", spent[1], FUNCTION_COUNT)

        # All four columns of bars are equally wide, so that equal numbers get equal bars.
        reach = float(np.abs([example.products, step.before if step else example.products]).max()) or 1
        self._draw_products(painter, _part(se, 0, 0.63))
        sums = _Bars("Each row's sum: R", example.projected(), "residual")
        self._draw_bars(painter, _part(se, 0.652, 1), sums, reach)
        if step is None:
            self._draw_products(painter, _part(fase, 0, 0.6))
            self._draw_bars(painter, _part(fase, 0.68, 1), sums._replace(values=example.products), reach)
            return
        change = (
            f"{'−' if step.coefficient >= 0 else '+'} {abs(step.coefficient):.2f} × column {step.index} of C"
        )
        columns = (
            (0.0, 0.32, _Bars("Old R", step.before, "whole")),
            (0.34, 0.66, _Bars(change, step.after - step.before, "area")),
            (0.68, 1.0, _Bars("= new R", step.after, "residual")),
        )
        for start, stop, bars in columns:
            self._draw_bars(painter, _part(fase, start, stop), bars, reach)

    def _draw_heading(
        self, painter: FigurePainter, box: QRectF, name: str, concept: str, spent: int, each: int
    ) -> None:
        px, example = theme().px, self.by_hand.example
        line = QRectF(box.left(), 0, box.width(), px(_TITLE))
        painter.text(_part(line, 0, 0.5), f"{name}: {each} a step", concept, 17, LEFT, bold=True)
        painter.text(_part(line, 0.45, 1), f"{spent:,} multiplications", "text", 17, RIGHT, bold=True)
        meter = QRectF(box.left(), line.bottom() + 1, box.width(), px(_METER - 2))
        painter.fillRect(meter, theme().colour("hover"))
        full = max(example.multiplications()[0], _METER_STEPS * PROJECTION_COST)
        painter.fillRect(_part(meter, 0, spent / full), theme().colour(concept))

    def _draw_products(self, painter: FigurePainter, box: QRectF) -> None:
        """A cell for each multiplication of a projection."""
        example = self.by_hand.example
        source = ("new residual", "residual") if example.steps else ("signal", "text")
        times = " × ", "text"
        painter.caption(_caption(box), source, times, ("weight", "area"), times, ("function", "function"))
        products = example.functions * example.residual * example.weights
        shares = products / (np.abs(products).max() or 1) * (example.energy_left(example.model) > 1e-20)
        for (k, n), share in np.ndenumerate(shares):
            painter.cell(_part(_row(box, k), n / SAMPLE_COUNT, (n + 1) / SAMPLE_COUNT), float(share))

    def _draw_bars(self, painter: FigurePainter, box: QRectF, bars: _Bars, reach: float) -> None:
        painter.caption(_caption(box), (bars.caption, bars.concept))
        size = _type_size(box)
        track = box.adjusted(0, 0, -theme().px(3.3 * size), 0)
        middle, decimals = track.center().x(), 1 if reach >= 10 else 2
        painter.rule(QLineF(middle, box.top(), middle, box.bottom()))
        for k, value in enumerate(bars.values.tolist()):
            row = _row(box, k)
            length = min(max(value / reach, -1), 1) * track.width() / 2
            bar = QRectF(middle, row.top() + 0.16 * row.height(), length, 0.68 * row.height())
            painter.fillRect(bar.normalized(), theme().colour(bars.concept))
            row.setLeft(track.right())
            painter.text(row.adjusted(0, 0, -3, 0), short(value, decimals), bars.concept, size, RIGHT)


class TablePicture(FunctionPicker):
    """C as a picture, with an outline on the column that the latest step read."""

    def __init__(self, by_hand: ByHand) -> None:
        super().__init__("The table C", by_hand)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(150), theme().px(170))

    def _column(self, index: int) -> QRectF:
        return _part(_rows_box(self), index / FUNCTION_COUNT, (index + 1) / FUNCTION_COUNT)

    def function_at(self, position: QPointF) -> int | None:
        return next((u for u in range(FUNCTION_COUNT) if self._column(u).contains(position)), None)

    def drawing(self) -> Chart:
        rows = ChartAxis("Function k", (FUNCTION_COUNT - 0.5, -0.5), whole=True)
        table = self.by_hand.example.table
        numbers = ("k", *map(str, range(FUNCTION_COUNT))), [(k, *row) for k, row in enumerate(table.tolist())]
        return Chart(ChartAxis("Function u", whole=True), rows, heat=HeatMap("C", table), rows=numbers)

    def draw(self, painter: FigurePainter) -> None:
        px, example = theme().px, self.by_hand.example
        line = QRectF(0, 0, self.width(), px(17))
        painter.text(line.translated(0, px(3)), "Table C: the overlaps", "area", 17, LEFT, bold=True)
        note = f"{TABLE_COST:,} multiplications, beforehand"
        painter.text(line.translated(0, px(23)), note, "muted", 12, LEFT)
        taken = example.steps[-1].index if example.steps else None
        shares = example.table / (np.abs(example.table).max() or 1)
        for u in range(FUNCTION_COUNT):
            column = self._column(u)
            head = QRectF(column.left(), column.top() - px(16), column.width(), px(15))
            painter.text(head, str(u), "text" if u == taken else "muted", 11, bold=u == taken)
            for k in range(FUNCTION_COUNT):
                painter.cell(_row(column, k), float(np.round(shares[k, u], 9)))
        for index, concept in ((self.by_hand.pointed, "muted"), (taken, "text")):
            if index is not None:
                painter.plate(self._column(index).adjusted(-1, -1, 0, 0), "", concept)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            place, heading = QPointF(event.pos()), "C"
            if (u := self.function_at(place)) is not None:
                k = next(
                    k for k in range(FUNCTION_COUNT) if place.y() <= _row(_rows_box(self), k).bottom() + 1
                )
                heading = f"C({k}, {u}) = {short(self.by_hand.example.table[k, u], 2)}"
            QToolTip.showText(
                event.globalPos(), plain_tip(f"{TERMS['C']} Orange is above 0, blue below.", heading)
            )
            return True
        return super().event(event)
