"""Choosing one frame or page of a file, with a preview."""

import math
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from fase_gui.files.display import Display
from fase_gui.files.errors import FileError
from fase_gui.files.pictures import read_picture
from fase_gui.model.jobs import Job, JobToken
from fase_gui.model.notices import Notice
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.images import Bytes, to_image
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.sliders import NumberField
from fase_gui.views.widgets.theme import theme

_PREVIEW = 420, 280


def _preview(path: Path, frame: int, _: JobToken) -> tuple[Bytes | None, str]:
    try:
        picture = read_picture(path, frame)
    except FileError as error:
        return None, str(error)
    step = math.ceil(max(picture.size) / 1200)
    return Display(picture).rgba(picture.planes[::step, ::step]), picture.describe()


class FrameChooser(QWidget):
    """A slider over a file's frames, with a preview of the chosen one."""

    def __init__(self, path: Path, frame: int, frames: int, job: Job) -> None:
        super().__init__()
        self._path, self._frames, self._job = path, frames, job
        self.preview = label(role="card")
        self.preview.setFixedSize(QSize(*map(theme().px, _PREVIEW)))
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.caption = label("Reading…", "muted", wrap=True)
        self.number = NumberField("Frame", range(1, frames + 1), "The frame or page to open.")
        self.number.picked.connect(self._choose)
        column(self.preview, self.caption, self.number, on=self, spacing=8)
        self._choose(frame + 1)

    def _choose(self, number: float) -> None:
        self.frame = min(max(round(number), 1), self._frames) - 1
        self.number.show_value(self.frame + 1)
        self._job.submit(partial(_preview, self._path, self.frame), self._show, patience=0.2)

    def _show(self, preview: tuple[Bytes | None, str]) -> None:
        pixels, text = preview
        self.caption.setText(text)
        if pixels is None:
            self.preview.clear()
            return
        ratio = self.devicePixelRatioF()
        room = self.preview.contentsRect().size() * ratio
        small = pixels.shape[0] < room.height() / 2
        mode = (
            Qt.TransformationMode.FastTransformation if small else Qt.TransformationMode.SmoothTransformation
        )
        image = to_image(pixels).scaled(room, Qt.AspectRatioMode.KeepAspectRatio, mode)
        image.setDevicePixelRatio(ratio)
        self.preview.setPixmap(QPixmap.fromImage(image))


class FrameOffer(QObject):
    """Says which frame is in use, and offers the others."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._context, self._experiment = context, context.workspace.experiment
        self._job = context.workspace.jobs.add(uses_core=False)
        context.workspace.documents.opened.connect(self._announce)

    def available(self) -> bool:
        return self._experiment.picture.frames > 1 and self._experiment.picture.path is not None

    def choose(self) -> None:
        picture = self._experiment.picture
        if picture.path is None:
            return
        chooser = FrameChooser(picture.path, picture.frame, picture.frames, self._job)
        text = "One frame is filled in and exported. Your mask carries over to a frame of the same size."
        question = Question(self._context, "Choose a frame or page", text, ("Cancel", "Open"), chooser)
        chooser.number.slider.setFocus()
        answer = question.ask()
        self._job.cancel()
        if answer == "Open" and chooser.frame != picture.frame:
            self._context.workspace.documents.open_frame(chooser.frame)

    def _announce(self) -> None:
        picture = self._experiment.picture
        if self.available():
            text = f"{picture.name} has {picture.frames} frames or pages. This is number {picture.frame + 1}."
            self._context.workspace.notices.post(Notice(text, "info", "frames", (("Choose…", self.choose),)))
