"""Opening pictures and exporting results, in the background."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from fase_gui.files.pictures import Picture, read_picture, write_picture
from fase_gui.files.samples import load_sample
from fase_gui.model.experiment import Experiment, Snapshot
from fase_gui.model.geometry import Box, Mask, brush_marks
from fase_gui.model.jobs import Jobs, Ticket
from fase_gui.model.notices import Notice, Notices
from fase_gui.model.outcome import Outcome, solve
from fase_gui.model.solver import Solver


def first_losses(picture: Picture) -> Mask:
    """Three discs, placed where the coffee sample has an edge, a highlight and a texture."""
    mask = np.zeros(picture.size, bool)
    height, width = picture.size
    for across, down in ((0.31, 0.38), (0.62, 0.655), (0.868, 0.826)):
        centre = round(across * width), round(down * height)
        for box, stencil in brush_marks(centre, centre, 20, Box(0, 0, height, width)):
            mask[box.slices] |= stencil
    return mask


def _write(path: Path, state: Snapshot, outcome: Outcome | None, ticket: Ticket) -> list[str]:
    if outcome is None and state.mask.any():
        outcome = solve(state, ticket)
    ticket.check()
    return write_picture(path, state.picture, outcome.run.result if outcome else state.picture.pixels)


class Documents(QObject):
    opened = Signal(object)
    """The picture at this `Path` is now open."""
    exported = Signal(object)
    """The result is now in the file at this `Path`."""

    def __init__(
        self, experiment: Experiment, solver: Solver, jobs: Jobs, notices: Notices, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._experiment, self._solver, self._notices = experiment, solver, notices
        self.opening = jobs.add("Opening", uses_core=False)
        self.exporting = jobs.add("Exporting")

    def open(self, path: Path) -> None:
        """If the file cannot be read, the user is told why and the open work stays."""
        self.opening.submit(lambda _: read_picture(path), partial(self._opened, path))

    def open_sample(self, name: str) -> None:
        """Open a sample with a few losses in it, so that there is something to watch."""
        self.opening.cancel()
        picture = load_sample(name)
        self._experiment.open(picture, first_losses(picture))

    def export(self, path: Path) -> None:
        """Write the last frame of the experiment as it is now, solving it first if need be."""
        outcome = self._solver.outcome if self._solver.is_current else None
        work = partial(_write, path, self._experiment.snapshot(), outcome)
        self.exporting.submit(work, partial(self._exported, path))

    def _opened(self, path: Path, picture: Picture) -> None:
        self._experiment.open(picture)
        self.opened.emit(path)

    def _exported(self, path: Path, losses: list[str]) -> None:
        text = " ".join([f"Exported {path.name}.", *losses])
        self._notices.post(Notice(text, "info" if losses else "done", "export"))
        self.exported.emit(path)
