"""The Retouch tab's picture."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPolygonF

from fase_gui.files.experiments import FilledPixels
from fase_gui.model.geometry import bounding_box
from fase_gui.model.shapes import Mark
from fase_gui.model.solution import Fill
from fase_gui.views.canvas.marks import MarkLayer
from fase_gui.views.canvas.picture_view import rect_of
from fase_gui.views.canvas.raster import Packed, VisibleRaster
from fase_gui.views.canvas.tool_canvas import ToolCanvas
from fase_gui.views.canvas.tools import draw_guide
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import theme

_GRIP = 9
"""How far from the divider it can be taken, in points."""
_KNOB = 15


class RetouchCanvas(ToolCanvas):
    """Shows the healed picture, the strokes that are not healed yet, and the original left of a divider."""

    marks_loss = False

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Picture to retouch", margin=6)
        self._retoucher = context.workspace.retoucher
        self._divider = 0.5
        self._was_split = self._divider_was_dragged = False
        self._moving_divider = False
        self._healed: FilledPixels | None = None
        self._loss_is_new = True
        self._layers: dict[str, MarkLayer] | None = None
        self._before: tuple[VisibleRaster, Packed] | None = None
        self._retoucher.marked.connect(self._add_mark)
        self._retoucher.changed.connect(self._follow_retoucher)
        self.experiment.mask_touched.connect(self._mark_loss)
        self.experiment.picture_changed.connect(self._mark_loss)
        self.toolbox.changed.connect(self._place_divider)
        self._follow_retoucher()

    @property
    def divider(self) -> float | None:
        """Its distance from the left edge, while the picture is split."""
        return round(self._divider * self.width()) if self.toolbox.split else None

    def forget_overlays(self) -> None:
        super().forget_overlays()
        self._layers = None

    def _place_divider(self) -> None:
        """Open the split through the last stroke, where the sides differ, until the user has moved it."""
        opened, self._was_split = self.toolbox.split and not self._was_split, self.toolbox.split
        if opened and not self._divider_was_dragged:
            box = bounding_box(self.experiment.mask)
            share = self.transform().mapRect(rect_of(box)).center().x() / self.width() if box else 0.5
            self._divider = share if 0.01 < share < 0.99 else 0.5
            self.update()

    def _mark_loss(self) -> None:
        self._loss_is_new = True

    def _follow_retoucher(self) -> None:
        """While another try is solved, the last stays on show unmarked, so that the change can be seen."""
        healed = self.experiment.revision.healed
        if healed:
            self._loss_is_new = False
        if (healed or self._loss_is_new) and (healed is not self._healed or self._fill is None):
            self._healed = healed
            self.set_fill(Fill(*healed.positions, healed.values) if healed else None)
        self._layers = None
        self.update()

    def _stroke_kind(self) -> str:
        retoucher = self._retoucher
        return "original" if retoucher.erasing else "source" if retoucher.choosing_source else "loss"

    def _add_mark(self, mark: Mark) -> None:
        if self._layers is not None:
            self._add_to(self._layers, self._stroke_kind(), [mark])
        self.update()

    def _add_to(self, layers: dict[str, MarkLayer], kind: str, marks: list[Mark]) -> None:
        if marks:
            if kind not in layers:
                layers[kind] = self.mark_layer(kind)
            layers[kind].add(marks)

    def _make_layers(self) -> dict[str, MarkLayer]:
        experiment, retoucher = self.experiment, self._retoucher
        layers: dict[str, MarkLayer] = {}
        if retoucher.choosing_source:
            self._add_to(layers, "source", self.source_marks())
        if self._loss_is_new and retoucher.has_loss and (box := bounding_box(experiment.mask)):
            self._add_to(layers, "loss", [(box, experiment.mask[box.slices])])
        self._add_to(layers, "loss", [mark for stroke in retoucher.waiting for mark in stroke])
        self._add_to(layers, self._stroke_kind(), retoucher.stroke)
        return layers

    def draw_picture(self, painter: QPainter, raster: VisibleRaster) -> None:
        edge = self.width() if self.show_original else self.divider or 0
        self.draw_pixels(painter, raster, raster.shown, QRectF(edge, 0, self.width() - edge, self.height()))
        if edge:
            if self._before is None or self._before[0] is not raster:
                self._before = raster, raster.sample(self.experiment.original, raster.box)
            self.draw_pixels(painter, raster, self._before[1], QRectF(0, 0, edge, self.height()))

    def draw_over(self, painter: QPainter) -> None:
        if self._layers is None:
            self._layers = self._make_layers()
        if not self.show_original:
            for layer in self._layers.values():
                layer.draw(painter)
            if (divider := self.divider) is not None:
                self._draw_divider(painter, divider)
        if self.hover is None or not self._takes_divider(self.hover):
            self.draw_tool(painter)

    def _draw_divider(self, painter: QPainter, x: float) -> None:
        look = theme()
        picture = self.transform().mapRect(rect_of(self.experiment.bounds)).intersected(QRectF(self.rect()))
        line = QPainterPath(QPointF(x + 0.5, 0))
        line.lineTo(x + 0.5, self.height())
        draw_guide(painter, line)
        centre, radius = QPointF(x + 0.5, self.height() / 2), look.px(_KNOB)
        painter.setPen(look.pen("line", 1))
        painter.setBrush(look.colour("panel"))
        painter.drawEllipse(centre, radius, radius)
        for side, text in ((-1, "Before"), (1, "After")):
            corners = ((0.2, -0.33), (0.2, 0.33), (0.65, 0))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look.colour("text"))
            painter.drawPolygon(QPolygonF([centre + QPointF(side * dx, dy) * radius for dx, dy in corners]))
            tag = QRectF(0, 0, look.px(62), look.px(24))
            tag.moveCenter(QPointF(x + side * look.px(40), picture.top() + look.px(22)))
            painter.setBrush(look.colour("panel", 0.9))
            painter.drawRoundedRect(tag, 5, 5)
            painter.setPen(look.colour("text"))
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)

    def _takes_divider(self, position: QPointF) -> bool:
        if self.divider is None or self.dragging or self.panning:
            return False
        on_knob = abs(position.y() - self.height() / 2) <= theme().px(_KNOB)
        reach = theme().px(_KNOB if on_knob else _GRIP)
        return self._moving_divider or abs(position.x() - self.divider) <= reach

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._takes_divider(event.position()):
            self._moving_divider = True
        elif not self._moving_divider:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._moving_divider &= bool(event.buttons() & Qt.MouseButton.LeftButton)
        if self._moving_divider:
            self._divider_was_dragged = True
            self._divider = min(max(event.position().x() / self.width(), 0.01), 0.99)
        super().mouseMoveEvent(event)
        if self._takes_divider(event.position()):
            self.setCursor(Qt.CursorShape.SplitHCursor)
        else:
            self.show_cursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._moving_divider &= event.button() != Qt.MouseButton.LeftButton
        super().mouseReleaseEvent(event)
