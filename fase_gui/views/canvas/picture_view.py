"""A picture with its loss and a fill, that can be zoomed and panned. It edits nothing."""

import math

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QBrush,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import Box
from fase_gui.model.solution import Fill
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.outline import Outline
from fase_gui.views.canvas.raster import Packed, VisibleRaster, box_of, wrap
from fase_gui.views.widgets.devices import SwipeDetector
from fase_gui.views.widgets.theme import theme

_SPARE_CELLS = 256  # kept beyond each edge of the view, so that panning seldom needs a new raster
_SHARP_FROM = 2.5
_THINNEST = 24  # a picture that would be thinner on screen is stretched, or a single row would vanish


def rect_of(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


class PictureView(QWidget):
    """A view of the experiment's picture and mask. `set_fill` gives it values, and `draw_over` adds more."""

    marks_loss = True
    """Whether the loss is outlined, and tinted until it is filled."""

    def __init__(self, experiment: Experiment, camera: Camera, name: str, margin: int = 16) -> None:
        super().__init__()
        self.experiment, self.camera = experiment, camera
        self.show_original = False
        self.show_outline = True
        self._margin = margin
        self._fill: Fill | None = None
        self._raster: VisibleRaster | None = None
        self._outline: Outline | None = None
        self._grip: QPointF | None = None
        self._swipes = SwipeDetector()
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        experiment.picture_changed.connect(self._start_over)
        experiment.mask_touched.connect(self._touch)
        experiment.pixels_touched.connect(self._touch_pixels)
        experiment.mask_changed.connect(self._redraw)
        camera.changed.connect(self._redraw)
        theme().changed.connect(self._restyle)

    def set_fill(self, fill: Fill | None) -> None:
        self._fill = fill
        self.update()

    def draw_over(self, painter: QPainter) -> None:
        """Draw what a subclass adds. The painter is in the widget's coordinates."""

    def forget_overlays(self) -> None:
        """Drop what was drawn in the screen's pixels, since the view, the mask or the theme has changed."""
        self._outline = None

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 90)

    @property
    def fitting_zoom(self) -> float:
        height, width = self.experiment.picture.size
        room = 2 * self._margin
        return min(max(self.width() - room, 1) / width, max(self.height() - room, 1) / height)

    @property
    def zoom(self) -> float:
        return self.fitting_zoom * self.camera.magnification

    @property
    def stride(self) -> int:
        """How many pixels of the picture, along each axis, share one of the screen's."""
        return max(1, math.floor(1 / (self.zoom * self.devicePixelRatioF())))

    def transform(self) -> QTransform:
        """The transform from the picture to the widget."""
        (height, width), centre = self.experiment.picture.size, self.camera.centre
        across, down = (max(self.zoom, _THINNEST / side) for side in (width, height))
        left = self.width() / 2 - centre.x() * width * across
        top = self.height() / 2 - centre.y() * height * down
        return QTransform(across, 0, 0, down, round(left), round(top))

    def visible_box(self) -> Box:
        """The pixels of the picture that are in view."""
        seen = self.transform().inverted()[0].mapRect(QRectF(self.rect())).toAlignedRect()
        return box_of(seen).intersection(self.experiment.bounds)

    def to_picture(self, position: QPointF) -> QPointF:
        return self.transform().inverted()[0].map(position)

    def _share(self, position: QPointF) -> QPointF:
        (height, width), place = self.experiment.picture.size, self.to_picture(position)
        return QPointF(place.x() / width, place.y() / height)

    def to_device(self) -> QTransform:
        return self.transform() * QTransform.fromScale(self.devicePixelRatioF(), self.devicePixelRatioF())

    def _start_over(self) -> None:
        self._fill = self._raster = None
        self._refit()

    def _restyle(self) -> None:
        self._raster = None
        self._redraw()

    def _refit(self) -> None:
        if self.isVisible():
            self.camera.fitting_zoom = self.fitting_zoom
            self.camera.changed.emit()

    def _redraw(self) -> None:
        self.forget_overlays()
        self.update()

    def _touch_pixels(self, box: Box) -> None:
        if self._raster:
            self._raster.touch(box, self.experiment.picture)

    def _touch(self, box: Box) -> None:
        if self._raster:
            self._raster.touch(box)
            place = rect_of(box.grown(self._raster.stride))
            if self._outline:
                self._outline.touch(self.to_device().mapRect(place).toAlignedRect())
            self.update(self.transform().mapRect(place).toAlignedRect().adjusted(-4, -4, 4, 4))

    def _current_raster(self) -> VisibleRaster | None:
        experiment = self.experiment
        visible = self.visible_box()
        if visible.is_empty:
            return None
        stride, raster = self.stride, self._raster
        if raster is None or raster.stride != stride or visible.intersection(raster.box) != visible:
            box = visible.grown(_SPARE_CELLS * stride).intersection(experiment.bounds)
            box = box._replace(top=box.top // stride * stride, left=box.left // stride * stride)
            loss = theme().colour("loss") if self.marks_loss else None
            raster = VisibleRaster(experiment.picture, experiment.display, experiment.mask, box, stride, loss)
            self._raster, self._outline = raster, None
        raster.set_fill(self._fill)
        return raster

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme().colour("stage"))
            if raster := self._current_raster():
                self.draw_picture(painter, raster)
                if self.marks_loss and self.show_outline and not self.show_original:
                    self._draw_outline(painter, raster, event.rect())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw_over(painter)

    def draw_picture(self, painter: QPainter, raster: VisibleRaster) -> None:
        self.draw_pixels(
            painter, raster, raster.original if self.show_original else raster.shown, QRectF(self.rect())
        )

    def draw_pixels(self, painter: QPainter, raster: VisibleRaster, pixels: Packed, part: QRectF) -> None:
        """Draw one of a raster's layers in a part of the widget."""
        transform = self.transform()
        whole = transform.mapRect(rect_of(self.experiment.bounds)).intersected(part)
        painter.save()
        painter.setClipRect(whole)
        if not raster.opaque:
            chequers = QBrush(theme().colour("line"), Qt.BrushStyle.Dense4Pattern)
            chequers.setTransform(QTransform.fromScale(8, 8))
            painter.fillRect(whole, chequers)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.zoom < _SHARP_FROM)
        painter.setTransform(transform)
        painter.drawImage(raster.place, wrap(pixels))
        painter.restore()

    def _draw_outline(self, painter: QPainter, raster: VisibleRaster, place: QRect) -> None:
        ratio = self.devicePixelRatioF()
        if self._outline is None:
            to_picture, width = self.to_device().inverted()[0], max(1, round(ratio * theme().line_scale))
            self._outline = Outline(raster, self.size() * ratio, to_picture, theme().colour("loss"), width)
        if not self._outline.crowded:
            source = QTransform.fromScale(ratio, ratio).mapRect(QRectF(place))
            whole = self.transform().mapRect(rect_of(self.experiment.bounds))
            painter.save()
            painter.setClipRect(whole.adjusted(-4, -4, 4, 4))  # the last cells may reach beyond the picture
            painter.drawImage(QRectF(place), self._outline.image, source)
            painter.restore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.forget_overlays()
        self._refit()

    def showEvent(self, event: QShowEvent) -> None:
        self._refit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._redraw()
        elif (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.camera.zoom_by(1 + event.value(), self._share(event.position()))
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        place, pan = event.position(), self._swipes.pan(event)
        if pan is None:
            self.camera.zoom_by(1.25 ** (event.angleDelta().y() / 120), self._share(place))
        else:
            self.camera.look_at(self.camera.centre + self._share(place) - self._share(place + pan))

    @property
    def panning(self) -> bool:
        return self._grip is not None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            grip, self._grip = self._grip, event.position()
            self.camera.look_at(self.camera.centre + self._share(grip) - self._share(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
