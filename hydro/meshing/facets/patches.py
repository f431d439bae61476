"""Dividing a surface into patches, each of which a row of parallel stations covers with one grid.

The surface is parted at its creases, then cut by planes until each part faces roughly one way. Such a
part is cut across, at every corner and turning point of its border, into four-sided patches. Only the
shape decides the cuts, so twelve triangles and 50,000 slivers of the same hull give the same patches.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.geometry.lofts.curves import girths
from hydro.geometry.topology import edge_keys, pairs_of, unit
from hydro.meshing.facets.region import Region

# No normal of a patch is further from the patch's own than the angle with this cosine (72°).
_LEAST_COSINE = 0.3
# The border of a patch bends by more than this only at its four corners.
CORNER = np.radians(35)
_MOST_SLANT = 0.1  # of a frame that is not along one of the hull's axes; see `_slant`


@dataclass(frozen=True, eq=False)
class Patch:
    """A region that every plane between `start` and `stop` along the unit vector `along` meets in one curve.

    The curve advances along `across`, and across × along points out of the hull.
    A first or last curve that is shorter than `tolerance` (m) is a point.
    """

    region: Region
    along: Floats
    across: Floats
    start: float
    stop: float
    tolerance: float

    def points(self, along: Floats, across: Floats) -> Floats:
        """The points (along, across, xyz) at fractions of the way. Each lies on the patch's triangles."""
        levels = np.interp(along, *self._stations)
        (low, high), (first, second) = self._edges
        station, edge = np.nonzero((low <= levels[:, None]) & (levels[:, None] < high))
        share = (levels[station] - low[edge]) / (high[edge] - low[edge])
        curves = first[edge] + share[:, None] * (second[edge] - first[edge])
        curves = curves[np.lexsort((curves @ self.across, station))]
        # The curves of all stations are joined into one line, so that one interpolation serves.
        girth = girths(curves)
        counts = np.bincount(station, minlength=len(levels))
        ends = np.cumsum(counts)
        begin, length = girth[ends - counts], girth[ends - 1] - girth[ends - counts]
        is_tip = (length < self.tolerance) & ((levels == self.start) | (levels == self.stop))
        places = begin[:, None] + length[:, None] * np.where(is_tip[:, None], 0.5, across)
        return np.stack([np.interp(places, girth, values) for values in curves.T], axis=-1)

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        """The levels of the low and the high end of each edge, and those ends."""
        edges = np.array(pairs_of(np.unique(edge_keys(self.region.triangles))))
        level = self.region.vertices @ self.along
        edges = np.take_along_axis(edges, level[edges].argsort(axis=0), axis=0)
        return level[edges], self.region.vertices[edges]

    @cached_property
    def _stations(self) -> tuple[Floats, Floats]:
        """Fractions of the length of the two long sides, and the levels of the stations there."""
        start, end, _ = self.region.border
        level = self.region.vertices @ self.along
        low, high = np.sort([level[start], level[end]], axis=0)
        is_long = (high > self.start) & (low < self.stop) & (high > low)
        length = np.linalg.norm(self.region.vertices[end] - self.region.vertices[start], axis=1)
        rate = length[is_long] / (high - low)[is_long]
        marks, at = np.unique(
            np.r_[low[is_long], high[is_long]].clip(self.start, self.stop), return_inverse=True
        )
        girth = np.cumsum(np.cumsum(np.bincount(at, np.r_[rate, -rate]))[:-1] * np.diff(marks))
        return np.r_[0, girth / girth[-1]], marks


