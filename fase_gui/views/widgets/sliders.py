"""Sliders that jump to a click, and one with a name and a value that can be typed."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QSlider, QStyle, QWidget

from fase_gui.views.widgets.controls import ArrowKeyFilter, label, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme


def steps(low: float, high: float, step: float) -> list[float]:
    return [round(low + step * count, 6) for count in range(round((high - low) / step) + 1)]


def typed_number(entry: QLineEdit) -> float:
    """What the user has typed, with a decimal point or comma. NaN if that is nothing new, or no number."""
    try:
        return float(entry.text().replace(",", ".")) if entry.isModified() else math.nan
    except ValueError:
        return math.nan


class Slider(QSlider):
    """A slider that picks one of `values`, which need not be evenly spaced."""

    picked = Signal(float)
    """The user chose this value. `show_value` does not emit it."""

    def __init__(self, name: str, values: Sequence[float], tip: str = "") -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setToolTip(plain_tip(tip, name))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a drag, the arrows still step the timeline
        self.set_values(values)
        self.valueChanged.connect(self._pick)
        ArrowKeyFilter(self)

    def set_values(self, values: Sequence[float]) -> None:
        self.values = values
        with QSignalBlocker(self):
            self.setRange(0, len(values) - 1)

    def show_value(self, value: float) -> None:
        known = value in self.values
        nearest = value if known else min(self.values, key=lambda other: abs(other - value))
        with QSignalBlocker(self):
            self.setValue(self.values.index(nearest))

    def _pick(self, index: int) -> None:
        self.picked.emit(self.values[index])

    def _follow(self, position: QPointF) -> None:
        knob = theme().px(14)
        offset = round(position.x() - knob / 2)
        self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), offset, self.width() - knob))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            if isinstance(typing := QApplication.focusWidget(), QLineEdit):
                typing.clearFocus()
            self.setSliderDown(True)
            self._follow(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self._follow(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel


class NumberField(QWidget):
    """A named slider. A typed number may lie between or beyond its values, so the receiver checks it."""

    picked = Signal(float)

    def __init__(self, name: str, values: Sequence[float], tip: str, decimals: int = 0) -> None:
        super().__init__()
        self._decimals, self._value = decimals, values[0]
        self.setToolTip(plain_tip(tip, name))
        self.slider = Slider(name, values, tip)
        self.entry = QLineEdit()
        self.entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.entry.setProperty("role", "value")
        self.entry.setAccessibleName(f"{name}, as a number")
        column(row((label(name, wrap=True), 1), self.entry, spacing=0), self.slider, on=self, spacing=2)
        self.slider.picked.connect(self.picked)
        self.entry.editingFinished.connect(self._typed)
        self.entry.returnPressed.connect(self.entry.clearFocus)

    def show_value(self, value: float) -> None:
        self._value = value
        self.slider.show_value(value)
        exact = round(value, self._decimals) == value
        self.entry.setText(f"{value:.{self._decimals}f}" if exact else f"{value:g}")

    def _typed(self) -> None:
        value = typed_number(self.entry)
        self.show_value(self._value)
        if math.isfinite(value):
            self.picked.emit(value)
