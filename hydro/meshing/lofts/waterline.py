"""Which part of a loft is wet."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.loft import Loft

_SAMPLES = np.linspace(0, 1, 33)


@dataclass(frozen=True, eq=False)
class Strip:
    """The wet part of one side of a loft, between two sections. The loft is in water axes.

    wet_start, wet_end: whether the side's first and last edges are under water.
    grazing: the depth (m) within which a point counts as lying on the water.
    """

    loft: Loft
    reach: tuple[float, float]
    side: int
    wet_start: bool
    wet_end: bool
    grazing: float

    def points(self, along: Floats, around: Floats) -> Floats:
        """The points (along, around, xyz) at fractions from 0 to 1 of the strip's length and wet girth."""
        u = self.reach[0] * (1 - along) + self.reach[1] * along
        marks = _landmarks(self.loft, self.side, u)
        start, lowest, end = marks
        grazes = self.loft.points(u, marks)[..., 2] * [[1], [-1], [1]] <= self.grazing
        grazes[:, 1:-1] = False
        if self.wet_start:
            last_wet = start
        elif self.wet_end:
            last_wet = end
        else:
            last_wet = lowest

        def waterline(edge: Floats, edge_grazes: Floats) -> Floats:
            crossing = _first_root(lambda v: self.loft.points(u[:, None], v)[..., 2], lowest, edge)
            return np.where(grazes[1], last_wet, np.where(edge_grazes, edge, crossing))

        first = start if self.wet_start else waterline(start, grazes[0])
        last = end if self.wet_end else waterline(end, grazes[2])
        return self.loft.points(u[:, None], np.outer(first, 1 - around) + np.outer(last, around))


def wet_strips(loft: Loft, grazing: float) -> list[Strip]:
    """The wetted surface, cut across wherever the waterline reaches or leaves a side or an edge."""
    strips = []
    for bay in range(loft.bays):
        _check_one_wet_arc(loft, bay + _SAMPLES, grazing)
        for reach in pairwise(_cuts(loft, bay, grazing)):
            middle = np.array([sum(reach) / 2])
            for side in range(loft.sides):
                start, lowest, end = _heights(loft, side, middle)[:, 0] < -grazing
                if lowest and _has_girth(loft, bay, side):
                    strips.append(Strip(loft, reach, side, bool(start), bool(end), grazing))
    return strips


def _has_girth(loft: Loft, bay: int, side: int) -> bool:
    """A side may shrink to a line for a whole bay, as a flat bottom does under a stem."""
    points = loft.points(bay + _SAMPLES[::4, None], side + _SAMPLES[::4])
    return bool(np.ptp(points, axis=1).max() > 1e-9 * loft.size)


def _cuts(loft: Loft, bay: int, grazing: float) -> list[float]:
    """The u at which a bay ends, and at which an edge or the lowest line of a side crosses the water."""
    cuts = [float(bay), bay + 1.0]
    u = bay + _SAMPLES
    for side in range(loft.sides):
        for mark, is_wet in enumerate(_heights(loft, side, u) < 0):

            def height(u: Floats, side: int = side, mark: int = mark) -> Floats:
                return np.asarray(_heights(loft, side, u.ravel())[mark].reshape(u.shape))

            for step in np.flatnonzero(is_wet[:-1] != is_wet[1:]):
                wet, dry = u[[step]], u[[step + 1]]
                if not is_wet[step]:
                    wet, dry = dry, wet
                root = float(_first_root(height, wet, dry)[0])
                # A cut that would only move the waterline by a hair is left to its neighbour.
                if (np.abs(height(np.linspace(root, cuts, 5))).max(axis=0) > grazing).all():
                    cuts.append(root)
    return sorted(cuts)


def _heights(loft: Loft, side: int, u: Floats) -> Floats:
    return loft.points(u, _landmarks(loft, side, u))[..., 2]


def _landmarks(loft: Loft, side: int, u: Floats) -> Floats:
    """The v of a side's start, lowest point and end, as rows. A ring starts and ends at its top."""
    start = np.full(u.shape, float(side))
    if loft.is_ring:
        start = _lowest(lambda v: -loft.points(u[:, None], v)[..., 2], start, margin=1.0)
    return np.stack([start, _lowest(lambda v: loft.points(u[:, None], v)[..., 2], start), start + 1])


def _lowest(height: Callable[[Floats], Floats], start: Floats, margin: float = 0.0) -> Floats:
    """Where each of many curves is lowest between `start` and `start` + 1, or `margin` beyond."""
    first, last = start[:, None] - margin, start[:, None] + 1 + margin
    best = start + _SAMPLES[height(start[:, None] + _SAMPLES).argmin(axis=1)]
    left, right = np.clip(best[:, None] + [-_SAMPLES[1], _SAMPLES[1]], first, last).T

    def slope(v: Floats) -> Floats:
        heights = height(np.hstack([np.minimum(v + 1e-4, last), np.maximum(v - 1e-4, first)]))
        return heights[:, : v.shape[1]] - heights[:, v.shape[1] :]

    return _first_root(slope, left, right)


def _first_root(function: Callable[[Floats], Floats], start: Floats, end: Floats) -> Floats:
    """Where each of many functions stops being negative on the way from `start`; `end` if it never does."""
    rows = np.arange(len(start))
    for _ in range(4):
        places = start[:, None] + (end - start)[:, None] * _SAMPLES
        values = function(places)
        first = np.where((values >= 0).any(axis=1), (values >= 0).argmax(axis=1), len(_SAMPLES) - 1)
        bracket = rows, np.stack([np.maximum(first - 1, 0), first])
        (start, end), (below, above) = places[bracket], values[bracket]
    # Within a millionth of the range the function is as good as straight.
    share = np.divide(above, above - below, out=np.zeros_like(above), where=(below < 0) & (above > 0))
    return np.asarray(end + share * (start - end))


def _check_one_wet_arc(loft: Loft, u: Floats, grazing: float) -> None:
    for side in range(loft.sides):
        z = loft.points(u[:, None], _landmarks(loft, side, u)[0][:, None] + _SAMPLES)[..., 2]
        before, after = np.minimum.accumulate(z, axis=1), np.minimum.accumulate(z[:, ::-1], axis=1)[:, ::-1]
        if ((z > grazing) & (before < -grazing) & (after < -grazing)).any():
            raise InputError(
                f"side {side + 1} of a float's sections dips into the water twice; split it into two sides."
            )
