"""Messages for the user. The model posts them, and the window's banner shows them as plain text."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, Signal

from fase_gui.files.errors import FileError
from fase_gui.model.error_log import log_error


@dataclass(frozen=True)
class Notice:
    """One message, with the buttons that it offers."""

    text: str
    level: Literal["done", "info", "error"] = "info"
    """A notice of level "done" leaves by itself; the others stay until dismissed or withdrawn."""
    topic: str = ""
    """A notice replaces the earlier one on its topic."""
    offers: tuple[tuple[str, Callable[[], object]], ...] = ()
    """Buttons, each a label and what it does."""


def explain(error: BaseException) -> str:
    """One line on an error. Those that are our own fault also go to the log, with their traceback."""
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a smaller window, mask or picture."
    text = " ".join(str(error).split())
    if isinstance(error, FileError | OSError) and text:
        return text
    if isinstance(error, ValueError) and text:  # The core writes clauses, as Python's errors are written.
        log_error(error, expected=True)
        return text[0].upper() + text[1:].removesuffix(".") + "."
    log_error(error)
    return (
        f"Something went wrong, but your work is still open ({type(error).__name__}: {text}). "
        "Help ▸ Copy a bug report has the details."
    )


class Notices(QObject):
    """The messages on show, one for each topic."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: dict[str, Notice] = {}

    def post(self, notice: Notice) -> None:
        self.current.pop(notice.topic, None)
        self.current[notice.topic] = notice
        self.changed.emit()

    def withdraw(self, topic: str) -> None:
        if self.current.pop(topic, None):
            self.changed.emit()
