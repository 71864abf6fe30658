"""PSNR in the loss over the iterations, for the inspected area and for all of them."""

import numpy as np

from fase_gui.model.focus import Area
from fase_gui.model.workspace import Workspace
from fase_gui.views.watch.following import follow_area
from fase_gui.views.widgets.plot import Plot


class PsnrPlot(Plot):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("PSNR over the iterations", "Iteration", "PSNR in the loss (dB)")
        self._timeline = workspace.timeline
        self._area: Area | None = None
        self.add_curve("All areas", "whole")
        self.add_curve("This area", "area")
        self.picked.connect(lambda x, _: workspace.timeline.seek(round(x)))
        follow_area(self, workspace, self._show)

    def _show(self, area: Area, iteration: int) -> None:
        if area is not self._area and area.outcome.psnr is not None:
            self._area, length = area, area.outcome.run.iterations
            self.set_curve("All areas", area.outcome.psnr)
            self.set_curve("This area", area.psnr, np.linspace(0, length, len(area.psnr)))
            self.item.setXRange(0, length, padding=0.04)
        self.set_playhead(self._timeline.iteration)
