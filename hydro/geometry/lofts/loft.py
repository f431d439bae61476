"""The surface of one float."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.revolution import Revolution, closed_profile, is_closed, is_upright, open_profile
from hydro.geometry.pose import Pose


@dataclass(frozen=True, eq=False)
class Loft:
    """One float, as a section swept along it. `revolved` and `through` build the usual ones.

    The float's ends are closed with plates, so a section there must be flat and convex, or a point or line.

    Parameters
    ----------
    surface : callable
        Takes arrays u and v of one shape, and gives their points (..., xyz) in hull axes (m). u runs along
        the float from 0 to `bays`, and v round the section from 0 to `sides`, in either sense. The surface
        is smooth except where u or v is a whole number.
    bays : int
        The number of smooth stretches along the float, from 1 to 1000.
    sides : int
        The number of smooth stretches round a section, from 1 to 1000.

    Examples
    --------
    >>> import hydro
    >>> hydro.Loft.revolved([(-2.5, 0.4), (2.5, 0.4)], origin=(0, 0, 0.4)).size
    5.0
    """

    surface: Callable[[Floats, Floats], Floats]
    bays: int = 1
    sides: int = 1

    @classmethod
    def revolved(
        cls,
        profile: ArrayLike,
        *,
        origin: ArrayLike = (0, 0, 0),
        axis: ArrayLike = (1, 0, 0),
        arcs_deg: ArrayLike | None = None,
    ) -> "Loft":
        """A body of revolution.

        Parameters
        ----------
        profile : array_like, shape (n, 2)
            The distance from `origin` along `axis` (m), rising, and the radius there (m). A profile that
            ends with its first point makes a ring. It may run round in either sense.
        origin : array_like, shape (3,)
            A point on the axis, in hull axes (m).
        axis : array_like, shape (3,)
            The direction of the axis, of any length.
        arcs_deg : array_like, shape (n - 1,), optional
            For each pair of neighbouring points, the angle (degrees) of the circular arc that joins them,
            positive if it bulges outwards. By default they are joined by straight lines.

        Returns
        -------
        Loft
            The float. An end whose radius is not zero is closed flat.
        """
        start, direction = _numbers(origin, "origin", (3,)), _numbers(axis, "axis", (3,))
        if not direction.any():
            raise InputError("Loft: axis is zero; give a direction, such as (1, 0, 0).")
        direction = direction / np.linalg.norm(direction)
        points, arcs = _profile(profile, arcs_deg, with_ends=is_upright(direction))
        first = np.cross([0, 1, 0] if is_upright(direction) else [0, 0, 1], direction)
        first /= np.linalg.norm(first)
        surface = Revolution(start, np.array([direction, first, np.cross(direction, first)]), points, arcs)
        if is_upright(direction):
            return cls(surface, bays=2, sides=len(arcs))
        return cls(surface, bays=len(arcs))

    @classmethod
    def through(cls, sections: ArrayLike) -> "Loft":
        """A float of straight lines through polygons.

        Parameters
        ----------
        sections : array_like, shape (section, corner, 3)
            The polygons' corners in hull axes (m), with the sections in order along the float. Each has the
            same number of corners, starts from the same one, and runs round in the same sense.

        Returns
        -------
        Loft
            The float, with one bay between each two sections and one side for each corner.
        """
        corners = _numbers(sections, "sections", (None, None, 3))
        check_sections(corners)
        sides = corners.shape[1]

        def point(u: Floats, v: Floats) -> Floats:
            weights = np.maximum(1 - np.abs((v[..., None] - np.arange(sides) + 1) % sides - 1), 0)
            return np.asarray(np.einsum("...c,...cx->...x", weights, between(corners, u)))

        return cls(point, bays=len(corners) - 1, sides=sides)

    def points(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Points of the surface.

        Parameters
        ----------
        u, v : array_like
            The places along the float and round the section, broadcast together. On a section that is one
            closed curve, v may go round more than once.

        Returns
        -------
        numpy.ndarray, shape (..., 3)
            The points in hull axes (m).
        """
        along, around = np.broadcast_arrays(np.asarray(u, dtype=float), np.asarray(v, dtype=float))
        if self.is_ring:
            around = around % 1
        return np.asarray(self.surface(along, around), dtype=float)

    @cached_property
    def size(self) -> float:
        """The float's largest extent (m)."""
        return float(np.ptp(self._samples, axis=(0, 1)).max())

    @cached_property
    def has_closed_sections(self) -> bool:
        return self._coincide(self._samples[:, 0], self._samples[:, -1])

    @cached_property
    def is_ring(self) -> bool:
        """Whether each section is a single closed curve, as a tube's."""
        return self.sides == 1 and self.has_closed_sections

    @cached_property
    def is_endless(self) -> bool:
        """Whether the last section is the first again."""
        return self._coincide(self._samples[0], self._samples[-1])

    def _coincide(self, first: Floats, second: Floats) -> bool:
        return bool(np.abs(first - second).max() <= 1e-9 * self.size)

    @cached_property
    def _samples(self) -> Floats:
        if not all(isinstance(count, int) and 1 <= count <= 1000 for count in (self.bays, self.sides)):
            raise InputError(f"Loft: {self.bays} bays and {self.sides} sides; give 1 to 1000 of each.")
        u, v = np.meshgrid(*(np.linspace(0, n, 4 * n + 1) for n in (self.bays, self.sides)), indexing="ij")
        return _numbers(self.surface(u, v), "the result of surface(u, v)", (*u.shape, 3))


