"""Integrals over curved elements, seen from points so near that the elements' own nodes do not serve.

An element is halved across its longer side until each cell is far from the point, and each cell gets a
Gauss rule. The same goes for a point on the element: the cell round it ends too small to matter.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.bem.fast.vectors import lanes, load, multiply_add, spread, store, zeros
from hydro.core.arrays import Floats, Integers
from hydro.core.compiled import compiled
from hydro.geometry.elements import Elements, gauss_rule

WAVE_TERMS = 3

_NEAR_ELEMENT, _NEAR_CELL = 3.0, 2.0  # distances from the middle, in radii
_MOST_POINTS = 24  # of a rule, each way
_FINER_AT_EDGES = 0.003  # times the usual smallest cell; the nodes crowd towards an edge as a cube
_DEEPEST = 80  # halvings of a cell
# Times a point's area, the least squared distance from it. Nearer than that, it stands for its area's mean.
_OWN_AREA = 0.08
# With fastmath, code that was just compiled and code from the cache would differ in the last digit.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


class ElementArrays(NamedTuple):
    """The elements of a surface, and the rules for their quadrature.

    series: the Chebyshev series of each, with a fourth coordinate of 0 to fill a vector.
    shapes: for each element and direction, its terms, its grading and its nodes. starts: its first node.
    spheres: the middle and the radius of each element.
    rules: by their size, the Gauss nodes, their weights, and their Lagrange polynomials' leading terms.
    points: of a small cell's rule, each way.
    smallest: a cell's least breadth, over its element's radius.
    """

    series: Floats
    shapes: Integers
    starts: Integers
    spheres: Floats
    rules: Floats
    points: int
    smallest: float


def element_arrays(surface: Elements, first_node: int, resolves_edges: bool = False) -> ElementArrays:
    """The elements as compiled code takes them.

    The quadrature gets finer with the order, so that the change between two orders includes its error.
    resolves_edges: makes the smallest cells smaller than the distance from a sharp edge to its nearest nodes.
    Those nodes have too little area to matter in a force, but their noise would swamp a squared velocity.
    """
    elements, counts = surface.elements, surface.counts
    terms = np.array([element.series.shape[:2] for element in elements])
    series, spheres = np.zeros((len(elements), *terms.max(axis=0), 4)), np.empty((len(elements), 4))
    for index, element in enumerate(elements):
        series[index, : terms[index, 0], : terms[index, 1], :3] = element.series
        marks = element.points(*np.array([[0, 0.5, 1]] * 2))
        spheres[index] = *marks[1, 1], np.linalg.norm(marks - marks[1, 1], axis=2).max()
    rules = np.zeros((_MOST_POINTS + 1, 3, _MOST_POINTS))
    for size in range(1, _MOST_POINTS + 1):
        nodes, weights = gauss_rule(size)
        rules[size, :, :size] = nodes, weights, 1 / (nodes[:, None] - nodes + np.eye(size)).prod(axis=1)
    shapes = np.stack([terms, [element.grading for element in elements], counts], axis=2)
    starts = first_node + np.r_[0, np.cumsum(counts.prod(axis=1))]
    points, smallest = 3 + surface.order // 4, 10 ** -(3 + surface.order / 4)
    if resolves_edges:
        smallest *= _FINER_AT_EDGES
    return ElementArrays(series, shapes, starts, spheres, rules, points, smallest)


@compiled(**_OPTIONS)
def add_integrals(
    arrays: ElementArrays, nodes: Floats, targets: Floats, weight: float, is_wave: bool, sums: Floats
) -> None:
    """Add `weight` times the integrals of each node's polynomial to `sums` (kernel, target, node).

    The kernels are 1/r and its normal derivative. With `is_wave` they are the first singular terms of the
    waves' Green function, each with its normal derivative, less what the `nodes` (7, node) give for them;
    the targets are then images in the surface.

    A target with six columns is a point and a short step. It gets the change of the kernels over that step.
    """
    near, stack = np.empty(len(targets), np.int64), np.empty((_DEEPEST + 2, 6))
    places, cell = np.empty((2, 2, _MOST_POINTS)), np.empty((7, _MOST_POINTS**2))
    basis, values = np.zeros((2, _MOST_POINTS, _MOST_POINTS)), np.empty((2 * len(sums), _MOST_POINTS**2))
    terms, work = np.empty((2, 2, _MOST_POINTS, _MOST_POINTS)), np.empty(_MOST_POINTS * (_MOST_POINTS + 1))
    for element in range(len(arrays.series)):
        series, shape, sphere = arrays.series[element], arrays.shapes[element], arrays.spheres[element]
        first, last = arrays.starts[element], arrays.starts[element + 1]
        count = 0
        for target in range(len(targets)):
            is_near = _squared(targets, target, sphere) < (_NEAR_ELEMENT * sphere[3]) ** 2
            near[count] = target
            count += is_near
            # The nodes' own rule serves a far target, and is taken off the series of a near one.
            if is_near == is_wave:
                own_weight = -weight if is_wave else weight
                _kernels(targets, target, nodes, first, last - first, is_wave, sphere[3], values)
                for kernel in range(len(sums)):
                    for node in range(last - first):
                        sums[kernel, target, first + node] += own_weight * values[kernel, node]
        # A cell to be looked at: its bounds each way, how many targets may be near it, and its depth.
        stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3], stack[0, 4], stack[0, 5] = 0, 1, 0, 1, count, 0
        height = 1 if count else 0
        while height:
            height -= 1
            bounds, count = stack[height], int(stack[height, 4])
            radius, breadth, longer = _measure(series, shape, bounds, places, terms, work, cell)
            kept = 0
            if breadth > arrays.smallest * sphere[3] and bounds[5] < _DEEPEST:
                for index in range(count):
                    if _squared(targets, near[index], cell[:, 4]) < (_NEAR_CELL * radius) ** 2:
                        near[kept], near[index] = near[index], near[kept]
                        kept += 1
            if kept < count:
                rows, columns = _rule(arrays, shape, bounds, places, basis)
                _surface(series, shape, places, rows, columns, terms, work, cell)
                for index in range(kept, count):
                    _kernels(targets, near[index], cell, 0, rows * columns, is_wave, sphere[3], values)
                    _project(values, basis, shape, rows, columns, weight, work, sums, near[index], first)
            if kept:
                bounds[4], bounds[5] = kept, bounds[5] + 1
                for entry in range(len(bounds)):
                    stack[height + 1, entry] = bounds[entry]
                middle = (bounds[2 * longer] + bounds[2 * longer + 1]) / 2
                stack[height, 2 * longer], stack[height + 1, 2 * longer + 1] = middle, middle
                height += 2


@compiled(**_OPTIONS, inline="always")
def _squared(targets: Floats, row: int, point: Floats) -> float:
    """The squared distance from a target to a point."""
    return float(
        (targets[row, 0] - point[0]) ** 2
        + (targets[row, 1] - point[1]) ** 2
        + (targets[row, 2] - point[2]) ** 2
    )


@compiled(**_OPTIONS, inline="always")
def _graded(parameter: float, grading: int) -> tuple[float, float]:
    """The place from -1 to 1 on an element, and its slope."""
    sign, from_edge = 1, parameter
    if grading <= 0:
        sign, from_edge = -1, 1 - parameter
    power, lower = abs(grading), 1.0  # `lower` is the distance from the edge to one power less
    if power == 2:
        lower = from_edge
    elif power > 2:
        lower = from_edge * from_edge
    return (2 * lower * from_edge - 1) * sign, 2 * power * lower


@compiled(**_OPTIONS)
def _measure(
    series: Floats, shape: Integers, bounds: Floats, places: Floats, terms: Floats, work: Floats, cell: Floats
) -> tuple[float, float, int]:
    """A cell's radius, its area over that, and its longer direction. Point 4 of `cell` is then its middle."""
    for axis in range(2):
        for point in range(3):
            parameter = bounds[2 * axis] + (bounds[2 * axis + 1] - bounds[2 * axis]) * point / 2
            places[axis, 0, point], places[axis, 1, point] = _graded(parameter, shape[axis, 1])
    _surface(series, shape, places, 3, 3, terms, work, cell)

    def apart(first: int, second: int) -> float:
        x = cell[0, first] - cell[0, second]
        y = cell[1, first] - cell[1, second]
        z = cell[2, first] - cell[2, second]
        return float(x * x + y * y + z * z)

    radius = math.sqrt(max(apart(0, 4), apart(2, 4), apart(6, 4), apart(8, 4)))
    area = cell[6, 4] * (bounds[1] - bounds[0]) * (bounds[3] - bounds[2])
    is_second_longer = max(apart(0, 2), apart(6, 8)) > max(apart(0, 6), apart(2, 8))
    return radius, area / (radius + 1e-300), int(is_second_longer)


