"""A grid of points on a patch: stations along it, and points spaced out along each station's curve.

A flat patch with a curved border, such as a tube's end, is fitted to the panels next to it. Two polygons
drawn in one curve leave slits between them. At a sharp edge the panels are as narrow as those slits, and the
results would scatter from one resolution to the next.
"""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import OFF_TIES
from hydro.geometry.mesh import grid
from hydro.geometry.topology import unit
from hydro.meshing.facets.patches import Patch

# A cell of the pattern turns through no more than about this.
_CELL_TURN = np.radians(50)
# The flow is singular at an edge that folds by more than this, so cells shrink towards it.
_SHARP = np.radians(50)
_SURVEY = np.linspace(0, 1, 33)

_FLAT = np.cos(np.radians(0.5))


@dataclass(frozen=True, eq=False)
class Spacing:
    """How one direction of a patch is divided.

    cells: of the pattern; under 1 for a direction too small to need refining from the start.
    effort: the share of the cells that lies before each fraction of the way in `_SURVEY`.
    """

    cells: float
    effort: Floats
    sharp_ends: tuple[bool, bool]

    def fractions(self, resolution: int) -> Floats:
        even = np.linspace(0, 1, int(np.ceil(self.cells * resolution)) + 1)
        first, last = (np.pi / 2 * sharp for sharp in self.sharp_ends)
        if first or last:
            wave = np.sin((first + last) * even - first)
            even = (wave - wave[0]) / (wave[-1] - wave[0])
        return np.interp(even, self.effort, _SURVEY)


class Stations:
    """The grids on one patch. Every point of them lies on the patch's own triangles."""

    def __init__(self, patch: Patch, cell_size: float, crease: float, tolerance: float) -> None:
        self._patch, self._tolerance = patch, tolerance
        vertices = patch.region.vertices
        start, end, fold = patch.region.border
        folds = self._side_means(fold)
        on_water = np.minimum(vertices[start, 2], vertices[end, 2]) >= -tolerance / 4
        self._on_water = [share > 0.9 for share in self._side_means(on_water.astype(float))]
        survey = patch.points(_SURVEY, _SURVEY)
        self._curves = _curved_sides(patch, tolerance)
        self.area = float(grid(survey).areas.sum())
        self.along = _spacing(survey, cell_size, folds[:2], crease)
        self.across = _spacing(survey.swapaxes(0, 1), cell_size, folds[2:], crease)

    def grid(self, resolution: int) -> Floats:
        """Points (across, along, xyz), with each cell of the pattern cut `resolution` times each way."""
        points = self._patch.points(self.along.fractions(resolution), self.across.fractions(resolution))
        for side, on_water in zip(grid_sides(points), self._on_water, strict=True):
            if on_water:
                side[:, 2] = 0
        return np.ascontiguousarray(points.swapaxes(0, 1))

    @property
    def follows(self) -> bool:
        """Whether the patch is flat with a curved border, and so takes its stations from its neighbours."""
        return bool(self._curves)

    def grid_beside(self, nodes: Floats, resolution: int) -> Floats:
        """The grid of a patch that `follows`, given the nodes on the borders of those that do not."""
        across = self.across.fractions(resolution)
        return _fitted(self._patch, self.grid(resolution), across, self._curves, nodes, self._tolerance)

    def _side_means(self, values: Floats) -> list[float]:
        """Average a value, given for each piece of the border, along each of the patch's four sides.

        They are the first and the last station, then the start and the end of the stations' curves.
        """
        patch = self._patch
        start, end = patch.region.vertices[np.array(patch.region.border[:2])]
        low, high = np.sort([start @ patch.along, end @ patch.along], axis=0)
        side = np.select(
            [high <= patch.start, low >= patch.stop, (end - start) @ patch.along < 0], [0, 1, 2], 3
        )
        length = np.linalg.norm(end - start, axis=1)
        totals, lengths = (np.bincount(side, weights, minlength=4) for weights in (values * length, length))
        return list(totals / np.maximum(lengths, self._tolerance))


def grid_sides(points: Floats) -> tuple[Floats, ...]:
    """Views of the first and last row, and the first and last column."""
    return points[0], points[-1], points[:, 0], points[:, -1]


def _spacing(survey: Floats, cell_size: float, folds: list[float], crease: float) -> Spacing:
    """The division along the first index of a fine, even grid: by length, and closer where it curves."""
    steps = np.diff(survey, axis=0)
    lengths = np.linalg.norm(steps, axis=2)
    is_long = lengths.sum(axis=0) > 0.25 * lengths.sum(axis=0).max()
    tangents = unit(steps[:, is_long])
    turns = np.linalg.norm(np.diff(tangents, axis=0), axis=2)
    turn = turns.mean(axis=1)
    # Spread out, so that the facets of a curved surface do not draw the points to their edges.
    nearness = np.exp(-(((_SURVEY[1:, None] - _SURVEY[1] / 2 - _SURVEY[1:-1]) / 0.12) ** 2))
    turn = nearness / nearness.sum(axis=0) @ turn
    effort = np.r_[0, np.cumsum(np.hypot(lengths[:, is_long].mean(axis=1) / cell_size, turn / _CELL_TURN))]
    sharp = (folds[0] > _SHARP, folds[1] > _SHARP)
    cells = float(effort[-1])
    if cells > 0.3 or min(folds) >= crease:
        for_edges = sum(sharp) if cells > 0.5 else 0
        cells = max(1, int(cells + 0.6 + OFF_TIES), for_edges)
    return Spacing(max(cells, 1e-3), effort / effort[-1], sharp)


def _curved_sides(patch: Patch, tolerance: float) -> dict[int, Floats]:
    """The points of a flat patch's first (0) and last (-1) long side, where that is not straight."""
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


def _fitted(
    patch: Patch, points: Floats, across: Floats, curves: dict[int, Floats], nodes: Floats, tolerance: float
) -> Floats:
    """The grid (across, along, xyz) with its stations moved to the neighbours' `nodes` on its `curves`.

    across: where its points stand along each station, from 0 to 1.
    """
    sides = {0: points[0], -1: points[-1]}
    for side, curve in curves.items():
        shared = _nodes_on(patch, curve, nodes, tolerance)
        # The patch keeps its ends, and its own points wherever no finished neighbour runs along it.
        own = np.arange(points.shape[1])
        places = np.interp(shared @ patch.along, sides[side] @ patch.along, own)
        is_kept = np.abs(own[:, None] - places).min(axis=1, initial=np.inf) > 1.5
        is_kept[[0, -1]] = True
        merged = np.concatenate([shared, sides[side][is_kept]])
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