def patches(
    region: Region, crease: float, axes: Floats, tolerance: float, corner: float = CORNER
) -> Iterator[Patch]:
    """Stations prefer to lie square to one of the rows of `axes`. Detail under `tolerance` (m) is lost.

    No patch has a fold of `crease` inside it, or a bend of `corner` within a side (rad).
    """
    waiting: list[tuple[Region, Floats | None]] = [(region, None)]
    while waiting:
        whole, inherited = waiting.pop()
        for triangles in whole.smooth_parts(crease):
            part = whole.subset(triangles)
            if _is_negligible(part, tolerance):
                continue
            frame = inherited
            if frame is None:
                frame = _best_frame(part, axes, tolerance, corner)
            if frame is None:
                waiting += [(half, None) for half in _flatter_halves(part, axes, tolerance / 4)]
                continue
            start, breaks, stop = _breaks(part, frame[0], tolerance, corner)
            if len(breaks):
                middle = breaks[len(breaks) // 2]
                waiting += [(half, frame) for half in part.split(frame[0], middle, tolerance / 4)]
            elif _curves_at(part, frame[0], (start + stop) / 2) > 1 and stop > start:
                # Strips that only a neck at one end holds together come apart once the ends are cut off.
                waiting.append((part.split(frame[0], start, 0)[1].split(frame[0], stop, 0)[0], frame))
            elif stop > start:
                yield Patch(part, frame[0], frame[1], start, stop, tolerance)


def _curves_at(part: Region, along: Floats, level: float) -> int:
    start, end, _ = part.border
    is_past = part.vertices @ along > level
    return int(np.count_nonzero(is_past[end] & ~is_past[start]))


def _is_negligible(part: Region, tolerance: float) -> bool:
    return bool(part.areas.sum() < tolerance * np.linalg.norm(np.ptp(part.vertices, axis=0)))


def _normal_axes(part: Region) -> Floats:
    """The principal directions of the normals; on a tube or a cone the first is its axis."""
    spread = part.normals - np.average(part.normals, axis=0, weights=part.areas)
    return np.asarray(np.linalg.eigh(np.einsum("t,tx,ty->xy", part.areas, spread, spread))[1].T)


def _best_frame(part: Region, axes: Floats, tolerance: float, corner: float) -> Floats | None:
    """The rows `along` and `across` that give the fewest, squarest patches; None if it is too curved."""
    start, end, _ = part.border
    if not len(start):
        return None
    mean = unit(part.areas @ part.normals)
    steps = part.vertices[end] - part.vertices[start]
    longest = steps[np.argsort(np.linalg.norm(steps, axis=1))[-2:]]
    # A few facets that lean over, too small to matter, must not force a cut.
    normals = part.normals[part.areas > 1e-2 * tolerance**2]
    best, least = None, np.inf
    for rank, along in enumerate([*axes, *_normal_axes(part), *unit(np.cross(mean, longest))]):
        across = unit(np.cross(along, mean))
        if (normals @ np.cross(across, along)).min(initial=1) < _LEAST_COSINE or not across.any():
            continue
        slant = _slant(along, steps)
        # A frame askew may just hold a part that is better halved. Its stations would cross every fold.
        if rank >= len(axes) and best is None and slant > _MOST_SLANT:
            continue
        breaks = _breaks(part, along, tolerance, corner)[1]
        cuts = np.count_nonzero(np.diff(breaks, prepend=-np.inf) > tolerance)
        # Among frames that are about as good, the hull's own axes win, and then the earlier one.
        cost = cuts + slant + 0.05 * (rank >= len(axes)) + 1e-3 * rank
        if cost < least:
            best, least = np.array([along, across]), cost
    return best


def _slant(along: Floats, steps: Floats) -> float:
    """From 0 to 1, how far the long sides of a border depart from a direction."""
    length, advance = np.linalg.norm(steps, axis=1), np.abs(steps @ along)
    is_long_side = advance > 0.01 * length
    return float(1 - advance.sum() / max(length[is_long_side].sum(), advance.sum(), 1e-300))


def _breaks(part: Region, along: Floats, tolerance: float, corner: float) -> tuple[float, Floats, float]:
    """Find along a direction the first station, where the part must be cut across, and the last station."""
    level = part.vertices @ along
    marks = np.sort(level[_turning_points(part, level, tolerance, corner)])
    low, high = level.min(), level.max()
    if high - low <= 2 * tolerance:
        return high, np.empty(0), low
    start = marks[marks <= low + tolerance].max(initial=low)
    stop = marks[marks >= high - tolerance].min(initial=high)
    return start + 1e-6 * tolerance, marks[(marks > start) & (marks < stop)], stop - 1e-6 * tolerance


def _turning_points(part: Region, level: Floats, tolerance: float, corner: float) -> Integers:
    """The vertices where the border has a corner, turns back, leaves still water or meets itself."""
    start, end, _ = part.border
    onward = part.onward
    rise = np.sign(level[end] - level[start])
    turns = (rise * rise[onward] <= 0) | (part.bends(1e-3 * tolerance) > corner)
    on_water = np.minimum(part.vertices[start, 2], part.vertices[end, 2]) >= -tolerance / 4
    return np.asarray(end[turns | (on_water != on_water[onward]) | (np.bincount(start)[end] > 1)])


def _flatter_halves(part: Region, axes: Floats, snap: float) -> tuple[Region, Region]:
    """The part cut through its middle by the plane that best separates its normals."""
    size = np.linalg.norm(np.ptp(part.vertices, axis=0))
    best, most = (part, part), -np.inf
    for rank, normal in enumerate([*axes, *_normal_axes(part)]):
        level = part.vertices @ normal
        if np.ptp(level) <= 4 * snap:
            continue
        halves = part.split(normal, (level.min() + level.max()) / 2, snap)
        flatness = sum(np.linalg.norm(half.areas @ half.normals) for half in halves) / part.areas.sum()
        # Where no cut helps yet, the one across the longest direction is sure to in the end.
        merit = flatness + 0.05 * np.ptp(level) / size - 0.03 * (rank >= len(axes)) - 1e-4 * rank
        if merit > most:
            best, most = halves, merit
    return best
