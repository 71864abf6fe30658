"""The operations that the paper counts, for this area's window and dictionary."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from fase.measures import Operations, operations
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.table_cost import blocks_to_pay_off, table_memory
from fase_gui.views.tabs.cost.column import CONCEPTS, CostColumn
from fase_gui.views.widgets.controls import Choice, label, plain_tip
from fase_gui.views.widgets.numbers import memory, number, power_of_ten
from fase_gui.views.widgets.plot import Plot

_NAMES = ("SE", "FaSE", "Tables")
_KINDS = ("Multiply", "Add", "Other", "Total")
#: What the x axis may show: its label, and the range that it covers at least.
_AXES = {"iterations": ("Iterations", 1, 1000), "functions": ("Functions in the dictionary", 10, 100_000)}


def _counts(samples: int, functions: int, iterations: int) -> dict[str, Operations]:
    area = samples, functions, iterations
    counts = operations("se", *area), operations("fase", *area), operations("tables", samples, functions)
    return dict(zip(_NAMES, counts, strict=True))


class OperationCounts(CostColumn):
    """The column that plots and lists the counts."""

    def __init__(self) -> None:
        plot = Plot("Operations", "Iterations", "Operations")
        plot.setToolTip(plain_tip("Click or drag to read the counts at another place."))
        plot.set_decades("left", power_of_ten)
        plot.set_decades("bottom", lambda exponent: number(10.0**exponent, 1))
        for name in _NAMES:
            plot.add_curve(name, CONCEPTS[name], "dashed" if name == "Tables" else "line")
        self.axis = Choice("Plot over", "What the operations are plotted over.")
        self.axis.addItems(["Over iterations", "Over functions"])
        self.cells = {(kind, name): label() for kind in _KINDS for name in _NAMES}
        listing = QWidget()
        grid = QGridLayout(listing)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        right = Qt.AlignmentFlag.AlignRight
        for column, name in enumerate(_NAMES, 1):
            grid.addWidget(label(name, "muted"), 0, column, right)
            grid.setColumnStretch(column, 1)
        for line, kind in enumerate(_KINDS, 1):
            grid.addWidget(label(kind, "muted"), line, 0)
            for column, name in enumerate(_NAMES, 1):
                self.cells[kind, name].setProperty("role", "strong" if kind == "Total" else "")
                grid.addWidget(self.cells[kind, name], line, column, right)
        super().__init__("Operations", "", plot, listing, self.axis)
        self._sizes = {"samples": 1, "functions": 1, "iterations": 1}
        self._is_complex = False
        self._span = 1, 1

    @property
    def _variable(self) -> str:
        return list(_AXES)[self.axis.currentIndex()]

    def show_area(self, area: AreaRecord) -> None:
        dictionary, iterations = area.detail.dictionary, area.detail.iterations
        samples, self._is_complex = math.prod(dictionary.shape), dictionary.is_complex
        self._sizes = {"samples": samples, "functions": len(dictionary), "iterations": iterations}
        height, width = dictionary.shape
        self.caption.show_text(
            f"The paper's Table I for a window of {width} × {height}. Unlike the race, it allows "
            "no fast transform for FaSE's first R."
        )
        self.draw()

    def draw(self) -> None:
        (title, low, high), now = _AXES[self._variable], self._sizes[self._variable]
        self._span = min(low, now), max(high, now)
        places = sorted({round(x) for x in np.geomspace(*self._span, 80).tolist()})
        counts = [_counts(**self._sizes | {self._variable: x}) for x in places]
        totals = {name: [float(count[name].total) for count in counts] for name in _NAMES}
        for name, values in totals.items():
            self.plot.set_curve(name, values, places)
        self.plot.set_labels(title, "Operations")
        self.plot.set_range("bottom", *self._span, 0.06)
        self.plot.set_range("left", min(map(min, totals.values())) / 2, 2 * max(map(max, totals.values())))
        self.read_at(now)

    def read_at(self, place: float, _: float = 0) -> None:
        sizes = self._sizes | {self._variable: round(min(max(place, self._span[0]), self._span[1]))}
        for name, count in _counts(**sizes).items():
            self.plot.set_mark(name, CONCEPTS[name], (sizes[self._variable], float(count.total)))
            for kind, value in zip(_KINDS, (*count, count.total), strict=True):
                self.cells[kind, name].setText(number(float(value)) if value >= 1000 else str(value))
        counts, blocks = _counts(**sizes), blocks_to_pay_off(**sizes)
        functions, iterations = sizes["functions"], sizes["iterations"]
        self.conclude(
            f"SE needs {number(counts['SE'].total / counts['FaSE'].total, 2)} times FaSE's operations",
            f"with {functions:,} functions and {iterations:,} iteration{'s' * (iterations > 1)}. The tables "
            f"take {memory(table_memory(functions, self._is_complex))} at 32 bits, and pay off "
            f"after {blocks:,} block{'s' * (blocks > 1)} with the same weights.",
        )
