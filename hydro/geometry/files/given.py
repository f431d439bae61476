"""A file's own faces as the solver's panels."""

from hydro.geometry.clipping import wetted
from hydro.geometry.files.repair import Repaired
from hydro.geometry.lid import with_lids
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.symmetry import folded


def panels_as_given(hull: Repaired, pose: Pose) -> Panels:
    """Faces that cut into each other under water cannot be solved, so there the union's triangles stand in."""
    overlaps = (pose.to_water(hull.joints)[:, 2] < 0).any()
    faces = join(hull.floats) if overlaps else hull.faces
    vertices = pose.to_water(faces.vertices)
    if len(hull.rim) and not overlaps:  # one that the loading has sunk a little must still reach the surface
        on_rim = faces.vertices[:, 2] >= hull.rim[:, 2].min()
        vertices[on_rim, 2] = vertices[on_rim, 2].clip(min=0)
    return with_lids(folded(wetted(Mesh(vertices, faces.faces))))
