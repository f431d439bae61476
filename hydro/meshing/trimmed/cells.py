"""A plane polygon whose sides follow smooth curves, divided into four-sided cells.

Several sweeps divide the polygon into bands, and the one with the fewest and the squarest is taken. Where a
curve turns into the rulings, as at both ends of a round hole, a band would be flat in its corner. Such a
polygon is first cut where its curves lean by 45°, and each piece gets its own sweep.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import shapely
from numpy.polynomial import chebyshev

from hydro.core.arrays import Booleans, Floats
from hydro.geometry.elements import chebyshev_terms
from hydro.geometry.lofts.curves import girths
from hydro.geometry.topology import unit
from hydro.meshing.trimmed.sweeps import (
    CORNER,
    NARROWEST,
    centers_of,
    parallel_bands,
    radial_bands,
    signed_area,
    smooth_runs,
)

# Costs, in cells: of a side that runs along the rulings throughout, of one that does so anywhere, and of a
# band whose rulings cross.
_SKEW_COST, _TANGENT_COST, _FOLDED_COST = 2.0, 5.0, 1e3
_TANGENT = math.cos(math.radians(12))
_MOST_SPLITS = 5

_PLACES = (1 - np.cos(np.pi * (np.arange(96) + 0.5) / 96)) / 2
_TERMS = chebyshev_terms(_PLACES, 21)
_FIT = np.linalg.pinv(_TERMS)
_ENDS = np.array([0.0, 1.0])


@dataclass(frozen=True, eq=False)
class RuledCell:
    """Straight lines between two curves. series: their Chebyshev coefficients, shape (term, curve, 2)."""

    series: Floats

    def places(self, a: Floats, b: Floats) -> Floats:
        """The places (a, b, 2). From 0 to 1, a runs along the curves and b from the first to the second."""
        first, second = np.tensordot(chebyshev_terms(a, len(self.series)), self.series, 1).swapaxes(0, 1)
        return np.asarray(first[:, None] + b[:, None] * (second - first)[:, None])


def cells_of(polygon: shapely.Polygon, tolerance: float, longest: Floats) -> list[RuledCell]:
    """Divide a polygon into cells, each of which has a and b anticlockwise.

    tolerance: how closely (m) the polygon follows its curves.
    longest: the length (m) of an element along each axis, or inf where the surface is straight.
    """
    divider = _Divider(tolerance, longest)
    bands = divider.swept(polygon)
    if any(_leanings(band).max() > _TANGENT for band in bands):
        choices = [bands]
        for axis in (0, 1):
            pieces = _cut_at_leaning(polygon, axis, tolerance)
            if len(pieces) > 1:
                choices.append([band for piece in pieces for band in divider.swept(piece)])
        bands = divider.best(choices, polygon)
    return [cell for band in bands for cell in _fitted(band, tolerance, _MOST_SPLITS)]


@dataclass(frozen=True, eq=False)
class _Divider:
    tolerance: float
    longest: Floats

    def swept(self, polygon: shapely.Polygon) -> list[Floats]:
        runs = smooth_runs(polygon)
        choices = [self._merged(parallel_bands(runs, axis, self.tolerance)) for axis in (0, 1)]
        if len(choices[0]) > 1 or len(choices[1]) > 1:
            choices += self._as_one_band(runs)
        if np.isinf(self.longest).all():
            centers = centers_of(runs, self.tolerance)
            choices += [self._merged(radial_bands(runs, center, self.tolerance)) for center in centers]
            choices.append(self._by_nearest_hole(polygon, centers))
        return self.best(choices, polygon)

    def best(self, choices: list[list[Floats]], polygon: shapely.Polygon) -> list[Floats]:
        """The cheapest of those that cover the polygon."""
        misses = np.abs([sum(abs(signed_area(band)) for band in bands) - polygon.area for bands in choices])
        allowed = max(misses.min(), NARROWEST * self.tolerance * polygon.length)
        whole = [bands for bands, miss in zip(choices, misses, strict=True) if miss <= allowed]
        return min(whole, key=lambda bands: round(sum(map(self._cost, bands)), 3))

    def _cost(self, band: Floats) -> float:
        """The elements that it needs, and more as its curves lean towards its rulings."""
        steps, rulings = np.diff(band, axis=0), band[:, 1] - band[:, 0]
        along = np.linalg.norm(steps / self.longest, axis=2).sum(axis=0).max()
        across = np.linalg.norm(rulings / self.longest, axis=1).max()
        sizes, leanings = np.linalg.norm(steps, axis=2), _leanings(band)
        skew = ((leanings**2 * sizes).sum(axis=0) / (sizes.sum(axis=0) + 1e-300)).sum()
        middles = (rulings[1:] + rulings[:-1])[:, None] / 2
        areas = steps[..., 0] * middles[..., 1] - steps[..., 1] * middles[..., 0]
        folded = np.abs(areas).sum() - abs(areas.sum())
        cost = max(along, 1) * max(across, 1) + _SKEW_COST * skew
        if leanings.max() > _TANGENT:
            cost += _TANGENT_COST
        if folded > self.tolerance * sizes.sum():
            cost += _FOLDED_COST
        return float(cost)

    def _by_nearest_hole(self, polygon: shapely.Polygon, centers: list[Floats]) -> list[Floats]:
        """Each round hole gets the part that is nearest to it. There are no bands without two holes."""
        holes = [center for center in centers if not shapely.intersects_xy(polygon, *center)]
        if len(holes) < 2:
            return []
        bands = []
        around = shapely.voronoi_polygons(shapely.multipoints(holes), extend_to=polygon, ordered=True)
        for center, nearest in zip(holes, around.geoms, strict=True):
            for part in shapely.get_parts(polygon.intersection(nearest)):
                if part.area > NARROWEST * self.tolerance * part.length:
                    bands += self._merged(radial_bands(smooth_runs(part), center, self.tolerance))
        return bands

    def _as_one_band(self, runs: list[Floats]) -> list[list[Floats]]:
        """The ways to take a polygon of four sides, of which two opposite ones are straight, as one band."""
        if len(runs) != 4 or (runs[0][0] != runs[3][-1]).any():
            return []
        return [
            [_ruled(runs[first], runs[first + 2][::-1])]
            for first in (0, 1)
            if self._is_straight(runs[1 - first]) and self._is_straight(runs[3 - first])
        ]

    def _merged(self, bands: list[Floats]) -> list[Floats]:
        """Remove narrow bands between two corners that are nearly level.

        Their neighbours take their sides.
        """
        bands = list(bands)
        for band in sorted(bands, key=lambda band: abs(signed_area(band))):
            others = {index: other for index, other in enumerate(bands) if other is not band}
            if len(others) == len(bands):
                continue  # it has grown already
            for forward, backward in permutations((0, 1)):
                after = self._extended(band, forward, others)
                reversed_others = {index: other[::-1] for index, other in others.items()}
                before = self._extended(band[::-1], backward, reversed_others)
                # The side of a triangle needs no neighbour: if it is straight, it becomes a ruling.
                is_after_done = after or self._is_tip(band[::-1], forward)
                is_before_done = before or self._is_tip(band, backward)
                is_taken_up = is_after_done and is_before_done and (after or before)
                if not is_taken_up or after.keys() & before.keys():
                    continue
                grown = after | {index: other[::-1] for index, other in before.items()}
                saved = self._cost(band) + sum(self._cost(others[index]) for index in grown)
                if sum(map(self._cost, grown.values())) < saved:
                    bands = list((others | grown).values())
                    break
        return bands

    def _extended(self, band: Floats, side: int, others: dict[int, Floats]) -> dict[int, Floats]:
        """The next band with this one's side added, if that side goes on into it without a corner."""
        for index, other in others.items():
            if np.abs(other[0] - band[-1]).max() < self.tolerance:
                curve = np.vstack([band[:-1, side], other[:, side]])
                arriving, leaving = self._heading(band[::-1, side]), -self._heading(other[:, side])
                if arriving @ leaving > math.cos(CORNER):
                    curves = [other[:, 0], other[:, 1]]
                    curves[side] = curve
                    return {index: _ruled(*curves)}
        return {}

    def _heading(self, curve: Floats) -> Floats:
        """The direction in which a curve leaves its first point."""
        spokes = curve - curve[0]
        return unit(spokes[(np.linalg.norm(spokes, axis=1) > self.tolerance).argmax()])

    def _is_tip(self, band: Floats, side: int) -> bool:
        """Whether it starts in a point, and that side is straight."""
        return bool(np.ptp(band[0], axis=0).max() < self.tolerance) and self._is_straight(band[:, side])

    def _is_straight(self, curve: Floats) -> bool:
        x, y = unit(curve[-1] - curve[0])
        return bool((x or y) and np.abs((curve - curve[0]) @ [-y, x]).max() < 2 * self.tolerance)


