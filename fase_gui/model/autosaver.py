"""Autosaving unsaved work, and offering what a crash left behind."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from fase_gui.files.errors import FileError
from fase_gui.files.experiments import Autosave, Recovery, SavedExperiment, find_recoveries
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.geometry import copy_mask
from fase_gui.model.jobs import JobToken
from fase_gui.model.notices import Notice
from fase_gui.model.retoucher import stamp
from fase_gui.model.workspace import Workspace

_DELAY_MS = 1000


def _write(
    store: Autosave, work: SavedExperiment | None, path: Path | None, replaced: list[Recovery], _: JobToken
) -> str:
    """Write or clear the autosave, and return any error. Recovered work is deleted only once this is safe."""
    try:
        store.save(work, path) if work else store.clear()
    except FileError as error:
        return str(error)
    while replaced:
        replaced.pop().discard()
    return ""


class Autosaver(QObject):
    """Writes the user's own work under `root` about a second after each change, even in mid-stroke."""

    found_changed = Signal()

    def __init__(self, workspace: Workspace, root: Path) -> None:
        super().__init__(workspace)
        self._experiment, self._documents = workspace.experiment, workspace.documents
        self._notices, self._retoucher = workspace.notices, workspace.retoucher
        self._root, self._store = root, Autosave(root)
        self.found: list[Recovery] = []
        """What crashes left, and the user has neither recovered nor discarded."""
        self._replaced: list[Recovery] = []
        self._discarded: list[Recovery] = []
        self._problem = ""
        self._writing = workspace.jobs.add(uses_core=False)
        self._searching = workspace.jobs.add(uses_core=False)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save)
        self._documents.changed.connect(self._save_soon)
        self._experiment.mask_touched.connect(self._save_soon)
        self._retoucher.marked.connect(self._save_soon)

    def close(self) -> None:
        """Delete the autosave at an orderly exit, when the user has saved the work or given it up."""
        self._timer.stop()
        self._writing.cancel()
        self._store.close()
        for recovery in self._replaced + self._discarded:
            recovery.discard()

    def offer_recovery(self) -> None:
        root = self._root
        self._searching.submit(lambda _: find_recoveries(root), self._offer)

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _save(self) -> None:
        experiment, work = self._experiment, None
        marks = self._retoucher.unfilled_marks
        if (experiment.painting or marks) and not experiment.aside:
            work = replace(experiment.snapshot(), mask=stamp(copy_mask(experiment.mask), marks))
        elif self._documents.modified:
            work = experiment.own_work()
        self._writing.submit(
            partial(_write, self._store, work, self._documents.path, self._replaced), self._report
        )

    def _report(self, problem: str) -> None:
        """Show a failure, but a lasting one only once and not after every stroke."""
        if not problem:
            self._notices.withdraw("autosave")
        elif not self._problem:
            self._notices.post(
                Notice(f"Autosave has failed, so save your work. {problem}", "error", "autosave")
            )
        self._problem = problem

    def _offer(self, found: list[Recovery]) -> None:
        self.found = [recovery for recovery in found if recovery not in self._replaced + self._discarded]
        self.found_changed.emit()
        if not self.found:
            return
        first = self.found[0]
        name = first.document.name if first.document else first.name
        text = (
            f"FaSE Lab stopped with unsaved work on {name}, from {first.saved.day} {first.saved:%B at %H:%M}."
        )
        offers = ("Recover", partial(self._recover, first)), ("Discard", partial(self._discard, first))
        self._notices.post(Notice(text, "info", "recovery", offers))

    def _discard(self, recovery: Recovery) -> None:
        """Stop offering it. It is deleted only at exit, so that a stray click can be undone."""

        def undo() -> None:
            self._discarded.remove(recovery)
            self._offer([recovery, *self.found])

        self._discarded.append(recovery)
        self._notices.post(Notice("Discarded the unsaved work.", "done", "discarded", (("Undo", undo),)))
        self._offer(self.found)

    def _recover(self, recovery: Recovery) -> None:
        def recovered() -> None:
            self._replaced.append(recovery)
            self._save()
            self._offer([each for each in self.found if each != recovery])

        self._documents.open_work(
            lambda: ExperimentState.of(recovery.load()), recovery.document, recovered, saved=False
        )
