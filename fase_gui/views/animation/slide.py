"""One frame of an animation, in a slide's proportions, made of the Watch tab's own kinds of view."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QLabel, QWidget

from fase_gui.files.animations import Frame
from fase_gui.model.animation import AnimationFrame
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import bounding_box
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.canvas import draw_area_frames
from fase_gui.views.canvas.picture_view import PictureView
from fase_gui.views.tabs.watch.area_images import show_function, show_patch, signal_image
from fase_gui.views.tabs.watch.sentence import sentence
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

_SIZE = QSize(1024, 576)
_PICTURE = QSize(600, 400)
_CLOSEST = 3.0
_PANEL = 116
_OPENING = (
    "Around each loss, a model is fitted to the known pixels, one function at a time. "
    "Then the missing piece is cut from that model."
)


class _SlidePicture(PictureView):
    """The picture, with the detailed area framed."""

    def __init__(self, area: AreaRecord, parent: QWidget) -> None:
        state = area.solution.state
        experiment = Experiment(state.picture, state.settings, parent)
        experiment.restore(state)
        super().__init__(experiment, Camera(parent), "Picture", margin=0)
        self._area = area
        self.setFixedSize(_PICTURE * theme().scale)

    def aim(self, camera: Camera) -> None:
        """Take over a view that the user has zoomed. Otherwise close in on a loss that would look tiny."""
        if camera.magnification != 1:
            self.camera.magnification = camera.magnification
            self.camera.look_at(camera.centre)
        elif loss := bounding_box(self.experiment.mask):
            box, (height, width) = (
                loss.grown(self._area.window.right - self._area.window.left),
                self.experiment.picture.size,
            )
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
            draw_area_frames(painter, self._area, 2)


def _on_picture(centre: float, seen: float, length: int) -> float:
    """The nearest centre, as a share of the length, from which no more than needed lies off the picture."""
    half = min(seen, length) / 2
    return min(max(centre, half), length - half) / length


def _decibels(psnr: float) -> str:
    return "exact" if psnr == math.inf else "– dB" if math.isnan(psnr) else f"{psnr:.1f} dB"


class Slide(QWidget):
    def __init__(self, area: AreaRecord, camera: Camera, host: QWidget) -> None:
        super().__init__(host, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._area, px = area, theme().px
        settings, inspection = area.solution.state.settings, area.inspection
        self.stage = _SlidePicture(area, self)
        self._counter, self._psnr = label("", "title"), label("", "title")
        self._sentence = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._sentence.setProperty("role", "card")
        self._sentence.setStyleSheet(f"font-size: {px(15)}px")
        self._sentence.setFixedSize(self.stage.width(), px(66))
        self._signal, self._model = ImagePanel("Signal", "s"), ImagePanel("Model", "g")
        self._function = ImagePanel("Function", "Re φ" if inspection.dictionary.is_complex else "φ")
        for panel in (self._signal, self._model, self._function):
            panel.setFixedSize(px(_PANEL), panel.height_for(px(_PANEL)))
        self._plot = Plot("PSNR", "Iteration", "PSNR in the loss (dB)")
        recipe = f"{inspection.dictionary.title}  ·  ρ̂ = {settings.rho:g}  ·  γ = {settings.gamma:g}"
        captions = label("Fast Selective Extrapolation", "heading"), label(recipe, "muted")
        captions[1].setMinimumWidth(1)
        self._heading = row(
            self._counter, None, label("PSNR in the loss", "muted"), self._psnr, spacing=px(10)
        )
        picture = column(self._heading, self.stage, self._sentence, spacing=px(12))
        detail = column(
            column(*captions, spacing=0),
            px(4),
            label("The area in the blue frame", "strong"),
            row(self._signal, self._model, self._function, spacing=px(9)),
            (self._plot, 1),
            spacing=px(6),
        )
        self._layout = row(picture, detail, on=self, spacing=px(22), margins=(px(18),) * 4)
        self.setFixedSize(_SIZE * theme().scale)
        self._show_inputs()
        self.show()
        self.stage.aim(camera)

    def _show_inputs(self) -> None:
        area, inspection = self._area, self._area.inspection
        self._signal.show_pixels(signal_image(inspection, self.stage.experiment.display))
        self._model.set_outline(inspection.target)
        length = area.solution.run.iterations
        if area.count > 1 and area.solution.psnr is not None:
            self._plot.add_curve("All areas", "whole")
            self._plot.set_curve("All areas", area.solution.psnr)
        self._plot.add_curve("This area", "area")
        self._plot.set_curve("This area", area.psnr, np.linspace(0, length, len(area.psnr)))
        self._plot.set_range("bottom", 0, length)

    def frame(self, shot: AnimationFrame) -> Frame:
        area, solution, inspection = self._area, self._area.solution, self._area.inspection
        own = area.iteration_at(shot.iteration)
        self.stage.show_outline = not shot.is_result
        self.stage.set_fill(None if shot.is_loss else solution.fill(shot.iteration))
        counted = (
            "The result" if shot.is_result else f"Iteration {shot.iteration} of {solution.run.iterations}"
        )
        self._counter.setText("The pink pixels are lost" if shot.is_loss else counted)
        psnr = math.nan if shot.is_loss or solution.psnr is None else solution.psnr[shot.iteration]
        self._psnr.setText(_decibels(psnr))
        self._sentence.setText(_OPENING if shot.is_loss else sentence(area, own))
        self._model.show_pixels(self.stage.experiment.display.rgba(inspection.model(own)))
        if own == 0 and inspection.patch is not None and not shot.is_loss:
            show_patch(self._function, inspection, self.stage.experiment.display)
        else:
            selected = int(inspection.indices[own - 1]) if 0 < own <= len(inspection.indices) else None
            show_function(self._function, inspection, selected)
        self._plot.set_playhead(shot.iteration)
        self._heading.invalidate()  # no event loop runs between the new texts and their picture
        self._layout.activate()
        image = QImage(self.size(), QImage.Format.Format_RGB32)  # in these pixels, whatever the screen's
        self.render(image)
        return to_array(image)
