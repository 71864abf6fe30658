"""Keeps the pinned variants solved, one at a time, for the open picture and mask."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from fase import Settings
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.compare.on_demand import OnDemandWork
from fase_gui.model.compare.results import VariantResult, Winners, find_winners, smooth_result, summarise
from fase_gui.model.compare.summary import ComparisonEntry, ComparisonSummary
from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.members import title_of
from fase_gui.model.notices import explain
from fase_gui.model.solution import Fill, Solution, solve
from fase_gui.model.solver import Solver
from fase_gui.model.timeline import Timeline


def _measure(
    state: ExperimentState, settings: Settings | None, main: Solution | None, token: JobToken
) -> VariantResult | str:
    """A variant that cannot be solved says why on its own tile, and the others go on."""
    try:
        if settings is None:
            return smooth_result(state, token.progress)
        return summarise(state, (main or solve(replace(state, settings=settings), token)).run)
    except (ValueError, MemoryError) as error:
        return explain(error)


def _judge(state: ExperimentState, results: list[VariantResult], _: JobToken) -> Winners:
    return find_winners(state, results)


class Comparison(OnDemandWork):
    """While there is room, the current settings stand beside the pinned ones."""

    def __init__(
        self, experiment: Experiment, solver: Solver, timeline: Timeline, jobs: Jobs, parent: QObject
    ) -> None:
        super().__init__("Comparing", experiment, solver, jobs, parent)
        self.summary = ComparisonSummary.of(self.state, (), {})
        self.errors = False
        """Whether error maps are shown in place of the results."""
        self._timeline = timeline
        self._found: dict[Settings | None, VariantResult | str] = {}
        self._solving: Settings | None = None
        self._preview: Solution | None = None
        self._judge = jobs.add(uses_core=False)
        self._judged: list[VariantResult] = []
        self._winners: Winners | None = None
        experiment.pinned_changed.connect(self.resume)
        solver.solution_changed.connect(self._request.start)

    def show(self, variants: Sequence[Pinned]) -> None:
        """Compare these, in place of what is pinned."""
        if len(variants) > MAX_VARIANTS:
            raise ValueError(f"At most {MAX_VARIANTS} variants can be compared. Remove one first.")
        self._experiment.set_pinned(variants)

    def show_errors(self, errors: bool) -> None:
        self.errors = errors
        self.changed.emit()

    def is_pinned(self, settings: Settings | None) -> bool:
        return any(each.settings == settings for each in self._experiment.pinned)

    def pin(self, settings: Settings) -> None:
        if not self.is_pinned(settings):
            self.show([*self._experiment.pinned, Pinned(title_of(settings.dictionary), settings)])

    def unpin(self, settings: Settings | None) -> None:
        self._experiment.set_pinned(each for each in self._experiment.pinned if each.settings != settings)

    def share_done(self, entry: ComparisonEntry) -> float | None:
        """How far the entry is, if it is being solved now."""
        if self.job.busy and entry.settings == self._solving:
            job = self.job
        elif self._solver.job.busy and entry.settings == self.state.settings:
            job = self._solver.job
        else:
            return None
        return job.counts[0] / max(job.counts[1], 1)

    def early_fill(self, entry: ComparisonEntry) -> Fill | None:
        """What there is to show of an entry that has no result yet."""
        if self._preview and entry.settings == self._solving:
            return self._preview.fill(self._timeline.iteration)
        return self._solver.fill if entry.settings == self.state.settings else None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        if not active:
            self._preview = None
            self._timeline.cover("comparison", 0)

    def forget(self) -> None:
        self._found.clear()
        self._preview = None
        self._arrange()

    def advance(self, may_start: bool) -> None:
        wanted = self._arrange()
        self._timeline.cover("comparison", max((each.iterations for each in wanted if each), default=0))
        if self._solving not in wanted:
            self.job.cancel()
        if not self.job.busy:
            self._preview = None
        # The quick ones come first: the smooth fill, and the main run, which is solved already.
        order = [each for each in (None, self.state.settings, *wanted) if each in wanted]
        missing = [each for each in order if each not in self._found]
        if may_start and missing and not self.job.busy:
            self._solving = settings = missing[0]
            main = (
                self._solver.solution if self._solver.is_current and settings == self.state.settings else None
            )
            work = partial(_measure, self.state, settings, main)
            self.job.submit(work, partial(self._found.__setitem__, settings), self._show_early)

    def _arrange(self) -> list[Settings | None]:
        variants, current = list(self.state.pinned[:MAX_VARIANTS]), self.state.settings
        if len(variants) < MAX_VARIANTS and not self.is_pinned(current):
            variants.append(Pinned(title_of(current.dictionary), current))
        summary = ComparisonSummary.of(self.state, variants, self._found)
        wanted = [entry.settings for entry in summary.entries]
        for stale in self._found.keys() - set(wanted):
            del self._found[stale]
        if summary.contest != self._judged:
            self._judged, self._winners = summary.contest, None
            self._judge.cancel()
            if len(self._judged) > 1:
                self._judge.submit(partial(_judge, self.state, self._judged), self._show_winners)
        self.summary = replace(summary, winners=self._winners)
        return wanted

    def _show_early(self, solution: Solution) -> None:
        self._preview = solution

    def _show_winners(self, winners: Winners) -> None:
        self._winners = winners
        self._request.start()
