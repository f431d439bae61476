"""Values at the nodes of a wetted surface: their gradient, their values on the waterline, their cells."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legder, legval, legvander
from scipy import sparse
from scipy.linalg import null_space

from hydro.core.arrays import Floats, Integers
from hydro.geometry.edges import shared_sides
from hydro.geometry.elements import Element, Elements, gauss_rule, graded_places, graded_rule
from hydro.geometry.mesh import Mesh, coincidence_labels

_ON_WATER = 1e-4  # of the draft
_SMOOTH = np.cos(np.radians(40))  # between the normals of panels on one smooth face
_IN_A_ROW = 0.01  # the squared sine of the angle within which neighbours lie on one line


@dataclass(frozen=True, eq=False)
class Calculus:
    """The linear maps from the values at the nodes of a surface.

    gradient: for x, y and z, to their slope along the surface.
    to_waterline: to the values at the `waterline` points.
    strips: at those points, the normal times the area of the hull for each metre that the water rises.
    """

    gradient: list[sparse.csr_array]
    to_waterline: sparse.csr_array
    waterline: Floats
    strips: Floats


def calculus_on(hull: Mesh | Elements) -> Calculus:
    if isinstance(hull, Mesh):
        return _on_panels(hull)
    level = water_level(hull)
    parts = [_on_element(element, hull.order, level) for element in hull.elements]
    gradients, rows, points, strips = zip(*parts, strict=True)
    gradient = [_along_diagonal(block[axis] for block in gradients) for axis in range(3)]
    return Calculus(gradient, _along_diagonal(rows), np.concatenate(points), np.concatenate(strips))


def water_level(hull: Elements) -> float:
    """The height (m) above which the side of an element lies on still water."""
    return float(_ON_WATER * hull.vertices[:, 2].min())


def waterline_sides(element: Element, level: float) -> list[tuple[int, float]]:
    """Its sides above that level, each as a parameter (0 for a, 1 for b) and its value there."""
    sides = []
    for axis, end in np.ndindex(2, 2):
        line = element.grid.swapaxes(0, axis)[-end]
        if line[:, 2].min() > level and np.ptp(line, axis=0).max() > -level:
            sides.append((axis, float(end)))
    return sides


def _along_diagonal(blocks: Iterable[Floats]) -> sparse.csr_array:
    """Each block is made sparse first. Dense ones give a matrix or an array, depending on SciPy's version."""
    return sparse.block_diag([sparse.coo_array(block) for block in blocks], format="csr")


def cells_of(hull: Mesh | Elements) -> Floats:
    """The corners (node, 4, xyz) of the part of the surface that each node stands for."""
    if isinstance(hull, Mesh):
        return hull.corners
    cells = []
    for element, counts in zip(hull.elements, hull.counts, strict=True):
        borders = []
        for count, grading in zip(counts, element.grading, strict=True):
            ends = np.r_[0, np.cumsum(gauss_rule(count)[1])].clip(0, 1)
            borders.append(graded_places(ends, grading)[0])
        grid = element.points(*borders)
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
        cells.append(corners.reshape(-1, 4, 3))
    return np.concatenate(cells)


def lagrange(count: int, at: Floats, derivative: int = 0) -> Floats:
    """The polynomials of `count` Gauss nodes at parameters from 0 to 1, shape (parameter, node)."""
    series = np.linalg.inv(legvander(2 * gauss_rule(count)[0] - 1, count - 1))
    return np.asarray(legval(2 * at - 1, legder(series, derivative, 2)).T)


def _slopes(count: int, grading: int) -> Floats:
    """The derivative along one side of an element, shape (node, node).

    At a sharp edge the nodes lie so close that the least noise in them would swamp the squared velocity. The
    potential has no linear term in the parameter there, so it is fitted without one, by area.
    """
    nodes, weights = gauss_rule(count)
    stretch, slopes = graded_places(nodes, grading)[1][:, None], lagrange(count, nodes, 1)
    if abs(grading) == 1:
        return slopes
    flat = null_space(lagrange(count, np.array([float(grading < 0)]), 1))
    roots = np.sqrt(weights[:, None] * stretch)
    return np.asarray(slopes @ flat @ np.linalg.pinv(roots * flat) * roots.T / stretch)


def plain_gradient(element: Element, order: int) -> Floats:
    """The gradient of each node's polynomial at each node, shape (xyz, at node, of node)."""
    counts = element.counts(order)
    places, slopes = [], []
    for count, grading in zip(counts, element.grading, strict=True):
        nodes = gauss_rule(count)[0]
        on_element, stretch = graded_places(nodes, grading)
        places.append(on_element)
        slopes.append(lagrange(count, nodes, 1) / stretch[:, None])
    duals = np.linalg.pinv(np.stack(element.tangents(*places), axis=2).reshape(-1, 2, 3))
    along = np.array([np.kron(slopes[0], np.eye(counts[1])), np.kron(np.eye(counts[0]), slopes[1])])
    return np.asarray(np.einsum("nxa,anm->xnm", duals, along))


