"""From a file's faces to closed floats, with a notice of everything that was changed on the way."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.solids import Interior, Union, probes, unite
from hydro.geometry.topology import counted, position, unit, vector_areas
from hydro.mesh_files.closing import Closed, close
from hydro.mesh_files.pieces import NEGLIGIBLE, NO_VOLUME, mended_pieces
from hydro.mesh_files.surface import Surface
from hydro.mesh_files.weld import (
    ROUNDING,
    is_sliver,
    welded,
    with_solids_apart,
    without_repeats,
    without_stray_slivers,
)
from hydro.mesh_files.wells import Well, with_wells_dry

# The upright wall on an open rim, as a fraction of the mesh's height. It lets statics find the level.
RIM_WALL = 0.02


@dataclass(frozen=True, eq=False)
class Repaired:
    """A sound hull, in hull axes.

    floats: closed, outward and apart from each other.
    faces: the file's own faces that are hull, outward.
    pieces: the file's closed pieces that are part of those floats, before they were united.
    is_united: whether some of those faces cut into each other.
    is_drawn_out: whether some stop just short of each other, and the floats close that gap.
    rim: the points of a level open top, which must stay dry.
    holes: the cover of each other opening; plates: the sheets that have water on both sides. Both are
        (triangle, corner, xyz), and must be dry or negligible.
    wells: the spaces open to the sky that the floats take in as dry.
    tolerance: heights closer than this (m) are one level.
    """

    floats: tuple[Mesh, ...]
    faces: Mesh
    pieces: tuple[Mesh, ...]
    is_united: bool
    is_drawn_out: bool
    rim: Floats
    holes: list[Floats]
    plates: Floats
    has_deck: bool
    tolerance: float
    notices: list[str]
    wells: tuple[Well, ...] = ()

    def with_sea_at(self, level: float) -> "Repaired":
        """The same hull with every well dry whose sill is above `level`."""
        floats, wells = with_wells_dry(self.floats, level)
        if not wells:
            return self
        in_front = self.faces.centers + self.tolerance * self.faces.normals
        faces = self.faces.subset(Interior(join(floats)).layers(in_front) == 0)
        return replace(self, floats=floats, faces=faces, is_united=True, wells=tuple(wells))


def repair(mesh: Mesh, lid_level: float | None) -> Repaired:
    """Weld, mend, close and unite the faces of a file.

    lid_level: the z at which a flat top is the lid of a wetted hull and no deck, if there is one.
    """
    notices: list[str] = []
    extent = np.ptp(mesh.corners, axis=(0, 1))
    tolerance, top = min(ROUNDING * extent.max(), 1e-3 * extent[2]), mesh.corners[..., 2].max()
    if extent.min() <= ROUNDING * extent.max():
        raise InputError(NO_VOLUME)
    faces = with_solids_apart(welded(mesh))
    surface = _distinct(faces, len(mesh), notices)
    ends_at_water = lid_level is not None and abs(top - lid_level) <= 2 * tolerance
    rim_level = top - 2 * tolerance
    if ends_at_water:
        surface = _without_lid(surface, rim_level, notices)
    mended = mended_pieces(surface, rim_level)
    pieces = mended.skins
    notices += mended.notices
    closed = [close(piece, rim_level) for piece in pieces]
    rim = np.concatenate([piece.rim for piece in closed])
    has_deck = not (ends_at_water and len(rim)) and not _is_open_topped(closed)
    wall_top = None
    if not has_deck:
        wall_top = top + RIM_WALL * extent[2]
        closed = [close(piece, rim_level, wall_top) for piece in pieces]
    union = unite([piece.mesh for piece in closed])
    interior = Interior(join(union.floats))
    for at, piece in enumerate(closed):
        if piece.covers and len(pieces) > 1:
            faces_hull = partial(_stops_short, whole=interior, own=Interior(piece.mesh), offset=tolerance)
            closed[at] = close(pieces[at], rim_level, wall_top, faces_hull)
    if ends := [middle for piece in closed for middle in piece.reaches]:
        notices.append(
            f"Extended {counted(len(ends), 'open end')} that stopped just short of another part, as at "
            f"{position(ends[0])}."
        )
        union = unite([piece.mesh for piece in closed])
        interior = Interior(join(union.floats))
    notices += _union_notices(union, closed)
    _check_crossings(join(union.floats), interior, tolerance, notices)
    covers = [*mended.gaps, *(cover for piece in closed for cover in piece.covers)]
    outer = [numbers for at, numbers in enumerate(mended.faces) if at not in union.hidden]
    return Repaired(
        floats=union.floats,
        faces=_own_faces(faces, np.concatenate(outer), mended.reversed_faces),
        pieces=tuple(piece.mesh for at, piece in enumerate(closed) if at not in union.hidden),
        is_united=bool(len(union.joints)),
        is_drawn_out=bool(ends),
        rim=rim.reshape(-1, 3),
        holes=[cover for cover in covers if not _is_inside(cover, interior, tolerance)],
        plates=_plates(mended.loose, interior, tolerance, notices),
        has_deck=has_deck,
        tolerance=2 * tolerance,
        notices=notices,
    )


def _distinct(mesh: Mesh, face_count: int, notices: list[str]) -> Surface:
    """Drop the slivers and the duplicates among the file's `face_count` faces."""
    surface = Surface.of(mesh)
    with_area = surface.subset(~is_sliver(surface)).face_count
    if not with_area:
        raise InputError(NO_VOLUME)
    single = without_repeats(surface, mesh)
    if slivers := face_count - with_area:
        notices.append(f"Dropped {counted(slivers, 'sliver')} without area.")
    if repeats := len(mesh) - single.face_count:
        notices.append(f"Dropped {counted(repeats, 'duplicate face')}.")
    return without_stray_slivers(single)


