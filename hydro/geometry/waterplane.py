"""The outline of a wetted surface on still water."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.mesh import Mesh

# Breaks in a waterline up to this fraction of the hull's size are the rounding of a file's numbers.
_LARGEST_BREAK = 1e-3


def waterplane(hull: Mesh) -> BaseGeometry:
    """The area inside the waterline of a whole wetted surface: any number of pieces, with moonpools."""
    size = float(np.ptp(hull.corners, axis=(0, 1)).max())
    sides = np.stack([hull.corners, np.roll(hull.corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    on_water = sides[(np.abs(sides[..., 2]) <= 1e-9 * size).all(axis=1)][..., :2]
    on_water = on_water[(on_water[:, 0] != on_water[:, 1]).any(axis=1)]
    lines = shapely.multilinestrings(np.concatenate([on_water, _bridges(on_water, size)]))
    return shapely.build_area(shapely.unary_union(lines))


def gap_water(waterplane: BaseGeometry) -> BaseGeometry:
    """The water that a rope drawn tight around the waterplane encloses: gaps and moonpools."""
    return waterplane.convex_hull.difference(waterplane)


def _bridges(sides: Floats, size: float) -> Floats:
    """Lines that join the loose ends of a waterline in pairs."""
    points, uses = np.unique(sides.reshape(-1, 2) + 0.0, axis=0, return_counts=True)
    loose = points[uses % 2 == 1]
    tree = shapely.STRtree(shapely.points(loose))
    pairs = tree.query(tree.geometries, predicate="dwithin", distance=_LARGEST_BREAK * size).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    is_open, chosen = np.ones(len(loose), dtype=bool), []
    for pair in pairs[np.argsort(np.linalg.norm(np.diff(loose[pairs], axis=1)[:, 0], axis=1))]:
        if is_open[pair].all():
            is_open[pair] = False
            chosen.append(loose[pair])
    if is_open.any():
        x, y = loose[is_open][0]
        raise InputError(
            f"the waterline is open at x = {x:.4g} m, y = {y:.4g} m (water axes); close the hull there."
        )
    return np.reshape(chosen, (-1, 2, 2))
