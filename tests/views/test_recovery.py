"""The app is really killed, and the next start is asked what it has."""

import subprocess
import sys

import numpy as np
import pytest

from fase_gui.files.experiments import find_recoveries, read_experiment
from fase_gui.files.samples import load_sample
from fase_gui.model import autosaver
from fase_gui.model.preferences import Preferences, data_folder

# Saves with one stroke, finishes a second and stays in the middle of a third. Once that is autosaved it
# saves again, to a disk that hangs before the file is complete.
DOOMED = """
import sys, time, zipfile
from pathlib import Path
from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from fase_gui.files.experiments import Autosave
from fase_gui.model.preferences import Preferences
from fase_gui.views.app import open_window

def spin(milliseconds):
    QTimer.singleShot(milliseconds, (loop := QEventLoop()).quit)
    loop.exec()

def stroke(y, release=True):
    start, end = (canvas.transform().map(QPointF(x, y)).toPoint() for x in (20, 60))
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(canvas, end)
    if release:
        QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=end)

def hang(*_):
    print("ready", flush=True)
    time.sleep(60)

def save_and_note(store, work, path, save=Autosave.save):
    save(store, work, path)
    autosaved.append(work.mask)

autosaved, Autosave.save = [], save_and_note
application, folder = QApplication([]), Path(sys.argv[1])
window = open_window(None, Preferences(folder / "p.json"))
canvas, documents = window.pages["Watch"].main, window.workspace.documents
while not window.workspace.experiment.mask.any():
    spin(20)
stroke(20)
documents.save(folder / "work.fase")
while documents.modified:
    spin(20)
stroke(60)
stroke(100, release=False)
while not any(mask[100, 40] for mask in autosaved):
    spin(20)
zipfile.ZipFile.writestr = hang
QTest.keySequence(canvas, Qt.Modifier.CTRL | Qt.Key.Key_S)
application.exec()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the child finds its folder through XDG_DATA_HOME")
def test_a_kill_in_mid_stroke_and_mid_save_loses_neither_the_file_nor_the_painting(start_app, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", DOOMED, tmp_path], stdout=subprocess.PIPE, text=True
    ) as doomed:
        try:
            assert doomed.stdout.readline() == "ready\n"
        finally:
            doomed.kill()
    assert list(tmp_path.glob(".fase-*.part"))
    assert read_experiment(tmp_path / "work.fase").mask[[20, 60, 100], 40].tolist() == [True, False, False]

    app = start_app(None, Preferences(tmp_path / "p.json"))
    app.settle()
    assert "unsaved work on work.fase" in app.messages[-1]
    app.accept_offer("Recover")
    assert app.experiment.mask[[20, 60, 100], 40].all()
    assert (app.window.isWindowModified(), app.messages) == (True, [])
    app.press("Ctrl+S")
    np.testing.assert_array_equal(read_experiment(tmp_path / "work.fase").mask, app.experiment.mask)
    app.window.close()
    assert list((data_folder() / "autosave").iterdir()) == []


def test_work_that_is_set_aside_is_what_is_autosaved_and_it_can_be_discarded(
    start_app, tmp_path, monkeypatch
):
    monkeypatch.setattr(autosaver, "_DELAY_MS", 0)
    app, root = start_app(None, Preferences(tmp_path / "p.json")), data_folder() / "autosave"
    app.drag((20, 20))
    painted = app.experiment.mask.copy()
    app.experiment.set_aside()
    app.experiment.open(load_sample("stripes"))
    app.drag((50, 50))
    assert find_recoveries(root) == []  # its app is alive
    app.workspace.findChild(autosaver.Autosaver)._store._owner.release()
    np.testing.assert_array_equal(find_recoveries(root)[0].load().mask, painted)

    other = start_app(None, Preferences(tmp_path / "p.json"))
    other.settle()
    other.workspace.notices.withdraw("recovery")
    other.run("file.recover")
    other.accept_offer("Discard")
    other.accept_offer("Undo")
    other.accept_offer("Discard")
    other.window.close()
    assert (find_recoveries(root), other.context.commands["file.recover"].isEnabled()) == ([], False)


def test_a_failing_autosave_is_told_once(start_app, tmp_path, monkeypatch):
    monkeypatch.setattr(autosaver, "_DELAY_MS", 0)
    data_folder().parent.mkdir(parents=True, exist_ok=True)
    data_folder().write_text("in the way")
    app = start_app(None, Preferences(tmp_path / "p.json"))
    app.drag((20, 20))
    assert app.messages[-1].startswith("Autosave has failed")
    app.workspace.notices.withdraw("autosave")
    app.drag((50, 20))
    assert app.messages == []
