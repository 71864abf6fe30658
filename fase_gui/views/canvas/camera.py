"""The zoom and the centre of a picture's views."""

from PySide6.QtCore import QObject, QPointF, Signal

_CLOSEST = 64.0
_FURTHEST = 0.5


class Camera(QObject):
    """A zoom and a centre. Views that share a camera zoom and pan together."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.magnification = 1.0
        """Relative to the zoom at which the picture fits."""
        self.centre = QPointF(0.5, 0.5)
        """In shares of the picture's width and height."""
        self.fitting_zoom = 1.0
        """The zoom at which the picture fits the view that is on screen."""

    @property
    def zoom(self) -> float:
        return self.magnification * self.fitting_zoom

    def fit(self) -> None:
        self.magnification = 1.0
        self.look_at(QPointF(0.5, 0.5))

    def look_at(self, centre: QPointF) -> None:
        self.centre = QPointF(min(max(centre.x(), 0), 1), min(max(centre.y(), 0), 1))
        self.changed.emit()

    def zoom_by(self, factor: float, anchor: QPointF | None = None) -> None:
        """Zoom, keeping `anchor` (in the units of `centre`) where it is on screen."""
        before = self.magnification
        low, high = min(_FURTHEST, 1 / self.fitting_zoom), max(_CLOSEST / self.fitting_zoom, 1)
        self.magnification = min(max(before * factor, low), high)
        anchor = self.centre if anchor is None else anchor
        self.look_at(anchor + (self.centre - anchor) * (before / self.magnification))
