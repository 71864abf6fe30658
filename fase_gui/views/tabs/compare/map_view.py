"""A view of the picture that can show a map of colours over its lost pixels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter

from fase_gui.files.arrays import Array
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import Box
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.picture_view import PictureView, rect_of
from fase_gui.views.widgets.images import Bytes, to_image
from fase_gui.views.widgets.theme import theme

_SPARE_CELLS = 128
_CLOSE_UP = 72
"""How many pixels a close look spans."""


class LossMap(NamedTuple):
    """A colour for each lost pixel, such as its error or its winner."""

    rows: Array
    cols: Array
    colours: Callable[[Array], Bytes]
    """RGBA for some of the pixels, given their places in `rows`."""


class _MapCells:
    """One lost pixel for each cell near the screen, so that a map costs the same for any picture."""

    def __init__(self, rows: Array, cols: Array, box: Box, stride: int) -> None:
        self.rows, self.box, self.stride = rows, box, stride
        top, left, bottom, right = box
        owner = np.full((-((top - bottom) // stride), -((left - right) // stride)), -1, np.int32)
        near = np.flatnonzero((rows >= top) & (rows < bottom) & (cols >= left) & (cols < right))
        owner[(rows[near] - top) // stride, (cols[near] - left) // stride] = near
        self._filled = owner >= 0
        self._sources = owner[self._filled]
        self.place = QRectF(left, top, owner.shape[1] * stride, owner.shape[0] * stride)

    def image(self, colours: Callable[[Array], Bytes]) -> QImage:
        pixels = np.zeros((*self._filled.shape, 4), np.uint8)
        pixels[self._filled] = colours(self._sources)
        return to_image(pixels)


class MapView(PictureView):
    """A picture view with a `LossMap` and a caption. A double click zooms in, or out again."""

    def __init__(self, experiment: Experiment, camera: Camera, name: str) -> None:
        super().__init__(experiment, camera, name, margin=0)
        self.show_outline = False
        self.caption = ""
        self._map: LossMap | None = None
        self._cells: _MapCells | None = None
        self._image: QImage | None = None
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def set_map(self, shown: LossMap | None) -> None:
        self._map, self._image = shown, None
        if shown is None or (self._cells and self._cells.rows is not shown.rows):
            self._cells = None
        self.update()

    @property
    def _close_zoom(self) -> float:
        return min(self.width(), self.height()) / _CLOSE_UP

    def look_closely(self, row: float, col: float) -> None:
        height, width = self.experiment.picture.size
        self.camera.zoom_by(max(self._close_zoom, self.fitting_zoom) / self.zoom)
        self.camera.look_at(QPointF(col / width, row / height))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.zoom > max(self._close_zoom * 0.9, self.fitting_zoom):
            self.camera.fit()
        else:
            place = self.to_picture(event.position())
            self.look_closely(place.y(), place.x())

    def draw_over(self, painter: QPainter) -> None:
        if self._map and not self.show_original:
            self._draw_map(painter, self._map)
        if self.caption:
            look, flags = theme(), Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
            painter.setFont(look.font(11))
            place = painter.boundingRect(QRectF(self.rect()).adjusted(6, 0, -6, -3), flags, self.caption)
            painter.fillRect(place.adjusted(-6, -3, 6, 3), look.colour("panel", 0.88))
            painter.setPen(look.colour("text"))
            painter.drawText(place, flags, self.caption)

    def _draw_map(self, painter: QPainter, shown: LossMap) -> None:
        bounds, cells, stride = self.experiment.bounds, self._cells, self.stride
        visible = self.visible_box()
        if visible.is_empty:
            return
        if cells is None or cells.stride != stride or visible.intersection(cells.box) != visible:
            box = visible.grown(_SPARE_CELLS * stride).intersection(bounds)
            self._cells, self._image = (cells := _MapCells(shown.rows, shown.cols, box, stride)), None
        if self._image is None:
            self._image = cells.image(shown.colours)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setTransform(self.transform(), True)
        painter.setClipRect(rect_of(bounds))
        painter.fillRect(rect_of(bounds), theme().colour("stage", 0.7))
        painter.drawImage(cells.place, self._image)
        painter.restore()
