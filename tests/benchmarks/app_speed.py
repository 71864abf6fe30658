"""How quick the app is: starting, following the decay slider, playing, and painting on 50 megapixels.

Run it on a real or virtual display: xvfb-run -s "-screen 0 1366x768x24" python tests/benchmarks/app_speed.py
"""

import gc
import os
import subprocess
import sys
import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.files.pictures import picture_from_array
from fase_gui.files.samples import load_sample
from fase_gui.model.preferences import Preferences
from fase_gui.views.app import SWITCH_SECONDS, open_window

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
EMPTY = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import pyqtgraph
class Window(pyqtgraph.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        QTimer.singleShot(0, lambda: os._exit(0))
application = QApplication([])
window = Window()
window.show()
application.exec()
"""
OURS = """
import os
from fase_gui.cli import main
from fase_gui.views import app
app._begin = lambda *_: os._exit(0)  # it is called once the window has been drawn
main()
"""


class Paints(QObject):
    """When a widget was painted, and what `state()` was then."""

    def __init__(self, widget, state):
        super().__init__(widget)
        self.state, self.seen = state, []
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.seen.append((time.perf_counter(), self.state()))
        return False


def spin(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def settle(workspace):
    spin(0.2)
    while workspace.busy:
        spin(0.02)


def spread(seconds):
    return "median {:.1f} ms, 95 % within {:.1f} ms".format(*np.percentile(seconds, [50, 95]) * 1000)


def starting():
    times = {EMPTY: [], OURS: []}
    # An installed package has its bytecode, as the libraries do.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    for code in [EMPTY, OURS] * 5:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", code], check=True, env=environment)
        times[code].append(time.perf_counter() - start)
    empty, ours = (np.median(values) for values in times.values())
    print(f"Start: {ours:.2f} s, against {empty:.2f} s for an empty window: {ours / empty:.2f} ×")


def dragging(window):
    workspace, slider = window.workspace, window.settings.controls["rho"].slider
    window.context.commands["pattern.block"].trigger()
    settle(workspace)
    workspace.timeline.seek(workspace.timeline.length)
    paints = Paints(window.pages["Watch"].main, lambda: workspace.solver.solution.state.settings.rho)
    moves = []
    QTest.mousePress(slider, LEFT, PLAIN, QPoint(8, 8))
    for x in range(12, slider.width() - 8, 4):
        moved = time.perf_counter()
        QTest.mouseMove(slider, QPoint(x, 8))
        moves.append((moved, workspace.experiment.settings.rho))
        spin(1 / 60)
    QTest.mouseRelease(slider, LEFT, PLAIN, QPoint(x, 8))
    settle(workspace)
    lags = [next(t for t, shown in paints.seen if t > moved and shown >= rho) - moved for moved, rho in moves]
    paints.parent().removeEventFilter(paints)
    print(f"Decay slider, from the pointer to one block's result: {spread(lags)}")


def playing(window):
    workspace, timeline = window.workspace, window.workspace.timeline
    pixels = np.pad(load_sample("coffee").pixels, ((0, 112), (0, 168), (0, 0)), "reflect")
    workspace.experiment.open(picture_from_array(pixels, "768 × 512"))
    workspace.experiment.change(rho=0.8, iterations=1000)
    window.context.commands["pattern.blocks"].trigger()
    settle(workspace)
    timeline.seek(200)  # from here, each frame shows a new iteration
    paints = Paints(window.pages["Watch"].main, lambda: timeline.iteration)
    timeline.play()
    while timeline.playing:
        spin(0.1)
    times = list({iteration: moment for moment, iteration in paints.seen}.values())
    paints.parent().removeEventFilter(paints)
    rate, screen = (len(times) - 1) / (times[-1] - times[0]), window.screen().refreshRate()
    print(f"Playing {workspace.inspected.area.count} blocks: {rate:.0f} frames a second at {screen:.0f} Hz;")
    print(f"  between frames: {spread(np.diff(times))}")


def painting(window, height, width):
    workspace, canvas = window.workspace, window.pages["Watch"].main
    pixels = np.tile(load_sample("coffee").pixels, (height // 400, width // 600, 1))
    workspace.experiment.open(picture_from_array(pixels, "tiled"))
    settle(workspace)
    places = [canvas.transform().map(QPointF(x, height / 2)).toPoint() for x in np.linspace(50, 550, 40)]
    QTest.mousePress(canvas, LEFT, PLAIN, places[0])
    times = []
    for place in places:
        start = time.perf_counter()
        QTest.mouseMove(canvas, place)
        QApplication.processEvents()
        times.append(time.perf_counter() - start)
    QTest.mouseRelease(canvas, LEFT, PLAIN, places[-1])
    print(f"One move of the brush on {height * width / 1e6:.1f} megapixels: {spread(times)}")


if __name__ == "__main__":
    starting()
    application = QApplication([])
    sys.setswitchinterval(SWITCH_SECONDS)
    window = open_window(None, Preferences())
    gc.freeze()
    settle(window.workspace)
    dragging(window)
    playing(window)
    window.workspace.experiment.change(iterations=250)
    painting(window, 400, 600)
    painting(window, 6000, 8400)
    window.context.guards.clear()  # or it would ask about the unsaved strokes
    window.close()
