"""PSNR in the loss beside the residual's energy around it. Where they part, the model is overfitting."""

import numpy as np
from PySide6.QtWidgets import QWidget

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.tabs.watch.panels import Panels
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.numbers import number, power_of_ten
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

#: The range leaves out the steep climb of this share of the iterations, unless the playhead is there.
_CLIMB = 0.06
_LEAST_SPAN = 1.0
_AXIS, _SHORT_AXIS, _SHORT_BELOW = "PSNR in the loss (dB)", "PSNR (dB)", 120
_LABEL_HEIGHT = 22  # kept free above the peak


class _TimelinePlot(Plot):
    """A plot of the inspected area over the iterations. A click moves the timeline."""

    def __init__(self, workspace: Workspace, name: str, y_label: str, tip: str) -> None:
        super().__init__(name, "Iteration", y_label)
        self._timeline = workspace.timeline
        self._area: AreaRecord | None = None
        self.setToolTip(plain_tip(tip, name))
        self.put_legend_above()
        self.axes["bottom"].whole = True
        self.picked.connect(lambda x, _: workspace.timeline.seek(round(x)))
        self._live = follow_area(self, workspace, self._show)

    def _adopt(self, area: AreaRecord, places: np.ndarray) -> None:
        raise NotImplementedError

    def _show(self, area: AreaRecord, iteration: int) -> None:
        if area is not self._area:
            self._area, length = area, area.solution.recording.iterations
            self.set_range("bottom", 0, length)
            self._adopt(area, np.linspace(0, length, len(area.psnr)))
        self.set_playhead(self._timeline.iteration)


class PsnrPlot(_TimelinePlot):
    """PSNR over the iterations, for the inspected area and for all areas."""

    def __init__(self, workspace: Workspace) -> None:
        tip = "How close the model is to the original in the loss, which the solver never sees."
        super().__init__(workspace, "PSNR", _AXIS, tip)
        self._range: tuple[float, float] | None = None
        self._settled = 0.0, 0.0
        self.add_curve("All areas", "whole")
        self.add_curve("This area", "area")
        self.item.vb.sigResized.connect(self._fit_height)

    def _fit_height(self) -> None:
        wanted = _SHORT_AXIS if self.item.vb.height() < theme().px(_SHORT_BELOW) else _AXIS
        if wanted != self.axes["left"].labelText:
            self.set_labels("Iteration", wanted)
        self._live.request()

    def _adopt(self, area: AreaRecord, places: np.ndarray) -> None:
        assert area.solution.psnr is not None
        curves = {"All areas": area.solution.psnr, "This area": area.psnr}
        late = []
        for (name, psnr), concept in zip(curves.items(), ("whole", "area"), strict=True):
            x = places if concept == "area" else np.arange(len(psnr))
            self.set_curve(name, psnr, x)
            peak = int(np.argmax(np.where(np.isfinite(psnr), psnr, -np.inf)))
            exact = np.flatnonzero(np.isposinf(psnr))  # where the curve stops
            text = f"exact at {exact[0]}" if exact.size else f"peak {psnr[peak]:.1f} dB at {peak}"
            self.set_mark(name, concept, (x[peak], psnr[peak]), text if concept == "area" else "")
            late += [*psnr[int(np.ceil(_CLIMB * (len(psnr) - 1))) :], psnr[peak]]
        finite = [value for value in late if np.isfinite(value)] or [0.0]
        self._settled = min(finite), max(finite)

    def _show(self, area: AreaRecord, iteration: int) -> None:
        super()._show(area, iteration)
        low, high = self._settled
        now = float(area.psnr[iteration])
        if np.isfinite(now):
            low = min(low, now)
        span = max(high - low, _LEAST_SPAN)
        label = min(theme().px(_LABEL_HEIGHT) / max(self.item.vb.height(), 1), 0.5)
        wanted = high - 1.1 * span, high + 1.1 * span * label / (1 - label)
        if wanted != self._range:
            self._range = wanted
            self.set_range("left", *wanted, 0)


class EnergyPlot(_TimelinePlot):
    """The inspected area's residual energy over the iterations."""

    def __init__(self, workspace: Workspace) -> None:
        tip = (
            "The error on the known pixels, which every iteration lowers. Where it goes on falling "
            "but PSNR does not rise, the model is overfitting."
        )
        super().__init__(workspace, "Residual energy", "Residual energy", tip)
        self.add_curve("Σ w|r|²", "residual")

    def _adopt(self, area: AreaRecord, places: np.ndarray) -> None:
        energy = area.detail.energy()
        positive = energy[np.isfinite(energy) & (energy > 0)]
        low, high = (positive.min(), positive.max()) if positive.size else (1.0, 1.0)
        self.set_decades("left", _decade)
        self.set_curve("Σ w|r|²", energy, places)
        self.set_range("left", min(low, high / 100), high)


def _decade(exponent: int) -> str:
    return number(10**exponent, 1) if 0 <= exponent <= 2 else power_of_ten(exponent)


class ErrorPlots(QWidget):
    """The PSNR plot beside the energy plot."""

    def __init__(self, workspace: Workspace, panels: Panels) -> None:
        super().__init__()
        self.psnr, self.energy = PsnrPlot(workspace), EnergyPlot(workspace)
        row((self.psnr, 3), (self.energy, 2), on=self, spacing=0)
