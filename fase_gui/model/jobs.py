"""Background jobs: `Job` for work that a newer request replaces, and `WriteJob` for work that writes a file.

A worker thread sees a `JobToken` and plain data, never a Qt object: the main thread polls the token. So no
signal crosses threads, and no worker can be the last to hold a `QObject`.
"""

import gc
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from fase import replay
from fase_gui.model.notices import Notice, Notices, explain

T = TypeVar("T")

_POLL_MS = 4
_CLOSING_SECONDS = 3.0
_core_lock = threading.Lock()
_core_loaded = threading.Event()


def _load_core() -> None:
    """Import and compile the core once. Two threads importing numba together can see it half made."""
    with _core_lock:
        if not _core_loaded.is_set():
            replay.warm_up()
            _core_loaded.set()


class _Cancelled(BaseException):
    """Unwinds work that is no longer wanted."""


class JobToken:
    """The worker's side of one request."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.expires = math.inf
        self.counts = (0, 0)
        self.parts: deque[Any] = deque()
        self.result: Any = None
        self.error: str | None = None
        self.succeeded = False
        self.begun = False
        """Whether the work itself has started, as opposed to waiting for the core to compile."""

    @property
    def cancelled(self) -> bool:
        return time.monotonic() >= self.expires

    def check(self) -> None:
        """Leave the work here if it is no longer wanted."""
        if self.cancelled:
            raise _Cancelled

    def progress(self, done: int, total: int) -> None:
        """Report progress and `check`. It fits the core's `progress` argument."""
        self.counts = (done, total)
        self.check()

    def publish(self, part: object) -> None:
        """Hand an early part of the result to the request's `on_part`."""
        self.parts.append(part)


@dataclass(frozen=True)
class _Request:
    work: Callable[[JobToken], Any]
    on_done: Callable[[Any], object]
    on_part: Callable[[Any], object] | None
    path: Path = Path()


def _perform(work: Callable[[JobToken], Any], token: JobToken, uses_core: bool) -> None:
    try:
        if uses_core:
            _load_core()
        token.begun = True
        token.check()
        token.result = work(token)
        token.succeeded = True
    except _Cancelled:
        pass
    except Exception as error:
        token.error = explain(error)


class Job(QObject):
    """Runs requests on a worker thread, where only the latest matters. Make it with `Jobs.add`."""

    busy_changed = Signal()
    progressed = Signal()
    failed = Signal(str)
    stopped = Signal()
    """The user cancelled the work."""

    def __init__(self, title: str, uses_core: bool, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self.title = title
        self.topic = f"job {id(self)}"
        """The topic of the notice about a failure."""
        self._notices = notices
        self.busy = False
        self.counts = (0, 0)
        self._uses_core = uses_core
        self._closed = False
        self._waiting: deque[_Request] = deque()
        self._running: tuple[_Request, JobToken, threading.Thread] | None = None
        self._poller = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._poller.timeout.connect(self._poll)

    def submit(
        self,
        work: Callable[[JobToken], T],
        on_done: Callable[[T], object],
        on_part: Callable[[Any], object] | None = None,
        *,
        patience: float = 0.0,
    ) -> None:
        """Run `work` on a worker, in place of any earlier request. The callbacks run on the main thread.

        `work` must hold no Qt object. Earlier work that ends within `patience` seconds of its start is still
        delivered, so that a dragged slider gets results although each move overtakes the last.
        """
        if self._closed:
            return
        self._waiting = deque([_Request(work, on_done, on_part)])
        if self._running:
            token = self._running[1]
            token.expires = min(token.expires, token.started + patience)
        else:
            self._start_waiting()
        self._set_busy(True)

    def cancel(self) -> None:
        """Drop all requests. None of their callbacks will run."""
        self._waiting.clear()
        if self._running:
            self._running[1].expires = -math.inf
        self._set_busy(False)

    def stop(self) -> None:
        """Cancel at the user's wish."""
        if self.busy:
            self.cancel()
            self.stopped.emit()

    def close(self) -> None:
        """Cancel for good: a timer or a signal that is still on its way can start nothing more."""
        self._closed = True
        self.cancel()
        self._poller.stop()

    def join(self, deadline: float) -> None:
        """Wait for the worker; only until `deadline` if it may be compiling, which cannot be interrupted."""
        if self._running:
            self._running[2].join(max(deadline - time.monotonic(), 0) if self._uses_core else None)
            self._running = None

    def _start_waiting(self) -> None:
        if not self._waiting:
            self._poller.stop()
            return
        request, token = self._waiting.popleft(), JobToken()
        arguments = (request.work, token, self._uses_core)
        thread = threading.Thread(target=_perform, args=arguments, name="fase-job", daemon=True)
        self._running = request, token, thread
        self.counts = token.counts
        thread.start()
        self._poller.start()

    def _poll(self) -> None:
        if self._running is None:
            return
        request, token, thread = self._running
        ended = not thread.is_alive()
        while token.parts and request.on_part and not token.cancelled:
            request.on_part(token.parts.popleft())
        if not ended:
            if token.counts != self.counts and not token.cancelled:
                self.counts = token.counts
                self.progressed.emit()
            return
        self._running = None
        self._start_waiting()
        try:
            self._deliver(request, token)
        finally:
            self._set_busy(self.busy and self._running is not None)

    def _deliver(self, request: _Request, token: JobToken) -> None:
        if token.succeeded and not token.cancelled:
            request.on_done(token.result)
        elif token.error is not None and token.expires == math.inf:
            self._notices.post(Notice(token.error, "error", self.topic))
            self.failed.emit(token.error)

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            if busy:
                self._notices.withdraw(self.topic)
            self.busy_changed.emit()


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
        self._waiting.append(_Request(work, on_done or partial(self._announce, path), on_part, path))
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

    def _deliver(self, request: _Request, token: JobToken) -> None:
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


class Jobs(QObject):
    """All the jobs of a workspace, so that their progress, errors and closing are handled in one place."""

    changed = Signal()

    def __init__(self, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._notices = notices
        self._jobs: list[Job] = []
        self._writers: dict[tuple[str, bool], WriteJob] = {}
        # Qt crashes if the garbage collector frees one of its objects on a worker, so only we collect.
        self._gc_was_enabled = gc.isenabled()
        gc.disable()
        self._collector = QTimer(self, interval=250)
        self._collector.timeout.connect(self._collect)
        self._collector.start()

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
        self._collector.stop()
        if self._gc_was_enabled:
            gc.enable()

    def _collect(self) -> None:
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        if due := [generation for generation, (count, limit) in enumerate(counts) if count > limit]:
            gc.collect(due[-1])
