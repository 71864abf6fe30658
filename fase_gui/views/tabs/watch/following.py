"""How the inspector's parts follow the inspected area along the timeline."""

from collections.abc import Callable

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QWidget

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.live import LiveRefresh


def follow_area(
    widget: QWidget, workspace: Workspace, show: Callable[[AreaRecord, int], None], *signals: SignalInstance
) -> LiveRefresh:
    """Call `show(area, its iteration)` whenever either changes, while the widget is visible."""
    inspected, timeline = workspace.inspected, workspace.timeline

    def refresh() -> None:
        if inspected.area:
            show(inspected.area, inspected.area.iteration_at(timeline.iteration))

    return LiveRefresh(
        widget, refresh, inspected.changed, timeline.moved, *signals, throttle_while=lambda: timeline.playing
    )
