"""Triangles with curved sides on the water's surface, and the rule that integrates a field over them.

A field is sampled at nodes that neighbours share, so its polynomials are continuous. Gauss's theorem then
holds for them, and large terms cancel as they should.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from scipy import sparse
from scipy.special import roots_sh_jacobi

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.elements import chebyshev_terms, gauss_rule
from hydro.geometry.mesh import coincidence_labels

# A curve is stored as its points at these parameters, shape (point, xy). The water lies to its left.
ALONG = (1 - np.cos(np.linspace(0, np.pi, 13))) / 2
TO_SERIES = np.linalg.inv(chebyshev_terms(ALONG, len(ALONG)))
HIGHEST_DEGREE = 10


@dataclass(frozen=True, eq=False)
class SurfaceRule:
    """The triangles at one degree.

    nodes: where a field is sampled, shape (node, xy). numbers: those of each triangle.
    inwards: for a node on the waterline the way to the middle of its triangle, and else zero.
    points, weights: of the Gauss rule, shapes (triangle, point, xy) and (triangle, point).
    basis: from a triangle's nodes to the value and the slopes in its two parameters, shape (3, point, node).
    duals: the gradients of the two parameters, shape (triangle, point, parameter, xy).
    line, line_normals: Gauss points on the waterline, and the normals into the water times the lengths.
    to_line: sparse, from the nodes to those points.
    """

    nodes: Floats
    numbers: Integers
    inwards: Floats
    points: Floats
    weights: Floats
    basis: Floats
    duals: Floats
    line: Floats
    line_normals: Floats
    to_line: sparse.csr_array

    @cached_property
    def on_hull(self) -> Integers:
        """The numbers of the nodes on the waterline."""
        return np.flatnonzero(self.inwards.any(axis=1))


@dataclass(frozen=True, eq=False)
class Triangles:
    """Triangles whose sides may be curved.

    corners: anticlockwise, shape (triangle, 3, xy).
    bulges: how far the side from each corner to the next lies off its chord, shape (triangle, 3, point, xy).
    on_hull: whether that side is a part of the waterline.
    """

    corners: Floats
    bulges: Floats
    on_hull: Booleans

    def __len__(self) -> int:
        return len(self.corners)

    def counts(self, degree: int) -> tuple[int, int]:
        """About how many nodes, and points of the Gauss rule, they have."""
        degree = min(degree, HIGHEST_DEGREE)
        return len(self) * degree * (degree + 1) // 2, len(self) * degree**2

    def weights(self, degree: int) -> Floats:
        """The weights of the Gauss rule, shape (triangle, point).

        They are negative where a triangle folds over.
        """
        return np.asarray(np.linalg.det(self._jacobians(degree)) * _reference_triangle(degree).weights)

    def rule(self, degree: int) -> SurfaceRule:
        degree = min(degree, HIGHEST_DEGREE)
        reference = _reference_triangle(degree)
        places = self._at(reference.shares)
        first, numbers = merged(places.reshape(-1, 2))
        nodes, numbers = places.reshape(-1, 2)[first], numbers.reshape(len(self), -1)

        triangle, side = np.nonzero(self.on_hull)
        on_sides = numbers[triangle[:, None], reference.sides[side]]
        inwards = np.zeros_like(nodes)
        towards_middle = (self._at(0.99 * reference.shares + 0.01 / 3) - places) / 0.01
        inwards[on_sides] = towards_middle[triangle[:, None], reference.sides[side]]
        values, slopes = reference.along_side
        tangents = (slopes @ nodes[on_sides]).reshape(-1, 2)
        rows = np.arange(len(tangents)).repeat(degree + 1)
        entries = np.tile(values.ravel(), len(side)), (rows, on_sides.repeat(len(values), axis=0).ravel())
        to_line = sparse.csr_array(entries, shape=(len(tangents), len(nodes)))
        return SurfaceRule(
            nodes=nodes,
            numbers=numbers,
            inwards=inwards,
            points=reference.basis[0] @ places,
            weights=self.weights(degree),
            basis=reference.basis,
            duals=np.linalg.inv(self._jacobians(degree)).astype(float),
            line=to_line @ nodes,
            line_normals=np.c_[-tangents[:, 1], tangents[:, 0]],
            to_line=to_line,
        )

    def _at(self, shares: Floats) -> Floats:
        """Points (triangle, point, xy) from their three barycentric coordinates, by Szabó's blending."""
        points = shares @ self.corners
        for side in range(3):
            start, end = shares[:, side], shares[:, (side + 1) % 3]
            along = (1 + end - start) / 2
            blend = start * end / np.maximum(along * (1 - along), 1e-9)
            points += (blend[:, None] * interpolation(along)) @ self.bulges[:, side]
        return np.asarray(points)

    def _jacobians(self, degree: int) -> Floats:
        reference = _reference_triangle(degree)
        places = self._at(reference.shares)
        return np.stack([reference.basis[1] @ places, reference.basis[2] @ places], axis=-1)


