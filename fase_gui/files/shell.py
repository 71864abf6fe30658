"""Command lines that a person can paste, whatever their file names hold."""

import re
import shlex
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

#: The shell whose syntax `command_line` writes on this computer.
SHELL = "PowerShell" if sys.platform == "win32" else "bash or zsh"


def program() -> str:
    """The word that starts this `fase` from any folder. The one that run.py installs is not on the PATH."""
    running, found = Path(sys.argv[0]).absolute(), shutil.which("fase")
    on_path = found and Path(found).resolve().parent == running.resolve().parent
    return "fase" if on_path or running.stem != "fase" else str(running)


def command_line(words: Iterable[str], windows: bool = sys.platform == "win32") -> str:
    """Join words for a POSIX shell, or for PowerShell on Windows."""
    line = " ".join(map(_powershell if windows else shlex.quote, words))
    return f"& {line}" if windows and line.startswith("'") else line  # without &, PowerShell would print it


def _powershell(word: str) -> str:
    if re.fullmatch(r"[\w.:/\\=+-]+", word, re.ASCII):
        return word
    # PowerShell takes typographic quotes for plain ones.
    return "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'"
