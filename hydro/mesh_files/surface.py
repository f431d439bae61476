"""A file's faces while they are being repaired."""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.mesh import Mesh
from hydro.geometry.topology import vector_areas

ADDED = -1  # the face number of a triangle that is in no face of the file


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles, each with the number of the file's face that it is part of."""

    vertices: Floats
    triangles: Integers
    faces: Integers

    @classmethod
    def of(cls, mesh: Mesh) -> "Surface":
        quadrilaterals = np.flatnonzero(mesh.faces[:, 2] != mesh.faces[:, 3])
        return cls(mesh.vertices, mesh.triangle_faces, np.r_[np.arange(len(mesh)), quadrilaterals])

    @property
    def corners(self) -> Floats:
        return self.vertices[self.triangles]

    @property
    def face_count(self) -> int:
        return int(np.count_nonzero(np.bincount(self.faces[self.faces != ADDED])))

    @property
    def area(self) -> float:
        return area_of(self.corners)

    def subset(self, chosen: Booleans | Integers) -> "Surface":
        return Surface(self.vertices, self.triangles[chosen], self.faces[chosen])

    def with_added(self, triangles: list[Integers]) -> "Surface":
        whole = np.concatenate([self.triangles, *triangles])
        return Surface(
            self.vertices, whole, np.pad(self.faces, (0, len(whole) - len(self.faces)), constant_values=ADDED)
        )


def area_of(corners: Floats) -> float:
    """The total area of triangles that are given as (triangle, corner, xyz)."""
    return float(np.linalg.norm(vector_areas(corners), axis=1).sum())
