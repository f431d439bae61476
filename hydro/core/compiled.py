"""Loops compiled by Numba. They are kept on disk where that is possible, and work where it is not."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache

from hydro.core.errors import warn

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit(cache=True, **options)`, which by itself raises if it cannot write its cache."""

    def decorate(function: Function) -> Function:
        dispatcher = njit(**options)(function)
        try:
            dispatcher._cache = _OptionalCache(function)  # type: ignore[no-untyped-call]
        except RuntimeError:  # no folder can be written
            _warn_once()
        return cast(Function, dispatcher)

    return decorate


class _OptionalCache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)  # type: ignore[no-untyped-call]
        except (AttributeError, ImportError):  # an older version's cache names a class that is gone
            with suppress(OSError):
                self.flush()  # type: ignore[no-untyped-call]
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)  # type: ignore[no-untyped-call]
        except OSError:  # the disk is full
            _warn_once()


@cache
def _warn_once() -> None:
    warn(
        "Compiled code cannot be saved, so every run compiles it again. To save that time, set the "
        "environment variable NUMBA_CACHE_DIR to a folder that you can write to."
    )
