"""Laying curved triangles on the water's surface, between the waterline and a circle round the hull.

They cover one side of each plane of symmetry.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from scipy.spatial import Delaunay, KDTree

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.calculus import water_level, waterline_sides
from hydro.geometry.elements import CurvedPanels, Elements, gauss_rule
from hydro.geometry.panels import nearest
from hydro.meshing.curved_triangles import ALONG, HIGHEST_DEGREE, TO_SERIES, Triangles, interpolation, merged

# The longest side of a triangle, in wavelengths. Errors add up in the square of a scattered wave's slope.
_WAVES, _INCIDENT_WAVES = 0.8, 0.5
_GROWTH = 1.0  # of the sides with their distance from the hull
_BULGE = 0.14  # of a curve over its chord; an arc of 60° has 0.134
_CORNER = math.radians(30)  # a sharper turn of the waterline is a corner
_AT_CORNER, _CORNER_GROWTH = 0.15, 3.5  # the first curve there, over the whole one; and the next ones
_CLEAR = 0.45  # of the local spacing: no other corner lies nearer to a curve
_LARGEST_BREAK = 0.02  # of the hull's radius; the elements that are fitted to a mesh file leave slits
_LEAST_AREA = 0.2  # that a bulge may leave anywhere in a triangle, over what the straight one has there
_MOST_ROUNDS = 12
_AREA_MISSED = 1e-3  # of the circle


@dataclass(frozen=True, eq=False)
class Disc:
    """The circle round a hull (m), with its centre in the planes of symmetry. reach: the hull's radius."""

    center: Floats
    reach: float
    radius: float

    @classmethod
    def around(cls, panels: CurvedPanels, ratio: float) -> "Disc":
        plan = panels.unfolded().hull.vertices[:, :2]
        center = (plan.min(axis=0) + plan.max(axis=0)) / 2
        for axis, plane in enumerate((panels.mirror_x, panels.mirror_y)):
            if plane is not None:
                center[axis] = plane
        reach = float(np.linalg.norm(plan - center, axis=1).max())
        return cls(center, reach, ratio * reach)


def triangles_around(panels: CurvedPanels, disc: Disc, shortest: float, incident: float) -> Triangles:
    """Mesh the water for radiated waves down to the length `shortest` (m), and `incident` ones likewise.

    Curves are halved until each is the side of a sound triangle.
    """
    folds = np.array([panels.mirror_x is not None, panels.mirror_y is not None])
    flip = np.where(folds, np.sign(panels.hull.centers[:, :2].mean(axis=0) - disc.center), 1)
    spacing = min(_WAVES * shortest, _INCIDENT_WAVES * incident, disc.radius / 1.5)
    waterline = _waterline(panels, disc, folds, flip)
    curves = _divided(np.concatenate([waterline, _arcs(disc.radius, folds)]), spacing)
    curves = _graded(curves)
    marks, sizes = _marks_of_hull(panels)
    marks = np.c_[(marks[:, :2] - disc.center) * flip, marks[:, 2]]
    for _ in range(_MOST_ROUNDS):
        inside = _inner_corners(curves, folds, disc.radius, spacing, marks, sizes)
        triangles, is_sound = _triangulated(curves, inside, folds)
        if is_sound.all():
            break
        curves = np.concatenate([curves[is_sound], _halved(curves[~is_sound])])
    missed = triangles.weights(6).sum() - _area_within(curves)
    if not is_sound.all() or abs(missed) > _AREA_MISSED * disc.radius**2:
        x, y = curves[is_sound.argmin(), 0] * flip + disc.center
        raise InputError(
            f"the water's surface cannot be meshed near x = {x:.4g} m, y = {y:.4g} m (water axes), because "
            "the waterline touches or crosses itself. Join the floats there, or leave a gap between them."
        )
    return _placed(triangles, disc.center, flip)


