"""From a file's B-spline patches to a sound hull, and back to the patches that are its skin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.pose import Pose
from hydro.geometry.solids import Interior
from hydro.geometry.splines.faceting import facets_of, seam_tolerance
from hydro.geometry.splines.patch import SplinePatch
from hydro.geometry.topology import position
from hydro.mesh_files.axes import Unit, Up, axes_of, in_hull_axes, to_hull_axes, with_mirror_images
from hydro.mesh_files.high_order import on_planes
from hydro.mesh_files.openings import wet_holes
from hydro.mesh_files.pieces import NO_VOLUME
from hydro.mesh_files.repair import Repaired, repair

_PROBES = np.linspace(0.1, 0.9, 5)


@dataclass(frozen=True, eq=False)
class SplineHull:
    """A hull of B-splines.

    patches: those of the whole hull in hull axes, without a lid.
    repaired: the hull that their facets make.
    """

    patches: list[SplinePatch]
    repaired: Repaired

    def skin(self, hull: Repaired, pose: Pose) -> tuple[list[SplinePatch], str]:
        """The patches between the hull and the water, facing outwards; or else why there are none."""
        if holes := wet_holes(hull, pose):
            return [], f"they leave a hole near {position(holes[0][0, 0])}"
        interior, skin = Interior(join(hull.floats)), []
        for patch in self.patches:
            points = patch.on_grid(_PROBES, _PROBES).reshape(-1, 3)
            step = hull.tolerance * patch.normals(_PROBES[:, None], _PROBES).reshape(-1, 3)
            outward = interior.layers(points - step) - interior.layers(points + step)
            if (outward == 1).all():
                skin.append(patch)
            elif (outward == -1).all():
                skin.append(patch.flipped())
            elif outward.any() and pose.to_water(patch.grid)[..., 2].min() < -hull.tolerance:
                return [], f"the patch near {position(points[outward.argmin()])} lies partly inside the hull"
        return skin, ""

    @staticmethod
    def on_rim(patches: Sequence[SplinePatch], hull: Repaired) -> list[Floats]:
        """For each patch, whether its sides (axis, end) lie on the hull's open top."""
        level = hull.rim[:, 2].min(initial=np.inf) - hull.tolerance
        sides = []
        for patch in patches:
            z = patch.grid[..., 2]
            sides.append(np.array([z[[0, -1]].min(axis=1), z[:, [0, -1]].min(axis=0)]) >= level)
        return sides


def spline_hull(
    patches: list[SplinePatch], planes: str, unit: Unit, up: Up, mirror: str, waterline: float
) -> SplineHull:
    """Turn and mirror a file's patches, drop its lid, and repair their facets.

    planes: those of symmetry that the file names, in its own axes. mirror: those that the case names.
    """
    outline = with_mirror_images(_outline(patches), planes, "set that symmetry flag to 0")
    with_mirror_images(in_hull_axes(outline, unit, up), mirror, "remove hull.mirror")  # for their checks
    patches = [patch.moved(to_hull_axes(unit, up)) for patch in _with_images(patches, planes)]
    patches = _with_images(on_planes(patches, mirror), mirror)
    tolerance = seam_tolerance(patches)
    patches = [patch for patch in patches if grid(patch.grid).areas.sum() > tolerance**2]
    notices = []
    if all(patch.grid[..., 2].max() <= waterline + tolerance for patch in patches):
        under = [patch for patch in patches if patch.grid[..., 2].min() < waterline - tolerance]
        if lids := len(patches) - len(under):
            notices.append(
                f"Left out the patches on the waterplane ({lids} with their mirror images), because a lid "
                "is not part of the hull."
            )
        patches = under
    if not patches:
        raise InputError(NO_VOLUME)
    hull = repair(facets_of(patches), waterline)
    hull.notices[:0] = notices
    return SplineHull(patches, hull)


def _outline(patches: Sequence[SplinePatch]) -> Mesh:
    outline = join(grid(patch.grid) for patch in patches)
    if not len(outline):
        raise InputError(NO_VOLUME)
    return outline


def _with_images(patches: list[SplinePatch], planes: str) -> list[SplinePatch]:
    for axis in axes_of(planes):
        patches = patches + [patch.mirrored(axis) for patch in patches]
    return patches