@compiled(**_OPTIONS)
def _rule(
    arrays: ElementArrays, shape: Integers, bounds: Floats, places: Floats, basis: Floats
) -> tuple[int, int]:
    """A cell's Gauss points each way: their places and weights, and the nodes' polynomials there."""
    rules, rows, size = arrays.rules, 0, 0
    for axis in range(2):
        start, width, nodes = bounds[2 * axis], bounds[2 * axis + 1] - bounds[2 * axis], shape[axis, 2]
        is_at_edge = abs(shape[axis, 1]) > 1 and (start == 0 if shape[axis, 1] > 0 else start + width == 1)
        rows, size = size, min(arrays.points + int(width * nodes / 2 + 0.75) + 2 * is_at_edge, _MOST_POINTS)
        for point in range(size):
            parameter = start + width * rules[size, 0, point]
            places[axis, 0, point], slope = _graded(parameter, shape[axis, 1])
            places[axis, 1, point] = slope * width * rules[size, 1, point]
            before, after = 1.0, 1.0
            for node in range(nodes):
                basis[axis, point, node] = before * rules[nodes, 2, node]
                before *= parameter - rules[nodes, 0, node]
            for node in range(nodes - 1, -1, -1):
                basis[axis, point, node] *= after
                after *= parameter - rules[nodes, 0, node]
    return rows, size


