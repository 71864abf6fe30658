"""A plot as plain data, which can draw itself in a figure and list its numbers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from fase_gui.files.arrays import Array
from fase_gui.files.csv_files import Numbers
from fase_gui.views.figures.rendering import FigureStyle, add_note

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Page

Look = Literal["line", "dashed", "dots", "dotted line", "bars", "shading"]
"""How a series is drawn. "shading" tints a strip of width 1 at each x, whatever its y."""

BAR_WIDTH = 0.7
SHADING_OPACITY = 0.22
_MARKERS = "os^Dv<"  # so that variants can be told apart in grey print
_MOST_NAMES = 48
_LEGEND_KEY = 6  # in letters


@dataclass(frozen=True, eq=False)
class Series:
    """Points in one colour. Without a name it is a guide, and is left out of the legend and the numbers."""

    name: str
    concept: str
    x: Array
    y: Array
    look: Look = "line"


class ChartMark(NamedTuple):
    """One point that stands out."""

    concept: str
    x: float
    y: float
    text: str = ""
    symbol: Literal["dot", "star", "ring"] = "dot"
    """A ring shows where the user is, so a figure leaves it out."""


@dataclass(frozen=True)
class ChartAxis:
    label: str
    range: tuple[float, float] | None = None
    """It runs backwards if the first is the greater."""
    whole: bool = False
    """Whether it counts things, and so has no fractions."""
    decades: Callable[[int], str] | None = None
    """Makes it logarithmic, and names each exponent."""
    names: Mapping[float, str] | None = None
    """Ticks with names, in place of numbers."""


class HeatMap(NamedTuple):
    """Cells of size 1 around the whole numbers: `values[y, x]`."""

    label: str
    values: Array

    @property
    def levels(self) -> tuple[float, float]:
        finite = self.values[np.isfinite(self.values)]
        return (float(finite.min()), float(finite.max())) if finite.size else (0, 1)


@dataclass(frozen=True, eq=False)
class Chart:
    """A plot's axes, series and marks. It is a `Drawing`."""

    x: ChartAxis
    y: ChartAxis
    series: Sequence[Series] = ()
    marks: Sequence[ChartMark] = ()
    heat: HeatMap | None = None
    note: str = ""
    """Small print: what was measured, and how."""
    rows: Numbers | None = None
    """The numbers, where there is more to say than each series' x and y."""

    def numbers(self) -> Numbers:
        """Unless `rows` are given: a row for each x, and a column for each series."""
        if self.rows:
            return self.rows
        listed = self._listed()
        columns = [dict(zip(each.x.tolist(), each.y.tolist(), strict=True)) for each in listed]
        places = sorted({x for column in columns for x in column})
        titles = [each.name if each.look == "shading" else f"{each.name}: {self.y.label}" for each in listed]
        rows = [(int(x) if x % 1 == 0 else x, *(column.get(x) for column in columns)) for x in places]
        return (self.x.label, *titles), rows

    def draw(self, page: "Page", style: FigureStyle) -> None:
        line = 1.45 * style.points / 72
        handles = self.draw_on(page.add_subplot(), style)
        room = style.letters(style.width, style.points)
        names = [style.wrap(each.name, 0.85 * style.width, style.points) for each in self._listed()]
        columns = max(1, room // (max(map(len, names), default=0) + _LEGEND_KEY))
        if handles:
            page.legend(handles, names, loc="outside upper center", ncols=columns)
        legend = math.ceil(sum(name.count("\n") + 1 for name in names) / columns) * line
        note = add_note(page, self.note, style)
        if style.size != "slide":
            listed = min(len(self.y.names or ()), _MOST_NAMES) * 0.85 * line + 3 * line
            page.set_figheight(max(min(0.62 * style.width, 3), listed) + legend + note)

    def draw_on(self, axes: "Axes", style: FigureStyle) -> list[Any]:
        """Draw all but the legend and the note. Returns the artist of each named series."""
        drawn = {each: _draw_series(axes, each, style) for each in self.series if len(each.x)}
        if self.heat:
            rows, columns = (np.arange(size + 1) - 0.5 for size in self.heat.values.shape)
            cells = axes.pcolormesh(columns, rows, np.ma.masked_invalid(self.heat.values), cmap="viridis")
            axes.figure.colorbar(cells, ax=axes, label=self.heat.label)
        else:
            axes.grid()
        _set_axis(axes, "x", self.x, style)
        _set_axis(axes, "y", self.y, style)
        for mark in self.marks:
            if mark.symbol != "ring":
                _draw_mark(axes, mark, style)
        return [drawn[each] for each in self._listed()]

    def _listed(self) -> list[Series]:
        return [each for each in self.series if each.name and len(each.x)]


def thinned(names: Mapping[float, str], most: int) -> dict[float, str]:
    """At most this many of an axis's names, evenly spread, and always the last."""
    return dict(list(names.items())[:: -math.ceil(len(names) / max(most, 1)) or -1][::-1])


def _draw_series(axes: "Axes", series: Series, style: FigureStyle) -> Any:
    colour, y = style.colour(series.concept), np.where(np.isfinite(series.y), series.y, np.nan)
    if series.look == "bars":
        return axes.bar(series.x, y, BAR_WIDTH, color=colour)
    if series.look == "shading":
        runs = np.split(series.x, np.flatnonzero(np.diff(series.x) > 1) + 1)
        tint: dict[str, Any] = {"color": colour, "alpha": SHADING_OPACITY, "linewidth": 0}
        return [axes.axvspan(run[0] - 0.5, run[-1] + 0.5, **tint) for run in runs][-1]
    number = series.concept.removeprefix("series")
    marker = _MARKERS[int(number) % len(_MARKERS) if number.isdigit() else 0]
    line = {"dashed": "--", "dots": ""}.get(series.look, "-")
    return axes.plot(series.x, y, color=colour, linestyle=line, marker=marker * ("dot" in series.look))[0]


def _draw_mark(axes: "Axes", mark: ChartMark, style: FigureStyle) -> None:
    colour, (marker, size) = style.colour(mark.concept), ("*", 1.5) if mark.symbol == "star" else ("o", 0.8)
    axes.plot(mark.x, mark.y, marker=marker, ms=size * style.points, mfc=colour, mec=style.background)
    if mark.text:
        share = axes.transLimits.transform(axes.transScale.transform((mark.x, mark.y)))[0]
        side = "left" if share < 0.25 else "right" if share > 0.75 else "center"
        above = 0, style.points / 2
        text = axes.annotate(mark.text, (mark.x, mark.y), above, textcoords="offset points", ha=side)
        text.set(color=colour, bbox={"fc": style.background, "alpha": 0.8, "lw": 0, "pad": 0})


def _set_axis(axes: "Axes", name: str, wanted: ChartAxis, style: FigureStyle) -> None:
    from matplotlib import ticker

    axis = axes.xaxis if name == "x" else axes.yaxis
    axes.set(**{f"{name}label": wanted.label, f"{name}scale": "log" if wanted.decades else "linear"})
    if wanted.range:
        axes.set(**{f"{name}lim": wanted.range})
    if wanted.names:
        names = thinned(wanted.names, _MOST_NAMES if style.size != "slide" else _MOST_NAMES * 2 // 3)
        crowded = style.size == "slide" and len(names) > 16
        axis.set_ticks(list(names), list(names.values()), size=style.points * (0.55 if crowded else 0.9))
    elif decades := wanted.decades:
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: decades(round(math.log10(value)))))
        axis.set_minor_locator(ticker.NullLocator())
    else:
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=wanted.whole))
