"""Making one surface of loose faces: welding vertices, and dropping slivers and duplicates."""

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.mesh import Mesh
from hydro.geometry.topology import components, is_border, is_tangled, neighbours, sides, vector_areas, widths
from hydro.mesh_files.surface import Surface

# As fractions of the mesh's size: points that are one, and free corners that only rounding has parted.
SAME_POINT = 1e-6
ROUNDING = 1e-4


def welded(mesh: Mesh) -> Mesh:
    """The same faces, sharing every vertex that they have in common. Triangles repeat their last."""
    mesh = mesh.compacted()
    size = np.ptp(mesh.vertices, axis=0).max()
    cell = np.rint((mesh.vertices - mesh.vertices.min(axis=0)) / (SAME_POINT * size)).astype(np.int64)
    # A cell's three numbers fit in 21 bits each, and one integer sorts faster than three.
    _, first, index = np.unique(cell @ [1 << 42, 1 << 21, 1], return_index=True, return_inverse=True)
    points = mesh.vertices[first]
    surface = Surface.of(_tidy(points, index[mesh.faces]))
    if len(free := free_sides(surface)):
        index = near_corners(surface, free, ROUNDING * size, 0.3)[index]
    # Vertices meet at their mean, which keeps a symmetric mesh symmetric.
    shifts = [np.bincount(index, offsets, len(points)) for offsets in (mesh.vertices - points[index]).T]
    counts = np.bincount(index, minlength=len(points)).clip(min=1)
    return _tidy(points + np.transpose(shifts / counts), index[mesh.faces])


def with_solids_apart(mesh: Mesh) -> Mesh:
    """Each run of faces that is a closed solid on its own gets its own vertices again.

    CAD writes an assembly part by part. Welded where they share a corner, parts that overlap would be one
    surface that passes through itself.
    """
    # Sides that run both ways cancel, so the running sum is zero where everything so far is closed.
    first, second = np.random.default_rng(0).integers(1 << 62, size=(2, len(mesh.vertices)))[:, mesh.faces]
    sums = np.cumsum((first * np.roll(second, -1, axis=1) - second * np.roll(first, -1, axis=1)).sum(axis=1))
    ends = np.flatnonzero(sums[:-1] == 0)
    if not len(ends) or sums[-1]:
        return mesh
    corners = mesh.corners - mesh.vertices.mean(axis=0)
    enclosed = np.cumsum(np.linalg.det(corners[:, :3]) + np.linalg.det(corners[:, [0, 2, 3]]))[ends]
    least = (ROUNDING * np.ptp(mesh.vertices, axis=0).max()) ** 3
    ends = ends[np.abs(np.diff(enclosed, prepend=0)) > least]  # a face and its reverse are no solid
    run = np.searchsorted(ends, np.arange(len(mesh)))
    own, faces = np.unique(run[:, None] * len(mesh.vertices) + mesh.faces, return_inverse=True)
    return Mesh(mesh.vertices[own % len(mesh.vertices)], faces.reshape(-1, 4))


def _tidy(vertices: Floats, faces: Integers) -> Mesh:
    """Faces that still have three corners, each turned so that its diagonal 0-2 lies inside it."""
    repeats = faces == np.roll(faces, -1, axis=1)
    faces, repeats = faces[repeats.sum(axis=1) <= 1], repeats[repeats.sum(axis=1) <= 1]
    turns = np.where(repeats.any(axis=1), repeats.argmax(axis=1) + 2, 0)
    whole = np.flatnonzero(~repeats.any(axis=1))
    halves = [vector_areas(vertices[faces[whole][:, half]]) for half in ([0, 1, 2], [0, 2, 3])]
    turns[whole] = np.einsum("fx,fx->f", *halves) < 0
    return Mesh(vertices, np.take_along_axis(faces, (turns[:, None] + np.arange(4)) % 4, axis=1))


