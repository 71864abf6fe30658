"""A tile: one variant's name, its result or its errors, and its scores."""

import math
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from fase_gui.files.arrays import Array
from fase_gui.files.glossary import TERMS, find_terms
from fase_gui.model.compare.results import WORST_ERROR, relative_errors
from fase_gui.model.compare.summary import ComparisonEntry, ComparisonSummary
from fase_gui.model.compare.variants import spell_out
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.solution import Fill
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.tabs.compare.map_view import LossMap, MapView
from fase_gui.views.widgets.colour_keys import ColourLabel, ColourScale
from fase_gui.views.widgets.controls import Button, plain_tip
from fase_gui.views.widgets.images import Bytes, colour_map
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.numbers import in_decibels, rough_duration
from fase_gui.views.widgets.theme import theme

_ADOPT_STYLE = "Button { padding: 1px 4px; } Button:disabled { border-color: transparent; color: %s; }"
_SMOOTH_TIP = "No dictionary: each lost pixel is the mean of its four neighbours (harmonic interpolation)."
_TEXTURE_TIP = "How far the fill's local detail is from the original's. Lower is better. PSNR prefers a blur."


def _error_colours(state: ExperimentState, fill: Fill, sources: Array) -> Bytes:
    errors = relative_errors(state, fill.rows[sources], fill.cols[sources], fill.values[sources])
    return colour_map(errors, "weights", 0, WORST_ERROR)


def error_scale() -> ColourScale:
    scale = ColourScale("weights")
    scale.show_ends("Error 0", f"{100 * WORST_ERROR:.0f} % of the peak")
    return scale


class Tile(QWidget):
    """One variant's picture and scores, or the original. Its owner shows the buttons that apply."""

    def __init__(self, experiment: Experiment, camera: Camera) -> None:
        super().__init__()
        self.entry: ComparisonEntry | None = None
        self.name, self.score, self.details = ColourLabel(), ColourLabel(14), ColourLabel(12, "muted")
        self.texture = ColourLabel(12, "muted")
        self.texture.setToolTip(plain_tip(_TEXTURE_TIP, "Texture error"))
        self.view = MapView(experiment, camera, "Variant")
        self.adopt = Button("Use", role="outlined")
        self.adopt.setToolTip(plain_tip("Make these the current settings.", "Use this variant"))
        self.pin = Button("Pin", "pin-outline", "quiet", labelled=False)
        self.remove = Button("Remove", "close", "quiet", labelled=False)
        buttons = (self.adopt, self.pin, self.remove)
        top = row((self.name, 1), self.pin, self.remove, spacing=0)
        scores = row((self.score, 1), self.adopt), self.details, self.texture
        column(top, (self.view, 1), 3, *scores, on=self, spacing=0)
        for button in buttons:
            button.hide()
        self._shown: tuple[object, ...] = ()
        theme().changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        """The variant in use has a disabled button, whose text must still be read from the back row."""
        self.adopt.setStyleSheet(_ADOPT_STYLE % theme().colour("accent").name())

    def clear(self) -> None:
        """Hide, and release the result."""
        self.entry, self._shown = None, ()
        self.view.set_map(None)
        self.view.set_fill(None)
        self.hide()

    def show_original(self, state: ExperimentState) -> None:
        self.entry = None
        self.name.show_text("Reference" if state.reference else "Original")
        self.score.show_text(f"{np.count_nonzero(state.mask):,} pixels lost")
        self.view.setAccessibleName(self.name.text)
        self.view.show_outline = True
        rows, cols = (part.astype(np.int32) for part in np.nonzero(state.mask))
        self.view.set_fill(Fill(rows, cols, state.truth.planes[rows, cols]))

    def show_entry(
        self, summary: ComparisonSummary, entry: ComparisonEntry, iteration: int, errors: bool
    ) -> None:
        if entry is not self.entry:
            self.entry = entry
            self.score.setToolTip(plain_tip(TERMS["PSNR"], "PSNR"))
            self.details.setToolTip(plain_tip(TERMS["SSIM"], "SSIM, and the time of one solve"))
            self.name.show_text(entry.label, entry.concept)
            about = spell_out(entry.settings) if entry.settings else _SMOOTH_TIP
            terms = (TERMS[term] for *_, term in find_terms(entry.label))
            self.name.setToolTip(plain_tip(" ".join([*terms, about]), entry.label))
            self.view.setAccessibleName(entry.label)
            for verb, button in (("Use", self.adopt), ("Pin", self.pin), ("Remove", self.remove)):
                button.setAccessibleName(f"{verb} {entry.name}")
            self.view.caption = entry.problem or entry.caption
            self.view.update()
        texture = entry.result.texture if entry.result else None
        self.texture.show_text("" if texture is None else f"Texture error {texture:.2f}")
        if (result := entry.result) is None:
            self._shown = ()
            self.view.set_map(None)
            self.view.set_fill(None)
            self.score.show_text(in_decibels(math.nan))
            self.details.show_text("Cannot be solved" if entry.problem else "Waiting")
            return
        shown = result.shown_at(iteration)
        psnr, ended = in_decibels(result.curve[shown]), shown == result.iterations
        ssim = f"{result.ssim:.3f}" if math.isfinite(result.ssim) else "–"
        rest = f"SSIM {ssim} · {rough_duration(result.seconds)}" if ended else f"At iteration {shown}"
        best = ended and summary.is_best(entry)
        self.score.show_text(f"★ {psnr}" if best else psnr, fill=entry.concept if best else "")
        self.details.show_text(rest)
        if (result, shown, errors) != self._shown:
            self._shown, fill = (result, shown, errors), result.fill(shown)
            self.view.set_fill(fill)
            colours = partial(_error_colours, summary.state, fill)
            self.view.set_map(LossMap(fill.rows, fill.cols, colours) if errors else None)
