"""One frame of an animation, in a slide's proportions, made of the Watch tab's own kinds of view."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from fase_gui.files.animations import AnimationOptions, Frame
from fase_gui.model.animation import AnimationFrame
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import bounding_box
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.canvas import draw_area_outlines
from fase_gui.views.canvas.picture_view import PictureView
from fase_gui.views.tabs.watch.area_images import AreaImages
from fase_gui.views.tabs.watch.sentence import sentence
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.numbers import in_decibels
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

_SIZE = QSize(1024, 576)
_BESIDE_PANELS, _ALONE = QSize(600, 400), QSize(988, 400)
_CLOSEST = 3.0
_PANEL_SIDES = {1: 366, 2: 178, 3: 116}  # by how many stand in a row
_OPENING = (
    "Around each loss, a model is fitted to the known pixels, one function at a time. "
    "Then the missing piece is cut from that model."
)


class _SlidePicture(PictureView):
    """The picture, with the inspected area outlined."""

    def __init__(self, area: AreaRecord, parent: QWidget) -> None:
        state = area.solution.state
        experiment = Experiment(state.picture, state.settings, parent)
        experiment.restore(state)
        super().__init__(experiment, Camera(parent), "Picture", margin=0)
        self._area = area

    def aim(self, camera: Camera) -> None:
        """Take over a view that the user has zoomed. Otherwise close in on a loss that would look tiny."""
        if camera.magnification != 1:
            self.camera.magnification = camera.magnification
            self.camera.look_at(camera.centre)
        elif loss := bounding_box(self.experiment.mask):
            box = loss.grown(self._area.window.right - self._area.window.left)
            height, width = self.experiment.picture.size
            across, down = self.width() / (box.right - box.left), self.height() / (box.bottom - box.top)
            zoom = min(across, down, _CLOSEST)
            zoom = math.floor(zoom) or zoom
            if zoom > 1.5 * self.fitting_zoom:
                self.camera.magnification = zoom / self.fitting_zoom
                x = _on_picture((box.left + box.right) / 2, self.width() / zoom, width)
                y = _on_picture((box.top + box.bottom) / 2, self.height() / zoom, height)
                self.camera.look_at(QPointF(x, y))

    def draw_over(self, painter: QPainter) -> None:
        if self.show_outline:
            painter.setTransform(self.transform())
            draw_area_outlines(painter, self._area, 2)


def _on_picture(centre: float, seen: float, length: int) -> float:
    """The nearest centre, as a share of the length, from which no more than needed lies off the picture."""
    half = min(seen, length) / 2
    return min(max(centre, half), length - half) / length


class Slide(QWidget):
    """The picture and its sentence, beside the chosen panels. It is never on screen."""

    def __init__(self, area: AreaRecord, options: AnimationOptions, camera: Camera, host: QWidget) -> None:
        super().__init__(host, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._area, self._width, px = area, options.width, theme().px
        settings, detail = area.solution.state.settings, area.detail
        self._picture = _SlidePicture(area, self)
        self._picture.setFixedSize((_BESIDE_PANELS if options.panels else _ALONE) * theme().scale)
        self._counter, self._psnr = label("", "title"), label("", "title")
        self._sentence = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._sentence.setProperty("role", "card")
        self._sentence.setStyleSheet(f"font-size: {px(15)}px")
        self._sentence.setFixedSize(self._picture.width(), px(66))
        self._images = AreaImages()
        self._plot = Plot("PSNR", "Iteration", "PSNR in the loss (dB)")
        summary = f"{detail.dictionary.title}  ·  ρ̂ = {settings.rho:g}  ·  γ = {settings.gamma:g}"
        captions = label("Fast Selective Extrapolation", "heading"), label(summary, "muted")
        captions[1].setMinimumWidth(1)
        self._heading = row(
            self._counter, None, label("PSNR in the loss", "muted"), self._psnr, spacing=px(10)
        )
        picture = column(self._heading, self._picture, self._sentence, spacing=px(12))
        side, plotted = QWidget(), "psnr" in options.panels
        column(
            *(column(*captions, spacing=0), px(4), label("The area in the blue outline", "strong")),
            *(self._panel_grid(options.panels), (self._plot, 1), *[None] * (not plotted)),
            on=side,
            spacing=px(6),
        )
        self._layout = row(picture, side, on=self, spacing=px(22), margins=(px(18),) * 4)
        self._plot.setVisible(plotted)
        side.setVisible(bool(options.panels))
        self.setFixedSize(_SIZE * theme().scale)
        self._show_inputs()
        self.show()
        self._picture.aim(camera)

    def _panel_grid(self, chosen: tuple[str, ...]) -> QGridLayout:
        """The chosen panels, as large as the plot allows."""
        grid, plotted = QGridLayout(), "psnr" in chosen
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(theme().px(9))
        names = [name for name in self._images.panels if name in chosen]
        across = 3 if len(names) > (2 if plotted else 4) else 2 if plotted or len(names) > 1 else 1
        side = theme().px(_PANEL_SIDES[across])
        for name, panel in self._images.panels.items():
            panel.setParent(self)
            panel.setVisible(name in names)
            if name in names:
                panel.setFixedSize(side, panel.height_for(side))
                grid.addWidget(panel, *divmod(names.index(name), across), Qt.AlignmentFlag.AlignLeft)
        return grid

    def _show_inputs(self) -> None:
        area = self._area
        self._images.show_inputs(area, self._picture.experiment.display, area.solution.state.settings.rho)
        length = area.solution.recording.iterations
        if area.count > 1 and area.solution.psnr is not None:
            self._plot.add_curve("All areas", "whole")
            self._plot.set_curve("All areas", area.solution.psnr)
        self._plot.add_curve("This area", "area")
        self._plot.set_curve("This area", area.psnr, np.linspace(0, length, len(area.psnr)))
        self._plot.set_range("bottom", 0, length)
        for item in self._plot.view.scene().items():  # a cache has the screen's resolution, not the frame's
            item.setCacheMode(item.CacheMode.NoCache)

    def draw(self, frame: AnimationFrame) -> Frame:
        area, solution = self._area, self._area.solution
        own = area.iteration_at(frame.iteration)
        self._picture.show_outline = not frame.is_result
        self._picture.set_fill(None if frame.is_loss else solution.fill(frame.iteration))
        last = solution.recording.iterations
        counted = "The result" if frame.is_result else f"Iteration {frame.iteration} of {last}"
        self._counter.setText("The pink pixels are lost" if frame.is_loss else counted)
        psnr = math.nan if frame.is_loss or solution.psnr is None else solution.psnr[frame.iteration]
        self._psnr.setText(in_decibels(psnr, 1))
        self._sentence.setText(_OPENING if frame.is_loss else sentence(area, own))
        self._images.show_iteration(area, self._picture.experiment.display, own)
        self._plot.set_playhead(frame.iteration)
        self._heading.invalidate()  # no event loop runs between the new texts and their picture
        self._layout.activate()
        # A small frame is drawn at the full size and then reduced, or its thin lines would break up.
        width = max(self._width, self.width())
        image = QImage(width, round(width * 9 / 16), QImage.Format.Format_RGB32)
        image.fill(theme().colour("panel"))
        image.setDevicePixelRatio(width / self.width())
        self.render(image)
        size = QSize(self._width, round(self._width * 9 / 16))
        return to_array(image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation))
