"""Going through the lessons, while the user's own work is set aside."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from fase_gui.files.lessons import Lesson, Scene
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.workspace import Workspace

_AREA_MS = 320


class LessonPlayer(QObject):
    moved = Signal()
    """Another lesson or step is open, or none."""
    scored = Signal()

    def __init__(self, lessons: Sequence[Lesson], workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.lessons = lessons
        self.number: int | None = None
        self.step = 0
        self.scores: dict[int, float] = {}
        """The final PSNR of each step of this lesson that has been solved as it was set up."""
        self._workspace = workspace
        self._staged: ExperimentState | None = None
        self._cue_due = False
        self._tour = QTimer(self, interval=_AREA_MS)
        self._tour.timeout.connect(self._reveal_next_area)
        experiment = workspace.experiment
        experiment.aside_changed.connect(self._follow_aside)
        workspace.solver.settled.connect(self._solved)
        for signal in (experiment.mask_changed, experiment.settings_changed, workspace.timeline.steered):
            signal.connect(self._end_tour)

    @property
    def lesson(self) -> Lesson | None:
        return None if self.number is None else self.lessons[self.number]

    @property
    def scene(self) -> Scene | None:
        return self.lesson.scenes[self.step] if self.lesson else None

    def open(self, number: int, step: int = 0) -> None:
        workspace, experiment = self._workspace, self._workspace.experiment
        scene, before = self.lessons[number].scenes[step], self.scene
        picture = scene.picture()
        mask = scene.mask(picture)
        self._end_tour()
        workspace.documents.opening.cancel()
        experiment.set_aside()
        same = before and number == self.number and (before.sample, before.crop) == (scene.sample, scene.crop)
        if same and not (experiment.retouching or experiment.revision.fills):
            # On the same picture, the zoom stays and the old fill shows until the new one is there.
            experiment.set_mask(mask)
            experiment.set_settings(scene.settings)
        else:
            own = experiment.dictionaries
            experiment.restore(ExperimentState(picture, mask, scene.settings, dictionaries=own))
        if number != self.number:
            self.scores = {}
        self.number, self.step, self._staged = number, step, experiment.snapshot()
        self._cue_due = True
        if scene.inspect:
            workspace.inspected.look_at(scene.inspect[1], scene.inspect[0])
        self.moved.emit()
        if workspace.solver.is_current:
            self._solved()

    def advance(self, count: int) -> None:
        """Go forwards or back through all the steps of all the lessons, stopping at either end."""
        places = [(n, step) for n, lesson in enumerate(self.lessons) for step in range(len(lesson.scenes))]
        if self.number is not None:
            place = places.index((self.number, self.step)) + count
            if 0 <= place < len(places):
                self.open(*places[place])

    def leave(self) -> None:
        self._workspace.experiment.take_back()

    def _follow_aside(self) -> None:
        """The lesson ends when the work is back, whoever brought it."""
        if self._workspace.experiment.aside is None and self.number is not None:
            self._end_tour()
            self.number = self._staged = None
            self.moved.emit()

    def _solved(self) -> None:
        scene, staged, solution = self.scene, self._staged, self._workspace.solver.solution
        if scene is None or staged is None or solution is None or solution.psnr is None:
            return
        state = solution.state
        if state.settings == staged.settings and np.array_equal(state.mask, staged.mask):
            self.scores[self.step] = float(solution.psnr[-1])
            self.scored.emit()
        if self._cue_due:
            self._cue_due = False
            self._cue(scene.timeline)

    def _cue(self, cue: int | str) -> None:
        timeline = self._workspace.timeline
        timeline.seek(cue if isinstance(cue, int) else 0 if cue == "play" else timeline.length)
        if cue == "play":
            timeline.play()
        elif cue == "areas":
            self._workspace.solver.show_areas(0)
            self._tour.start()

    def _reveal_next_area(self) -> None:
        """The timeline moves all areas at once. This shows instead the order in which they were solved."""
        solver = self._workspace.solver
        area, solution = solver.shown_areas, solver.solution
        if area is None or solution is None or area == solution.run.area_count():
            self._end_tour()
            return
        solver.show_areas(area + 1)
        pixel = np.argmax(solution.run.area_of() == area)
        self._workspace.inspected.look_at(int(solution.rows[pixel]), int(solution.cols[pixel]))

    def _end_tour(self) -> None:
        if self._tour.isActive():
            self._tour.stop()
            self._workspace.solver.show_areas(None)
