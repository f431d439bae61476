"""A loft as a closed surface of few facets, for statics."""

import math
from functools import lru_cache
from itertools import product

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.curves import OFF_TIES, turning
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.topology import unit

# The angle of one facet along and around a float. The waterline crosses the facets of a section at one
# place, so these must be fine; along the float the errors of many facets cancel.
_FACET_DEG = 1.0
_LEAST_ALONG_DEG = 4.0
_MAX_FACETS, _MOST_CLOSE_FACETS = 1_000_000, 100_000
_SURVEY = np.linspace(0, 1, 257)


def faceted(loft: Loft, facet_deg: float = _FACET_DEG) -> Mesh:
    """The whole float in hull axes, welded, with outward normals and the true surface's volume."""
    return _faceted_on(loft, *_grid_lines(loft, facet_deg))


def faceted_within(loft: Loft, sagitta: float) -> Mesh:
    """As `faceted`, for a loft whose curvature varies: its facets are smallest where it bends most.

    sagitta: how far (m) a facet's side may lie from the surface.
    """
    across = np.linspace(0, loft.sides, 8 * loft.sides + 1)
    along = np.linspace(0, loft.bays, 16 * loft.bays + 1)
    u = [steps_within(loft.points(bay + _SURVEY[:, None], across), sagitta) for bay in range(loft.bays)]
    v = [steps_within(loft.points(along, side + _SURVEY[:, None]), sagitta) for side in range(loft.sides)]
    return _faceted_on(loft, _in_a_row(u), _in_a_row(v))


def _in_a_row(pieces: list[Floats]) -> Floats:
    """Join the places from 0 to 1 within each bay or side to those of the whole loft."""
    return np.concatenate([[0.0], *(number + places for number, places in enumerate(pieces))])


def steps_within(curves: Floats, sagitta: float) -> Floats:
    """Where the facets end along curves (place, curve, xyz). A chord's sagitta goes as its length squared."""
    chords, bulges = curves[2:] - curves[:-2], curves[1:-1] - curves[:-2]
    spans = np.linalg.norm(chords, axis=2) + sagitta / 1e6  # never zero, even where a curve is a point
    heights = np.linalg.norm(np.cross(chords, bulges), axis=2) / spans
    need = np.pad(np.sqrt(heights.max(axis=1) / sagitta) / 2, 1, mode="edge")
    need += need.mean() / 4 + 1e-6
    total = np.r_[0, np.cumsum(need[:-1] + need[1:]) / 2]
    count = 2 * math.ceil(total[-1] / 2 - OFF_TIES) or 1  # an even number keeps a symmetry
    return np.interp(np.linspace(0, total[-1], count + 1)[1:], total, _SURVEY)


def _faceted_on(loft: Loft, u: Floats, v: Floats) -> Mesh:
    if len(u) * len(v) > _MAX_FACETS:
        raise InputError(f"a float needs over {_MAX_FACETS:,} facets; describe it with fewer bays and sides.")
    exact = loft.points(u[:, None], v)
    points = exact + _outward(loft, (u, v), 0) + _outward(loft, (u, v), 1)
    # Draft and freeboard are measured to the keel and the top, so these stay where they are.
    points[..., 2] = points[..., 2].clip(exact[..., 2].min(), exact[..., 2].max())
    return _closed(points.tobytes(), len(u), loft.is_endless, loft.size)


def closely_faceted(loft: Loft, tolerance: float) -> tuple[Mesh, float]:
    """Facets within `tolerance` (m) of the surface if their number allows, and how near they keep."""
    misses = np.zeros((loft.bays, loft.sides, 3))  # of a single facet: along, around, and by its twist
    t = np.linspace(0, 1, 17)
    for bay, side in product(range(loft.bays), range(loft.sides)):
        points = loft.points(bay + t[:, None], side + t)
        normals = unit(np.cross(points[2:, 1:-1] - points[:-2, 1:-1], points[1:-1, 2:] - points[1:-1, :-2]))
        along, around = np.diff(points[:, 1:-1], 2, axis=0), np.diff(points[1:-1], 2, axis=1)
        twist = np.diff(np.diff(points, axis=0), axis=1)[1:, 1:]
        bends = [*np.linalg.norm([along, around], axis=3), np.abs(np.sum(twist * normals, axis=2))]
        misses[bay, side] = np.max(bends, axis=(1, 2)) * (len(t) - 1) ** 2 / 8
    if misses.max() < 1e-9 * loft.size:
        return faceted(loft), 0.0
    along, around = misses[..., [0, 2]].max(axis=(1, 2)), misses[..., 1:].max(axis=(0, 2))
    tolerance = max(tolerance, np.sqrt(along).sum() * np.sqrt(around).sum() / _MOST_CLOSE_FACETS)
    u, v = _divided(np.sqrt(along / tolerance)), _divided(np.sqrt(around / tolerance))
    return _closed(loft.points(u[:, None], v).tobytes(), len(u), loft.is_endless, loft.size), 3 * tolerance


