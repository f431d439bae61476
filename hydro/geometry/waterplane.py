"""The outline of a wetted surface on still water."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, coincidence_labels

# Breaks in a waterline up to this fraction of the hull's size are bridged: a file's numbers are rounded, and
# panels may leave out a hair-thin strip where the hull meets the water at a grazing angle.
_LARGEST_BREAK = 2e-2
# Such a strip is longer if the hull's edge runs nearly level. A break of this size is bridged too, if that
# edge keeps within the second share of the draft from still water.
_LARGEST_STRIP, _NEARLY_AWASH = 0.3, 1e-3


def waterplane(hull: Mesh) -> BaseGeometry:
    """The area inside the waterline of a whole wetted surface: any number of pieces, with moonpools."""
    if not len(hull.faces):  # a body of plates alone
        return shapely.Polygon()
    size = float(np.ptp(hull.corners, axis=(0, 1)).max())
    sides = np.stack([hull.corners, np.roll(hull.corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    on_water = sides[(np.abs(sides[..., 2]) <= 1e-9 * size).all(axis=1)][..., :2]
    if len(on_water) == 0:
        return shapely.Polygon()
    ends = on_water.reshape(-1, 2)
    _, first, label = np.unique(coincidence_labels(ends, 1e-6 * size), return_index=True, return_inverse=True)
    lines = ends[first[label]].reshape(-1, 2, 2)
    lines = lines[label[::2] != label[1::2]]
    near_water = sides[(sides[..., 2] >= _NEARLY_AWASH * sides[..., 2].min()).all(axis=1)][..., :2]
    outline = shapely.multilinestrings(np.concatenate([lines, _bridges(lines, near_water, size)]))
    # Rounding to a fine grid keeps lines that run back over each other from breaking the outline.
    area = shapely.build_area(shapely.unary_union(outline, grid_size=2.0 ** round(np.log2(1e-10 * size))))
    return shapely.set_precision(area, 0)


def gap_water(*waterplanes: BaseGeometry) -> BaseGeometry:
    """The water that a rope drawn tight around each body's waterplane encloses: gaps and moonpools.

    The water between two bodies counts too, where it is narrower than the narrowest body.
    """
    outlines = [plane.convex_hull for plane in waterplanes if not plane.is_empty]
    whole = shapely.union_all(outlines)
    if len(outlines) <= 1:
        return whole.difference(shapely.union_all(waterplanes))
    reach = min(map(_breadth, outlines)) / 2
    whole = whole.buffer(reach, join_style="mitre").buffer(-reach, join_style="mitre")
    water = whole.difference(shapely.union_all(waterplanes))
    # The round-off of the two buffers leaves hair-thin strips round the bodies, and these two remove them.
    return water.buffer(-1e-3 * reach, join_style="mitre").buffer(1e-3 * reach, join_style="mitre")


def _breadth(outline: BaseGeometry) -> float:
    """The shorter side of the tightest rectangle round it (m)."""
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(outline)), axis=0)
    return float(np.linalg.norm(sides, axis=1).min())


def _bridges(sides: Floats, near_water: Floats, size: float) -> Floats:
    """Lines that join the loose ends of a waterline in pairs."""
    points, uses = np.unique(sides.reshape(-1, 2) + 0.0, axis=0, return_counts=True)
    loose = points[uses % 2 == 1]
    breaks, loose = _paired(loose, _LARGEST_BREAK * size)
    strips, loose = _paired(loose, _LARGEST_STRIP * size)
    for start, end in strips:
        off_edge = shapely.distance(shapely.multilinestrings(near_water), shapely.Point((start + end) / 2))
        if off_edge > 0.2 * np.linalg.norm(end - start):
            loose = np.vstack([loose, start])
    if len(loose):
        x, y = loose[0]
        raise InputError(
            f"the waterline is open at x = {x:.4g} m, y = {y:.4g} m (water axes); close the hull there."
        )
    return np.concatenate([breaks, strips])


def _paired(points: Floats, reach: float) -> tuple[Floats, Floats]:
    """Pairs of points within `reach` (m), the nearest first, and the points that are left over."""
    tree = shapely.STRtree(shapely.points(points))
    pairs = tree.query(tree.geometries, predicate="dwithin", distance=reach).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    is_open, chosen = np.ones(len(points), dtype=bool), []
    for pair in pairs[np.argsort(np.linalg.norm(np.diff(points[pairs], axis=1)[:, 0], axis=1))]:
        if is_open[pair].all():
            is_open[pair] = False
            chosen.append(points[pair])
    return np.reshape(chosen, (-1, 2, 2)), points[is_open]
