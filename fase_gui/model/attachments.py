"""The files that go with a picture: masks and a reference."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from fase_gui.files.masks import RULES, MaskReading, MaskSizeError, read_mask, write_mask
from fase_gui.files.pictures import Picture
from fase_gui.files.references import read_reference
from fase_gui.model.jobs import JobToken
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace


def _read(path: Path, picture: Picture, scale: bool, rule: str | None, _: JobToken) -> MaskReading | str:
    try:
        return read_mask(path, picture, scale=scale, rule=rule)
    except MaskSizeError as error:
        return str(error)


class Attachments(QObject):
    """Loads and saves masks, and loads a reference, in the background."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._experiment, self._notices = workspace.experiment, workspace.notices
        self._mask_job = workspace.jobs.add("Reading the mask", uses_core=False)
        self._reference_job = workspace.jobs.add("Reading the reference", uses_core=False)
        self._saving = workspace.jobs.writer("Saving the mask")
        self._experiment.picture_changed.connect(self._mask_job.cancel)
        self._experiment.picture_changed.connect(self._reference_job.cancel)
        self._experiment.mask_changed.connect(partial(self._notices.withdraw, "mask"))

    def load_mask(self, path: Path, scale: bool = False, rule: str | None = None) -> None:
        """Replace the mask, as one undo step. `scale` and `rule` are those of `read_mask`."""
        self._notices.withdraw("mask")
        self._mask_job.submit(
            partial(_read, path, self._experiment.picture, scale, rule),
            partial(self._take_mask, path, scale, rule),
        )

    def save_mask(self, path: Path) -> None:
        mask, saved = (
            self._experiment.snapshot().mask,
            Notice(f"Saved {path.name}: white is lost.", "done", "save"),
        )
        self._saving.write(path, lambda _: write_mask(path, mask), lambda _: self._notices.post(saved))

    def load_reference(self, path: Path) -> None:
        picture = self._experiment.picture
        self._reference_job.submit(lambda _: read_reference(path, picture), self._take_reference)

    def _take_mask(self, path: Path, scale: bool, rule: str | None, reading: MaskReading | str) -> None:
        if isinstance(reading, str):
            fit = "Scale it to fit", partial(self.load_mask, path, scale=True)
            self._notices.post(Notice(f"{reading}.", "error", "mask", (fit,)))
            return
        self._experiment.set_mask(reading.mask, new_loss=rule is None)
        offers: list[tuple[str, Callable[[], object]]] = [
            (RULES[name].button, partial(self.load_mask, path, scale, name)) for name in reading.alternatives
        ]
        if reading.may_be_inverted:
            offers.append(("Invert", self._experiment.invert_mask))
        doubt = "It can be read another way." if reading.alternatives else ""
        text = " ".join(filter(None, (f"Loaded {path.name}.", reading.describe(), reading.warning(), doubt)))
        self._notices.post(Notice(text, "info", "mask", tuple(offers)))

    def _take_reference(self, reading: tuple[Picture, list[str]]) -> None:
        reference, changes = reading
        self._experiment.set_reference(reference)
        text = " ".join([f"PSNR is now measured against {reference.name}.", *changes])
        self._notices.post(Notice(text, "info" if changes else "done", "reference"))