def flare_at(hull: Elements, points: Floats) -> Floats:
    """At points (point, xy) of the waterline, the normal's upward part over its level part."""
    if len(points) == 0:
        return np.empty(0)
    places, normals = np.concatenate(_along_waterline(hull, np.linspace(0.005, 0.995, 100)), axis=1)
    normal = normals[nearest(places[:, :2], points)]
    return np.asarray(normal[:, 2] / np.hypot(normal[:, 0], normal[:, 1]))


def _along_waterline(hull: Elements, along: Floats) -> list[Floats]:
    """For each side on still water, its points and normals at those parameters; shape (2, point, xyz)."""
    level, sides = water_level(hull), []
    for element in hull.elements:
        for axis, end in waterline_sides(element, level):
            side = (np.array([end]), along) if axis == 0 else (along, np.array([end]))
            sides.append(np.reshape([element.points(*side), np.cross(*element.tangents(*side))], (2, -1, 3)))
    return sides


def _placed(triangles: Triangles, center: Floats, flip: Floats) -> Triangles:
    corners, bulges = triangles.corners * flip + center, triangles.bulges * flip
    if flip.prod() > 0:
        return Triangles(corners, bulges, triangles.on_hull)
    return Triangles(corners[:, [0, 2, 1]], bulges[:, ::-1, ::-1], triangles.on_hull[:, ::-1])


def _halved(curves: Floats) -> Floats:
    return np.concatenate([_part(curves, 0, 0.5), _part(curves, 0.5, 1)])


def _part(curves: Floats, start: float, end: float) -> Floats:
    return np.asarray(interpolation(start + (end - start) * ALONG) @ curves)


def _chords(curves: Floats) -> Floats:
    return np.asarray(np.linalg.norm(curves[:, -1] - curves[:, 0], axis=1))


def _bulges(curves: Floats) -> Floats:
    return np.asarray(curves - curves[:, :1] * (1 - ALONG[:, None]) - curves[:, -1:] * ALONG[:, None])


def _divided(curves: Floats, spacing: float) -> Floats:
    """Halve the curves until they are short and nearly straight."""
    for _ in range(_MOST_ROUNDS):
        chords = _chords(curves)
        bulges = np.linalg.norm(_bulges(curves), axis=2).max(axis=1)
        is_long = (chords > 1.2 * spacing) | (bulges > _BULGE * chords)
        if not is_long.any():
            break
        curves = np.concatenate([curves[~is_long], _halved(curves[is_long])])
    return curves


def _graded(curves: Floats) -> Floats:
    """Cut a short curve at each corner that juts into the water, where the velocity has no bound."""
    first, last = (curves[:, 1] - curves[:, 0]) @ [1, 1j], (curves[:, -1] - curves[:, -2]) @ [1, 1j]
    meets = np.linalg.norm(curves[:, None, -1] - curves[:, 0], axis=2) < 1e-9 * np.abs(curves).max()
    before, after = np.nonzero(meets & (np.angle(first / last[:, None]) < -_CORNER))
    chords = _chords(curves)
    cuts: list[list[float]] = [[0.0, 1.0] for _ in curves]
    for ending, starting in zip(before, after, strict=True):
        lengths = _AT_CORNER * min(chords[ending], chords[starting]) * _CORNER_GROWTH ** np.arange(4)
        cuts[ending] += [1 - share for share in lengths / chords[ending] if share < 0.35]
        cuts[starting] += [share for share in lengths / chords[starting] if share < 0.35]
    parts = []
    for curve, places in zip(curves, cuts, strict=True):
        parts += [_part(curve, start, end) for start, end in pairwise(sorted(places))]
    return np.array(parts)


