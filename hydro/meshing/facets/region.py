"""A part of a hull's surface, which planes cut into smaller ones without changing its shape."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.topology import (
    components,
    groups,
    is_border,
    neighbours,
    pair_keys,
    pairs_of,
    sides,
    unit,
    vector_areas,
    widths,
)

_SLIVER = 2e-6  # of the hull's size: some thirty times the rounding of a binary STL


@dataclass(frozen=True, eq=False)
class Region:
    """Triangles that remember the surface they were cut from.

    normals: of each triangle's parent; a cut may leave one too thin to show its own.
    folds: for each side (triangle, 3), the angle (radians) by which the whole surface bends there.
    """

    vertices: Floats
    triangles: Integers
    normals: Floats
    folds: Floats

    @classmethod
    def of(cls, vertices: Floats, triangles: Integers) -> "Region":
        normals = unit(vector_areas(vertices[triangles]))
        first, second = neighbours(triangles)
        # Rounding decides a sliver's normal, so it takes that of the neighbour across its longest side.
        length = np.linalg.norm(np.subtract(*vertices[np.array(sides(triangles))]), axis=1).reshape(-1, 3)
        across = np.arange(triangles.size)
        across[first], across[second] = second, first
        donor = across[3 * np.arange(len(triangles)) + length.argmax(axis=1)] // 3
        is_sliver = widths(vertices[triangles]) < _SLIVER * np.ptp(vertices, axis=0).max()
        donor = np.where(is_sliver, donor, np.arange(len(triangles)))
        for _ in range(len(triangles).bit_length()):  # a donor may be a sliver too
            donor = donor[donor]
        normals = normals[donor]
        cosine = np.einsum("sx,sx->s", normals[first // 3], normals[second // 3])
        folds = np.full(triangles.size, np.pi)
        folds[first] = folds[second] = np.arccos(cosine.clip(-1, 1))
        return cls(vertices, triangles, normals, folds.reshape(-1, 3))

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.linalg.norm(vector_areas(self.vertices[self.triangles]), axis=1))

    @property
    def volume(self) -> float:
        """Between the region and the plane z = 0 (m³)."""
        return float(self.areas @ (self.normals[:, 2] * self.vertices[self.triangles, 2].mean(axis=1)))

    @cached_property
    def border(self) -> tuple[Integers, Integers, Floats]:
        """The start, end and fold of the sides around the region."""
        free = is_border(self.triangles)
        start, end = sides(self.triangles)
        return start[free], end[free], self.folds.ravel()[free]

    @cached_property
    def onward(self) -> Integers:
        """For each side of the border, the side that follows it."""
        start, end, _ = self.border
        leaving = np.zeros(len(self.vertices), dtype=np.int64)
        leaving[start] = np.arange(len(start))
        return leaving[end]

    def bends(self, shortest: float) -> Floats:
        """The angle (rad) by which the border turns at the end of each side.

        A cut that passes close by a vertex leaves a side too short to have a direction. So sides under
        `shortest` (m) are passed over.
        """
        if shortest not in self._bends:
            start, end, _ = self.border
            steps = self.vertices[end] - self.vertices[start]
            is_clear = np.linalg.norm(steps, axis=1) > shortest
            next_clear = self.onward
            for _ in range(4):
                next_clear = np.where(is_clear[next_clear], next_clear, self.onward[next_clear])
            directions = unit(steps)
            cosines = np.einsum("sx,sx->s", directions, directions[next_clear])
            self._bends[shortest] = np.arccos(cosines.clip(-1, 1)) * is_clear
        return self._bends[shortest]

    @cached_property
    def _bends(self) -> dict[float, Floats]:
        return {}

    def subset(self, chosen: Booleans | Integers) -> "Region":
        used, triangles = np.unique(self.triangles[chosen], return_inverse=True)
        return Region(self.vertices[used], triangles.reshape(-1, 3), self.normals[chosen], self.folds[chosen])

    def smooth_parts(self, crease: float) -> list[Integers]:
        """The triangles of each part that holds together without a fold of `crease` (radians) or more."""
        first, second = neighbours(self.triangles)
        smooth = self.folds.ravel()[first] < crease
        return groups(components(len(self.triangles), first[smooth] // 3, second[smooth] // 3))

    def split(self, normal: Floats, offset: float, snap: float) -> tuple["Region", "Region"]:
        """The parts behind and in front of a plane; vertices within `snap` (m) of it count as on it.

        A triangle in the plane goes in front.
        """
        height = self.vertices @ normal - offset
        height[np.abs(height) <= snap] = 0
        start, end = sides(self.triangles)
        crosses = height[start] * height[end] < 0
        keys = np.unique(pair_keys(start[crosses], end[crosses]))
        low, high = pairs_of(keys)
        share = (height[low] / (height[low] - height[high]))[:, None]
        crossings = self.vertices[low] + share * (self.vertices[high] - self.vertices[low])
        cut = replace(self, vertices=np.concatenate([self.vertices, crossings]))
        height = np.concatenate([height, np.zeros(len(keys))])
        for k in range(3):
            start, end = cut.triangles[:, k], cut.triangles[:, k - 2]
            chosen = np.flatnonzero(height[start] * height[end] < 0)
            middle = len(self.vertices) + np.searchsorted(keys, pair_keys(start[chosen], end[chosen]))
            cut = cut._bisected(chosen, k, middle)
        is_behind = height[cut.triangles].min(axis=1) < 0
        return cut.subset(is_behind), cut.subset(~is_behind)

    def _bisected(self, chosen: Integers, k: int, middle: Integers) -> "Region":
        """Each chosen triangle as two, which meet at a vertex in the middle of its side k."""
        rows = np.concatenate([np.arange(len(self.triangles)), chosen])
        triangles, folds, copies = self.triangles[rows], self.folds[rows], slice(len(self.triangles), None)
        triangles[chosen, k - 2], folds[chosen, k - 2] = middle, 0
        triangles[copies, k], folds[copies, k - 1] = middle, 0
        return Region(self.vertices, triangles, self.normals[rows], folds)
