"""Keeps the pinned variants solved, one at a time, for the open picture and mask."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from fase import Settings
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.compare.on_demand import OnDemandWork
from fase_gui.model.compare.results import VariantResult, smooth_result, summarise, with_texture
from fase_gui.model.compare.summary import ComparisonEntry, ComparisonSummary
from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.model.compare.winners import Winners, find_winners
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
    """A variant's result, or why it cannot be solved, so that the other variants go on."""
    try:
        if settings is None:
            return smooth_result(state, token.progress)
        return summarise(state, (main or solve(replace(state, settings=settings), token)).recording)
    except (ValueError, MemoryError) as error:
        return explain(error)


def _add_texture(state: ExperimentState, result: VariantResult, _: JobToken) -> VariantResult:
    return with_texture(state, result)


def _find_winners(state: ExperimentState, results: list[VariantResult], _: JobToken) -> Winners:
    return find_winners(state, results)


def _check_count(variants: int) -> None:
    if variants > MAX_VARIANTS:
        raise ValueError(f"At most {MAX_VARIANTS} variants can be compared. Remove one first.")


class Comparison(OnDemandWork):
    """Solves the pinned variants, the smooth fill and, while there is room, the current settings."""

    def __init__(
        self, experiment: Experiment, solver: Solver, timeline: Timeline, jobs: Jobs, parent: QObject
    ) -> None:
        super().__init__("Comparing", experiment, solver, jobs, parent)
        self.summary = ComparisonSummary.of(self.state, (), {})
        self.errors = False
        """Whether error maps are shown in place of the results."""
        self._timeline = timeline
        self._found: dict[Settings | None, VariantResult | str] = {}
        self._colours: dict[Settings, int] = {}
        self._solving: Settings | None = None
        self._preview: Solution | None = None
        self._jobs = jobs
        self._winners_job = jobs.add(uses_core=False)
        self._winners_among: list[VariantResult] = []
        self._winners: Winners | None = None
        experiment.pinned_changed.connect(self.resume)
        solver.solution_changed.connect(self._request.start)

    def show(self, variants: Sequence[Pinned]) -> None:
        """Compare these, in place of what is pinned."""
        _check_count(len(variants))
        self._colours = {each.settings: place for place, each in enumerate(variants)}
        self._experiment.set_pinned(variants)

    def exchange(self, changes: Mapping[Settings, Settings]) -> None:
        """Give variants, and the current settings, new values. They keep their places, labels and colours."""
        experiment, labels = self._experiment, dict[Settings, str]()
        for label, settings in experiment.pinned:
            labels.setdefault(changes.get(settings, settings), label)
        self._colours = {changes.get(each, each): colour for each, colour in reversed(self._colours.items())}
        experiment.set_pinned(Pinned(label, settings) for settings, label in labels.items())
        experiment.set_settings(changes.get(experiment.settings, experiment.settings))

    def show_errors(self, errors: bool) -> None:
        self.errors = errors
        self.changed.emit()

    def is_pinned(self, settings: Settings | None) -> bool:
        return any(each.settings == settings for each in self._experiment.pinned)

    def pin(self, settings: Settings) -> None:
        if not self.is_pinned(settings):
            _check_count(len(self._experiment.pinned) + 1)
            self._experiment.set_pinned(
                [*self._experiment.pinned, Pinned(title_of(settings.dictionary), settings)]
            )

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
            if settings:
                self._jobs.announce_compiling(self.job, settings)
        elif may_start and not self.job.busy and self.summary.shows_texture:
            for entry in self.summary.entries:
                if entry.result and entry.result.texture is None:
                    measure = partial(_add_texture, self.state, entry.result)
                    self.job.submit(measure, partial(self._found.__setitem__, entry.settings))
                    break

    def _arrange(self) -> list[Settings | None]:
        variants, current = list(self.state.pinned[:MAX_VARIANTS]), self.state.settings
        if len(variants) < MAX_VARIANTS and not self.is_pinned(current):
            variants.append(Pinned(title_of(current.dictionary), current))
        summary = ComparisonSummary.of(self.state, variants, self._found, self._assign_colours(variants))
        wanted = [entry.settings for entry in summary.entries]
        for stale in self._found.keys() - set(wanted):
            del self._found[stale]
        if summary.results != self._winners_among:
            self._winners_among, self._winners = summary.results, None
            self._winners_job.cancel()
            if self._winners_among:
                self._winners_job.submit(
                    partial(_find_winners, self.state, self._winners_among), self._show_winners
                )
        self.summary = replace(summary, winners=self._winners)
        return wanted

    def _assign_colours(self, variants: Sequence[Pinned]) -> list[int]:
        """Each variant's colour. A new variant takes that of one just removed, or else a free one."""
        before = self._colours
        self._colours = {each.settings: before[each.settings] for each in variants if each.settings in before}
        for _, settings in variants:
            free = (c for c in (*before.values(), *range(MAX_VARIANTS)) if c not in self._colours.values())
            if settings not in self._colours:
                self._colours[settings] = next(free)
        return [self._colours[each.settings] for each in variants]

    def _show_early(self, solution: Solution) -> None:
        self._preview = solution

    def _show_winners(self, winners: Winners) -> None:
        self._winners = winners
        self._request.start()
