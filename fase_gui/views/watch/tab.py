"""Assembles the Watch tab."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fase_gui.views.canvas.canvas import Canvas
from fase_gui.views.shell import Page, Shell
from fase_gui.views.watch.inspector import Inspector
from fase_gui.views.widgets.controls import Button, Shrinking, plain_tip
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import Live


class _Corner(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._hint = Shrinking("", "muted")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._zoom = Button("Zoom", role="quiet")
        self._zoom.setToolTip(
            plain_tip("The wheel zooms, and Space with a drag pans.", "Click to fit the picture")
        )
        self._zoom.clicked.connect(shell.camera.fit)
        row(self._hint, self._zoom, on=self, spacing=10)
        Live(self, self._refresh, shell.camera.changed, shell.toolbox.changed)

    def _refresh(self) -> None:
        toolbox = self._shell.toolbox
        keys = f"Hold O for the original · H {'hides' if toolbox.show_outline else 'shows'} outlines"
        self._hint.setText("Showing the original" if toolbox.show_original else keys)
        self._zoom.setText(f"{100 * self._shell.camera.zoom:.0f} %")


def build(shell: Shell) -> Page:
    canvas = Canvas(shell)
    return Page(canvas, Inspector(shell, canvas), _Corner(shell))
