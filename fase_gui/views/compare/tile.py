"""One variant: its name, its result or its errors, and its figures."""

import math
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from fase._arrays import Array
from fase_gui.model.compare.board import Board, Entry
from fase_gui.model.compare.variants import spell_out
from fase_gui.model.experiment import Experiment, Snapshot
from fase_gui.model.outcome import Fill
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.compare.map_view import Map, MapView
from fase_gui.views.compare.marks import ColourScale, Tag, in_decibels, in_seconds
from fase_gui.views.widgets.controls import Button, plain_tip
from fase_gui.views.widgets.images import Bytes, colour_map
from fase_gui.views.widgets.layouts import column, row

_WORST_ERROR = 0.25
"""The share of the peak at which the error map's colours end. It is fixed, so that maps can be compared."""
_SMOOTH_TIP = "No dictionary: each lost pixel is the mean of its four neighbours (harmonic interpolation)."


def _error_colours(state: Snapshot, fill: Fill, sources: Array) -> Bytes:
    truth = state.truth.planes[fill.rows[sources], fill.cols[sources]]
    errors = np.subtract(fill.values[sources], truth, dtype=np.float64) / state.picture.peak
    return colour_map(np.sqrt(np.mean(errors**2, axis=1)), "weights", 0, _WORST_ERROR)


def error_scale() -> ColourScale:
    scale = ColourScale("weights")
    scale.show_ends("Error 0", f"{100 * _WORST_ERROR:.0f} % of the peak")
    return scale


class Tile(QWidget):
    """Without an entry, it shows the original. Its buttons are hidden until someone wants them."""

    def __init__(self, experiment: Experiment, camera: Camera) -> None:
        super().__init__()
        self.entry: Entry | None = None
        self.name, self.score, self.figures = Tag(), Tag(14), Tag(12, "muted")
        self.view = MapView(experiment, camera, "Variant")
        self.adopt = Button("Use", role="quiet")
        self.adopt.setToolTip(plain_tip("Make these the current settings.", "Use this variant"))
        self.pin = Button("Pin", "pin-outline", "quiet", labelled=False)
        self.remove = Button("Remove", "close", "quiet", labelled=False)
        buttons = (self.adopt, self.pin, self.remove)
        top = row((self.name, 1), self.pin, self.remove, spacing=0)
        column(top, (self.view, 1), row((self.score, 1), self.adopt), self.figures, on=self, spacing=0)
        for button in buttons:
            button.hide()
        self._shown: tuple[object, ...] = ()

    def clear(self) -> None:
        """Hide, and let go of the result."""
        self.entry, self._shown = None, ()
        self.view.set_map(None)
        self.view.set_fill(None)
        self.hide()

    def show_original(self, state: Snapshot) -> None:
        self.entry = None
        self.name.show_text("Reference" if state.reference else "Original")
        self.score.show_text(f"{np.count_nonzero(state.mask):,} pixels lost")
        self.view.setAccessibleName(self.name.text)
        self.view.show_outline = True
        rows, cols = (part.astype(np.int32) for part in np.nonzero(state.mask))
        self.view.set_fill(Fill(rows, cols, state.truth.planes[rows, cols]))

    def show_entry(self, board: Board, entry: Entry, iteration: int, errors: bool) -> None:
        if entry is not self.entry:
            self.entry = entry
            self.name.show_text(entry.label, entry.concept)
            about = spell_out(entry.settings) if entry.settings else _SMOOTH_TIP
            self.name.setToolTip(plain_tip(about, entry.label))
            self.view.setAccessibleName(entry.label)
            self.view.caption = entry.problem or entry.caption
            self.view.update()
        if (result := entry.result) is None:
            self._shown = ()
            self.view.set_map(None)
            self.view.set_fill(None)
            self.score.show_text(in_decibels(math.nan))
            self.figures.show_text("Cannot be solved" if entry.problem else "Waiting")
            return
        shown = result.shown_at(iteration)
        psnr, ended = in_decibels(result.curve[shown]), shown == result.iterations
        ssim = f"{result.ssim:.3f}" if math.isfinite(result.ssim) else "–"
        rest = f"SSIM {ssim} · {in_seconds(result.seconds)}" if ended else f"At iteration {shown}"
        self.score.show_text(f"{psnr} ★" if ended and board.is_best(entry) else psnr)
        self.figures.show_text(rest)
        if (result, shown, errors) != self._shown:
            self._shown, fill = (result, shown, errors), result.fill(shown)
            self.view.set_fill(fill)
            colours = partial(_error_colours, board.state, fill)
            self.view.set_map(Map(fill.rows, fill.cols, colours) if errors else None)


def grid_shape(count: int, width: float, height: float, aspect: float, chrome: float) -> tuple[int, int]:
    """The (rows, columns) in which pictures of this aspect, each with `chrome` of text, come out largest."""

    def merit(columns: int) -> tuple[int, int]:
        rows = math.ceil(count / columns)
        return round(min(width / columns, (height / rows - chrome) * aspect)), -rows * columns

    columns = max(range(1, count + 1), key=merit)
    return math.ceil(count / columns), columns
