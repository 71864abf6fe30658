"""The six images of an area, which the inspector and the animation both show."""

import numpy as np

from fase_gui.files.display import Display
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.images import rgba
from fase_gui.views.widgets.score_map import ScoreMap
from fase_gui.views.widgets.theme import theme

_TEXTS = {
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
_SCORE_DECADES = 2


class AreaImages:
    """Keeps the six panels of an area up to date. Its owner lays them out."""

    score_map: ScoreMap

    def __init__(self) -> None:
        self.panels = {name: ImagePanel(*texts) for name, texts in _TEXTS.items()}
        self.area: AreaRecord | None = None
        self._residual_level = 1.0

    def show_inputs(self, area: AreaRecord, display: Display, rho: float) -> None:
        """Show the signal with the loss in its colour, and the weights for this decay."""
        detail = area.detail
        signal = display.rgba(detail.signal)
        signal[detail.weights == 0] = 0
        # `lost` also marks what lies beyond a crop, which is not part of the loss.
        signal[detail.lost & (detail.crop(area.solution.state.mask)[..., 0] > 0)] = rgba(
            theme().colour("loss", 0.55)
        )
        signal[detail.target] = rgba(theme().colour("loss"))
        self.panels["signal"].show_pixels(signal)
        weights = area.weights_for(rho)
        # The root shows the faint far weights, which still add up to a good share.
        shown = np.sqrt(weights / (weights.max() or 1))
        self.panels["weights"].show_values(shown, "weights", 0, 1, ("0", f"{weights.max():.2g}"))

    def show_iteration(
        self,
        area: AreaRecord,
        display: Display,
        iteration: int,
        pointed: int | None = None,
        imaginary: bool = False,
    ) -> None:
        """Show the other four. The function is the one that is `pointed` at, or else the selected one."""
        if area is not self.area:
            self._adopt(area)
        detail, level = area.detail, self._residual_level
        model = detail.model(iteration)
        self.panels["model"].show_pixels(display.rgba(model))
        residual = np.where(detail.weights > 0, (detail.signal - model).mean(axis=-1), 0)
        self.panels["residual"].show_values(residual, "signed", -level, level)

        picks = detail.indices[:iteration]
        winner = int(picks[-1]) if 0 < iteration == len(picks) else None
        pointed = pointed if pointed is not None and pointed < len(detail.dictionary) else None
        scores, panel, grid = detail.scores(iteration), self.panels["scores"], self.score_map.grid
        shares = np.maximum(scores / (scores.max() or 1), 10.0**-_SCORE_DECADES)
        decades, places = np.where(grid >= 0, np.log10(shares)[grid], np.nan), self.score_map.places
        panel.show_values(decades, "scores", -_SCORE_DECADES, 0, ("1 %", "best"))
        rings = [(index, look) for index, look in ((pointed, "text"), (winner, "loss")) if index is not None]
        panel.set_marks(
            [(places[index, 0], places[index, 1], concept, 5) for index, concept in rings],
            places[np.unique(picks)].tolist(),
        )
        panel.set_labels(self.score_map.labels(picks))

        panel, index = self.panels["function"], winner if pointed is None else pointed
        panel.symbol = ("Im φ" if imaginary else "Re φ") if detail.dictionary.is_complex else "φ"
        if index is not None:
            function = detail.dictionary[index]
            peak, imaginary = float(np.abs(function).max()), imaginary and detail.dictionary.is_complex
            panel.show_values(function.imag if imaginary else function.real, "signed", -peak, peak)
        elif iteration == 0 and detail.patch is not None:
            panel.symbol = "patch"
            panel.show_pixels(display.rgba(detail.patch))
        else:
            panel.show_pixels(None, "None selected")

    def _adopt(self, area: AreaRecord) -> None:
        detail = area.detail
        if self.area is None or self.area.detail.dictionary is not detail.dictionary:
            self.score_map = ScoreMap(detail.dictionary)
            self.panels["scores"].axes = self.score_map.axes
        self.area = area
        self.panels["scores"].symbol = "|R|·D" if (detail.prior == 1).all() else "|R|·D·b"
        for name in ("model", "residual"):
            self.panels[name].set_outline(detail.target)
        # One level for the whole run, so that the residual is seen to fade.
        left_over = detail.signal if detail.patch is None else detail.signal - detail.patch
        support = left_over[detail.weights > 0].mean(axis=-1)
        spread = 2 * float(support.std()) if support.size else 0.0
        self._residual_level = spread or float(np.abs(support).max(initial=0)) or 1.0
