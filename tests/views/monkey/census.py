"""Counts of memory and objects, by which a long run shows a leak."""

import ctypes
import gc
import re
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication


class Census(NamedTuple):
    resident_mb: int
    """0 where the system does not tell."""
    allocated_mb: int
    """What malloc has handed out and not got back, or 0 without glibc."""
    python_objects: int
    qt_objects: int
    threads: int

    @classmethod
    def take(cls):
        gc.collect()
        status = Path("/proc/self/status")
        resident = re.search(r"VmRSS:\s*(\d+)", status.read_text()) if status.exists() else None
        roots = [QApplication.instance(), *(w for w in QApplication.topLevelWidgets() if not w.parent())]
        return cls(
            int(resident[1]) >> 10 if resident else 0,
            _allocated_bytes() >> 20,
            len(gc.get_objects()),
            sum(1 + len(root.findChildren(QObject)) for root in roots),
            threading.active_count(),
        )


def growth(censuses):
    """What grew. Caches fill early and counts swing, so the late ones must all exceed the earlier ones."""
    earlier, late = np.array_split(np.array(censuses), [len(censuses) * 2 // 3])
    for name, most, least in zip(Census._fields, earlier.max(axis=0), late.min(axis=0), strict=True):
        if least > 1.05 * most + 5:
            yield f"{name} grew from at most {most} to at least {least}"


class _MallocInfo(ctypes.Structure):
    _fields_ = tuple(
        (name, ctypes.c_size_t)
        for name in "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split()  # noqa: SIM905
    )


def _allocated_bytes():
    report = getattr(ctypes.CDLL(None), "mallinfo2", None) if sys.platform == "linux" else None
    if report is None:
        return 0
    report.restype = _MallocInfo
    info = report()
    return info.uordblks + info.hblkhd
