"""The base class of slow work on the open experiment that runs only while its view is shown."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from fase_gui.model.experiment import Experiment
from fase_gui.model.jobs import Job, Jobs, JobToken
from fase_gui.model.solver import Solver


def share_of(token: JobToken, number: int, count: int) -> Callable[[int, int], None]:
    """The `progress` argument for the fill of this number, among `count` that one job makes."""
    return lambda part, whole: token.progress(100 * number + 100 * part // max(whole, 1), 100 * count)


class OnDemandWork(QObject):
    """Work that runs while it is `active`, and starts over when the picture, mask or reference changes.

    It waits for the solver and for the jobs in `after`, which would slow it and spoil its times.
    """

    changed = Signal()

    def __init__(
        self, title: str, experiment: Experiment, solver: Solver, jobs: Jobs, parent: QObject, *after: Job
    ) -> None:
        super().__init__(parent)
        self.active = False
        self.paused = False
        """The user cancelled the work."""
        self.job = jobs.add(title)
        self.state = experiment.snapshot()
        self.has_loss = False
        self._experiment, self._solver, self._after = experiment, solver, after
        self._request = QTimer(self, singleShot=True, interval=0)
        self._request.timeout.connect(self._update)
        experiment.picture_changed.connect(self._start_over)
        experiment.mask_changed.connect(self._start_over)
        experiment.reference_changed.connect(self._start_over)
        experiment.settings_changed.connect(self.resume)
        solver.settled.connect(self._request.start)
        for job in (self.job, solver.job, *after):
            job.busy_changed.connect(self._request.start)
            job.stopped.connect(self._pause)
        self.job.failed.connect(self._pause)

    @property
    def busy(self) -> bool:
        return self._request.isActive() or self.job.busy

    def set_active(self, active: bool) -> None:
        """Going inactive cancels the work in progress, and keeps the results."""
        self.active = active
        if not active:
            self.job.cancel()
        self.resume()

    def resume(self) -> None:
        self.paused = False
        self._request.start()

    def close(self) -> None:
        self.active = False
        self._request.stop()

    def forget(self) -> None:
        """For subclasses: drop every result, because the picture, the mask or the reference has changed."""

    def advance(self, may_start: bool) -> None:
        """For subclasses: catch up with `state`, and if allowed, submit what is missing."""

    def _pause(self) -> None:
        self.paused = True
        self._request.start()

    def _start_over(self) -> None:
        self.job.cancel()
        self.state = self._experiment.snapshot()
        self.forget()
        self.resume()
        self.changed.emit()

    def _update(self) -> None:
        if self.active:
            self.state = self._experiment.snapshot()
            self.has_loss = bool(self.state.mask.any())
            waiting = self._solver.busy or any(job.busy for job in self._after)
            self.advance(self.has_loss and not self.paused and not waiting)
            self.changed.emit()
