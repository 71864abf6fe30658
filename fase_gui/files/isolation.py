"""Runs native decoders in a child process, so that their crash or hang costs only the one file.

A child starts on first use and then waits for more work, so only the first picture pays for its start.
Threads that decode at the same time each get their own. This file needs only the standard library, so that
a command can start a child before its own slow imports.
"""

import atexit
import faulthandler
import importlib
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from fase_gui.files.errors import Refusal, describe_failure

Result = TypeVar("Result")

_TIME_LIMIT = 300  # seconds for one call
# The path is this process's own, so that the child imports the same code, and none from the current folder.
_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_idle: list["subprocess.Popen[bytes]"] = []


def run_isolated(function: Callable[..., Result], *arguments: Any) -> Result:
    """`function(*arguments)` in a child. Any failure there is a Refusal.

    The function must be importable. Its arrays come back through a pipe, straight into their final memory.
    """
    try:
        child = _take_child()
    except OSError:  # No process can be started. Reading without protection is better than not reading.
        return function(*arguments)
    assert child.stdin
    assert child.stdout
    try:
        pickle.dump((function, arguments), child.stdin, protocol=5)
        child.stdin.flush()
        cause, result = pickle.load(child.stdout)
    except BaseException as error:
        _stop(child)
        if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
            raise Refusal("its decoder crashed, hung or ran out of memory") from None
        raise
    _idle.append(child)
    if cause:
        raise Refusal(cause)
    return cast(Result, result)


def start_early() -> None:
    """Starts a child without waiting for it, so that it is ready when the first picture is read."""
    with suppress(OSError):
        _idle.append(_take_child())


def serve() -> None:
    """The child's loop, which ends when the parent closes the pipe or dies."""
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a decoder prints must not get among the replies
    warnings.simplefilter("ignore")
    importlib.import_module("fase_gui.files.pictures")
    while requests.peek(1):
        function, arguments = pickle.load(requests)
        faulthandler.dump_traceback_later(_TIME_LIMIT, exit=True, file=2)
        try:
            reply = "", function(*arguments)
        except Exception as error:
            reply = describe_failure(error), None
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(reply, replies, protocol=5)
        replies.flush()
        del reply, arguments  # an idle child holds no picture


def _take_child() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        while (child := _idle.pop()).poll() is not None:
            _stop(child)
        return child
    # Ctrl-C is the parent's to handle, and Windows must not open a console.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(
        [sys.executable, "-c", _CHILD, *(str(Path(entry).absolute()) for entry in sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=sys.prefix,  # Windows cannot remove a folder that a process stands in
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
        creationflags=flags,
    )


def _stop(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):
            pipe.close()
    child.wait()


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _stop(_idle.pop())
