"""The six pictures of an area at one iteration."""

import numpy as np
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QWidget

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.area_images import show_function, show_patch, signal_image
from fase_gui.views.tabs.watch.cut import CrossSectionLine
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.widgets.controls import Button
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.score_map import ScoreMap
from fase_gui.views.widgets.theme import theme

_PANELS = {
    "signal": ("Signal", "s", "The support: the known pixels around the loss. The model is fitted to these."),
    "model": ("Model", "g", "The sum of the functions selected so far. The loss is cut from it."),
    "residual": ("Residual", "r", "The signal minus the model, as the mean of the channels."),
    "weights": ("Weights", "w", "How much each pixel counts: nothing in the loss, and less with distance."),
    "scores": (
        "Scores",
        "|R|·D",
        "How well each function fits the weighted residual. R is how much of the function the residual "
        "holds, and D is 1 over the function's size. The ring marks the winner, and dots the earlier "
        "ones. Point at any score to see its function.",
    ),
    "function": (
        "Function",
        "φ",
        "The function that this iteration selects, or the one you point at. Heal starts with a patch.",
    ),
}
_CUT = ("signal", "model")
_GAP = 10
_SCORE_DECADES = 2


class Panels(QWidget):
    """The grid of an area's signal, model, residual, weights, scores and function."""

    pointed = Signal(object)
    """The index of the function whose score is under the pointer, or None."""

    _map: ScoreMap

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.panels = {name: ImagePanel(*texts) for name, texts in _PANELS.items()}
        self.wanted_height, self.row_count = 0, 2
        self._area: AreaRecord | None = None
        self._pointed: int | None = None
        self.cut = CrossSectionLine(self)
        self._residual_level = 1.0
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(_GAP)
        grid.setVerticalSpacing(0)
        for number, panel in enumerate(self.panels.values()):
            grid.addWidget(panel, *divmod(number, 3))
        self._imaginary = QAction("&Imaginary part", self, checkable=True)
        self.panels["function"].addAction(self._imaginary)
        self.part = Button("Real or imaginary part", "swap-horizontal", "quiet", labelled=False)
        self.part.setStyleSheet("Button { padding: 0; border-radius: 3px; }")
        self.part.clicked.connect(self._imaginary.toggle)
        row(None, self.part, on=self.panels["function"]).setAlignment(self.part, Qt.AlignmentFlag.AlignTop)
        self.panels["scores"].hovered.connect(self._point)
        self.panels["scores"].tip_over_image = False  # it would cover the sentence about the score
        for name in _CUT:
            self.panels[name].dragged.connect(self._drag_cut)
        follow_area(
            self, workspace, self._show_iteration, self.pointed, self.cut.changed, self._imaginary.toggled
        )
        LiveRefresh(
            self, self._show_inputs, workspace.inspected.changed, workspace.experiment.settings_changed
        )

    def highlight(self, name: str) -> None:
        """Frame the named panel, or none."""
        for other, panel in self.panels.items():
            panel.set_highlighted(other == name)

    def height_for(self, width: int) -> int:
        return self.row_count * self.panels["signal"].height_for((width - 2 * _GAP) // 3)

    def show_rows(self, count: int) -> None:
        """Show both rows, or only the first."""
        self.row_count = count
        for number, panel in enumerate(self.panels.values()):
            panel.setVisible(number < 3 * count)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(400), self.wanted_height)

    def _show_inputs(self) -> None:
        area, experiment = self._workspace.inspected.area, self._workspace.experiment
        if area is None:
            self._area = None
            return
        self.panels["signal"].show_pixels(signal_image(area.inspection, experiment.display))
        weights = area.weights_for(experiment.settings.rho)
        # The root shows the faint far weights, which still add up to a good share.
        shown = np.sqrt(weights / (weights.max() or 1))
        self.panels["weights"].show_values(shown, "weights", 0, 1, ("0", f"{weights.max():.2g}"))

    def _adopt(self, area: AreaRecord) -> None:
        inspection = area.inspection
        if self._area is None or self._area.inspection.dictionary is not inspection.dictionary:
            self._map = ScoreMap(inspection.dictionary)
            self.panels["scores"].axes = self._map.axes
        self._area = area
        self.panels["scores"].symbol = "|R|·D" if (inspection.prior == 1).all() else "|R|·D·b"
        for name in ("model", "residual"):
            self.panels[name].set_outline(inspection.target)
        # One level for the whole run, so that the residual is seen to fade.
        left_over = inspection.signal if inspection.patch is None else inspection.signal - inspection.patch
        support = left_over[inspection.weights > 0].mean(axis=-1)
        spread = 2 * float(support.std()) if support.size else 0.0
        self._residual_level = spread or float(np.abs(support).max(initial=0)) or 1.0

    def _show_iteration(self, area: AreaRecord, iteration: int) -> None:
        if area is not self._area:
            self._adopt(area)
        inspection, panels, level = area.inspection, self.panels, self._residual_level
        model = inspection.model(iteration)
        for name in _CUT:
            panels[name].set_line(self.cut.line(inspection.target) if self.cut.viewers else None)
        panels["model"].show_pixels(self._workspace.experiment.display.rgba(model))
        residual = np.where(inspection.weights > 0, (inspection.signal - model).mean(axis=-1), 0)
        panels["residual"].show_values(residual, "signed", -level, level)

        scores, grid, places = inspection.scores(iteration), self._map.grid, self._map.places
        shares = np.maximum(scores / (scores.max() or 1), 10.0**-_SCORE_DECADES)
        decades = np.where(grid >= 0, np.log10(shares)[grid], np.nan)
        panels["scores"].show_values(decades, "scores", -_SCORE_DECADES, 0, ("1 %", "best"))
        picks = inspection.indices[:iteration]
        winner = int(picks[-1]) if 0 < iteration == len(picks) else None
        pointed = self._pointed if self._pointed is not None and self._pointed < len(scores) else None
        rings = [(index, look) for index, look in ((pointed, "text"), (winner, "loss")) if index is not None]
        panels["scores"].set_marks(
            [(places[index, 0], places[index, 1], concept, 5) for index, concept in rings],
            places[np.unique(picks)].tolist(),
        )
        panels["scores"].set_labels(self._map.labels(picks))
        is_patch = inspection.patch is not None and iteration == 0 and pointed is None
        has_parts = inspection.dictionary.is_complex and not is_patch
        self.part.setVisible(has_parts)
        self._imaginary.setVisible(has_parts)
        if is_patch:
            show_patch(panels["function"], inspection, self._workspace.experiment.display)
        else:
            index = winner if pointed is None else pointed
            show_function(panels["function"], inspection, index, has_parts and self._imaginary.isChecked())

    def _point(self, pixel: tuple[int, int] | None) -> None:
        index = int(self._map.grid[pixel]) if pixel else -1
        if (pointed := index if index >= 0 else None) != self._pointed:
            self._pointed = pointed
            self.pointed.emit(pointed)

    def _drag_cut(self, pixel: tuple[int, int]) -> None:
        if self._area and self.cut.viewers:
            self.cut.pass_through(self._area.inspection.target, pixel)
