"""Where a hull lies in the water."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats
from hydro.core.rigid_body import turn_about_z
from hydro.geometry.mesh import Mesh


@dataclass(frozen=True)
class Pose:
    """Hull axes to water axes: heel about x, then trim about y (right-handed, radians), then sink.

    sinkage: depth (m) of the hull's origin below still water; a generated upright hull's draft.
    """

    sinkage: float
    heel: float = 0.0
    trim: float = 0.0

    @property
    def rotation(self) -> Floats:
        ch, sh, ct, st = math.cos(self.heel), math.sin(self.heel), math.cos(self.trim), math.sin(self.trim)
        return np.array([[ct, st * sh, st * ch], [0.0, ch, -sh], [-st, ct * sh, ct * ch]])

    def to_water(self, points: ArrayLike) -> Floats:
        return np.asarray(np.asarray(points, dtype=float) @ self.rotation.T - [0, 0, self.sinkage])

    def placed(self, mesh: Mesh) -> Mesh:
        """A mesh in hull axes, in water axes."""
        return Mesh(self.to_water(mesh.vertices), mesh.faces)

    def to_hull(self, points: ArrayLike) -> Floats:
        return np.asarray(np.add(points, [0, 0, self.sinkage]) @ self.rotation)


@dataclass(frozen=True)
class Placement:
    """From a body's own water axes to those that all bodies share: turn about z (rad), then shift (m)."""

    x: float = 0.0
    y: float = 0.0
    heading: float = 0.0

    @property
    def rotation(self) -> Floats:
        return turn_about_z(self.heading)

    def to_shared(self, points: ArrayLike) -> Floats:
        return np.asarray(np.asarray(points, dtype=float) @ self.rotation.T + [self.x, self.y, 0])

    def to_own(self, points: ArrayLike) -> Floats:
        return np.asarray(np.subtract(points, [self.x, self.y, 0]) @ self.rotation)
