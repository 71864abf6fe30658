"""Autosaving unsaved work, and offering what a crash left behind."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from fase_gui.files.errors import FileError
from fase_gui.files.experiments import Autosave, Recovery, SavedExperiment, find_recoveries
from fase_gui.model.experiment import Snapshot
from fase_gui.model.jobs import Ticket
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace

_DELAY_MS = 1000


def _write(
    store: Autosave, work: SavedExperiment | None, path: Path | None, replaced: list[Recovery], _: Ticket
) -> str:
    """Returns what went wrong. Recovered work leaves its old place only once it is safe in the new one."""
    try:
        store.save(work, path) if work else store.clear()
    except FileError as error:
        return str(error)
    while replaced:
        replaced.pop().discard()
    return ""


class Autosaver(QObject):
    """Writes the user's own work under `root` about a second after each change, even in mid-stroke."""

    def __init__(self, workspace: Workspace, root: Path) -> None:
        super().__init__(workspace)
        self._experiment, self._documents = workspace.experiment, workspace.documents
        self._notices = workspace.notices
        self._root, self._store = root, Autosave(root)
        self._replaced: list[Recovery] = []
        self._problem = ""
        self._writing = workspace.jobs.add(uses_core=False)
        self._searching = workspace.jobs.add(uses_core=False)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save)
        self._documents.changed.connect(self._save_soon)
        self._experiment.mask_touched.connect(self._save_soon)

    def close(self) -> None:
        """At an orderly exit, the user has saved the work or given it up."""
        self._timer.stop()
        self._writing.cancel()
        self._store.close()
        for recovery in list(self._replaced):
            recovery.discard()

    def offer_recovery(self) -> None:
        root = self._root
        self._searching.submit(lambda _: find_recoveries(root), self._offer)

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _save(self) -> None:
        experiment, work = self._experiment, None
        if experiment.painting and not experiment.aside:
            work = replace(experiment.snapshot(), mask=experiment.copy_mask()).for_saving()
        elif self._documents.modified:
            work = experiment.own_work().for_saving()
        self._writing.submit(
            partial(_write, self._store, work, self._documents.path, self._replaced), self._report
        )

    def _report(self, problem: str) -> None:
        """A lasting fault is told once, not after every stroke."""
        if not problem:
            self._notices.withdraw("autosave")
        elif not self._problem:
            self._notices.post(
                Notice(f"Autosave has failed, so save your work. {problem}", "error", "autosave")
            )
        self._problem = problem

    def _offer(self, found: list[Recovery]) -> None:
        if not found:
            return
        first, offer_next = found[0], partial(self._offer, found[1:])
        name = first.document.name if first.document else first.name
        text = (
            f"FaSE Lab did not close properly. Unsaved work on {name} was kept "
            f"at {first.saved:%H:%M} on {first.saved.day} {first.saved:%B}."
        )
        offers = (
            ("Recover", partial(self._recover, first, offer_next)),
            ("Discard", lambda: (first.discard(), offer_next())),
        )
        self._notices.post(Notice(text, "info", "recovery", offers))

    def _recover(self, recovery: Recovery, offer_next: Callable[[], None]) -> None:
        def recovered() -> None:
            self._replaced.append(recovery)
            self._save()
            offer_next()

        self._documents.open_work(
            lambda: Snapshot.of(recovery.load()), recovery.document, recovered, saved=False
        )
