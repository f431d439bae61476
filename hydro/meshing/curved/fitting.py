"""Polynomial sheets that follow a mesh's facets, and the error that their smoothness makes.

A fit goes through the corners of its patch, so that it meets its neighbours. It also keeps the volume of the
facets and its first moments, so it changes the flow only at second order. Ripples of
height h and slope s on an area A change an added mass by about 2·h·s·A, in m³ of water. For a regular polygon
of n sides that is 10.7/n³ of the value, and its conformal map gives 9.6/n³.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.elements import chebyshev_terms, gauss_rule
from hydro.geometry.topology import components, neighbours, pair_keys, sides, unit
from hydro.meshing.facets.patches import Patch
from hydro.meshing.facets.region import Region

FLAT = np.radians(0.5)  # a fold or a bend under this is the rounding of a file's numbers
GRAZING = 1.5  # times the detail: what lies so near to still water or a plane of symmetry lies in it

_TERMS = 10
_FEW_SAMPLES, _MANY_SAMPLES, _FEW_TRIANGLES = 19, 61, 12
# The height of an arc over its chord, and its r.m.s. about its mean, over the chord times the angle.
_SAGITTA, _RIPPLE = 1 / 8, 0.0373
# The flow is singular at an edge, so there a miss acts at first order too. It counts as this much slope.
_SLOPE_AT_EDGES = 0.02
_BORDER_SHARE = 0.05  # of a sheet's area: what a miss of one side within the surface counts for


@dataclass(frozen=True)
class Faceting:
    """How far (m) facets lie from the smooth surface that they may stand for: at most, and r.m.s."""

    largest: float
    usual: float

    @classmethod
    def of(cls, region: Region, tolerance: float) -> "Faceting":
        """Estimate it from the folds between flat groups of triangles, and from the bends of the border."""
        inside, area_shares = _arcs_inside(region)
        border, border_shares = _arcs_of_border(region, tolerance)
        usual = area_shares @ inside**2 + 0.2 * (border_shares @ border**2)
        largest = max(inside.max(initial=0), border.max(initial=0))
        return cls(_SAGITTA * float(largest), _RIPPLE * float(np.sqrt(usual)))


def _arcs_inside(region: Region) -> tuple[Floats, Floats]:
    """For each fold, its angle times the width of the narrower face beside it, and its share of the area."""
    first, second = neighbours(region.triangles)
    folds = region.folds.ravel()[first]
    is_flat = folds < FLAT
    face = components(len(region.triangles), first[is_flat] // 3, second[is_flat] // 3)
    first, second, folds = first[~is_flat], second[~is_flat], folds[~is_flat]
    start, end = sides(region.triangles)
    lengths = np.linalg.norm(region.vertices[end[first]] - region.vertices[start[first]], axis=1)
    faces = face[first // 3], face[second // 3]
    _, line = np.unique(pair_keys(*faces), return_inverse=True)
    areas = np.bincount(face, region.areas)
    widths = np.minimum(areas[faces[0]], areas[faces[1]]) / (np.bincount(line, lengths)[line] + 1e-300)
    return folds * widths, lengths * widths / region.areas.sum()


def _arcs_of_border(region: Region, tolerance: float) -> tuple[Floats, Floats]:
    """For each bend of the border but the patch's corners, its angle times its chord, and its share."""
    start, end, _ = region.border
    lengths = np.linalg.norm(region.vertices[end] - region.vertices[start], axis=1)
    bends, onward = region.bends(1e-3 * tolerance), region.onward
    straight = np.flatnonzero(bends < FLAT)
    run = components(len(start), straight, onward[straight])
    run_lengths = np.bincount(run, lengths)[run]
    chords = np.minimum(run_lengths, run_lengths[onward])
    is_bend = (bends >= FLAT) & (bends < np.radians(36))
    return (bends * chords)[is_bend], chords[is_bend] / lengths.sum()


@dataclass(frozen=True, eq=False)
class Fit:
    """A sheet x(a, b), with its normal along ∂x/∂a × ∂x/∂b.

    series: its Chebyshev coefficients, shape (term in a, term in b, xyz).
    points: of the facets, on a grid of a and b.
    error: the change (m³) of added mass over density that it may cause.
    is_within_faceting: whether the facets can be taken for chords of it.
    """

    series: Floats
    points: Floats
    error: float = 0.0
    is_within_faceting: bool = True

    @classmethod
    def of_triangle(cls, corners: Floats) -> "Fit":
        """A flat sheet, one of whose sides has shrunk to the corner opposite the triangle's shortest side."""
        shortest = np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1).argmin()
        points = corners[(shortest + np.array([[0, 2], [1, 2]])) % 3]
        to_series = np.array([[0.5, 0.5], [-0.5, 0.5]])
        return cls(np.einsum("ia,abx,jb->ijx", to_series, points, to_series), points)


