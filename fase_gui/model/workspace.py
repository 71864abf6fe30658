"""The whole model, assembled. It needs no window, so commands can drive it offscreen."""

from PySide6.QtCore import QObject

from fase_gui.files.pictures import Picture
from fase_gui.model.by_hand import ByHand
from fase_gui.model.compare.batch import BatchComparison
from fase_gui.model.compare.comparison import Comparison
from fase_gui.model.compare.sweep import Sweep
from fase_gui.model.dictionary_library import DictionaryLibrary
from fase_gui.model.documents import Documents
from fase_gui.model.experiment import Experiment
from fase_gui.model.inspected_area import InspectedArea
from fase_gui.model.jobs import Jobs
from fase_gui.model.notices import Notices
from fase_gui.model.preferences import Preferences
from fase_gui.model.retoucher import Retoucher
from fase_gui.model.solver import Solver
from fase_gui.model.timeline import Timeline
from fase_gui.model.timeline_cue import TimelineCue


class Workspace(QObject):
    """Owns the experiment, the solvers, the jobs and all else that the views show."""

    def __init__(self, picture: Picture, preferences: Preferences, parent: QObject | None) -> None:
        super().__init__(parent)
        self.preferences = preferences
        self.notices = Notices(self)
        self.jobs = Jobs(self.notices, self)
        self.experiment = Experiment(picture, preferences.last_settings(), self)
        self.library = DictionaryLibrary(self.experiment, self)
        self.by_hand = ByHand(self.experiment, self)
        self.timeline = Timeline(self.experiment.settings.iterations, self)
        self.solver = Solver(self.experiment, self.timeline, self.jobs, self.notices, self)
        self.retoucher = Retoucher(self.experiment, self.jobs, self.notices, self)
        self.inspected = InspectedArea(self.experiment, self.solver, self.jobs, self)
        self.cue = TimelineCue(self.experiment, self.solver, self.timeline, self.inspected)
        self.comparison = Comparison(self.experiment, self.solver, self.timeline, self.jobs, self)
        self.sweep = Sweep(self.experiment, self.solver, self.comparison, self.jobs, self)
        self.batch = BatchComparison(self.experiment, self.solver, self.comparison, self.jobs, self)
        self.documents = Documents(self.experiment, self.solver, self.jobs, self.notices, self)

    @property
    def busy(self) -> bool:
        comparing = self.comparison, self.sweep, self.batch
        return any(part.busy for part in (self.solver, self.retoucher, self.inspected, *comparing, self.jobs))

    @property
    def paint_target(self) -> Experiment | Retoucher:
        """What takes the tools' strokes."""
        return self.retoucher if self.experiment.retouching else self.experiment

    def close(self) -> None:
        self.timeline.pause()
        self.solver.close()
        self.retoucher.close()
        self.inspected.close()
        self.comparison.close()
        self.sweep.close()
        self.batch.close()
        self.documents.close()
        self.jobs.close()
        aside = self.experiment.aside
        own = aside.panel_settings if aside else self.experiment.settings
        self.preferences.remember_settings(own)
        self.preferences.save()
