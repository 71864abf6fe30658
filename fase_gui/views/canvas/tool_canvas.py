"""A picture view that can be painted on."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from fase_gui.model.shapes import Mark
from fase_gui.views.canvas.marks import MarkLayer
from fase_gui.views.canvas.picture_view import PictureView
from fase_gui.views.canvas.tools import Pointer, Tool
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import theme


class ToolCanvas(PictureView):
    """Hands the pointer to the current tool. A subclass calls `draw_tool` from `draw_over`."""

    def __init__(self, context: AppContext, name: str, margin: int = 16) -> None:
        super().__init__(context.workspace.experiment, context.camera, name, margin)
        self.workspace, self.toolbox = context.workspace, context.toolbox
        self.hover: QPointF | None = None
        self._modifiers = Qt.KeyboardModifier.NoModifier
        self.dragging: Tool | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.experiment.picture_changed.connect(self._give_up)
        self.experiment.retouching_changed.connect(self._give_up)
        self.toolbox.changed.connect(self._follow_toolbox)
        self._follow_toolbox()

    def _follow_toolbox(self) -> None:
        toolbox = self.toolbox
        self.show_original, self.show_outline = toolbox.show_original, toolbox.show_outline
        self.show_cursor()
        self.update()

    def show_cursor(self) -> None:
        toolbox = self.toolbox
        if self.panning:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        elif toolbox.pan_key_down or toolbox.tool is None:
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self.setCursor(toolbox.tool.cursor)

    def _pointer(self, position: QPointF) -> Pointer:
        place = self.to_picture(position)
        return Pointer((place.x(), place.y()), self.zoom, self._modifiers)

    def _track(self, event: QMouseEvent) -> Pointer:
        self.hover, self._modifiers = event.position(), event.modifiers()
        self.update()
        return self._pointer(event.position())

    def _give_up(self) -> None:
        if self.dragging:
            self.dragging.cancel()
            self.dragging = None
            self.workspace.paint_target.abandon()

    def mark_layer(self, kind: str) -> MarkLayer:
        """An empty layer for marks of the "loss", the "source" area or the "original"."""
        density, white = self.devicePixelRatioF(), QColor(255, 255, 255, 90)
        stripes = {
            "loss": (theme().colour("loss", 0.6), white),
            "source": (theme().colour("model", 0.3), theme().colour("model", 0.15)),
            "original": (QColor(0, 0, 0, 90), white),
        }
        return MarkLayer(self.size() * density, self.to_device(), density, stripes[kind])

    def source_marks(self) -> list[Mark]:
        patch, source = self.experiment.revision.source, self.experiment.source
        return [(patch.box, source[patch.box.slices])] if patch and source is not None else []

    def draw_tool(self, painter: QPainter) -> None:
        """Draw the tool's cursor or preview."""
        painter.setTransform(self.transform())
        tool = self.dragging or self.toolbox.tool
        if tool and self.hover is not None and not (self.panning or self.toolbox.pan_key_down):
            tool.draw(painter, self._pointer(self.hover))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer, toolbox = self._track(event), self.toolbox
        if self.dragging or self.panning:
            return
        if event.button() == Qt.MouseButton.RightButton:
            self.workspace.inspected.look_at(*pointer.pixel)
        elif event.button() == Qt.MouseButton.MiddleButton or toolbox.pan_key_down or toolbox.tool is None:
            super().mousePressEvent(event)
            toolbox.set(pan_key_used=True)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.dragging = toolbox.tool
            toolbox.tool.press(pointer)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        pointer = self._track(event)
        if self.dragging:
            self.dragging.drag(pointer)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self.dragging and event.button() == Qt.MouseButton.LeftButton:
            tool, self.dragging = self.dragging, None
            tool.release(self._track(event))
            self.workspace.paint_target.commit()
        self._follow_toolbox()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """End the stroke, because a dialog that opens in mid-stroke takes the button's release."""
        self.workspace.paint_target.commit()
        self._give_up()
        super().focusOutEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.hover = None
        self.update()

    def event(self, event: QEvent) -> bool:
        """Escape gives up a drag, before any command can have the key."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.dragging:
            if event.type() == QEvent.Type.KeyPress:
                self._give_up()
            event.accept()
            return True
        return super().event(event)
