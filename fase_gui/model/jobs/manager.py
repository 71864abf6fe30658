"""The jobs of a workspace."""

import time

from PySide6.QtCore import QObject, Signal

from fase import Settings, replay
from fase_gui.model.jobs.job import Job
from fase_gui.model.jobs.memory import MemoryCollector
from fase_gui.model.jobs.writing import WriteJob
from fase_gui.model.notices import Notice, Notices

_CLOSING_SECONDS = 3.0

_COMPILING = Notice(
    "Compiling the solver. This happens once for each kind of fill, and you can already paint.",
    topic="compiling",
)


class Jobs(QObject):
    """All the jobs of a workspace, so that their progress, errors and closing are handled in one place."""

    changed = Signal()

    def __init__(self, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._notices = notices
        self._jobs: list[Job] = []
        self._writers: dict[tuple[str, bool], WriteJob] = {}
        self._collector = MemoryCollector(self._is_working, self)
        self.changed.connect(self._collector.note_work)
        self._compiling: set[Job] = set()
        self.changed.connect(self._end_compiling_notice)

    def add(self, title: str = "", *, uses_core: bool = True) -> Job:
        """A new job. With a title, such as "Filling in", it shows progress and a Cancel button when slow."""
        job = Job(title, uses_core, self._notices, self)
        self._track(job)
        return job

    def writer(self, title: str, *, uses_core: bool = False) -> WriteJob:
        """The job that writes files under this title, such as "Exporting". It is made on first use."""
        if (title, uses_core) not in self._writers:
            self._writers[title, uses_core] = job = WriteJob(title, uses_core, self._notices, self)
            self._track(job)
        return self._writers[title, uses_core]

    def announce_compiling(self, job: Job, settings: Settings) -> None:
        """If the work just submitted must compile kernels for these settings, say so until it ends."""
        if job.busy and not replay.is_compiled(settings.dictionary, patches=settings.patches):
            self._compiling.add(job)
            self._notices.post(_COMPILING)

    def _end_compiling_notice(self) -> None:
        self._compiling = {job for job in self._compiling if job.busy}
        if not self._compiling:
            self._notices.withdraw(_COMPILING.topic)

    @property
    def writing(self) -> list[WriteJob]:
        return [job for job in self._writers.values() if job.busy]

    def _track(self, job: Job) -> None:
        job.busy_changed.connect(self.changed)
        job.progressed.connect(self.changed)
        self._jobs.append(job)

    @property
    def busy(self) -> list[Job]:
        return [job for job in self._jobs if job.busy]

    def stop(self) -> None:
        """Cancel everything that the user can see running."""
        for job in self.busy:
            if job.title:
                job.stop()

    def close(self) -> None:
        for job in self._jobs:
            job.close()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for job in self._jobs:
            job.join(deadline)
        self._collector.close()

    def _is_working(self) -> bool:
        return bool(self.busy)
