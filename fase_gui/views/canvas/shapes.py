"""The tools that mark a whole shape or colour at once."""

import math
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from fase_gui.files.pictures.picture import Mask
from fase_gui.model import shapes
from fase_gui.model.geometry import Box, Point
from fase_gui.model.workspace import Workspace
from fase_gui.views.canvas.picture_view import rect_of
from fase_gui.views.canvas.tools import CLICK_SLACK, Pointer, Tool, Toolbox, draw_guide
from fase_gui.views.commands import PAINT
from fase_gui.views.widgets.devices import unmark_key
from fase_gui.views.widgets.theme import theme

_UNMARK = f"With {unmark_key()}, it brings the original back."


class ShapeTool(Tool):
    """Shows an outline during the drag, and marks its inside on release. A mere click inspects."""

    def __init__(self, workspace: Workspace, toolbox: Toolbox) -> None:
        super().__init__(workspace, toolbox)
        self.points: list[Point] = []

    def outline(self, pointer: Pointer) -> QPainterPath:
        raise NotImplementedError

    def mark(self, pointer: Pointer) -> shapes.Mark:
        raise NotImplementedError

    def press(self, pointer: Pointer) -> None:
        self.points = [pointer.point]

    def drag(self, pointer: Pointer) -> None:
        self.points.append(pointer.point)

    def release(self, pointer: Pointer) -> None:
        self.drag(pointer)
        if max(math.dist(self.points[0], point) for point in self.points) * pointer.zoom > CLICK_SLACK:
            self.workspace.paint_target.paint(*self.mark(pointer), lost=not pointer.unmarking)
            self.workspace.paint_target.commit()
        self.inspected.look_at(*pointer.pixel)
        self.cancel()

    def cancel(self) -> None:
        self.points = []

    def draw(self, painter: QPainter, pointer: Pointer) -> None:
        if self.points:
            outline, tint = self.outline(pointer), theme().colour("original" if pointer.unmarking else "loss")
            tint.setAlpha(110)
            painter.fillPath(outline, tint)
            draw_guide(painter, outline)


class Rectangle(ShapeTool):
    title, icon, key = "Rectangle", "rectangle-outline", "R"
    tip = f"Drag out a rectangle, or a square with Shift. {_UNMARK}"

    def extent(self, pointer: Pointer) -> Box:
        (left, top), (x, y) = self.points[0], pointer.point
        if pointer.shifted:
            side = round(max(abs(x - left), abs(y - top)))
            x, y = left + math.copysign(side, x - left), top + math.copysign(side, y - top)
        return shapes.box_between((left, top), (x, y))

    def outline(self, pointer: Pointer) -> QPainterPath:
        path = QPainterPath()
        path.addRect(rect_of(self.extent(pointer)))
        return path

    def mark(self, pointer: Pointer) -> shapes.Mark:
        return shapes.rectangle(self.extent(pointer), self.experiment.bounds)


class Ellipse(Rectangle):
    title, icon, key = "Ellipse", "ellipse-outline", "C"
    tip = f"Drag out an ellipse, or a circle with Shift. {_UNMARK}"

    def outline(self, pointer: Pointer) -> QPainterPath:
        path = QPainterPath()
        path.addEllipse(rect_of(self.extent(pointer)))
        return path

    def mark(self, pointer: Pointer) -> shapes.Mark:
        return shapes.ellipse(self.extent(pointer), self.experiment.bounds)


class Lasso(ShapeTool):
    title, icon, key = "Lasso", "lasso", "L"
    tip = f"Draw around what should be filled in. {_UNMARK}"

    def outline(self, pointer: Pointer) -> QPainterPath:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        path.addPolygon(QPolygonF([QPointF(*point) for point in self.points]))
        path.closeSubpath()
        return path

    def mark(self, pointer: Pointer) -> shapes.Mark:
        return shapes.polygon(self.points, self.experiment.bounds)


class Colour(Tool):
    """Marks the pixels of one colour. Until the next edit, a new tolerance revises the last click."""

    title, icon, key = "Select by colour", "auto-fix", "W"
    tip = f"Click to mark every pixel of that colour, or with Shift only those joined to it. {_UNMARK}"
    option = "tolerance"
    group = PAINT

    def __init__(self, workspace: Workspace, toolbox: Toolbox) -> None:
        super().__init__(workspace, toolbox)
        self._job = workspace.jobs.add("Selecting", uses_core=False)
        self._click: Pointer | None = None
        self._tolerance = toolbox.tolerance
        self._before = self._after = self.experiment.revision
        self.experiment.picture_changed.connect(self._forget)
        toolbox.changed.connect(self._follow_tolerance)

    def release(self, pointer: Pointer) -> None:
        if self.experiment.bounds.holds(*pointer.pixel):
            self._click = pointer
            self._before = self._after = self.experiment.revision
            self._select(pointer)

    def _forget(self) -> None:
        self._click = None
        self._job.cancel()

    def _follow_tolerance(self) -> None:
        if (
            self._click
            and self._tolerance != self.toolbox.tolerance
            and self._after == self.experiment.revision
        ):
            self._select(self._click)

    def _select(self, click: Pointer) -> None:
        self._tolerance = self.toolbox.tolerance
        black, white = self.experiment.display.levels
        reach = (white - black) * self._tolerance / 100
        find = partial(shapes.similar, self.experiment.picture, click.pixel, reach, click.shifted)
        self._job.submit(lambda _: find(), partial(self._apply, click))

    def _apply(self, click: Pointer, found: Mask) -> None:
        experiment = self.experiment
        if self._before != self._after == experiment.revision:
            experiment.undo()
        self._before = experiment.revision
        experiment.set_mask(experiment.mask & ~found if click.unmarking else experiment.mask | found)
        self._after = experiment.revision
        self.inspected.look_at(*click.pixel)
