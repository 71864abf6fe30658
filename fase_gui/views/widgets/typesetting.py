"""One line of mathematics, from a small notation.

Letters are variables, in italics. `_` and `^` take the next letter or {group} as a subscript and a
superscript, "quoted" text stays upright, and `~` puts the next letter under what precedes it. A stretch
in [name:brackets] carries that name, for colouring it and for pointing at it.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF

_FAMILIES = [
    "STIX Two Text",
    "Cambria",
    "Times New Roman",
    "Nimbus Roman",
    "Liberation Serif",
    "DejaVu Serif",
]
_TOKEN = re.compile(
    r'\[(?P<name>\w+):|(?P<place>[_^~])?(?:\{(?P<group>[^}]*)\}|"(?P<words>[^"]*)"|(?P<sign>.))'
)
_SCRIPT = 0.68
_RISE = {"_": -0.2, "^": 0.4, "~": -0.62}


class Glyphs(NamedTuple):
    """A run of text in one font, and its place in a typeset line."""

    text: str
    font: QFont
    start: QPointF
    """On its own baseline, from the start of the line's."""
    box: QRectF
    name: str


@lru_cache(512)
def _measured(text: str, size: float, italic: bool) -> tuple[QFont, float]:
    font = QFont(_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Serif, QFont.StyleStrategy.NoSubpixelAntialias)
    font.setPixelSize(max(round(size), 1))
    font.setItalic(italic)
    if text == "←":  # The serif faces have a heavy arrow, or none.
        font.setFamilies(["Inter"])
        font.setPixelSize(max(round(0.8 * size), 1))
    return font, QFontMetricsF(font).horizontalAdvance(text) + (0.05 * size if italic else 0)


@lru_cache(64)
def typeset(source: str, size: float) -> tuple[Glyphs, ...]:
    glyphs: list[Glyphs] = []
    name, base_start, base_end, end = "", 0.0, 0.0, 0.0
    for token in _TOKEN.finditer(source):
        if token["name"] or token["sign"] == "]":
            name = token["name"] or ""
            continue
        place, text = token["place"], token["group"] or token["words"] or token["sign"]
        italic = not token["words"] and text[0].isalpha() and text != "Σ"
        font, width = _measured(text, size * (_SCRIPT if place else 1), italic)
        if place:
            x = (base_start + base_end - width) / 2 if place == "~" else base_end
        else:
            x, base_start, base_end = end, end, end + width
        end = max(end, x + width)
        box = QRectF(x, -0.95 * size, width, 1.3 * size)
        glyphs.append(Glyphs(text, font, QPointF(x, -size * _RISE.get(place, 0)), box, name))
    return tuple(glyphs)
