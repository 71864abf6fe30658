"""The original and the model along a line through the loss."""

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.tabs.watch.panels import Panels
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.sliders import Slider

_DRAG = "You can also drag the line in the Signal or the Model panel."


class CrossSection(QWidget):
    """The plot of the original and the model along the line, with sliders that move the line."""

    def __init__(self, workspace: Workspace, panels: Panels) -> None:
        super().__init__()
        self._cut = cut = panels.cut
        self._drawn: object = None
        self.plot = Plot("Cross-section", "Distance along the line (pixels)", "Brightness")
        self.plot.add_curve("Original", "original")
        self.plot.add_curve("Model", "model")
        self.plot.add_curve("Loss", "loss", "shading")
        self.plot.put_legend_above()
        self.plot.axes["bottom"].whole = True
        self.angle = Slider("Angle of the line", range(-90, 91, 5), "Turn the line.")
        self.shift = Slider("Position of the line", [0], f"Move the line sideways. {_DRAG}")
        self.angle.picked.connect(cut.turn)
        self.shift.picked.connect(cut.slide)
        controls = row(label("Turn", "small"), self.angle, 8, label("Move", "small"), self.shift)
        column((self.plot, 1), controls, on=self, spacing=0)
        follow_area(self, workspace, self._show, cut.changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._cut.set_viewed(self, True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._cut.set_viewed(self, False)

    def _show(self, area: AreaRecord, iteration: int) -> None:
        if self._drawn != (drawn := (area, self._cut.angle, self._cut.shift)):
            self._drawn = drawn
            self._show_line(area)
        distances, rows, cols = self._cut.samples(area.detail.target)
        distances = distances * area.detail.scale
        self.plot.set_curve("Model", area.brightness(area.detail.model(iteration)[rows, cols]), distances)

    def _show_line(self, area: AreaRecord) -> None:
        detail, plot = area.detail, self.plot
        reach = max(detail.shape) // 2
        self.shift.set_values(range(-reach, reach + 1))
        self.shift.show_value(self._cut.shift)
        self.angle.show_value(self._cut.angle)

        distances, *pixels = self._cut.samples(detail.target)
        distances = distances * detail.scale
        on_line = tuple(pixels)
        truth = area.brightness(detail.crop(area.solution.state.truth.pixels))
        truth[~detail.inside] = np.nan
        plot.set_curve("Original", truth[on_line], distances)
        # The range holds the original and the finished fill, so that it keeps still during playback.
        lost = detail.target[on_line]
        filled = area.brightness(detail.model(detail.iterations)[on_line][lost])
        values = np.concatenate([truth[on_line], filled])
        values = values[np.isfinite(values)]
        if values.size:
            margin = max(0.12 * np.ptp(values), 0.005 * np.abs(values).max()) or 1
            low, high = values.min() - margin, values.max() + margin
            plot.set_range("left", low, high, 0)
            plot.set_range("bottom", distances[0] - 0.5, distances[-1] + 0.5, 0)
        plot.set_curve("Loss", lost[lost], distances[lost])
