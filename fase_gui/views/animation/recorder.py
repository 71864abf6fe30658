"""Draws the frames that a filming worker orders. The app and `fase animate` both use it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from fase_gui.model.animation import Order, film
from fase_gui.model.focus import Area
from fase_gui.views.shell import Shell

if TYPE_CHECKING:
    from fase_gui.views.animation.slide import Slide


class Recorder(QObject):
    finished = Signal(object)
    """The animation is now in the file at this `Path`."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shell = shell
        self._slide: Slide | None = None
        self.job = shell.workspace.jobs.add("Animating")
        self.job.busy_changed.connect(self._follow_job)

    def record(self, path: Path, area: Area) -> None:
        """Film the run that this area belongs to. The user may go on working meanwhile."""
        from fase_gui.views.animation.slide import Slide  # Loads pyqtgraph, which is slow.

        self._clear()
        self._slide = slide = Slide(area, self._shell.camera, self._shell.host)
        work = partial(film, path, area.outcome.run.iterations)
        self.job.submit(work, lambda _: self.finished.emit(path), partial(self._draw, slide))

    def _draw(self, slide: "Slide", order: Order) -> None:
        try:
            order.delivery.put(slide.frame(order.shot))
        except Exception as error:
            order.delivery.put(error)

    def _follow_job(self) -> None:
        if not self.job.busy:
            self._clear()

    def _clear(self) -> None:
        if self._slide:
            self._slide.hide()
            self._slide.deleteLater()
            self._slide = None
