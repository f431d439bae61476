"""The part of the list that is the hull itself, and so follows its size.

The moments of its plates are the 4×4 matrix ∫p·pᵀ with p = (x, y, z, 1). It holds the amount, the first
moments and the second moments, so those of several plates add up.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.geometry.topology import vector_areas

_ONE_PLANE = 1e-3  # facets at a vertex whose normals spread less than this, squared, count as one plane


@dataclass(frozen=True)
class Plating:
    """The skin and the bulkheads of a hull, all of one `thickness` (m). The skin lies inside the surface."""

    hull: Hull
    thickness: float

    @property
    def volume(self) -> float:
        return float(self._moments[3, 3])

    @property
    def center(self) -> Floats:
        """The centre of the plates (m).

        It is rounded, because round-off would give a symmetric hull a list.
        """
        return np.asarray((self._moments[3, :3] / self.volume).round(10) + 0.0)

    @property
    def spread(self) -> Floats:
        """The 3×3 mean of the products of x, y and z, from the centre (m²)."""
        return np.asarray(self._moments[:3, :3] / self.volume - np.outer(self.center, self.center)).round(10)

    @cached_property
    def _moments(self) -> Floats:
        hull, skins = self.hull, self.hull.skins()
        if not hull.has_topsides or len(hull.openings) or any(len(skin.open_edges) for skin in skins):
            raise InputError(
                'loading.items: shape = "hull" needs a hull that is closed all round, and this one is open. '
                "Give the mass and the position of its plates instead."
            )
        thinnest = min(3 * skin.volume / skin.areas.sum() for skin in skins)
        if self.thickness > thinnest / 3:
            raise InputError(
                f"loading.items: a wall_thickness of {self.thickness:g} m is too much for the plates of this "
                "hull; give it in metres, not millimetres."
            )
        moments = np.sum([wall_moments(skin, self.thickness) for skin in skins], axis=0)
        # Two compartments share each bulkhead, and the rest of their surfaces is the skin.
        both_sides = sum(surface_moments(part) for parts in hull.compartment_surfaces() for part in parts)
        bulkheads = (both_sides - sum(surface_moments(skin) for skin in skins)) / 2
        return np.asarray(moments + self.thickness * bulkheads)


def surface_moments(mesh: Mesh) -> Floats:
    """The moments of the area."""
    corners = _homogeneous(mesh.triangles)
    return _over_simplices(corners, np.linalg.norm(vector_areas(mesh.triangles), axis=1))


def wall_moments(closed: Mesh, thickness: float) -> Floats:
    """The moments of a wall of that thickness (m), which lies inside a closed, welded surface."""
    inner = closed.vertices - thickness * _mitres(closed)
    return _volume_moments(closed.triangles) - _volume_moments(inner[closed.triangle_faces])


def _mitres(mesh: Mesh) -> Floats:
    """For each vertex, the shift that moves each of its facets outwards by 1, by least squares."""
    areas = vector_areas(mesh.triangles)
    sizes = np.linalg.norm(areas, axis=1)
    has_area = sizes > 1e-12 * sizes.max()
    normals, faces = areas[has_area] / sizes[has_area, None], mesh.triangle_faces[has_area]
    products, sums = np.zeros((len(mesh.vertices), 3, 3)), np.zeros((len(mesh.vertices), 3))
    for vertices in faces.T:
        np.add.at(products, vertices, normals[:, :, None] * normals[:, None])
        np.add.at(sums, vertices, normals)
    return np.asarray(np.einsum("vij,vj->vi", np.linalg.pinv(products, _ONE_PLANE, hermitian=True), sums))


def _volume_moments(triangles: Floats) -> Floats:
    apex = triangles.mean(axis=(0, 1))
    tetrahedra = np.concatenate([triangles, np.broadcast_to(apex, (len(triangles), 1, 3))], axis=1)
    return _over_simplices(_homogeneous(tetrahedra), np.linalg.det(triangles - apex) / 6)


def _over_simplices(corners: Floats, sizes: Floats) -> Floats:
    """With n corners, the products at the corners and at their sum are n(n + 1) times the mean."""
    count = corners.shape[1]
    points = np.concatenate([corners, corners.sum(axis=1, keepdims=True)], axis=1)
    return np.asarray(np.einsum("s,sci,scj->ij", sizes, points, points) / (count * (count + 1)))


def _homogeneous(points: Floats) -> Floats:
    return np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1)
