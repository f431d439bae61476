"""The part of a solid that lies below a plane, integrated exactly.

By the divergence theorem every hydrostatic integral is an element of ∫p·pᵀ·n_z dA over the wet surface, with
p = (x, y, z, 1). The triangles are kept in blocks, each with its own sums, so that only the blocks on the
waterline need work at each position.

A flat end is often a fan of triangles, of which the waterline cuts half. Such fans are laid anew, as small
triangles along the rim and a few large ones inside it. The surface stays the same.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Records
from hydro.core.compiled import inner, kernel
from hydro.core.vectors import ZERO, Matrix, Vector, cross, dot, matrix, minus, plus, scaled, turned, vector

_PER_BLOCK = 12
_LEAST_FAN = 4  # triangles
_FLAT = 1e-14  # of a corner's distance from the centre: the round-off of its distance from a plane

_SUMS = 10  # xx, xy, xz, x, yy, yz, y, zz, z and 1

BLOCK = np.dtype(
    [
        ("middle", float, 3),  # of the box round its triangles
        ("half", float, 3),  # that box's half sides
        ("sums", float, (3, _SUMS)),  # ∫p·pᵀ·n dA, for each component of the normal n
        ("triangles", float, (_PER_BLOCK, 4, 3)),  # three corners and the vector area
    ]
)

Triangle = tuple[Vector, Vector, Vector, Vector]  # its corners and its vector area
Sums = tuple[float, float, float, float, float, float, float, float, float, float]
_NOTHING: Sums = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Immersion:
    """A solid turned by `rotation` and lowered by `sinkage`. SI units, water axes.

    centroid: of the volume below z = 0.
    waterplane_center: x, y and z = 0.
    waterplane_inertia: 2×2, for rotations about x and y through that centre: ∫[y², -xy; -xy, x²]dA.
    """

    rotation: Floats
    sinkage: float
    volume: float
    centroid: Floats
    waterplane_area: float
    waterplane_center: Floats
    waterplane_inertia: Floats

    def to_water(self, points: Floats) -> Floats:
        return np.asarray(points @ self.rotation.T - [0, 0, self.sinkage])

    def to_hull(self, points: Floats) -> Floats:
        return np.asarray(np.add(points, [0, 0, self.sinkage]) @ self.rotation)


class Wet(NamedTuple):
    """An `Immersion` in compiled code. Its points are from the solid's centre, along the water axes."""

    volume: float
    centroid: Vector
    area: float
    flotation: Vector
    inertia: Vector  # ∫y², -∫xy and ∫x²


