"""Aims the tiles' camera at the loss or, if that would be too small to judge, where variants differ."""

from PySide6.QtCore import QPointF

from fase_gui.model.geometry import Box
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.picture_view import PictureView

_SURROUNDINGS = 1.35
_FEWEST_PIXELS = 72
_WORTH_ZOOMING = 1.6
#: A tile shows differences while it spans at most about this many pixels.
_MOST_PIXELS = 200


def _spans(box: Box) -> tuple[float, float]:
    """The height and width of a box with its surroundings."""
    down, across = (
        max(side * _SURROUNDINGS, _FEWEST_PIXELS) for side in (box.bottom - box.top, box.right - box.left)
    )
    return down, across


def _is_too_wide(loss: Box) -> bool:
    return max(_spans(loss)) > _MOST_PIXELS


def zoom_to_box(view: PictureView, box: Box) -> None:
    """Fill the view with a box and some of its surroundings, keeping within the picture."""
    room, sizes = (view.height(), view.width()), view.experiment.picture.size
    zoom = min(side / span for side, span in zip(room, _spans(box), strict=True))
    if zoom < view.fitting_zoom * _WORTH_ZOOMING:
        view.camera.fit()
        return
    centre = []
    for side, middle, size in zip(room, (box.top + box.bottom, box.left + box.right), sizes, strict=True):
        half = min(side / zoom / size, 1) / 2
        centre.append(min(max(middle / 2 / size, half), 1 - half))
    view.camera.magnification = zoom / view.fitting_zoom
    view.camera.look_at(QPointF(centre[1], centre[0]))


def square_crop(loss: Box, disputed: Box | None, size: tuple[int, int]) -> Box:
    """What the tiles would show, for a figure that is drawn without them."""
    box = disputed if disputed and _is_too_wide(loss) else loss
    height, width = (min(round(max(_spans(box))), side) for side in size)
    top = min(max((box.top + box.bottom - height) // 2, 0), size[0] - height)
    left = min(max((box.left + box.right - width) // 2, 0), size[1] - width)
    return Box(top, left, top + height, left + width)


def _position(camera: Camera) -> tuple[float, float, float]:
    return camera.magnification, camera.centre.x(), camera.centre.y()


class LossZoom:
    """Moves the camera that the Watch tab shares, until the user moves it, and puts it back afterwards."""

    def __init__(self, view: PictureView) -> None:
        self.box: Box | None = None
        """What the camera is aimed at: the loss, or a part of it."""
        self._loss: Box | None = None
        self._view, self._camera = view, view.camera
        self._placed: tuple[float, float, float] | None = None
        self._wants_place = False

    @property
    def following(self) -> bool:
        """Whether the camera is still where this put it."""
        return self._placed == _position(self._camera)

    @property
    def is_close_up(self) -> bool:
        return self.following and self.box != self._loss

    def set_loss(self, loss: Box | None) -> None:
        self._loss = self.box = loss
        self._wants_place = loss is not None and _is_too_wide(loss)
        self.aim_unless_zoomed()

    def suggest(self, place: Box) -> None:
        """Aim at this place instead of a loss that is too wide, once for each loss."""
        if self._wants_place:
            self._wants_place, self.box = False, place
            self.aim_unless_zoomed()

    def aim_at(self, box: Box | None = None) -> None:
        """Aim at a box, or else at the whole loss."""
        self._wants_place, self.box = False, box or self._loss
        self._move()

    def aim_unless_zoomed(self) -> None:
        if self.following or self._camera.magnification == 1:
            self._move()

    def follow_resize(self) -> None:
        if self.following:
            self._move()

    def release(self) -> None:
        if self.following:
            self._camera.fit()
        self._placed = None

    def _move(self) -> None:
        if self.box:
            zoom_to_box(self._view, self.box)
            self._placed = _position(self._camera)
