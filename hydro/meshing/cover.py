"""Filling a region of still water with panels."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import OFF_TIES
from hydro.geometry.mesh import Mesh, grid, join

# A sharper turn of the outline is a corner, and gets a mesh line.
_CORNER = math.radians(40)
# A strip thinner than this fraction of a cell stays bare: slivers on the surface harm a solve.
_SLIVER = 0.05


def cover(region: BaseGeometry, size: float, divisions: int = 1) -> Mesh:
    """Panels at z = 0, normals down, that fill a region and never leave it.

    The region is cut into cells of about `size` (m), and each cell `divisions` times each way.
    """
    pieces = [part for part in shapely.get_parts(region) if part.area > 1e-6 * size * part.length]
    meshes = []
    for piece in pieces:
        for band, axes in bands_of(piece, size):
            meshes.append(_turned(_cover_band(band, size, divisions), axes))
    return join(meshes)


def bands_of(piece: BaseGeometry, size: float) -> list[tuple[Floats, Floats]]:
    """A polygon as bands between two curves without corners: rows (x, low y, high y), and their axes."""
    piece = piece.simplify(1e-7 * size)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(piece)]
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    axes = _long_axes(piece)
    shortest = _SLIVER * min(size, 4 * piece.area / piece.length)
    bands = [part for band in _bands(sides @ axes.T, 1e-7 * size) for part in _split_at_corners(band)]
    return [(band, axes) for band in bands if np.ptp(band[:, 0]) > shortest]


def _turned(flat: Mesh, axes: Floats) -> Mesh:
    return Mesh(flat.vertices[:, :2] @ axes @ np.eye(2, 3), flat.faces)


def _cover_band(band: Floats, size: float, divisions: int) -> Mesh:
    steps = np.diff(band, axis=0)
    distance = np.concatenate([[0], np.cumsum(np.hypot(steps[:, 0], np.abs(steps[:, 1:]).mean(axis=1)))])
    along = _cells(distance[-1], size) * divisions
    rows = _inscribed(band, np.interp(np.linspace(0, distance[-1], along + 1), distance, band[:, 0]))
    meshes = []
    for first in range(0, along, divisions):
        x, low, high = rows[first : first + divisions + 1].T
        across = _cells(np.trapezoid(high - low) / divisions, size) * divisions
        y = np.linspace(high, low, across + 1, axis=1)
        mesh = grid(np.stack(np.broadcast_arrays(x[:, None], y, 0.0), axis=-1))
        # Where the band is thinner than its curvature, the two edges have crossed.
        crossed = np.repeat(high - low < -1e-7 * size, across + 1)
        meshes.append(mesh.subset(crossed[mesh.faces].sum(axis=1) == 0))
    return join(meshes)


def _inscribed(band: Floats, x: Floats) -> Floats:
    """Rows of a band at `x`, drawn in where the chords between them would leave it."""
    edges = [x]
    interval = np.clip(np.searchsorted(x, band[:, 0]) - 1, 0, len(x) - 2)
    for edge, inward in ((band[:, 1], 1), (band[:, 2], -1)):
        y = np.interp(x, band[:, 0], edge)
        excess, shift = inward * (edge - np.interp(band[:, 0], x, y)), np.zeros(len(x))
        np.maximum.at(shift, np.concatenate([interval, interval + 1]), np.tile(excess, 2))
        edges.append(y + inward * shift)
    return np.stack(edges, axis=1)


def _cells(length: float, size: float) -> int:
    return max(1, int(length / size + 0.5 + OFF_TIES))


def _long_axes(piece: BaseGeometry) -> Floats:
    """The unit vectors along and across a piece, as rows. They are x and y unless it lies askew."""
    x0, y0, x1, y1 = piece.bounds
    tightest = shapely.oriented_envelope(piece)
    if tightest.area <= 0.9 * (x1 - x0) * (y1 - y0):
        along = max(np.diff(shapely.get_coordinates(tightest), axis=0), key=np.linalg.norm)
    elif x1 - x0 > 0.99 * (y1 - y0):
        along = np.array([1.0, 0.0])
    else:
        along = np.array([0.0, 1.0])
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


def _split_at_corners(band: Floats) -> list[Floats]:
    steps = np.diff(band, axis=0)
    turns = np.abs(np.diff(np.arctan2(steps[:, 1:], steps[:, :1]), axis=0)).max(axis=1)
    cuts = [0, *(1 + np.flatnonzero(turns > _CORNER)), len(band) - 1]
    return [band[first : last + 1] for first, last in pairwise(cuts)]
