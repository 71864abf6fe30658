"""A comparison at one moment: what the tab, the figure and the CSV files all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fase import Settings
from fase_gui.files.csv_files import Numbers
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.compare.results import VariantResult, with_texture
from fase_gui.model.compare.variants import (
    SETTING_COLUMNS,
    captions_of,
    copies_patches,
    dictionary_name,
    full_name,
    setting_cells,
)
from fase_gui.model.compare.winners import TIE, Winners
from fase_gui.model.experiment import ExperimentState

SMOOTH = "Smooth interpolation"
Found = Mapping[Settings | None, VariantResult | str]
"""Each variant's result, or why it has none. None stands for the smooth fill."""


@dataclass(frozen=True, eq=False)
class ComparisonEntry:
    """A variant or the smooth fill, with its result once there is one."""

    label: str
    settings: Settings | None
    """None for the smooth fill."""
    concept: str
    """Its colour."""
    caption: str = ""
    """How its settings differ from the others'."""
    result: VariantResult | None = None
    problem: str = ""

    @property
    def name(self) -> str:
        return full_name(self.label, self.caption)


@dataclass(frozen=True, eq=False)
class ComparisonSummary:
    """The entries of a comparison, with the state that they were solved from."""

    state: ExperimentState
    entries: tuple[ComparisonEntry, ...]
    """The variants, then the smooth fill."""
    winners: Winners | None = None
    """Among the `solved` variants."""

    @classmethod
    def of(
        cls, state: ExperimentState, variants: Sequence[Pinned], found: Found, colours: Sequence[int] = ()
    ) -> "ComparisonSummary":
        """`colours` has the number of each variant's colour. By default they are taken in order."""

        def entry(label: str, settings: Settings | None, concept: str, caption: str) -> ComparisonEntry:
            outcome = found.get(settings, "")
            if isinstance(outcome, str):
                return ComparisonEntry(label, settings, concept, caption, problem=outcome)
            return ComparisonEntry(label, settings, concept, caption, outcome)

        captions = captions_of(variants)
        parts = zip(variants, colours or range(len(variants)), captions, strict=True)
        entries = [entry(*variant, f"series{colour}", caption) for variant, colour, caption in parts]
        return cls(state, (*entries, entry(SMOOTH, None, "whole", "")))

    @property
    def variants(self) -> tuple[ComparisonEntry, ...]:
        return self.entries[:-1]

    @property
    def solved(self) -> list[ComparisonEntry]:
        """The variants that have a result."""
        return [entry for entry in self.variants if entry.result]

    @property
    def results(self) -> list[VariantResult]:
        """Those of the `solved` variants."""
        return [entry.result for entry in self.variants if entry.result]

    @property
    def complete(self) -> bool:
        return all(entry.result or entry.problem for entry in self.entries)

    @property
    def shows_texture(self) -> bool:
        return copies_patches(entry.settings for entry in self.variants)

    def is_best(self, entry: ComparisonEntry) -> bool:
        """Whether it has the highest PSNR, once all are in."""
        scores = [each.result.psnr for each in self.entries if each.result]
        return self.complete and entry.result is not None and entry.result.psnr == max(scores)

    def wins(self, entry: ComparisonEntry) -> int | None:
        """How many areas it wins, if another variant is solved too."""
        solved = self.solved
        contested = self.winners and entry in solved and len(solved) > 1
        return self.winners.count(solved.index(entry)) if self.winners and contested else None

    def scores(self) -> Numbers:
        """A row for each entry, at its last iteration. Texture errors take time, so call it on a worker."""
        rows = []
        for entry in self.entries:
            result, settings = entry.result and with_texture(self.state, entry.result), entry.settings
            measured = (result.psnr, result.ssim, result.seconds) if result else (None,) * 3
            used = (dictionary_name(settings), *setting_cells(settings)) if settings else ()
            blanks = (None,) * (1 + len(SETTING_COLUMNS) - len(used))
            rows.append((entry.label, *measured, self.wins(entry), *used, *blanks, result and result.texture))
        measures = "psnr_db", "ssim", "seconds", "areas_won"
        return ("variant", *measures, "dictionary", *SETTING_COLUMNS, "texture_error_db"), rows

    def area_errors(self) -> Numbers:
        """A row for each area, with each variant's mean squared error and PSNR there."""
        names, winners = [entry.name for entry in self.solved], self.winners
        assert winners is not None
        with np.errstate(divide="ignore"):
            measures = {
                "mse": winners.errors * self.state.picture.peak**2,
                "psnr_db": -10 * np.log10(winners.errors),
            }
        won = ["" if place == TIE else names[place] for place in winners.by_area.tolist()]
        columns = [*winners.centres.T[::-1].round(1).tolist(), winners.sizes.tolist(), won]
        columns += [column for values in measures.values() for column in values.tolist()]
        header = (
            "area",
            "x",
            "y",
            "pixels",
            "winner",
            *(f"{name}: {key}" for key in measures for name in names),
        )
        return header, list(zip(range(1, len(won) + 1), *columns, strict=True))
