"""Compiling ahead of the first result."""

import os
from pathlib import Path

import numpy as np

from fase._kernels.fingerprint import ROOT, fingerprint
from fase._settings import Settings
from fase.replay._recording import Recording


def is_compiled() -> bool:
    """Whether numba's disk cache holds the main loop, so that no wait is to be expected. Loads no numba."""
    name = f"*solve_areas_{fingerprint()}*.nbi"
    # Where numba looks when the package's own folder is read-only.
    elsewhere = [
        os.environ.get("NUMBA_CACHE_DIR"),
        os.path.expandvars("$XDG_CACHE_HOME/numba"),
        os.path.expandvars("%LOCALAPPDATA%/numba/Cache"),
        *map(os.path.expanduser, ["~/.cache/numba", "~/Library/Caches/numba"]),
    ]
    own = ROOT / "_engine" / "__pycache__"
    beside = os.access(own, os.W_OK) and any(own.glob(name))
    return beside or any(any(Path(folder).glob(f"*/{name}")) for folder in elsewhere if folder)


def warm_up() -> None:
    """Load what a first result needs, compiling it if this is the first time."""
    mask = np.zeros((8, 8), bool)
    mask[4, 4] = True
    run = Recording(np.ones(mask.shape, np.uint8), mask, Settings(window=8, block=4, iterations=1))
    run.solve(workers=1)
    run.inspect(0)
