"""The button that shows the zoom."""

from fase_gui.views.canvas.camera import Camera
from fase_gui.views.widgets.controls import Button, plain_tip
from fase_gui.views.widgets.live import LiveRefresh


class ZoomButton(Button):
    """Shows a camera's zoom, and fits the picture when it is clicked."""

    def __init__(self, camera: Camera) -> None:
        super().__init__("Zoom", role="quiet")
        self._camera = camera
        self.setToolTip(
            plain_tip(
                "The wheel or a pinch zooms. Two fingers pan, or Space with a drag.",
                "Click to fit the picture",
            )
        )
        self.clicked.connect(camera.fit)
        LiveRefresh(self, self._refresh, camera.changed)

    def _refresh(self) -> None:
        self.setText(f"{100 * self._camera.zoom:.0f} %")