def _ruled(first: Floats, second: Floats) -> Floats:
    """The band whose rulings join equal shares of the lengths of two curves."""
    places = [distance / max(distance[-1], 1e-300) for distance in map(girths, (first, second))]
    shares = np.unique(np.r_[*places, 1].round(9))
    ends = [
        [np.interp(shares, at, x) for x in curve.T] for at, curve in zip(places, (first, second), strict=True)
    ]
    return np.transpose(ends, (2, 0, 1))


def _leanings(band: Floats) -> Floats:
    """The cosine between each step of a band's curves and its ruling, shape (step, curve)."""
    steps, rulings = np.diff(band, axis=0), np.diff(band[1:] + band[:-1], axis=1)
    sizes = np.linalg.norm(steps, axis=2)
    cosines = np.abs(np.sum(unit(steps) * unit(rulings), axis=2))
    return np.where(sizes > 1e-6 * sizes.sum(), cosines, 0.0)


def _cut_at_leaning(polygon: shapely.Polygon, axis: int, tolerance: float) -> list[shapely.Polygon]:
    """The pieces between those rulings of a sweep along `axis` at which a side leans by 45°."""
    reach = np.eye(2)[1 - axis] * polygon.length
    cuts = []
    for ring in shapely.get_rings(polygon):
        points = shapely.get_coordinates(ring)
        steps = np.abs(np.diff(points, axis=0))
        is_steep = steps[:, 1 - axis] > 1.01 * steps[:, axis]  # a straight side at 45° is on no tie
        for point in points[:-1][is_steep != np.roll(is_steep, 1)]:
            line = shapely.LineString([point - reach, point, point + reach])
            for part in shapely.get_parts(polygon.intersection(line)):
                if part.length > NARROWEST * tolerance and part.distance(shapely.Point(point)) < tolerance:
                    start, end = shapely.get_coordinates(part)[[0, -1]]
                    beyond = tolerance * unit(end - start)
                    cuts.append([start - beyond, end + beyond])
    cuts = _distinct(cuts, axis, tolerance)
    if not cuts:
        return [polygon]
    pieces = shapely.get_parts(
        shapely.polygonize([shapely.union(polygon.boundary, shapely.multilinestrings(cuts))])
    )
    inside = pieces[shapely.contains(polygon, shapely.point_on_surface(pieces))]
    return [piece.simplify(tolerance / 10) for piece in inside if piece.area > tolerance * piece.length]


