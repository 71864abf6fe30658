"""The dictionary's redundancy and coherence, with even weights and under the area's."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from fase.measures import DictionaryMeasures
from fase_gui.model.dictionary_usage import DictionaryUsage, measure_under
from fase_gui.model.jobs import Jobs
from fase_gui.views.widgets.controls import label, plain_tip

_MEANINGS = {
    "Redundancy": "Functions for each pixel that has weight. A basis has 1.",
    "Coherence": "The largest overlap of two functions: 0 if orthogonal, 1 if alike.",
}
_HEADINGS = ("Even weights", "Under w")
_BOUND = "At least this much: the dictionary is so large that only a sample of its columns was checked."


class MeasuresPanel(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.cells = {name: (label("", "strong"), label("", "strong")) for name in _MEANINGS}
        self._jobs = jobs.add(uses_core=False), jobs.add(uses_core=False)
        self._measured: list[object] = [None, None]
        grid, right = QGridLayout(self), Qt.AlignmentFlag.AlignRight
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        grid.addWidget(label("The whole dictionary", "strong"), 0, 0)
        for side, heading in enumerate(_HEADINGS, 1):
            grid.addWidget(label(heading, "muted"), 0, side, right)
        for line, (name, meaning) in enumerate(_MEANINGS.items()):
            grid.addWidget(label(name), 2 * line + 1, 0)
            for side, cell in enumerate(self.cells[name], 1):
                grid.addWidget(cell, 2 * line + 1, side, right)
            grid.addWidget(label(meaning, "small", wrap=True), 2 * line + 2, 0, 1, 3)

    def show_usage(self, usage: DictionaryUsage) -> None:
        for side, weights in enumerate((None, usage.weights)):
            wanted = usage.dictionary, None if weights is None else weights.tobytes()
            if wanted != self._measured[side]:
                self._measured[side] = wanted
                for cells in self.cells.values():
                    cells[side].setText("…")
                work = partial(measure_under, usage.dictionary, weights)
                self._jobs[side].submit(work, partial(self._show, side))

    def _show(self, side: int, found: DictionaryMeasures | None) -> None:
        redundancy, coherence = (cells[side] for cells in self.cells.values())
        bound = found is not None and not found.exact
        redundancy.setText(f"{found.redundancy:.2f}" if found else "–")
        coherence.setText("≥ " * bound + f"{found.coherence:.3f}" if found else "–")
        coherence.setToolTip(plain_tip(_BOUND) if bound else "")
