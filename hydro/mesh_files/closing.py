"""Covering the openings in a surface, so that it has a volume."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.geometry.mesh import Mesh, triangle_mesh
from hydro.geometry.topology import (
    components,
    edge_keys,
    is_border,
    neighbours,
    pairs_of,
    sides,
    unit,
    vector_areas,
)
from hydro.mesh_files.polygons import triangulate
from hydro.mesh_files.surface import Surface, area_of

# The open end of a brace may stop short of its column by this fraction of its own width.
_SHORTFALL = 0.1


@dataclass(frozen=True, eq=False)
class Closed:
    """A closed float, and the covers put on its openings, as (triangle, corner, xyz).

    rim: the cover of a level opening along the top of the mesh, as it was before any wall raised it.
    reaches: the middle of each opening that was drawn out into another piece.
    """

    mesh: Mesh
    covers: list[Floats]
    rim: Floats
    reaches: list[Floats]


def close(
    piece: Surface,
    rim_level: float,
    wall_top: float | None = None,
    faces_hull: Callable[[Floats, float], bool] = lambda cover, distance: False,
) -> Closed:
    """Cover each opening flat. One wholly above `rim_level` is rim, and gets a wall up to any `wall_top`.

    An opening that `faces_hull` within a short distance is drawn out by that distance, to meet it.
    """
    used, triangles = np.unique(piece.triangles, return_inverse=True)
    vertices, parts = piece.vertices[used], [triangles.reshape(-1, 3)]
    holes, rims = _holes_and_rims(vertices, loops(vertices, parts[0]), rim_level)
    covers, reaches = [], []
    for hole in holes:
        cover = triangulate(vertices, [hole])
        distance = _SHORTFALL * np.sqrt(area_of(vertices[cover]))
        if faces_hull(vertices[cover], distance):
            reaches.append(vertices[hole].mean(axis=0))
            moved = vertices + distance * unit(vector_areas(vertices[cover]).sum(axis=0))
            vertices, cover = _drawn_out(vertices, moved, [hole], cover)
        else:
            covers.append(vertices[cover])
        parts.append(cover)
    # The rims are covered together, so that a moonpool stays open.
    top = deck = np.empty((0, 3), dtype=np.int64)
    if rims:
        top = deck = triangulate(vertices, rims)
    if rims and wall_top is not None:
        vertices, top = _drawn_out(vertices, vertices * [1, 1, 0] + [0, 0, wall_top], rims, deck)
    return Closed(triangle_mesh(vertices, np.concatenate([*parts, top])), covers, vertices[deck], reaches)


def _drawn_out(
    vertices: Floats, moved: Floats, borders: list[Integers], cover: Integers
) -> tuple[Floats, Integers]:
    """The vertices and triangles of a cover that stands on walls, where its vertices are `moved`."""
    start, end = np.concatenate(borders), np.concatenate([np.roll(border, -1) for border in borders])
    new = np.zeros(len(vertices), dtype=np.int64)
    new[np.unique(start)] = len(vertices) + np.arange(len(np.unique(start)))
    walls = [np.c_[start, end, new[end]], np.c_[start, new[end], new[start]]]
    return np.concatenate([vertices, moved[np.unique(start)]]), np.concatenate([new[cover], *walls])


def _holes_and_rims(
    vertices: Floats, borders: list[Integers], rim_level: float
) -> tuple[list[Integers], list[Integers]]:
    """A face that is missing from the top row leaves a notch in the rim, and that is a hole of its own."""
    holes, rims = [], []
    for border in borders:
        on_top = vertices[border, 2] >= rim_level
        length = np.linalg.norm(vertices[np.roll(border, -1)] - vertices[border], axis=1)
        if on_top.sum() < 3 or length @ (on_top & np.roll(on_top, -1)) < length.sum() / 2:
            holes.append(border)
            continue
        rims.append(border[on_top])
        at = np.flatnonzero(on_top)
        for first, last in zip(at, [*at[1:], at[0] + len(border)], strict=True):
            if last > first + 1:
                holes.append(border.take(np.arange(first, last + 1), mode="wrap"))
    return holes, rims


def gaps_between_patches(surface: Surface, rim_level: float, largest: float) -> list[Integers]:
    """Covers for the openings, up to an area, that lie between patches with no edge in common.

    A round brace leaves such gaps where it meets a coarser opening at its corners only.
    """
    vertices, triangles = surface.vertices, surface.triangles
    free = is_border(triangles)
    start, end = np.array(sides(triangles))[:, free]
    first, second = neighbours(triangles)
    patch = components(len(triangles), first // 3, second // 3)[np.flatnonzero(free) // 3]
    patch_of = dict(zip(zip(end.tolist(), start.tolist(), strict=True), patch.tolist(), strict=True))
    covers = []
    for loop in _walk(vertices, end, start):
        if len(loop) < 3 or vertices[loop, 2].min() >= rim_level:
            continue
        patches = {patch_of[side] for side in zip(loop.tolist(), np.roll(loop, -1).tolist(), strict=True)}
        if len(patches) > 1:
            covers.append(triangulate(vertices, [loop]))
    return [cover for cover in covers if area_of(vertices[cover]) <= largest]


def loops(vertices: Floats, triangles: Integers) -> list[Integers]:
    """The borders of the openings, each running the way that a cover's border must."""
    start, end = sides(triangles)
    keys, edge = np.unique(edge_keys(triangles), return_inverse=True)
    excess = np.bincount(edge, np.sign(end - start)).astype(np.int64)
    low, high = pairs_of(keys)
    ends = np.where(excess > 0, [high, low], [low, high]).repeat(np.abs(excess), axis=1)
    return _walk(vertices, *ends)


def _walk(vertices: Floats, start: Integers, end: Integers) -> list[Integers]:
    """The closed paths along sides. At a fork a path turns back most sharply, to stay round one opening."""
    onward: dict[int, list[int]] = defaultdict(list)
    for first, second in zip(start.tolist(), end.tolist(), strict=True):
        onward[first].append(second)
    closed = []
    for first in list(onward):
        path, place = [first], {first: 0}
        while ways := onward[path[-1]]:
            way = -1
            if len(ways) > 1 and len(path) > 1:
                here = vertices[path[-1]]
                way = int((unit(vertices[ways] - here) @ (vertices[path[-2]] - here)).argmax())
            vertex = ways.pop(way)
            if vertex in place:  # openings that touch at a vertex come apart here
                closed.append(np.array(path[place[vertex] :]))
                while path[-1] != vertex:
                    del place[path.pop()]
            else:
                place[vertex] = len(path)
                path.append(vertex)
    return closed
