"""A smooth kernel F(r, |z + ζ|) + G(r, |z - ζ|) as bicubic splines, and its integrals over panels."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from hydro.bem.fast import vectors
from hydro.bem.fast.plates import with_slopes
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Floats
from hydro.core.compiled import compiled

# The coefficients of t³, t², t and 1 in the four cubic B-splines of a cell.
_B_SPLINES = np.array([[-1, 3, -3, 1], [3, -6, 3, 0], [-3, 0, 3, 0], [1, 4, 1, 0]]) / 6


@dataclass(frozen=True)
class TableAxis:
    """Nodes evenly spaced in root·x^¼ + linear·x: dense at the logarithm in 0, even along the waves.

    crowded_nodes: how many the first term gives up to `near`, which is the `end` by default.
    """

    end: float
    crowded_nodes: float
    linear: float = 0.0
    near: float | None = None

    @cached_property
    def mapping(self) -> tuple[float, float, float, float]:
        """(start, root, linear, offset): x ≥ start lies at the index root·x^¼ + linear·x - offset."""
        near = self.near or self.end
        start, root = 1e-6 * near, self.crowded_nodes / near**0.25
        return start, root, self.linear, root * start**0.25 + self.linear * start

    @cached_property
    def nodes(self) -> Floats:
        _, root, linear, offset = self.mapping
        crowded = self.crowded_nodes * (self.end / (self.near or self.end)) ** 0.25
        target = offset + np.arange(int(crowded + linear * self.end - offset) + 3)
        # Newton's method inverts the mapping.
        fourth_root = np.minimum(target / root, 1.1 * self.end**0.25)
        for _ in range(30):
            miss = root * fourth_root + linear * fourth_root**4 - target
            step = miss / (root + 4 * linear * fourth_root**3)
            fourth_root -= step
            if np.abs(step / fourth_root).max() < 1e-9:
                break
        return np.asarray(fourth_root**4)


class KernelTable:
    """`values` has the shape (part, r, vertical): F alone, or F and G.

    Towards the origin F grows as `logarithm`·log(√(r² + v²) + v), which a panel in the surface needs
    for its effect on itself.
    """

    def __init__(self, radial: TableAxis, vertical: TableAxis, values: Floats, logarithm: float) -> None:
        self._logarithm = logarithm
        self._mappings = np.array([radial.mapping, vertical.mapping])
        splines = [_spline(np.ascontiguousarray(_spline(np.ascontiguousarray(part)).T)) for part in values]
        self._splines = np.ascontiguousarray(splines)

    def kernel(self, surface: Boundary) -> Kernel:
        """Each panel counts as its centre times its area."""
        return with_slopes(
            partial(_add, surface.point_panels, self._mappings, self._splines, self._logarithm)
        )


@compiled(nogil=True)
def _spline(values: Floats) -> Floats:
    """Coefficients of the cubic B-splines through evenly spaced rows, with not-a-knot ends.

    SciPy's banded solver would keep the other threads waiting.
    """
    last, columns = len(values) - 1, range(values.shape[1])
    coefficients, pivots = np.empty((last + 3, len(columns))), np.zeros(last)
    for column in columns:  # one cubic spans the two cells at each end
        for row in (1, last - 1):
            around = values[row - 1, column] + values[row + 1, column]
            coefficients[row + 1, column] = (8 * values[row, column] - around) / 6
    for row in range(2, last - 1):
        pivots[row] = 1 / (4 - pivots[row - 1])
        for column in columns:
            coefficients[row + 1, column] = (6 * values[row, column] - coefficients[row, column]) * pivots[
                row
            ]
    for row in range(last - 2, 1, -1):
        for column in columns:
            coefficients[row + 1, column] -= pivots[row] * coefficients[row + 2, column]
    for row, outwards in ((1, -1), (0, -1), (last - 1, 1), (last, 1)):
        for column in columns:
            inner = 4 * coefficients[row + 1, column] + coefficients[row + 1 - outwards, column]
            coefficients[row + 1 + outwards, column] = 6 * values[row, column] - inner
    return coefficients


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _add(
    panels: Floats,
    mappings: Floats,
    splines: Floats,
    logarithm: float,
    points: Floats,
    sums: Floats,
) -> None:
    """Add each panel's area times the table's value, and times its normal derivative, to the `sums`."""
    count, (parts, height, width) = panels.shape[1], splines.shape
    x, y, z, areas = panels[0], panels[1], panels[2], panels[6]
    normal_x, normal_y, normal_z = panels[3], panels[4], panels[5]
    distance, chain, place = np.empty(count), np.empty(count), np.empty(count)
    rows, verticals = np.empty((count, parts), np.int64), np.empty((count, parts, 8))
    for i in range(len(points)):
        point_x, point_y, point_z = points[i, 0], points[i, 1], points[i, 2]
        single, double = sums[0, i], sums[1, i]
        # Mirror images, and often neighbours, lie at one height and share these.
        if i == 0 or point_z != points[i - 1, 2]:
            for part in range(parts):
                other = point_z if part == 0 else -point_z
                for j in range(count):
                    distance[j] = abs(z[j] + other)
                    chain[j] = normal_z[j] if z[j] + other > 0 else -normal_z[j]
                _locate(distance, mappings[1], place, chain)
                for j in range(count):
                    cell = int(place[j])
                    rows[j, part] = (part * height + cell) * width
                    weights, rates = _weights(place[j] - cell, chain[j])
                    vectors.store(weights, verticals, 8 * (j * parts + part))
                    vectors.store(rates, verticals, 8 * (j * parts + part) + 4)
        least = mappings[0, 0]
        for j in range(count):
            dx, dy = x[j] - point_x, y[j] - point_y
            distance[j] = max(math.sqrt(dx * dx + dy * dy), least)
            chain[j] = (dx * normal_x[j] + dy * normal_y[j]) / distance[j]
        if -point_z < mappings[1, 0]:  # a point in the surface may be a panel's own centre
            for j in range(count):
                if distance[j] == least and -z[j] < mappings[1, 0]:
                    single[j] += logarithm * areas[j] * _own_logarithm(areas[j], mappings)
        _locate(distance, mappings[0], place, chain)
        for j in range(count):
            # Down the table first, for the four radial splines at once.
            cell, values, slopes = int(place[j]), vectors.zeros(), vectors.zeros()
            for part in range(parts):
                for a in range(4):
                    row = vectors.load(splines, rows[j, part] + a * width + cell)
                    values = vectors.multiply_add(row, vectors.spread(verticals[j, part, a]), values)
                    slopes = vectors.multiply_add(row, vectors.spread(verticals[j, part, 4 + a]), slopes)
            weights, rates = _weights(place[j] - cell, chain[j])
            slopes = vectors.multiply_add(
                values, rates, vectors.multiply_add(slopes, weights, vectors.zeros())
            )
            single[j] += areas[j] * sum(vectors.lanes(vectors.multiply_add(values, weights, vectors.zeros())))
            double[j] += areas[j] * sum(vectors.lanes(slopes))


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _own_logarithm(area: float, mappings: Floats) -> float:
    """The mean of log r over a disc of that area, less what the table's first node holds."""
    r, v = mappings[0, 0], mappings[1, 0]
    return math.log(math.sqrt(area / math.pi) / (math.hypot(r, v) + v)) - 0.5


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _locate(distance: Floats, mapping: Floats, place: Floats, chain: Floats) -> None:
    """Each distance's place along a table's axis. `chain` is multiplied by that place's derivative."""
    start, root, linear, offset = mapping[0], mapping[1], mapping[2], mapping[3]
    for j in range(len(distance)):
        x = max(distance[j], start)
        crowded = root * math.sqrt(math.sqrt(x))
        place[j] = max(crowded + linear * x - offset, 0.0)
        chain[j] *= 0.25 * crowded / x + linear


@compiled(nogil=True, fastmath=True, error_model="numpy", inline="always")
def _weights(fraction: float, chain: float) -> tuple[Any, Any]:
    """The four B-splines at a fraction of a cell, and their derivatives times `chain`, by Horner's rule."""
    t, weights, rates = vectors.spread(fraction), vectors.load(_B_SPLINES, 0), vectors.zeros()
    for power in range(1, 4):
        rates = vectors.multiply_add(rates, t, weights)
        weights = vectors.multiply_add(weights, t, vectors.load(_B_SPLINES, 4 * power))
    return weights, vectors.multiply_add(rates, vectors.spread(chain), vectors.zeros())
