"""The same work in the real window on a photograph of 5 and of 50 megapixels: time and peak memory.

    xvfb-run -s "-screen 0 1366x768x24" python tests/benchmarks/large_picture.py

The table goes into docs/benchmarks.md. Each size runs in a process of its own, with autosave on.
"""

import gc
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from app_speed import LEFT, PLAIN, Paints, settle, spin
from common import publish, table
from PIL import Image
from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.files.samples import load_sample
from fase_gui.model.preferences import Preferences
from fase_gui.views.app import SWITCH_SECONDS, open_window

SIZES = {"5 megapixels": (1826, 2739), "50 megapixels": (5774, 8660)}
STROKES = 7


def make_photograph(path, height, width):
    """The coffee sample, mirrored over and over, so that both sizes have the same detail."""
    pixels = np.pad(load_sample("coffee").pixels, ((0, height - 400), (0, width - 600), (0, 0)), "symmetric")
    Image.fromarray(pixels).save(path, quality=92)


def timed(act, done=lambda: True):
    """Seconds until `done()` holds and is drawn, and the longest that the window was deaf meanwhile."""
    loop, beats = QEventLoop(), [time.perf_counter()]
    timer = QTimer(loop, interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
    act()
    timer.start()
    loop.exec()
    timer.stop()
    QApplication.processEvents()
    beats.append(time.perf_counter())
    return beats[-1] - beats[0], np.diff(beats).max()


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def milliseconds(times):
    return f"{1000 * np.median(times):.{int(np.median(times) < 0.01)}f} ms"


def painting(window):
    """Strokes 300 pixels long, spread over the picture, with all of it in view."""
    workspace, canvas = window.workspace, window.pages["Watch"].main
    height, width = workspace.experiment.picture.size
    moves, results = [], []
    for number in range(STROKES):
        left, top = (0.05 + 0.8 * (number * 0.38 % 1)) * width, (number + 0.5) / STROKES * height
        places = [canvas.transform().map(QPointF(left + x, top + x / 3)).toPoint() for x in range(0, 301, 15)]
        QTest.mousePress(canvas, LEFT, PLAIN, places[0])
        for place in places:
            start = time.perf_counter()
            QTest.mouseMove(canvas, place)
            QApplication.processEvents()
            moves.append(time.perf_counter() - start)
            spin(1 / 60)
        results.append(
            timed(
                lambda end=place: QTest.mouseRelease(canvas, LEFT, PLAIN, end),
                lambda: workspace.solver.is_current,
            )
        )
        settle(workspace)
        workspace.timeline.seek(workspace.timeline.length)
    waits, stalls = zip(*results, strict=True)
    return {
        "One move of the brush": milliseconds(moves),
        "From the end of a stroke to its result": milliseconds(waits),
        "Longest pause of the window meanwhile": milliseconds(stalls),
    }


def watching(window):
    workspace, timeline, camera = window.workspace, window.workspace.timeline, window.context.camera
    canvas = window.pages["Watch"].main
    changes = []
    for rho in (0.7, 0.75, 0.85, 0.9, 0.8):
        changes.append(
            timed(lambda rho=rho: workspace.experiment.change(rho=rho), lambda: workspace.solver.is_current)[
                0
            ]
        )
        settle(workspace)
    timeline.seek(100)  # from here, each frame shows a new iteration
    paints = Paints(canvas, lambda: timeline.iteration)
    timed(timeline.play, lambda: not timeline.playing)
    canvas.removeEventFilter(paints)
    frames = list({iteration: moment for moment, iteration in paints.seen}.values())
    zooms = [timed(lambda by=by: camera.zoom_by(by))[0] for by in [1.25] * 8 + [0.8] * 8]
    return {
        "From a change of decay to its result": milliseconds(changes),
        "Playback": f"{(len(frames) - 1) / (frames[-1] - frames[0]):.0f} frames a second",
        "One notch of zoom (mean)": milliseconds([np.mean(zooms)]),
    }


def measure(path):
    QApplication([])
    sys.setswitchinterval(SWITCH_SECONDS)
    window = open_window(None, Preferences(path.with_name("preferences.json")))
    gc.freeze()
    workspace, documents = window.workspace, window.workspace.documents
    settle(workspace)
    rows = {"Memory before opening": f"{peak_memory():,.0f} MB"}
    opening, _ = timed(lambda: documents.open(path), lambda: workspace.experiment.picture.path == path)
    rows |= {"Opening the JPEG": f"{opening:.2f} s"} | painting(window) | watching(window)
    rows["Peak memory so far"] = f"{peak_memory():,.0f} MB"
    for title, write, name in (
        ("Saving the experiment", documents.save, "work.fase"),
        ("Exporting as JPEG", documents.export, "filled.jpg"),
    ):
        seconds, _ = timed(lambda w=write, n=name: w(path.with_name(n)), lambda: not workspace.busy)
        rows[title] = f"{seconds:.2f} s"
    rows["Peak memory with those"] = f"{peak_memory():,.0f} MB"
    assert not [notice for notice in workspace.notices.current.values() if notice.level == "error"]
    window.context.guards.clear()  # or it would ask about the unsaved strokes
    window.close()
    return rows


def side_by_side():
    columns = []
    for size in SIZES.values():
        with tempfile.TemporaryDirectory() as folder:
            # A child inherits its parent's peak memory, so the photograph is made in a child too.
            command = [sys.executable, __file__, str(Path(folder) / "photograph.jpg")]
            subprocess.run([*command, *map(str, size)], check=True)
            environment = os.environ | {"XDG_DATA_HOME": folder}
            columns.append(json.loads(subprocess.check_output(command, env=environment)))
    return table(["What", *SIZES], [[row, *(column[row] for column in columns)] for row in columns[0]])


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            publish("large", side_by_side())
        case [path]:
            print(json.dumps(measure(Path(path))))
        case [path, height, width]:
            make_photograph(path, int(height), int(width))
