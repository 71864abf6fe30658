"""The Watch tab's picture."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from fase_gui.views.canvas.marks import MarkLayer
from fase_gui.views.canvas.tool_canvas import ToolCanvas
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import theme


class Canvas(ToolCanvas):
    """Shows the solver's fill, and frames the inspected area and the place that its patch came from."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Picture")
        self._source_layer: MarkLayer | None = None
        self.workspace.solver.fill_changed.connect(self._take_fill)
        self.workspace.inspected.changed.connect(self.update)
        self._take_fill()

    def _take_fill(self) -> None:
        self.set_fill(self.workspace.solver.fill)

    def forget_overlays(self) -> None:
        super().forget_overlays()
        self._source_layer = None

    def draw_over(self, painter: QPainter) -> None:
        if self.show_outline and not self.show_original:
            if self.experiment.source is not None and self.experiment.settings.patches:
                if self._source_layer is None:
                    self._source_layer = self.mark_layer("source")
                    self._source_layer.add(self.source_marks())
                self._source_layer.draw(painter)
            self._draw_frames(painter)
        self.draw_tool(painter)

    def _draw_frames(self, painter: QPainter) -> None:
        if (area := self.workspace.inspected.area) is None:
            return
        painter.setTransform(self.transform())
        detail, density = area.inspection, self.devicePixelRatioF()
        height, width = (size * detail.scale for size in detail.shape)
        window = QRectF(detail.origin[1], detail.origin[0], width, height)
        rim = theme().pen("field", 3.5 * density)  # so that the frame shows on any picture
        rim.setColor(theme().colour("field", 0.6))
        if detail.patch_origin is not None:
            patch = QRectF(detail.patch_origin[1], detail.patch_origin[0], width, height)
            for pen in (rim, theme().pen("function", 1.5 * density, Qt.PenStyle.DashLine)):
                painter.setPen(pen)
                painter.drawRect(patch)
                painter.drawLine(QLineF(patch.topLeft(), window.topLeft()))
        for pen in (rim, theme().pen("area", 1.5 * density)):
            painter.setPen(pen)
            painter.drawRect(window)
