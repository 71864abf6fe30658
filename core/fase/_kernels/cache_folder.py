"""Where compiled kernels are kept on disk. This module loads no numba."""

import hashlib
import os
import shutil
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

from fase._kernels.fingerprint import ROOT, fingerprint


@cache
def cache_folder() -> Path | None:
    """The folder for the kernels of exactly these sources, or None if nothing can be written anywhere.

    It lies in NUMBA_CACHE_DIR, in the package, or in the user's cache: the first that can be written.
    """
    # Several installations may share an outside folder, and must not remove each other's kernels.
    installation = "fase-" + hashlib.sha256(os.fsencode(ROOT)).hexdigest()[:10]
    chosen, user = os.environ.get("NUMBA_CACHE_DIR"), _user_cache()
    places = [
        Path(chosen, installation).absolute() if chosen else None,
        ROOT / "__pycache__" / "kernels",
        user / "numba" / installation if user else None,
    ]
    folders = (place / fingerprint() for place in places if place)
    return next(filter(_is_writable, folders), None)


def remove_stale_kernels(folder: Path) -> None:
    """Delete what other versions of the sources left beside `folder`, and beside the modules."""
    for other in folder.parent.iterdir():
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    for file in ROOT.glob("**/__pycache__/*.nb[ic]"):
        with suppress(OSError):
            file.unlink()


def _user_cache() -> Path | None:
    if sys.platform == "win32":
        folder = os.environ.get("LOCALAPPDATA", "")
    elif sys.platform == "darwin":
        folder = "~/Library/Caches"
    else:
        folder = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    path = Path(os.path.expanduser(folder))  # noqa: PTH111 (pathlib raises where there is no home)
    return path if path.is_absolute() else None


def _is_writable(folder: Path) -> bool:
    """Try once. numba asks `tempfile`, which on Windows retries a refusal for hours (numba 8755)."""
    probe = folder / uuid.uuid4().hex
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True
