"""Finding the planes of symmetry of a hull's shape, however its triangles are laid."""

import numpy as np

from hydro.geometry.mesh import Mesh
from hydro.geometry.solids import Interior, probes
from hydro.meshing.facets.region import Region

# How far an image may lie off the hull, as a fraction of volume over area; it bounds the error in volume.
_MISMATCH = 2e-3


def mirror_planes(closed: Mesh, wetted: Region) -> list[float | None]:
    """The x and the y (m) of planes in which the part of `closed` below z = 0 is its own image, or None."""
    corners = wetted.vertices[wetted.triangles]
    volume = wetted.areas @ (wetted.normals[:, 2] * corners[..., 2].mean(axis=1))
    offset = _MISMATCH * volume / wetted.areas.sum()
    points = probes(corners, 3000, offset).reshape(-1, 3)
    points = points[points[:, 2] < 0]
    interior = Interior(closed)
    layers = interior.layers(points)
    planes: list[float | None] = []
    for axis in (0, 1):
        plane = float(corners[..., axis].min() + corners[..., axis].max()) / 2
        plane = 0.0 if abs(plane) < offset / 4 else plane
        images = points.copy()
        images[:, axis] = 2 * plane - images[:, axis]
        # A probe that falls right on a sharp edge may land on either side of it.
        planes.append(plane if np.count_nonzero(interior.layers(images) != layers) <= 1 else None)
    return planes