@compiled(**_OPTIONS)
def _surface(
    series: Floats,
    shape: Integers,
    places: Floats,
    rows: int,
    columns: int,
    terms: Floats,
    work: Floats,
    cell: Floats,
) -> None:
    """Fill `cell` with x, y, z, the normal and the area of each point of the grid `places`."""
    for axis in range(2):  # Chebyshev's polynomials, and their slopes
        for point in range(columns if axis else rows):
            x = places[axis, 0, point]
            value, following, slope, next_slope = 1.0, x, 0.0, 1.0
            for term in range(shape[axis, 0]):
                terms[axis, 0, point, term], terms[axis, 1, point, term] = value, slope
                slope, next_slope = next_slope, 2 * (following + x * next_slope) - slope
                value, following = following, 2 * x * following - value
    for row in range(rows):
        for second in range(shape[1, 0]):
            place, along = zeros(), zeros()
            for first in range(shape[0, 0]):
                coefficient = load(series, 4 * (first * series.shape[1] + second))
                place = multiply_add(coefficient, spread(terms[0, 0, row, first]), place)
                along = multiply_add(coefficient, spread(terms[0, 1, row, first]), along)
            store(place, work, 8 * second)
            store(along, work, 8 * second + 4)
        for column in range(columns):
            place, along, across = zeros(), zeros(), zeros()
            for second in range(shape[1, 0]):
                place = multiply_add(load(work, 8 * second), spread(terms[1, 0, column, second]), place)
                along = multiply_add(load(work, 8 * second + 4), spread(terms[1, 0, column, second]), along)
                across = multiply_add(load(work, 8 * second), spread(terms[1, 1, column, second]), across)
            (x, y, z, _), (ax, ay, az, _), (bx, by, bz, _) = lanes(place), lanes(along), lanes(across)
            nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            area, point = math.sqrt(nx * nx + ny * ny + nz * nz), row * columns + column
            inverse = 1 / (area + 1e-300)
            cell[0, point], cell[1, point], cell[2, point] = x, y, z
            cell[3, point], cell[4, point], cell[5, point] = nx * inverse, ny * inverse, nz * inverse
            cell[6, point] = area * places[0, 1, row] * places[1, 1, column]


@compiled(**_OPTIONS, inline="always")
def _kernels(
    targets: Floats,
    row: int,
    points: Floats,
    first: int,
    count: int,
    is_wave: bool,
    size: float,
    values: Floats,
) -> None:
    if targets.shape[1] == 3:
        _values(
            targets[row, 0], targets[row, 1], targets[row, 2], points, first, count, is_wave, size, values
        )
    else:
        _slopes(targets[row], points, first, count, is_wave, size, values)


