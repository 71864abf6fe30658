"""The decorators that compile a function with numba."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from fase._kernels.cache_folder import cache_folder
from fase._kernels.disk_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

#: Whether every access to an array is checked, and raises IndexError. Such kernels are never cached.
CHECK_BOUNDS = os.environ.get("FASE_CHECK_BOUNDS") == "1"

# Without numba's runtime a kernel cannot allocate, but neither does it count references to its arrays,
# which threads would fight over.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "boundscheck": CHECK_BOUNDS,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    if not CHECK_BOUNDS and cache_folder():
        compiled._cache = KernelCache(function)  # What `cache=True` does, with numba's own class.
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a function into each compiled caller, where constant arguments simplify it."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code can call."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def _take_next(_: Any, counter: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(counter.dtype, 1), "monotonic")

    return counter.dtype(counter), lower


#: take_next(counter) returns counter[0] and adds 1 to it, in one step that no other thread can split.
take_next = numba.extending.intrinsic(_take_next)
