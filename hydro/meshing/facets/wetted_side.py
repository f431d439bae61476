"""The part of a closed surface that is solved: under water, and on one side of its planes of symmetry."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import copies_of
from hydro.geometry.pose import Pose
from hydro.geometry.solids import Interior, probes
from hydro.meshing.facets.region import Region

# Detail below this fraction of the wetted part's size is the rounding of a file's numbers.
_DETAIL = 1e-4
# How far an image may lie off the hull, as a fraction of volume over area; it bounds the error in volume.
MISMATCH = 2e-3


@dataclass(frozen=True, eq=False)
class WettedSide:
    """The part of a surface that is solved, in water axes.

    whole: the closed surface that `region` was cut from.
    mirrors: the x and the y (m) of the planes of symmetry, or None.
    axes: as rows, the hull's own axes and the vertical.
    detail: the length (m) below which the surface is not to be trusted.
    volume: under water (m³), on all sides. The images of `region` may miss it a little.
    """

    region: Region
    whole: Region
    mirrors: list[float | None]
    axes: Floats
    detail: float
    volume: float

    @property
    def copies(self) -> int:
        return copies_of(self.mirrors)


@lru_cache(maxsize=2)  # a run lays both curved elements and flat panels on it
def wetted_side(floats: tuple[Mesh, ...], pose: Pose, mismatch: float) -> WettedSide:
    """Cut closed, outward floats of triangles that share their vertices. `mismatch` is as `MISMATCH`."""
    closed = pose.placed(join(floats))
    draft = -closed.vertices[:, 2].min()
    if draft <= 0:
        raise InputError("hull: no part of it is under water; check the loading or the waterline.")
    whole = Region.of(closed.vertices, closed.faces[:, :3])
    region, _ = whole.split(np.eye(3)[2], 0.0, 1e-5 * draft)
    detail = min(_DETAIL * np.ptp(region.vertices, axis=0).max(), 3e-3 * draft)
    mirrors, volume = _mirror_planes(closed, region, mismatch), region.volume
    for axis, plane in enumerate(mirrors):
        if plane is not None:
            _, region = region.split(np.eye(3)[axis], plane, detail / 4)
    axes = np.concatenate([pose.rotation.T, np.eye(3)[2:]])
    return WettedSide(region, whole, mirrors, axes, detail, volume)


def _mirror_planes(closed: Mesh, wetted: Region, mismatch: float) -> list[float | None]:
    """The x and the y (m) of planes in which the part of `closed` below z = 0 is its own image, or None."""
    corners = wetted.vertices[wetted.triangles]
    offset = mismatch * wetted.volume / wetted.areas.sum()
    points = probes(corners, 3000, offset).reshape(-1, 3)
    points = points[points[:, 2] < 0]
    interior = Interior(closed)
    layers = interior.layers(points)
    planes: list[float | None] = []
    for axis in (0, 1):
        plane = float(corners[..., axis].min() + corners[..., axis].max()) / 2
        if abs(plane) < offset / 4:
            plane = 0.0
        images = points.copy()
        images[:, axis] = 2 * plane - images[:, axis]
        # A probe that falls right on a sharp edge may land on either side of it.
        is_symmetric = np.count_nonzero(interior.layers(images) != layers) <= 1
        planes.append(plane if is_symmetric else None)
    return planes