@compiled(**_OPTIONS)
def _slopes(
    target: Floats, points: Floats, first: int, count: int, is_wave: bool, size: float, values: Floats
) -> None:
    """The change of `_values` over a step. The waves' terms take a difference, as their table does."""
    x, y, z, step_x, step_y, step_z = target[0], target[1], target[2], target[3], target[4], target[5]
    if is_wave:
        behind = values[2 * WAVE_TERMS :]
        _values(x + step_x, y + step_y, z + step_z, points, first, count, is_wave, size, values)
        _values(x - step_x, y - step_y, z - step_z, points, first, count, is_wave, size, behind)
        for kernel in range(2 * WAVE_TERMS):
            for index in range(count):
                values[kernel, index] = (values[kernel, index] - behind[kernel, index]) / 2
        return
    for index in range(count):
        j = np.uint64(first + index)
        dx, dy, dz = x - points[0, j], y - points[1, j], z - points[2, j]
        inverse = 1 / math.sqrt(max(dx * dx + dy * dy + dz * dz, _OWN_AREA * points[6, j], 1e-100))
        along = dx * step_x + dy * step_y + dz * step_z
        height = dx * points[3, j] + dy * points[4, j] + dz * points[5, j]
        facing = step_x * points[3, j] + step_y * points[4, j] + step_z * points[5, j]
        strength = points[6, j] * inverse**3
        values[0, index] = -strength * along
        values[1, index] = strength * (facing - 3 * height * along * inverse**2)


@compiled(**_OPTIONS)
def _values(
    x: float,
    y: float,
    z: float,
    points: Floats,
    first: int,
    count: int,
    is_wave: bool,
    size: float,
    values: Floats,
) -> None:
    """Each kernel times the area, at `count` of the `points`.

    With R the distance to the image, v its height and L = log(R + v), the waves' Green function starts as
    2ν·(-L) + 2ν²·(vL - R) + 2ν³·((r²/4 - v²/2)·L + 3vR/4). Each bracket is minus the next one's slope in v.
    """
    if not is_wave:
        for index in range(count):
            j = np.uint64(first + index)
            dx, dy, dz = x - points[0, j], y - points[1, j], z - points[2, j]
            inverse = 1 / math.sqrt(max(dx * dx + dy * dy + dz * dz, _OWN_AREA * points[6, j], 1e-200))
            height = dx * points[3, j] + dy * points[4, j] + dz * points[5, j]
            values[0, index] = points[6, j] * inverse
            values[1, index] = values[0, index] * inverse**2 * height
        return
    for index in range(count):
        j = np.uint64(first + index)
        dx, dy, v, area = x - points[0, j], y - points[1, j], max(z - points[2, j], 0.0), points[6, j]
        squared, across, up = dx * dx + dy * dy, dx * points[3, j] + dy * points[4, j], points[5, j]
        distance = math.sqrt(squared + v * v)
        if distance < 1e-9 * size:  # a node in the surface and itself, as the table has it
            log, inverse, over_sum = math.log(math.sqrt(area / math.pi) / size + 1e-300) - 0.5, 0.0, 0.0
        else:
            log, inverse, over_sum = math.log((distance + v) / size), 1 / distance, 1 / (distance + v)
        second, shape = v * log - distance, squared / 4 - v * v / 2
        values[0, index] = -2 * area * log
        values[1, index] = 2 * area * (up * inverse + across * inverse * over_sum)
        values[2, index] = 2 * area * second
        values[3, index] = 2 * area * (across * over_sum - up * log)
        values[4, index] = 2 * area * (shape * log + 0.75 * v * distance)
        values[5, index] = (
            2 * area * (up * second - across * (log / 2 + (shape * over_sum + 0.75 * v) * inverse))
        )


@compiled(**_OPTIONS)
def _project(
    values: Floats,
    basis: Floats,
    shape: Integers,
    rows: int,
    columns: int,
    weight: float,
    work: Floats,
    sums: Floats,
    target: int,
    first: int,
) -> None:
    """Share a cell's values among the element's nodes, by their polynomials."""
    along, across = shape[0, 2], shape[1, 2]
    for kernel in range(len(sums)):
        for node in range(0, across, 4):
            for row in range(rows):
                total = zeros()
                for column in range(columns):
                    value = spread(values[kernel, np.uint64(row * columns + column)])
                    polynomials = load(basis, (_MOST_POINTS + column) * _MOST_POINTS + node)
                    total = multiply_add(value, polynomials, total)
                store(total, work, 4 * row)
            for line in range(along):
                total = zeros()
                for row in range(rows):
                    total = multiply_add(spread(basis[0, row, line]), load(work, 4 * row), total)
                store(total, work, 4 * rows)
                for lane in range(min(4, across - node)):
                    entry = np.uint64(first + line * across + node + lane)
                    sums[kernel, np.uint64(target), entry] += weight * work[np.uint64(4 * rows + lane)]