@dataclass(frozen=True, eq=False)
class Window:
    """A rectangle of a patch's own coordinates: a runs across the patch, and b along it.

    planes: the x, y and z (m) of the planes that bound the solved side, or None.
    """

    patch: Patch
    faceting: Faceting
    planes: list[float | None]
    bounds: tuple[tuple[float, float], tuple[float, float]] = ((0, 1), (0, 1))

    @cached_property
    def _rule(self) -> "_Rule":
        is_simple = len(self.patch.region.triangles) <= _FEW_TRIANGLES or not self.faceting.largest
        return _rule(_FEW_SAMPLES if is_simple else _MANY_SAMPLES)

    @cached_property
    def _points(self) -> Floats:
        """The window's points on the facets (xyz, a, b).

        A side that all but lies in a bounding plane is put on it.
        """
        across, along = (low + (high - low) * self._rule.places for low, high in self.bounds)
        points = np.ascontiguousarray(self.patch.points(along, across).transpose(2, 1, 0))
        for values, plane in zip(points, self.planes, strict=True):
            if plane is None:
                continue
            reach = min(GRAZING * self.patch.tolerance, np.abs(values - plane).max() / 2)
            for axis, end in np.ndindex(2, 2):
                lines = values.swapaxes(0, axis)
                if np.abs(lines[-end] - plane).max() <= reach:
                    nearness = self._rule.places if end else 1 - self._rule.places
                    lines -= np.outer(nearness, lines[-end] - plane)
                    lines[-end] = plane
        return points

    @cached_property
    def _cells(self) -> Floats:
        return _vector_areas(self._points)

    @property
    def vector_area(self) -> Floats:
        return np.asarray(self._cells.sum(axis=(1, 2)))

    @cached_property
    def _normals(self) -> Floats:
        """At each point, the mean of those of the cells around it."""
        cells = np.pad(self._cells, ((0, 0), (1, 1), (1, 1)))
        return unit((cells[:, 1:, 1:] + cells[:, :-1, 1:] + cells[:, 1:, :-1] + cells[:, :-1, :-1]).T).T

    @cached_property
    def _outwards(self) -> Floats:
        """On the four sides, the direction within the surface that is square to the side."""
        return unit(np.cross(np.gradient(_sides(self._points), axis=2), _sides(self._normals), axis=0).T).T

    def _misses(self, smooth: Floats) -> tuple[Floats, Floats]:
        """How far (m) a fit lies above each point, and beside each point of the four sides."""
        apart = smooth - self._points
        return (apart * self._normals).sum(axis=0), (_sides(apart) * self._outwards).sum(axis=0)

    def _usual_miss(self, smooth: Floats) -> float:
        above, beside = self._misses(smooth)
        weights = self._rule.weights
        return float(np.sqrt(weights @ above**2 @ weights + _BORDER_SHARE * (beside**2 @ weights).sum()))

    @cached_property
    def _smooth(self) -> tuple[Floats, tuple[int, int]]:
        """The fit's points and terms. More terms than the shape needs would copy the facets' ripples."""
        onto = self._rule.projections
        rounding = self.patch.tolerance / 50
        if self._usual_miss(flat := onto[2] @ self._points @ onto[2].T) <= rounding:
            return flat, (2, 2)
        best = self._usual_miss(onto[_TERMS] @ self._points @ onto[_TERMS].T)
        allowed = max(1.1 * best, min(1.2 * self.faceting.usual, 3 * best), rounding)
        terms = [_TERMS, _TERMS]
        for axis in (0, 1):
            for count in range(2, _TERMS + 1):
                terms[axis] = count
                smooth = onto[terms[0]] @ self._points @ onto[terms[1]].T
                if self._usual_miss(smooth) <= allowed * (1 + 0.05 * axis):
                    break
        return smooth, (terms[0], terms[1])

    @cached_property
    def fit(self) -> Fit:
        unpressed, terms = self._smooth
        smooth = self._submerged(unpressed)
        above, beside = self._misses(smooth)
        areas, cells = np.linalg.norm(self._cells, axis=0), _vector_areas(smooth)
        heights = (above[1:, 1:] ** 2 + above[:-1, :-1] ** 2) / 2
        slopes = ((unit(cells.T) - unit(self._cells.T)) ** 2).sum(axis=2).T
        area = areas.sum() + 1e-300
        height, slope = (np.sqrt((areas * squares).sum() / area) for squares in (heights, slopes))
        error = 2 * area * height * (slope + _SLOPE_AT_EDGES)

        steps = np.linalg.norm(np.diff(_sides(self._points), axis=2), axis=0)
        length = steps.sum(axis=1) + self.patch.tolerance
        height = np.sqrt(beside**2 @ self._rule.weights)
        slope = np.sqrt((np.diff(beside) ** 2 / (steps + self.patch.tolerance)).sum(axis=1) / length)
        error += 2 * _BORDER_SHARE * area * height @ (slope + _SLOPE_AT_EDGES)

        # A fit that was pressed down leaves its neighbours, and the opening acts at first order.
        opening = np.linalg.norm((cells - _vector_areas(unpressed)).sum(axis=(1, 2)))
        error += opening * np.ptp(self.patch.region.vertices, axis=0).max()

        farthest = max(np.abs(above).max(), np.abs(beside).max())
        is_within = farthest <= 2 * self.faceting.largest + 3 * self.patch.tolerance
        series = self._rule.to_series @ smooth @ self._rule.to_series.T
        series = np.ascontiguousarray(series.transpose(1, 2, 0)[: max(terms[0], 3), : max(terms[1], 3)])
        return Fit(series, self._points.transpose(1, 2, 0), float(error), bool(is_within))

    def _submerged(self, smooth: Floats) -> Floats:
        """A fit that is pressed down where it would come near the surface, or through it."""
        places, heights = self._rule.places, self._points[2]
        free = np.ones_like(heights)  # 0 on the waterline
        for axis, end in np.ndindex(2, 2):
            if not heights.swapaxes(0, axis)[-end].any():
                free.swapaxes(0, axis)[:] *= (1 - places if end else places)[:, None]
        too_high = (smooth[2] - heights / 3)[free > 0] / free[free > 0]
        return np.array([smooth[0], smooth[1], smooth[2] - too_high.max(initial=0) * free])

    def _narrowed(self, axis: int, low: float, high: float) -> "Window":
        bounds = list(self.bounds)
        bounds[axis] = low, high
        return replace(self, bounds=(bounds[0], bounds[1]))

    def halves(self) -> tuple["Window", "Window"]:
        """Its two parts that fit best, cut where the fit misses most."""
        above, beside = self._misses(self._smooth[0])
        places, weights = self._rule.places, self._rule.weights
        choices = []
        for axis, (low, high) in enumerate(self.bounds):
            lines = above.swapaxes(0, axis) ** 2 @ weights
            lines += _BORDER_SHARE * (beside[2 - 2 * axis : 4 - 2 * axis] ** 2).sum(axis=0)
            # The factor keeps the cut away from the ends, where any fit misses most.
            cut = low + (high - low) * places[np.argmax((lines + 1e-300) * places * (1 - places))]
            choices.append((self._narrowed(axis, low, cut), self._narrowed(axis, cut, high)))
        return min(choices, key=lambda pair: pair[0].fit.error + pair[1].fit.error)


