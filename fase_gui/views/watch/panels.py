"""The six pictures of an area at one iteration."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QGridLayout, QWidget

from fase import Dictionary
from fase_gui.model.focus import Area
from fase_gui.model.workspace import Workspace
from fase_gui.views.theme import theme
from fase_gui.views.watch.following import follow_area
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.images import rgba
from fase_gui.views.widgets.live import Live

_PANELS = {
    "signal": ("Signal", "s", "The pixels around the loss. The model is fitted to these."),
    "model": ("Model", "g", "The sum of the functions selected so far. The loss is cut from it."),
    "residual": ("Residual", "r", "The signal minus the model, as the mean of the channels."),
    "weights": ("Weights", "w", "How much each pixel counts: nothing in the loss, and less with distance."),
    "scores": (
        "Scores",
        "|R|·D",
        "How well each function fits the weighted residual. The ring marks the best.",
    ),
    "function": ("Selected function", "φ", "The function that this iteration adds to the model."),
}
_GAP = 10
_SCORE_DECADES = 2


def score_layout(dictionary: Dictionary) -> NDArray[np.intp]:
    """The dictionary's parts as one grid of function indices, with -1 between them."""
    grids = [part.grid for part in dictionary.parts()]
    across = math.ceil(math.sqrt(len(grids)))
    height, width = (max(grid.shape[axis] for grid in grids) + 2 for axis in (0, 1))
    layout = np.full((math.ceil(len(grids) / across) * height, across * width), -1, np.intp)
    for number, grid in enumerate(grids):
        top, left = number // across * height, number % across * width
        layout[top : top + grid.shape[0], left : left + grid.shape[1]] = grid
    return layout[:-2, :-2]


class Panels(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.panels = {name: ImagePanel(*texts) for name, texts in _PANELS.items()}
        self.wanted_height = 0
        self._area: Area | None = None
        self._layout = np.zeros((1, 1), np.intp)
        self._residual_level = 1.0
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(_GAP)
        grid.setVerticalSpacing(0)
        for number, panel in enumerate(self.panels.values()):
            grid.addWidget(panel, *divmod(number, 3))
        follow_area(self, workspace, self._show_iteration)
        Live(self, self._show_inputs, workspace.focus.changed, workspace.experiment.settings_changed)

    def height_for(self, width: int) -> int:
        return 2 * self.panels["signal"].height_for((width - 2 * _GAP) // 3)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(400), self.wanted_height)

    def _show_inputs(self) -> None:
        area, experiment = self._workspace.focus.area, self._workspace.experiment
        if area is None:
            self._area = None
            return
        inspection = area.inspection
        signal = experiment.display.rgba(inspection.signal)
        signal[inspection.weights == 0] = 0
        signal[inspection.lost & inspection.inside] = rgba(theme().colour("loss", 0.55))
        signal[inspection.target] = rgba(theme().colour("loss"))
        self.panels["signal"].show_pixels(signal)
        weights = area.weights_for(experiment.settings.rho)
        # The root shows the faint far weights, which still add up to a good share.
        shown = np.sqrt(weights / (weights.max() or 1))
        self.panels["weights"].show_values(shown, "weights", 0, 1, ("0", f"{weights.max():.2g}"))

    def _adopt(self, area: Area) -> None:
        inspection = area.inspection
        if self._area is None or self._area.inspection.dictionary is not inspection.dictionary:
            self._layout = score_layout(inspection.dictionary)
        self._area = area
        for name in ("model", "residual"):
            self.panels[name].set_outline(inspection.target)
        # One level for the whole run, so that the residual is seen to fade.
        support = inspection.signal[inspection.weights > 0].mean(axis=-1)
        spread = 2 * float(support.std()) if support.size else 0.0
        self._residual_level = spread or float(np.abs(support).max(initial=0)) or 1.0

    def _show_iteration(self, area: Area, iteration: int) -> None:
        if area is not self._area:
            self._adopt(area)
        inspection, panels, level = area.inspection, self.panels, self._residual_level
        model = inspection.model(iteration)
        panels["model"].show_pixels(self._workspace.experiment.display.rgba(model))
        residual = np.where(inspection.weights > 0, (inspection.signal - model).mean(axis=-1), 0)
        panels["residual"].show_values(residual, "signed", -level, level)

        scores = inspection.scores(iteration)
        shares = np.maximum(scores / (scores.max() or 1), 10.0**-_SCORE_DECADES)
        decades = np.where(self._layout >= 0, np.log10(shares)[self._layout], np.nan)
        panels["scores"].show_values(decades, "scores", -_SCORE_DECADES, 0, ("1 %", "best"))
        if iteration == 0:
            panels["scores"].set_marks([])
            panels["function"].show_pixels(None, "None yet")
            return
        index = int(inspection.indices[iteration - 1])
        panels["scores"].set_marks(
            [(y, x, "loss", 5) for y, x in np.argwhere(self._layout == index).tolist()]
        )
        function = inspection.dictionary[index]
        peak = float(np.abs(function).max())
        panels["function"].show_values(function.real, "signed", -peak, peak)
