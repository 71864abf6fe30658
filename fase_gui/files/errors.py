"""The one exception that reading and writing files raises."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager


def one_line(text: object) -> str:
    """Replace line breaks and terminal escapes, which a file's name or content can hold."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text)).strip()


class FileError(ValueError):
    """A file cannot be used. `str()` is one line for the user, with the file and the cause."""

    def __init__(self, message: str) -> None:
        super().__init__(one_line(message))


class Refusal(Exception):
    """Why a file cannot be used, in plain words. `as_file_error` adds the file's name."""


@contextmanager
def as_file_error(path: str | os.PathLike[str], verb: str = "read") -> Iterator[None]:
    """Turn any failure inside into a FileError about `path`.

    Decoders raise almost every kind of exception on damaged input, so all are caught.
    """
    try:
        yield
    except FileError:
        raise
    except Exception as error:
        raise FileError(f"Cannot {verb} {os.fspath(path)}: {describe_failure(error, verb)}") from error


def describe_failure(error: Exception, verb: str = "read") -> str:
    """The cause of any exception, in words that can follow a file's name."""
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror[0].lower() + error.strerror[1:]
    detail = str(error)[:200] or type(error).__name__
    if isinstance(error, KeyError) and " " not in detail:
        detail = f"it lacks {detail}"
    if isinstance(error, NotImplementedError) or re.search(
        "unsupported|not supported", detail, re.IGNORECASE
    ):
        return f"it uses something that is not supported ({detail})"
    return f"the file is damaged or truncated ({detail})" if verb == "read" else detail
