"""A surface of flat panels."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.results import Printed


@dataclass(frozen=True, eq=False, repr=False)
class Mesh(Printed):
    """A surface of quadrilaterals.

    Attributes
    ----------
    vertices
        Shape (vertex, 3), in m.
    faces
        Four vertex numbers for each panel, from 0 and anticlockwise as seen from the water. A triangle
        repeats its last vertex.
    """

    vertices: Floats = field(default_factory=lambda: np.empty((0, 3)))
    faces: Integers = field(default_factory=lambda: np.empty((0, 4), dtype=np.int64))

    def __len__(self) -> int:
        return len(self.faces)

    @cached_property
    def corners(self) -> Floats:
        """The corners of each panel, shape (panel, corner, xyz)."""
        return self.vertices[self.faces]

    @property
    def on_plates(self) -> Booleans:
        """Whether each panel belongs to a plate without thickness. Only curved elements have such plates."""
        return np.zeros(len(self), dtype=bool)

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z (m)."""
        return np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])

    @property
    def triangle_vertices(self) -> Integers:
        """The same as `triangle_faces`."""
        return self.triangle_faces

    @cached_property
    def triangle_faces(self) -> Integers:
        """The same surface as triangles, with three vertex numbers for each.

        The first half of every panel comes first, and then the second half of each quadrilateral.
        """
        is_quadrilateral = self.faces[:, 2] != self.faces[:, 3]
        return np.concatenate([self.faces[:, :3], self.faces[is_quadrilateral][:, [0, 2, 3]]])

    @cached_property
    def triangles(self) -> Floats:
        """The same surface as triangles, shape (triangle, corner, xyz)."""
        return self.vertices[self.triangle_faces]

    @cached_property
    def _vector_areas(self) -> Floats:
        a, b, c, d = self.corners.transpose(1, 0, 2)
        return np.asarray(np.cross(c - a, d - b) / 2)

    @cached_property
    def areas(self) -> Floats:
        return np.asarray(np.linalg.norm(self._vector_areas, axis=1))

    @cached_property
    def normals(self) -> Floats:
        """Unit vectors out of the hull."""
        return self._vector_areas / self.areas[:, None]

    @cached_property
    def centers(self) -> Floats:
        """Centroids of the panels, flattened onto the plane through the mean of their corners."""
        mean = self.corners.mean(axis=1)
        start = self.corners - mean[:, None]
        start -= np.einsum("pcx,px->pc", start, self.normals)[..., None] * self.normals[:, None]
        end = np.roll(start, -1, axis=1)
        wedges = np.einsum("pcx,px->pc", np.cross(start, end), self.normals) / 2
        return np.asarray(mean + np.einsum("pc,pcx->px", wedges, start + end) / (3 * self.areas[:, None]))

    @cached_property
    def flat_corners(self) -> Floats:
        """The corners moved onto each panel's mean plane."""
        lift = np.einsum("pcx,px->pc", self.corners - self.centers[:, None], self.normals)
        return np.asarray(self.corners - lift[..., None] * self.normals[:, None])

    @cached_property
    def warp(self) -> Floats:
        """How far (m) each panel's corners lie off its mean plane."""
        side = self.corners[:, 1] - self.corners[:, 0]
        return np.asarray(np.abs(np.einsum("px,px->p", side, self.normals)) / 2)

    @cached_property
    def volume(self) -> float:
        """The volume (m³) inside a closed surface, or one that the plane z = 0 closes."""
        origin = self.vertices.mean(axis=0) * [1, 1, 0]
        return float(np.einsum("px,px->", self.corners.mean(axis=1) - origin, self._vector_areas) / 3)

    @cached_property
    def open_edges(self) -> Integers:
        """The pairs of vertices, shape (edge, 2), that bound one panel only."""
        start, end = self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()
        keys = (np.minimum(start, end) * len(self.vertices) + np.maximum(start, end))[start != end]
        edges, uses = np.unique(keys, return_counts=True)
        return np.stack(np.divmod(edges[uses == 1], len(self.vertices)), axis=1)

    def welded(self) -> "Mesh":
        """The same panels with vertices that differ by round-off made one."""
        if len(self) == 0:
            return self
        labels = coincidence_labels(self.vertices, 1e-9 * np.ptp(self.vertices, axis=0).max())
        _, first = np.unique(labels, return_index=True)
        return without_collapsed_sides(self.vertices[first], labels[self.faces]).compacted()

    def subset(self, chosen: Booleans) -> "Mesh":
        """The chosen panels alone."""
        return Mesh(self.vertices, self.faces[chosen]).compacted()

    def compacted(self) -> "Mesh":
        """The same panels without the vertices that none of them uses."""
        used, faces = np.unique(self.faces, return_inverse=True)
        return Mesh(self.vertices[used], faces.reshape(-1, 4))

    def flipped(self) -> "Mesh":
        """The same surface with its normals reversed."""
        is_triangle = (self.faces[:, 2] == self.faces[:, 3])[:, None]
        faces = np.where(is_triangle, self.faces[:, [1, 0, 2, 3]], self.faces[:, [0, 3, 2, 1]])
        return Mesh(self.vertices, faces)

    def moved(self, rotation: Floats, shift: Floats) -> "Mesh":
        """The same panels turned by a matrix, and then shifted (m)."""
        return Mesh(self.vertices @ rotation.T + shift, self.faces)

    def mirrored(self, axis: int, plane: float = 0.0) -> "Mesh":
        """The mirror image in the plane where coordinate `axis` equals `plane`."""
        vertices = self.vertices.copy()
        vertices[:, axis] = 2 * plane - vertices[:, axis]
        return Mesh(vertices, self.faces).flipped()


