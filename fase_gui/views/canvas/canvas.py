"""The picture that is painted on: it shows the solver's fill and hands the pointer to the current tool."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from fase_gui.views.canvas.picture_view import PictureView
from fase_gui.views.canvas.tools import Pointer, Tool
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.theme import theme


class Canvas(PictureView):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context.workspace.experiment, context.camera, "Picture")
        self._workspace, self._toolbox = context.workspace, context.toolbox
        self._hover: QPointF | None = None
        self._modifiers = Qt.KeyboardModifier.NoModifier
        self._dragging: Tool | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._workspace.solver.fill_changed.connect(self._take_fill)
        self._workspace.inspected.changed.connect(self.update)
        self.experiment.picture_changed.connect(self._give_up)
        self._toolbox.changed.connect(self._follow_toolbox)
        self._follow_toolbox()
        self._take_fill()

    def _take_fill(self) -> None:
        self.set_fill(self._workspace.solver.fill)

    def _follow_toolbox(self) -> None:
        toolbox = self._toolbox
        self.show_original, self.show_outline = toolbox.show_original, toolbox.show_outline
        if self.panning:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        elif toolbox.pan_key_down or toolbox.tool is None:
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self.setCursor(toolbox.tool.cursor)
        self.update()

    def _pointer(self, position: QPointF) -> Pointer:
        place = self.to_picture(position)
        return Pointer((place.x(), place.y()), self.zoom, self._modifiers)

    def _track(self, event: QMouseEvent) -> Pointer:
        self._hover, self._modifiers = event.position(), event.modifiers()
        self.update()
        return self._pointer(event.position())

    def _give_up(self) -> None:
        if self._dragging:
            self._dragging.cancel()
            self._dragging = None
            self.experiment.abandon()

    def draw_over(self, painter: QPainter) -> None:
        painter.setTransform(self.transform())
        area = self._workspace.inspected.area
        if area and self.show_outline and not self.show_original:
            (top, left), (height, width) = area.inspection.origin, area.inspection.shape
            density = self.devicePixelRatioF()
            rim = theme().pen("field", 3.5 * density)  # so that the frame shows on any picture
            rim.setColor(theme().colour("field", 0.6))
            for pen in (rim, theme().pen("area", 1.5 * density)):
                painter.setPen(pen)
                painter.drawRect(QRectF(left, top, width, height))
        tool = self._dragging or self._toolbox.tool
        if tool and self._hover is not None and not (self.panning or self._toolbox.pan_key_down):
            tool.draw(painter, self._pointer(self._hover))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pointer, toolbox = self._track(event), self._toolbox
        if self._dragging or self.panning:
            return
        if event.button() == Qt.MouseButton.RightButton:
            self._workspace.inspected.look_at(*pointer.pixel)
        elif event.button() == Qt.MouseButton.MiddleButton or toolbox.pan_key_down or toolbox.tool is None:
            super().mousePressEvent(event)
            toolbox.set(pan_key_used=True)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._dragging = toolbox.tool
            toolbox.tool.press(pointer)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        pointer = self._track(event)
        if self._dragging:
            self._dragging.drag(pointer)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._dragging and event.button() == Qt.MouseButton.LeftButton:
            tool, self._dragging = self._dragging, None
            tool.release(self._track(event))
            self.experiment.commit()
        self._follow_toolbox()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """A dialog that opens in mid-stroke takes the button's release, so the stroke ends here."""
        self.experiment.commit()
        self._give_up()
        super().focusOutEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover = None
        self.update()

    def event(self, event: QEvent) -> bool:
        """Escape gives up a drag, before any command can have the key."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self._dragging:
            if event.type() == QEvent.Type.KeyPress:
                self._give_up()
            event.accept()
            return True
        return super().event(event)
