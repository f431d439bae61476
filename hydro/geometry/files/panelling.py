"""Panel meshes of any closed surface, which converge to it as the resolution grows."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.files.mirror import mirror_planes
from hydro.geometry.files.patches import Patch, patches
from hydro.geometry.files.region import Region
from hydro.geometry.files.stations import Stations, grid_sides
from hydro.geometry.lid import with_lids
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose

MAX_PATCHES = 1500
# Folds from these angles on are kept as edges. The first that gives few patches is taken.
_CREASES = np.radians([19, 40, 65])
_FEW_PATCHES = 40
# The cells of the pattern on the whole wetted surface, before curvature and short waves add to them.
_CELLS = 60
# Detail below this fraction of the wetted part's size is the rounding of a file's numbers.
_DETAIL = 1e-4


@dataclass(frozen=True, eq=False)
class _Pattern:
    stations: list[Stations]
    mirrors: list[float | None]
    tolerance: float


def panel_surface(floats: tuple[Mesh, ...], pose: Pose, resolution: int, wavelength: float) -> Panels:
    """What `Hull.panels` gives, for closed, outward floats whose faces share their vertices."""
    pattern = _pattern(floats, pose, wavelength)
    sheets = [patch.grid(resolution) for patch in pattern.stations if not patch.follows]
    nodes = np.concatenate([np.empty((0, 3)), *(side for points in sheets for side in grid_sides(points))])
    sheets += [patch.grid_beside(nodes, resolution) for patch in pattern.stations if patch.follows]
    hull = join(grid(_snapped(points, pattern)) for points in sheets)
    panels = Panels(hull.subset(hull.areas > 0), mirror_x=pattern.mirrors[0], mirror_y=pattern.mirrors[1])
    return with_lids(panels, wavelength=wavelength, divisions=resolution)


@lru_cache(maxsize=2)  # a solve asks for one pattern at several resolutions
def _pattern(floats: tuple[Mesh, ...], pose: Pose, wavelength: float) -> _Pattern:
    whole = join(floats)
    whole = Mesh(pose.to_water(whole.vertices), whole.faces)
    region = Region.of(whole.vertices, whole.faces[:, :3])
    region, _ = region.split(np.eye(3)[2], 0.0, 1e-5 * max(-whole.vertices[:, 2].min(), 0))
    if not len(region.triangles):
        raise InputError("hull: no part of it is under water; check the loading or the waterline.")
    tolerance = min(_DETAIL * np.ptp(region.vertices, axis=0).max(), -1e-2 * region.vertices[:, 2].min())
    cell_size = min(np.sqrt(region.areas.sum() / _CELLS), wavelength / 2)
    mirrors = mirror_planes(whole, region)
    for axis, plane in enumerate(mirrors):
        if plane is not None:
            _, region = region.split(np.eye(3)[axis], plane, tolerance / 4)
    crease, found = _fewest_patches(region, np.concatenate([pose.rotation.T, np.eye(3)[2:]]), tolerance)
    stations = [Stations(patch, cell_size, crease, tolerance) for patch in found]
    _check_coverage(sum(patch.area for patch in stations) / region.areas.sum())
    return _Pattern(stations, mirrors, tolerance)


def _check_coverage(share: float) -> None:
    if abs(share - 1) > 0.01:
        raise InputError(
            f"hull: panels could be laid on {share:.1%} of its wetted area, as parts of it are too thin or "
            "too rough; simplify the mesh, or solve its own faces with solver.refine = false."
        )


def _fewest_patches(region: Region, axes: Floats, tolerance: float) -> tuple[float, list[Patch]]:
    best: tuple[float, list[Patch]] | None = None
    for crease in _CREASES:
        # Rounding off edges must save a good share of the patches to be worth it.
        limit = MAX_PATCHES if best is None else int(0.7 * len(best[1]))
        if len(region.smooth_parts(crease)) <= limit:
            found = list(islice(patches(region, crease, axes, tolerance), limit + 1))
            best = (crease, found) if len(found) <= limit else best
        if best is not None and len(best[1]) <= _FEW_PATCHES:
            break
    if best is None:
        raise InputError(
            f"hull: its wetted surface has too many edges and details to panel (over {MAX_PATCHES} smooth "
            "patches); remove bolts and brackets, or solve its own faces with solver.refine = false."
        )
    return best


def _snapped(points: Floats, pattern: _Pattern) -> Floats:
    """A grid whose sides lie exactly on still water and on the symmetry planes, if they lie close."""
    for side in grid_sides(points):
        for axis, plane in enumerate([*pattern.mirrors, 0.0]):
            if plane is not None and np.abs(side[:, axis] - plane).max() <= 3 * pattern.tolerance:
                side[:, axis] = plane
    return points
