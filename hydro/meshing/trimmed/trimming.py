"""The part of a face that the water wets, as a polygon in the face's own plane.

Only tests of inside and outside are used. The curve on which a test changes is found on a grid, and its
chords are then halved until they keep to it. The curves cut the face into pieces, and one point decides
for each piece. Where the faces of two solids coincide, the surface belongs to the later solid.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from hydro.core.arrays import Booleans, Floats
from hydro.geometry.booleans import COINCIDENT
from hydro.meshing.trimmed.faces import LoftFace, LoftSolid

# Takes places (n, 2) on a face.
Test = Callable[[Floats], Booleans]

_TOLERANCE = 1e-5  # of a chord, as a share of the thinner solid
_SPACING = 0.08  # of the grid, likewise
_MOST_LINES = 400  # of the grid, each way
# Of a cell. Round dimensions put tangent contacts at round shares of a face, and a line of the grid that ran
# along one would find a strip too thin to follow.
_SHIFT = 0.1371
_MOST_HALVINGS = 24
_MOST_CHORDS = 10_000  # halved at a time; more than that are lost between curves, and would only multiply
_PARTS = np.linspace(0, 1, 9)
_OFFSETS = np.r_[0, 2.0 ** np.array([-9, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3])]  # in chords


@dataclass(frozen=True, eq=False)
class WettedRegion:
    """The wet part of a face, as polygons that follow its true outline within `tolerance` (m)."""

    face: LoftFace
    polygons: list[shapely.Polygon]
    tolerance: float


@dataclass(frozen=True, eq=False)
class Trimmer:
    """Finds the wet part of each face of some solids.

    mirrors: the planes of symmetry, whose high side is kept.
    grazing: a face that keeps so near (m) to still water or to a mirror lies in it.
    fineness: of the grid on which curves are found; 1 is usual.
    """

    solids: Sequence[LoftSolid]
    mirrors: Sequence[float | None]
    draft: float
    grazing: float
    fineness: float

    def wetted(self, own: LoftSolid, face: LoftFace) -> WettedRegion:
        survey = _Grid.over(face, 32)
        near = [solid for solid in self.solids if solid is not own and survey.cells_near(solid).any()]
        thinnest = max(min(solid.thickness for solid in [own, *near]), own.thickness / 30)
        tolerance = _TOLERANCE * min(thinnest, self.draft)
        region = self._within_planes(survey, tolerance)

        order = list(self.solids)
        earlier = [solid for solid in near if order.index(solid) < order.index(own)]
        # Some solids hide all that they hold. The largest go first, to leave the least to the others.
        hiding = [solid for solid in near if solid not in earlier]
        while earlier and earlier[-1].is_subtracted == own.is_subtracted:
            hiding.append(earlier.pop())
        for solid in sorted(hiding, key=lambda solid: -solid.thickness):
            holds = self._holding(solid, own, face, either_side=order.index(solid) > order.index(own))
            curves = self._curves(holds, survey, region, solid, own, tolerance)
            region = _without(region, curves, holds)

        tests = [self._holding(solid, own, face, either_side=False) for solid in earlier]

        def is_hidden(places: Floats) -> Booleans:
            is_filled = np.zeros(len(places), dtype=bool)
            for solid, holds in zip(earlier, tests, strict=True):
                is_filled[holds(places)] = not solid.is_subtracted
            return np.asarray(is_filled != own.is_subtracted)

        chords = [np.empty((0, 2, 2))]
        for solid, holds in zip(earlier, tests, strict=True):
            chords.append(self._curves(holds, survey, region, solid, own, tolerance))
        region = _without(region, np.concatenate(chords), is_hidden).simplify(tolerance / 2)
        polygons = [part for part in shapely.get_parts(region) if part.area > 5 * tolerance * part.length]
        return WettedRegion(face, polygons, tolerance)

    def _within_planes(self, survey: "_Grid", tolerance: float) -> BaseGeometry:
        """What lies under water, and on the high side of the mirrors."""
        face = survey.face
        region = face.outline
        for axis, plane in [(2, 0.0), *enumerate(self.mirrors)]:
            if plane is None:
                continue
            beyond = _beyond(survey.points, axis, plane)
            if np.abs(beyond).max() < self.grazing or beyond.min() > survey.radii.max():
                return shapely.Polygon()
            if beyond.max() > -survey.radii.max():
                test = partial(_is_beyond, face, axis, plane)
                grid = _Grid.over(face, round(64 * self.fineness))
                region = _without(region, _traced(test, grid, region, tolerance), test)
        return region

    def _holding(self, solid: LoftSolid, own: LoftSolid, face: LoftFace, *, either_side: bool) -> Test:
        """Whether the solid holds what lies just in front of the face, or else just behind it."""
        hair = max(COINCIDENT * min(solid.thickness for solid in self.solids), solid.blur, own.blur)

        def holds(places: Floats) -> Booleans:
            points, normals = face.points_and_normals(places)
            if either_side:
                both = np.concatenate([points + hair * normals, points - hair * normals])
                return np.asarray(solid.contains(both).reshape(2, -1).any(axis=0))
            return solid.contains(points + hair * normals)

        return holds

    def _curves(
        self,
        holds: Test,
        grid: "_Grid",
        region: BaseGeometry,
        solid: LoftSolid,
        own: LoftSolid,
        tolerance: float,
    ) -> Floats:
        if region.is_empty:
            return np.empty((0, 2, 2))
        spacing = _SPACING * min(solid.thickness, own.thickness) / self.fineness
        while (finer := grid.halved(grid.cells_near(solid), spacing)) is not None:
            grid = finer
        return _traced(holds, grid, region, tolerance)


def _beyond(points: Floats, axis: int, plane: float) -> Floats:
    """How far (m) points lie on the side that is cut off: above the water, or on a mirror's low side."""
    if axis == 2:
        return points[..., 2]
    return np.asarray(plane - points[..., axis])


