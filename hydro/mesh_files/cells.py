"""From the points and cells that a file lists to the faces of its surface."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.numbers import cut_short
from hydro.mesh_files.polygons import triangulate

_LEAST_NODES = {"triangle": 3, "quad": 4, "polygon": 3, "tetra": 4, "hexahedron": 8}
_CORNERS = {"triangle": [0, 1, 2, 2], "quad": [0, 1, 2, 3]}
# The sides of solid cells. Those between two cells come twice, and only the others are surface.
_SIDES = {
    "tetra": [[0, 2, 1, 1], [0, 1, 3, 3], [1, 2, 3, 3], [2, 0, 3, 3]],
    "hexahedron": [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
}


def polygon_mesh(points: ArrayLike, blocks: Iterable[ArrayLike]) -> Mesh:
    """Each block lists faces that have the same number of corners."""
    kinds: dict[tuple[int, ...], str] = {(3,): "triangle", (4,): "quad"}
    return cell_mesh(points, [(kinds.get(np.shape(block)[1:], "polygon"), block) for block in blocks])


def cell_mesh(points: ArrayLike, blocks: Iterable[tuple[str, ArrayLike]]) -> Mesh:
    """Each block is a kind of cell, by meshio's name, and the points of each such cell."""
    vertices = np.asarray(points, dtype=float)
    cells = []
    for kind, listed in blocks:
        # Clipped, so that a huge number stays out of range as an integer, and is refused below.
        nodes = np.clip(np.asarray(listed, dtype=float), -1, len(vertices)).astype(np.int64)
        if len(nodes) and not kind.startswith(("vertex", "line")):
            cells.append((kind, nodes))
    if not cells:
        return Mesh()
    if vertices.ndim != 2 or vertices.shape[1] != 3 or not np.isfinite(vertices).all():
        raise InputError("its vertices are not three finite coordinates each; export a 3D mesh again.")
    for kind, nodes in cells:
        if kind not in _LEAST_NODES:
            raise InputError(f"it has cells of type '{kind}'; export the surface as first-order triangles.")
        if nodes.ndim != 2 or nodes.shape[1] < _LEAST_NODES[kind]:
            raise cut_short("a face has too few vertices")
        if nodes.min() < 0 or nodes.max() >= len(vertices):
            raise cut_short(f"a face uses a vertex that is not among the {len(vertices)} listed")
    sides = [nodes[:, _SIDES[kind]].reshape(-1, 4) for kind, nodes in cells if kind in _SIDES]
    if sides:
        return Mesh(vertices, _unshared(np.concatenate(sides)))
    return Mesh(vertices, np.concatenate([_faces(vertices, kind, nodes) for kind, nodes in cells]))


def _faces(vertices: Floats, kind: str, nodes: Integers) -> Integers:
    if kind in _CORNERS:
        return nodes[:, _CORNERS[kind]]
    return np.concatenate([triangulate(vertices, [polygon]) for polygon in nodes])[:, [0, 1, 2, 2]]


def _unshared(sides: Integers) -> Integers:
    keys = sides.copy()
    keys[sides[:, 2] == sides[:, 3], 3] = -1
    _, first, counts = np.unique(np.sort(keys, axis=1), axis=0, return_index=True, return_counts=True)
    return np.asarray(sides[first[counts == 1]])
