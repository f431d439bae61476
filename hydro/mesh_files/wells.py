"""Spaces that are open to the sky but not to the sea, such as the inside of an open boat."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.clipping import cut
from hydro.geometry.immersion import Solid
from hydro.geometry.mesh import Mesh, join, triangle_mesh
from hydro.geometry.solids import Interior, unite
from hydro.geometry.topology import components, groups, pair_keys, sides, vector_areas
from hydro.mesh_files.closing import loops
from hydro.mesh_files.polygons import triangulate

# As a fraction of the float's height: the shallowest well, and how far under its sill a lid lies.
_SHALLOWEST, _UNDER_SILL = 1e-3, 1e-5
_SMALLEST = 1e-3  # of the float's volume


@dataclass(frozen=True, eq=False)
class Well:
    """The outline of a well (point, xyz) at the level where water first runs in, and its volume below."""

    rim: Floats
    volume: float

    @property
    def sill(self) -> float:
        return float(self.rim[0, 2])


@lru_cache(maxsize=4)  # every loading of a hull asks again
def with_wells_dry(floats: tuple[Mesh, ...], sea_level: float) -> tuple[tuple[Mesh, ...], list[Well]]:
    """Closed floats of triangles, with a lid on every well whose sill is above `sea_level`."""
    lidded, wells = [], []
    for mesh in floats:
        height = np.ptp(mesh.vertices[:, 2])
        for level in _passes(mesh, _SHALLOWEST * height):
            if level > sea_level:
                mesh, under_sill = _lidded(mesh, level, _UNDER_SILL * height)
                wells += under_sill
        lidded.append(mesh)
    if not wells:
        return floats, []
    return unite(lidded).floats, wells


def sea_level_for(floats: tuple[Mesh, ...], volume: float | None) -> float:
    """The highest sill that goes under before the floats displace `volume`, by default half of their own.

    A well that the floats cannot do without is never given up, so that too heavy a load sinks an open boat.
    """
    dry, wells = with_wells_dry(floats, -np.inf)
    level = -np.inf
    if volume is None:
        volume = sum(mesh.volume for mesh in dry) / 2
    for sill in sorted({well.sill for well in wells}):
        if Solid(join(dry).triangles).immersed(np.eye(3), sill).volume >= volume:
            break
        dry, _ = with_wells_dry(floats, sill)
        if sum(mesh.volume for mesh in dry) <= volume:
            break
        level = sill
    return level


def _passes(mesh: Mesh, depth: float) -> list[float]:
    """From the top down, the levels at which two hollows or keels, each over `depth` deep, run together."""
    z = mesh.vertices[:, 2]
    order = np.argsort(z, kind="stable")
    z, rank = z[order], np.argsort(order)
    start, end = sides(rank[mesh.faces[:, :3]])
    downhill = np.arange(len(z))
    np.minimum.at(downhill, start, end)
    bottom = components(len(z), np.arange(len(z)), downhill)
    crossing = np.flatnonzero(bottom[start] < bottom[end])
    crossing = crossing[np.argsort(np.maximum(start, end)[crossing])]
    lowest = np.unique(pair_keys(bottom[start], bottom[end])[crossing], return_index=True)[1]
    levels, drains_to = set(), dict[int, int]()
    for side in crossing[np.sort(lowest)].tolist():
        pair = [_final_drain(drains_to, int(bottom[vertex[side]])) for vertex in (start, end)]
        if pair[0] != pair[1]:
            drains_to[max(pair)] = min(pair)
            if (level := float(z[max(start[side], end[side])])) - z[max(pair)] > depth:
                levels.add(level)
    return sorted(levels, reverse=True)


def _final_drain(drains_to: dict[int, int], hollow: int) -> int:
    """Follow a hollow to the lowest one that it has joined, and shorten that way for the next time."""
    while hollow in drains_to:
        lower = drains_to[hollow]
        drains_to[hollow] = drains_to.get(lower, lower)
        hollow = lower
    return hollow


def _lidded(mesh: Mesh, sill: float, margin: float) -> tuple[Mesh, list[Well]]:
    """Below a level, the surface falls into bowls. One whose faces look inwards holds air, and is a well."""
    level = sill - margin
    whole = cut(mesh, 2, level)
    vertices, triangles = whole.vertices, whole.triangle_faces
    below = np.flatnonzero(vertices[triangles, 2].min(axis=1) < level)
    label = components(len(vertices), *sides(triangles[below]))[triangles[below, 0]]
    bowls = [below[at] for at in groups(label)]
    prisms = vector_areas(vertices[triangles])[:, 2] * (vertices[triangles, 2].mean(axis=1) - level)
    wells, lids, is_kept = [], [], np.ones(len(triangles), dtype=bool)
    for bowl in bowls:
        if prisms[bowl].sum() > -_SMALLEST * mesh.volume:
            continue
        lid = triangulate(vertices, loops(vertices, triangles[bowl]))
        air = Interior(triangle_mesh(vertices, np.concatenate([triangles[bowl], lid])[:, ::-1]))
        # What hangs into the well from above, as a thwart does, is part of it.
        keels = [vertices[triangles[b].flat[vertices[triangles[b], 2].argmin()]] for b in bowls]
        is_within = air.layers(np.array(keels)) != 0
        gone = np.concatenate([b for b, within in zip(bowls, is_within, strict=True) if within or b is bowl])
        is_kept[gone] = False
        lids.append(triangulate(vertices, loops(vertices, triangles[gone][:, ::-1])))
        wells.append(Well(vertices[np.unique(lid)] * [1, 1, 0] + [0, 0, sill], -float(prisms[gone].sum())))
    if not wells:
        return mesh, []
    return triangle_mesh(vertices, np.concatenate([triangles[is_kept], *lids])), wells
