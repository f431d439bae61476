"""Ctrl-C and the system's requests to stop, which must leave no scratch file and no library in disorder."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

# `kill` and batch systems send the first, and a terminal that closes the second. Windows lacks that one.
_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Terminated(BaseException):
    """The process was asked to end. It does so when the stack has unwound."""


@contextmanager
def cleanup_before_termination() -> Iterator[None]:
    """Let the `finally` clauses inside the block run before a signal ends the process.

    A program that handles or ignores the signal itself keeps its own way.
    """
    received: list[int] = []

    def unwind(number: int, frame: FrameType | None) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
        received.append(number)
        raise Terminated

    taken = [number for number, handler in _handlers(_TERMINATIONS).items() if handler is signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and the like until the block ends, for a library that would keep a lock for ever."""
    handlers = _handlers([signal.SIGINT, *_TERMINATIONS])
    handlers = {number: handler for number, handler in handlers.items() if callable(handler)}
    received: list[int] = []
    for number in handlers:
        signal.signal(number, lambda number, frame: received.append(number))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in received:
            signal.raise_signal(number)


def _handlers(numbers: list[int]) -> dict[int, Any]:
    """The handlers that this thread may replace. Only the main thread receives signals."""
    if threading.current_thread() is not threading.main_thread():
        return {}
    return {number: signal.getsignal(number) for number in numbers}
