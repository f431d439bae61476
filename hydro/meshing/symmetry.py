"""Finding the vertical planes of symmetry of a wetted surface."""

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.mesh import Mesh, coincidence_labels
from hydro.geometry.panels import Panels

# As a fraction of the hull's size; it lets through the heel and trim that are round-off of the statics.
TOLERANCE = 1e-7


def folded(hull: Mesh) -> Panels:
    """The half or quarter of a whole wetted surface that lies on the high side of its mirror planes."""
    tolerance = TOLERANCE * float(np.ptp(hull.corners, axis=(0, 1)).max())
    planes = [mirror_plane(hull.corners, hull.centers, axis, tolerance) for axis in (0, 1)]
    for axis, plane in enumerate(planes):
        if plane is not None:
            half = hull.subset(hull.centers[:, axis] > plane)
            vertices = half.vertices.copy()
            vertices[vertices[:, axis] < plane + tolerance, axis] = plane
            hull = Mesh(vertices, half.faces)
    return Panels(hull, mirror_x=planes[0], mirror_y=planes[1])


def mirror_plane(outlines: Floats, marks: Floats, axis: int, tolerance: float) -> float | None:
    """The middle of the hull, if each panel lies on one side of it and has its image on the other.

    outlines: (panel, point, xyz). marks: (point, xyz), each of which must have an image among them.
    """
    values = outlines[..., axis]
    plane = float(values.min() + values.max()) / 2
    if abs(plane) <= tolerance:
        plane = 0.0
    if ((values.min(axis=1) < plane - tolerance) & (values.max(axis=1) > plane + tolerance)).any():
        return None
    images = marks.copy()
    images[:, axis] = 2 * plane - images[:, axis]
    own, mirrored = coincidence_labels(np.concatenate([marks, images]), tolerance).reshape(2, -1)
    if not np.array_equal(np.sort(own), np.sort(mirrored)):
        return None
    return plane
