"""The line along which the cross-section is taken."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QObject, QPointF, Signal

from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import middle_pixel


class CrossSectionLine(QObject):
    """A line through an area, kept relative to its block so that it passes through the next area's too."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.angle = 0.0
        """Degrees anticlockwise from the rows."""
        self.shift = 0.0
        """Pixels sideways from the middle of the loss: downwards, for a level line."""
        self.viewers: set[int] = set()
        """The cross-sections on screen, by identity. The panels draw the line only while there is one."""

    def turn(self, angle: float) -> None:
        self.angle = angle
        self.changed.emit()

    def slide(self, shift: float) -> None:
        self.shift = shift
        self.changed.emit()

    def set_viewed(self, viewer: object, viewed: bool) -> None:
        """Qt may send a hide event with no show event before it, so these cannot just be counted."""
        (self.viewers.add if viewed else self.viewers.discard)(id(viewer))
        self.changed.emit()

    def pass_through(self, target: Mask, pixel: tuple[int, int]) -> None:
        self.slide(round(float((pixel - middle_pixel(target)) @ self._directions()[1])))

    def samples(self, target: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """A pixel for each step along the line inside the window: its distance, its row and its column."""
        along, across = self._directions()
        distances = np.arange(-sum(target.shape), sum(target.shape))
        pixels = np.rint(middle_pixel(target) + self.shift * across + distances[:, None] * along).astype(
            np.intp
        )
        inside = ((pixels >= 0) & (pixels < target.shape)).all(axis=1)
        return distances[inside], pixels[inside, 0], pixels[inside, 1]

    def line(self, target: Mask) -> QLineF:
        along, across = self._directions()
        centre, reach = middle_pixel(target) + self.shift * across + 0.5, sum(target.shape) * along
        return QLineF(QPointF(*(centre - reach)[::-1]), QPointF(*(centre + reach)[::-1]))

    def _directions(self) -> NDArray[np.float64]:
        sine, cosine = math.sin(math.radians(self.angle)), math.cos(math.radians(self.angle))
        return np.array([[-sine, cosine], [cosine, sine]])
