"""A surface of revolution. Its profile is lines and arcs in the plane of distance + i·radius."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Revolution:
    """The `surface` of a revolved loft.

    frame: the direction of the axis, and two across it.
    profile: rows (distance, radius), clockwise round what they enclose. Flat ends may be left out.
    arcs: the angle (rad) of each segment.
    """

    origin: Floats
    frame: Floats
    profile: Floats
    arcs: Floats

    def __call__(self, u: Floats, v: Floats) -> Floats:
        # Sections must cross the waterline, so those of an upright body are its meridians.
        if is_upright(self.frame[0]):
            return self.points(v, u / 2)
        return self.points(u, v)

    def points(self, place: Floats, turns: Floats) -> Floats:
        """The points at fractional point numbers of the profile, and at shares of a turn round the axis."""
        distance, radius = along_arcs(self.profile, self.arcs, place)
        angle = 2 * np.pi * turns[..., None]
        direction, first, second = self.frame
        return np.asarray(
            self.origin + distance * direction + radius * (np.sin(angle) * first + np.cos(angle) * second)
        )

    @property
    def has_hole(self) -> bool:
        """Whether the profile is closed, so that the body is a ring."""
        return bool((self.profile[0] == self.profile[-1]).all())

    @cached_property
    def with_ends(self) -> "Revolution":
        """The same with the flat ends that take its profile to the axis."""
        if self.has_hole:
            return self
        profile, arcs = self.profile, self.arcs
        if profile[0, 1] > 0:
            profile, arcs = np.vstack([[profile[0, 0], 0], profile]), np.r_[0, arcs]
        if profile[-1, 1] > 0:
            profile, arcs = np.vstack([profile, [profile[-1, 0], 0]]), np.r_[arcs, 0]
        return Revolution(self.origin, self.frame, profile, arcs)

    def contains(self, points: Floats) -> Booleans:
        """Whether each point (n, xyz) lies inside: in the polygon of the chords, or else under an arc."""
        distance, first, second = self.frame @ (points - self.origin).T
        radius = np.sqrt(first * first + second * second)
        is_inside = np.zeros(len(points), dtype=bool)
        whole = self.with_ends
        for (x0, r0), (x1, r1), arc in zip(whole.profile[:-1], whole.profile[1:], whole.arcs, strict=True):
            is_left = (x1 - x0) * (radius - r0) > (r1 - r0) * (distance - x0)
            is_inside ^= ((x0 < distance) != (x1 < distance)) & (is_left == (x1 < x0))
            if arc:
                lean = 0.5 / np.tan(arc / 2)
                x, r = (x0 + x1) / 2 + lean * (r1 - r0), (r0 + r1) / 2 - lean * (x1 - x0)
                in_circle = (distance - x) ** 2 + (radius - r) ** 2 < (x0 - x) ** 2 + (r0 - r) ** 2
                is_inside ^= in_circle & (is_left == (arc > 0))
        return is_inside


def is_upright(direction: Floats) -> bool:
    """Whether a unit vector is within about 45° of the vertical."""
    return bool(abs(direction[2]) > 0.7)


def along_arcs(points: Floats, arcs: Floats, place: Floats) -> tuple[Floats, Floats]:
    """Distance and radius, shape (..., 1), at fractional point numbers of a profile."""
    index = np.clip(place.astype(int), 0, len(arcs) - 1)
    share, arc, ends = place - index, arcs[index], points @ [1, 1j]
    if arcs.any():
        chord = share * np.sinc(share * arc / (2 * np.pi)) / np.sinc(arc / (2 * np.pi))
        share = chord * np.exp(0.5j * arc * (1 - share))
    point = ends[index] + np.diff(ends)[index] * share
    return point.real[..., None], point.imag[..., None]


def open_profile(points: Floats, arcs: Floats, *, with_ends: bool) -> tuple[Floats, Floats]:
    """A checked profile's points and arcs, with or without the flat ends that take it to the axis."""
    if points[:, 1].min() < 0 or (points[1:-1, 1] == 0).any():
        raise InputError("Loft: a profile needs two points or more, with radii above 0 (0 at its ends only).")
    if (np.diff(points[:, 0]) < 0).any() or points[0, 0] == points[-1, 0]:
        raise InputError(
            f"Loft: the profile's distances are {points[:, 0].tolist()}; list them in increasing order. For "
            "a ring, end the profile with its first point."
        )
    if not (points[:, 1].any() or arcs.min() > 0):
        raise InputError("Loft: the profile encloses nothing; give radii above 0 and arcs of at most 180°.")
    points = np.concatenate([[[points[0, 0], 0]], points, [[points[-1, 0], 0]]])
    arcs = np.pad(arcs, 1)
    steps = np.diff(points, axis=0)
    kept = _has_length(points)
    if not with_ends:
        is_flat = (steps[:, 0] == 0) & (arcs == 0)
        is_first_end = np.logical_and.accumulate(is_flat)
        is_last_end = np.logical_and.accumulate(is_flat[::-1])[::-1]
        kept &= ~(is_first_end | is_last_end)
    return np.concatenate([points[:-1][kept], points[1:][kept][-1:]]), arcs[kept]


def is_closed(points: Floats) -> bool:
    """Whether a profile ends with its first point."""
    return len(points) > 2 and not _has_length(np.vstack([points[-1], points]))[0]


def closed_profile(points: Floats, arcs: Floats) -> tuple[Floats, Floats]:
    """A ring's checked profile, clockwise."""
    import shapely  # other hulls' statics do without it

    kept = _has_length(points)
    points, arcs = np.concatenate([points[:-1][kept], points[:-1][kept][:1]]), arcs[kept]
    if len(arcs) < 2 or (len(arcs) == 2 and arcs.sum() <= 0):
        raise InputError("Loft: the closed profile encloses nothing; give three corners or more, or arcs.")
    if points[:-1, 0] @ points[1:, 1] > points[1:, 0] @ points[:-1, 1] and len(arcs) > 2:
        points, arcs = points[::-1], arcs[::-1]
    outline = np.hstack(along_arcs(points, arcs, np.arange(64 * len(arcs)) / 64))
    if outline[:, 1].min() <= 0:
        raise InputError(
            "Loft: the closed profile reaches the axis. A ring needs radii above 0; for a body without a "
            "hole, leave the profile open."
        )
    ring = shapely.LinearRing(outline)
    if not ring.is_simple or ring.is_ccw:
        raise InputError("Loft: the closed profile crosses itself; list its points in order round it.")
    return points, arcs


def _has_length(points: Floats) -> Booleans:
    return np.asarray(np.abs(np.diff(points, axis=0)).max(axis=1) > 1e-9 * np.ptp(points, axis=0).max())
