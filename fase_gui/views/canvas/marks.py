"""Painted marks, drawn over the picture in the screen's own pixels so that they show on any colour."""

import math
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRect, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QTransform

from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import Box
from fase_gui.model.shapes import Mark
from fase_gui.views.canvas.outline import dilate
from fase_gui.views.canvas.picture_view import rect_of
from fase_gui.views.canvas.raster import box_of, pack, pool, wrap

_DARK, _LIGHT = np.uint32(0xD0000000), np.uint32(0xFFFFFFFF)
_STRIPE = 5


class MarkLayer:
    """Marks with a white and a dark rim, and stripes of two colours inside.

    `to_device` maps the picture to the view's `size` device pixels, of which a point has `density`.
    """

    def __init__(
        self, size: QSize, to_device: QTransform, density: float, stripes: tuple[QColor, QColor]
    ) -> None:
        self._to_device, self._density = to_device, density
        self._colours = pack(np.array([colour.getRgb() for colour in stripes], np.uint8))
        self._covered = np.zeros((size.height(), size.width()), bool)
        self._pixels = np.zeros(self._covered.shape, np.uint32)
        self._bounds = Box(0, 0, size.height(), size.width())
        self._drawn = QRect()

    def add(self, marks: Iterable[Mark]) -> None:
        place = QRect()
        for mark in marks:
            place |= self._cover(*mark)
        if not place.isEmpty():
            self._style(box_of(place))

    def draw(self, painter: QPainter) -> None:
        """Draw the marks with a painter that is in the widget's coordinates."""
        if not self._drawn.isEmpty():
            scale = 1 / self._density
            place = QRectF(self._drawn)
            painter.drawImage(QTransform.fromScale(scale, scale).mapRect(place), wrap(self._pixels), place)

    def _cover(self, box: Box, stencil: Mask) -> QRect:
        transform = self._to_device
        exact = transform.mapRect(rect_of(box))
        screen = QRect(0, 0, self._bounds.right, self._bounds.bottom)
        place = exact.toAlignedRect().intersected(screen)
        if place.isEmpty():
            return place
        stride = math.ceil(1 / transform.m11())
        cells = pool(stencil, stride)  # so that a thin mark stays visible from afar
        down = np.arange(place.top(), place.bottom() + 1) + 0.5 - exact.top()
        across = np.arange(place.left(), place.right() + 1) + 0.5 - exact.left()
        rows, cols = (
            (along / (stride * transform.m11())).astype(np.intp).clip(0, count - 1)
            for along, count in zip((down, across), cells.shape, strict=True)
        )
        self._covered[box_of(place).slices] |= cells[rows][:, cols]
        return place

    def _style(self, box: Box) -> None:
        width = max(1, round(self._density))
        inner, outer = (box.grown(each * width).intersection(self._bounds) for each in (2, 4))
        covered = self._covered[outer.slices]
        rows, cols = np.ogrid[outer.slices]
        stripes = self._colours[(rows + cols) // (_STRIPE * width) & 1]
        light = dilate(covered, width)
        styled = np.where(covered, stripes, np.where(light, _LIGHT, dilate(light, width) * _DARK))
        target = self._pixels[inner.slices]
        styled = styled[inner.top - outer.top :, inner.left - outer.left :]
        target[...] = styled[: target.shape[0], : target.shape[1]]
        self._drawn |= rect_of(inner).toRect()
