"""The part of a job that runs on the worker thread."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from fase import replay
from fase_gui.model.notices import explain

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
    """What a worker uses to report progress, publish early results and notice that it was cancelled."""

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


def perform(work: Callable[[JobToken], Any], token: JobToken, uses_core: bool) -> None:
    """Run the work, and leave its result or its error in the token."""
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