def _waterline(panels: CurvedPanels, disc: Disc, folds: Booleans, flip: Floats) -> Floats:
    """Its curves about the disc's centre, on the positive side of the planes of symmetry, and joined."""
    curves = []
    for places, normals in _along_waterline(panels.hull, ALONG):
        curve = (places[:, :2] - disc.center) * flip
        normal = normals[:, :2].mean(axis=0) * flip
        x, y = curve[-1] - curve[0]
        curves.append(curve if normal @ [-y, x] > 0 else curve[::-1])
    if not curves:
        return np.empty((0, len(ALONG), 2))
    return _joined(np.array(curves), folds, _LARGEST_BREAK * disc.reach)


def _joined(curves: Floats, folds: Booleans, reach: float) -> Floats:
    """Bend each curve a little, so that it ends where the next starts, or on a plane of symmetry."""
    starts, ends = curves[:, 0].copy(), curves[:, -1].copy()
    breaks = np.linalg.norm(ends[:, None] - starts, axis=2)
    np.fill_diagonal(breaks, np.inf)
    to_plane = [np.where(folds, np.abs(points), np.inf) for points in (starts, ends)]
    is_open = np.ones((2, len(curves)), dtype=bool)
    for before, after in zip(*np.unravel_index(breaks.argsort(axis=None), breaks.shape), strict=True):
        if breaks[before, after] > reach:
            break
        nearest_plane = max(to_plane[1][before].min(), to_plane[0][after].min())
        if is_open[1, before] and is_open[0, after] and breaks[before, after] <= nearest_plane:
            ends[before] = starts[after] = (ends[before] + starts[after]) / 2
            is_open[1, before] = is_open[0, after] = False
    for points, distances, loose in zip((starts, ends), to_plane, is_open, strict=True):
        for index in np.flatnonzero(loose & (distances.min(axis=1) <= reach)):
            points[index, distances[index].argmin()] = 0
    return np.asarray(
        _bulges(curves) + starts[:, None] * (1 - ALONG[:, None]) + ends[:, None] * ALONG[:, None]
    )


def _arcs(radius: float, folds: Booleans) -> Floats:
    eighths = {(True, True): (0, 2), (True, False): (-2, 2), (False, True): (0, 4), (False, False): (0, 8)}
    angles = (np.arange(*eighths[folds[0], folds[1]])[:, None] + ALONG) * np.pi / 4
    arcs = radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    return np.where(np.abs(arcs) < 1e-12 * radius, 0.0, arcs)


def _marks_of_hull(panels: CurvedPanels) -> tuple[Floats, Floats]:
    """The middle of each element, and the length over which the flow varies there."""
    middle = np.array([0.5])
    elements = panels.hull.elements
    marks = np.array([element.points(middle, middle)[0, 0] for element in elements])
    return marks, np.array([max(element.lengths) for element in elements])


