"""What one iteration did, in a sentence."""

import html
import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from fase_gui.model.focus import Area
from fase_gui.model.workspace import Workspace
from fase_gui.views.theme import theme
from fase_gui.views.watch.following import follow_area


def sentence(area: Area, iteration: int) -> str:
    """As rich text. For a colour picture, the amount is the root mean square over the channels."""
    inspection = area.inspection
    if iteration == 0:
        start = "the weighted mean of the signal" if inspection.mean.any() else "zero"
        return f"<b>Before the first iteration</b> the model is {start}. Play or step to add functions."
    coefficient = inspection.coefficients[iteration - 1]
    amount = float(np.sqrt(np.mean(np.abs(coefficient) ** 2)))
    size = f"{amount:.0f}" if amount >= 100 else f"{amount:.2g}" if amount < 1 else f"{amount:.1f}"
    function = html.escape(inspection.dictionary.describe(int(inspection.indices[iteration - 1])))
    text = (
        f"<b>Iteration {iteration}</b> adds {size} × "
        f'<span style="color: {theme().colours.function}">{function}</span>.'
    )
    change = float(area.psnr[iteration]) - float(area.psnr[iteration - 1])
    if math.isfinite(change):
        text += f" PSNR here moves by {round(change, 2) + 0:+.2f}&nbsp;dB.".replace("-", "−")
    return text


class Sentence(QLabel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setProperty("role", "card")
        self.setAccessibleName("This iteration")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        follow_area(self, workspace, self._show)

    def _show(self, area: Area, iteration: int) -> None:
        # Room for the longest sentence, so that the plot below keeps still.
        lines = 2 if self.width() > theme().px(380) and len(area.inspection.dictionary.parts()) == 1 else 3
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + theme().px(14))
        self.setText(sentence(area, iteration))
