"""Sharp edges near plates, and how small the elements round them must be.

The flow round an edge changes over the distance from that edge. Crowded nodes follow it only as far as the
water is open. An edge in narrow water has a second, smaller scale: the width of the gap.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.elements import Element
from hydro.geometry.mesh import Mesh
from hydro.geometry.plates import Plate

# Along one element, the way to an edge may change by so many times its own length.
_MOST_CHANGE = 1.7
_NARROW = 0.1  # of the side of an element: an edge with more room is in open water
_CLOSED = 2e-4  # of that side: what is nearer touches the edge
_CROWDED_REACH = 3.0  # widths of the gap, which the crowded nodes of an edge's own element cover
_SIDE = np.linspace(0, 1, 49)
_PROBES = slice(8, None, 16)


@dataclass(frozen=True, eq=False)
class SharpEdge:
    """One smooth edge, as straight segments (segment, end, xyz).

    scale: what is added to each distance from it (m), so that the elements do not shrink without end.
    """

    segments: Floats
    scale: float

    def distances(self, points: Floats) -> Floats:
        """How far (m) points (..., xyz) lie from the edge."""
        return np.asarray(np.linalg.norm(_ways(points, self.segments)[0], axis=-1))

    def efforts(self, points: Floats) -> Floats:
        """The share of an element that each step along some lines (place, line, xyz) needs."""
        ways, _ = _ways(points, self.segments)
        return _efforts(points, ways, np.linalg.norm(ways, axis=2) + self.scale)


class NarrowEdge(SharpEdge):
    """A piece of an edge, whose scale is the width of the gap. The gap may go on beyond its ends."""

    def efforts(self, points: Floats) -> Floats:
        ways, across = _ways(points, self.segments)
        sizes = np.linalg.norm(ways, axis=2)
        if sizes.min() < self.scale / 2:  # only an element that ends on the edge has crowded nodes
            sizes += _CROWDED_REACH * self.scale
        return _efforts(points, across, sizes)


def _ways(points: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """The vector from the nearest segment to each point (..., xyz), and its part at right angles to that."""
    starts, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    rays = points.reshape(-1, 1, 3) - starts
    places = ((rays * along).sum(axis=2) / ((along**2).sum(axis=1) + 1e-300))[..., None]
    ways, across = rays - along * places.clip(0, 1), rays - along * places
    nearest = np.arange(len(rays)), (ways**2).sum(axis=2).argmin(axis=1)
    return ways[nearest].reshape(points.shape), across[nearest].reshape(points.shape)


def _efforts(points: Floats, ways: Floats, sizes: Floats) -> Floats:
    """The efforts on the line where the ways change most, compared with the `sizes` (m) of the flow."""
    # Near the middle of a disc the way swings round much faster than the flow changes.
    steps = np.linalg.norm(np.diff([ways, points], axis=1), axis=3).min(axis=0)
    changes = np.log1p(steps / np.minimum(sizes[1:], sizes[:-1]))
    return np.asarray(changes[:, changes.sum(axis=0).argmax()] / _MOST_CHANGE)


def narrow_edges(
    elements: Sequence[Element],
    plates: Sequence[Plate],
    floats: Sequence[Mesh],
    to_planes: Callable[[Floats], Floats],
) -> list[SharpEdge]:
    """The edges of plates that run close to anything, and the edges of hulls that run close to a plate.

    to_planes: from points (n, xyz) to the surface, the bottom and the walls, shape (n, plane).
    """
    edges: list[SharpEdge] = []
    for element in elements:
        for side in _sharp_sides(element):
            length, probes = float(np.linalg.norm(np.diff(side, axis=0), axis=1).sum()), side[_PROBES]
            distances = [plate.distances(probes) for plate in plates]
            if element.is_plate:
                distances += list(to_planes(probes).T)
                distances += [_to_facets(probes, mesh, _NARROW * length) for mesh in floats]
            widths = [width for width in np.median(distances, axis=1).tolist() if width > _CLOSED * length]
            if widths and min(widths) < _NARROW * length:
                edges.append(NarrowEdge(np.stack([side[:-1], side[1:]], axis=1), min(widths)))
    return edges


def _sharp_sides(element: Element) -> Iterator[Floats]:
    for turned in (element, element.flipped()):
        if abs(turned.grading[0]) > 1:
            yield turned.points(np.array([float(turned.grading[0] < 0)]), _SIDE)[0]


def _to_facets(points: Floats, mesh: Mesh, reach: float) -> Floats:
    """The distance (m) of each point from a surface. It may be inf beyond the `reach`."""
    triangles, distances = mesh.triangles, np.full(len(points), np.inf)
    low, high = triangles.min(axis=1) - reach, triangles.max(axis=1) + reach
    for number, point in enumerate(points):
        corners = triangles[((low < point) & (point < high)).all(axis=1)]
        if not len(corners):
            continue
        following = np.roll(corners, -1, axis=1)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        turns = np.einsum("tcx,tx->tc", np.cross(following - corners, point - corners), normals)
        is_over = (turns > 0).all(axis=1)
        heights = ((point - corners[:, 0]) * normals).sum(axis=1)[is_over]
        to_faces = np.abs(heights) / np.linalg.norm(normals[is_over], axis=1)
        sides = np.stack([corners, following], axis=2).reshape(-1, 2, 3)
        distances[number] = to_faces.min(initial=np.linalg.norm(_ways(point, sides)[0]))
    return distances
