"""What the package raises and warns of."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The filters of the module `warnings` belong to all threads at once, so a call keeps its own list here.
_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and how to fix it."""


class ConvergenceError(RuntimeError):
    """A calculation on valid input found no answer that can be trusted."""


class HydroWarning(UserWarning):
    """A result stands, with a limit or a repair that its user should know of."""


def warn(message: str) -> None:
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, HydroWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Put the warnings of the block into a list, each once, in place of giving them."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop the warnings of a side calculation, which would be taken for those of the user's own case."""
    with collected_warnings():
        yield


@contextmanager
def attempt(reasons: dict[str, str], topic: str) -> Iterator[None]:
    """If the block cannot be computed, note why in `reasons[topic]`, and go on after the block."""
    try:
        yield
    except (InputError, ConvergenceError) as error:
        reasons[topic] = str(error)
