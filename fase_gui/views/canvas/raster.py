"""The part of a picture that is near the screen, at about the screen's resolution.

Its size is bounded by the screen's, so drawing costs the same for any picture.
"""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QColor, QImage

from fase_gui.files.display import Display
from fase_gui.files.pictures import Picture
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import Box
from fase_gui.model.solution import Fill
from fase_gui.views.widgets.images import Bytes, to_image

Packed = NDArray[np.uint32]


def wrap(pixels: Packed) -> QImage:
    """An image that shares the array's memory, so the array must outlive it."""
    height, width = pixels.shape
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)


def pack(pixels: Bytes) -> Packed:
    image = to_image(pixels if pixels.ndim == 3 else pixels[None])
    return np.frombuffer(image.constBits(), np.uint32).reshape(pixels.shape[:-1]).copy()


def box_of(rect: QRect) -> Box:
    return Box(rect.top(), rect.left(), rect.bottom() + 1, rect.right() + 1)


def pool(mask: Mask, stride: int) -> Mask:
    """True for each cell with any true pixel, so that a thin stroke stays visible from afar."""
    for _ in range(2):
        pooled = mask[::stride].copy()
        for offset in range(1, stride):
            part = mask[offset::stride]
            pooled[: len(part)] |= part
        mask = pooled.T
    return mask


class VisibleRaster:
    """One cell for each `stride` × `stride` pixels of `box`, whose corner is a multiple of the stride.

    `original` has the picture's cells, and `shown` has the fill too. A loss that is not filled yet is tinted
    with the colour `loss`, if there is one.
    """

    def __init__(
        self, picture: Picture, display: Display, mask: Mask, box: Box, stride: int, loss: QColor | None
    ) -> None:
        self.box, self.stride = box, stride
        self._display, self._mask = display, mask
        self.original = self.sample(picture, box)
        self.opaque = bool(self.original.min() >> 24 == 255)
        self.lost = np.zeros(self.original.shape, bool)
        self.shown = self.original.copy()
        # A quarter of the picture shines through a loss that is not filled yet.
        self._tint = None if loss is None else np.uint32(0xFF000000 | 3 * (loss.rgb() >> 2 & 0x3F3F3F))
        self._filled = np.zeros_like(self.lost)
        self._values = np.zeros_like(self.original)
        self._fill: Fill | None = None
        self._cells = self._sources = np.empty(0, np.intp)
        self.touch(box)

    @property
    def place(self) -> QRectF:
        """Where the cells lie in the picture."""
        height, width = self.original.shape
        return QRectF(self.box.left, self.box.top, width * self.stride, height * self.stride)

    def sample(self, picture: Picture, box: Box) -> Packed:
        """The cells for a box of a picture."""
        return pack(self._display.rgba(picture.planes[box.slices][:: self.stride, :: self.stride]))

    def touch(self, box: Box, picture: Picture | None = None) -> None:
        """Read this part of the mask again, and of the picture if one is given."""
        box = box.intersection(self.box)
        if box.is_empty:
            return
        step = self.stride
        top, left = (box.top - self.box.top) // step, (box.left - self.box.left) // step
        bottom, right = -((self.box.top - box.bottom) // step), -((self.box.left - box.right) // step)
        row, col = self.box.top, self.box.left
        box = Box(row + top * step, col + left * step, row + bottom * step, col + right * step)
        box = box.intersection(self.box)
        self.lost[top:bottom, left:right] = pool(self._mask[box.slices], step)
        if picture:
            self.original[top:bottom, left:right] = cells = self.sample(picture, box)
            self.opaque &= bool(cells.min() >> 24 == 255)
        self._compose(Box(top, left, bottom, right))

    def set_fill(self, fill: Fill | None) -> None:
        before, self._fill = self._fill, fill
        if fill is before:
            return
        if fill is None or before is None or fill.rows is not before.rows:
            self._write(np.zeros(len(self._cells), bool))
            self._locate(fill)
        if fill is not None and self._cells.size:
            self._values.ravel()[self._cells] = pack(self._display.rgba(fill.values.take(self._sources, 0)))
            self._write(np.ones(len(self._cells), bool) if fill.ready is None else fill.ready[self._sources])

    def _locate(self, fill: Fill | None) -> None:
        """Choose one lost pixel to stand for each cell."""
        owner = np.full(self.original.shape, -1, np.int32)
        if fill is not None:
            top, left, bottom, right = self.box
            rows, cols = fill.rows, fill.cols
            near = np.flatnonzero((rows >= top) & (rows < bottom) & (cols >= left) & (cols < right))
            near = near[::-1]  # the last one written stays, and the picture's cells use their first pixel
            owner[(rows[near] - top) // self.stride, (cols[near] - left) // self.stride] = near
        self._cells = np.flatnonzero(owner >= 0)
        self._sources = owner.ravel()[self._cells].astype(np.intp)

    def _write(self, ready: Mask) -> None:
        cells = self._cells
        self._filled.ravel()[cells] = ready
        parts = (layer.ravel()[cells] for layer in (self.original, self._values))
        self.shown.ravel()[cells] = self._mix(self.lost.ravel()[cells], ready, *parts)

    def _compose(self, cells: Box) -> None:
        at = cells.slices
        self.shown[at] = self._mix(self.lost[at], self._filled[at], self.original[at], self._values[at])

    def _mix(self, lost: Mask, filled: Mask, original: Packed, values: Packed) -> Packed:
        tinted = original if self._tint is None else (original >> 2 & 0x3F3F3F) + self._tint
        return np.where(lost, np.where(filled, values, tinted), original)