class Solid:
    """Triangles with outward normals, closed at least below the water."""

    def __init__(self, triangles: Floats) -> None:
        self.points = triangles.reshape(-1, 3)
        coordinates = np.ascontiguousarray(self.points.T)
        low, high = coordinates.min(axis=1), coordinates.max(axis=1)
        self.size = float(np.linalg.norm(high - low))
        self.center = (low + high) / 2  # the origin of the integrals, against cancellation
        local = triangles - self.center
        areas = np.cross(local[:, 1] - local[:, 0], local[:, 2] - local[:, 0]) / 2
        self._triangles = np.ascontiguousarray(np.concatenate([local, areas[:, None]], axis=1), dtype=float)
        self.volume = float(areas[:, 2] @ (local[:, :, 2].mean(axis=1) - local[:, :, 2].max()))

    @cached_property
    def blocks(self) -> Records:
        blocks = np.zeros(-(-len(self._triangles) // _PER_BLOCK), BLOCK)
        _fill(blocks, self._triangles)
        return blocks

    def immersed(self, rotation: Floats, sinkage: float) -> Immersion:
        origin = rotation @ self.center - [0, 0, sinkage]
        wet = _wet_part(self.blocks, np.array(rotation, dtype=float, order="C"), -origin[2], self.size)
        about_x, product, about_y = wet.inertia
        flotation = np.array([origin[0] + wet.flotation[0], origin[1] + wet.flotation[1], 0.0])
        inertia = np.array([[about_x, product], [product, about_y]])
        return Immersion(rotation, sinkage, wet.volume, origin + wet.centroid, wet.area, flotation, inertia)

    def rounded(self, lengths: Floats) -> Floats:
        """Without the digits that are only round-off, so that what lies on the centreline reads 0."""
        return np.asarray(lengths.round(-int(np.log10(1e-12 * self.size))) + 0.0)


@kernel
def _wet_part(blocks: Records, rotation: Floats, level: float, size: float) -> Wet:
    return wet_part(blocks, 0, len(blocks), matrix(rotation), level, size)


@inner
def wet_part(blocks: Records, first: int, end: int, rotation: Matrix, level: float, size: float) -> Wet:
    """Of the solid in those blocks, with the water `level` (m) above its centre."""
    xx, xy, xz, x, yy, yz, y, zz, z, ones = _wet_sums(blocks, first, end, rotation[2], level)
    squares = (xx, xy, xz), (xy, yy, yz), (xz, yz, zz)
    along_x, along_y, up = rotation
    with_x, with_y, with_z = turned(squares, along_x), turned(squares, along_y), turned(squares, up)
    x, y, z = turned(rotation, (x, y, z))
    volume, centroid = z - level * ones, (0.0, 0.0, level)
    if volume > 0:
        height = (dot(with_z, up) - level * level * ones) / 2
        centroid = scaled(1 / volume, (dot(with_x, up) - level * x, dot(with_y, up) - level * y, height))
    if -ones <= 1e-13 * size**2:
        return Wet(volume, centroid, 0.0, (centroid[0], centroid[1], level), (0.0, 0.0, 0.0))
    center_x, center_y = x / ones, y / ones
    inertia = (
        center_y * y - dot(with_y, along_y),
        dot(with_x, along_y) - center_x * y,
        center_x * x - dot(with_x, along_x),
    )
    return Wet(volume, centroid, -ones, (center_x, center_y, level), inertia)


@inner
def _wet_sums(blocks: Records, first: int, end: int, up: Vector, level: float) -> Sums:
    sums, upward = _NOTHING, (abs(up[0]), abs(up[1]), abs(up[2]))
    for index in range(first, end):
        block = blocks[index]
        height, reach = dot(up, vector(block.middle)) - level, dot(upward, vector(block.half))
        if height > reach:
            continue
        if height < -reach:
            for axis in range(3):
                sums = _added(sums, up[axis], _stored(block.sums, axis))
            continue
        for number in range(_PER_BLOCK):
            a, b, c, area = _triangle(block.triangles, number)
            shadow = dot(up, area)
            if shadow == 0:
                continue
            at_a, at_b, at_c = dot(up, a) - level, dot(up, b) - level, dot(up, c) - level
            wet = (at_a < 0) + (at_b < 0) + (at_c < 0)
            if wet > 1:
                sums = _added(sums, shadow, _means(a, b, c))
            if wet == 1 or wet == 2:
                # The tip at the odd corner is all that is wet, or else it is taken from the whole.
                if (at_b < 0) == (wet == 1):
                    a, b, at_a, at_b = b, a, at_b, at_a
                elif (at_c < 0) == (wet == 1):
                    a, c, at_a, at_c = c, a, at_c, at_a
                to_b, to_c = at_a / (at_a - at_b), at_a / (at_a - at_c)
                tip = _means(a, plus(a, scaled(to_b, minus(b, a))), plus(a, scaled(to_c, minus(c, a))))
                sums = _added(sums, (3 - 2 * wet) * shadow * to_b * to_c, tip)
    return sums


@inner
def _lay(blocks: Records, triangles: Floats, spare: Floats) -> None:
    """Put as many triangles in the blocks. A piece of a fan becomes some along its rim, and a large one.

    The large triangles wait in `spare`. They are a fan again, and are dealt with in the next round.
    """
    done, count = 0, len(triangles)
    while count:
        left, index, large = spare if count < len(triangles) else triangles, 0, 0
        while index < count:
            length, apex, start, last = _fan_at(left, index, count)
            area = _triangle(left, index)[3]
            if length < _LEAST_FAN:
                _store(blocks[done // _PER_BLOCK].triangles, done % _PER_BLOCK, _triangle(left, index))
                index, done = index + 1, done + 1
                continue
            for number in range(index + 1, index + length):
                corner = _third_corner(left, number, apex, last)
                on_rim = _facing(start, last, corner, area)
                _store(blocks[done // _PER_BLOCK].triangles, done % _PER_BLOCK, on_rim)
                last, done = corner, done + 1
            _store(spare, large, _facing(apex, start, last, area))
            index, large = index + length, large + 1
        count = large


@inner
def _fan_at(triangles: Floats, index: int, end: int) -> tuple[int, Vector, Vector, Vector]:
    """The length of a fan that starts with a triangle, and that triangle's corners from the apex on."""
    a, b, c, _ = _triangle(triangles, index)
    for apex, start, last in ((a, b, c), (a, c, b), (b, a, c), (b, c, a), (c, a, b), (c, b, a)):
        length = _fan_length(triangles, index, min(end, index + _PER_BLOCK + 1), apex, start, last)
        if length >= _LEAST_FAN:
            return length, apex, start, last
    return 1, a, b, c


@inner
def _fan_length(triangles: Floats, index: int, end: int, apex: Vector, start: Vector, last: Vector) -> int:
    """How many triangles from `index` on lie side by side round the `apex`, in a flat convex polygon."""
    second, area = last, _triangle(triangles, index)[3]
    for number in range(index + 1, end):
        corner = _third_corner(triangles, number, apex, last)
        if corner == apex:
            return number - index
        normal, spoke = cross(minus(start, apex), minus(second, apex)), minus(corner, apex)
        is_flat = dot(normal, spoke) ** 2 <= _FLAT**2 * dot(normal, normal) * (
            dot(apex, apex) + dot(corner, corner)
        )
        bulge, opening = cross(minus(last, start), minus(corner, start)), cross(minus(start, apex), spoke)
        turns = dot(normal, bulge), dot(normal, opening), dot(normal, cross(minus(last, apex), spoke))
        if not (is_flat and min(turns) > 0 and dot(area, _triangle(triangles, number)[3]) > 0):
            return number - index
        last = corner
    return end - index


@inner
def _third_corner(triangles: Floats, index: int, apex: Vector, other: Vector) -> Vector:
    """Of a triangle with those two corners. Any other triangle gives the `apex`."""
    a, b, c, _ = _triangle(triangles, index)
    for first, second, third in ((a, b, c), (b, c, a), (c, a, b)):
        if (first == apex and second == other) or (first == other and second == apex):
            return third
    return apex


@inner
def _facing(a: Vector, b: Vector, c: Vector, outward: Vector) -> Triangle:
    area = cross(minus(b, a), minus(c, a))
    return a, b, c, scaled(math.copysign(0.5, dot(area, outward)), area)


@inner
def _store(triangles: Floats, index: int, triangle: Triangle) -> None:
    for row in range(4):
        triangles[index, row, 0], triangles[index, row, 1], triangles[index, row, 2] = triangle[row]


@kernel
def _fill(blocks: Records, triangles: Floats) -> None:
    """The last block repeats its last triangle, without any area."""
    _lay(blocks, triangles, np.empty((len(triangles) // _LEAST_FAN, 4, 3)))
    for index in range(len(blocks)):
        block = blocks[index]
        for number in range(len(triangles) - index * _PER_BLOCK, _PER_BLOCK):
            a, b, c, _ = _triangle(block.triangles, number - 1)
            _store(block.triangles, number, (a, b, c, ZERO))
        for axis in range(3):
            sums, low, high = _NOTHING, np.inf, -np.inf
            for number in range(_PER_BLOCK):
                a, b, c, area = _triangle(block.triangles, number)
                sums = _added(sums, area[axis], _means(a, b, c))
                low, high = min(low, a[axis], b[axis], c[axis]), max(high, a[axis], b[axis], c[axis])
            block.middle[axis], block.half[axis] = (low + high) / 2, (high - low) / 2
            for column in range(_SUMS):
                block.sums[axis, column] = sums[column]


@inner
def _triangle(triangles: Floats, i: int) -> Triangle:
    return (
        (triangles[i, 0, 0], triangles[i, 0, 1], triangles[i, 0, 2]),
        (triangles[i, 1, 0], triangles[i, 1, 1], triangles[i, 1, 2]),
        (triangles[i, 2, 0], triangles[i, 2, 1], triangles[i, 2, 2]),
        (triangles[i, 3, 0], triangles[i, 3, 1], triangles[i, 3, 2]),
    )


@inner
def _means(a: Vector, b: Vector, c: Vector) -> Sums:
    """The mean of p·pᵀ over a triangle. The products at its corners and at their sum are 12 times that."""
    s, third, twelfth = plus(plus(a, b), c), 1 / 3, 1 / 12  # a product is quicker than a division
    x, y, z = (a[0], b[0], c[0]), (a[1], b[1], c[1]), (a[2], b[2], c[2])
    return (
        (dot(x, x) + s[0] * s[0]) * twelfth,
        (dot(x, y) + s[0] * s[1]) * twelfth,
        (dot(x, z) + s[0] * s[2]) * twelfth,
        s[0] * third,
        (dot(y, y) + s[1] * s[1]) * twelfth,
        (dot(y, z) + s[1] * s[2]) * twelfth,
        s[1] * third,
        (dot(z, z) + s[2] * s[2]) * twelfth,
        s[2] * third,
        1.0,
    )


@inner
def _stored(sums: Floats, i: int) -> Sums:
    return (
        sums[i, 0], sums[i, 1], sums[i, 2], sums[i, 3], sums[i, 4],
        sums[i, 5], sums[i, 6], sums[i, 7], sums[i, 8], sums[i, 9],
    )  # fmt: skip


@inner
def _added(a: Sums, f: float, b: Sums) -> Sums:
    """a + f·b, written out so that the sums stay in the processor's registers."""
    return (
        a[0] + f * b[0], a[1] + f * b[1], a[2] + f * b[2], a[3] + f * b[3], a[4] + f * b[4],
        a[5] + f * b[5], a[6] + f * b[6], a[7] + f * b[7], a[8] + f * b[8], a[9] + f * b[9],
    )  # fmt: skip
