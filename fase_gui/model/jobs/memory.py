"""Frees what finished work has left behind, at moments when that is safe and cheap."""

import ctypes
import gc
import sys
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_TRIM_SECONDS = 2.0


def trim_heap() -> None:
    """Give freed memory back to the system. glibc keeps each thread's greatest need, often hundreds of MB."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


class MemoryCollector(QObject):
    """Collects garbage on the main thread only, and trims the heap once work has ended.

    Qt crashes if the garbage collector frees one of its objects on a worker.
    """

    def __init__(self, is_working: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._is_working = is_working
        self._has_worked, self._next_trim = False, 0.0
        self._gc_was_enabled = gc.isenabled()
        gc.disable()
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def note_work(self) -> None:
        self._has_worked = True

    def close(self) -> None:
        self._timer.stop()
        if self._gc_was_enabled:
            gc.enable()

    def _collect(self) -> None:
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        if due := [generation for generation, (count, limit) in enumerate(counts) if count > limit]:
            gc.collect(due[-1])
        # Not after every job: the next one would have to fetch the same pages again.
        if self._has_worked and time.monotonic() > self._next_trim and not self._is_working():
            trim_heap()
            self._has_worked, self._next_trim = False, time.monotonic() + _TRIM_SECONDS
