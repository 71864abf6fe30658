"""Compiling ahead of the first result."""

from dataclasses import replace

import numpy as np

from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import make_dictionary
from fase._dictionaries.registry import parse_name
from fase._kernels.cache_folder import cache_folder
from fase._settings import PRESETS, Settings
from fase.replay._recording import Recording

_FOURIER, _PROGRAM, _GENERAL = "solve_areas", "solve_with_program", "iterate"
_PATCHES = "find_patches"
_loaded: set[str] = set()


def _kernel_for(dictionary: str | Dictionary) -> str:
    """The kernel that fills pictures with this dictionary, as far as is known without loading numba."""
    if not isinstance(dictionary, str):
        is_array = any(member._is_matrix for member in dictionary.members)
        return _GENERAL if is_array else _FOURIER if dictionary.name == "dft" else _PROGRAM
    if any(kind.fitted for kind in parse_name(dictionary)):
        return _GENERAL
    return _FOURIER if dictionary == "dft" else _PROGRAM


def is_compiled(dictionary: str | Dictionary = "dft", *, patches: bool = False) -> bool:
    """Whether numba's disk cache holds this dictionary's loop, so that no wait is to be expected.

    With `patches` it must hold Heal's search too. What `warm_up` has loaded also counts, in case no cache
    can be written. Loads no numba.
    """
    folder = cache_folder()
    return all(
        kernel in _loaded or (folder is not None and any(folder.glob(f"*.{kernel}-*.nbc")))
        for kernel in [_kernel_for(dictionary)] + [_PATCHES] * patches
    )


def warm_up(dictionary: str | Dictionary = "dft", *, patches: bool = False) -> None:
    """Load what a first result with this dictionary needs, compiling it if this is the first time.

    With `patches`, that includes Heal's search.
    """
    if (kernel := _kernel_for(dictionary)) not in _loaded:
        _load_loop(kernel)
    if patches and _PATCHES not in _loaded:
        _load_patch_search()


def _load_patch_search() -> None:
    picture, mask = np.random.default_rng(0).integers(0, 255, (96, 96), np.uint8), np.zeros((96, 96), bool)
    mask[8:32, 8:32] = True
    Recording(picture, mask, replace(PRESETS["heal"], iterations=1)).solve(workers=1)
    _loaded.add(_PATCHES)


def _load_loop(kernel: str) -> None:
    mask = np.zeros((8, 8), bool)
    mask[4, 4] = True
    example = {_FOURIER: "dft", _PROGRAM: "dct"}.get(kernel) or make_dictionary(np.ones((1, 8, 8)))
    run = Recording(np.ones(mask.shape, np.uint8), mask, Settings(example, 8, 4, iterations=1))
    run.solve(workers=1)
    run.inspect(0)
    _loaded.add(kernel)
