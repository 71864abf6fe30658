"""What a drag on the canvas does. `menus.edit.add_tool` gives a tool its button and a key."""

import math
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from fase_gui.model.geometry import Point, brush_marks
from fase_gui.model.workspace import Workspace
from fase_gui.views.commands import BRUSH, PAINT

BRUSH_SIZES = (
    *(*range(1, 12), *range(12, 32, 2)),
    *(32, 36, 40, 48, 56, 64, 80, 100, 128, 160, 200, 256, 320, 400, 500, 640, 800),
)
CLICK_SLACK = 3
"""How many points of the screen a click may wander."""


@dataclass(frozen=True)
class Pointer:
    """The pointer in the picture's coordinates. It may lie off the picture."""

    point: Point
    zoom: float
    modifiers: Qt.KeyboardModifier

    @property
    def pixel(self) -> tuple[int, int]:
        return math.floor(self.point[1]), math.floor(self.point[0])

    @property
    def shifted(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def unmarking(self) -> bool:
        """Whether Ctrl or Alt is held. Alt is the custom, but many window managers take it."""
        return bool(self.modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier))


class Tool:
    """What a drag does. The canvas commits after `release`, so all that one drag paints is one undo step."""

    title: str
    icon: str
    key: str
    tip: str
    group = BRUSH
    """The group of commands that it belongs to, which decides the tabs that offer it."""
    cursor = Qt.CursorShape.CrossCursor
    option: Literal["size", "tolerance"] | None = None
    """What the toolbar's slider sets."""

    def __init__(self, workspace: Workspace, toolbox: "Toolbox") -> None:
        self.experiment, self.inspected, self.toolbox = workspace.experiment, workspace.inspected, toolbox
        self.workspace = workspace

    def press(self, pointer: Pointer) -> None: ...

    def drag(self, pointer: Pointer) -> None: ...

    def release(self, pointer: Pointer) -> None: ...

    def cancel(self) -> None:
        """The drag was given up. The canvas takes back what it painted."""

    def draw(self, painter: QPainter, pointer: Pointer) -> None:
        """Draw a cursor or a preview, in the picture's coordinates."""


def draw_guide(painter: QPainter, path: QPainterPath) -> None:
    """Draw a line that shows on any picture."""
    for pen in (QPen(QColor(0, 0, 0, 150), 3), QPen(QColor("white"), 1.2)):
        pen.setCosmetic(True)
        painter.strokePath(path, pen)


class Brush(Tool):
    """A round brush. With Shift, a drag is a straight line, and a click draws one from the last stroke."""

    title, icon, key = "Brush", "brush", "B"
    tip = (
        "Paint over what should be filled in; Shift draws straight lines. "
        "In Watch, a click inside a loss inspects it."
    )
    option = "size"
    lost = True

    def __init__(self, workspace: Workspace, toolbox: "Toolbox") -> None:
        super().__init__(workspace, toolbox)
        self._start: Point = (0, 0)
        self._last: Point | None = None
        self._down = self._straight = self._clicking = False
        self.experiment.picture_changed.connect(self.cancel)

    def press(self, pointer: Pointer) -> None:
        self._start, self._straight, self._down = pointer.point, pointer.shifted, True
        on_loss = self.experiment.bounds.holds(*pointer.pixel) and bool(self.experiment.mask[pointer.pixel])
        self._clicking = self._straight or (self.lost and on_loss and not self.experiment.retouching)
        if self._straight or not self._clicking:
            self._line(self._last if self._straight and self._last else pointer.point, pointer.point)
        self._last = pointer.point

    def drag(self, pointer: Pointer) -> None:
        if self._clicking and math.dist(self._start, pointer.point) * pointer.zoom <= CLICK_SLACK:
            return
        self._clicking = False
        if self._straight:
            self.workspace.paint_target.abandon()
        self._line(self._start if self._straight else self._last or self._start, pointer.point)
        self._last = pointer.point

    def release(self, pointer: Pointer) -> None:
        self.drag(pointer)
        self._down = False
        self.workspace.paint_target.commit()
        if self.lost:
            self.inspected.look_at(*pointer.pixel)

    def cancel(self) -> None:
        self._last, self._down = None, False

    def _line(self, start: Point, end: Point) -> None:
        for box, stencil in brush_marks(start, end, self.toolbox.size, self.experiment.bounds):
            self.workspace.paint_target.paint(box, stencil, self.lost)

    def draw(self, painter: QPainter, pointer: Pointer) -> None:
        path = QPainterPath()
        if pointer.shifted and self._last and not self._down:
            path.moveTo(*self._last)
            path.lineTo(*pointer.point)
        path.addEllipse(QPointF(*pointer.point), self.toolbox.size / 2, self.toolbox.size / 2)
        draw_guide(painter, path)


class Eraser(Brush):
    """A brush that unmarks."""

    title, icon, key = "Eraser", "eraser", "E"
    tip = "Bring back the original where you drag."
    lost = False


class Inspect(Tool):
    """Chooses the inspected area."""

    title, icon, key = "Inspect", "crosshairs-gps", "I"
    tip = "Click to choose the area that is shown in detail. A right click does this with any tool."
    group = PAINT
    cursor = Qt.CursorShape.PointingHandCursor

    def press(self, pointer: Pointer) -> None:
        self.inspected.look_at(*pointer.pixel)

    drag = press


class Toolbox(QObject):
    """The current tool, its options and what the canvas shows. Change it through `set`."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tool: Tool | None = None
        self.size = 18
        self.tolerance = 8
        """In per cent of the range from black to white."""
        self.show_original = False
        self.show_outline = True
        self.split = False
        """Whether Retouch shows before and after."""
        self.pan_key_down = False
        self.pan_key_used = False

    def set(self, **values: object) -> None:
        for name, value in values.items():
            assert hasattr(self, name)
            setattr(self, name, value)
        self.changed.emit()

    def choose_size(self, wanted: float) -> None:
        """Take the nearest of the brush's sizes."""
        self.set(size=min(BRUSH_SIZES, key=lambda size: abs(size - wanted)))

    def resize_brush(self, steps: int) -> None:
        index = BRUSH_SIZES.index(self.size) + steps
        self.set(size=BRUSH_SIZES[min(max(index, 0), len(BRUSH_SIZES) - 1)])
