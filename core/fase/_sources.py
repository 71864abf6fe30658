"""A fingerprint of the compiled code's sources."""

import hashlib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent


@cache
def fingerprint() -> str:
    """Changes whenever a file that may hold compiled code does."""
    files = sorted(path for part in ("_engine", "_planning", "_replay") for path in ROOT.glob(f"{part}/*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:10]
