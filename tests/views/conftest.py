"""`app` is the real window, driven as a person would drive it."""

import time
from contextlib import contextmanager

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit

from fase_gui.model.preferences import Preferences
from fase_gui.views.app import open_window
from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.theme import theme

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


class App:
    def __init__(self, source, preferences):
        self.window = open_window(source, preferences)
        self.context, self.workspace = self.window.context, self.window.workspace
        self.experiment, self.timeline = self.workspace.experiment, self.workspace.timeline
        self.canvas, self.inspector = self.window.pages["Watch"].main, self.window.pages["Watch"].side
        started = []
        self.context.started.connect(lambda: started.append(True))
        self.activate()
        self.wait(lambda: started)

    def dispose(self):
        """Close without a question, and let go of everything, so that a test can see it freed."""
        if vars(self):
            if self.window.isVisible():
                self.context.guards.clear()
                self.context.quit_guards.clear()
                self.window.close()
            self.window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            vars(self).clear()

    def wait(self, condition, seconds=90):
        """Unlike Qt's own waits, this lets the workers run Python. A first run has to compile."""
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the app did not get there"
            time.sleep(0.002)
            QApplication.processEvents()

    def settle(self):
        """Wait until every job has ended and the views show its result."""
        for _ in range(3):
            QApplication.processEvents()
            self.wait(lambda: not self.workspace.busy)

    def activate(self):
        """It keeps asking, since a dialog may come between, and offscreen nothing hands the focus back."""

        def is_active():
            self.window.activateWindow()
            QApplication.processEvents()
            return QApplication.activeWindow() is self.window

        self.wait(is_active)

    def run(self, command):
        self.context.commands[command].trigger()
        self.settle()

    def press(self, keys):
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))
        self.settle()

    def click(self, widget, place=None, button=LEFT):
        QTest.mouseClick(widget, button, PLAIN, place or widget.rect().center())
        self.settle()

    def at(self, x, y):
        """Where the middle of a pixel of the picture is on the canvas."""
        return self.canvas.transform().map(QPointF(x + 0.5, y + 0.5)).toPoint()

    def drag(self, *points, modifiers=PLAIN):
        """Drag through these (x, y) of the picture."""
        places = [self.at(*point) for point in points]
        QTest.mousePress(self.canvas, LEFT, modifiers, places[0])
        for place in places[1:]:
            QTest.mouseMove(self.canvas, place)
        QTest.mouseRelease(self.canvas, LEFT, modifiers, places[-1])
        self.settle()

    def slide(self, slider, share):
        self.click(slider, QPoint(round(share * slider.width()), slider.height() // 2))

    def choose(self, choice, text):
        QTest.mouseClick(choice, LEFT)
        view = choice.view()
        view.setCurrentIndex(choice.model().index(choice.findText(text, Qt.MatchFlag.MatchContains), 0))
        QTest.keyClick(view, Qt.Key.Key_Return)
        self.activate()
        self.settle()

    def with_file(self, command, path):
        """Run a command, and type a path into the file dialog that it opens."""

        def answer():
            dialog = QApplication.activeModalWidget()
            assert isinstance(dialog, QFileDialog)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        QTimer.singleShot(0, self.window, answer)
        self.run(command)
        self.activate()

    @contextmanager
    def answering(self, path):
        """Meanwhile, give each question its default answer, and each file dialog this path."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
                dialog.accept()
            elif dialog:
                QTest.mouseClick([*dialog.buttons.values()][-1], LEFT)

        # A timer is silent while its own call lasts, and an answer may open the next dialog.
        timer = QTimer(self.window, interval=10)
        timer.timeout.connect(lambda: QTimer.singleShot(0, timer, answer))
        timer.start()
        yield
        self.settle()
        timer.deleteLater()
        timer.stop()
        self.activate()

    def accept_offer(self, text):
        """Click this button of a message."""
        buttons = self.window.messages.findChildren(QAbstractButton)
        self.click(next(button for button in buttons if button.text() == text and button.isVisible()))

    def seen(self, widget=None) -> np.ndarray:
        return to_array((widget or self.canvas).grab().toImage())

    def colour_at(self, x, y):
        place = self.at(x, y)
        return self.seen()[place.y(), place.x()].astype(int)

    @property
    def messages(self):
        return [toast.text.text() for toast in self.window.messages.toasts]


@pytest.fixture
def start_app(qtbot):
    """Opens a window on a file or "sample:NAME", without waiting for a result.

    Only a `guarded` one asks before discarding work, since an unanswered question would hang the test.
    """
    apps = []

    def start(source=None, preferences=None, guarded=False):
        apps.append(App(source, preferences or Preferences()))
        if not guarded:
            apps[-1].context.guards.clear()
        return apps[-1]

    yield start
    for app in reversed(apps):
        app.dispose()
    theme().set_mode("system")
    theme().set_scale(1)


@pytest.fixture
def app(start_app):
    """The window as it first opens, solved and paused at the last iteration."""
    app = start_app()
    app.settle()
    app.run("run.last")
    return app


@pytest.fixture
def endless_solve(app, monkeypatch):
    """From now on every solve gets half way, and stays there until it is cancelled."""

    def solve(state, token, **_):
        while True:
            token.progress(1, 2)
            time.sleep(0.002)

    for module in ("solver", "documents"):
        monkeypatch.setattr(f"fase_gui.model.{module}.solve", solve)
