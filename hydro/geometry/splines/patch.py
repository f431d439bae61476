"""A B-spline patch of a hull's surface."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import NdBSpline

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import angles
from hydro.geometry.topology import unit

_CREASE = math.radians(1)  # a smaller kink is the rounding of a file's numbers
_LINES = np.linspace(0, 1, 17)


@dataclass(frozen=True, eq=False)
class SplinePatch:
    """A surface x(a, b) with a and b from 0 to 1. Its normal is along ∂x/∂a × ∂x/∂b.

    knots: along a and b, in any range. control: the control points, shape (along a, along b, xyz).
    """

    knots: tuple[Floats, Floats]
    control: Floats

    @property
    def degrees(self) -> tuple[int, int]:
        return len(self.knots[0]) - len(self.control) - 1, len(self.knots[1]) - self.control.shape[1] - 1

    def points(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The points (..., xyz) at a and b, broadcast together. Beyond 0 and 1 the last polynomials go on."""
        return np.asarray(self._spline(np.stack(np.broadcast_arrays(a, b), axis=-1)))

    def on_grid(self, a: Floats, b: Floats) -> Floats:
        """The points at each a with each b, shape (a, b, xyz)."""
        return self.points(a[:, None], b)

    def normals(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """Unit vectors, shape (..., xyz)."""
        places = np.stack(np.broadcast_arrays(a, b), axis=-1)
        return unit(np.cross(self._spline(places, nu=(1, 0)), self._spline(places, nu=(0, 1))))

    @cached_property
    def grid(self) -> Floats:
        """A coarse grid of its points, shape (a, b, xyz)."""
        return self.on_grid(_LINES, _LINES)

    @cached_property
    def _spline(self) -> NdBSpline:
        knots = [(t - t[k]) / (t[-k - 1] - t[k]) for t, k in zip(self.knots, self.degrees, strict=True)]
        return NdBSpline(tuple(knots), np.ascontiguousarray(self.control), self.degrees)

    def flipped(self) -> "SplinePatch":
        """The same surface with a and b exchanged, which reverses the normal."""
        return SplinePatch(self.knots[::-1], self.control.swapaxes(0, 1))

    def moved(self, rotation: Floats, shift: Floats | float = 0.0) -> "SplinePatch":
        return replace(self, control=self.control @ rotation.T + shift)

    def mirrored(self, axis: int) -> "SplinePatch":
        """Its image in the plane where that coordinate is 0. Its normal is the image of this one."""
        return self.moved(np.diag(np.where(np.arange(3) == axis, -1.0, 1.0))).flipped()

    def smooth_pieces(self) -> list["SplinePatch"]:
        """The patch, cut along each of its creases."""
        (along, across), (first, second) = self.knots, self.degrees
        pieces = []
        for rows, columns in product(self._smooth_spans(), self.flipped()._smooth_spans()):
            knots = (
                along[rows.start : rows.stop + first + 1],
                across[columns.start : columns.stop + second + 1],
            )
            pieces.append(SplinePatch(knots, self.control[rows, columns]))
        return pieces

    def _smooth_spans(self) -> list[slice]:
        """The rows of control points between the creases that lie across a.

        A spline can only have a kink at a knot that is repeated as often as its degree.
        """
        knots, degree = self.knots[0], self.degrees[0]
        values, repeats = np.unique(knots, return_counts=True)
        low, high = knots[degree], knots[-degree - 1]
        ends = [low]
        for knot in values[(repeats >= degree) & (values > low) & (values < high)]:
            rows = self.on_grid((knot - low) / (high - low) + np.array([-1e-5, -1e-9, 1e-9, 1e-5]), _LINES)
            before, after = rows[1] - rows[0], rows[3] - rows[2]
            speeds = np.linalg.norm(before, axis=1)
            is_moving = speeds > 1e-3 * speeds.max()  # not at a side that has shrunk to a point
            if (angles(before, after)[is_moving] > _CREASE).any():
                ends.append(knot)
        return [
            slice(int(np.searchsorted(knots, start, "right")) - 1 - degree, int(np.searchsorted(knots, stop)))
            for start, stop in pairwise([*ends, high])
        ]
