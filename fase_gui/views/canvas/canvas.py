"""The Watch tab's picture."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.views.canvas.marks import MarkLayer
from fase_gui.views.canvas.picture_view import rect_of
from fase_gui.views.canvas.tool_canvas import ToolCanvas
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import theme


def draw_area_outlines(painter: QPainter, area: AreaRecord, width: float) -> None:
    """Outline an area's window and, dashed, the place that its patch came from."""
    outlines = [(area.window, theme().pen("area", width))]
    if area.patch_window:
        outlines.insert(0, (area.patch_window, theme().pen("function", width, Qt.PenStyle.DashLine)))
    rim = theme().pen("field", 2.3 * width)  # so that an outline shows on any picture
    rim.setColor(theme().colour("field", 0.6))
    for box, pen in outlines:
        for each in (rim, pen):
            painter.setPen(each)
            painter.drawRect(rect_of(box))


class Canvas(ToolCanvas):
    """Shows the solver's fill, and outlines the inspected area and the place that its patch came from."""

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
            if area := self.workspace.inspected.area:
                painter.setTransform(self.transform())
                draw_area_outlines(painter, area, 1.5 * self.devicePixelRatioF())
        self.draw_tool(painter)
