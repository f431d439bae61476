"""Curved elements: polynomial patches of the exact surface, each with a grid of Gauss nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.lofts.curves import from_side
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import ON_BOTTOM, Folded, Panels

_FACETS, _STRAIGHT_FACETS = np.linspace(0, 1, 25), np.linspace(0, 1, 5)
_ON_WATER = 1e-5  # of the draft
_UPRIGHT = 0.2  # the most that a wall may lean, as its run over its rise


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def chebyshev_terms(places: Floats, count: int) -> Floats:
    """The first `count` Chebyshev polynomials at places from 0 to 1, shape (place, term)."""
    return np.asarray(np.cos(np.outer(np.arccos(np.clip(2 * places - 1, -1, 1)), np.arange(count))))


@dataclass(frozen=True, eq=False)
class Element:
    """A patch x(a, b) with a and b from 0 to 1. Its normal is along ∂x/∂a × ∂x/∂b.

    series: the Chebyshev coefficients of x, shape (term in a, term in b, xyz).
    grading: for a and b, the power of the parameter in which the potential is a polynomial: a = sⁿ. It
        crowds the nodes at a sharp edge, at 0; a negative power crowds them at 1.
    extra: how many more nodes than the order it has along a and b. A small element may have fewer.
    is_plate: whether it is a flat piece of a plate without thickness, with water on both sides.
    """

    series: Floats
    grading: tuple[int, int] = (1, 1)
    extra: tuple[int, int] = (0, 0)
    is_plate: bool = False

    def points(self, a: Floats, b: Floats) -> Floats:
        """The points at each a with each b, shape (a, b, xyz)."""
        return _summed(self.series, a, b)

    @cached_property
    def grid(self) -> Floats:
        """Points (a, b, xyz) that follow it closely. A straight direction has fewer of them."""
        a, b = (_FACETS if terms > 2 else _STRAIGHT_FACETS for terms in self.series.shape[:2])
        return self.points(a, b)

    @cached_property
    def lengths(self) -> tuple[float, float]:
        """Its mean length (m) along a and b."""
        along, across = (np.linalg.norm(np.diff(self.grid, axis=axis), axis=2) for axis in (0, 1))
        return float(along.sum(axis=0).mean()), float(across.sum(axis=1).mean())

    def divided(self, axis: int, share: float) -> tuple["Element", "Element"]:
        """The parts before and after that place along a or b. The one at a sharp edge keeps the grading."""
        terms = self.series.shape[axis]
        places = gauss_rule(terms)[0]
        parts = []
        for start, stop, sign in ((0, share, 1), (share, 1, -1)):
            values = chebyshev_terms(start + (stop - start) * places, terms)
            change = np.linalg.solve(chebyshev_terms(places, terms), values)
            series = np.tensordot(change, self.series, (1, axis)).swapaxes(0, axis)
            part = replace(self, series=np.ascontiguousarray(series))
            if sign * self.grading[axis] < -1:  # the sharp edge is at the other part's end
                part = part.without_grading(axis)
            parts.append(part)
        return parts[0], parts[1]

    def with_nodes(self, axis: int, *, grading: int | None = None, extra: int | None = None) -> "Element":
        """The same patch with another `grading`, or other `extra` nodes, along a or b."""
        gradings, extras = list(self.grading), list(self.extra)
        if grading is not None:
            gradings[axis] = grading
        if extra is not None:
            extras[axis] = extra
        return replace(self, grading=(gradings[0], gradings[1]), extra=(extras[0], extras[1]))

    def without_grading(self, axis: int) -> "Element":
        """The same patch with even nodes along a or b, and without those that made up for the grading."""
        return self.with_nodes(axis, grading=1, extra=min(self.extra[axis], 0))

    def counts(self, order: int) -> tuple[int, int]:
        """Its nodes along a and b."""
        return max(order + self.extra[0], 1), max(order + self.extra[1], 1)

    def nodes(self, order: int) -> tuple[Floats, Floats]:
        """The nodes, and their normals times their areas; each has the shape (node, xyz).

        The vectors add up to the element's own at any order. Else the even pressure of a long wave would
        push on a hull whose elements have fewer nodes than their shape has terms.
        """
        (a, of_a), (b, of_b) = map(graded_rule, self.counts(order), self.grading)
        vectors = (np.cross(*self.tangents(a, b)) * np.outer(of_a, of_b)[..., None]).reshape(-1, 3)
        areas = np.linalg.norm(vectors, axis=1)
        vectors += np.outer(areas / areas.sum(), self.vector_area - vectors.sum(axis=0))
        return self.points(a, b).reshape(-1, 3), vectors

    @cached_property
    def vector_area(self) -> Floats:
        """∫n dS (m²), exactly."""
        (a, of_a), (b, of_b) = map(gauss_rule, self.series.shape[:2])
        return np.asarray(np.einsum("a,b,abx->x", of_a, of_b, np.cross(*self.tangents(a, b))))

    def tangents(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """∂x/∂a and ∂x/∂b, each of shape (a, b, xyz)."""
        along, across = (
            _summed(np.asarray(chebyshev.chebder(self.series, 1, 2, axis)), a, b) for axis in (0, 1)
        )
        return along, across

    def flipped(self) -> "Element":
        return replace(
            self, series=self.series.swapaxes(0, 1), grading=self.grading[::-1], extra=self.extra[::-1]
        )

    def moved(self, rotation: Floats, shift: Floats) -> "Element":
        series = self.series @ rotation.T
        series[0, 0] += shift
        return replace(self, series=series)

    def mirrored(self, axis: int, plane: float) -> "Element":
        series = self.series.copy()
        series[..., axis] *= -1
        series[0, 0, axis] += 2 * plane
        return replace(self, series=series).flipped()


def _summed(series: Floats, a: Floats, b: Floats) -> Floats:
    rows = np.tensordot(chebyshev_terms(a, len(series)), series, 1)
    return np.asarray(chebyshev_terms(b, series.shape[1]) @ rows)


def graded_places(parameters: Floats, grading: int) -> tuple[Floats, Floats]:
    """The places from 0 to 1 on an element at values of its parameter, and their slopes."""
    power = abs(grading)
    if grading > 0:
        return parameters**power, power * parameters ** (power - 1)
    from_edge = 1 - parameters
    return 1 - from_edge**power, power * from_edge ** (power - 1)


def graded_rule(count: int, grading: int) -> tuple[Floats, Floats]:
    nodes, weights = gauss_rule(count)
    places, slopes = graded_places(nodes, grading)
    return places, weights * slopes


@dataclass(frozen=True, eq=False)
class Elements:
    """A surface of elements at one order. A node with its area serves where a flat panel's centre does."""

    elements: tuple[Element, ...] = ()
    order: int = 4

    @cached_property
    def counts(self) -> Integers:
        """Each element's nodes along a and b."""
        return np.array([element.counts(self.order) for element in self.elements], dtype=np.int64).reshape(
            -1, 2
        )

    def __len__(self) -> int:
        return int(self.counts.prod(axis=1).sum())

    @cached_property
    def _nodes(self) -> Floats:
        return np.hstack([np.empty((2, 0, 3)), *(element.nodes(self.order) for element in self.elements)])

    @property
    def centers(self) -> Floats:
        return np.asarray(self._nodes[0])

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.linalg.norm(self._nodes[1], axis=1))

    @cached_property
    def normals(self) -> Floats:
        return np.asarray(self._nodes[1] / self.areas[:, None])

    @cached_property
    def on_plates(self) -> Booleans:
        """Whether each node is a plate's."""
        is_plate = np.array([element.is_plate for element in self.elements], dtype=bool)
        return np.repeat(is_plate, self.counts.prod(axis=1))

    @property
    def volume(self) -> float:
        """Between the surface and the plane z = 0 (m³)."""
        heights, upwards = self._nodes[:, ~self.on_plates, 2]
        return float(heights @ upwards)

    @property
    def vertices(self) -> Floats:
        return np.concatenate([element.grid.reshape(-1, 3) for element in self.elements])

    def facets(self) -> Mesh:
        """Flat panels that follow the surface closely, with their waterline at z = 0. Plates are left out."""
        mesh = join(grid(element.grid) for element in self.elements if not element.is_plate)
        heights = mesh.vertices[:, 2]
        heights[heights > _ON_WATER * heights.min(initial=0)] = 0
        return mesh

    def moved(self, rotation: Floats, shift: Floats) -> "Elements":
        return Elements(tuple(element.moved(rotation, shift) for element in self.elements), self.order)

    def with_image(self, axis: int, plane: float) -> "Elements":
        images = (element.mirrored(axis, plane) for element in self.elements)
        return Elements((*self.elements, *images), self.order)


