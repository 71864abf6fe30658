"""A plot's axis, linear or in decades."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics

from fase_gui.views.widgets.theme import theme

_MOST_TICKS = 10


class Axis(pg.AxisItem):  # type: ignore[misc]
    """An axis with round ticks. With `decades` it is logarithmic, and that function names each exponent."""

    emphasis = 1.0
    whole = False
    """Whether it counts things, and so has no fractions."""
    decades: Callable[[int], str] | None = None

    names: Mapping[float, str] | None = None

    def set_names(self, names: Mapping[float, str] | None) -> None:
        """Put ticks with these names in place of numbers."""
        if names != self.names:
            self.names = names
            self.setTicks([list(names.items())] if names else None)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """One level of round values, as many as have room for their labels."""
        low, high = sorted((low, high))
        if not 0 < high - low < math.inf or size <= 0:
            return []
        room = theme().px(self.emphasis * (36 if self.orientation == "bottom" else 20))
        least = (high - low) * max(room / size, 1 / _MOST_TICKS)
        unit = 10.0 ** math.floor(math.log10(least))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
        if self.decades or (self.whole and step < 1):
            step = math.ceil(least)
        return [(step, [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)])]

    def widest_label(self) -> int:
        levels = self.tickValues(self.range[0], self.range[1], 1e4)
        metrics = QFontMetrics(self.style["tickFont"])
        texts = [text for step, values in levels for text in self.tickStrings(values, 1, step)]
        return max(map(metrics.horizontalAdvance, self.names.values() if self.names else texts), default=0)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.decades:
            return [self.decades(round(value)) for value in values]
        texts: list[Any] = super().tickStrings(values, scale, spacing)
        return [text.replace("-", "−") for text in texts]
