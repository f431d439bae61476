"""A loft as a solid in water axes: its smooth faces, and a test of what lies inside it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np
import shapely

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.geometry.booleans import Operand, bounding_box
from hydro.geometry.lofts.curves import lengths, turning
from hydro.geometry.lofts.faceting import closely_faceted
from hydro.geometry.lofts.loft import Loft, afloat
from hydro.geometry.lofts.revolution import Revolution, along_arcs
from hydro.geometry.pose import Pose
from hydro.geometry.solids import Interior
from hydro.geometry.topology import unit

_CLOSE = 1e-5  # of the thickness: how near the facets keep that stand for a surface of the user's own
_ROUND = np.linspace(0, 2 * np.pi, 2048, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ROUND), np.sin(_ROUND)])
_SURVEY = np.linspace(0, 1, 33)
_INSET = 1e-7  # of a face's size


@dataclass(frozen=True, eq=False)
class LoftFace:
    """A smooth face, as a map from a plane whose lengths are roughly the true ones.

    chart: takes places (n, 2) and gives points (n, xyz). outline: the face in that plane.
    sense: 1 if the normal of the chart points out of the solid, and else -1.
    """

    chart: Callable[[Floats], Floats]
    outline: shapely.Polygon
    sense: int = 1

    @cached_property
    def bounds(self) -> Floats:
        return np.reshape(self.outline.bounds, (2, 2))

    def lengths_per_turn(self, angle: float) -> Floats:
        """Along each axis, the length (m) in which it turns by `angle` (rad); inf if it is straight."""
        low, high = self.bounds
        places = np.stack(np.meshgrid(*np.linspace(low, high, 17).T, indexing="ij"), axis=-1)
        points = self.chart(places.reshape(-1, 2)).reshape(17, 17, 3)
        turns = np.array([turning(np.diff(points, axis=axis), axis).max() for axis in (0, 1)])
        return np.asarray(np.divide((high - low) * angle, turns, out=np.full(2, np.inf), where=turns > 1e-6))

    def within(self, places: Floats) -> Floats:
        """The places, moved just within the bounds, so that none is on an edge that lies on another solid."""
        low, high = self.bounds
        return np.asarray(places.clip(low + _INSET * (high - low), high - 2 * _INSET * (high - low)))

    def points_and_normals(self, places: Floats) -> tuple[Floats, Floats]:
        places, step = self.within(places), _INSET * np.ptp(self.bounds, axis=0)
        probes = np.concatenate([places, *(places + np.diag(step)[:, None])])
        points, along, across = self.chart(probes).reshape(3, -1, 3)
        return points, self.sense * unit(np.cross(along - points, across - points))


@dataclass(frozen=True, eq=False)
class LoftSolid:
    """One solid of a hull.

    box: the centre, the axes and the half sides of a box round it.
    blur: how far (m) from the surface `contains` may be wrong.
    """

    faces: list[LoftFace]
    contains: Callable[[Floats], Booleans]
    box: tuple[Floats, Floats, Floats]
    thickness: float
    blur: float
    is_subtracted: bool

    def least_distance(self, points: Floats) -> Floats:
        """No point (..., xyz) is nearer to the solid than this."""
        center, axes, half = self.box
        beyond = np.abs((points - center) @ axes.T) - 1.001 * half
        return np.asarray(np.linalg.norm(np.maximum(beyond, 0), axis=-1))


def solid_of(operand: Operand, pose: Pose) -> LoftSolid:
    loft, blur = operand.loft, 0.0
    contains: Callable[[Floats], Booleans]
    if isinstance(loft.surface, Revolution):
        origin, frame = pose.to_water(loft.surface.origin), loft.surface.frame @ pose.rotation.T
        revolution = replace(loft.surface, origin=origin, frame=frame).with_ends
        faces, contains = list(_revolved_faces(revolution)), revolution.contains
    else:
        mesh, blur = closely_faceted(loft, _CLOSE * operand.thickness)
        faces = list(_lofted_faces(afloat(loft, pose), operand.name))
        contains = partial(_is_within, Interior(pose.placed(mesh)))
    faces = [_facing_out(face, contains, operand.thickness) for face in faces]
    box = bounding_box(pose.placed(operand.mesh))
    return LoftSolid(faces, contains, box, operand.thickness, blur, operand.is_subtracted)


def _is_within(interior: Interior, points: Floats) -> Booleans:
    return np.asarray(interior.layers(points) != 0)


def _facing_out(face: LoftFace, contains: Callable[[Floats], Booleans], thickness: float) -> LoftFace:
    points, normals = face.points_and_normals(shapely.get_coordinates(face.outline.point_on_surface()))
    if contains(points + 1e-3 * thickness * normals)[0]:
        return replace(face, sense=-1)
    return face


def _revolved_faces(revolution: Revolution) -> Iterator[LoftFace]:
    for index, arc in enumerate(revolution.arcs):
        (start, inner), (end, outer) = revolution.profile[index : index + 2]
        if start == end and not arc:
            inner, outer = sorted([inner, outer])
            holes = [inner * _CIRCLE] if inner else []
            outline = shapely.Polygon(outer * _CIRCLE, holes)
            center = revolution.origin + start * revolution.frame[0]
            yield LoftFace(partial(_on_plane, center, revolution.frame[1:]), outline)
        else:
            segment = replace(revolution, profile=revolution.profile[index : index + 2], arcs=np.array([arc]))
            meridian = np.hstack(along_arcs(segment.profile, segment.arcs, _SURVEY))
            size = np.array([lengths(meridian), 2 * np.pi * meridian[:, 1].max()])
            yield LoftFace(partial(_on_patch, segment.points, np.zeros(2), size), shapely.box(0, 0, *size))


def _lofted_faces(loft: Loft, name: str) -> Iterator[LoftFace]:
    for bay, side in product(range(loft.bays), range(loft.sides)):
        points = loft.points(bay + _SURVEY[:, None], side + _SURVEY)
        normals = np.cross(points[1:, 1:] - points[:-1, :-1], points[:-1, 1:] - points[1:, :-1])
        if np.linalg.norm(normals, axis=2).sum() < 1e-12 * loft.size**2:
            continue
        t = np.linspace(0, 1, 512, endpoint=False)
        rim = loft.points(bay + np.r_[t, 1 + 0 * t, 1 - t, 0 * t], side + np.r_[0 * t, t, 1 + 0 * t, 1 - t])
        if _is_flat(points.reshape(-1, 3), loft.size):
            yield _plate(rim, loft.size)
        else:
            size = np.array([lengths(points, axis).max() for axis in (0, 1)])
            yield LoftFace(
                partial(_on_patch, loft.points, np.array([bay, side]), size), shapely.box(0, 0, *size)
            )
    if not loft.is_endless:
        yield from _end_plates(loft, name)


def _end_plates(loft: Loft, name: str) -> Iterator[LoftFace]:
    for end in (0, loft.bays):
        rim = loft.points(end, np.arange(2048 * loft.sides) / 2048)
        spokes = rim - rim.mean(axis=0)
        if np.linalg.norm(np.cross(spokes, np.roll(spokes, 1, axis=0)).sum(axis=0)) < 1e-9 * loft.size**2:
            continue
        if not _is_flat(rim, loft.size):
            raise InputError(f"hull: the end of {name} is not flat; change its first or last section.")
        yield _plate(rim, loft.size)


def _is_flat(points: Floats, size: float) -> bool:
    spokes = points - points.mean(axis=0)
    return bool(np.abs(spokes @ np.linalg.svd(spokes, full_matrices=False).Vh[2]).max() < 1e-7 * size)


def _plate(rim: Floats, size: float) -> LoftFace:
    """The flat face inside a rim. Its first axis runs along the longest straight side."""
    center = rim.mean(axis=0)
    axes = np.linalg.svd(rim - center, full_matrices=False).Vh[:2]
    outline = shapely.Polygon((rim - center) @ axes.T).simplify(1e-9 * size)
    corners = shapely.get_coordinates(outline)
    x, y = unit(max(np.diff(corners, axis=0), key=np.linalg.norm))
    turn = np.array([[x, y], [-y, x]])
    return LoftFace(partial(_on_plane, center, turn @ axes), shapely.Polygon(corners @ turn.T))


def _on_plane(center: Floats, axes: Floats, places: Floats) -> Floats:
    return np.asarray(center + places @ axes)


def _on_patch(
    surface: Callable[[Floats, Floats], Floats], start: Floats, size: Floats, places: Floats
) -> Floats:
    u, v = (start + (places / size).clip(0, 1)).T
    return surface(u, v)
