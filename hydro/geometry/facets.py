"""The facets of a surface made fewer, or divided to follow a wave."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.mesh import Mesh, join

_FEW_FACETS = 300
_SAME_VOLUME = 0.005
_MOST_PARTS = 48  # along one side of a facet


def simplified(mesh: Mesh, facet_deg: float) -> Mesh:
    """A closed surface with fewer facets. One that would lose over 0.5 % of its volume keeps more of them."""
    if len(mesh) <= _FEW_FACETS:
        return mesh
    import manifold3d

    solid = manifold3d.Manifold(manifold3d.Mesh64(mesh.vertices, mesh.triangle_faces.astype(np.uint64)))
    sagitta = np.ptp(mesh.vertices, axis=0).min() / 2 * (1 - math.cos(math.radians(facet_deg) / 2))
    for tolerance in sagitta / 3.0 ** np.arange(4):
        fewer = solid.simplify(tolerance)
        if abs(fewer.volume() / mesh.volume - 1) < _SAME_VOLUME:
            surface = fewer.to_mesh64()
            triangles = np.array(surface.tri_verts, dtype=np.int64)
            return Mesh(np.array(surface.vert_properties), triangles[:, [0, 1, 2, 2]])
    return mesh


def divided(mesh: Mesh, per_metre: Floats) -> Mesh:
    """Divide each facet into equal parts, with no side longer than 1 after the map `per_metre` (n, xyz)."""

    def count(sides: Floats) -> Floats:
        return np.asarray(np.ceil(np.linalg.norm(sides @ per_metre.T, axis=-1)).clip(1, _MOST_PARTS))

    parts = []
    for corners, (along, across) in _alike(mesh, count):
        points = _bilinear(corners, np.linspace(0, 1, along + 1), np.linspace(0, 1, across + 1))
        index = np.arange(points.size // 3).reshape(points.shape[:3])
        faces = np.stack(
            [index[:, :-1, :-1], index[:, 1:, :-1], index[:, 1:, 1:], index[:, :-1, 1:]], axis=-1
        )
        parts.append(Mesh(points.reshape(-1, 3), faces.reshape(-1, 4)))
    return join(parts).welded()


def gauss_points(mesh: Mesh, wavenumber: float) -> tuple[Floats, Floats]:
    """Points and vector areas (m²) that integrate waves up to `wavenumber` (1/m) over flat facets."""

    def count(sides: Floats) -> Floats:
        phase = wavenumber * np.linalg.norm(sides, axis=-1)
        return np.asarray(np.maximum(np.ceil(phase / 3.5 + 2.2 * np.cbrt(phase)), 2))

    points, areas = [np.empty((0, 3))], [np.empty((0, 3))]
    for corners, counts in _alike(mesh, count):
        (u, u_weights), (v, v_weights) = (np.polynomial.legendre.leggauss(n) for n in counts)
        u, v, ends = (u + 1) / 2, (v + 1) / 2, np.array([0.0, 1.0])
        tangents = np.diff(_bilinear(corners, ends, v), axis=1), np.diff(_bilinear(corners, u, ends), axis=2)
        points.append(_bilinear(corners, u, v).reshape(-1, 3))
        areas.append((np.cross(*tangents) * np.outer(u_weights, v_weights)[..., None] / 4).reshape(-1, 3))
    return np.concatenate(points), np.concatenate(areas)


def outline(points: Floats, count: int) -> Floats:
    """The corners of the convex plan of `points` (n, xyz), and about `count` more points between them."""
    import shapely

    ring = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(points)), include_z=True)
    distance = np.append(0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum())
    corners = distance[:: math.ceil(len(distance) / count)]
    # Counted on each side by itself, so that mirror images get mirrored points.
    steps = np.ceil(np.diff(corners) * count / max(distance[-1], 1e-300) - 1e-6).astype(int)
    sides = [
        np.linspace(a, b, n, endpoint=False) for a, b, n in zip(corners, corners[1:], steps, strict=False)
    ]
    places = np.concatenate([*sides, corners[-1:]])
    return np.column_stack([np.interp(places, distance, values) for values in ring.T])


def _alike(mesh: Mesh, count: Callable[[Floats], Floats]) -> Iterator[tuple[Floats, list[int]]]:
    """The corners of the facets that need the same `count` along their two directions, and those counts."""
    corners = mesh.corners.copy()
    is_triangle = mesh.faces[:, 2] == mesh.faces[:, 3]
    # From its shortest side to its tip, a sliver is long in one direction only.
    triangles = corners[is_triangle, :3]
    shortest = np.linalg.norm(np.roll(triangles, -1, axis=1) - triangles, axis=2).argmin(axis=1)
    order = (shortest[:, None] + [0, 1, 2, 2]) % 3
    corners[is_triangle] = np.take_along_axis(triangles, order[..., None], axis=1)
    sides = count(np.roll(corners, -1, axis=1) - corners)
    counts = np.maximum(sides[:, :2], sides[:, 2:]).astype(int)
    for pair in np.unique(counts, axis=0):
        yield corners[(counts == pair).all(axis=1)], pair.tolist()


def _bilinear(corners: Floats, u: Floats, v: Floats) -> Floats:
    """The points of each facet at each u with each v, shape (facet, u, v, xyz)."""
    weights = np.array([np.outer(1 - u, 1 - v), np.outer(u, 1 - v), np.outer(u, v), np.outer(1 - u, v)])
    return np.asarray(np.einsum("cuv,fcx->fuvx", weights, corners))
