"""Roots and maxima in one variable. Importing SciPy's would take longer than a statics command runs."""

import math
from collections.abc import Callable

from hydro.core.errors import ConvergenceError

_MAX_STEPS = 200


def find_root(function: Callable[[float], float], start: float, end: float, tolerance: float) -> float:
    """Where `function` changes sign between two points, by the Illinois form of false position."""
    at_start, at_end = function(start), function(end)
    if at_start == 0:
        return start
    if at_start * at_end > 0:
        raise ConvergenceError(f"No change of sign between {start:g} and {end:g}.")
    for step in range(_MAX_STEPS):
        if at_end == 0 or abs(end - start) <= tolerance:
            return end
        # Bisecting now and then bounds the work where the function jumps.
        part = 0.5 if step % 4 == 3 else at_end / (at_end - at_start)
        point = end + math.copysign(max(part * abs(start - end), tolerance / 2), start - end)
        value = function(point)
        start, at_start = (end, at_end) if value * at_end < 0 else (start, at_start / 2)
        end, at_end = point, value
    raise ConvergenceError(f"No root was found between {start:g} and {end:g}.")


def find_maximum(function: Callable[[float], float], start: float, end: float, tolerance: float) -> float:
    """Where `function` peaks between two points, by golden section, which a kink does not disturb."""
    ratio = (math.sqrt(5) - 1) / 2
    first, second = end - ratio * (end - start), start + ratio * (end - start)
    at_first, at_second = function(first), function(second)
    while abs(end - start) > tolerance:
        if at_first >= at_second:
            end, second, at_second = second, first, at_first
            first = end - ratio * (end - start)
            at_first = function(first)
        else:
            start, first, at_first = first, second, at_second
            second = start + ratio * (end - start)
            at_second = function(second)
    return first if at_first >= at_second else second
