"""Assembles the Watch tab."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fase_gui.views.canvas.canvas import Canvas
from fase_gui.views.canvas.zoom_button import ZoomButton
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.watch.inspector import Inspector
from fase_gui.views.widgets.controls import ElidedLabel
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import LiveRefresh


class _Corner(QWidget):
    """The hint on the keys, and the zoom, for the tab bar."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._hint = ElidedLabel("", "muted")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row(self._hint, ZoomButton(context.camera), on=self, spacing=10)
        LiveRefresh(self, self._refresh, context.toolbox.changed)

    def _refresh(self) -> None:
        toolbox = self._context.toolbox
        keys = f"Hold O: original · H {'hides' if toolbox.show_outline else 'shows'} outlines"
        self._hint.setText("Showing the original" if toolbox.show_original else keys)


def build(context: AppContext) -> TabPage:
    canvas = Canvas(context)
    return TabPage(canvas, Inspector(context, canvas), _Corner(context), side_share=0.48)
