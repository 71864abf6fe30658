"""numba's disk cache, changed so that no damaged file and no failed write can stop a fill."""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from numba.core import caching, serialize

from fase._kernels.cache_folder import cache_folder, remove_stale_kernels
from fase._kernels.fingerprint import fingerprint


class _Locator:
    """Tells numba where a kernel's files are, and which sources they were compiled from."""

    def __init__(self, source: str) -> None:
        self._py_file = source  # numba names it in warnings

    @classmethod
    def from_function(cls, function: object, source: str) -> Self:
        return cls(source)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        remove_stale_kernels(folder)

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return "kernel"


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Stores machine code with a checksum, since damaged code would crash the process, or compute wrongly."""

    _locator_classes = (_Locator,)

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(data).digest(), data

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, data = stored
        if hashlib.sha256(data).digest() != checksum:
            raise ValueError("a cached kernel is damaged")
        return super().rebuild(context, pickle.loads(data))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's compiled code on disk. What cannot be read is compiled again, and saved if possible."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()  # Saving reads the index too, so it must start afresh.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # A full disk, or a damaged index that could not be replaced.
            super().save_overload(signature, compiled)
