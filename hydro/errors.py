"""What the package raises and warns of."""

import warnings


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend."""


class ConvergenceError(RuntimeError):
    """A calculation on valid input found no answer that can be trusted."""


class HydroWarning(UserWarning):
    """A result stands, with a limit or a repair that its user should know of."""


def warn(message: str) -> None:
    warnings.warn(message, HydroWarning, stacklevel=3)
