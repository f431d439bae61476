"""A file's own faces as the solver's panels."""

import math

from hydro.core.errors import warn
from hydro.geometry.clipping import wetted
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.mesh_files.repair import Repaired
from hydro.meshing.lid import with_lids
from hydro.meshing.symmetry import folded


def panels_as_given(hull: Repaired, pose: Pose) -> Panels:
    vertices = pose.to_water(hull.faces.vertices)
    if len(hull.rim):  # one that the loading has sunk a little must still reach the surface
        on_rim = hull.faces.vertices[:, 2] >= hull.rim[:, 2].min()
        vertices[on_rim, 2] = vertices[on_rim, 2].clip(min=0)
    panels = wetted(Mesh(vertices, hull.faces.faces))
    if hull.is_united:
        # Faces that lie inside another piece cannot be solved: the union's own triangles stand in.
        union = wetted(pose.placed(join(hull.floats)))
        if not math.isclose(union.areas.sum(), panels.areas.sum(), rel_tol=1e-4):
            warn("The file's faces overlap under water, so the panels are the triangles of their union.")
            panels = union
    return with_lids(folded(panels.subset(panels.areas > 1e-12 * panels.areas.sum())))
