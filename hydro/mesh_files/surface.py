"""A file's faces while they are being repaired."""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles, each with the number of the file's face that it is part of."""

    vertices: Floats
    triangles: Integers
    faces: Integers

    @classmethod
    def of(cls, mesh: Mesh) -> "Surface":
        quadrilaterals = np.flatnonzero(mesh.faces[:, 2] != mesh.faces[:, 3])
        return cls(mesh.vertices, mesh.triangle_vertices, np.r_[np.arange(len(mesh)), quadrilaterals])

    @property
    def corners(self) -> Floats:
        return self.vertices[self.triangles]

    @property
    def face_count(self) -> int:
        return int(np.count_nonzero(np.bincount(self.faces)))

    def subset(self, chosen: Booleans | Integers) -> "Surface":
        return Surface(self.vertices, self.triangles[chosen], self.faces[chosen])
