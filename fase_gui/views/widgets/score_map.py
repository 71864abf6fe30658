"""Where each function's score goes in the Scores panel."""

import math
import re

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from fase import Dictionary

_CENTRED, _RISING = ("− Frequency +",) * 2, ("Frequency →",) * 2
#: What a function's place in the map says, across and down. The second reads from top to bottom.
_AXES = {
    "dft": _CENTRED,
    "bdft": _CENTRED,
    "dct": _RISING,
    "odct": _RISING,
    "wht": _RISING,
    "edges": ("Place of the edge", "Direction"),
    "gabor": ("Place, frequency",) * 2,
    "haar": ("Scale, place",) * 2,
}


class ScoreMap:
    """Arranges a dictionary's functions in a grid. `grid` holds their indices, with -1 between parts."""

    def __init__(self, dictionary: Dictionary) -> None:
        parts = dictionary.parts()
        self.axes = ("", "") if len(parts) > 1 else _AXES.get(dictionary.name, ("Number, by rows", ""))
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
