"""The part of a solid that lies below a plane, integrated exactly."""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError

# Indexed by a triangle's wet corners as bits: its corners with the odd one out first, and whether the
# tip at that corner is added to the wet surface or taken from it.
_TIP_FIRST = (np.array([0, 0, 1, 2, 2, 1, 0, 0]) + np.arange(3)[:, None]) % 3
_TIP_SIGN = np.array([0.0, 1, 1, -1, 1, -1, -1, 0])
_MOSTLY_WET = np.array([0.0, 0, 0, 1, 0, 1, 1, 1])
_ROWS, _COLUMNS = np.triu_indices(4)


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


class Solid:
    """Triangles with outward normals, closed at least below the water.

    By the divergence theorem every hydrostatic integral is an element of ∫p·pᵀ·n_z dA over the wet
    surface, with p = (x, y, z, 1). Each triangle's mean of p·pᵀ is stored, so that only those on the
    waterline need work at each position.
    """

    def __init__(self, triangles: Floats) -> None:
        self.points = triangles.reshape(-1, 3)
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        self.size = float(np.linalg.norm(high - low))
        self.center = (low + high) / 2  # the origin of the integrals, against cancellation
        local = triangles - self.center
        # Triangles run along the last axis, where numpy is fastest: (x y z 1, corner, triangle).
        corners = np.concatenate([local.T, np.ones((1, 3, len(local)))])
        self._corners = np.ascontiguousarray(corners.reshape(4, -1))
        self._areas = np.cross(local[:, 1] - local[:, 0], local[:, 2] - local[:, 0]).T.copy() / 2
        nodes = _with_sums(corners)
        self._products = np.ascontiguousarray((nodes[_ROWS] * nodes[_COLUMNS]).sum(axis=1)) / 12
        self.volume = float(self._areas[2] @ (local[:, :, 2].mean(axis=1) - local[:, :, 2].max()))

    def immersed(self, rotation: Floats, sinkage: float) -> Immersion:
        origin = rotation @ self.center
        level = sinkage - origin[2]
        to_water = np.eye(4)
        to_water[:3, :3], to_water[2, 3] = rotation, -level
        moments = to_water @ self._wet_moments(rotation[2], level) @ to_water.T
        (xx, xy, xz, x1), (_, yy, yz, y1), (_, _, zz, volume), (_, _, _, ones) = moments.tolist()
        centroid = (xz / volume, yz / volume, zz / (2 * volume)) if volume > 0 else (0.0, 0.0, 0.0)
        if -ones > 1e-13 * self.size**2:
            area, x, y = -ones, x1 / ones, y1 / ones
            inertia = np.array([[y * y1 - yy, xy - x * y1], [xy - x * y1, x * x1 - xx]])
        else:
            area, x, y, inertia = 0.0, centroid[0], centroid[1], np.zeros((2, 2))
        origin[2] = 0
        flotation = np.add(origin, (x, y, 0))
        return Immersion(rotation, sinkage, volume, origin + centroid, area, flotation, inertia)

    def rounded(self, lengths: Floats) -> Floats:
        """Without the digits that are only round-off, so that what lies on the centreline reads 0."""
        return np.asarray(lengths.round(-int(np.log10(1e-12 * self.size))) + 0.0)

    def _wet_moments(self, up: Floats, level: float) -> Floats:
        heights = up @ self._corners[:3] - level
        wet = (heights < 0).view(np.uint8).reshape(3, -1)
        pattern = wet[0] + 2 * wet[1] + 4 * wet[2]
        shadows = up @ self._areas
        whole = np.empty((4, 4))
        whole[_ROWS, _COLUMNS] = whole[_COLUMNS, _ROWS] = self._products @ (
            shadows * _MOSTLY_WET.take(pattern)
        )

        cut = np.flatnonzero((pattern != 0) & (pattern != 7))
        places = _TIP_FIRST.take(pattern[cut], axis=1) * len(pattern) + cut
        height, tips = heights.take(places), self._corners.take(places, axis=1)
        parts = height[0] / (height[0] - height[1:])
        tips[:, 1:] = tips[:, :1] + parts * (tips[:, 1:] - tips[:, :1])
        weights = _TIP_SIGN.take(pattern[cut]) * shadows[cut] * parts[0] * parts[1] / 12
        nodes = _with_sums(tips)
        return np.asarray(whole + (nodes * weights).reshape(4, -1) @ nodes.reshape(4, -1).T)

    def displacing(self, volume: float, rotation: Floats, near: Immersion | None = None) -> Immersion:
        """Sunk until `volume` is below the water. A position `near` it only saves time."""
        heights = rotation[2] @ self._corners[:3] + rotation[2] @ self.center
        low, high = float(heights.min()), float(heights.max())
        if near is None:
            sinkage = low + (high - low) * volume / self.volume
        else:  # Euler: a small inclination about the centre of the waterplane keeps the volume
            sinkage = float(rotation[2] @ near.to_hull(near.waterplane_center))
        for step in range(200):
            immersion = self.immersed(rotation, sinkage)
            excess = immersion.volume - volume
            resolution = 1e-15 * (self.size + abs(sinkage)) * immersion.waterplane_area
            if abs(excess) <= 1e-12 * volume + 4 * resolution:
                return immersion
            low, high = (low, min(high, sinkage)) if excess > 0 else (max(low, sinkage), high)
            if immersion.waterplane_area > 0:
                sinkage -= excess / immersion.waterplane_area
            if step > 30 or not low < sinkage < high:
                sinkage = (low + high) / 2
        raise ConvergenceError(f"No waterline displaces {volume:.6g} m³; check that the hull is closed.")


def _with_sums(corners: Floats) -> Floats:
    """The three corners and their sum, whose products p·pᵀ add up to 12 times a triangle's mean."""
    return np.concatenate([corners, (corners[:, 0] + corners[:, 1] + corners[:, 2])[:, None]], axis=1)
