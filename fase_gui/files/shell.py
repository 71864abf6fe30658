"""Command lines that a person can paste, whatever their file names hold."""

import re
import shlex
import sys
from collections.abc import Iterable


def command_line(words: Iterable[str], windows: bool = sys.platform == "win32") -> str:
    """Join words for a POSIX shell, or for PowerShell on Windows."""
    return " ".join(map(_powershell if windows else shlex.quote, words))


def _powershell(word: str) -> str:
    if re.fullmatch(r"[\w.:/\\=+-]+", word, re.ASCII):
        return word
    # PowerShell takes typographic quotes for plain ones.
    return "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'"