@lru_cache(maxsize=16)  # each loading of a hull asks again, and may then share the mesh's memory
def _closed(coordinates: bytes, sections: int, is_endless: bool, size: float) -> Mesh:
    points = np.frombuffer(coordinates).reshape(sections, -1, 3)
    parts = [grid(points)]
    if not is_endless:
        parts += [_plate(points[0], size), _plate(points[-1], size).flipped()]
    mesh = join(parts).welded()
    if len(mesh.open_edges):
        raise InputError("a float's Loft is not closed; each section must end where it starts.")
    if len(mesh) == 0 or abs(mesh.volume) <= 1e-9 * size**3:
        raise InputError(f"a float {size:.4g} m long has almost no volume; give all dimensions in metres.")
    if mesh.volume < 0:
        mesh = mesh.flipped()
    return _split_twisted(mesh, size)


def _grid_lines(loft: Loft, facet_deg: float) -> tuple[Floats, Floats]:
    """Choose the u and the v of the facets' corners, by how far each bay and each side turns."""
    turns = np.zeros((loft.bays, loft.sides, 2))
    t = np.linspace(0, 1, 17)
    for bay, side in product(range(loft.bays), range(loft.sides)):
        points = loft.points(bay + t[:, None], side + t)
        normals = np.cross(points[1:, 1:] - points[:-1, :-1], points[:-1, 1:] - points[1:, :-1])
        for axis in (0, 1):
            of_lines, of_normals = turning(np.diff(points, axis=axis), axis), turning(normals, axis)
            turns[bay, side, axis] = max(of_lines.max(), of_normals.max())
    steps = turns / np.radians([max(facet_deg, _LEAST_ALONG_DEG), facet_deg])
    return _divided(steps[..., 0].max(axis=1)), _divided(steps[..., 1].max(axis=0))


def _divided(steps: Floats) -> Floats:
    # A multiple of four puts a vertex on each quarter of a circle, and keeps the float's symmetry.
    counts = [4 * math.ceil(step / 4 - 1e-3) or 1 for step in steps]
    return np.concatenate([piece + np.arange(n) / n for piece, n in enumerate(counts)] + [[len(counts)]])


def _outward(loft: Loft, lines: tuple[Floats, Floats], axis: int) -> Floats:
    """Shifts of the vertices that give back what chords cut off a curve: two thirds of their sagitta."""
    middles = list(lines)
    middles[axis] = (lines[axis][:-1] + lines[axis][1:]) / 2
    ends, curve = (np.moveaxis(loft.points(u[:, None], v), axis, 0) for u, v in (lines, middles))
    sagitta = curve - (ends[:-1] + ends[1:]) / 2
    is_closed = loft.is_endless if axis == 0 else loft.has_closed_sections
    padded = np.concatenate([sagitta[-1:] * is_closed, sagitta, sagitta[:1] * is_closed])
    # Where a curve meets a straight line the vertex stays, or the whole line would move.
    sizes = np.linalg.norm([padded[:-1], padded[1:]], axis=-1, keepdims=True)
    on_curve = sizes.min(axis=0) > 0.1 * sizes.max(axis=0)
    return np.asarray(np.moveaxis((padded[:-1] + padded[1:]) / 3 * on_curve, 0, axis))


def _plate(section: Floats, size: float) -> Mesh:
    fan = grid(np.stack([np.broadcast_to(section[:-1].mean(axis=0), section.shape), section]))
    if fan.areas.sum() <= 1e-14 * size**2:  # the section is a point or a line
        return Mesh()
    return fan


def _split_twisted(mesh: Mesh, size: float) -> Mesh:
    """Make each twisted facet four triangles about its middle. A single diagonal would bias the volume."""
    is_twisted = mesh.warp > 1e-9 * size
    faces = mesh.faces[is_twisted]
    middles = np.broadcast_to(len(mesh.vertices) + np.arange(len(faces))[:, None], faces.shape)
    triangles = np.stack([faces, np.roll(faces, -1, axis=1), middles, middles], axis=-1).reshape(-1, 4)
    return Mesh(
        np.concatenate([mesh.vertices, mesh.corners[is_twisted].mean(axis=1)]),
        np.concatenate([mesh.faces[~is_twisted], triangles]),
    )
