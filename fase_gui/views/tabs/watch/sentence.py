"""What one iteration did, in a sentence."""

import html
import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QTextDocument
from PySide6.QtWidgets import QLabel, QSizePolicy

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.widgets.numbers import complex_number, number
from fase_gui.views.widgets.theme import theme

_LINES = 3
_SIZES = (13, 12, 11, 10)


def amount(values: NDArray[np.complex128]) -> str:
    """One value for each channel, as one number: a grey picture's own, or else their length."""
    return complex_number(values[0]) if len(values) == 1 else number(float(np.linalg.norm(values)))


def bracketed(text: str) -> str:
    return f"({text})" if " " in text else text


def _coloured(text: str, concept: str) -> str:
    return f'<span style="color: {theme().colour(concept).name()}">{html.escape(text)}</span>'


def _patch_sentence(area: AreaRecord) -> str:
    assert area.patch_window
    down, across = area.patch_window.top - area.window.top, area.patch_window.left - area.window.left
    ways = (across, "right" if across > 0 else "left"), (down, "down" if down > 0 else "up")
    shift = " and ".join(f"{abs(count):,} {way}" for count, way in ways if count).replace(" ", " pixels ", 1)
    return (
        f"<b>The first function</b> is {_coloured('a patch of the picture', 'function')}, from {shift} "
        "(the dashed outline). The iterations fit what it leaves over, which hides the seam."
    )


def sentence(area: AreaRecord, iteration: int) -> str:
    """What an iteration did, as rich text."""
    detail = area.detail
    if iteration == 0 and detail.patch is not None:
        return _patch_sentence(area)
    if iteration == 0:
        start = "the weighted mean of the signal" if detail.mean.any() else "zero"
        return f"<b>Before the first iteration</b> the model is {start}. Play or step to add functions."
    if iteration > len(detail.indices):
        return f"<b>Iteration {iteration}</b> adds nothing: no function can lower the residual any further."
    coefficient = detail.coefficients[iteration - 1]
    function = _coloured(detail.dictionary.describe(int(detail.indices[iteration - 1])), "function")
    text = f"<b>Iteration {iteration}</b> adds {bracketed(amount(coefficient))} × {function}."
    before, after = detail.energy()[iteration - 1 : iteration + 1].tolist()
    effects = []
    if 0 < before < math.inf:
        share = number(100 * abs(1 - after / before), 2)
        verb = "falls" if after <= before else "rises"
        effects.append(f"The {_coloured('residual energy', 'residual')} {verb} by {share}&nbsp;%")
    change = float(area.psnr[iteration]) - float(area.psnr[iteration - 1])
    if math.isfinite(change):
        verb = "rises" if change > 0 else "falls"
        moves = f"{verb} by {abs(change):.2f}&nbsp;dB" if abs(change) >= 0.005 else "hardly moves"
        effects.append(f"{_coloured('PSNR in the loss', 'area')} {moves}")
    joint = ", but " if change <= -0.005 and after <= before else ", and "
    return f"{text} {joint.join(effects)}." if effects else text


def score_sentence(area: AreaRecord, iteration: int, index: int) -> str:
    """A function's score and rank in an iteration, as rich text."""
    detail = area.detail
    scores, function = detail.scores(iteration), detail.dictionary.describe(index)
    score, picks = scores[index], int(np.sum(detail.indices[:iteration] == index))
    rank = 1 + int(np.sum(scores > score * (1 + 1e-6)))
    history = {0: "not been selected", 1: "been selected once"}.get(picks, f"been selected {picks} times")
    return (
        f"{_coloured(function[:1].upper() + function[1:], 'function')} scores <b>{number(score)}</b> in "
        f"iteration {max(iteration, 1)}: place {rank:,} of {len(scores):,}. It has {history} so far."
    )


class Sentence(QLabel):
    """The sentence's card. Its height is fixed, so a long one gets smaller type and the plot keeps still."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._pointed: int | None = None
        self._ruler = QTextDocument(self, documentMargin=0)
        self.setProperty("role", "card")
        self.setAccessibleName("This iteration")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._live = follow_area(self, workspace, self._show)

    def point_at(self, index: int | None) -> None:
        """Describe this function's score instead of the iteration. None ends that."""
        self._pointed = index
        self._live.request()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._live.request()

    def _show(self, area: AreaRecord, iteration: int) -> None:
        look, index, room = theme(), self._pointed, _LINES * self.fontMetrics().lineSpacing()
        if self.maximumHeight() != (height := room + look.px(14)):
            self.setFixedHeight(height)
        pointed = index is not None and index < len(area.detail.dictionary)
        text = score_sentence(area, iteration, index or 0) if pointed else sentence(area, iteration)
        self._ruler.setDefaultFont(self.font())
        self._ruler.setTextWidth(self.width() - look.px(28))
        for size in _SIZES:
            sized = f'<span style="font-size: {int(size * look.scale)}px">{text}</span>'
            self._ruler.setHtml(sized)
            if self._ruler.size().height() <= room + look.px(3):
                break
        self.setText(sized)
