"""Flat patches with a curved border, such as a tube's end, fitted to the panels next to them.

Two polygons drawn in one curve leave slits between them. At a sharp edge the panels are as narrow as those
slits, and the results would scatter from one resolution to the next.
"""

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.topology import unit
from hydro.meshing.facets.patches import Patch

_FLAT = np.cos(np.radians(0.5))


def curved_sides(patch: Patch, tolerance: float) -> dict[int, Floats]:
    """Of a flat patch, the points of its first (0) and last (-1) long side, where that is not straight."""
    region = patch.region
    is_bent = region.normals @ unit(region.areas @ region.normals) < _FLAT
    if region.areas @ is_bent > 1e-3 * region.areas.sum():
        return {}
    start, end, _ = region.border
    level = region.vertices @ patch.along
    low, high = np.sort([level[start], level[end]], axis=0)
    is_long = (high > patch.start) & (low < patch.stop)
    curves = {}
    for side, chosen in ((0, level[end] < level[start]), (-1, level[end] > level[start])):
        corners = np.unique([start[is_long & chosen], end[is_long & chosen]])
        curve = region.vertices[corners[np.argsort(level[corners])]]
        chord = unit(curve[-1:] - curve[:1])
        if len(curve) > 2 and np.abs(np.cross(curve - curve[0], chord)).max() > tolerance:
            curves[side] = curve
    return curves


def fitted(
    patch: Patch, points: Floats, across: Floats, curves: dict[int, Floats], nodes: Floats, tolerance: float
) -> Floats:
    """The grid (across, along, xyz) with its stations moved to the neighbours' `nodes` on its `curves`.

    across: where its points stand along each station, from 0 to 1.
    """
    sides = {0: points[0], -1: points[-1]}
    for side, curve in curves.items():
        found = _nodes_on(patch, curve, nodes, tolerance)
        # The patch keeps its ends, and its own points wherever no finished neighbour runs along it.
        own = np.arange(points.shape[1])
        places = np.interp(found @ patch.along, sides[side] @ patch.along, own)
        is_kept = np.abs(own[:, None] - places).min(axis=1, initial=np.inf) > 1.5
        is_kept[[0, -1]] = True
        merged = np.concatenate([found, sides[side][is_kept]])
        sides[side] = merged[np.argsort(merged @ patch.along)]
    levels = _spread(np.concatenate([sides[side] @ patch.along for side in curves]), points[0] @ patch.along)
    first, last = (
        np.transpose([np.interp(levels, side @ patch.along, values) for values in side.T])
        for side in sides.values()
    )
    return np.asarray(first + across[:, None, None] * (last - first))


def _nodes_on(patch: Patch, curve: Floats, nodes: Floats, tolerance: float) -> Floats:
    nodes = nodes[(nodes @ patch.along > patch.start) & (nodes @ patch.along < patch.stop)]
    nodes = nodes[np.argsort(nodes @ patch.along)]
    at = np.searchsorted(curve @ patch.along, nodes @ patch.along).clip(1, len(curve) - 1)
    distance = np.linalg.norm(np.cross(nodes - curve[at], unit(curve[at] - curve[at - 1])), axis=1)
    return np.asarray(nodes[distance < tolerance])


def _spread(levels: Floats, own: Floats) -> Floats:
    """The levels, less those that crowd another or an end, by the measure of the patch's `own` stations."""
    levels = np.sort(levels)
    kept, last = [own[0]], 0.0
    for level, place in zip(levels, np.interp(levels, own, np.arange(len(own))), strict=True):
        if last + 0.1 < place < len(own) - 1.1:
            kept.append(level)
            last = place
    return np.array([*kept, own[-1]])