def merged(points: Floats) -> tuple[Integers, Integers]:
    """The first of each group of equal points (point, xy), and the number of each point's group."""
    labels = coincidence_labels(np.pad(points, ((0, 0), (0, 1))), 1e-9 * np.ptp(points, axis=0).max())
    _, first, numbers = np.unique(labels, return_index=True, return_inverse=True)
    return first, numbers


def interpolation(along: Floats) -> Floats:
    """The matrix that takes the stored points of a curve to those at other parameters."""
    return np.asarray(chebyshev_terms(along, len(ALONG)) @ TO_SERIES)


class _ReferenceTriangle(NamedTuple):
    """What all triangles of one degree share.

    shares: the nodes' barycentric coordinates.
    weights, basis: as in `SurfaceRule`.
    sides: the nodes of each side, from its start to its end.
    along_side: from those to the values at its Gauss points, and to the slopes times the weights.
    """

    shares: Floats
    weights: Floats
    basis: Floats
    sides: Integers
    along_side: tuple[Floats, Floats]


@cache
def _reference_triangle(degree: int) -> _ReferenceTriangle:
    """It has the Lobatto nodes of Blyth and Pozrikidis (2006), and Stroud's conical Gauss rule."""
    places = np.r_[0, roots_sh_jacobi(degree - 1, 3, 2)[0], 1]
    powers = np.array([(degree - i - j, i, j) for i in range(degree + 1) for j in range(degree + 1 - i)])
    shares = (1 + 3 * places[powers] - places[powers].sum(axis=1, keepdims=True)) / 3

    def polynomials(at: Floats, slope: int = 0) -> Floats:
        return np.asarray(chebval(2 * at - 1, chebder(np.eye(degree + 1), slope, 2)), dtype=float).T

    def terms(a: Floats, b: Floats, slope_a: int = 0, slope_b: int = 0) -> Floats:
        return np.asarray(polynomials(a, slope_a)[:, powers[:, 1]] * polynomials(b, slope_b)[:, powers[:, 2]])

    (outwards, of_outwards), (across, of_across) = roots_sh_jacobi(degree, 2, 1), gauss_rule(degree)
    a, b = np.repeat(outwards, degree), np.outer(1 - outwards, across).ravel()
    to_series = np.linalg.inv(terms(shares[:, 1], shares[:, 2]))
    basis = np.array([terms(a, b), terms(a, b, 1, 0), terms(a, b, 0, 1)]) @ to_series

    sides = []
    for side in range(3):
        on_side = np.flatnonzero(powers[:, (side + 2) % 3] == 0)
        sides.append(on_side[np.argsort(powers[on_side, (side + 1) % 3])])
    (along, lengths), to_series = gauss_rule(degree + 1), np.linalg.inv(polynomials(places))
    along_side = polynomials(along) @ to_series, lengths[:, None] * polynomials(along, 1) @ to_series
    return _ReferenceTriangle(
        shares, np.outer(of_outwards, of_across).astype(float).ravel(), basis, np.array(sides), along_side
    )
