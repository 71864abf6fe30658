"""Exports an animation of the open experiment. The app and `fase animate` both use it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from fase_gui.files.animations import AnimationOptions
from fase_gui.model.animation import FrameRequest, collect_frames, plan_frames
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.views.context import AppContext

if TYPE_CHECKING:
    from fase_gui.views.animation.slide import Slide


class AnimationExporter(QObject):
    """Exports one animation at a time, drawing each frame on the main thread when the worker asks."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._context = context
        self._slide: Slide | None = None
        self.options = AnimationOptions()
        self.job = context.workspace.jobs.writer("Animating", uses_core=True)
        self.job.busy_changed.connect(self._follow_job)

    def export(self, path: Path, area: AreaRecord) -> None:
        """Animate the run that this area belongs to. The user may go on working meanwhile."""
        from fase_gui.views.animation.slide import Slide  # Loads pyqtgraph, which is slow.

        self._clear()
        self._slide = slide = Slide(area, self.options, self._context.camera, self._context.host)
        work = partial(
            collect_frames, path, plan_frames(area.solution.recording.iterations, self.options.seconds)
        )
        self.job.write(path, work, on_part=partial(self._draw, slide))

    def _draw(self, slide: "Slide", request: FrameRequest) -> None:
        try:
            request.reply.put(slide.draw(request.frame))
        except Exception as error:
            request.reply.put(error)

    def _follow_job(self) -> None:
        if not self.job.busy:
            self._clear()

    def _clear(self) -> None:
        if self._slide:
            self._slide.hide()
            self._slide.deleteLater()
            self._slide = None
