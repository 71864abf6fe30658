"""Renders a drawing as PDF, SVG or PNG, at a size for print or for a slide."""

import io
import logging
import re
import textwrap
import threading
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from fase_gui.files.atomic import replacing
from fase_gui.files.csv_files import Numbers
from fase_gui.files.errors import FileError
from fase_gui.views.widgets.style import DARK, LIGHT

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Page

FIGURE_KINDS = {"PDF": [".pdf"], "SVG": [".svg"], "PNG": [".png"]}
FIGURE_SUFFIXES = tuple(suffix for suffixes in FIGURE_KINDS.values() for suffix in suffixes)

NO_BREAK = "\N{NO-BREAK SPACE}"

#: matplotlib brings the first. The others, where installed, add Chinese, Japanese and Korean.
_FONTS = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
_LETTER_WIDTH = 0.56  # of the type's size, on average
_lock = threading.Lock()  # matplotlib's settings are global


class FigureSize(NamedTuple):
    title: str
    width: float  # in inches
    points: float  # the size of the type
    dpi: int  # of a PNG


SIZES = {
    "column": FigureSize("A paper's column (8.6 cm)", 3.39, 7.5, 600),
    "page": FigureSize("A paper's full width (17.8 cm)", 7.0, 8, 300),
    "slide": FigureSize("A slide (16 : 9)", 40 / 3, 18, 144),
}
SLIDE_HEIGHT = 7.5


@dataclass(frozen=True)
class FigureStyle:
    """The size and the colours of a figure."""

    size: str = "column"
    dark: bool = False

    @property
    def width(self) -> float:
        return SIZES[self.size].width

    @property
    def points(self) -> float:
        return SIZES[self.size].points

    @property
    def background(self) -> str:
        return DARK.panel if self.dark else "#ffffff"

    def colour(self, concept: str) -> str:
        return (DARK if self.dark else LIGHT).of(concept)

    def letters(self, inches: float, points: float) -> int:
        """About how many letters of this size fit into a width."""
        return max(1, int(inches * 72 / (_LETTER_WIDTH * points)))

    def wrap(self, text: str, inches: float, points: float) -> str:
        """Break lines to fit a width, but not before a number or at a no-break space."""
        lines = re.sub(r" (?=\d)", NO_BREAK, text).splitlines()
        wrapped = (textwrap.fill(line, self.letters(inches, points)) for line in lines)
        return "\n".join(wrapped).replace(NO_BREAK, " ")


class Drawing(Protocol):
    """The content of a figure. It holds no Qt object and never changes."""

    def draw(self, page: "Page", style: FigureStyle) -> None:
        """Draw on a page that has the style's width, and set its height unless it is a slide."""

    def numbers(self) -> Numbers:
        """The numbers that are drawn."""


def add_note(page: "Page", note: str, style: FigureStyle) -> float:
    """Put small print at the foot of the page, and return its height in inches."""
    if not note:
        return 0
    points = min(0.85 * style.points, 12)
    text = style.wrap(note, style.width - 0.1, points)
    page.supxlabel(text, x=0.01, ha="left", size=points, color=style.colour("muted"))
    return (text.count("\n") + 1.5) * 1.2 * points / 72


def render(drawing: Drawing, style: FigureStyle, suffix: str, dpi: float | None = None) -> bytes:
    """The content of a file with one of FIGURE_SUFFIXES."""
    # Its remarks on fonts and cache folders mean nothing to a user.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with _lock, warnings.catch_warnings(action="ignore", category=UserWarning):
        import matplotlib.style  # Slow to import.
        from matplotlib.figure import Figure as Page

        with matplotlib.style.context(["default", _settings(style)]):
            page, content = Page((style.width, SLIDE_HEIGHT), layout="constrained"), io.BytesIO()
            drawing.draw(page, style)
            undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(suffix)
            page.savefig(content, format=suffix[1:], dpi=dpi or SIZES[style.size].dpi, metadata=undated)
    return content.getvalue()


def write_figure(path: Path, drawing: Drawing, style: FigureStyle) -> None:
    if (suffix := path.suffix.lower()) not in FIGURE_SUFFIXES:
        raise FileError(f"Cannot write {path.name}: a figure's name must end in .pdf, .svg or .png.")
    content = render(drawing, style, suffix)
    with replacing(path) as file:
        file.write(content)


def _settings(style: FigureStyle) -> dict[str, Any]:
    from matplotlib.font_manager import fontManager

    installed, ink, unit = set(fontManager.get_font_names()), style.colour("text"), style.points / 8
    return {
        "font.family": [*(name for name in _FONTS if name in installed), "sans-serif"],
        "font.size": style.points,
        "text.parse_math": False,  # a name may hold $
        "pdf.fonttype": 42,  # publishers refuse the default, Type 3
        "svg.fonttype": "none",  # text stays text
        "svg.hashsalt": "fase",
        **dict.fromkeys(("figure.facecolor", "axes.facecolor"), style.background),
        **dict.fromkeys(
            ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), ink
        ),
        **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 0.6 * unit),
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5 * unit),
        **dict.fromkeys(("figure.constrained_layout.h_pad", "figure.constrained_layout.w_pad"), 0.04 * unit),
        "axes.formatter.useoffset": False,
        "axes.axisbelow": True,
        "axes.titlesize": "medium",
        "grid.color": style.colour("line"),
        "grid.linewidth": 0.4 * unit,
        "lines.linewidth": 1.2 * unit,
        "lines.markersize": 3.2 * unit,
        "lines.markeredgewidth": 0.4 * unit,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "legend.borderpad": 0,
    }