def afloat(loft: Loft, pose: Pose) -> Loft:
    """The same loft in water axes."""
    rotation, origin = pose.rotation, pose.to_water([0, 0, 0])
    return replace(loft, surface=lambda u, v: loft.surface(u, v) @ rotation.T + origin)


def between(rows: Floats, place: Floats) -> Floats:
    """Linear interpolation in the first axis of `rows`, at fractional row numbers."""
    index = np.clip(place.astype(int), 0, len(rows) - 2)
    share = (place - index).reshape(place.shape + (1,) * (rows.ndim - 1))
    return np.asarray((1 - share) * rows[index] + share * rows[index + 1])


def _profile(profile: ArrayLike, arcs_deg: ArrayLike | None, *, with_ends: bool) -> tuple[Floats, Floats]:
    """A profile's points, and its arcs in rad."""
    points = _numbers(profile, "profile", (None, 2))
    if len(points) < 2:
        raise InputError("Loft: a profile needs two points or more, with radii above 0 (0 at its ends only).")
    arcs = np.zeros(len(points) - 1)
    if arcs_deg is not None:
        arcs = np.radians(_numbers(arcs_deg, "arcs_deg", arcs.shape))
    if np.abs(arcs).max() > np.pi:
        raise InputError("Loft: an arc of the profile is too long; give arcs of at most 180°.")
    if is_closed(points):
        return closed_profile(points, arcs)
    return open_profile(points, arcs, with_ends=with_ends)


def _numbers(values: ArrayLike, name: str, shape: tuple[int | None, ...]) -> Floats:
    wanted = " × ".join("n" if size is None else str(size) for size in shape)
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            f"Loft: {name} is not a rectangular array of numbers; give {wanted} of them."
        ) from None
    if array.ndim != len(shape) or any(n not in (None, m) for n, m in zip(shape, array.shape, strict=True)):
        raise InputError(f"Loft: {name} has the shape {array.shape}; give {wanted} numbers.")
    if not np.isfinite(array).all():
        raise InputError(f"Loft: {name} holds NaN or infinity; give finite numbers.")
    return array


def check_sections(sections: Floats) -> None:
    """Refuse polygons (section, corner, xyz) that cross themselves, change sense or turn back.

    Such slips in a user's sections would give a wrong volume without a word.
    """
    if sections.shape[0] < 2 or sections.shape[1] < 3:
        raise InputError("Loft: give at least two sections, each of at least three corners.")
    round_off = 1e-9 * np.ptp(sections, axis=(0, 1)).max() ** 2
    centers = sections.mean(axis=1)
    spokes = sections - centers[:, None]
    for number, polygon in enumerate(spokes, start=1):
        if _crosses_itself(polygon, round_off):
            raise InputError(f"Loft: section {number} crosses itself; list its corners in order round it.")
    areas = np.cross(spokes, np.roll(spokes, -1, axis=1)).sum(axis=1)
    steps = np.diff(centers, axis=0)
    swept = np.array([(areas[:-1] * steps).sum(axis=1), (areas[1:] * steps).sum(axis=1)])
    if min(swept.max(), -swept.min()) > 1e-9 * np.abs(swept).max():
        raise InputError(
            "Loft: the float turns inside out; list the sections in order along it, and the corners of "
            "each in the same direction of rotation."
        )


def _crosses_itself(polygon: Floats, round_off: float) -> bool:
    points = polygon @ np.linalg.svd(polygon, full_matrices=False).Vh[:2].T @ [1, 1j]
    edges = np.roll(points, -1) - points
    # Which side of each edge (row) each corner (column) lies on.
    side = (edges.conj()[:, None] * (points - points[:, None])).imag
    side[np.abs(side) <= round_off] = 0
    straddles = side * np.roll(side, -1, axis=1) < 0
    return bool((straddles & straddles.T).any())
