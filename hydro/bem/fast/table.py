"""A smooth kernel F(r, |z + ζ|) + G(r, |z - ζ|) as bicubic splines, and its integrals over panels."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded

from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Floats
from hydro.core.compiled import compiled


@dataclass(frozen=True)
class TableAxis:
    """Nodes evenly spaced in root·x^¼ + linear·x: dense at the logarithm in 0, even along the waves."""

    end: float
    crowded_nodes: float
    linear: float = 0.0

    @cached_property
    def mapping(self) -> tuple[float, float, float, float]:
        """(start, root, linear, offset): x ≥ start lies at the index root·x^¼ + linear·x - offset."""
        start, root = 1e-6 * self.end, self.crowded_nodes / self.end**0.25
        return start, root, self.linear, root * start**0.25 + self.linear * start

    @cached_property
    def nodes(self) -> Floats:
        _, root, linear, offset = self.mapping
        target = offset + np.arange(int(self.crowded_nodes + linear * self.end - offset) + 3)
        fourth_root = np.minimum(target / root, 1.1 * self.end**0.25)
        for _ in range(30):
            step = (root * fourth_root + linear * fourth_root**4 - target) / (
                root + 4 * linear * fourth_root**3
            )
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
        splines = [_spline(_spline(part).T) for part in values]
        self._splines = np.ascontiguousarray(splines)

    def kernel(self, surface: Boundary) -> Kernel:
        """Each panel counts as its centre times its area."""
        return partial(_add, surface.point_panels, self._mappings, self._splines, self._logarithm)


def _spline(values: Floats) -> Floats:
    """Coefficients of the cubic B-splines through evenly spaced rows, with not-a-knot ends."""
    count = len(values) + 2
    bands = np.zeros((9, count))
    bands[3, 2:], bands[4, 1:-1], bands[5, :-2] = 1 / 6, 4 / 6, 1 / 6
    for step, weight in enumerate((1, -4, 6, -4, 1)):
        bands[4 - step, step] = bands[4 + step, count - 1 - step] = weight
    return np.asarray(solve_banded((4, 4), bands, np.pad(values, ((1, 1), (0, 0))), check_finite=False))


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _add(
    panels: Floats,
    mappings: Floats,
    splines: Floats,
    logarithm: float,
    points: Floats,
    single: Floats,
    double: Floats,
) -> None:
    count, width = panels.shape[1], splines.shape[2]
    distance, chain = np.empty(count), np.empty(count)
    radial_cell, vertical_cells = np.empty(count, np.uint32), np.empty((len(splines), count), np.uint32)
    radial, verticals = np.empty((8, count)), np.empty((len(splines), 8, count))
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        # Mirror images, and often neighbours, lie at one height and share these.
        for part in range(len(splines) if i == 0 or z != points[i - 1, 2] else 0):
            other = z if part == 0 else -z
            for j in range(count):
                distance[j] = abs(panels[2, j] + other)
                chain[j] = panels[5, j] if panels[2, j] + other > 0 else -panels[5, j]
            _weights(distance, chain, mappings[1], vertical_cells[part], verticals[part])
        for j in range(count):
            dx, dy = panels[0, j] - x, panels[1, j] - y
            distance[j] = max(math.sqrt(dx * dx + dy * dy), mappings[0, 0])
            chain[j] = (dx * panels[3, j] + dy * panels[4, j]) / distance[j]
        for j in range(count if -z < mappings[1, 0] else 0):
            if distance[j] == mappings[0, 0] and -panels[2, j] < mappings[1, 0]:
                single[i, j] += logarithm * panels[6, j] * _own_logarithm(panels[6, j], mappings)
        _weights(distance, chain, mappings[0], radial_cell, radial)
        for part in range(len(splines)):
            spline, vertical_cell, vertical = splines[part].ravel(), vertical_cells[part], verticals[part]
            for j in range(count):
                value, slope = 0.0, 0.0
                for a in range(4):
                    row, row_slope = 0.0, 0.0
                    for b in range(4):
                        coefficient = spline[np.uint64((vertical_cell[j] + a) * width + radial_cell[j] + b)]
                        row += coefficient * radial[b, j]
                        row_slope += coefficient * radial[4 + b, j]
                    value += row * vertical[a, j]
                    slope += row_slope * vertical[a, j] + row * vertical[4 + a, j]
                single[i, j] += value * panels[6, j]
                double[i, j] += slope * panels[6, j]


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _own_logarithm(area: float, mappings: Floats) -> float:
    """The mean of log r over a disc of that area, less what the table's first node holds."""
    r, v = mappings[0, 0], mappings[1, 0]
    return math.log(math.sqrt(area / math.pi) / (math.hypot(r, v) + v)) - 0.5


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _weights(
    distance: Floats, chain: Floats, mapping: Floats, cell: NDArray[np.uint32], weights: Floats
) -> None:
    """Each distance's cell, the four B-splines there, and their derivatives times `chain`."""
    start, root, linear, offset = mapping[0], mapping[1], mapping[2], mapping[3]
    for j in range(len(distance)):
        x = max(distance[j], start)
        crowded = root * math.sqrt(math.sqrt(x))
        place = max(crowded + linear * x - offset, 0.0)
        cell[j] = int(place)
        t = place - int(place)
        s = 1 - t
        rate = chain[j] * (0.25 * crowded / x + linear)
        weights[0, j] = s * s * s / 6
        weights[1, j] = t * t * (t / 2 - 1) + 2 / 3
        weights[2, j] = s * s * (s / 2 - 1) + 2 / 3
        weights[3, j] = t * t * t / 6
        weights[4, j] = -rate * s * s / 2
        weights[5, j] = rate * t * (1.5 * t - 2)
        weights[6, j] = -rate * s * (1.5 * s - 2)
        weights[7, j] = rate * t * t / 2
