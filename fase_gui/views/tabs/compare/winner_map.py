"""A map of the variant that wins each area. It also shows, and a click chooses, where the tiles look."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.winners import TIE
from fase_gui.model.geometry import Box, bounding_box
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.picture_view import rect_of
from fase_gui.views.tabs.compare.key import VariantKey
from fase_gui.views.tabs.compare.loss_zoom import zoom_to_box
from fase_gui.views.tabs.compare.map_view import LossMap, MapView
from fase_gui.views.tabs.compare.sheet import winner_colours
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.theme import theme


class Overview(MapView):
    """The whole loss, with a camera of its own, and a rectangle around what `tile` shows."""

    def __init__(self, tile: MapView) -> None:
        super().__init__(tile.experiment, Camera(tile), "Which variant wins in each area")
        self._tile = tile
        self._loss: Box | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)
        tile.camera.changed.connect(self.update)

    def zoom_to_loss(self, loss: Box | None) -> None:
        self._loss = loss
        if loss:
            zoom_to_box(self, loss)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.zoom_to_loss(self._loss)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            place, (height, width) = self.to_picture(event.position()), self.experiment.picture.size
            if self._tile.camera.magnification > 1:
                self._tile.camera.look_at(QPointF(place.x() / width, place.y() / height))
            else:
                self._tile.look_closely(place.y(), place.x())

    def draw_over(self, painter: QPainter) -> None:
        super().draw_over(painter)
        seen = self.transform().mapRect(rect_of(self._tile.visible_box()))
        if self._tile.camera.magnification > 1 and not seen.contains(QRectF(self.rect())):
            painter.setPen(theme().pen("text", 1.5))
            painter.drawRect(seen)


class WinnerMap(QWidget):
    def __init__(self, tile: MapView) -> None:
        super().__init__()
        self.view, self.key, self.note = Overview(tile), VariantKey(), label("", "small", wrap=True)
        self._mask: object = None
        column(label("Who wins where", "strong"), (self.view, 1), self.key, self.note, on=self, spacing=4)

    def show_summary(self, summary: ComparisonSummary) -> None:
        if summary.state.mask is not self._mask:
            self._mask = summary.state.mask
            self.view.zoom_to_loss(bounding_box(summary.state.mask))
        counts = (
            "" if (wins := summary.wins(entry)) is None else f"{wins:,} won" for entry in summary.variants
        )
        self.key.show_lines(
            [(e.name, e.concept, text) for e, text in zip(summary.variants, counts, strict=True)]
        )
        if (winners := summary.winners) is None or len(summary.solved) < 2:
            self.view.set_map(None)
            few = len(summary.variants) < 2
            self.note.setText("Compare two variants or more to see who wins where." if few else "")
            return
        colours = winner_colours(summary, theme().colours.of)
        self.view.set_map(LossMap(winners.rows, winners.cols, lambda some: colours[winners.by_pixel[some]]))
        ties = winners.count(TIE)
        self.note.setText(
            "Each area goes to the variant with the least error."
            + (f" Grey is a tie ({ties:,})." if ties else "")
        )
