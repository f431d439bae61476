"""Closed floats as solids: which lie inside others, their union, and what is inside that."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64, OpType

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, triangle_mesh
from hydro.geometry.topology import components, groups, position, sides, vector_areas

# Floats closer than this fraction of the smaller one's thickness are taken to touch.
_TOUCHING = 1e-4


@dataclass(frozen=True, eq=False)
class Union:
    """What is left when pieces are united.

    floats: separate solids, with nothing counted twice.
    hidden: the numbers of the pieces that lie wholly inside others.
    joints: the points where pieces cut into or touch each other.
    """

    floats: tuple[Mesh, ...]
    hidden: list[int]
    joints: Floats


def unite(pieces: Sequence[Mesh]) -> Union:
    """The union of closed, outward triangle meshes."""
    if len(pieces) == 1:
        return Union((pieces[0],), [], np.empty((0, 3)))
    solids = [as_solid(piece).as_original() for piece in pieces]
    union = Manifold.batch_boolean(solids, OpType.Add).to_mesh64()
    vertices, triangles = np.array(union.vert_properties), np.array(union.tri_verts, dtype=np.int64)
    source = np.repeat(union.run_original_id, np.diff(union.run_index).astype(np.int64))
    seen = set(np.unique(source).tolist())
    hidden = [at for at, solid in enumerate(solids) if solid.original_id() not in seen]
    # A vertex is on a joint if its triangles come from several pieces.
    one_source = np.zeros(len(vertices), dtype=np.int64)
    one_source[triangles.ravel()] = source
    joints = vertices[triangles.ravel()[one_source[triangles.ravel()] != source]]
    if not len(joints):
        return Union(tuple(piece for at, piece in enumerate(pieces) if at not in hidden), hidden, joints)
    shell = components(len(vertices), *sides(triangles))[triangles[:, 0]]
    shells = [triangle_mesh(vertices, triangles[chosen]) for chosen in groups(shell)]
    # A space that pieces seal between them, as a pipe and its end plates do, displaces water too.
    outer = tuple(shell for shell in shells if shell.volume > 0)
    if len(outer) < len(shells):
        outer = unite(outer).floats
    return Union(outer, hidden, joints)


def check_apart(floats: Sequence[Mesh]) -> None:
    """Refuse closed, welded surfaces of which any two overlap or touch."""
    for i, j in combinations(range(len(floats)), 2):
        if meet(floats[i], floats[j]):
            raise InputError(f"floats {i + 1} and {j + 1} overlap or touch; move them apart.")


def meet(first: Mesh, second: Mesh) -> bool:
    """Whether two closed, welded surfaces overlap or touch."""
    low, high = np.array([first.bounds, second.bounds]).transpose(1, 0, 2)
    least = _TOUCHING * (high - low).min()
    may_meet = (low.max(axis=0) - high.min(axis=0) < least).all()
    return bool(may_meet and as_solid(first).min_gap(as_solid(second), 2 * least) < least)


def as_solid(mesh: Mesh) -> Manifold:
    triangles = np.ascontiguousarray(mesh.triangle_faces, dtype=np.uint64)
    try:
        return Manifold(Mesh64(np.array(mesh.vertices, order="C"), triangles))
    except ManifoldError:
        raise InputError(
            f"the piece around {position(mesh.vertices.mean(axis=0))} cannot be made one closed surface; "
            "unite its parts into one solid in CAD, and export that."
        ) from None


def as_mesh(solid: Manifold) -> Mesh:
    surface = solid.to_mesh64()
    return triangle_mesh(np.array(surface.vert_properties), np.array(surface.tri_verts, dtype=np.int64))


class Interior:
    """The space inside closed, outward triangle meshes."""

    def __init__(self, closed: Mesh) -> None:
        self._solid = as_solid(closed)

    def layers(self, points: Floats) -> Integers:
        """How often the surface wraps each point: 0 in the water, 1 in the hull, else it crosses itself."""
        return np.array(self._solid.winding_number(np.ascontiguousarray(points)), dtype=np.int64)


def probes(corners: Floats, count: int, offset: float) -> Floats:
    """Points (side, point, xyz) `offset` in front of and behind triangles, spread evenly over their area."""
    vectors = vector_areas(corners)
    areas = np.linalg.norm(vectors, axis=1)
    chosen = np.searchsorted(np.cumsum(areas), (np.arange(count) + 0.5) / count * areas.sum())
    weights = np.random.default_rng(0).dirichlet([1, 1, 1], count)
    step = offset * vectors[chosen] / areas[chosen, None]
    return np.asarray(np.einsum("pk,pkx->px", weights, corners[chosen]) + np.stack([step, -step]))
