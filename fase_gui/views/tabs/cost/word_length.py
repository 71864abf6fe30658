"""The column that shows PSNR over the bits to which the tables are rounded."""

import numpy as np
from PySide6.QtWidgets import QWidget

from fase_gui.model.cost import ROUNDINGS, RoundedFill, enough_bits
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.table_cost import WORD_LENGTHS, table_memory
from fase_gui.views.tabs.cost.column import CostColumn
from fase_gui.views.widgets.controls import label, plain_tip
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.images import colour_map
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.numbers import memory, number
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.sliders import Slider

_CONCEPTS = dict(zip(ROUNDINGS, ("series4", "series5"), strict=True))
_TITLES = {**{name: name.split()[0] for name in ROUNDINGS}, "": "Exact"}
_TOLERANCE = 0.1
_FIRST_SHOWN = 5


class WordLength(CostColumn):
    """PSNR for each word length, and the fills at the chosen one."""

    def __init__(self) -> None:
        plot = Plot("Word length", "Bits for each number", "Brightness PSNR (dB)")
        tip = "In fixed point, a table has one step size. In floating point, the exponent comes on top."
        plot.setToolTip(plain_tip(f"{tip} Click to see the fills at that word length."))
        plot.add_curve("Exact", "whole", "dashed")
        for name, concept in _CONCEPTS.items():
            plot.add_curve(_TITLES[name], concept)
        plot.set_range("bottom", WORD_LENGTHS[0], WORD_LENGTHS[-1])
        self.panels = {
            name: ImagePanel(title, tip=f"The area, filled from {name.lower() or 'exact'} tables.")
            for name, title in _TITLES.items()
        }
        fills = QWidget()
        row(*self.panels.values(), on=fills, spacing=10)
        self.bits = Slider("Word length shown", WORD_LENGTHS, "The word length whose fills are shown below.")
        self.bits.show_value(_FIRST_SHOWN)
        self._shown = label("", "muted")
        caption = (
            "PSNR with C and D rounded. It differs from Watch's: this is the plain method, on brightness."
        )
        super().__init__("Word length", caption, plot, fills, self._shown, self.bits)
        self.exact: RoundedFill | None = None
        self.results: dict[str, dict[int, RoundedFill]] = {name: {} for name in ROUNDINGS}
        self._table = 1, False

    def reset(self, area: AreaRecord) -> None:
        dictionary = area.detail.dictionary
        self._table = len(dictionary), dictionary.is_complex
        self.exact, self.results = None, {name: {} for name in ROUNDINGS}
        for panel in self.panels.values():
            panel.set_outline(area.detail.target)
        self.draw()

    @property
    def finished(self) -> bool:
        return all(len(results) == len(WORD_LENGTHS) for results in self.results.values())

    def add(self, result: RoundedFill) -> None:
        if result.bits is None:
            self.exact = result
        else:
            self.results[result.rounding][result.bits] = result
        self.draw()

    def pick(self, bits: float, _: float = 0) -> None:
        self.bits.show_value(bits)
        self.draw()

    def draw(self) -> None:
        plot, bits = self.plot, WORD_LENGTHS[self.bits.value()]
        self._shown.setText(f"{bits} bits")
        exact = self.exact.psnr if self.exact else np.nan
        plot.set_curve("Exact", [exact] * 2, [WORD_LENGTHS[0], WORD_LENGTHS[-1]])
        self._show_fill("", self.exact)
        values = [exact]
        for name, results in self.results.items():
            curve, chosen = [result.psnr for result in results.values()], results.get(bits)
            values += curve
            plot.set_curve(_TITLES[name], curve, list(results))
            plot.set_mark(name, _CONCEPTS[name], (bits, chosen.psnr) if chosen else None)
            self._show_fill(name, chosen)
        finite = [value for value in values if np.isfinite(value)] or [0.0]
        plot.set_range("left", min(finite) - 0.3, max(finite) + 0.3)
        self.conclude(*self._verdict())

    def _show_fill(self, name: str, result: RoundedFill | None) -> None:
        if result is None:
            self.panels[name].show_pixels(None)
            return
        pixels = colour_map(result.picture, "grey", 0, 1)
        pixels[np.isnan(result.picture)] = 0
        bits = f"{result.bits} bits: " if result.bits else ""
        self.panels[name].show_pixels(pixels, f"{bits}{number(result.psnr)} dB")

    def _verdict(self) -> tuple[str, str]:
        if self.exact is None or not self.finished:
            tried = sum(map(len, self.results.values())) // len(ROUNDINGS)
            return "", f"{tried} of {len(WORD_LENGTHS)} word lengths tried so far."
        if not np.isfinite(self.exact.psnr):
            return "", "Exact tables leave no error to compare with here. Try an area with more detail."
        fixed, floating = (enough_bits(results, self.exact, _TOLERANCE) for results in self.results.values())
        needs = [f"{bits} bits" if bits else f"over {WORD_LENGTHS[-1]} bits" for bits in (fixed, floating)]
        rest = f"to lose at most {_TOLERANCE} dB here, and floating point {needs[1]} besides its exponent."
        if fixed:
            rest += f" At {fixed} bits the tables take {memory(table_memory(*self._table, fixed))}."
        return f"Fixed point needs {needs[0]}", rest
