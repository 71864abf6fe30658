"""Background work that writes a file, which is never dropped in silence."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject

from fase_gui.model.jobs.job import Job, JobRequest
from fase_gui.model.jobs.worker import JobToken
from fase_gui.model.notices import Notice, Notices

T = TypeVar("T")


class WriteJob(Job):
    """Writes files on a worker thread, in the order asked. Get one from `Jobs.writer`.

    Every request ends in a message: the file was written, it failed, or it was cancelled and not written.
    No request replaces another, and the window waits for them before it closes.
    """

    def __init__(self, title: str, uses_core: bool, notices: Notices, parent: QObject) -> None:
        super().__init__(title, uses_core, notices, parent)
        self._problems: list[str] = []

    @property
    def paths(self) -> list[Path]:
        """The files that are not written yet."""
        running = [self._running[0]] if self._running else []
        return [request.path for request in (*running, *self._waiting)]

    def write(
        self,
        path: Path,
        work: Callable[[JobToken], T],
        on_done: Callable[[T], object] | None = None,
        on_part: Callable[[Any], object] | None = None,
    ) -> None:
        """Run `work`, which writes `path` atomically. `on_done` must tell the user; the default does."""
        if self._closed:
            return
        if not self.busy:  # What was said of earlier files could be taken for this one.
            for topic in ("export", *self._problems):
                self._notices.withdraw(topic)
            self._problems.clear()
        self._waiting.append(JobRequest(work, on_done or partial(self._announce, path), on_part, path))
        if self._running is None:
            self._start_waiting()
        self._set_busy(True)

    def stop(self) -> None:
        """Cancel at the user's wish. Work that has begun stays busy until it is known how it ended."""
        dropped, self._waiting = list(self._waiting), deque()
        if self._running:
            request, token, _ = self._running
            token.expires = -math.inf
            if not token.begun:  # It will leave at its first check, however long the compiling takes.
                self._running = None
                dropped.insert(0, request)
        for request in dropped:
            self._report_unwritten(request.path, None)
        if self._running is None:
            self._poller.stop()
            self._set_busy(False)

    def join(self, deadline: float) -> None:
        """A file that is half written is waited for beyond the deadline."""
        if self._running and self._running[1].begun:
            self._running[2].join()
        self._running = None

    def _deliver(self, request: JobRequest, token: JobToken) -> None:
        if token.succeeded:  # even if the user cancelled, too late
            request.on_done(token.result)
        else:
            self._report_unwritten(request.path, token.error)

    def _announce(self, path: Path, _: object) -> None:
        self._notices.post(Notice(f"Exported {path.name}.", "done", "export"))

    def _report_unwritten(self, path: Path, error: str | None) -> None:
        self._problems.append(topic := f"unwritten {path}")
        if error is None:
            self._notices.post(Notice(f"Cancelled. {path.name} was not written.", "info", topic))
            self.stopped.emit()
        else:
            remark = "" if path.name in error else f" {path.name} was not written."
            self._notices.post(Notice(error + remark, "error", topic))
            self.failed.emit(error)