def free_sides(surface: Surface) -> Integers:
    """The sides with no neighbour, other than the rim of a hull that has no deck."""
    height = surface.vertices[:, 2]
    on_top = height >= height.max() - SAME_POINT * np.ptp(surface.vertices, axis=0).max()
    on_top &= not on_top[surface.triangles].all(axis=1).any()
    start, end = sides(surface.triangles)
    return np.flatnonzero(is_border(surface.triangles) & ~(on_top[start] & on_top[end]))


def near_corners(surface: Surface, open_sides: Integers, reach: float, share: float) -> Integers:
    """For each vertex the one that replaces it: free corners merge within `reach` and a `share` of a side."""
    from scipy.spatial import KDTree

    vertices, (start, end) = surface.vertices, np.array(sides(surface.triangles))[:, open_sides]
    shortest = np.full(len(vertices), np.inf)
    for ends in (start, end):
        np.minimum.at(shortest, ends, np.linalg.norm(vertices[start] - vertices[end], axis=1))
    free = np.flatnonzero(np.isfinite(shortest))
    distance, nearest = KDTree(vertices[free]).query(vertices[free], k=8, distance_upper_bound=reach)
    row, column = np.nonzero(np.isfinite(distance))
    first, second = free[row], free[nearest[row, column]]
    close = distance[row, column] < share * np.minimum(shortest[first], shortest[second])
    return components(len(vertices), first[close], second[close])


def is_sliver(surface: Surface) -> Booleans:
    """Whether each triangle's corners lie in line, to the precision of a binary STL."""
    return np.asarray(widths(surface.corners) <= 0.2 * SAME_POINT * np.ptp(surface.vertices, axis=0).max())


def without_stray_slivers(surface: Surface) -> Surface:
    """A sliver with one neighbour on each side stays: it has no area, and keeps the surface closed."""
    has_neighbour = np.zeros(surface.triangles.size, dtype=bool)
    has_neighbour[np.concatenate(neighbours(surface.triangles))] = True
    return surface.subset(~is_sliver(surface) | has_neighbour.reshape(-1, 3).all(axis=1))


def without_repeats(surface: Surface, mesh: Mesh) -> Surface:
    """Keep the first of the mesh's faces that have the same corners, and then of the triangles."""
    surface = surface.subset(_is_first(mesh.faces)[surface.faces])
    surface = surface.subset(_is_first(surface.triangles[:, [0, 1, 2, 2]]))
    if is_tangled(surface.triangles).any():
        return _without_other_diagonals(surface)
    return surface


def _without_other_diagonals(surface: Surface) -> Surface:
    """A quadrilateral that is written twice may have been divided into triangles both ways."""
    corners, tangled = surface.triangles.ravel(), is_tangled(surface.triangles)
    pairs = np.array(neighbours(surface.triangles))
    pairs = pairs[:, tangled[pairs // 3].all(axis=0)]
    # Each pair is its common side, and the two corners opposite that side.
    common = np.array(sides(surface.triangles))[:, pairs[0]]
    opposite = corners[pairs - pairs % 3 + (pairs + 2) % 3]
    quads = np.c_[common.T, opposite.T]
    halves = [vector_areas(surface.vertices[quads[:, half]]) for half in ([0, 1, 2], [1, 0, 3])]
    is_spread = np.einsum("qx,qx->q", *halves) > 0
    repeats = pairs[:, is_spread][:, ~_is_first(quads[is_spread])] // 3
    return surface.subset(~np.isin(np.arange(len(tangled)), repeats))


def _is_first(faces: Integers) -> Booleans:
    """Whether each face is the first with its set of corners."""
    corners = np.sort(np.c_[faces[:, :3], np.where(faces[:, 3] == faces[:, 2], -1, faces[:, 3])] + 1, axis=1)
    order = np.lexsort((corners[:, ::2] << 32 | corners[:, 1::2]).T)
    is_first = np.ones(len(faces), dtype=bool)
    is_first[order[1:]] = np.diff(corners[order], axis=0).any(axis=1)
    return is_first