@dataclass(frozen=True, eq=False)
class _Rule:
    """Gauss points with the two ends, which have no weight.

    projections: by the number of terms, the matrix that takes values to those of their fit.
    """

    places: Floats
    weights: Floats
    projections: dict[int, Floats]
    to_series: Floats


@cache
def _rule(count: int) -> _Rule:
    nodes, weights = gauss_rule(count)
    places, weights = np.r_[0, nodes, 1], np.r_[0, weights, 0]
    terms = chebyshev_terms(places, _TERMS)
    # A fit has the values at both ends, and as many of the lowest moments as its other terms allow.
    kept = np.vstack([np.eye(len(places))[[0, -1]], weights * terms.T])
    fits = {
        size: np.linalg.solve(kept[:size] @ terms[:, :size], kept[:size]) for size in range(2, _TERMS + 1)
    }
    projections = {size: terms[:, :size] @ fit for size, fit in fits.items()}
    return _Rule(places, weights, projections, np.asarray(fits[_TERMS], dtype=float))


def _sides(values: Floats) -> Floats:
    """The values of a grid (xyz, a, b) at a = 0, a = 1, b = 0 and b = 1; shape (xyz, side, point)."""
    return np.stack([values[:, 0], values[:, -1], values[:, :, 0], values[:, :, -1]], axis=1)


def _vector_areas(points: Floats) -> Floats:
    """The normal times the area of each cell of a grid (xyz, a, b)."""
    diagonals = points[:, 1:, 1:] - points[:, :-1, :-1], points[:, :-1, 1:] - points[:, 1:, :-1]
    return np.asarray(np.cross(*diagonals, axis=0) / 2)
