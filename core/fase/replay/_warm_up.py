"""Compiling ahead of the first result."""

import numpy as np

from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import make_dictionary
from fase._dictionaries.registry import parse_name
from fase._kernels.cache_folder import cache_folder
from fase._settings import Settings
from fase.replay._recording import Recording

_FOURIER, _PROGRAM, _GENERAL = "solve_areas", "solve_with_program", "iterate"
_loaded: set[str] = set()


def _kernel_for(dictionary: str | Dictionary) -> str:
    """The kernel that fills pictures with this dictionary, as far as is known without loading numba."""
    if not isinstance(dictionary, str):
        is_array = any(member._is_matrix for member in dictionary.members)
        return _GENERAL if is_array else _FOURIER if dictionary.name == "dft" else _PROGRAM
    if any(kind.fitted for kind in parse_name(dictionary)):
        return _GENERAL
    return _FOURIER if dictionary == "dft" else _PROGRAM


def is_compiled(dictionary: str | Dictionary = "dft") -> bool:
    """Whether numba's disk cache holds this dictionary's loop, so that no wait is to be expected.

    It is also true once `warm_up` has loaded that loop, in case no cache can be written. Loads no numba.
    """
    folder, kernel = cache_folder(), _kernel_for(dictionary)
    return kernel in _loaded or (folder is not None and any(folder.glob(f"*.{kernel}-*.nbc")))


def warm_up(dictionary: str | Dictionary = "dft") -> None:
    """Load what a first result with this dictionary needs, compiling it if this is the first time."""
    kernel = _kernel_for(dictionary)
    if kernel in _loaded:
        return
    mask = np.zeros((8, 8), bool)
    mask[4, 4] = True
    example = {_FOURIER: "dft", _PROGRAM: "dct"}.get(kernel) or make_dictionary(np.ones((1, 8, 8)))
    run = Recording(np.ones(mask.shape, np.uint8), mask, Settings(example, 8, 4, iterations=1))
    run.solve(workers=1)
    run.inspect(0)
    _loaded.add(kernel)
