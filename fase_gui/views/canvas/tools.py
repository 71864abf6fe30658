"""What a drag on the canvas does. `menus.edit.add_tool` gives a tool its button and a key."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from fase_gui.model.geometry import Point, brush_marks
from fase_gui.model.workspace import Workspace

BRUSH_SIZES = (
    *range(1, 12),
    *range(12, 32, 2),
    32,
    36,
    40,
    48,
    56,
    64,
    80,
    100,
    128,
    160,
    200,
    256,
    320,
    400,
)
_CLICK_SLACK = 3


@dataclass(frozen=True)
class Pointer:
    """The pointer in the picture's coordinates. It may lie off the picture."""

    point: Point
    zoom: float
    modifiers: Qt.KeyboardModifier

    @property
    def pixel(self) -> tuple[int, int]:
        return math.floor(self.point[1]), math.floor(self.point[0])


class Tool:
    """The canvas commits after `release`, so whatever one drag paints is one undo step."""

    title: str
    icon: str
    key: str
    tip: str
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, workspace: Workspace, toolbox: "Toolbox") -> None:
        self.experiment, self.focus, self.toolbox = workspace.experiment, workspace.focus, toolbox

    def press(self, pointer: Pointer) -> None: ...

    def drag(self, pointer: Pointer) -> None: ...

    def release(self, pointer: Pointer) -> None: ...

    def cancel(self) -> None:
        """The drag was given up. The canvas takes back what it painted."""

    def draw(self, painter: QPainter, pointer: Pointer) -> None:
        """Draw a cursor or a preview, in the picture's coordinates. `guide_pens` show on any picture."""


def guide_pens() -> list[QPen]:
    pens = [QPen(QColor(0, 0, 0, 150), 3), QPen(QColor("white"), 1.2)]
    for pen in pens:
        pen.setCosmetic(True)
    return pens


class Brush(Tool):
    title, icon, key = "Brush", "brush", "B"
    tip = "Paint over what should be filled in. Click inside a loss to inspect it."
    lost = True
    _last: Point = (0, 0)
    _choosing = False

    def press(self, pointer: Pointer) -> None:
        self._last = pointer.point
        (row, col), mask = pointer.pixel, self.experiment.mask
        on_picture = 0 <= row < mask.shape[0] and 0 <= col < mask.shape[1]
        self._choosing = self.lost and on_picture and bool(mask[row, col])
        self.drag(pointer)

    def drag(self, pointer: Pointer) -> None:
        if self._choosing and math.dist(self._last, pointer.point) * pointer.zoom <= _CLICK_SLACK:
            return
        self._choosing = False
        for box, stencil in brush_marks(self._last, pointer.point, self.toolbox.size, self.experiment.bounds):
            self.experiment.paint(box, stencil, self.lost)
        self._last = pointer.point

    def release(self, pointer: Pointer) -> None:
        self.drag(pointer)
        self.experiment.commit()
        if self.lost:
            self.focus.look_at(*pointer.pixel)

    def draw(self, painter: QPainter, pointer: Pointer) -> None:
        for pen in guide_pens():
            painter.setPen(pen)
            painter.drawEllipse(QPointF(*pointer.point), self.toolbox.size / 2, self.toolbox.size / 2)


class Eraser(Brush):
    title, icon, key = "Eraser", "eraser", "E"
    tip = "Bring back the original where you drag."
    lost = False


class Inspect(Tool):
    title, icon, key = "Inspect", "crosshairs-gps", "I"
    tip = "Click to choose the area that is shown in detail. A right click does this with any tool."
    cursor = Qt.CursorShape.PointingHandCursor

    def press(self, pointer: Pointer) -> None:
        self.focus.look_at(*pointer.pixel)

    drag = press


class Toolbox(QObject):
    """How the canvas is being used. Change it through `set`."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tool: Tool | None = None
        self.size = 18
        self.show_original = False
        self.show_outline = True
        self.pan_key_down = False
        self.pan_key_used = False

    def set(self, **values: object) -> None:
        for name, value in values.items():
            assert hasattr(self, name)
            setattr(self, name, value)
        self.changed.emit()

    def resize_brush(self, steps: int) -> None:
        index = BRUSH_SIZES.index(self.size) + steps
        self.set(size=BRUSH_SIZES[min(max(index, 0), len(BRUSH_SIZES) - 1)])
