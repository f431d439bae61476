"""Loops compiled by Numba. They are kept on disk where that is possible, and work where it is not.

Numba's own cache sees a change only in a function's own file, and fails on a damaged file. It has no public
way to mend that. So this module puts its own files under Numba's cache, and pyproject.toml caps the version.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import is_jitted, register_jitable

from hydro.core.errors import InputError, warn
from hydro.core.files import atomic_write
from hydro.core.fingerprint import closure_of, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_INNER: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit(cache=True, **options)`, with a cache that is never stale and never stops a run."""

    def decorate(function: Function) -> Function:
        dispatcher = numba.njit(**options)(function)
        if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves it a plain function
            try:
                cast(Any, dispatcher)._cache = _CheckedCache(dispatcher)
            except RuntimeError:  # no folder can be written
                _warn_once()
        return cast(Function, dispatcher)

    return decorate


def kernel(function: Function) -> Function:
    """For Python to call. Threads can run it side by side, and a division needs no test for zero."""
    return compiled(nogil=True, error_model="numpy")(function)


def inner(function: Function) -> Function:
    """For kernels to call. It is compiled and kept as a part of them, and stays a plain function in Python.

    It must not make or return an array. Numba then counts no references, which would take most of the time.
    """
    return register_jitable(**_INNER, fastmath=False)(function)


def inner_loop(function: Function) -> Function:
    """An `inner` function whose sums may be taken in any order. It must not meet an infinity.

    Its last digit can differ between a process that compiles it and one that loads it. So the statics do
    not use it, because the workers of a sweep must give identical results.
    """
    return register_jitable(**_INNER, fastmath=True)(function)


class _CheckedCache(FunctionCache):
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)  # type: ignore[no-untyped-call]
        self._cache_file: Any = _CodeFiles(dispatcher, Path(self.cache_path))

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)  # type: ignore[no-untyped-call]
        except (OSError, InputError):  # the disk is full
            _warn_once()


class _CodeFiles:
    """One file for each signature, and no index, so that processes which compile at once cannot mix them up.

    A file starts with a checksum of its contents and of the function's fingerprint. One that is stale, cut
    or changed fails it, and is compiled and written again.
    """

    def __init__(self, dispatcher: Any, folder: Path) -> None:
        self._dispatcher, self._folder = dispatcher, folder
        function = dispatcher.py_func
        name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"
        self._name = name.replace("<locals>.", "").replace("<lambda>", "lambda")

    def load(self, key: Any) -> Any:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, contents = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(contents) if checksum == self._checksum(contents) else None

    def save(self, key: Any, result: Any) -> None:
        contents = dumps(result)
        with atomic_write(self._path(key)) as scratch:
            scratch.write_bytes(self._checksum(contents) + contents)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, processor, _ = key
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(numba.config, name) for name in ("BOUNDSCHECK", "OPT")]
        variant = fingerprint(
            (signature, processor, versions, settings, closure_of(self._dispatcher.py_func))
        )
        return self._folder / f"{self._name}-{variant[:20]}.nbc"

    def _checksum(self, contents: bytes) -> bytes:
        return hashlib.sha256(fingerprint(self._dispatcher).encode() + contents).digest()


@cache
def _warn_once() -> None:
    warn(
        "Compiled code cannot be saved, so every run compiles it again. To save that time, set the "
        "environment variable NUMBA_CACHE_DIR to a folder that you can write to."
    )
