"""Filling closed loops of vertices with triangles."""

from collections.abc import Sequence

import manifold3d
import numpy as np

from hydro.core.arrays import Floats, Integers


def triangulate(vertices: Floats, loops: Sequence[Integers]) -> Integers:
    """Triangles whose border is the loops, which lie near one plane; holes run the other way round."""
    points = [vertices[loop] - vertices[loops[0][0]] for loop in loops]
    normal = np.sum([np.cross(loop, np.roll(loop, -1, axis=0)).sum(axis=0) for loop in points], axis=0)
    axis = int(np.abs(normal).argmax())
    plane = [(axis + 1) % 3, (axis + 2) % 3]
    if normal[axis] < 0:
        plane.reverse()
    triangles = manifold3d.triangulate([np.ascontiguousarray(loop[:, plane]) for loop in points])
    return np.concatenate(loops)[np.asarray(triangles, dtype=np.int64).reshape(-1, 3)]
