"""Smooth curves in space, as Chebyshev series in a parameter from 0 to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from hydro.core.arrays import Floats
from hydro.geometry.elements import chebyshev_terms

_TERMS = 16
# A series is fitted at these places. They leave out the ends, where a side may have shrunk to a point.
PLACES = (1 - np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)) / 2
TO_SERIES = np.linalg.inv(chebyshev_terms(PLACES, _TERMS))

_SURVEY, _FINE_SURVEY = np.linspace(0, 1, 33), np.linspace(0, 1, 257)
_HALVINGS = 44


@dataclass(frozen=True, eq=False)
class SpaceCurve:
    """One curve, whose `series` has the shape (term, xyz)."""

    series: Floats

    @classmethod
    def through(cls, points: Floats) -> "SpaceCurve":
        """Fit a curve to its points at `PLACES`."""
        return cls(TO_SERIES @ points)

    @classmethod
    def straight(cls, start: Floats, end: Floats) -> "SpaceCurve":
        return cls(np.array([end + start, end - start]) / 2)

    def at(self, places: Floats) -> Floats:
        """The points at those places, shape (..., xyz)."""
        return np.asarray(chebyshev.chebvander(2 * places - 1, len(self.series) - 1) @ self.series)

    def tangents(self, places: Floats) -> Floats:
        return SpaceCurve(np.asarray(chebyshev.chebder(self.series, 1, 2))).at(places)

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.at(_SURVEY), axis=0), axis=1).sum())

    def nearest(self, points: Floats) -> Floats:
        """The place that is nearest to each of some points (n, xyz) close to the curve."""
        places = _SURVEY[np.linalg.norm(self.at(_SURVEY) - points[:, None], axis=2).argmin(axis=1)]
        least_speed = 1e-3 * self.length
        for _ in range(4):  # Newton's steps
            along = self.tangents(places)
            squared_speeds = (along**2).sum(axis=1) + least_speed**2
            steps = ((points - self.at(places)) * along).sum(axis=1) / squared_speeds
            places = np.clip(places + steps, 0, 1)
        return np.asarray(places)

    def distances(self, points: Floats) -> Floats:
        return np.asarray(np.linalg.norm(self.at(self.nearest(points)) - points, axis=1))

    def crossings(self, levels: Callable[[Floats], Floats], tolerance: float) -> Floats:
        """The places where any of some functions, from (n, xyz) to (n, function), changes its sign.

        A value within the `tolerance` has no sign. So a curve that runs along a level does not cross it.
        """
        brackets = []
        for column, values in enumerate(levels(self.at(_FINE_SURVEY)).T):
            clear = np.flatnonzero(np.abs(values) > tolerance)
            changes = np.flatnonzero(np.diff(np.sign(values[clear])))
            brackets += [(clear[change], clear[change + 1], column) for change in changes]
        if not brackets:
            return np.empty(0)
        low, high, columns = np.array(brackets).T
        rows = np.arange(len(columns))

        def own_levels(places: Floats) -> Floats:
            return levels(self.at(places))[rows, columns]

        return np.sort(bisected(own_levels, _FINE_SURVEY[low], _FINE_SURVEY[high]))

    def split(self, places: Floats) -> list["SpaceCurve"]:
        ends = np.r_[0, places, 1]
        return [SpaceCurve.through(self.at(low + (high - low) * PLACES)) for low, high in pairwise(ends)]


def bisected(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The zeros of many monotonic functions at once. One that has no zero gives the end that is nearer."""
    is_rising = function(high) > function(low)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_beyond = (function(middle) > 0) == is_rising
        low, high = np.where(is_beyond, low, middle), np.where(is_beyond, middle, high)
    return (low + high) / 2
