"""Closing the openings in a float, so that it has a volume."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.geometry.mesh import Mesh, triangle_mesh
from hydro.geometry.topology import edge_keys, sides
from hydro.mesh_files.polygons import triangulate
from hydro.mesh_files.surface import Surface


@dataclass(frozen=True, eq=False)
class Closed:
    """A closed float, and the covers put on its openings, as (triangle, corner, xyz).

    rim: the cover of a level opening along the top of the mesh, as it was before any wall raised it.
    """

    mesh: Mesh
    covers: list[Floats]
    rim: Floats


def close(piece: Surface, rim_level: float, wall_top: float | None = None) -> Closed:
    """Cover each opening flat. One wholly above `rim_level` is rim, and gets a wall up to any `wall_top`."""
    used, triangles = np.unique(piece.triangles, return_inverse=True)
    vertices, triangles = piece.vertices[used], triangles.reshape(-1, 3)
    loops = _loops(triangles)
    covers = [triangulate(vertices, [loop]) for loop in loops if vertices[loop, 2].min() < rim_level]
    rims = [loop for loop in loops if vertices[loop, 2].min() >= rim_level]
    # The rims are covered together, so that a moonpool stays open.
    deck = triangulate(vertices, rims) if rims else np.empty((0, 3), dtype=np.int64)
    top = deck
    if rims and wall_top is not None:
        start, end = np.concatenate(rims), np.concatenate([np.roll(rim, -1) for rim in rims])
        up = len(vertices)
        top = np.concatenate([deck + up, np.c_[start, end, end + up], np.c_[start, end + up, start + up]])
        vertices = np.concatenate([vertices, vertices * [1, 1, 0] + [0, 0, wall_top]])
    mesh = triangle_mesh(vertices, np.concatenate([triangles, *covers, top]))
    return Closed(mesh, [vertices[cover] for cover in covers], vertices[deck])


def _loops(triangles: Integers) -> list[Integers]:
    """The borders of the openings, each running the way that a cover's border must."""
    start, end = sides(triangles)
    keys, edge = np.unique(edge_keys(triangles), return_inverse=True)
    excess = np.bincount(edge, np.sign(end - start)).astype(np.int64)
    onward: dict[int, list[int]] = defaultdict(list)
    for key, count in zip(keys[excess != 0].tolist(), excess[excess != 0].tolist(), strict=True):
        low, high = divmod(key, 1 << 32)
        onward[high if count > 0 else low] += [low if count > 0 else high] * abs(count)
    loops = []
    for first in list(onward):
        path, place = [first], {first: 0}
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex in place:  # openings that touch at a vertex come apart here
                loops.append(np.array(path[place[vertex] :]))
                while path[-1] != vertex:
                    del place[path.pop()]
            else:
                place[vertex] = len(path)
                path.append(vertex)
    return loops
