"""The comparison sheet: the tiles, the curves and the winners as one figure."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from PIL import ImageColor

from fase_gui.files.arrays import Array
from fase_gui.files.csv_files import Numbers
from fase_gui.files.display import Display
from fase_gui.model.compare.results import WORST_ERROR, relative_errors
from fase_gui.model.compare.summary import ComparisonEntry, ComparisonSummary
from fase_gui.model.compare.variants import in_common
from fase_gui.model.geometry import Box, bounding_box
from fase_gui.views.figures.rendering import FigureStyle, add_note
from fase_gui.views.tabs.compare.charts import curves_chart, shared_settings
from fase_gui.views.tabs.compare.loss_zoom import square_crop
from fase_gui.views.widgets.numbers import in_decibels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Page
    from matplotlib.figure import SubFigure

_MOST_PIXELS = 1000  # along a side of an embedded picture
_SHAPES = 0.4, 1.4  # the least and greatest height of a picture for its width; a thinner one is stretched
_SLIDE_PLOTS = 0.32  # their share of a slide's width

Paint = Callable[[Array], Array]
"""Gives RGBA bytes for some lost pixels, by their places in the list of all."""


def winner_colours(summary: ComparisonSummary, colour: Callable[[str], str]) -> Array:
    """RGBA for each place of a winner. A tie is -1, and so takes the last."""
    concepts = [*(entry.concept for entry in summary.solved), "muted"]
    return np.array([ImageColor.getcolor(colour(concept), "RGBA") for concept in concepts], np.uint8)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A finished comparison at its last iteration."""

    summary: ComparisonSummary
    crop: Box | None = None
    errors: bool = False

    @cached_property
    def box(self) -> Box:
        """What the tiles show: the `crop`, or else what the Compare tab would show."""
        state, winners = self.summary.state, self.summary.winners
        loss = bounding_box(state.mask) or Box(0, 0, *state.picture.size)
        disputed = winners.disputed[0] if winners and self._has_winners else None
        return self.crop or square_crop(loss, disputed, state.picture.size)

    def numbers(self) -> Numbers:
        return self.summary.scores()

    def draw(self, page: "Page", style: FigureStyle) -> None:
        count, slide, narrow = len(self.summary.entries) + 1, style.size == "slide", style.size == "column"
        most = (3 if narrow else 4) - (_aspect(self.box) < 0.6 and count < 7)
        rows = math.ceil(count / (2 if slide and count <= 4 else most))
        columns = math.ceil(count / rows)
        note = add_note(page, self._note(), style)
        tile = style.width * (1 - _SLIDE_PLOTS * slide) / columns
        points = min(style.points, 12) * (0.8 if narrow else 0.9)
        if slide:
            tiles, plots = page.subfigures(
                1, 2, squeeze=False, width_ratios=(1 - _SLIDE_PLOTS, _SLIDE_PLOTS)
            ).flat
        else:
            line, (names, across) = 1.2 * points / 72, self._legend(style, points)
            words = max(self._words(entry, style, tile, points).count("\n") for entry in self.summary.entries)
            legend = 1.4 * line * sum(name.count("\n") + 1 for name in names) / across
            heights = (
                rows * (0.93 * tile * _aspect(self.box) + (words + 4) * line) + 0.4 * self.errors,
                (3.1 if narrow and self._has_winners else 2) + legend,
            )
            page.set_figheight(sum(heights) + note)
            tiles, plots = page.subfigures(2, 1, squeeze=False, height_ratios=heights).flat
        self._draw_tiles(tiles, tiles.subplots(rows, columns, squeeze=False).ravel(), style, tile, points)
        self._draw_plots(plots, style, points, stacked=slide or narrow)

    @property
    def _has_winners(self) -> bool:
        return self.summary.winners is not None and len(self.summary.solved) > 1

    def _note(self) -> str:
        state, box = self.summary.state, self.box
        common = in_common([entry.settings for entry in self.summary.variants if entry.settings])
        part = f", {box.right - box.left} × {box.bottom - box.top} pixels from ({box.left}, {box.top})"
        against = "the reference" if state.reference else "the original"
        return (
            f"{state.picture.name}{part * (box != Box(0, 0, *state.picture.size))}. {shared_settings(common)}"
            f"The scores are over all lost pixels, against {against}. ★ marks the highest PSNR."
            + " A lower texture error is better."
            * self.summary.shows_texture
        )

    def _words(self, entry: ComparisonEntry, style: FigureStyle, width: float, points: float) -> str:
        """What stands under a tile."""
        lines = [entry.problem]
        if result := entry.result:
            best = "★ " * self.summary.is_best(entry)
            lines = [f"{best}{in_decibels(result.psnr)}, SSIM {result.ssim:.3f}"]
            if self.summary.shows_texture and result.texture is not None:
                lines.append(f"texture error {result.texture:.2f}")
        return style.wrap("\n".join([*lines, entry.caption]), width, points)

    def _draw_tiles(
        self, part: "SubFigure", cells: Array, style: FigureStyle, width: float, points: float
    ) -> None:
        import matplotlib.cm

        state, display = self.summary.state, Display(self.summary.state.picture)
        original = cells[0]
        lost = self._show(original, self.box, lambda some: display.rgba(state.truth.planes[state.mask][some]))
        if 0 < lost.mean() < 0.5 and min(lost.shape) > 1:
            outline = style.colour("loss")
            original.contour(lost, [0.5], colors=outline, linewidths=points / 14, **_placed(self.box))
        original.set_title("Reference" if state.reference else "Original", size=points)
        original.set_xlabel(f"{np.count_nonzero(state.mask):,} pixels lost", size=points)
        scale = matplotlib.cm.ScalarMappable(matplotlib.colors.Normalize(0, 100 * WORST_ERROR), "inferno")

        def paint(values: Array, some: Array) -> Array:
            if not self.errors:
                return display.rgba(values[some])
            rows, cols = state.mask.nonzero()
            errors = relative_errors(state, rows[some], cols[some], values[some])
            return np.asarray(scale.to_rgba(100 * errors, bytes=True))

        for axes, entry in zip(cells[1:], self.summary.entries, strict=False):
            values = (
                entry.result.snapshots[-1]
                if entry.result
                else np.zeros_like(state.picture.planes[state.mask])
            )
            self._show(axes, self.box, partial(paint, values), style.background if self.errors else None)
            title = style.wrap(entry.label, width, points)
            axes.set_title(title, size=points, color=style.colour(entry.concept))
            axes.set_xlabel(self._words(entry, style, width, points), size=points)
        for axes in cells[len(self.summary.entries) + 1 :]:
            axes.set_axis_off()
        if self.errors:
            bar = part.colorbar(scale, ax=list(cells), location="bottom", shrink=0.5, aspect=40, pad=0.02)
            bar.set_label("Error (% of the peak)", size=points)
            bar.ax.tick_params(labelsize=points)

    def _legend(self, style: FigureStyle, points: float) -> tuple[list[str], int]:
        """The legend's names and number of columns. A name has its settings only if its label is shared."""
        summary, width = self.summary, style.width * (_SLIDE_PLOTS if style.size == "slide" else 1)
        labels, names = [entry.label for entry in summary.entries], []
        for entry in summary.entries:
            name, wins = entry.name if labels.count(entry.label) > 1 else entry.label, summary.wins(entry)
            if entry.result:
                names.append(
                    style.wrap(name if wins is None else f"{name} ({wins:,} won)", 0.85 * width, points)
                )
        return names, max(1, style.letters(width, points) // (max(map(len, names), default=0) + 5))

    def _draw_plots(self, part: "SubFigure", style: FigureStyle, points: float, stacked: bool) -> None:
        summary, count = self.summary, 1 + self._has_winners
        cells = part.subplots(*((count, 1) if stacked else (1, count)), squeeze=False).ravel()
        handles = curves_chart(summary).draw_on(cells[0], style)
        cells[0].set_ylabel("PSNR (dB)")
        cells[0].tick_params(labelsize=points)
        for axis in (cells[0].xaxis, cells[0].yaxis):
            axis.label.set_size(points)
        names, columns = self._legend(style, points)
        part.legend(handles, names, loc="outside lower center", ncols=columns, fontsize=points)
        if (winners := summary.winners) and self._has_winners:
            colours, size = winner_colours(summary, style.colour), summary.state.picture.size
            loss = bounding_box(summary.state.mask) or self.box
            whole = loss.grown(max(size) // 12).intersection(Box(0, 0, *size))
            self._show(cells[1], whole, lambda some: colours[winners.by_pixel[some]], style.background)
            cells[1].set_title("The least error in each area", size=points)

    def _show(self, axes: "Axes", box: Box, paint: Paint, fade_to: str | None = None) -> Array:
        """Draw a part of the picture with its loss painted over. Returns which drawn pixels are lost."""
        state = self.summary.state
        step = math.ceil(max(box.bottom - box.top, box.right - box.left) / _MOST_PIXELS)
        pixels = Display(state.picture).rgba(state.picture.planes[box.slices][::step, ::step])
        if fade_to:
            grey = pixels[..., :3].mean(axis=2, keepdims=True)
            pixels[..., :3] = 0.35 * grey + 0.65 * np.array(ImageColor.getrgb(fade_to))
        rows, cols = state.mask.nonzero()
        some = np.flatnonzero(
            (rows >= box.top) & (rows < box.bottom) & (cols >= box.left) & (cols < box.right)
        )
        cells = (rows[some] - box.top) // step, (cols[some] - box.left) // step
        lost = np.zeros(pixels.shape[:2])
        pixels[cells], lost[cells] = paint(some), 1
        axes.imshow(pixels, interpolation="none", aspect="auto", **_placed(box))
        axes.set(xticks=[], yticks=[], frame_on=False, box_aspect=_aspect(box))
        return lost


def _aspect(box: Box) -> float:
    return min(max((box.bottom - box.top) / (box.right - box.left), _SHAPES[0]), _SHAPES[1])


def _placed(box: Box) -> dict[str, Any]:
    return {"extent": (box.left, box.right, box.bottom, box.top), "origin": "upper"}
