"""Drawing the app's own views with no window and no display, for commands and documentation."""

import os
import time
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QWidget

from fase_gui.model.experiment import ExperimentState
from fase_gui.model.preferences import Preferences
from fase_gui.model.workspace import Workspace
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.theme import theme


class OffscreenWorkspace:
    """A workspace without a window. A `with` statement solves it and moves the timeline to its end."""

    def __init__(self, state: ExperimentState) -> None:
        if QApplication.instance() is None:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
            QApplication(["fase-lab"])
        theme()
        self._host = QWidget()
        self.workspace = Workspace(state.picture, Preferences(), self._host)
        self.context = AppContext(self.workspace, self._host)
        self.workspace.solver.autoplay = False
        self.workspace.experiment.restore(replace(state, other_settings=None))

    def __enter__(self) -> Self:
        try:
            self.settle()
        except BaseException:
            self.__exit__()
            raise
        self.workspace.timeline.seek(self.workspace.timeline.length)
        return self

    def __exit__(self, *_: object) -> None:
        self.workspace.close()
        self._host.deleteLater()
        QApplication.sendPostedEvents(self._host, QEvent.Type.DeferredDelete)

    def settle(self) -> None:
        """Wait for every job. One that fails raises ValueError with its message."""
        QApplication.processEvents()
        while self.workspace.busy:
            time.sleep(0.002)  # unlike Qt's own waits, this lets the workers run Python
            QApplication.processEvents()
        for notice in self.workspace.notices.current.values():
            if notice.level == "error":
                raise ValueError(notice.text)

    def render(self, view: QWidget, width: int, height: int) -> NDArray[np.uint8]:
        """The view as (height, width, 3) RGB, times the screen's pixel ratio. It becomes ours to delete."""
        if view.parent() is not self._host:
            view.setParent(self._host, Qt.WindowType.Window)
            view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        view.setFixedSize(width, height)
        view.show()
        self.settle()
        return to_array(view.grab().toImage())
