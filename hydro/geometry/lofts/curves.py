"""Measures of polylines, and the spacing of points along them."""

import numpy as np

from hydro.core.arrays import Floats

# Simple proportions sit on the ties of a plain rounding, where round-off would decide how many parts there
# are. So each such count is rounded at a threshold that is off by this odd amount.
OFF_TIES = 0.0137


def lengths(points: Floats, axis: int = 0) -> Floats:
    """The length of each line of points that runs along `axis`."""
    return np.asarray(np.linalg.norm(np.diff(points, axis=axis), axis=-1).sum(axis=axis))


def girths(points: Floats) -> Floats:
    """The distance along a line of points to each of them."""
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def angles(first: Floats, second: Floats) -> Floats:
    """The angle (rad) between vectors. It is 0 where either is no more than round-off."""
    sizes = np.linalg.norm([first, second], axis=-1)
    angle = np.arctan2(np.linalg.norm(np.cross(first, second), axis=-1), (first * second).sum(axis=-1))
    return np.where(sizes.min(axis=0) > 1e-7 * sizes.max(), angle, 0.0)


def turning(directions: Floats, axis: int) -> Floats:
    """The angle (rad) turned by each line of vectors, each taken at the middle of a step."""
    vectors = np.moveaxis(directions, axis, 0)
    return np.asarray(angles(vectors[:-1], vectors[1:]).mean(axis=0) * len(vectors))


def from_side(points: Floats, axis: int, end: int) -> Floats:
    """A view of a grid whose first row is one of its sides: the start (0) or the `end` (1) of that axis."""
    rows = points.swapaxes(0, axis)
    return rows[::-1] if end else rows


def graded(count: int, start: float, end: float) -> Floats:
    """`count` steps from 0 to 1; `start` and `end` are the steps there, relative to even ones.

    The points lie on one cubic whatever their count, so meshes of any resolution form a smooth family.
    """
    t = np.linspace(0, 1, count + 1)
    return t + t * (1 - t) * ((start - 1) * (1 - t) - (end - 1) * t)