def join(meshes: Iterable[Mesh]) -> Mesh:
    """One mesh of all the panels, in order; vertices are not welded."""
    parts = [Mesh(), *meshes]
    offsets = np.cumsum([0] + [len(part.vertices) for part in parts[:-1]])
    return Mesh(
        np.concatenate([part.vertices for part in parts]),
        np.concatenate([part.faces + offset for part, offset in zip(parts, offsets, strict=True)]),
    )


def triangle_mesh(vertices: Floats, triangles: Integers) -> Mesh:
    return Mesh(vertices, triangles[:, [0, 1, 2, 2]]).compacted()


def grid(points: Floats) -> Mesh:
    """The panels of an array of points (i, j, xyz); normals are along i × j.

    A cell with two equal corners becomes a triangle, and one without area is left out.
    """
    index = np.arange(points.shape[0] * points.shape[1]).reshape(points.shape[:2])
    faces = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
    return without_collapsed_sides(points.reshape(-1, 3), faces.reshape(-1, 4))


def without_collapsed_sides(vertices: Floats, faces: Integers) -> Mesh:
    """A mesh of quadrilaterals of which some have shrunk to triangles, lines or points."""
    if len(faces) == 0:
        return Mesh()
    corners = vertices[faces]
    sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
    collapsed = sides <= 1e-10 * np.ptp(vertices, axis=0).max()
    # A triangle starts at the corner opposite its collapsed side, and repeats its last vertex.
    turned = np.take_along_axis(faces, (collapsed.argmax(axis=1)[:, None] + [2, 3, 0, 0]) % 4, axis=1)
    count = collapsed.sum(axis=1)
    return Mesh(vertices, np.where(count[:, None] == 1, turned, faces)[count <= 1])


def coincidence_labels(points: Floats, tolerance: float) -> Integers:
    """A number from 0 for each point, shared by those that agree within `tolerance` on every axis."""
    labels = np.zeros(len(points), dtype=np.int64)
    for values in points.T:
        order = np.lexsort((values, labels))
        is_new = (np.diff(values[order]) > tolerance) | (np.diff(labels[order]) != 0)
        labels[order] = np.concatenate([[0], np.cumsum(is_new)])
    return labels
