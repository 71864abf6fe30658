"""A scrolling grid of a dictionary's functions. Only those on screen are computed."""

import math
import time
from itertools import count as numbers

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from fase_gui.files.arrays import Array
from fase_gui.model.compare.variants import PAPER_DICTIONARIES
from fase_gui.model.dictionary_usage import DictionaryUsage
from fase_gui.views.widgets.controls import ArrowKeyFilter
from fase_gui.views.widgets.images import colour_map, to_image
from fase_gui.views.widgets.theme import theme

_SIDE, _GAP = 64, 7
_KEPT_PIXELS = 8 << 20
_PAINT_SECONDS = 0.012


def member_concepts(usage: DictionaryUsage) -> list[str]:
    """Each member's colour. The paper's dictionaries keep the one that Compare gives them."""
    places = {name: place for place, name in enumerate(PAPER_DICTIONARIES)}
    names = [member.name for member in usage.members]
    taken = {places[name] for name in names if name in places}
    free = (place for place in numbers() if place not in taken)
    return [f"series{places[name] if name in places else next(free)}" for name in names]


def _ring(painter: QPainter, cell: QRect, concept: str, width: float) -> None:
    pen = theme().pen(concept, width)
    pen.setCosmetic(False)  # so that it grows with the screen's scaling
    painter.setPen(pen)
    painter.drawRect(cell)


class Atlas(QAbstractScrollArea):
    """The grid of functions, in which one is chosen and another may be pointed at."""

    pointed = Signal(int)
    """The function to show: the one under the pointer, or else the chosen one."""

    def __init__(self) -> None:
        super().__init__()
        self.usage: DictionaryUsage | None = None
        self.order: Array = np.zeros(0, np.intp)
        self.chosen, self.shaded = 0, False
        self._hovered: int | None = None
        self._concepts: list[str] = []
        self._images: dict[int, QImage] = {}
        self.setAccessibleName("Atlas of the functions")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setMouseTracking(True)
        ArrowKeyFilter(self)

    def show_functions(self, usage: DictionaryUsage, order: Array, shaded: bool) -> None:
        other = self.usage is None or usage.dictionary != self.usage.dictionary
        self.usage, self.order, self.shaded, self._hovered = usage, order, shaded, None
        if other:
            self._images.clear()
            self._concepts = member_concepts(usage)
            self.verticalScrollBar().setValue(0)
        if other or self.chosen not in order:
            self.chosen = int(order[min(12, len(order) - 1)])  # The very first are too plain to teach much.
        self._fit()
        self.pointed.emit(self.chosen)

    @property
    def _pitch(self) -> int:
        return theme().px(_SIDE + _GAP)

    @property
    def _columns(self) -> int:
        return max(1, self.viewport().width() // self._pitch)

    def cell(self, place: int) -> QRect:
        y, x = divmod(place, self._columns)
        top = y * self._pitch - self.verticalScrollBar().value()
        left = x * (self.viewport().width() // self._columns)
        return QRect(left + 2, top + 2, theme().px(_SIDE), theme().px(_SIDE))

    def _function_at(self, point: QPoint) -> int | None:
        x = point.x() // max(1, self.viewport().width() // self._columns)
        place = (point.y() + self.verticalScrollBar().value()) // self._pitch * self._columns + x
        return int(self.order[place]) if 0 <= x < self._columns and 0 <= place < len(self.order) else None

    def _fit(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, math.ceil(len(self.order) / self._columns) * self._pitch - height))
        bar.setPageStep(height)
        bar.setSingleStep(self._pitch // 2)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, usage, deadline = theme(), self.usage, time.perf_counter() + _PAINT_SECONDS
        first = self.verticalScrollBar().value() // self._pitch * self._columns
        count = (self.viewport().height() // self._pitch + 2) * self._columns
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), look.colour("panel"))
            if usage is None:
                return
            painter.setFont(look.font(11))
            while len(self._images) > max(count, _KEPT_PIXELS // math.prod(usage.dictionary.shape)):
                del self._images[next(iter(self._images))]
            for place, index in enumerate(self.order[first : first + count].tolist(), first):
                if index not in self._images:
                    if time.perf_counter() > deadline:  # The rest follow at the next repaint.
                        self.viewport().update()
                        continue
                    self._images[index] = to_image(
                        colour_map(usage.dictionary.unit[index].real, "grey", -1, 1)
                    )
                self._draw(painter, usage, index, self.cell(place))

    def _draw(self, painter: QPainter, usage: DictionaryUsage, index: int, cell: QRect) -> None:
        look, image, uses = theme(), self._images[index], int(usage.uses[index])
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, image.width() > cell.width())
        painter.drawImage(cell, image)
        if self.shaded:
            share = 0.4 + 0.6 * math.log1p(uses) / math.log1p(usage.uses.max()) if uses else 0.12
            painter.fillRect(cell, look.colour("panel", 1 - share))
            if uses:
                badge = painter.boundingRect(cell, Qt.AlignmentFlag.AlignRight, f" {uses:,}× ")
                painter.fillRect(badge, look.colour("panel"))
                painter.setPen(look.colour("text"))
                painter.drawText(badge, Qt.AlignmentFlag.AlignRight, f" {uses:,}× ")
        if len(usage.members) > 1:
            strip = cell.adjusted(0, cell.height() - look.px(4), 0, 0)
            painter.fillRect(strip, look.colour(self._concepts[usage.owners[index]]))
        marked = index in (self.chosen, self._hovered)
        if marked:
            _ring(painter, cell, "function" if index == self.chosen else "text", 3)
        else:
            _ring(painter, cell, "line", 1)
        if index == self.chosen and self.hasFocus():
            _ring(painter, cell.adjusted(3, 3, -3, -3), "accent", 2)

    def _hover(self, index: int | None) -> None:
        if index != self._hovered:
            self._hovered = index
            self.pointed.emit(self.chosen if index is None else index)
            self.viewport().update()

    def _choose(self, index: int) -> None:
        self.chosen, self._hovered = index, None
        self.pointed.emit(index)
        self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._function_at(event.position().toPoint()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._function_at(event.position().toPoint())) is not None:
            self._choose(index)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        count, columns = len(self.order), self._columns
        steps = {"Left": -1, "Right": 1, "Up": -columns, "Down": columns, "Home": -count, "End": count}
        step = next((step for name, step in steps.items() if event.key() == Qt.Key[f"Key_{name}"]), 0)
        if not (step and count):
            super().keyPressEvent(event)
            return
        place = min(max(int((self.order == self.chosen).argmax()) + step, 0), count - 1)
        self._choose(int(self.order[place]))
        bar, cell = self.verticalScrollBar(), self.cell(place)
        bar.setValue(
            bar.value() + min(cell.top() - 2, 0) + max(cell.bottom() + 4 - self.viewport().height(), 0)
        )
