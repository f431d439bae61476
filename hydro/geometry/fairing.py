"""Smooth curves through measured points, which keep corners and straight runs and never overshoot.

A curve is a cubic spline, whose curvature is continuous. The solver needs about three times the work for one
whose curvature jumps at every point. A slope is held in two places only: at the end of a straight run, and
where a cubic would leave the values at its ends. A line is exact, and so is a parabola whose top is one of
the points.

SciPy's interpolators do one part each: CubicSpline and Akima's overshoot, and PCHIP misses a parabola.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_banded

from hydro.core.arrays import Floats

STRAIGHT = math.radians(1)  # a smaller turn is the rounding of a table's numbers
_LEAST_CORNER = math.radians(3)
_SURE_CORNER = math.radians(65)  # no curve is measured so coarsely
_CORNER_RATIO = 5.0  # of the curvature at a corner to that at the points beside it
_NEARLY_STRAIGHT = 0.05  # of a point's curvature; with less at its neighbour, a straight run begins there


def control_points(places: Floats, values: Floats, corners: Sequence[int] = (), stride: int = 0) -> Floats:
    """The Bézier points (3n - 2, ...) of the curves through `values` (n, ...) at rising `places`.

    The two arrays are broadcast together. The slope may jump at the indices `corners`.

    stride: for curves (n, curve) of one surface. Straight runs are then sought only in curves so far apart.
    Those between follow them, because a run that one curve has by chance would leave a ripple.
    """
    places, values = np.broadcast_arrays(places, values)
    control = np.empty((3 * len(values) - 2, *values.shape[1:]))
    for first, last in pairwise(sorted({0, *corners, len(values) - 1})):
        piece = values[first : last + 1]
        steps = np.diff(places[first : last + 1], axis=0)
        slopes = _slopes(steps, np.diff(piece, axis=0) / steps, stride)
        control[3 * first : 3 * last + 1 : 3] = piece
        control[3 * first + 1 : 3 * last : 3] = piece[:-1] + slopes[:-1] * steps / 3
        control[3 * first + 2 : 3 * last : 3] = piece[1:] - slopes[1:] * steps / 3
    return control


def bezier_knots(places: Floats) -> Floats:
    """The knots of the cubic B-spline whose coefficients are the `control_points` at those places."""
    return np.concatenate([places[:1], np.repeat(places, 3), places[-1:]])


def _slopes(steps: Floats, chords: Floats, stride: int) -> Floats:
    """Find the slope at each point, from the `steps` between the places and the slopes of the `chords`."""
    if len(chords) == 1:
        return np.concatenate([chords, chords])
    bends = np.abs(np.diff(chords, axis=0)) / (steps[:-1] + steps[1:])
    bends = np.concatenate([bends[:1], bends, bends[-1:]]) + 1e-9 / steps.sum(axis=0)
    # How nearly a straight run ends at each inner point, and how nearly one starts there.
    runs = (1 - np.array([bends[:-2], bends[2:]]) / (_NEARLY_STRAIGHT * bends[1:-1])).clip(min=0)
    if stride:
        curves = np.arange(runs.shape[-1])
        runs = runs[..., ::stride] @ (1 - np.abs(curves - curves[::stride, None]) / stride).clip(min=0)
    holds = runs.max(axis=0)
    straighter = (runs[0] * chords[:-1] + runs[1] * chords[1:]) / (runs.sum(axis=0) + 1e-300)
    free = _spline_slopes(steps, chords, holds, straighter)
    limited = _limited(free, chords)
    is_limited = (limited != free)[1:-1]
    holds, held = np.where(is_limited, 1, holds), np.where(is_limited, limited[1:-1], straighter)
    return _limited(_spline_slopes(steps, chords, holds, held), chords)


def _spline_slopes(steps: Floats, chords: Floats, holds: Floats, held: Floats) -> Floats:
    """The end pieces are parabolas. An inner slope is drawn to `held` by its weight in `holds`, up to 1."""
    before, after = (1 - holds) * np.array([steps[1:], steps[:-1]]) / (steps[:-1] + steps[1:]) / 2
    inner = 3 * (before * chords[:-1] + after * chords[1:]) + holds * held
    right = np.concatenate([2 * chords[:1], inner, 2 * chords[-1:]])
    one, zero = np.ones_like(chords[:1]), np.zeros_like(chords[:1])
    bands = np.concatenate([zero, one, after]), np.ones_like(right), np.concatenate([before, one, zero])
    # All curves make one tridiagonal system, with zeros between them.
    slopes = solve_banded((1, 1), [band.ravel("F") for band in bands], right.ravel("F"))
    return np.asarray(slopes.reshape(right.shape, order="F"))


def _limited(slopes: Floats, chords: Floats) -> Floats:
    """With up to three times its chord's slope at each end, a cubic stays between its ends."""
    for beside in (np.concatenate([chords[:1], chords]), np.concatenate([chords, chords[-1:]])):
        slopes = np.clip(slopes, np.minimum(3 * beside, 0), np.maximum(3 * beside, 0))
    return slopes


def turns_of(line: Floats) -> Floats:
    """The angle (rad) by which a plane polyline (n, 2) turns at each point; 0 at its ends."""
    steps = np.diff(line @ [1, 1j])
    return np.pad(np.angle(steps[1:] * steps[:-1].conj()), 1)


def corners_of(line: Floats) -> list[int]:
    """The points at which a plane polyline (n, 2) turns far more sharply than at its neighbours."""
    turns = np.abs(turns_of(line))
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    curvatures = turns / np.pad(steps[:-1] + steps[1:], 1, constant_values=1)
    corners = []
    for point in range(1, len(line) - 1):
        stands_out = curvatures[point] > _CORNER_RATIO * max(curvatures[point - 1], curvatures[point + 1])
        if turns[point] > _SURE_CORNER or (turns[point] > _LEAST_CORNER and stands_out):
            corners.append(point)
    return corners
