"""Moves the timeline to a viewpoint's iteration, once there is a solution to show."""

import numpy as np
from PySide6.QtCore import QObject, QTimer

from fase_gui.model.experiment import Experiment
from fase_gui.model.inspected_area import InspectedArea
from fase_gui.model.solver import Solver
from fase_gui.model.timeline import Timeline

_AREA_MS = 320


class TimelineCue(QObject):
    """A waiting `Viewpoint.timeline`. Any edit, or any move of the timeline by the user, cancels it."""

    def __init__(
        self, experiment: Experiment, solver: Solver, timeline: Timeline, inspected: InspectedArea
    ) -> None:
        super().__init__(experiment)
        self._solver, self._timeline, self._inspected = solver, timeline, inspected
        self.waiting: int | str | None = None
        self._area_timer = QTimer(self, interval=_AREA_MS)
        self._area_timer.timeout.connect(self._reveal_next_area)
        solver.settled.connect(self._run)
        for signal in (experiment.mask_changed, experiment.settings_changed, timeline.steered):
            signal.connect(self.cancel)

    def set(self, cue: int | str) -> None:
        self.cancel()
        self.waiting = cue
        if self._solver.is_current:
            self._run()

    def cancel(self) -> None:
        self.waiting = None
        if self._area_timer.isActive():
            self._area_timer.stop()
            self._solver.show_areas(None)

    def _run(self) -> None:
        cue, timeline = self.waiting, self._timeline
        if cue is None:
            return
        timeline.seek(cue if isinstance(cue, int) else 0 if cue == "play" else timeline.length)
        if cue == "play" and self._solver.solution:
            timeline.play()
        elif cue == "areas":
            self._solver.show_areas(0)
            self._area_timer.start()

    def _reveal_next_area(self) -> None:
        """The timeline moves all areas at once. This shows instead the order in which they were solved."""
        area, solution = self._solver.shown_areas, self._solver.solution
        if area is None or solution is None or area == solution.recording.area_count():
            self.cancel()
            return
        self._solver.show_areas(area + 1)
        pixel = np.argmax(solution.recording.area_of() == area)
        self._inspected.look_at(int(solution.rows[pixel]), int(solution.cols[pixel]))
