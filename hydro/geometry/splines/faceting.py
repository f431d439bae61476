"""B-spline patches as facets that meet corner to corner, for statics."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import OFF_TIES
from hydro.geometry.lofts.faceting import steps_within
from hydro.geometry.mesh import Mesh, grid, join, without_collapsed_sides
from hydro.geometry.splines.patch import SplinePatch
from hydro.geometry.splines.seams import Seam, Side, Stretch, seams_of

# The facets may lie this far from the surface, as a share of the hull's volume over its area.
_SAGITTA = 1e-4
_MOST_FACETS = 40_000  # a larger sagitta keeps a hull within them
_SURVEY, _ACROSS = np.linspace(0, 1, 257), np.linspace(0, 1, 17)
_SAME_POINT = 5e-5  # of the hull's size: two patches that CAD has fitted to one curve are so close to it

Lines = tuple[Floats, Floats]
# The points that two patches share along a stretch, and their distances (m) along the side of one of them.
Chain = tuple[Floats, Floats]


def seam_tolerance(patches: Sequence[SplinePatch]) -> float:
    """Points so close (m) are one."""
    return _SAME_POINT * float(np.ptp([patch.grid for patch in patches], axis=(0, 1, 2)).max())


def facets_of(patches: Sequence[SplinePatch]) -> Mesh:
    """Facets with their corners on smooth patches. Where two patches truly part, so do their facets."""
    lines, tolerance = dict(zip(patches, _all_lines(patches), strict=True)), seam_tolerance(patches)
    chains: dict[Side, list[Chain]] = defaultdict(list)
    for seam in seams_of(patches, tolerance):
        shares, points = _shared_points(seam, lines, tolerance)
        chains[seam.first.side].append((seam.first.reach[0] + seam.first.length * shares, points))
        if seam.second is not None:
            if seam.is_opposed:
                shares = 1 - shares
            chains[seam.second.side].append((seam.second.reach[0] + seam.second.length * shares, points))
    borders: dict[SplinePatch, dict[Side, list[Chain]]] = defaultdict(dict)
    for side, along in chains.items():
        borders[side.patch][side] = along
    return join(_facets_on(patch, lines[patch], borders[patch]) for patch in patches)


def _all_lines(patches: Sequence[SplinePatch]) -> list[Lines]:
    coarse = join(grid(patch.grid) for patch in patches)
    extent = np.ptp(coarse.vertices, axis=0)
    # The volume is too small if some patches face inwards, and is 0 for a plate.
    thickness = max(abs(coarse.volume) / coarse.areas.sum(), 0.02 * extent.min(), 1e-4 * extent.max())
    sagitta = _SAGITTA * thickness
    while True:
        lines = [_grid_lines(patch, sagitta) for patch in patches]
        if sum(len(a) * len(b) for a, b in lines) <= _MOST_FACETS + 25 * len(patches):
            return lines
        sagitta *= 2


def _grid_lines(patch: SplinePatch, sagitta: float) -> Lines:
    """Straight lines of a twisted patch need facets too, so all are divided until none is warped."""
    a = np.r_[0, steps_within(patch.on_grid(_SURVEY, _ACROSS), sagitta)]
    b = np.r_[0, steps_within(patch.flipped().on_grid(_SURVEY, _ACROSS), sagitta)]
    mesh = grid(patch.on_grid(a, b))
    warp = mesh.subset(mesh.areas > 0).warp.max(initial=0)
    parts = max(math.ceil(math.sqrt(warp / sagitta) - OFF_TIES), 1)
    a, b = (np.interp(np.arange(parts * len(t) - parts + 1) / parts, range(len(t)), t) for t in (a, b))
    return a, b


def _shared_points(seam: Seam, lines: dict[SplinePatch, Lines], tolerance: float) -> tuple[Floats, Floats]:
    """The corners, and the ends of both patches' lines: as shares of the first stretch, and as points."""
    shares, points = np.array([0.0, 1.0]), seam.first.corners
    for stretch, is_opposed in ((seam.first, False), (seam.second, seam.is_opposed)):
        if stretch is not None:
            places, own = _lines_ending_on(stretch, lines)
            if is_opposed:
                own = 1 - own
            is_new = np.abs(own[:, None] - shares).min(axis=1) * stretch.length > tolerance
            shares, points = np.r_[shares, own[is_new]], np.r_[points, stretch.side.points(places[is_new])]
    return shares, points


def _lines_ending_on(stretch: Stretch, lines: dict[SplinePatch, Lines]) -> tuple[Floats, Floats]:
    """Find the grid lines that end on a stretch: their places on its side, and their shares of its length."""
    side = stretch.side
    places = lines[side.patch][1 - side.axis]
    shares = (side.girths_at(places) - stretch.reach[0]) / stretch.length
    inside = (shares > 0) & (shares < 1)
    return places[inside], shares[inside]


def _facets_on(patch: SplinePatch, lines: Lines, border: dict[Side, list[Chain]]) -> Mesh:
    """A cell with points of another patch on its sides becomes a fan about its middle."""
    points = patch.on_grid(*lines)
    between: dict[tuple[int, int], dict[tuple[int, int], Floats]] = defaultdict(dict)
    for side, chains in border.items():
        distances, shared = (np.concatenate(part) for part in zip(*chains, strict=True))
        order = np.argsort(distances, kind="stable")
        distances, shared = distances[order], shared[order]
        is_new = np.r_[True, (shared[1:] != shared[:-1]).any(axis=1)]
        distances, shared = distances[is_new], shared[is_new]
        own = np.abs(side.girths_at(lines[1 - side.axis])[:, None] - distances).argmin(axis=1)
        points.swapaxes(0, side.axis)[-side.end] = shared[own]
        row = side.end * (len(lines[side.axis]) - 2)
        for column, (first, last) in enumerate(pairwise(own)):
            if last > first + 1:
                cell = (column, row) if side.axis else (row, column)
                between[cell][side.axis, side.end] = shared[first + 1 : last]
    _close_tips(points, border)
    cells = np.stack([points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], axis=2)
    if min(cells.shape[:2]) > 1:
        # Where a stem meets a keel, half of the cell would lie in the centre plane and pass for a plate.
        for cell in product((0, len(cells) - 1), (0, cells.shape[1] - 1)):
            between.setdefault(cell, {})
    is_plain, faces, none = np.ones(cells.shape[:2], dtype=bool), [], np.empty((0, 3))
    for (i, j), extra in between.items():
        is_plain[i, j] = False
        ring = []
        for corner, key in zip(cells[i, j], ((1, 0), (0, 1), (1, 1), (0, 0)), strict=True):
            on_side = extra.get(key, none)
            if key[0] == key[1]:  # the sides a = 0 and b = 1 run clockwise
                on_side = on_side[::-1]
            ring += [corner, *on_side]
        middle = patch.points(lines[0][i : i + 2].mean(), lines[1][j : j + 2].mean())
        faces += [[start, stop, middle, middle] for start, stop in pairwise([*ring, ring[0]])]
    corners = np.concatenate([cells[is_plain], np.reshape(faces, (-1, 4, 3))]).reshape(-1, 3)
    return without_collapsed_sides(corners, np.arange(len(corners)).reshape(-1, 4))


def _close_tips(points: Floats, border: dict[Side, list[Chain]]) -> None:
    """A side that is in no seam has no length, so all its points become its first corner."""
    with_length = {(side.axis, side.end) for side in border}
    for axis, end in np.ndindex(2, 2):
        if (axis, end) not in with_length:
            row = points.swapaxes(0, axis)[-end]
            row[:] = row[0]
