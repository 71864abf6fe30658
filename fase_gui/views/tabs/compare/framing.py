"""Tiles are small, so they show the loss and its surroundings unless someone has chosen another view."""

from PySide6.QtCore import QPointF

from fase_gui.model.geometry import Box
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.picture_view import PictureView

_SURROUNDINGS = 1.35
_FEWEST_PIXELS = 72
_WORTH_ZOOMING = 1.6


def frame(view: PictureView, loss: Box) -> None:
    """Fill the view with the loss and some of its surroundings, keeping within the picture."""
    room, sizes = (view.height(), view.width()), view.experiment.picture.size
    spans = (loss.top, loss.bottom), (loss.left, loss.right)
    zoom = min(
        side / max((end - start) * _SURROUNDINGS, _FEWEST_PIXELS)
        for side, (start, end) in zip(room, spans, strict=True)
    )
    if zoom < view.fitting_zoom * _WORTH_ZOOMING:
        view.camera.fit()
        return
    centre = []
    for side, span, size in zip(room, spans, sizes, strict=True):
        half = min(side / zoom / size, 1) / 2
        centre.append(min(max(sum(span) / 2 / size, half), 1 - half))
    view.camera.magnification = zoom / view.fitting_zoom
    view.camera.look_at(QPointF(centre[1], centre[0]))


def _aim(camera: Camera) -> tuple[float, float, float]:
    return camera.magnification, camera.centre.x(), camera.centre.y()


class LossFraming:
    """It borrows the camera, which the Watch tab shares, and lets go once someone else moves it."""

    def __init__(self, view: PictureView) -> None:
        self.loss: Box | None = None
        self._view, self._camera = view, view.camera
        self._placed: tuple[float, float, float] | None = None

    @property
    def following(self) -> bool:
        return self._placed == _aim(self._camera)

    def take(self) -> None:
        if self.loss:
            frame(self._view, self.loss)
            self._placed = _aim(self._camera)

    def offer(self) -> None:
        """Frame the loss, unless the user has zoomed."""
        if self.following or self._camera.magnification == 1:
            self.take()

    def follow(self) -> None:
        """The view has another size."""
        if self.following:
            self.take()

    def give_back(self) -> None:
        if self.following:
            self._camera.fit()
        self._placed = None
