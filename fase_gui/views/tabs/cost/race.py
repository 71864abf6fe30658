"""The column that times SE, FSE and FaSE on the inspected area."""

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap

from fase_gui.model.cost import RaceProgress
from fase_gui.views.tabs.cost.column import CONCEPTS, CostColumn
from fase_gui.views.widgets.controls import Button, plain_tip
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.images import colour_map, to_image
from fase_gui.views.widgets.numbers import duration, number
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

_SOLVERS = ("SE", "FSE", "FaSE")
_NOISE = 1e-7
_BAR, _STRIPES = 36, 15
_GOLDEN = 0.6180339887  # Its multiples give neighbouring functions very different colours.


class RaceBars(Figure):
    """A bar for each solver, with a stripe for each iteration in the colour of the function chosen."""

    def __init__(self) -> None:
        super().__init__("Choices")
        self.runs: dict[str, RaceProgress] = {}
        self.running = False
        self.exclusions: dict[str, str] = {}
        self.setToolTip(plain_tip("Each stripe is an iteration, coloured by the function that it chose."))

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(200), theme().px(len(_SOLVERS) * _BAR))

    def status(self, solver: str) -> str:
        if run := self.runs.get(solver):
            done = f"{run.length:,}" if run.finished else f"{len(run.indices):,} of {run.length:,}"
            return f"{done} iteration{'s' * (run.length > 1)} in {duration(run.seconds[-1])}"
        return self.exclusions.get(solver) or ("Waiting for its turn" if self.running else "Not run")

    def pixmap(self) -> QPixmap:
        pixmap = QPixmap(self.size() * 3)
        pixmap.setDevicePixelRatio(3)
        pixmap.fill(theme().colour("panel"))
        with QPainter(pixmap) as painter:
            self._draw(painter)
        return pixmap

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._draw(painter)
            if self.hasFocus():
                painter.setPen(theme().pen("accent", 1))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _draw(self, painter: QPainter) -> None:
        look, pitch = theme(), self.height() / len(_SOLVERS)
        painter.setFont(look.font(12))
        for place, solver in enumerate(_SOLVERS):
            line = QRectF(0, round(place * pitch), self.width(), look.px(_BAR - _STRIPES - 3))
            painter.setPen(look.colour(CONCEPTS[solver]))
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, solver)
            painter.setPen(look.colour("text" if solver in self.runs else "muted"))
            right = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
            painter.drawText(line, right, self.status(solver))
            track = QRectF(0, line.bottom(), self.width(), pitch - line.height() - look.px(3))
            painter.fillRect(track, look.colour("hover"))
            if run := self.runs.get(solver):
                stripes = colour_map(run.indices[None] * _GOLDEN % 1, "scores", 0, 1)
                # Empty stripes stand for what is still to come, so that equal choices line up.
                padded = np.pad(stripes, [(0, 0), (0, run.length - len(run.indices)), (0, 0)])
                painter.drawImage(track, to_image(padded))


class Race(CostColumn):
    """Each solver's time over the iterations, its selections, and how they compare."""

    def __init__(self) -> None:
        self.bars, self.button = RaceBars(), Button("Race again", "restart", "outlined")
        # It keeps the width of its longer text, so that this is never drawn cut short after "Stop".
        self.button.setMinimumWidth(self.button.sizeHint().width())
        plot = Plot("Race", "Iteration", "Time so far")
        plot.set_decades("left", lambda exponent: duration(10.0**exponent, 1))
        plot.axes["bottom"].whole = True
        for solver in _SOLVERS:
            plot.add_curve(solver, CONCEPTS[solver])
        caption = "Selective Extrapolation (SE), its Fourier form (FSE) and FaSE, timed on this area."
        super().__init__("Race", caption, plot, self.bars, self.button)

    def reset(self, exclusions: dict[str, str], iterations: int) -> None:
        self.bars.runs, self.bars.exclusions = {}, exclusions
        for solver in _SOLVERS:
            self.plot.set_curve(solver, [])
            self.plot.set_mark(solver, CONCEPTS[solver], None)
        self.plot.set_range("bottom", 0, iterations)
        self.plot.set_range("left", 1e-4, 1)
        self._refresh()

    def show_running(self, running: bool) -> None:
        self.bars.running = running
        self.bars.update()
        self.button.setText("Stop" if running else "Race again")
        self.button.setAccessibleName(self.button.text())
        self.button.set_icon("stop" if running else "restart")

    def add(self, run: RaceProgress) -> None:
        runs = self.bars.runs
        runs[run.solver] = run
        self.plot.set_curve(run.solver, run.seconds, np.arange(1, len(run.seconds) + 1))
        self.plot.set_mark(run.solver, CONCEPTS[run.solver], (len(run.seconds), run.seconds[-1]))
        low = min(1e-4, *(each.seconds[0] for each in runs.values()))
        self.plot.set_range("left", low, max(1, *(each.seconds[-1] for each in runs.values())))
        self._refresh()

    def _refresh(self) -> None:
        self.bars.update()
        self.bars.setAccessibleDescription(". ".join(f"{s}: {self.bars.status(s)}" for s in _SOLVERS))
        self.conclude(*_verdict(self.bars.runs))


def _verdict(runs: dict[str, RaceProgress]) -> tuple[str, str]:
    fase, se = runs.get("FaSE"), runs.get("SE")
    if fase is None or not fase.finished:
        return "", "FaSE goes first."
    tables = f"The part of C that it read took {duration(fase.table_seconds, 2)} beforehand."
    if se is None:
        return f"FaSE took {duration(fase.seconds[-1])}.", tables
    done = len(se.indices)
    alike, sizes = se.indices == fase.indices[:done], np.abs(se.coefficients)
    in_noise = not alike.all() and sizes[np.argmin(alike)] < _NOISE * sizes.max()
    factor = number(se.seconds[-1] / fase.seconds[done - 1], 2)
    return (
        f"FaSE was {factor} times as fast as SE,",
        f"and chose the same function in {alike.sum():,} of {done:,} iterations"
        f"{' (the rest fit rounding noise)' * bool(in_noise)}. {tables}",
    )
