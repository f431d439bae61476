"""Following a curve against heel (radians) to its first zero or its peak."""

import math
from collections.abc import Callable

from hydro.core.roots import find_maximum, find_root

Curve = Callable[[float], float]

STEP_DEG = 2
_FIRST_STEPS_DEG = (0.01, 0.1, 0.5)  # a range of stability can be narrower than a step
_TOLERANCE = 1e-9
_PEAK_TOLERANCE = 1e-5
_RIPPLE = 1e-5  # of a curve's value


def stations(start: float, end: float) -> list[float]:
    """Both ends and the angles between. Most lie on one grid, so that scans share their states."""
    low, high = sorted((start, end))
    grid = range(math.floor(math.degrees(low) / STEP_DEG), math.ceil(math.degrees(high) / STEP_DEG))
    first = [start + math.copysign(math.radians(step), end - start) for step in _FIRST_STEPS_DEG]
    angles = [math.radians(STEP_DEG * node) for node in grid] + first
    inside = {angle for angle in angles if low + 1e-5 < angle < high - 1e-5}
    return sorted(inside | {start, end}, reverse=end < start)


def first_zero(curve: Curve, start: float, end: float) -> float | None:
    """Where a curve that is positive just after `start` first falls to zero, or None."""
    angles = stations(start, end)
    values = [curve(start)]
    for i, angle in enumerate(angles[1:], start=1):
        values.append(curve(angle))
        if values[i] <= 0:
            return angles[i - 1] if values[i - 1] <= 0 else find_root(curve, angles[i - 1], angle, _TOLERANCE)
        if i > 1 and _is_dip(*values[-3:]):  # it may have reached zero between the stations
            dip = find_maximum(lambda heel: -curve(heel), angles[i - 2], angle, _PEAK_TOLERANCE)
            if curve(dip) <= 0:
                return find_root(curve, angles[i - 2], dip, _TOLERANCE)
    return None


def _is_dip(before: float, middle: float, after: float) -> bool:
    """A level curve, such as the strength left in a slack line, ripples with the errors of its balances."""
    return before > middle < after and max(before, after) > (1 + _RIPPLE) * middle


def peak(curve: Curve, start: float, end: float) -> float:
    """Where the curve is highest, of all its humps."""
    angles = stations(start, end)
    values = [curve(angle) for angle in angles]
    humps = [
        find_maximum(curve, angles[i - 1], angles[i + 1], _PEAK_TOLERANCE)
        for i in range(1, len(angles) - 1)
        if values[i - 1] < values[i] >= values[i + 1]
    ]
    return max([*angles, *humps], key=curve)


def settle(lever: Curve, start: float, side: int, tolerance: float) -> float | None:
    """The stable heel that a righting `lever` leads to from `start`, or None beyond 90°.

    From an unstable balance the hull falls towards `side` (+1 or -1).
    """
    if abs(lever(start)) > tolerance:
        side = -1 if lever(start) > 0 else 1
    elif side * lever(start + side * math.radians(_FIRST_STEPS_DEG[0])) > -tolerance:
        return start
    return first_zero(lambda heel: -side * lever(heel), start, side * math.radians(89.9))
