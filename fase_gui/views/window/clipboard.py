"""Pasting, dropping and copying."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QApplication

from fase import Settings
from fase_gui.files.pictures import Picture, decode_picture, picture_from_array
from fase_gui.files.pictures.picture import Mask
from fase_gui.files.snippets import Snippet
from fase_gui.model.notices import Notice
from fase_gui.model.preferences import data_folder
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.images import Bytes

# As files, these keep their depth and profile, which a QImage would lose.
_ENCODED = ("image/png", "image/tiff")


def _files(content: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]


def _named_file(text: str) -> Path | None:
    """The file whose whole path is this text, as file managers copy it."""
    text = text.strip().strip('"')
    path = Path(QUrl(text).toLocalFile() if text.startswith("file:") else text)
    try:
        return path if path.is_absolute() and path.is_file() else None
    except (OSError, ValueError):
        return None


def _reader(content: QMimeData, name: str) -> Callable[[], Picture] | None:
    for kind in _ENCODED:
        if encoded := bytes(content.data(kind).data()):
            return partial(decode_picture, encoded, name)
    image = content.imageData()
    if not isinstance(image, QImage) or image.isNull():
        return None
    deep = image.depth() > 32 or image.format() == QImage.Format.Format_Grayscale16
    rgba = image.convertToFormat(QImage.Format.Format_RGBA64 if deep else QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(rgba.constBits(), np.uint16 if deep else np.uint8).reshape(rgba.height(), -1, 4)
    opaque = pixels[..., 3].min() == (65535 if deep else 255)
    return partial(picture_from_array, pixels[..., : 3 if opaque else 4].copy(), name)


class Clipboard(QObject):
    """Opens what is pasted or dropped on the window, and copies the result or a script for it."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._workspace = context.workspace
        self._job = context.workspace.jobs.add("Copying")
        context.host.setAcceptDrops(True)
        context.host.installEventFilter(self)

    def paste(self) -> None:
        content = QApplication.clipboard().mimeData()
        if not (content and self._open(content, "Pasted picture")):
            self._tell("There is no picture on the clipboard.", stays=True)

    def copy_result(self) -> None:
        display, result = self._workspace.experiment.display, self._workspace.documents.result()
        self._job.submit(
            lambda token: display.rgba(np.atleast_3d(result(token))),
            partial(self._put_image, display.exact),
        )

    def copy_text(
        self, what: str, make: Callable[[Picture, Mask, Settings, Path, Mask | None], Snippet]
    ) -> None:
        self._workspace.experiment.flushing.emit()
        state, folder = self._workspace.experiment.snapshot(), data_folder() / "copied"
        self._job.submit(
            lambda _: make(state.picture, state.mask, state.settings, folder, state.source),
            partial(self._put_text, what),
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        content = event.mimeData()
        if event.type() == QEvent.Type.Drop:
            usable = self._open(content, "Dropped picture")
        else:
            usable = bool(_files(content)) or content.hasImage() or any(map(content.hasFormat, _ENCODED))
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the sender would delete its file
        event.setAccepted(usable)
        return True

    def _open(self, content: QMimeData, name: str) -> bool:
        documents = self._workspace.documents
        self._workspace.notices.withdraw("clipboard")
        if files := _files(content):
            documents.open(files[0])
            if len(files) > 1:
                self._tell(f"The app opens one file at a time, and took the first of these {len(files)}.")
        elif read := _reader(content, name):
            documents.open_picture(read)
        elif path := _named_file(content.text()):
            documents.open(path)
        else:
            return False
        return True

    def _put_image(self, exact: bool, pixels: Bytes) -> None:
        height, width = pixels.shape[:2]
        layout = (
            QImage.Format.Format_RGBX8888 if pixels[..., 3].min() == 255 else QImage.Format.Format_RGBA8888
        )
        QApplication.clipboard().setImage(QImage(pixels.data, width, height, 4 * width, layout).copy())
        remark = "" if exact else " as it is shown, in 8-bit sRGB. Export keeps the picture's own values"
        self._tell(f"Copied the result{remark}.", stays=not exact)

    def _put_text(self, what: str, snippet: Snippet) -> None:
        QApplication.clipboard().setText(snippet.text)
        needs = f" The files that it needs are kept in {snippet.files[0].parent}." if snippet.files else ""
        self._tell(f"Copied the {what}.{needs}")

    def _tell(self, text: str, stays: bool = False) -> None:
        self._workspace.notices.post(Notice(text, "info" if stays else "done", "clipboard"))
