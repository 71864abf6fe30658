"""Background work in which a new request replaces the one before."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from fase_gui.model.jobs.worker import JobToken, perform
from fase_gui.model.notices import Notice, Notices

T = TypeVar("T")

_POLL_MS = 4


@dataclass(frozen=True)
class JobRequest:
    """Work for a worker, and the callbacks for the main thread."""

    work: Callable[[JobToken], Any]
    on_done: Callable[[Any], object]
    on_part: Callable[[Any], object] | None
    path: Path = Path()
    """The file that it writes, if it belongs to a `WriteJob`."""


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
        self._waiting: deque[JobRequest] = deque()
        self._running: tuple[JobRequest, JobToken, threading.Thread] | None = None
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
        self._waiting = deque([JobRequest(work, on_done, on_part)])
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
        thread = threading.Thread(target=perform, args=arguments, name="fase-job", daemon=True)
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

    def _deliver(self, request: JobRequest, token: JobToken) -> None:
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
