"""Cutting a mesh with a plane."""

import numpy as np

from hydro.core.arrays import Booleans, Integers
from hydro.geometry.mesh import Mesh

# Whatever lies within this fraction of the draft from still water counts as lying on it.
GRAZING = 1e-3


def wetted(mesh: Mesh) -> Mesh:
    """The part below z = 0 of a mesh in water axes. Vertices that graze the water move onto it."""
    draft = -mesh.corners[..., 2].min(initial=0.0)
    return clip(mesh, axis=2, snap=GRAZING * draft)


def clip(mesh: Mesh, axis: int, plane: float = 0.0, *, snap: float = 0.0) -> Mesh:
    """The part where coordinate `axis` is less than `plane`; faces in the plane are left out.

    Vertices within `snap` (m) of the plane move onto it first, so that the cut leaves no slivers.
    Faces that shared a vertex or an edge still share it.
    """
    return _parts(mesh, axis, plane, snap, both=False)


def cut(mesh: Mesh, axis: int, plane: float) -> Mesh:
    """The whole mesh, with every face that crosses the plane divided along it."""
    return _parts(mesh, axis, plane, 0.0, both=True)


def _parts(mesh: Mesh, axis: int, plane: float, snap: float, *, both: bool) -> Mesh:
    """Divide the faces that cross the plane. Keep what lies below it, or with `both` the two sides."""
    vertices = mesh.vertices.copy()
    vertices[np.abs(vertices[:, axis] - plane) <= snap, axis] = plane
    height = vertices[:, axis] - plane
    below, above = (height[mesh.faces] < 0).any(axis=1), (height[mesh.faces] > 0).any(axis=1)

    start = mesh.faces[below & above]
    end = np.roll(start, -1, axis=1)
    crosses = np.sign(height[start]) * np.sign(height[end]) < 0
    edges, number = np.unique(np.sort([start[crosses], end[crosses]], axis=0), axis=1, return_inverse=True)
    a, b = edges
    crossings = vertices[a] + (height[a] / (height[a] - height[b]))[:, None] * (vertices[b] - vertices[a])
    crossings[:, axis] = plane
    crossing = np.zeros_like(start)
    crossing[crosses] = len(vertices) + number.ravel()

    outline = np.stack([start, crossing], axis=-1).reshape(-1, 8)
    if both:
        is_whole, signs = ~(below & above), [1, -1]
    else:
        is_whole, signs = below & ~above, [1]
    faces = [mesh.faces[is_whole]]
    for sign in signs:
        kept = np.stack([(sign * height[start] <= 0) & (start != end), crosses], axis=-1).reshape(-1, 8)
        faces.append(_as_faces(outline, kept))
    return Mesh(np.concatenate([vertices, crossings]), np.concatenate(faces)).compacted()


def _as_faces(outline: Integers, kept: Booleans) -> Integers:
    """Polygons of three to six kept vertices, as one face or two."""
    count = kept.sum(axis=1)
    packed = np.take_along_axis(outline, np.argsort(~kept, axis=1, kind="stable"), axis=1)
    padded = np.take_along_axis(packed, np.minimum(np.arange(6), count[:, None] - 1), axis=1)
    return np.concatenate([padded[:, :4], padded[count > 4][:, [0, 3, 4, 5]]])
