"""Panels on still water: the lid inside the floats, and the gaps between them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels
from hydro.geometry.waterplane import gap_water, waterplane

# The solve costs the cube of hull and lid together, and the lid needs little detail.
_LID_SHARE = 0.2
# How far a lid may fall short of a curved waterline, as a fraction of a panel's side.
_MARGIN = 0.06


def with_lids(panels: Panels, *, wavelength: float = math.inf, divisions: int = 1) -> Panels:
    """The same wetted panels with their lid and gaps, on the same side of each symmetry plane.

    The lid has about a fifth of the hull's panels, or more if `wavelength` (m) needs them. If the hull
    is a pattern with each cell cut `divisions` times each way, say so: the lid then refines alike.
    """
    inside = waterplane(panels.unfolded().hull)
    if inside.is_empty:
        return Panels(panels.hull, mirror_x=panels.mirror_x, mirror_y=panels.mirror_y)
    gaps, side = gap_water(inside), _own_side(panels)
    cells = panels.count / divisions**2
    size = min(math.sqrt(inside.area / (_LID_SHARE * cells)), wavelength / 2)
    gap_size = max(size, math.sqrt(gaps.area / cells))
    return replace(
        panels,
        lid=cover(inside.intersection(side), size, divisions),
        gaps=cover(gaps.intersection(side), gap_size, divisions),
    )


def _own_side(panels: Panels) -> BaseGeometry:
    """A rectangle around the hull that ends at its symmetry planes."""
    points = panels.hull.corners.reshape(-1, 3)[:, :2]
    reach = 2 * np.ptp(panels.unfolded().hull.corners, axis=(0, 1)).max()
    low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
    for axis, plane in enumerate((panels.mirror_x, panels.mirror_y)):
        if plane is not None:
            (low if points[:, axis].mean() > plane else high)[axis] = plane
    return shapely.box(*low, *high)


def cover(region: BaseGeometry, size: float, divisions: int = 1) -> Mesh:
    """Panels at z = 0, normals down, that fill a region and never leave it.

    The region is cut into cells of about `size` (m), and each cell `divisions` times each way.
    """
    pieces = [part for part in shapely.get_parts(region) if part.area > 1e-6 * size * part.length]
    return join(_cover_piece(piece.simplify(1e-7 * size), size, divisions) for piece in pieces)


def _cover_piece(piece: BaseGeometry, size: float, divisions: int) -> Mesh:
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(piece)]
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    axes = _long_axes(piece)
    margin = _MARGIN * min(size, 4 * piece.area / piece.length) / divisions
    meshes = []
    for band in _bands(sides @ axes.T, 1e-7 * size):
        for ends in _trapezoids(band, margin, size / divisions):
            length = ends[1, 0] - ends[0, 0]
            across = max(1, _cells(np.mean(ends[:, 2] - ends[:, 1]), size)) * divisions
            along = _cells(length, size) * divisions or max(1, _cells(length * divisions, size))
            x, low, high = np.linspace(ends[0], ends[1], along + 1).T
            y = np.linspace(high, low, across + 1, axis=1)
            meshes.append(grid((x[:, None, None] * axes[0] + y[..., None] * axes[1]) @ np.eye(2, 3)))
    return join(meshes)


def _cells(length: float, size: float) -> int:
    # Not a plain rounding: simple proportions would sit on its ties, and round-off would decide them.
    return int(length / size + 0.5137)


def _long_axes(piece: BaseGeometry) -> Floats:
    """Rows: the unit vectors along and across a piece. They are x and y unless it lies askew."""
    x0, y0, x1, y1 = piece.bounds
    tightest = shapely.oriented_envelope(piece)
    if tightest.area > 0.9 * (x1 - x0) * (y1 - y0):
        along = np.array([1.0, 0.0] if x1 - x0 > 0.99 * (y1 - y0) else [0.0, 1.0])
    else:
        along = max(np.diff(shapely.get_coordinates(tightest), axis=0), key=np.linalg.norm)
    return np.asarray(np.array([along, [-along[1], along[0]]]) / np.linalg.norm(along))


def _bands(sides: Floats, tolerance: float) -> list[Floats]:
    """A polygon cut along y into bands that lie between two curves; each has rows (x, low y, high y)."""
    start, end = sides[:, 0], sides[:, 1]
    bands: list[list[Floats]] = []
    growing: list[list[Floats]] = []
    for x0, x1 in pairwise(np.unique(start[:, 0])):
        if x1 - x0 <= tolerance:
            continue
        cut = (start[:, 0] <= x0) != (end[:, 0] <= x0)
        slope = (end[cut, 1] - start[cut, 1]) / (end[cut, 0] - start[cut, 0])
        y = start[cut, 1] + slope * (np.array([[x0], [x1]]) - start[cut, 0])
        left, right = y[:, np.argsort(y.sum(axis=0))].reshape(2, -1, 2)
        previous, growing = growing, []
        for first, last in zip(left, right, strict=True):
            band = next((b for b in previous if np.abs(b[-1][1:] - first).max() <= 100 * tolerance), None)
            if band is None or band[-1][0] > x0:
                band = [np.array([x0, *first])]
                bands.append(band)
            band.append(np.array([x1, *last]))
            growing.append(band)
    return [np.array(band) for band in bands]


def _trapezoids(band: Floats, margin: float, side: float) -> Iterator[Floats]:
    """The end rows of a few trapezoids inside a band, which leave about `margin` of it bare."""
    x, low, high = band.T
    area, length = np.trapezoid(high - low, x), x[-1] - x[0]
    if area <= margin * side / 10 or length <= margin:
        return
    chords = np.stack([np.interp(x, x[[0, -1]], y[[0, -1]]) for y in (low, high)], axis=1)
    outside = (band[:, 1:] - chords) * [1, -1]
    ends = band[[0, -1]] + [0, outside[:, 0].max(), -outside[:, 1].max()]
    widths = ends[:, 2] - ends[:, 1]
    if len(band) == 2 or (widths.min() >= 0 and area - widths.mean() * length <= margin * length):
        yield ends
    else:
        worst = 1 + int(np.abs(outside[1:-1]).sum(axis=1).argmax())
        yield from _trapezoids(band[: worst + 1], margin, side)
        yield from _trapezoids(band[worst:], margin, side)
