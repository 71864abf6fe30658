"""How the inspector's parts follow the inspected area along the timeline."""

from collections.abc import Callable

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QWidget

from fase_gui.model.focus import Area
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.live import Live


def follow_area(
    widget: QWidget, workspace: Workspace, show: Callable[[Area, int], None], *signals: SignalInstance
) -> Live:
    """Call `show(area, its iteration)` whenever either changes, while the widget is visible."""
    focus, timeline = workspace.focus, workspace.timeline

    def refresh() -> None:
        if focus.area:
            show(focus.area, focus.area.iteration_at(timeline.iteration))

    return Live(widget, refresh, focus.changed, timeline.moved, *signals, hurried=lambda: timeline.playing)
