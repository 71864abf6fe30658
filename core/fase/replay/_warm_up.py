"""Compiling ahead of the first result."""

import numpy as np

from fase._kernels.cache_folder import cache_folder
from fase._settings import Settings
from fase.replay._recording import Recording


def is_compiled() -> bool:
    """Whether numba's disk cache holds the main loop, so that no wait is to be expected. Loads no numba."""
    folder = cache_folder()
    return folder is not None and any(folder.glob("*.solve_areas-*.nbc"))


def warm_up() -> None:
    """Load what a first result needs, compiling it if this is the first time."""
    mask = np.zeros((8, 8), bool)
    mask[4, 4] = True
    run = Recording(np.ones(mask.shape, np.uint8), mask, Settings(window=8, block=4, iterations=1))
    run.solve(workers=1)
    run.inspect(0)
