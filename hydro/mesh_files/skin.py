"""Finding the outer skin of a set of triangles, and turning it to face the water.

Every triangle has two sides. Going round each edge, the sides that look at each other bound the same
space; so linked, they form shells. A shell whose sides look outwards encloses a positive volume and is the
skin of a float. The others line compartments, and a triangle that is in no skin is an inner wall.
"""

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.topology import components, edge_keys, is_border, sides, vector_areas
from hydro.mesh_files.surface import Surface


def find_skin(surface: Surface) -> tuple[Booleans, Booleans, Integers]:
    """For each triangle: whether it is skin, whether it faces inwards, and the piece that it is part of."""
    shell = components(2 * len(surface.triangles), *_facing_sides(surface)).reshape(-1, 2)
    shell = np.unique(shell, return_inverse=True)[1].reshape(-1, 2)
    size = np.ptp(surface.vertices, axis=0).max()
    area = np.linalg.norm(vector_areas(surface.corners), axis=1)
    # A flat sheet encloses only what the rounding of its vertices gives it.
    is_outer = _volumes(surface, shell) > 1e-6 * size * np.bincount(shell.ravel(), np.repeat(area, 2))
    front, back = is_outer[shell].T
    return front != back, back & ~front, np.where(front, shell[:, 0], shell[:, 1])


def _facing_sides(surface: Surface) -> tuple[Integers, Integers]:
    """Pairs that look at each other; 2t is the front of triangle t, and 2t + 1 its back."""
    start, end = sides(surface.triangles)
    _, edge, uses = np.unique(edge_keys(surface.triangles), return_inverse=True, return_counts=True)
    angle = np.zeros(len(edge))
    branching = np.flatnonzero(uses[edge] > 2)
    angle[branching] = _angles(surface, branching)
    order = np.lexsort((angle, edge))
    following = np.arange(1, len(order) + 1)
    following[np.cumsum(uses) - 1] -= uses
    shared = uses[edge[order]] > 1
    this, following = order[shared], order[following][shared]
    # The front of a triangle whose side runs to the higher vertex looks towards rising angles.
    rising = 2 * (np.arange(len(edge)) // 3) + (start > end)
    return rising[this], rising[following] ^ 1


def _angles(surface: Surface, chosen: Integers) -> Floats:
    """Where the triangles of these sides stand around their edges, seen along each from its lower vertex."""
    low, high = surface.vertices[np.sort([ends[chosen] for ends in sides(surface.triangles)], axis=0)]
    apex = surface.vertices[surface.triangles[chosen // 3, (chosen + 2) % 3]] - low
    axis = (high - low) / np.linalg.norm(high - low, axis=1, keepdims=True)
    first = np.cross(axis, np.eye(3)[np.abs(axis).argmin(axis=1)])
    return np.asarray(np.arctan2((apex * np.cross(axis, first)).sum(axis=1), (apex * first).sum(axis=1)))


def _volumes(surface: Surface, shell: Integers) -> Floats:
    """What each shell encloses; an open one is closed by a cone to the middle of its border."""
    corners = surface.corners
    length = np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2)
    weight = length * (is_border(surface.triangles).reshape(-1, 3) + 1e-9)
    moment = np.einsum("tk,tkx->tx", weight, corners + corners[:, [1, 2, 0]]) / 2
    sums = [np.bincount(shell.ravel(), np.repeat(value, 2)) for value in (weight.sum(axis=1), *moment.T)]
    apex = np.transpose(sums[1:]) / sums[0][:, None]
    cones = np.einsum("tsx,tx->ts", corners[:, :1] - apex[shell], vector_areas(corners)) * [1, -1] / 3
    return np.asarray(np.bincount(shell.ravel(), cones.ravel()), dtype=float)
