"""Where the patches of a surface meet. One long side may lie along several short ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy.spatial import KDTree

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import girths
from hydro.geometry.splines.patch import SplinePatch
from hydro.geometry.topology import components, unit

_SURVEY = np.linspace(0, 1, 513)
_MARKS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


@dataclass(frozen=True, eq=False)
class Side:
    """A side of a patch, on which a (`axis` 0) or b (`axis` 1) equals `end`.

    The other is the place along it.
    """

    patch: SplinePatch
    axis: int
    end: int

    def parameters(self, places: Floats, inward: float = 0.0) -> tuple[Floats, Floats]:
        across = np.full(len(places), abs(self.end - inward))
        return (places, across) if self.axis else (across, places)

    def points(self, places: Floats) -> Floats:
        return self.patch.points(*self.parameters(places))

    @cached_property
    def survey(self) -> Floats:
        return self.points(_SURVEY)

    @cached_property
    def girths(self) -> Floats:
        return girths(self.survey)

    def girths_at(self, places: Floats) -> Floats:
        return np.interp(places, _SURVEY, self.girths)

    def places_at(self, distances: Floats) -> Floats:
        return np.interp(distances, self.girths, _SURVEY)


@dataclass(frozen=True, eq=False)
class Stretch:
    """The part of a side between two corners of any patches.

    reach: the distances (m) of its ends along the side. corners: those corners, shape (2, xyz).
    """

    side: Side
    reach: tuple[float, float]
    corners: Floats

    @property
    def length(self) -> float:
        return self.reach[1] - self.reach[0]

    def places_at(self, shares: Floats) -> Floats:
        """The places on its side at those shares of its own length."""
        return self.side.places_at(self.reach[0] + self.length * shares)

    @cached_property
    def marks(self) -> Floats:
        return self.side.points(self.places_at(_MARKS))


@dataclass(frozen=True, eq=False)
class Seam:
    """A stretch, and that of the patch beside it if there is one. is_opposed: whether they run both ways."""

    first: Stretch
    second: Stretch | None = None
    is_opposed: bool = False

    def fold(self) -> float:
        """The mean angle (rad) by which outward patches turn here; negative if it is concave."""
        if self.second is None:
            return 0.0
        side, other = self.first.side, self.second.side
        places = self.first.places_at(_MARKS)
        beside = self.second.places_at(1 - _MARKS if self.is_opposed else _MARKS)
        # A little inside, because a patch may come to rest at its side.
        normals = side.patch.normals(*side.parameters(places, 1e-4))
        others = other.patch.normals(*other.parameters(beside, 1e-4))
        along = unit(side.points(places + 1e-6) - side.points(places - 1e-6))
        if side.axis == side.end:  # the sides a = 0 and b = 1 run clockwise
            along = -along
        sines = (np.cross(normals, others) * along).sum(axis=1)
        return float(np.arctan2(sines, (normals * others).sum(axis=1)).mean())


def seams_of(patches: Sequence[SplinePatch], tolerance: float) -> list[Seam]:
    """Every stretch is in one seam. Points within `tolerance` (m) are one; a shorter side has no stretch."""
    corners = _merged(np.concatenate([patch.grid[::16, ::16].reshape(4, 3) for patch in patches]), tolerance)
    sides = [Side(patch, axis, end) for patch, axis, end in product(patches, (0, 1), (0, 1))]
    stretches = [stretch for side in sides for stretch in _stretches(side, corners, tolerance)]
    if not stretches:
        return []
    marks = np.array([stretch.marks for stretch in stretches])
    pairs = KDTree(marks[:, 2]).query_pairs(2 * tolerance, output_type="ndarray")
    first, second = marks[pairs.T]
    alike = np.abs(first - second).max(axis=(1, 2))
    opposed = np.abs(first - second[:, ::-1]).max(axis=(1, 2))
    gaps = np.minimum(alike, opposed)
    seams, is_free = [], np.ones(len(stretches), dtype=bool)
    for at in np.argsort(gaps, kind="stable"):
        if gaps[at] <= 2 * tolerance and is_free[pairs[at]].all():
            is_free[pairs[at]] = False
            seams.append(Seam(stretches[pairs[at, 0]], stretches[pairs[at, 1]], opposed[at] < alike[at]))
    return seams + [Seam(stretches[at]) for at in np.flatnonzero(is_free)]


def _merged(points: Floats, tolerance: float) -> Floats:
    """The mean of each cluster."""
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    _, labels = np.unique(components(len(points), pairs[:, 0], pairs[:, 1]), return_inverse=True)
    return np.transpose([np.bincount(labels, values) / np.bincount(labels) for values in points.T])


def _stretches(side: Side, corners: Floats, tolerance: float) -> Iterator[Stretch]:
    """Cut a side at each of the `corners` that lies on it."""
    line, length = side.survey, float(side.girths[-1])
    if length <= tolerance:
        return
    ends = corners[np.linalg.norm(corners - line[[0, -1], None], axis=2).argmin(axis=1)]
    low, high = line.min(axis=0) - tolerance, line.max(axis=0) + tolerance
    near = corners[((corners > low) & (corners < high)).all(axis=1)]
    steps, apart = np.diff(line, axis=0), near[:, None] - line[:-1]
    shares = ((apart * steps).sum(axis=2) / ((steps**2).sum(axis=1) + 1e-300)).clip(0, 1)
    gaps = np.linalg.norm(apart - shares[..., None] * steps, axis=2)
    cuts = [(0.0, ends[0]), (length, ends[1])]
    for corner, to_steps, on_steps in zip(near, gaps, shares, strict=True):
        step = to_steps.argmin()
        if to_steps[step] <= tolerance and not (corner == ends).all(axis=1).any():
            cuts.append((float(side.girths_at((step + on_steps[step]) * _SURVEY[1])), corner))
    cuts.sort(key=lambda cut: cut[0])
    for (start, first), (stop, last) in pairwise(cuts):
        if stop > start:
            yield Stretch(side, (start, stop), np.array([first, last]))