def _is_beyond(face: LoftFace, axis: int, plane: float, places: Floats) -> Booleans:
    return _beyond(face.chart(face.within(places)), axis, plane) > 0


class _Grid:
    """Lines across a face and a little beyond it, and the points where they cross."""

    def __init__(self, face: LoftFace, first: Floats, second: Floats) -> None:
        self.face, self.lines = face, (first, second)
        self.places = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)
        self.points = face.chart(self.places.reshape(-1, 2)).reshape(len(first), len(second), 3)
        diagonals = self.points[1:, 1:] - self.points[:-1, :-1], self.points[1:, :-1] - self.points[:-1, 1:]
        self.radii = 0.6 * np.linalg.norm(diagonals, axis=-1).max(axis=0)

    @classmethod
    def over(cls, face: LoftFace, count: int) -> "_Grid":
        shares = (np.arange(count + 1) + _SHIFT) / count
        shares[[0, -1]] = -1e-6, 1 + 1e-6
        low, high = face.bounds
        return cls(face, *(low + np.outer(shares, high - low)).T)

    def cells_near(self, solid: LoftSolid) -> Booleans:
        middles = (self.points[1:, 1:] + self.points[:-1, :-1]) / 2
        return np.asarray(solid.least_distance(middles) < self.radii)

    def halved(self, cells: Booleans, spacing: float) -> "_Grid | None":
        """Add lines through the middles of those cells. The result is None if they are small enough."""
        lines = []
        for axis, own in enumerate(self.lines):
            is_long = cells.any(axis=1 - axis) & (np.diff(own) > spacing) & (len(own) < _MOST_LINES)
            lines.append(np.union1d(own, (own[1:] + own[:-1])[is_long] / 2))
        if tuple(map(len, lines)) == self.points.shape[:2]:
            return None
        return _Grid(self.face, *lines)


def _traced(test: Test, grid: _Grid, region: BaseGeometry, tolerance: float) -> Floats:
    """Chords (n, end, 2) of the curves on which a test changes, as far as they matter to the region."""
    passes = test(grid.places.reshape(-1, 2)).reshape(grid.places.shape[:2])
    corners, states = _round_cells(grid.places), _round_cells(passes)
    is_crossed = states.any(axis=2) & ~states.all(axis=2)
    corners, states = corners[is_crossed], states[is_crossed]
    if len(corners):
        shapely.prepare(region)
        reach = _OFFSETS[-1] * np.linalg.norm(corners[:, 2] - corners[:, 0], axis=1)
        matters = shapely.dwithin(region, shapely.points(corners.mean(axis=1)), reach)
        corners, states = corners[matters], states[matters]
    if len(corners) == 0:
        return np.empty((0, 2, 2))
    # Anticlockwise round a cell, a chord runs from where the test stops passing to where it passes again.
    cell, side = np.nonzero(states & ~np.roll(states, -1, axis=1))
    later = (side[:, None] + np.arange(1, 4)) % 4
    last = later[np.arange(len(cell)), states[cell[:, None], (later + 1) % 4].argmax(axis=1)]
    passing = np.concatenate([corners[cell, side], corners[cell, (last + 1) % 4]])
    failing = np.concatenate([corners[cell, (side + 1) % 4], corners[cell, last]])
    starts, ends = _change_between(test, passing, failing, rounds=8).reshape(2, -1, 2)
    return _halved_chords(test, starts, ends, tolerance)


