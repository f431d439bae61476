"""A file's own faces as the solver's panels."""

import math

import numpy as np

from hydro.core.errors import warn
from hydro.geometry.clipping import wetted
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
    covers = np.concatenate([np.empty((0, 3, 3)), *wet_holes(hull, pose)]).reshape(-1, 3)
    faces = join([hull.faces, triangle_mesh(covers, np.arange(len(covers)).reshape(-1, 3))])
    vertices = pose.to_water(faces.vertices)
    if len(hull.rim):  # one that the loading has sunk a little must still reach the surface
        on_rim = faces.vertices[:, 2] >= hull.rim[:, 2].min()
        vertices[on_rim, 2] = vertices[on_rim, 2].clip(min=0)
    panels = wetted(Mesh(vertices, faces.faces))
    union = wetted(pose.placed(join(hull.floats)))
    if hull.is_united:
        # Faces that lie inside another piece cannot be solved: the union's own triangles stand in.
        allowed = NEGLIGIBLE if hull.is_drawn_out else 1e-4
        if not math.isclose(union.areas.sum(), panels.areas.sum(), rel_tol=allowed):
            warn("The file's faces overlap under water, so the panels are the triangles of their union.")
            panels = union
    return with_lids(
        folded(panels.subset(panels.areas > 1e-12 * panels.areas.sum())), closed=union.subset(union.areas > 0)
    )
