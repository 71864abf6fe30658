"""How this library asks numba to compile."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from fase._kernels.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, but neither does it count references to its arrays,
# which threads would fight over.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    # numba notices a change only in the function's own file, so the name carries that of all the others.
    function.__qualname__ += f"_{fingerprint()}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """The same as `helper`, but copied into each caller, where constant arguments simplify it."""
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