def _without_lid(surface: Surface, level: float, notices: list[str]) -> Surface:
    corners = surface.corners
    x, y, z = np.abs(vector_areas(corners)).T
    is_lid = (corners[..., 2] >= level).all(axis=1) & (x + y < z)
    if is_lid.any():
        count = counted(surface.subset(is_lid).face_count, "lid panel")
        notices.append(f"Left out {count} on the waterplane, because a lid is not part of the hull.")
    return surface.subset(~is_lid)


def _union_notices(union: Union, pieces: list[Closed]) -> list[str]:
    notices = []
    if union.hidden:
        points = pieces[union.hidden[0]].mesh.vertices
        notices.append(
            f"Left out {counted(len(union.hidden), 'inner shell')} (the inner wall of a tube, or a tank) "
            f"inside the hull, around {position((points.min(axis=0) + points.max(axis=0)) / 2)}."
        )
    if len(union.joints):
        notices.append(
            f"United pieces that overlap or touch, as at {position(union.joints[0])}; no volume counts twice."
        )
    return notices


def _check_crossings(whole: Mesh, interior: Interior, offset: float, notices: list[str]) -> None:
    """A sampled test: it finds overlaps that hide a thousandth of the surface or more."""
    points = probes(whole.triangles, 3000, offset).reshape(-1, 3)
    wrong = points[~np.isin(interior.layers(points), (0, 1))]
    share = 2 * len(wrong) / len(points)
    if share > NEGLIGIBLE:
        raise InputError(
            f"its surface passes through itself near {position(wrong[0])}, so an overlap would count twice; "
            "unite its parts into one solid in CAD, and export that."
        )
    if len(wrong):
        notices.append(
            f"About {100 * share:.1g} % of the surface passes through itself, as near {position(wrong[0])}; "
            "that overlap counts twice."
        )


def _stops_short(cover: Floats, distance: float, whole: Interior, own: Interior, offset: float) -> bool:
    """Whether an opening faces the water, but has another piece in front of all of it at a distance."""
    if _is_inside(cover, whole, offset):
        return False
    step = distance * unit(vector_areas(cover).sum(axis=0))
    points = np.r_[cover.reshape(-1, 3), cover.mean(axis=1)] + step
    return bool(whole.layers(points).all() and not own.layers(points).any())


def _is_inside(cover: Floats, interior: Interior, offset: float) -> bool:
    """Whether an opening leads into another float, and not out of the hull."""
    if not np.abs(vector_areas(cover)).sum():
        return True  # a slit without width lets no water in
    return bool(interior.layers(probes(cover, 50, offset)[0]).all())


def _plates(loose: Surface, interior: Interior, offset: float, notices: list[str]) -> Floats:
    """Sheets that enclose nothing are inner walls, or else plates outside the hull: those are returned."""
    corners = loose.corners
    centers, step = corners.mean(axis=1), offset * unit(vector_areas(corners))
    inside = (interior.layers(centers + step) | interior.layers(centers - step)) != 0
    if inside.any():
        count = counted(loose.subset(inside).face_count, "face")
        notices.append(f"Left out {count} of inner walls (bulkheads), as at {position(centers[inside][0])}.")
    return np.asarray(corners[~inside])


def _is_open_topped(pieces: list[Closed]) -> bool:
    """Whether, seen from above, too much is open to be hatches."""
    openings = np.concatenate([cover for piece in pieces for cover in (piece.rim, *piece.covers)])
    return _plan_area(openings) > sum(_plan_area(piece.mesh.triangles) for piece in pieces) / 3


def _plan_area(corners: Floats) -> float:
    return float(np.maximum(vector_areas(corners)[:, 2], 0).sum())


def _own_faces(faces: Mesh, used: Integers, reversed_faces: Integers) -> Mesh:
    """The faces with the numbers `used`, in the file's order and facing outwards."""
    is_used, is_reversed = (np.isin(np.arange(len(faces)), numbers) for numbers in (used, reversed_faces))
    outward = Mesh(faces.vertices, np.where(is_reversed[:, None], faces.flipped().faces, faces.faces))
    return outward.subset(is_used & (outward.areas > 0))
