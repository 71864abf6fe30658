"""A comparison at one moment: what the tab, the figure and the table all show."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fase import Settings
from fase.settings import REFINEMENTS
from fase_gui.files.csv_files import write_csv
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.compare.results import VariantResult, Winners
from fase_gui.model.compare.variants import differences
from fase_gui.model.experiment import ExperimentState

SMOOTH = "Smooth interpolation"
Found = Mapping[Settings | None, VariantResult | str]
"""Each variant's result, or why it has none. None stands for the smooth fill."""

_COLUMNS = ("window", "block", "rho", "gamma", "iterations", *(each.name for each in REFINEMENTS))


@dataclass(frozen=True, eq=False)
class ComparisonEntry:
    label: str
    settings: Settings | None
    """None for the smooth fill."""
    concept: str
    """Its colour."""
    caption: str = ""
    """How its settings differ from the others'."""
    result: VariantResult | None = None
    problem: str = ""


@dataclass(frozen=True, eq=False)
class ComparisonSummary:
    state: ExperimentState
    entries: tuple[ComparisonEntry, ...]
    """The variants, then the smooth fill."""
    winners: Winners | None = None
    """Among the `rivals`."""

    @classmethod
    def of(cls, state: ExperimentState, variants: Sequence[Pinned], found: Found) -> "ComparisonSummary":
        def entry(label: str, settings: Settings | None, concept: str, caption: str) -> ComparisonEntry:
            solution = found.get(settings, "")
            if isinstance(solution, str):
                return ComparisonEntry(label, settings, concept, caption, problem=solution)
            return ComparisonEntry(label, settings, concept, caption, solution)

        captions = differences([each.settings for each in variants])
        entries = [entry(*each, f"series{place}", captions[place]) for place, each in enumerate(variants)]
        return cls(state, (*entries, entry(SMOOTH, None, "whole", "")))

    @property
    def rivals(self) -> list[ComparisonEntry]:
        return [entry for entry in self.entries if entry.settings and entry.result]

    @property
    def contest(self) -> list[VariantResult]:
        """The rivals' results."""
        return [entry.result for entry in self.rivals if entry.result]

    @property
    def complete(self) -> bool:
        return all(entry.result or entry.problem for entry in self.entries)

    def is_best(self, entry: ComparisonEntry) -> bool:
        """Whether it has the highest PSNR, once all are in."""
        scores = [each.result.psnr for each in self.entries if each.result]
        return self.complete and entry.result is not None and entry.result.psnr == max(scores)

    def wins(self, entry: ComparisonEntry) -> int | None:
        rivals = self.rivals
        return self.winners.counts[rivals.index(entry)] if self.winners and entry in rivals else None

    def write_table(self, path: str | os.PathLike[str]) -> None:
        """As CSV, a row for each entry, with the figures of its last iteration."""
        rows = []
        for entry in self.entries:
            result, settings = entry.result, entry.settings
            figures = (result.psnr, result.ssim, result.seconds) if result else (None,) * 3
            chosen = getattr(settings.dictionary, "name", settings.dictionary) if settings else None
            values = [getattr(settings, name, None) for name in _COLUMNS]
            rows.append((entry.label, *figures, self.wins(entry), chosen, *values))
        write_csv(path, ("variant", "psnr_db", "ssim", "seconds", "areas_won", "dictionary", *_COLUMNS), rows)
