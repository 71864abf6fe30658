"""Where each function's score goes in the Scores panel."""

import math
import re

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from fase import Dictionary

_CENTRED, _RISING = ("Frequency", True), ("Frequency", False)
#: What a built-in dictionary's rows and columns are ordered by, and whether 0 is in the middle.
_ORDERS = {"dft": _CENTRED, "bdft": _CENTRED, "dct": _RISING, "odct": _RISING, "wht": _RISING}
_NAMED_AXES = {
    "edges": ("Place of the edge", "Direction"),
    "gabor": ("Place, then frequency", "Place, then frequency"),
    "haar": ("Scale, then place", "Scale, then place"),
}


def _axes(dictionary: Dictionary) -> tuple[str, str]:
    """What a function's place in the map says, across and down. The second reads from top to bottom."""
    if len(dictionary.members) > 1:
        return "", ""
    if dictionary.name in _ORDERS:
        name, centred = _ORDERS[dictionary.name]
        across, down = (f"{name} {way}" for way in ("across", "down"))
        return (f"− {across} +", f"− {down} +") if centred else (f"{across} →", f"{down} →")
    return _NAMED_AXES.get(dictionary.name, ("Number, row by row", ""))


class ScoreMap:
    """Arranges a dictionary's functions in a grid. `grid` holds their indices, with -1 between parts."""

    def __init__(self, dictionary: Dictionary) -> None:
        parts = dictionary.parts()
        self.axes = _axes(dictionary)
        across = math.ceil(math.sqrt(len(parts)))
        down = math.ceil(len(parts) / across)
        height, width = (max(part.grid.shape[axis] for part in parts) for axis in (0, 1))
        # A union's members stand apart, each under its name.
        header = math.ceil(max(across * width, 1.3 * down * height) / 8) if len(parts) > 1 else 0
        gap = math.ceil(width / 16) if len(parts) > 1 else 0
        self.grid = np.full((down * (height + header), across * (width + gap) - gap), -1, np.intp)
        self._owners = np.zeros(len(dictionary), np.intp)
        self._headers = []
        for number, part in enumerate(parts):
            top, left = number // across * (height + header), number % across * (width + gap)
            self.grid[top + header :, left:][: part.grid.shape[0], : part.grid.shape[1]] = part.grid
            self._owners[part.grid[part.grid >= 0]] = number
            self._headers.append((QRectF(left, top, width, header), part.title))
        self.places = np.zeros((len(dictionary), 2), np.intp)
        """Each function's (row, col)."""
        self.places[self.grid[self.grid >= 0]] = np.argwhere(self.grid >= 0)

    def labels(self, picks: NDArray[np.intp]) -> list[tuple[QRectF, list[str]]]:
        """For each member of a union, its name and how often it was picked, in ever shorter wordings."""
        if len(self._headers) == 1:
            return []
        counts = np.bincount(self._owners[picks], minlength=len(self._headers))
        labels = []
        for (box, title), count in zip(self._headers, counts, strict=True):
            short = match[1] if (match := re.search(r"\((.+)\)$", title)) else title.split(" ")[0]
            labels.append((box, [f"{title}: {count} picked", f"{short}: {count}", short]))
        return labels
