"""Closing the cracks between patches that do not meet corner to corner."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.geometry.topology import (
    components,
    groups,
    is_tangled,
    neighbours,
    sides,
    unit,
    vector_areas,
)
from hydro.mesh_files.closing import loops
from hydro.mesh_files.polygons import triangulate
from hydro.mesh_files.surface import ADDED, Surface, area_of
from hydro.mesh_files.weld import ROUNDING, free_sides, near_corners

# A vertex stands off the chord of a coarser, curved neighbour by up to this fraction of the chord...
_CRACK_OF_EDGE = 0.1
# ...but a gap wider than this fraction of the mesh's least extent is a hole.
_CRACK_OF_HULL = 0.02
# A face may reach this far past a rounder neighbour, as a triangular opening does inside its circle.
_OVERLAP_OF_EDGE = 0.35
# Corners of two patches that are this close, as a fraction of the mesh's size, are meant to be one.
_SAME_CORNER = 2e-3
_IN_PLANE = np.cos(np.radians(2))
_MOST_PAIRS = 2_000_000  # of a side and a point, which are compared at once


@dataclass(frozen=True, eq=False)
class Seams:
    """A surface whose cracks are closed.

    gaps: how far (m) each vertex stood from where it was joined.
    swept: the volume (m³) that faces moved through, whether inwards or outwards.
    """

    surface: Surface
    gaps: Floats
    swept: float


@dataclass(frozen=True, eq=False)
class _Hanging:
    """Vertices near free sides: how far along the side each lies, and the step from it to the side."""

    side: Integers
    vertex: Integers
    along: Floats
    step: Floats

    @property
    def gap(self) -> Floats:
        return np.asarray(np.linalg.norm(self.step, axis=1))

    def subset(self, chosen: Booleans | Integers) -> "_Hanging":
        return _Hanging(self.side[chosen], self.vertex[chosen], self.along[chosen], self.step[chosen])

    def nearest(self, keys: Integers) -> "_Hanging":
        """Keep, among those with equal keys, the one with the least gap."""
        order = np.argsort(self.gap, kind="stable")
        return self.subset(order[np.unique(keys[order], return_index=True)[1]])


def without_cracks(surface: Surface, *, bridge: bool = False) -> Seams:
    """Join free sides to the free vertices along them, by bending faces or, to `bridge`, by adding some.

    The nearest side may be the wrong one, as across a narrow ring. So the borders that close on themselves
    go first, then those that close in pairs, and only what is left goes to its nearest side.
    """
    seams = Seams(surface, np.empty(0), 0.0)
    for partners in ("own", "pairs", "any"):
        if partners == "any":
            seams = _with_corners_joined(seams)
        surface = seams.surface
        if not len(free := free_sides(surface)):
            break
        start, end = np.array(sides(surface.triangles))[:, free]
        border = components(len(surface.vertices), start, end)
        hanging = _near_sides(surface, free, with_overlaps=partners == "own")
        if partners == "pairs":
            border = _paired(border, hanging, surface)
        elif partners == "any":
            border = np.zeros_like(border)
        hanging = hanging.subset(border[hanging.vertex] == border[surface.triangles.ravel()[hanging.side]])
        hanging = _without_tangles(surface, hanging.nearest(hanging.vertex), bridge)
        if partners != "any":
            joined, _ = _joined(surface, hanging, bridge)
            still_open = border[joined.triangles.ravel()[free_sides(joined)]]
            hanging = hanging.subset(~np.isin(border[hanging.vertex], still_open))
        joined, parent = _joined(surface, hanging, bridge)
        swept = 0.0
        if not bridge:
            joined = replace(joined, vertices=_slid(surface, hanging))
            swept = _swept(surface, joined, parent)
        seams = Seams(joined, np.r_[seams.gaps, hanging.gap], seams.swept + swept)
    return seams


def _with_corners_joined(seams: Seams) -> Seams:
    """Merge free corners that nearly meet, unless that brings a third face to an edge."""
    surface = seams.surface
    if not len(free := free_sides(surface)):
        return seams
    points = surface.vertices
    target = near_corners(surface, free, _SAME_CORNER * np.ptp(points, axis=0).max(), 0.1)
    joined = replace(surface, triangles=target[surface.triangles])
    if is_tangled(joined.triangles).sum() > is_tangled(surface.triangles).sum():
        return seams
    gaps = np.linalg.norm(points[target] - points, axis=1)
    swept = _swept(surface, joined, np.arange(len(surface.triangles)))
    return Seams(joined, np.r_[seams.gaps, gaps[gaps > 0]], seams.swept + swept)


def _near_sides(surface: Surface, free: Integers, *, with_overlaps: bool) -> _Hanging:
    """Every pair of a free side and a free vertex that could belong on it."""
    points = surface.vertices
    start, end = (ends[free] for ends in sides(surface.triangles))
    corners = np.unique([start, end])
    chord = points[end] - points[start]
    length = np.linalg.norm(chord, axis=1)
    side, vertex = _candidates(points[corners], points[start], chord)
    vertex = corners[vertex]
    offset = points[vertex] - points[start[side]]
    along = np.einsum("px,px->p", offset, chord[side]) / length[side] ** 2
    hanging = _Hanging(free[side], vertex, along, along[:, None] * chord[side] - offset)
    # The bound is a parabola, as the gap between a curve and its chord is.
    widest = np.minimum(_CRACK_OF_EDGE * length[side], _CRACK_OF_HULL * np.ptp(points, axis=0).min())
    if with_overlaps:
        inward = unit(np.cross(vector_areas(surface.corners[hanging.side // 3]), chord[side]))
        is_over_face = np.einsum("px,px->p", hanging.step, inward) < -0.9 * hanging.gap
        widest[is_over_face] = _OVERLAP_OF_EDGE * length[side[is_over_face]]
    is_own = (surface.triangles[hanging.side // 3] == vertex[:, None]).any(axis=1)
    return hanging.subset((hanging.gap < 4 * along * (1 - along) * widest) & ~is_own)


def _candidates(points: Floats, start: Floats, step: Floats) -> tuple[Integers, Integers]:
    """Pairs of a side and a point near it. Their number is bounded, even among long, close sides."""
    from scipy.spatial import KDTree

    middle, reach = start + step / 2, np.linalg.norm(step, axis=1) / 2
    most = min(len(points), max(16, _MOST_PAIRS // len(start)))
    distance, nearest = KDTree(points).query(middle, k=most)
    distance, nearest = distance.reshape(len(start), -1), nearest.reshape(len(start), -1)
    side, column = np.nonzero(distance < reach[:, None])
    return side, nearest[side, column]


def _paired(border: Integers, hanging: _Hanging, surface: Surface) -> Integers:
    """The same labels, with one for each two borders that run along each other."""
    size, start = np.bincount(border), surface.triangles.ravel()
    hanging = hanging.nearest(hanging.vertex << 32 | border[start[hanging.side]])
    pairs = np.sort([border[hanging.vertex], border[start[hanging.side]]], axis=0)
    pairs, pair, count = np.unique(pairs, axis=1, return_inverse=True, return_counts=True)
    # A vertex that is not near the other border at all counts as the widest gap.
    widest, total = 2 * hanging.gap.max(initial=0), size[pairs].sum(axis=0)
    mean_gap = (np.bincount(pair.ravel(), hanging.gap) + widest * (total - count)) / total
    label, taken = np.arange(len(border)), set[int]()
    for first, second in pairs.T[np.argsort(mean_gap)].tolist():
        if first != second and not taken & {first, second}:
            label[second] = first
            taken |= {first, second}
    return label[border]


def _without_tangles(surface: Surface, hanging: _Hanging, bridge: bool) -> _Hanging:
    """Leave out the joints that would bring a third face to an edge."""
    was_tangled = is_tangled(surface.triangles)
    while len(hanging.side):
        joined, parent = _joined(surface, hanging, bridge)
        is_bad = np.isin(hanging.side // 3, parent[is_tangled(joined.triangles) & ~was_tangled[parent]])
        if not is_bad.any():
            break
        hanging = hanging.subset(~is_bad)
    return hanging


def _joined(surface: Surface, hanging: _Hanging, bridge: bool) -> tuple[Surface, Integers]:
    """The surface with the vertices put into their sides, and the old triangle of each new one."""
    side, old = hanging.side, surface.triangles
    chains = {}
    for on_one_side in groups(side):
        in_order = on_one_side[np.argsort(hanging.along[on_one_side])]
        chains[int(side[on_one_side[0]])] = hanging.vertex[in_order].tolist()
    changed, kept = np.unique(side // 3), np.arange(len(old))
    divide = _bridges if bridge else _split
    parts = [divide(old[t].tolist(), [chains.get(3 * t + k, []) for k in range(3)]) for t in changed]
    if not bridge:
        kept = np.setdiff1d(kept, changed)
    parent = np.r_[kept, np.repeat(changed, [len(part) for part in parts])].astype(np.int64)
    faces = surface.faces[parent]
    if bridge:
        faces[len(kept) :] = ADDED
    return Surface(surface.vertices, np.concatenate([old[kept], *parts]), faces), parent


def _split(triangle: list[int], chains: list[list[int]]) -> list[list[int]]:
    """A triangle as several, with the vertices of `chains[k]` put into its side k."""
    k = next((k for k in range(3) if chains[k]), None)
    if k is None:
        return [triangle]
    line, apex = [triangle[k], *chains[k], triangle[k - 2]], triangle[k - 1]
    parts = []
    for at, (start, end) in enumerate(pairwise(line)):
        # The first and the last part have the triangle's other two sides, with their vertices.
        before = chains[k - 1] if at == 0 else []
        after = chains[k - 2] if at == len(line) - 2 else []
        parts += _split([start, end, apex], [[], after, before])
    return parts


def _bridges(triangle: list[int], chains: list[list[int]]) -> list[list[int]]:
    """The triangles between each side k of a triangle and the vertices of `chains[k]`."""
    return [
        [first, second, triangle[k - 2]]
        for k, chain in enumerate(chains)
        for first, second in zip([triangle[k], *chain], chain, strict=False)
    ]


def _slid(surface: Surface, hanging: _Hanging) -> Floats:
    """The vertices, with each moved onto its side if it can slide there within its own faces.

    So a plate is trimmed to the wall that it meets, and the wall stays flat.
    """
    normals, vertices = unit(vector_areas(surface.corners)), surface.vertices.copy()
    steps, own_tilt = np.zeros_like(vertices), np.zeros(len(vertices))
    steps[hanging.vertex] = hanging.step
    np.maximum.at(
        own_tilt, surface.triangles, np.abs(np.einsum("tkx,tx->tk", steps[surface.triangles], normals))
    )
    tilt = np.abs(np.einsum("px,px->p", hanging.step, normals[hanging.side // 3]))
    slides = (own_tilt[hanging.vertex] < tilt / 3) & (tilt > ROUNDING * np.ptp(vertices, axis=0).min())
    vertices[hanging.vertex[slides]] += hanging.step[slides]
    return vertices


def without_folds(piece: Surface) -> Surface:
    """An outward surface, with new triangles in each flat patch that trimming has folded over itself."""
    normals = unit(vector_areas(piece.corners))
    first, second = np.array(neighbours(piece.triangles)) // 3
    agreement = np.einsum("ex,ex->e", normals[first], normals[second])
    is_level = np.abs(agreement) > _IN_PLANE
    patch = components(len(normals), first[is_level], second[is_level])
    is_kept, added = np.ones(len(normals), dtype=bool), []
    for folded in np.unique(patch[first[agreement < -_IN_PLANE]]):
        old = piece.subset(patch == folded)
        heights = old.corners @ unit(vector_areas(old.corners).sum(axis=0))
        borders = loops(old.vertices, old.triangles[:, ::-1])
        if borders and np.ptp(heights) <= ROUNDING * np.ptp(piece.vertices, axis=0).max():
            new = triangulate(old.vertices, borders)
            if area_of(old.vertices[new]) < old.area:
                is_kept[patch == folded] = False
                added.append(new)
    return piece.subset(is_kept).with_added(added)


def _swept(before: Surface, after: Surface, parent: Integers) -> float:
    """The volume (m³) that the faces have moved through. Each new triangle came from its `parent`."""
    old, new = before.corners[parent], after.corners
    normals = unit(vector_areas(old))
    heights = np.einsum("tx,tx->t", new.mean(axis=1) - old[:, 0], normals)
    prisms = heights * np.einsum("tx,tx->t", vector_areas(new), normals)
    return float(np.abs(np.bincount(parent, prisms)).sum())