def _distinct(cuts: list[list[Floats]], axis: int, tolerance: float) -> list[list[Floats]]:
    """Drop the cuts that run close beside another, as those from both sides of a symmetric shape do."""
    kept: list[list[Floats]] = []
    for cut in cuts:
        near = 0.1 * abs(cut[1][1 - axis] - cut[0][1 - axis]) + tolerance
        if all(np.abs(np.sort(cut, axis=0) - np.sort(other, axis=0)).max() > near for other in kept):
            kept.append(cut)
    return kept


def _fitted(band: Floats, tolerance: float, splits: int) -> Iterator[RuledCell]:
    """Smooth curves through a band's sides. One that no polynomial follows is cut where it misses most."""
    if signed_area(band) < 0:
        band = band[:, ::-1]
    first, second = girths(band[:, 0]), girths(band[:, 1])
    both = girths(band.reshape(-1, 4))
    fits = []
    # Its own length is the best parameter of a curve, but it may be a bad one for the other.
    for distance in (first, second, both):
        if distance[-1] > tolerance:
            points = np.array([np.interp(_PLACES * distance[-1], distance, x) for x in band.reshape(-1, 4).T])
            fits.append((*_fit(points.T.reshape(-1, 2, 2), band[[0, -1]], tolerance), distance))
    allowed = NARROWEST * tolerance
    series, misses, distance = min(fits, key=lambda fit: (max(fit[1].max(), allowed), len(fit[0])))
    if misses.max() <= allowed or splits == 0 or len(band) < 3:
        yield RuledCell(series)
        return
    worst = np.clip(_PLACES[misses.argmax()], 0.15, 0.85) * distance[-1]
    cut = int(np.clip(np.abs(distance - worst).argmin(), 1, len(band) - 2))
    yield from _fitted(band[: cut + 1], tolerance, splits - 1)
    yield from _fitted(band[cut:], tolerance, splits - 1)


def _fit(points: Floats, ends: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """A series through the ends and near the points, and how far to its side each pair of them lies."""
    series = np.tensordot(_FIT, points, 1)
    is_needed: Booleans = np.abs(series).max(axis=(1, 2)) > tolerance / 3
    series = series[: np.flatnonzero(is_needed).max(initial=1) + 1]
    at_start, at_end = ends - np.tensordot(chebyshev_terms(_ENDS, len(series)), series, 1)
    series[0] += (at_end + at_start) / 2
    series[1] += (at_end - at_start) / 2
    offsets = points - np.tensordot(_TERMS[:, : len(series)], series, 1)
    tangents = unit(np.tensordot(_TERMS[:, : len(series) - 1], chebyshev.chebder(series), 1))
    along = np.sum(offsets * tangents, axis=2)
    # A slip along the curve does little harm.
    misses = np.linalg.norm(offsets - 0.97 * along[..., None] * tangents, axis=2)
    return series, np.maximum(misses.max(axis=1), np.abs([at_start, at_end]).max())
