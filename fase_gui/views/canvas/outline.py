"""A thin line around the loss, drawn in the screen's own pixels so that it stays thin at any zoom."""

import numpy as np
from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QImage, QTransform

from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import Box
from fase_gui.views.canvas.raster import VisibleRaster, box_of, wrap

_CROWDED = 0.12


def dilate(mask: Mask, steps: int) -> Mask:
    """A copy that is grown by some pixels along each axis. For a few, this is quicker than a filter."""
    grown = mask.copy()
    for _ in range(steps):
        before = grown.copy()
        grown[1:] |= before[:-1]
        grown[:-1] |= before[1:]
        grown[:, 1:] |= before[:, :-1]
        grown[:, :-1] |= before[:, 1:]
    return grown


class Outline:
    """The line around a raster's lost cells. `to_picture` maps a view's `size` device pixels."""

    def __init__(
        self, raster: VisibleRaster, size: QSize, to_picture: QTransform, colour: QColor, width: int
    ) -> None:
        self._raster, self._colour, self._width = raster, np.uint32(colour.rgba()), width
        self._pixels = np.zeros((size.height(), size.width()), np.uint32)
        ys = (np.arange(size.height()) + 0.5) * to_picture.m22() + to_picture.dy() - raster.box.top
        xs = (np.arange(size.width()) + 0.5) * to_picture.m11() + to_picture.dx() - raster.box.left
        self._rows, self._cols = (np.floor(along / raster.stride).astype(np.intp) for along in (ys, xs))
        top, bottom = np.searchsorted(self._rows, [0, len(raster.lost)]).tolist()
        left, right = np.searchsorted(self._cols, [0, len(raster.lost.T)]).tolist()
        self._bounds = Box(top, left, bottom, right)
        self.touch(QRect(0, 0, size.width(), size.height()))
        # Around scattered pixels, the lines would hide the picture.
        on_picture = self._pixels[self._bounds.slices]
        self.crowded = np.count_nonzero(on_picture) > _CROWDED * width * on_picture.size

    @property
    def image(self) -> QImage:
        return wrap(self._pixels)

    def touch(self, place: QRect) -> None:
        """Redraw these device pixels."""
        box = box_of(place).grown(self._width + 1)
        inner, outer = box.intersection(self._bounds), box.grown(self._width).intersection(self._bounds)
        if inner.is_empty:
            return
        rows, cols = self._rows[outer.slices[0]], self._cols[outer.slices[1]]
        lost = self._raster.lost[:, cols[0] : cols[-1] + 1][rows].take(cols - cols[0], axis=1)
        edge = (dilate(lost, self._width) ^ lost)[inner.top - outer.top :, inner.left - outer.left :]
        target = self._pixels[inner.slices]
        target[...] = edge[: target.shape[0], : target.shape[1]] * self._colour