@dataclass(frozen=True, eq=False)
class CurvedPanels(Folded):
    """What `Panels` is, with curved elements on the hull and on the gaps. The lid needs none."""

    hull: Elements
    lid: Mesh = field(default_factory=Mesh)
    gaps: Elements = field(default_factory=Elements)
    mirror_x: float | None = None
    mirror_y: float | None = None
    foot: Elements = field(default_factory=Elements)
    bodies: tuple[Elements, ...] = ()
    shape_error: float = 0.0
    counted = "nodes"

    def facets(self) -> Panels:
        return Panels(self.hull.facets(), mirror_x=self.mirror_x, mirror_y=self.mirror_y)

    def at_order(self, order: int) -> "CurvedPanels":
        hull, gaps, foot, *bodies = (
            replace(part, order=order) for part in (self.hull, self.gaps, self.foot, *self.bodies)
        )
        return replace(self, hull=hull, gaps=gaps, foot=foot, bodies=tuple(bodies))

    def without_lid(self) -> "CurvedPanels":
        return replace(self, lid=Mesh())

    def with_pieces(self, pieces: Sequence[Sequence[Element]]) -> "CurvedPanels":
        """Replace each element of the hull by its pieces."""
        order = self.hull.order
        divided = replace(self, hull=Elements(tuple(piece for group in pieces for piece in group), order))
        if len(self.bodies) < 2:
            return divided
        # A node belongs to the body with the nearest node, so across a gap the bodies need the same nodes.
        whole = self.unfolded().hull
        first_nodes = np.cumsum(whole.counts.prod(axis=1)) - whole.counts.prod(axis=1)
        counts = [len(group) for group in pieces] * self.copies
        owners = np.repeat(self.owners(whole.centers[first_nodes]), counts)
        elements = divided.unfolded().hull.elements
        bodies = (
            Elements(tuple(elements[index] for index in np.flatnonzero(owners == body)), order)
            for body in range(len(self.bodies))
        )
        return replace(divided, bodies=tuple(bodies))

    def unfolded(self, *, x: bool = True, y: bool = True) -> "CurvedPanels":
        hull, lid, gaps, foot = self.hull, self.lid, self.gaps, self.foot
        planes = [self.mirror_x, self.mirror_y]
        for axis, is_chosen in enumerate((x, y)):
            if is_chosen and (plane := planes[axis]) is not None:
                hull, gaps, foot = (part.with_image(axis, plane) for part in (hull, gaps, foot))
                lid = join([lid, lid.mirrored(axis, plane)])
                planes[axis] = None
        mirror_x, mirror_y = planes
        return replace(self, hull=hull, lid=lid, gaps=gaps, mirror_x=mirror_x, mirror_y=mirror_y, foot=foot)

    def standing(self, depth: float) -> "CurvedPanels":
        """Set the elements that lie on a bottom at that depth (m) apart, as the foot."""
        floor = -(1 - ON_BOTTOM) * depth

        def is_on_bottom(element: Element) -> bool:
            return bool(element.grid[..., 2].max() < floor)

        def wetted(part: Elements) -> Elements:
            above = [element for element in part.elements if not is_on_bottom(element)]
            return Elements(tuple(_met_by_floor(element, floor) for element in above), part.order)

        foot = Elements(tuple(filter(is_on_bottom, self.hull.elements)), self.hull.order)
        return replace(self, hull=wetted(self.hull), foot=foot, bodies=tuple(map(wetted, self.bodies)))


def _met_by_floor(element: Element, floor: float) -> Element:
    """An upright wall goes on smoothly into its image in the bottom, so no nodes need crowd there."""
    points = element.grid
    for axis, power in enumerate(element.grading):
        edge, above = from_side(points, axis, int(power < 0))[:2]
        rise = np.abs(above - edge).max(axis=0)
        if edge[:, 2].max() < floor and rise[:2].max() < _UPRIGHT * rise[2]:
            element = element.with_nodes(axis, grading=1)
    return element
