"""What commands print: results on stdout; notes, errors and progress on stderr."""

import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from tqdm import tqdm

from fase.replay import is_compiled
from fase_gui.files.errors import FileError, one_line

_ASCII_SYMBOLS = str.maketrans({"×": "x", "∪": "+", "“": '"', "”": '"'})


def say(note: str) -> None:
    """Print a note or an error on stderr."""
    _write(note, sys.stderr)


def report(result: str) -> None:
    """Print a result on stdout."""
    _write(result, sys.stdout)


def _write(text: str, stream: TextIO) -> None:
    line = one_line(text)
    if not (stream.encoding or "").lower().startswith("utf"):
        line = line.translate(_ASCII_SYMBOLS)
    tqdm.write(line, stream)
    stream.flush()


def say_failure(error: Exception, source: str | None = None) -> None:
    """Print an error as one line, with the picture's name unless the error has a file's."""
    if sys.flags.dev_mode:
        traceback.print_exception(error)
    about = f"{source}: " if source and not isinstance(error, FileError) else ""
    say(f"Error: {about}{_cause(error)}")


def _cause(error: Exception) -> str:
    """An exception in plain words. Bad input is a ValueError; anything else is a fault of ours."""
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, FileError | OSError):
        return str(error)
    where = _log(error)
    if isinstance(error, ValueError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error} ({where})"


def _log(error: Exception) -> str:
    """Record an error that may be our fault, and say where its traceback can be found."""
    try:
        from fase_gui.model import error_log  # Only now, since it loads QtCore to find the app's folder.
    except ImportError:
        return "set PYTHONDEVMODE=1 to see where"
    error_log.log_error(error, expected=isinstance(error, ValueError))
    return f"the details are in {error_log.log_path()}"


class ProgressBar:
    """One bar over several tasks, which may run on several threads."""

    def __init__(self, advance: Callable[[float], object]) -> None:
        self._advance = advance
        self._shares: dict[int, float] = {}
        self._lock = threading.Lock()
        self.cancelled = False

    def of(self, task: int) -> Callable[[int, int], None]:
        """The `progress` argument of `fase.inpaint` for one task."""

        def update(done: int, total: int) -> None:
            if self.cancelled:
                raise KeyboardInterrupt
            share = done / total if total else 1.0
            with self._lock:
                self._advance(share - self._shares.get(task, 0.0))
                self._shares[task] = share

        return update


@contextmanager
def progress_bar(tasks: int) -> Iterator[ProgressBar]:
    """A bar that shows only on a terminal, and leaves nothing behind."""
    layout = "{percentage:3.0f}% |{bar}| {elapsed}, {remaining} to go"
    with tqdm(total=tasks, disable=None, leave=False, bar_format=layout, miniters=0) as bar:
        if not bar.disable and not is_compiled():
            say("Compiling the solver. This happens once and takes some seconds.")
        yield ProgressBar(lambda step: bar.update(min(step, tasks - bar.n)))
