"""Flat outlines of a closed surface, for drawings."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from hydro.core.arrays import Floats
from hydro.geometry.plates import Plate

PLATE, PLATE_EDGE = "#d3ead9", "#1f6f43"


def shadow(triangles: Floats) -> shapely.Geometry:
    """The area that triangles (n, corner, two coordinates) cover.

    A union of many thousand triangles takes seconds. So the plane is cut along the few sides at which the
    cover changes, and the pieces that lie in some triangle are united.
    """
    size = float(np.ptp(triangles, axis=(0, 1)).max())
    first, second = (triangles[:, 1:] - triangles[:, :1]).transpose(1, 2, 0)
    areas = (first[0] * second[1] - first[1] * second[0]) / 2
    anticlockwise = np.where(areas[:, None, None] > 0, triangles, triangles[:, ::-1])
    anticlockwise = anticlockwise[np.abs(areas) > 1e-10 * size**2]
    borders = shapely.union_all(shapely.linestrings(_unshared_sides(anticlockwise)), grid_size=1e-6 * size)
    pieces = shapely.get_parts(shapely.polygonize([borders]))
    tree = shapely.STRtree(shapely.polygons(anticlockwise))
    covered, _ = tree.query(shapely.point_on_surface(pieces), predicate="dwithin", distance=1e-9 * size)
    return shapely.union_all(pieces[np.unique(covered)]).buffer(1e-5 * size).simplify(2e-4 * size)


def _unshared_sides(anticlockwise: Floats) -> Floats:
    """The sides with more triangles to one hand than to the other, shape (side, end, two coordinates)."""
    points, corners = np.unique(anticlockwise @ [1, 1j], return_inverse=True)
    starts = corners.reshape(-1, 3)
    ends = np.roll(starts, -1, axis=1)
    sides, which = np.unique(
        np.minimum(starts, ends) * len(points) + np.maximum(starts, ends), return_inverse=True
    )
    balance = np.bincount(which.ravel(), np.sign(ends - starts).ravel())
    unshared = points[np.stack(np.divmod(sides[balance != 0], len(points)), axis=1)]
    return np.stack([unshared.real, unshared.imag], axis=-1)


def section(triangles: Floats, offsets: Floats) -> shapely.Geometry:
    """Where a plane cuts the solid. offsets: of each corner from the plane, shape (n, corner)."""
    size = float(np.ptp(triangles, axis=(0, 1)).max())
    crosses = (offsets > 0) != np.roll(offsets > 0, -1, axis=1)
    start, end = triangles[crosses], np.roll(triangles, -1, axis=1)[crosses]
    before, after = offsets[crosses][:, None], np.roll(offsets, -1, axis=1)[crosses][:, None]
    if not len(start):
        return shapely.Polygon()
    # This form gives the same point, to the last digit, from both triangles of an edge.
    lines = shapely.multilinestrings(((before * end - after * start) / (before - after)).reshape(-1, 2, 2))
    return shapely.build_area(shapely.unary_union(lines, grid_size=1e-6 * size)).simplify(2e-4 * size)


def draw_plate(panel: Axes, plate: Plate, view: Floats, zorder: float) -> None:
    """Seen on its edge a plate is a line. `view` turns a point into the panel's axes, shape (xyz, 2)."""
    facets = plate.facets
    panel.add_collection(
        PolyCollection(list(facets.corners @ view), fc=PLATE, ec=PLATE, lw=0.3, zorder=zorder)
    )
    rim = facets.vertices[facets.open_edges] @ view
    panel.add_collection(LineCollection(list(rim), colors=PLATE_EDGE, linewidths=1.4, zorder=zorder))


def fill(panel: Axes, area: shapely.Geometry, **look: Any) -> None:
    for piece in shapely.get_parts(shapely.orient_polygons(area)):  # a hole must run against its outline
        if isinstance(piece, shapely.Polygon) and not piece.is_empty:
            rings = [Path(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(piece)]
            panel.add_patch(PathPatch(Path.make_compound_path(*rings), **look))