def _inner_corners(
    curves: Floats, folds: Booleans, radius: float, spacing: float, marks: Floats, sizes: Floats
) -> Floats:
    """Lay squares that get finer towards the hull, and keep their corners that are clear of the curves."""
    marks = np.concatenate([marks, np.pad(curves[:, len(ALONG) // 2], ((0, 0), (0, 1)))])
    sizes = np.concatenate([sizes, _chords(curves)])
    count = math.ceil(radius / spacing)
    side = radius / count
    ranges = [np.arange(0 if is_folded else -count, count) + 0.5 for is_folded in folds]
    middles = side * np.stack(np.meshgrid(*ranges), axis=-1).reshape(-1, 2)
    diagonals = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    tree = KDTree(marks)
    corners, sides = [], []
    while len(middles):
        distances, near = tree.query(np.pad(middles, ((0, 0), (0, 1))), k=[*range(1, min(len(marks), 8) + 1)])
        is_coarse = side > 1.3 * (sizes[near] + _GROWTH * distances).min(axis=1)
        corners.append((middles[~is_coarse, None] + diagonals * side / 2).reshape(-1, 2))
        sides.append(np.full(len(corners[-1]), side))
        middles = (middles[is_coarse, None] + diagonals * side / 4).reshape(-1, 2)
        side /= 2
    points, local = np.concatenate(corners[::-1]), np.concatenate(sides[::-1])
    points[np.abs(points) < 1e-12 * radius] = 0
    first = merged(points)[0]
    points, local = points[first], local[first]
    distances, near = KDTree(curves.reshape(-1, 2)).query(points)
    is_clear = distances > _CLEAR * np.maximum(local, _chords(curves)[near // len(ALONG)])
    # Between two planes of symmetry the centre is a corner of the region.
    is_clear |= folds.all() & ~points.any(axis=1) & (distances > 1e-6 * radius)
    points = points[is_clear]
    return np.asarray(points[_is_water(points, curves[:, ::2], folds)])


def _is_water(points: Floats, lines: Floats, folds: Booleans) -> Booleans:
    """Whether the lines (line, point, xy) and their mirror images wind round each point."""
    for axis in np.flatnonzero(folds):
        lines = np.concatenate([lines, lines[:, ::-1] * np.where(np.arange(2) == axis, -1, 1)])
    corners, places = lines @ [1, 1j], points @ [1, 1j]
    angles = np.zeros(len(points))
    for line in corners:
        rays = line - places[:, None]
        angles += np.angle(rays[:, 1:] * rays[:, :-1].conj()).sum(axis=1)
    return np.asarray(angles > np.pi)


def _triangulated(curves: Floats, inside: Floats, folds: Booleans) -> tuple[Triangles, Booleans]:
    """Delaunay's triangles in the water, and whether each curve is the side of one that does not fold."""
    ends, size = curves[:, [0, -1]].reshape(-1, 2), np.abs(curves).max()
    first, numbers = merged(ends)
    points = np.concatenate([ends[first], inside])
    faces = Delaunay(points).simplices
    areas = np.linalg.det(points[faces[:, 1:]] - points[faces[:, :1]])
    faces = np.where(areas[:, None] > 0, faces, faces[:, ::-1])[np.abs(areas) > 1e-13 * size**2]
    faces = faces[_is_water(points[faces].mean(axis=1), curves[:, [0, -1]], folds)]

    curve_of = _curves_on_sides(faces, numbers.reshape(-1, 2))
    bulges = np.where(curve_of[..., None, None] >= 0, _bulges(curves)[curve_of], 0.0)
    radii = np.linalg.norm(curves[:, 0], axis=1)
    on_hull = (curve_of >= 0) & (radii < 0.999 * radii.max())[curve_of]
    triangles, straight = (Triangles(points[faces], share * bulges, on_hull) for share in (1, 0))
    # Two curves may meet in a straight line, where the triangle has no area to spare.
    least = np.where((curve_of >= 0).sum(axis=1, keepdims=True) > 1, 0, _LEAST_AREA)
    is_unfolded = (triangles.weights(HIGHEST_DEGREE) > least * straight.weights(HIGHEST_DEGREE)).all(axis=1)
    return triangles, np.isin(np.arange(len(curves)), curve_of[is_unfolded])


def _curves_on_sides(faces: Integers, ends: Integers) -> Integers:
    """For each side of each triangle the number of the curve that it follows, or -1."""
    numbers = {(start, end): number for number, (start, end) in enumerate(ends.tolist())}
    sides = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)
    return np.array([numbers.get((start, end), -1) for start, end in sides.tolist()]).reshape(-1, 3)


def _area_within(curves: Floats) -> float:
    """Find the area by Green's theorem. The planes of symmetry pass through the origin, and add nothing."""
    places, weights = gauss_rule(len(ALONG))
    series = np.moveaxis(TO_SERIES @ curves, 1, 0)
    points, tangents = chebval(2 * places - 1, series), chebval(2 * places - 1, chebder(series, 1, 2))
    return float(((points[:, 0] * tangents[:, 1] - points[:, 1] * tangents[:, 0]) @ weights).sum() / 2)
