"""One function enlarged, with its spectrum and its column of C; and each member's share of the run."""

from functools import partial

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QWidget

from fase_gui.files.arrays import Array
from fase_gui.model.dictionary_usage import DictionaryUsage, FunctionDetail, inspect_function
from fase_gui.model.members import title_of
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.dictionary.atlas import member_concepts
from fase_gui.views.tabs.dictionary.measures import MeasuresPanel
from fase_gui.views.widgets.colour_keys import ColourLabel
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.score_map import ScoreMap
from fase_gui.views.widgets.theme import theme

_OVERLAP = 0.1
_MARGIN, _GAP = 14, 10
_WORDS = 280
"""About the height that the texts take."""
_COLUMN_TIP = (
    "|C(k, u)| D(k) D(u) for every function k: 0 if it is orthogonal to this one, 1 if it looks alike."
)


class FunctionView(QWidget):
    """The Dictionary tab's side panel."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.function_detail: FunctionDetail | None = None
        self._job = workspace.jobs.add(uses_core=False)
        self._map: ScoreMap | None = None
        self.heading, self.about, self.finding = (
            label("", "strong"),
            ColourLabel(13, "muted"),
            label("", "card", wrap=True),
        )
        self._function = ImagePanel("Function", "φ", "Its real part, scaled to a peak of 1.")
        self._spectrum = ImagePanel("Spectrum", "", "Its Fourier magnitudes, with frequency 0 in the centre.")
        self._weights = ImagePanel("Weights", "w", "Those of the area that is inspected in the Watch tab.")
        self._columns = [
            ImagePanel("Column of C, even weights", "", _COLUMN_TIP),
            ImagePanel("Column of C, under", "w", _COLUMN_TIP),
        ]
        self.panels = [self._function, self._spectrum, self._weights, *self._columns]
        self._column_box = row(*self._columns, spacing=_GAP)
        self.measures = MeasuresPanel(workspace.jobs)
        self.shares: list[ColourLabel] = []
        self._shares_title, self._shares = label("", "strong"), QGridLayout()
        self._shares.setHorizontalSpacing(18)
        self._shares.setVerticalSpacing(0)
        column(
            *(self.heading, self.about),
            (row(self._function, self._spectrum, self._weights, spacing=_GAP), 50),
            (self._column_box, 70),
            *(self.finding, 4, self.measures, 4, self._shares_title, self._shares, None),
            on=self,
            spacing=3,
            margins=(_MARGIN, _GAP, _MARGIN, _GAP),
        )
        self._live = LiveRefresh(self, self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_panels()

    def _fit_panels(self) -> None:
        """No taller than their images, and the columns of C one above the other where that is larger."""
        rows, cols = self._map.grid.shape if self._map else (1, 1)
        whole, height_for = max(self.width() - 2 * _MARGIN, 2 * _GAP), self._function.height_for
        half, top = (whole - _GAP) // 2, height_for((whole - 2 * _GAP) // 3)
        room = (self.height() - top - theme().px(_WORDS)) // 2 - height_for(0)
        stacked, ways = room * cols / rows > half, QBoxLayout.Direction
        self._column_box.setDirection(ways.TopToBottom if stacked else ways.LeftToRight)
        lower = height_for((whole if stacked else half) * rows // cols)
        for panel in self.panels:
            panel.setMaximumHeight(lower if panel in self._columns else top)

    def look_at(self, usage: DictionaryUsage, index: int) -> None:
        self._job.submit(partial(inspect_function, usage, index), self._take, patience=0.1)

    def _take(self, function_detail: FunctionDetail) -> None:
        usage = function_detail.usage
        if self.function_detail is None or self.function_detail.usage is not usage:
            self._map = ScoreMap(usage.dictionary)
            self._show_shares(usage)
            self.measures.show_usage(usage)
            self._fit_panels()
        self.function_detail = function_detail
        self._live.request()

    def _show_shares(self, usage: DictionaryUsage) -> None:
        total, several = int(usage.uses.sum()), len(usage.members) > 1
        used = f"This run selects {np.count_nonzero(usage.uses):,} different functions"
        self._shares_title.setText(used + ". Shares:" * several if total else "Members" * several)
        while len(self.shares) < len(usage.members):
            self.shares.append(ColourLabel(12))
            self._shares.addWidget(self.shares[-1], *divmod(len(self.shares) - 1, 2))
        counts = np.bincount(usage.owners, usage.uses)
        concepts = member_concepts(usage)
        for number, tag in enumerate(self.shares):
            tag.setVisible(several and number < len(counts))
            if number < len(counts):
                share = f"{100 * counts[number] / total:.0f} %" if total else ""
                tag.show_text(title_of(usage.members[number]), concepts[number], share)

    def _refresh(self) -> None:
        function_detail, layout = self.function_detail, self._map
        if function_detail is None or layout is None:
            return
        usage, index = function_detail.usage, function_detail.index
        uses, about = int(usage.uses[index]), usage.dictionary.describe(index)
        times = {0: "never selected", 1: "selected once"}.get(uses, f"selected {uses:,} times")
        self.heading.setText(f"Function {index:,}" + f", {times} in this run" * bool(usage.uses.any()))
        nameless = about.lower() == f"function {index}"
        self.about.show_text(
            f"From {title_of(usage.dictionary)}" if nameless else about[0].upper() + about[1:]
        )
        self._function.show_values(function_detail.function.real, "signed", -1, 1)
        self._spectrum.show_values(_decades(function_detail.spectrum), "scores", -2, 0, ("1 %", "peak"))
        peak = usage.weights.max()
        self._weights.show_values(np.sqrt(usage.weights / (peak or 1)), "weights", 0, 1, ("0", f"{peak:.2g}"))
        y, x = layout.places[index].tolist()
        for panel, overlaps in zip(self._columns, function_detail.overlaps, strict=True):
            values = np.where(layout.grid >= 0, _decades(overlaps)[layout.grid], np.nan)
            panel.show_values(values, "scores", -2, 0, ("0.01", "1"))
            panel.set_marks([(y, x, "loss", 5)])
            panel.set_labels([(box, words[-1:]) for box, words in layout.labels(np.zeros(0, np.intp))])
        even, weighted = (int((np.delete(each, index) > _OVERLAP).sum()) for each in function_detail.overlaps)
        self.finding.setText(
            f"With even weights it overlaps {even or 'no'} other function{'s' * (even > 1)} by more than "
            f"{_OVERLAP}; under the area's weights it overlaps {weighted or 'none'} of them. This is the "
            "orthogonality deficiency: a projection also takes what belongs to others, so γ is below 1."
        )


def _decades(values: Array) -> Array:
    return np.asarray(np.log10(np.maximum(values / (values.max() or 1), 0.01)))
