"""Panels on still water: the lid inside the floats, and the gaps between them."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.waterplane import gap_water, waterplane
from hydro.meshing.cover import cover

# The solve costs the cube of hull and lid together, and the lid needs little detail.
_LID_SHARE = 0.2


def with_lids(
    panels: Panels, *, wavelength: float = math.inf, divisions: int = 1, closed: Mesh | None = None
) -> Panels:
    """The same wetted panels with their lid and gaps, on the same side of each symmetry plane.

    The lid has about a fifth of the hull's panels, or more if `wavelength` (m) needs them. If the hull
    is a pattern with each cell cut `divisions` times each way, say so: the lid then refines alike. If
    its panels have cracks, give the same wetted surface without them as `closed`, to check the lid by.
    """
    whole = panels.unfolded().hull
    planes = [waterplane(body) for body in panels.bodies or [whole]]
    inside = shapely.union_all(planes)
    _check_closes(closed or whole, inside.area)
    if inside.is_empty:
        return replace(panels, lid=Mesh(), gaps=Mesh())
    gaps, side = gap_water(*planes), own_side(panels)
    cells = panels.count / divisions**2
    # A narrow waterplane is a single row of cells, so its length sets their size and not its area.
    allowed = _LID_SHARE * cells
    size = min(max(math.sqrt(inside.area / allowed), 0.4 * inside.length / allowed), wavelength / 2)
    gap_size = max(size, math.sqrt(gaps.area / cells))
    return replace(
        panels,
        lid=cover(inside.intersection(side), size, divisions),
        gaps=cover(gaps.intersection(side), gap_size, divisions),
    )


def _check_closes(hull: Mesh, waterplane_area: float) -> None:
    """A lid in the wrong place would spoil every result unseen, so find its area a second way."""
    projected = -float(hull.areas @ hull.normals[:, 2])
    if abs(projected - waterplane_area) > 0.05 * projected + 1e-3 * hull.areas.sum():
        raise InputError(
            f"the waterline encloses {waterplane_area:.4g} m², but the wetted surface spans {projected:.4g} "
            "m² seen from below; close the holes in the hull, and check that its floats do not overlap."
        )


def own_side(panels: Panels) -> BaseGeometry:
    """A rectangle around the hull that ends at its symmetry planes."""
    points = panels.hull.corners.reshape(-1, 3)[:, :2]
    reach = 2 * np.ptp(panels.unfolded().hull.corners, axis=(0, 1)).max()
    low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
    for axis, plane in enumerate((panels.mirror_x, panels.mirror_y)):
        if plane is None:
            continue
        if points[:, axis].mean() > plane:
            low[axis] = plane
        else:
            high[axis] = plane
    return shapely.box(*low, *high)
