"""A small rotating log of internal errors, shared by the app and the commands, and the bug report."""

import logging
import platform
import re
from contextlib import closing, suppress
from importlib import metadata
from logging.handlers import RotatingFileHandler
from pathlib import Path

from fase_gui.model.preferences import data_folder

_MAX_BYTES = 200_000
_MARK = "=== "
_ENTRY = logging.Formatter(f"{_MARK}%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S")


class _LogFile(logging.Handler):
    """Opens the file for each entry: Windows cannot rotate one that another FaSE Lab holds open."""

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # A full or read-only disk must not add a second error.
            log_path().parent.mkdir(parents=True, exist_ok=True)
            file = RotatingFileHandler(log_path(), "a", _MAX_BYTES, 1, "utf-8", errors="backslashreplace")
            with closing(file):
                if file.shouldRollover(record):
                    file.doRollover()
                print(_ENTRY.format(record), file=file.stream)


_logger = logging.getLogger("fase_gui")
_logger.addHandler(_LogFile())


def log_path() -> Path:
    return data_folder() / "errors.log"


def log_error(error: BaseException, *, expected: bool = False) -> None:
    """Record an error with its traceback. An `expected` one is probably bad input, but may be our fault."""
    level = logging.WARNING if expected else logging.ERROR
    _logger.log(level, "FaSE Lab %s", _version("fase-lab"), exc_info=error)


def bug_report() -> str:
    """The versions and the last logged error, with the home folder's name left out."""
    libraries = ", ".join(f"{name} {_version(name)}" for name in _libraries())
    heading = f"FaSE Lab {_version('fase-lab')}, Python {platform.python_version()}, {platform.platform()}"
    report = f"{heading}\n{libraries}\n\n{_last_entry()}\n"
    home = Path.home()
    return report.replace(str(home), "~") if home.name else report


def _libraries() -> list[str]:
    required = [line for line in metadata.requires("fase-lab") or () if "extra ==" not in line]
    return [re.split(r"[^\w.-]", line)[0] for line in required]


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _last_entry() -> str:
    try:
        text = "\n" + log_path().read_text("utf-8", errors="replace")
    except OSError:
        text = ""
    _, mark, entry = text.rpartition("\n" + _MARK)
    return f"Last error: {entry.strip()}" if mark else "No error has been recorded."
