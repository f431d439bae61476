"""What the equation on a plate needs: the slopes of the kernels, and the finite part over a node's element.

The unknown on a plate is the jump μ of the potential, towards the side that the normal points to. A plate
adds ∫μ·∂G/∂n dS to Green's identity, and no source. Its own equation is the identity's normal derivative.

A kernel that is given complex points x + i·s returns its change over the short step s. Mirrors and shifts
then act on the point and on the step at once, so the images in the surface, the bottom and the walls need
no code of their own.
"""

from collections.abc import Callable

import numpy as np

from hydro.bem.fast.near import ElementArrays, add_integrals
from hydro.core.arrays import Floats, Inexact
from hydro.geometry.calculus import plain_gradient
from hydro.geometry.elements import Element, Elements, gauss_rule
from hydro.geometry.space_curves import SpaceCurve

_MORE_POINTS = 2  # in each cell, because a slope is more singular than its kernel
_SMALLER_CELLS = 0.003
_POINTS_ON_A_SIDE = 32  # each way from the point that is nearest to the node


def for_plates(arrays: ElementArrays) -> ElementArrays:
    """Make the last cells smaller. The potential jumps at a joint, and some nodes lie very near one."""
    return arrays._replace(smallest=arrays.smallest * _SMALLER_CELLS)


def add_near(
    arrays: ElementArrays, nodes: Floats, points: Inexact, weight: float, is_wave: bool, sums: Floats
) -> None:
    """`add_integrals` for real or complex points."""
    if np.iscomplexobj(points):
        arrays = arrays._replace(points=arrays.points + _MORE_POINTS)
        points = np.hstack([points.real, points.imag])
    add_integrals(arrays, nodes, np.real(points), weight, is_wave, sums)


def with_slopes(kernel: Callable[[Floats, Floats], None]) -> Callable[[Inexact, Floats], None]:
    """A smooth kernel that takes complex points too, by central differences."""

    def add(points: Inexact, sums: Floats) -> None:
        if not np.iscomplexobj(points):
            kernel(np.real(points), sums)
            return
        ahead, behind = np.zeros((2, *sums.shape))
        kernel(points.real + points.imag, ahead)
        kernel(points.real - points.imag, behind)
        sums += (ahead - behind) / 2

    return add


def finite_part_correction(hull: Elements, arrays: ElementArrays, index: int) -> Floats:
    """What makes Hadamard's finite part of the quadrature of ∫μ/r³ dS over a flat element; (node, node).

    The quadrature stops at a tiny cell round the node. That does no harm to a μ whose value and gradient
    vanish there. So it is enough to replace its results for a constant and a linear μ by the exact ones.
    Those results are huge, so they must come from the very cells that the `arrays` give everywhere else.
    """
    element, order, chosen = hull.elements[index], hull.order, slice(index, index + 1)
    own = Elements((element,), order)
    alone = arrays._replace(
        series=arrays.series[chosen],
        shapes=arrays.shapes[chosen],
        starts=np.array([0, len(own)]),
        spheres=arrays.spheres[chosen],
    )
    nodes = np.array([*own.centers.T, *own.normals.T, own.areas])
    tangents = np.linalg.svd(own.normals[:1])[2][1:]
    steps = np.stack(np.broadcast_arrays(own.normals, *tangents[:, None]))
    sums = np.zeros((2, 3 * len(own), len(own)))
    add_near(alone, nodes, (own.centers + 1j * steps).reshape(-1, 3), 1.0, False, sums)
    of_sources, of_dipoles = sums.sum(axis=2).reshape(2, 3, -1)

    constant, linear = _outline_integrals(element, own.centers, own.normals[0])
    missed = linear @ tangents.T - of_sources[1:].T
    gradient = plain_gradient(element, order)
    return np.asarray(
        np.diag(constant - of_dipoles[0]) + np.einsum("nx,xnm->nm", missed @ tangents, gradient)
    )


def _outline_integrals(element: Element, points: Floats, normal: Floats) -> tuple[Floats, Floats]:
    """The finite part of ∫dS/r³ and the principal value of ∫r/r³ dS, where r leads away from each point.

    By Gauss's theorem they are -∮r·m/r³ dl and -∮m/r dl, where m is the outward normal of the outline.
    """
    constant, linear = np.zeros(len(points)), np.zeros(points.shape)
    for series, turn in ((element.series, 1), (element.series.swapaxes(0, 1), -1)):
        for end in (-1, 1):
            side = SpaceCurve(np.tensordot(end ** np.arange(len(series)), series, 1))
            if side.length < 1e-9 * np.abs(series[1:]).max():  # it has shrunk to a point
                continue
            places, weights = _crowded_rule(side, points)
            outward = turn * end * np.cross(side.tangents(places), normal) * weights[..., None]
            rays = side.at(places) - points[:, None]
            distances = np.linalg.norm(rays, axis=2, keepdims=True)
            constant -= (rays * outward / distances**3).sum(axis=(1, 2))
            linear -= (outward / distances).sum(axis=1)
    return constant, linear


def _crowded_rule(side: SpaceCurve, points: Floats) -> tuple[Floats, Floats]:
    """For each point, places on a curve and their weights. A sinh crowds them where the curve is nearest."""
    nearest = side.nearest(points)
    speeds = np.linalg.norm(side.tangents(nearest), axis=1) + 1e-3 * side.length
    widths = (np.linalg.norm(points - side.at(nearest), axis=1) / speeds)[:, None, None]
    reaches = np.arcsinh(np.column_stack([-nearest, 1 - nearest])[..., None] / widths)
    nodes, weights = gauss_rule(_POINTS_ON_A_SIDE)
    places = nearest[:, None, None] + widths * np.sinh(reaches * nodes)
    stretched = widths * np.cosh(reaches * nodes) * np.abs(reaches) * weights
    return places.reshape(len(points), -1), stretched.reshape(len(points), -1)
