"""A file's own faces as the solver's panels."""

import math
from dataclasses import replace

import numpy as np

from hydro.core.errors import warn
from hydro.geometry.clipping import clip, wetted
from hydro.geometry.mesh import Mesh, join, triangle_mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.mesh_files.openings import wet_holes
from hydro.mesh_files.pieces import NEGLIGIBLE
from hydro.mesh_files.repair import Repaired
from hydro.meshing.lid import with_lids
from hydro.meshing.symmetry import folded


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
