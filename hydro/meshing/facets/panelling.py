"""Flat panels on any closed surface: a pattern that converges to it, or a file's own faces."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.geometry.clipping import clip, wetted
from hydro.geometry.mesh import Mesh, grid, join, triangle_mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.waterplane import waterplane
from hydro.mesh_files.openings import wet_holes
from hydro.mesh_files.pieces import NEGLIGIBLE
from hydro.mesh_files.repair import Repaired
from hydro.meshing.facets.patches import Patch, patches
from hydro.meshing.facets.region import Region
from hydro.meshing.facets.stations import Stations, grid_sides
from hydro.meshing.facets.wetted_side import MISMATCH, wetted_side
from hydro.meshing.lid import with_lids
from hydro.meshing.symmetry import folded

MAX_PATCHES = 1500
# Folds from these angles on are kept as edges. The first that gives few patches is taken.
_CREASES = np.radians([19, 40, 65])
_FEW_PATCHES = 40
# The cells of the pattern on the whole wetted surface, before curvature and short waves add to them.
_CELLS = 60


@dataclass(frozen=True, eq=False)
class PatchPattern:
    stations: list[Stations]
    mirrors: list[float | None]
    tolerance: float

    @property
    def reach(self) -> float:
        """The widest strip (m) that dividing into patches can lose."""
        return 7 * self.tolerance


def panel_surface(floats: tuple[Mesh, ...], pose: Pose, wavelength: float, resolution: int) -> Panels:
    """What `Hull.panels` gives, for closed, outward floats of triangles that share their vertices."""
    panels = _wetted_panels(_pattern_on(floats, pose, wavelength), resolution)
    return with_lids(panels, wavelength=wavelength, divisions=resolution)


def _wetted_panels(pattern: PatchPattern, resolution: int) -> Panels:
    sheets = [patch.grid(resolution) for patch in pattern.stations if not patch.follows]
    nodes = np.concatenate([np.empty((0, 3)), *(side for points in sheets for side in grid_sides(points))])
    sheets += [patch.grid_beside(nodes, resolution) for patch in pattern.stations if patch.follows]
    # Snapping would flatten what only grazes the water into the surface, where no hull panel may lie.
    hull = join(grid(_snapped(points, pattern)) for points in sheets if points[..., 2].min() < -pattern.reach)
    is_wet = hull.corners[..., 2].min(axis=1) < -pattern.tolerance / 1000
    mirror_x, mirror_y = pattern.mirrors
    return Panels(hull.subset(is_wet & (hull.areas > 0)), mirror_x=mirror_x, mirror_y=mirror_y)


@lru_cache(maxsize=2)  # a solve asks for one pattern at several resolutions
def _pattern_on(floats: tuple[Mesh, ...], pose: Pose, wavelength: float) -> PatchPattern:
    side = wetted_side(floats, pose, MISMATCH)
    region, mirrors, axes, detail = side.region, side.mirrors, side.axes, side.detail
    cell_size = min(np.sqrt(side.copies * region.areas.sum() / _CELLS), wavelength / 2)
    for tolerance in (detail, detail / 10):  # what the first try takes for rounding may be real
        crease, chosen = _fewest_patches(region, axes, tolerance)
        pattern = PatchPattern(
            [Stations(patch, cell_size, crease, tolerance) for patch in chosen], mirrors, tolerance
        )
        if _covers(pattern, region):
            return pattern
    raise InputError(
        "hull: parts of its wetted surface are too thin or too rough to cover with panels; simplify the "
        "mesh, or solve its own faces with solver.refine = false."
    )


def _covers(pattern: PatchPattern, region: Region) -> bool:
    """Whether the patches have the region's area, leave no opening in its sides, and close its waterline."""
    if abs(sum(patch.area for patch in pattern.stations) / region.areas.sum() - 1) > 0.01:
        return False
    hull = _wetted_panels(pattern, 8).unfolded().hull
    if np.abs(hull.areas @ hull.normals[:, :2]).max() > 2e-3 * hull.areas.sum():
        return False
    try:
        waterplane(hull)
    except InputError:
        return False
    return True


def _fewest_patches(region: Region, axes: Floats, tolerance: float) -> tuple[float, list[Patch]]:
    """Choose the angle from which folds are kept as edges, and return it with its patches."""
    best: tuple[float, list[Patch]] | None = None
    for crease in _CREASES:
        # Rounding off edges must save a good share of the patches to be worth it.
        limit = MAX_PATCHES
        if best is not None:
            limit = int(0.7 * len(best[1]))
        if len(region.smooth_parts(crease)) <= limit:
            candidates = list(islice(patches(region, crease, axes, tolerance), limit + 1))
            if len(candidates) <= limit:
                best = crease, candidates
        if best is not None and len(best[1]) <= _FEW_PATCHES:
            break
    if best is None:
        raise InputError(
            f"hull: its wetted surface has too many edges and details to panel (over {MAX_PATCHES} smooth "
            "patches); remove bolts and brackets, or solve its own faces with solver.refine = false."
        )
    return best


def _snapped(points: Floats, pattern: PatchPattern) -> Floats:
    """A grid whose sides lie exactly on still water and on the symmetry planes, if they lie close."""
    for side in grid_sides(points):
        for axis, plane in enumerate([*pattern.mirrors, 0.0]):
            if plane is not None and np.abs(side[:, axis] - plane).max() <= pattern.reach:
                side[:, axis] = plane
    return points


def panels_as_given(hull: Repaired, pose: Pose) -> Panels:
    """The wetted faces, and the covers of the small holes among them."""
    own, covers = _wetted(hull.faces, hull, pose), Mesh()
    if holes := wet_holes(hull, pose):
        corners = np.concatenate(holes).reshape(-1, 3)
        covers = _wetted(triangle_mesh(corners, np.arange(len(corners)).reshape(-1, 3)), hull, pose)
    union = _with_area(wetted(pose.placed(join(hull.floats))))
    allowed = NEGLIGIBLE if hull.is_drawn_out else 1e-4
    area = own.areas.sum() + covers.areas.sum()
    # Faces that lie inside another piece cannot be solved: the union's own triangles stand in.
    if hull.is_united and not math.isclose(union.areas.sum(), area, rel_tol=allowed):
        warn("The file's faces overlap under water, so the panels are the triangles of their union.")
        return with_lids(folded(union))
    # The covers of a hole and of its mirror image need not be alike, so they have no say in the symmetry.
    panels = folded(own)
    for axis, plane in enumerate((panels.mirror_x, panels.mirror_y)):
        if plane is not None:
            covers = clip(covers.mirrored(axis, plane), axis, plane).mirrored(axis, plane)
    return with_lids(replace(panels, hull=_with_area(join([panels.hull, covers]))), closed=union)


def _wetted(faces: Mesh, hull: Repaired, pose: Pose) -> Mesh:
    vertices = pose.to_water(faces.vertices)
    if len(hull.rim):  # one that the loading has sunk a little must still reach the surface
        on_rim = faces.vertices[:, 2] >= hull.rim[:, 2].min()
        vertices[on_rim, 2] = vertices[on_rim, 2].clip(min=0)
    return _with_area(wetted(Mesh(vertices, faces.faces)))


def _with_area(mesh: Mesh) -> Mesh:
    return mesh.subset(mesh.areas > 1e-12 * mesh.areas.sum())
