"""Narrow water: how thick it is in front of the elements, and elements that follow that thickness.

The flow through a gap changes over the distance in which the gap's width changes. Waves in a thin layer of
water over a hull are much shorter than in open water. Higher orders alone find both too late: two low orders
can agree with each other and miss the gap altogether.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.geometry.elements import CurvedPanels, Element
from hydro.geometry.mesh import Mesh
from hydro.geometry.plates import Plate
from hydro.geometry.solids import as_solid
from hydro.geometry.topology import unit
from hydro.meshing.plates.edges import SharpEdge, narrow_edges

_PLACES = np.linspace(1e-6, 1 - 1e-6, 13)
_WIDE = 0.5  # of an element's length
_MOST_CHANGE = math.log(10)  # of the width along one element, counted down and up
_PARALLEL = math.cos(math.radians(25))  # a blunter wedge of water is a corner, and no gap
_WAVES = 0.5  # the longest element, in the waves of the layer over it
_LEAST_SHARE = 0.2  # of an element, that is cut off at a time
_CLOSED = 1e-4  # of an element's length: water so thin is a shore
_FOLDED = -0.3  # the cosine between a normal and its element's mean one; no element bends so far
# A long gap that runs askew to the elements could take thousands. The narrowest places come first.
_MOST_DIVISIONS = 120


class Across(IntEnum):
    """What lies on the other side of the water."""

    SURFACE = 0
    BOTTOM = 1
    WALL = 2
    HULL = 3


@dataclass(frozen=True, eq=False)
class Widths:
    """The widths of the water along the normals of a grid of points (a, b, xyz).

    distances: in m, or inf; shape (`Across`, a, b). cosines: the same shape; 1 where the sides are parallel.
    """

    points: Floats
    distances: Floats
    cosines: Floats

    @property
    def narrowest(self) -> Integers:
        return np.asarray(self.distances.argmin(axis=0))


class Surroundings:
    """All that bounds the water, in water axes.

    wall_clearance: from points (..., xyz) to some walls, shape (..., wall); inf in open water.
    plates: those without thickness. They bound the water as the floats do.
    """

    def __init__(
        self,
        floats: Sequence[Mesh],
        depth: float,
        wall_clearance: Callable[[Floats], Floats],
        plates: Sequence[Plate] = (),
    ) -> None:
        closed = [*floats, *(plate.slab() for plate in plates)]
        self._solids = [as_solid(mesh) for mesh in closed]
        self._bounds = np.array([mesh.bounds for mesh in closed]).reshape(-1, 2, 3)
        self._depth, self._wall_clearance = depth, wall_clearance
        self._floats, self._plates = floats, plates

    def narrow_edges(self, elements: Sequence[Element]) -> list[SharpEdge]:
        """Find the sharp edges in gaps that have a plate on one side."""
        if not self._plates:
            return []

        def to_planes(points: Floats) -> Floats:
            return np.column_stack([-points[:, 2], points[:, 2] + self._depth, self._wall_clearance(points)])

        return narrow_edges(elements, self._plates, self._floats, to_planes)

    def widths(self, element: Element, reach: float) -> Widths:
        """Measure the water at a grid of points on an element. Hulls are seen up to `reach` (m) away.

        A plate has water on both sides, and the narrower counts.
        """
        points = element.points(_PLACES, _PLACES)
        normals = unit(np.cross(*element.tangents(_PLACES, _PLACES)))
        sides = self._along(points, normals, reach)
        if element.is_plate:
            behind = self._along(points, -normals, reach)
            sides = np.where(behind[0] < sides[0], behind, sides)
        # A sheet that was fitted to facets may fold over at a tip. Rays from there run into the hull.
        facing = normals @ unit(element.vector_area)
        if facing.min() < _FOLDED:
            sides[0][:, facing < _PARALLEL] = np.inf
        return Widths(points, sides[0], sides[1])

    def _along(self, points: Floats, normals: Floats, reach: float) -> Floats:
        """The distances and the cosines of `Widths`."""
        sides = (
            _to_plane(-points[..., 2], normals[..., 2]),
            _to_plane(points[..., 2] + self._depth, -normals[..., 2]),
            self._to_walls(points, normals, 1e-6 * reach),
            self._to_hulls(points, normals, reach),
        )
        return np.array(sides).swapaxes(0, 1)

    def _to_walls(self, points: Floats, normals: Floats, step: float) -> tuple[Floats, Floats]:
        clearances = self._wall_clearance(points)
        if np.isinf(clearances).all():
            return np.full(points.shape[:-1], np.inf), np.zeros(points.shape[:-1])
        approach = (clearances - self._wall_clearance(points + step * normals)) / step
        distances, cosines = _to_plane(clearances, approach)
        nearer = distances.argmin(axis=-1)[..., None]
        return distances.min(axis=-1), np.take_along_axis(cosines, nearer, axis=-1)[..., 0]

    def _to_hulls(self, points: Floats, normals: Floats, reach: float) -> tuple[Floats, Floats]:
        starts, directions = points.reshape(-1, 3), normals.reshape(-1, 3)
        ends = starts + reach * directions
        distances, cosines = np.full(len(starts), np.inf), np.zeros(len(starts))
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        may_meet = ((low <= self._bounds[:, 1:]) & (high >= self._bounds[:, :1])).all(axis=2)
        rays = list(zip(starts.tolist(), ends.tolist(), directions.tolist(), strict=True))
        for number, ray in np.argwhere(may_meet).tolist():
            start, end, (x, y, z) = rays[ray]
            for hit in self._solids[number].ray_cast(start, end):
                normal = hit.normal
                cosine = -(x * normal[0] + y * normal[1] + z * normal[2])
                distance = math.dist(start, hit.position)
                # A ray may first leave the facets of its own hull.
                if cosine > 0 and distance < distances[ray]:
                    distances[ray], cosines[ray] = distance, cosine
        return distances.reshape(points.shape[:-1]), cosines.reshape(points.shape[:-1])


def _to_plane(clearance: Floats, approach: Floats) -> tuple[Floats, Floats]:
    """The distance along a ray that nears a plane by `approach` for each metre, and the cosine."""
    is_nearing = approach > 1e-3
    distances = np.where(is_nearing, np.maximum(clearance, 0) / np.where(is_nearing, approach, 1), np.inf)
    return distances, approach


def narrowest_water(
    element: Element, surroundings: Surroundings, narrow: float
) -> tuple[Across, float] | None:
    """What is across the water before an element, and its usual width (m), where that is under `narrow`."""
    widths = surroundings.widths(element, narrow)
    is_narrow = (widths.cosines > _PARALLEL) & (widths.distances < narrow)
    across = Across(int(is_narrow.sum(axis=(1, 2)).argmax()))
    if not is_narrow.any():
        return None
    return across, float(np.median(widths.distances[across][is_narrow[across]]))


def reach_of(element: Element) -> float:
    """Water that is wider than this (m) is open water to the element."""
    return _WIDE * max(element.lengths)


def following_gaps(
    panels: CurvedPanels, surroundings: Surroundings, nu: float, wavelength: float
) -> CurvedPanels:
    """Divide the elements in narrow water, for the shortest waves: ν = ω²/g (1/m) and their length."""
    pieces = [[element] for element in panels.hull.elements]
    waiting: list[tuple[float, int, int, int, float]] = []
    edges = surroundings.narrow_edges(panels.hull.elements)

    def examine(parent: int, place: int) -> None:
        element = pieces[parent][place]
        widths = surroundings.widths(element, reach_of(element))
        efforts = [_efforts(widths, axis, nu, 2 * math.pi / wavelength) for axis in (0, 1)]
        for edge, along in product(edges, (0, 1)):
            lines = widths.points.swapaxes(0, along)[:, ::3]
            efforts[along] = max(efforts[along], edge.efforts(lines), key=np.sum)
        axis = int(efforts[1].sum() > efforts[0].sum())
        total = np.r_[0, np.cumsum(efforts[axis])]
        if total[-1] > 1 and element.lengths[axis] > _CLOSED * panels.hull.elements[parent].lengths[axis]:
            share = float(np.clip(np.interp(total[-1] / 2, total, _PLACES), _LEAST_SHARE, 1 - _LEAST_SHARE))
            heapq.heappush(waiting, (-total[-1], parent, place, axis, share))

    for parent in range(len(pieces)):
        examine(parent, 0)
    if not waiting:
        return panels
    for _ in range(_MOST_DIVISIONS):
        if not waiting:
            break
        _, parent, place, axis, share = heapq.heappop(waiting)
        pieces[parent][place], second = pieces[parent][place].divided(axis, share)
        pieces[parent].append(second)
        examine(parent, place)
        examine(parent, len(pieces[parent]) - 1)
    return panels.with_pieces(pieces)


def _efforts(widths: Widths, axis: int, nu: float, wavenumber: float) -> Floats:
    """For each step of an element's grid along `axis`, the share of an element that it needs."""
    steps = np.linalg.norm(np.diff(widths.points.swapaxes(0, axis), axis=0), axis=2)
    length, lines = steps.sum(axis=0).max(), np.arange(steps.shape[1])
    distances, cosines = widths.distances.swapaxes(1, 1 + axis), widths.cosines.swapaxes(1, 1 + axis)
    best = np.zeros(len(steps))
    for across in Across:
        narrowest = distances[across].argmin(axis=0)
        is_gap = cosines[across][narrowest, lines] > _PARALLEL
        is_gap &= distances[across][narrowest, lines] > _CLOSED * length
        if is_gap.any():
            logs = np.log(np.minimum(distances[across][:, is_gap], _WIDE * length))
            changes = np.abs(np.diff(logs, axis=0)) / _MOST_CHANGE
            best = max(best, changes[:, changes.sum(axis=0).argmax()], key=np.sum)
    if nu:
        depths = np.where(
            widths.narrowest.swapaxes(0, axis) == Across.SURFACE, distances[Across.SURFACE], np.inf
        )
        depths = np.maximum((depths[1:] + depths[:-1]) / 2, _CLOSED * length)
        # Eckart's approximation of the wavenumber, less the one that the element was made for.
        excess = np.maximum(nu / np.sqrt(np.tanh(nu * depths)) - wavenumber, 0)
        phases = (excess * steps)[:, 1:-1].mean(axis=1)
        best = max(best, phases / (2 * math.pi * _WAVES), key=np.sum)
    return best
