"""Keeps a result in step with the experiment, and replays it along the timeline."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from fase import Settings
from fase.measures import psnr
from fase_gui.model.experiment import Experiment
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.notices import Notice, Notices
from fase_gui.model.solution import PREVIEW_AFTER, Fill, Solution, solve
from fase_gui.model.timeline import Timeline


class Solver(QObject):
    """Solves the open loss for every tab but Retouch, which shows no iterations and has its own job."""

    solution_changed = Signal()
    fill_changed = Signal()
    """`fill` has new values: the timeline moved, more areas are solved, or there is a new solution."""
    settled = Signal()
    """The solution now matches the experiment."""

    def __init__(
        self, experiment: Experiment, timeline: Timeline, jobs: Jobs, notices: Notices, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.solution: Solution | None = None
        self.fill: Fill | None = None
        self.is_current = True
        self.autoplay = True
        """Whether an edit of the mask plays the timeline from the start."""
        self.workers: int | None = None
        self.shown_areas: int | None = None
        self.job = jobs.add("Filling in")
        self._experiment, self._timeline, self._notices = experiment, timeline, notices
        self._last_finished: Solution | None = None
        self._replay_due = False
        self._fresh_only = False
        """Whether playback moves only the areas that the last edit changed."""
        self._jobs, self._warming = jobs, jobs.add()
        # Several changes in one turn of the event loop make one request.
        self._request = QTimer(self, singleShot=True, interval=0)
        self._request.timeout.connect(self._submit)
        self._reveal = QTimer(self, singleShot=True, interval=50)
        self._reveal.timeout.connect(self._refill)

        experiment.picture_changed.connect(self._forget)
        experiment.mask_changed.connect(self._mask_changed)
        experiment.settings_changed.connect(self.solve)
        experiment.reference_changed.connect(self.solve)
        experiment.retouching_changed.connect(self.solve)
        timeline.moved.connect(self._refill)
        timeline.steered.connect(self._move_all_areas)
        self.job.progressed.connect(self._reveal_soon)
        self.job.failed.connect(self._forget)
        self.job.stopped.connect(self._offer_to_resume)

    @property
    def busy(self) -> bool:
        return self._request.isActive() or self.job.busy

    @property
    def psnr(self) -> float | None:
        """PSNR over the lost pixels as they are shown now."""
        solution, fill = self.solution, self.fill
        if solution is None or solution.psnr is None or fill is None:
            return None
        if not self._fresh_only or math.isnan(solution.psnr[-1]):
            return float(solution.psnr[min(self._timeline.iteration, solution.recording.iterations)])
        # This runs for each frame, and `true_colours` may scan the whole mask.
        picture = solution.state.picture
        truth = solution.state.truth.planes[fill.rows, fill.cols, : picture.colour_channels]
        return psnr(fill.values[:, : truth.shape[1]], truth, picture.peak)

    def warm_up(self) -> None:
        """Load the core before it is needed, and say so if that means compiling it."""
        self._warming.submit(JobToken.check, lambda _: None)
        self._jobs.announce_compiling(self._warming, Settings())

    def solve(self) -> None:
        """Bring the solution up to date. Every change to the experiment does this by itself."""
        self.is_current = False
        self._notices.withdraw("stopped")
        self._notices.withdraw(self.job.topic)
        self._request.start()

    def show_areas(self, count: int | None) -> None:
        """Show only the first areas of the finished solution, in the order of filling. None shows all."""
        self.shown_areas = count
        self._refill()

    def close(self) -> None:
        self._request.stop()
        self._reveal.stop()

    def _mask_changed(self) -> None:
        self.job.cancel()
        self._replay_due = self.autoplay
        self.solve()

    def _submit(self) -> None:
        if self._experiment.retouching:
            self._forget()
            return
        state = self._experiment.snapshot()
        if not state.mask.any():
            self._forget()
            self._timeline.cover("solver", state.settings.iterations)
            if self.autoplay:
                self._timeline.seek(0)
            self.is_current = True
            self.settled.emit()
            return
        compare = self._replay_due or self._fresh_only
        before = self._last_finished if compare else None
        work = partial(solve, state, before=before, shown=self.fill, workers=self.workers)
        self.job.submit(work, self._show, self._show, patience=PREVIEW_AFTER)
        self._jobs.announce_compiling(self.job, state.settings)

    def _show(self, solution: Solution) -> None:
        self.solution = solution
        if solution.finished:
            self._last_finished = solution
        replay = self._replay_due and (solution.fresh is None or bool(solution.fresh.any()))
        if replay:
            self._fresh_only = solution.fresh is not None
        if replay or solution.finished:
            self._replay_due = False
        self._timeline.cover("solver", solution.recording.iterations)
        if replay:
            self._timeline.restart()
        self._refill()
        self.is_current = solution.finished and self._matches(solution)
        self.solution_changed.emit()
        if self.is_current:
            self.settled.emit()

    def _matches(self, solution: Solution) -> bool:
        now, then = self._experiment.snapshot(), solution.state
        return now.mask is then.mask and now.settings == then.settings and now.reference is then.reference

    def _forget(self) -> None:
        self.job.cancel()
        self.solution = self._last_finished = None
        self._fresh_only = False
        self._timeline.pause()
        self._refill()
        self.solution_changed.emit()

    def _refill(self) -> None:
        if self._timeline.at_end:
            self._fresh_only = False
        solution = self.solution
        self.fill = solution.fill(self._timeline.iteration, fresh_only=self._fresh_only) if solution else None
        if self.fill and solution and solution.finished and self.shown_areas is not None:
            self.fill = replace(self.fill, ready=solution.recording.area_of() < self.shown_areas)
        self.fill_changed.emit()

    def _move_all_areas(self) -> None:
        if self._fresh_only:
            self._fresh_only = False
            self._refill()

    def _reveal_soon(self) -> None:
        if self.solution and not self.solution.finished and not self._reveal.isActive():
            self._reveal.start()

    def _offer_to_resume(self) -> None:
        self._forget()
        offer = ("Fill in again", self.solve)
        self._notices.post(Notice("Cancelled. The mask is not filled in.", "info", "stopped", (offer,)))
