"""Writing a file so that a full disk, a kill or Ctrl-C leaves the old one whole."""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fase_gui.files.errors import Refusal, as_file_error

# Windows cannot replace a file while another program has it open, as a virus scanner does for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8) if sys.platform == "win32" else ()


def check_writable(path: Path) -> None:
    """Raise the FileError that writing would, so that a command can stop before its long work."""
    with as_file_error(path, "write"):
        target = path.resolve()
        if not target.parent.is_dir():
            raise Refusal("its folder does not exist")
        if target.exists() and not target.is_file():
            raise Refusal("it is a folder" if target.is_dir() else "it is not an ordinary file")
        if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise Refusal("permission denied")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a new file beside `path`, which takes its place only once it is completely on disk."""
    check_writable(Path(path))
    with as_file_error(path, "write"):
        target = Path(path).resolve()  # a link keeps pointing at the file
        draft = target.with_name(f".fase-{secrets.token_hex(6)}.part")
        try:
            with draft.open("w+b") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there may be no old file, and a memory stick keeps no modes
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


def _replace(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def file_identity(path: Path) -> tuple[int, int] | str | None:
    """A key that all paths to one existing file share, or None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    return os.path.realpath(path).casefold()  # some network drives give every file the inode 0


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths reach one existing file, through links or differences of case too."""
    identity = file_identity(first)
    return identity is not None and identity == file_identity(second)
