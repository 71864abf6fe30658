"""Every variant's PSNR over the iterations, in one plot."""

import numpy as np
from PySide6.QtWidgets import QLayout

from fase_gui.model.compare.results import VariantResult
from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.plot import Plot

_DEPTH = 8.0
"""The first iterations lie far below the rest. Decibels more than this under every ending are cut off."""


def curves_heading() -> QLayout:
    return row(label("PSNR by iteration", "strong"), None, label("Dashed: smooth interpolation", "small"))


class Curves(Plot):
    """The tiles name the colours, so it has no legend of its own."""

    def __init__(self) -> None:
        super().__init__("PSNR of each variant", "Iteration", "PSNR in the loss (dB)")
        self.item.legend = None
        for place in range(MAX_VARIANTS):
            self.add_curve(f"series{place}", f"series{place}")
        self.add_curve("whole", "whole", "dashed")
        self._shown: dict[str, VariantResult] = {}

    def show_summary(self, summary: ComparisonSummary) -> None:
        results = {entry.concept: entry.result for entry in summary.entries if entry.result}
        if results == self._shown:
            return
        self._shown = results
        length = max(entry.settings.iterations if entry.settings else 1 for entry in summary.entries)
        for name in self.curves:
            if (result := results.get(name)) is None:
                self.set_curve(name, [])
            elif result.iterations:
                self.set_curve(name, result.curve)
            else:
                self.set_curve(name, [result.psnr] * 2, [0, length])
        self.item.setXRange(0, length, padding=0.02)
        if finite := [
            part for each in results.values() if (part := each.curve[np.isfinite(each.curve)]).size
        ]:
            high, ending = max(part.max() for part in finite), min(part[-1] for part in finite)
            depth = min(max(high - ending, 2), _DEPTH)
            self.item.setYRange(max(min(part.min() for part in finite), ending - depth), high, padding=0.05)
