"""Starting the application."""

import gc
import sys
from functools import partial
from importlib import resources
from pathlib import Path
from types import TracebackType

from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fase_gui.files.samples import PREFIX, load_sample
from fase_gui.model.notices import Notice, Notices, explain
from fase_gui.model.preferences import Preferences, default_path
from fase_gui.model.workspace import Workspace
from fase_gui.views.window.main_window import MainWindow

_FIRST_SAMPLE = "coffee"
# Each event waits this long for a worker that is running Python. The default of 5 ms makes it stutter.
# Windows counts the wait in whole milliseconds, and with less than one the threads would spin.
SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0005


def open_window(source: str | None, preferences: Preferences) -> MainWindow:
    """Show the window. The core and `source`, a file or "sample:NAME", load once it has been drawn."""
    workspace = Workspace(load_sample(_FIRST_SAMPLE), preferences, None)
    window = MainWindow(workspace)
    window.context.started.connect(partial(_begin, workspace, source or PREFIX + _FIRST_SAMPLE))
    window.show()
    return window


def _begin(workspace: Workspace, source: str) -> None:
    workspace.solver.warm_up()
    if source.startswith(PREFIX):
        workspace.documents.open_sample(source.removeprefix(PREFIX))
    else:
        workspace.documents.open(Path(source))


def report_error(notices: Notices, kind: type, error: BaseException, traceback: TracebackType | None) -> None:
    """Log an exception that nothing caught and show it as a message, so that the app goes on."""
    notice = Notice(explain(error), "error", "unexpected")
    if notices.current.get(notice.topic) != notice:  # showing it may repaint whatever failed
        notices.post(notice)


def run_app(path: str | None) -> int:
    application = QApplication(["fase-lab"])
    application.setApplicationName("FaSE Lab")
    application.setDesktopFileName("fase-lab")
    icon = QPixmap()
    svg = (resources.files("fase_resources") / "icon.svg").read_bytes()
    icon.loadFromData(svg)
    application.setWindowIcon(QIcon(icon))
    sys.setswitchinterval(SWITCH_SECONDS)
    window = open_window(path, Preferences(default_path()))
    gc.freeze()  # what exists now stays, so later collections need not walk it
    sys.excepthook = partial(report_error, window.workspace.notices)
    try:
        return application.exec()
    finally:
        sys.excepthook = sys.__excepthook__
