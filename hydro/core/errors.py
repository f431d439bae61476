"""What the package raises and warns of."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and how to fix it."""


class ConvergenceError(RuntimeError):
    """A calculation on valid input found no answer that can be trusted."""


class HydroWarning(UserWarning):
    """A result stands, with a limit or a repair that its user should know of."""


def warn(message: str) -> None:
    warnings.warn(message, HydroWarning, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """Drop the warnings of a side calculation, which would be taken for those of the user's own case."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HydroWarning)
        yield