def _round_cells(values: NDArray[Any]) -> NDArray[Any]:
    """A grid's values at the corners of each cell, anticlockwise."""
    return np.stack([values[:-1, :-1], values[1:, :-1], values[1:, 1:], values[:-1, 1:]], axis=2)


def _change_between(
    test: Test, starts: Floats, ends: Floats, rounds: int, at_start: Booleans | bool = True
) -> Floats:
    """Where the test first changes, on lines at whose ends it differs."""
    for _ in range(rounds):
        steps = (ends - starts)[:, None] * _PARTS[:, None]
        inner = test((starts[:, None] + steps[:, 1:-1]).reshape(-1, 2)).reshape(len(starts), -1)
        same = np.logical_and.accumulate(at_start == inner.T).sum(axis=0)
        rows = np.arange(len(starts))
        starts, ends = starts + steps[rows, same], starts + steps[rows, same + 1]
    return (starts + ends) / 2


def _halved_chords(test: Test, starts: Floats, ends: Floats, tolerance: float) -> Floats:
    """The test passes on the left of each chord. A corner is found too, by ever shorter chords."""
    done, misses = [], np.full(len(starts), np.inf)
    for _ in range(_MOST_HALVINGS):
        middles, left = (starts + ends) / 2, (ends - starts)[:, ::-1] * [-1, 1]
        passes = test(middles)
        probes = middles[:, None] + np.where(passes[:, None], -left, left)[:, None] * _OFFSETS[:, None]
        differs = test(probes[:, 1:].reshape(-1, 2)).reshape(len(probes), -1) != passes[:, None]
        is_found = differs.any(axis=1)
        done.append(np.stack([starts, ends], axis=1)[~is_found])
        if not is_found.any():
            return np.concatenate(done)
        rows, first = np.flatnonzero(is_found), differs.argmax(axis=1)[is_found]
        on_curve = _change_between(test, probes[rows, first], probes[rows, first + 1], 4, passes[rows])
        before, miss = misses[rows], np.linalg.norm(on_curve - middles[rows], axis=1)
        # A chord across a turning point has its middle on the curve, so one small miss proves nothing.
        goes_on = np.tile((miss > 2 * tolerance) | (before > 32 * tolerance), 2)
        starts, ends = np.concatenate([starts[rows], on_curve]), np.concatenate([on_curve, ends[rows]])
        done.append(np.stack([starts, ends], axis=1)[~goes_on])
        starts, ends, misses = starts[goes_on], ends[goes_on], np.tile(miss, 2)[goes_on]
        if not 0 < len(starts) < _MOST_CHORDS:
            break
    return np.concatenate([*done, np.stack([starts, ends], axis=1)])


def _without(region: BaseGeometry, chords: Floats, test: Test) -> BaseGeometry:
    """The region less those of its pieces between the chords on which the test passes."""
    if region.is_empty:
        return region
    pieces = shapely.get_parts(region)
    if len(chords):
        curves = shapely.line_merge(shapely.multilinestrings(chords))
        pieces = shapely.get_parts(shapely.polygonize([shapely.union(region.boundary, curves)]))
    inner = _deep_points(pieces)
    kept = pieces[shapely.contains_xy(region, *inner.T) & ~test(inner)]
    return shapely.union_all(kept) if len(kept) else shapely.Polygon()


def _deep_points(pieces: Sequence[BaseGeometry]) -> Floats:
    """A point well inside each piece, and off its lines of symmetry, on which another solid may touch it."""
    points = []
    for piece in pieces:
        center = shapely.get_coordinates(piece.point_on_surface())[0]
        depth = piece.boundary.distance(shapely.Point(center))
        if depth < 0.2 * piece.area / piece.length:
            circle = shapely.maximum_inscribed_circle(
                piece, max(piece.area / piece.length, 1e-3 * piece.length)
            )
            if circle.length > depth:
                center, depth = shapely.get_coordinates(circle)[0], circle.length
        points.append(center + depth * np.array([0.31, 0.43]))
    return np.reshape(points, (-1, 2))
