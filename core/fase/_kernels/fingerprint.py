"""A fingerprint of the library's sources, which keeps stale kernels out of numba's disk cache."""

import hashlib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent


@cache
def fingerprint(root: Path = ROOT) -> str:
    """A hash of every source file's name and text.

    numba notices a change only in a kernel's own file, but a kernel may take a constant from any of them.
    """
    digest = hashlib.sha256()
    for path in sorted(root.rglob("*.py")):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:10]