def _on_element(element: Element, order: int, level: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Make the four parts of `Calculus` for one element, as dense arrays."""
    counts = element.counts(order)
    places, weights = zip(*map(graded_rule, counts, element.grading), strict=True)

    def along(axis: int, matrix: Floats) -> Floats:
        if axis == 0:
            return np.asarray(np.kron(matrix, np.eye(counts[1])))
        return np.asarray(np.kron(np.eye(counts[0]), matrix))

    duals = np.linalg.pinv(np.stack(element.tangents(*places), axis=2).reshape(-1, 2, 3))
    gradient = np.zeros((3, len(duals), len(duals)))
    rows, points, strips = [np.empty((0, len(duals)))], [np.empty((0, 3))], [np.empty((0, 3))]
    for axis, count in enumerate(counts):
        gradient += duals[:, :, axis].T[..., None] * along(axis, _slopes(count, element.grading[axis]))
    for axis, place in waterline_sides(element, level):
        end = np.array([place])
        side = (end, places[1]) if axis == 0 else (places[0], end)
        tangents = element.tangents(*side)
        lengths = np.linalg.norm(tangents[1 - axis], axis=2).ravel() * weights[1 - axis]
        rows.append(along(axis, lagrange(counts[axis], end)))
        points.append(element.points(*side).reshape(-1, 3))
        strips.append(_strips(np.cross(*tangents).reshape(-1, 3), lengths))
    return gradient, np.concatenate(rows), np.concatenate(points), np.concatenate(strips)


def _strips(normals: Floats, lengths: Floats) -> Floats:
    return np.asarray(normals * (lengths / np.hypot(normals[:, 0], normals[:, 1]))[:, None])


def _on_panels(hull: Mesh) -> Calculus:
    """A value on the waterline is that of its panel, carried there by the panel's gradient."""
    centers, gradient = hull.centers, _panel_gradient(hull)
    sides = np.stack([hull.corners, np.roll(hull.corners, -1, axis=1)], axis=2)
    lengths = np.linalg.norm(sides[:, :, 1] - sides[:, :, 0], axis=2)
    panel, side = np.nonzero((sides[..., 2].min(axis=2) > 1e-9 * centers[:, 2].min()) & (lengths > 0))
    line = sides[panel, side].mean(axis=1)
    to_waterline = sparse.eye_array(len(hull), format="csr")[panel]
    for step, slope in zip((line - centers[panel]).T, gradient, strict=True):
        to_waterline = to_waterline + sparse.diags_array(step) @ slope[panel]
    return Calculus(gradient, to_waterline, line, _strips(hull.normals[panel], lengths[panel, side]))


def _panel_gradient(hull: Mesh) -> list[sparse.csr_array]:
    """Each panel's gradient is the plane that best fits its neighbours on the same smooth face."""
    count, centers, normals = len(hull), hull.centers, hull.normals
    own, other = _smooth_neighbours(hull)
    steps = centers[other] - centers[own]
    steps -= normals[own] * np.einsum("px,px->p", steps, normals[own])[:, None]
    weighted = steps / (steps**2).sum(axis=1, keepdims=True) ** 1.5
    moments = np.zeros((count, 3, 3))
    np.add.at(moments, own, weighted[:, :, None] * steps[:, None])
    spanned = _spanned(own, steps, count)
    inverse = np.linalg.pinv(spanned @ moments @ spanned, 1e-9, hermitian=True)
    shares = np.einsum("pxy,py->xp", inverse[own], weighted)
    places = np.r_[own, own], np.r_[other, own]
    return [sparse.csr_array((np.r_[share, -share], places), shape=(count, count)) for share in shares]


def _smooth_neighbours(hull: Mesh) -> Integers:
    """The pairs of panels (2, pair) that share a corner or a side, and lie on one smooth face."""
    count = len(hull)
    labels = coincidence_labels(hull.corners.reshape(-1, 3), 1e-6 * np.ptp(hull.centers, axis=0).max())
    incidence = sparse.csr_array((np.ones(len(labels)), (np.repeat(np.arange(count), 4), labels)))
    across = shared_sides(hull)[0]
    beside = sparse.csr_array((np.ones(across.shape[1]), across), shape=(count, count))
    pairs = np.array((incidence @ incidence.T + beside + beside.T).nonzero())
    is_smooth = np.einsum("px,px->p", *hull.normals[pairs]) > _SMOOTH
    return np.asarray(pairs[:, (pairs[0] != pairs[1]) & is_smooth])


def _spanned(own: Integers, steps: Floats, count: int) -> Floats:
    """The projection on the directions in which each panel has neighbours.

    A row has no slope across itself.
    """
    units = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    spread = np.zeros((count, 3, 3))
    np.add.at(spread, own, units[:, :, None] * units[:, None])
    return np.asarray(spread @ np.linalg.pinv(spread, _IN_A_ROW, hermitian=True))
