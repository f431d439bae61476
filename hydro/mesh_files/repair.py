"""From a file's faces to closed floats, with a notice of everything that was changed on the way."""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.solids import Interior, Union, probes, unite
from hydro.geometry.topology import counted, groups, position, unit, vector_areas
from hydro.mesh_files.closing import Closed, close
from hydro.mesh_files.skin import find_skin
from hydro.mesh_files.surface import Surface
from hydro.mesh_files.weld import (
    ROUNDING,
    is_sliver,
    welded,
    with_solids_apart,
    without_cracks,
    without_repeats,
    without_stray_slivers,
)

MAX_PIECES = 2000
# The upright wall on an open rim, as a fraction of the mesh's height. It lets statics find the level.
RIM_WALL = 0.02
_NO_VOLUME = "its faces enclose no volume, as a lid's or a plate's do not; give the hull's own mesh."


@dataclass(frozen=True, eq=False)
class Repaired:
    """A sound hull, in hull axes.

    floats: closed, outward and apart from each other.
    faces: the file's own faces that are hull, outward.
    is_united: whether some of those faces cut into each other.
    rim: the points of a level open top; holes: those of each other opening; plates: those of the
        sheets that have water on both sides. All must stay dry.
    tolerance: heights closer than this (m) are one level.
    """

    floats: tuple[Mesh, ...]
    faces: Mesh
    is_united: bool
    rim: Floats
    holes: list[Floats]
    plates: Floats
    has_deck: bool
    tolerance: float
    notices: list[str]


def repair(mesh: Mesh, lid_level: float | None) -> Repaired:
    """`lid_level`: the z at which a flat top is the lid of a wetted hull and no deck, if there is one."""
    notices: list[str] = []
    extent = np.ptp(mesh.corners, axis=(0, 1))
    tolerance, top = min(ROUNDING * extent.max(), 1e-3 * extent[2]), mesh.corners[..., 2].max()
    if extent.min() <= ROUNDING * extent.max():
        raise InputError(_NO_VOLUME)
    faces = with_solids_apart(welded(mesh))
    surface = _distinct(faces, len(mesh), notices)
    ends_at_water = lid_level is not None and abs(top - lid_level) <= 2 * tolerance
    if ends_at_water:
        surface = _without_lid(surface, top - 2 * tolerance, notices)
    surface, hanging = without_cracks(surface)
    if hanging:
        notices.append(
            f"Closed cracks at {counted(hanging, 'point')} where faces did not meet corner to corner."
        )
    pieces, loose = _outward_pieces(surface, notices)
    closed = [close(piece, top - 2 * tolerance) for piece in pieces]
    rim = np.concatenate([piece.rim for piece in closed])
    has_deck = not (ends_at_water and len(rim)) and not _is_open_topped(closed)
    if not has_deck:
        closed = [close(piece, top - 2 * tolerance, top + RIM_WALL * extent[2]) for piece in pieces]
    union = unite([piece.mesh for piece in closed])
    notices += _union_notices(union, closed)
    whole = join(union.floats)
    interior = Interior(whole)
    _check_crossings(whole, interior, tolerance)
    holes = [c for piece in closed for c in piece.covers if not _is_inside(c, interior, tolerance)]
    outer = [piece for at, piece in enumerate(pieces) if at not in union.hidden]
    return Repaired(
        floats=union.floats,
        faces=_own_faces(faces, outer),
        is_united=bool(len(union.joints)),
        rim=rim.reshape(-1, 3),
        holes=[hole.reshape(-1, 3) for hole in holes],
        plates=_plates(loose, interior, tolerance, notices),
        has_deck=has_deck,
        tolerance=2 * tolerance,
        notices=notices,
    )


def _distinct(mesh: Mesh, face_count: int, notices: list[str]) -> Surface:
    surface = Surface.of(mesh)
    with_area = surface.subset(~is_sliver(surface)).face_count
    if not with_area:
        raise InputError(_NO_VOLUME)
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
        notices.append(f"Set aside {count} on the waterplane; a lid is no part of the hull.")
    return surface.subset(~is_lid)


def _outward_pieces(surface: Surface, notices: list[str]) -> tuple[list[Surface], Surface]:
    """The skin of each piece, and the triangles that are skin of none."""
    is_skin, is_reversed, piece = find_skin(surface)
    if not is_skin.any():
        raise InputError(_NO_VOLUME)
    triangles = np.where(is_reversed[:, None], surface.triangles[:, ::-1], surface.triangles)
    outward = Surface(surface.vertices, triangles, surface.faces).subset(is_skin)
    pieces = groups(piece[is_skin])
    if len(pieces) > MAX_PIECES:
        raise InputError(
            f"its faces make {len(pieces)} separate pieces, over the limit of {MAX_PIECES}; export only the "
            "hull's outer skin, as one watertight surface."
        )
    if turned := surface.subset(is_reversed).face_count:
        notices.append(
            f"Reversed {turned} of {outward.face_count} faces, whose normals pointed into the hull."
        )
    return [outward.subset(chosen) for chosen in pieces], surface.subset(~is_skin)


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


def _check_crossings(whole: Mesh, interior: Interior, offset: float) -> None:
    """A sampled test: it finds overlaps that hide a thousandth of the surface or more."""
    points = probes(whole.triangles, 3000, offset).reshape(-1, 3)
    wrong = points[~np.isin(interior.layers(points), (0, 1))]
    if len(wrong):
        raise InputError(
            f"its surface passes through itself near {position(wrong[0])}, so an overlap would count twice; "
            "unite its parts into one solid in CAD, and export that."
        )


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
    return np.asarray(corners[~inside].reshape(-1, 3))


def _is_open_topped(pieces: list[Closed]) -> bool:
    """Whether, seen from above, too much is open to be hatches."""
    openings = np.concatenate([cover for piece in pieces for cover in (piece.rim, *piece.covers)])
    return _plan_area(openings) > sum(_plan_area(piece.mesh.triangles) for piece in pieces) / 3


def _plan_area(corners: Floats) -> float:
    return float(np.maximum(vector_areas(corners)[:, 2], 0).sum())


def _own_faces(faces: Mesh, pieces: list[Surface]) -> Mesh:
    """The faces that the pieces' triangles came from, in the file's order, facing as they do."""
    outward = np.zeros((len(faces), 3))
    triangles, numbers = zip(*((piece.triangles, piece.faces) for piece in pieces), strict=True)
    skin = Surface(faces.vertices, np.concatenate(triangles), np.concatenate(numbers))
    skin = skin.subset(~is_sliver(skin))
    np.add.at(outward, skin.faces, vector_areas(skin.corners))
    used = np.abs(outward).sum(axis=1) > 0
    hull = faces.subset(used)
    is_outward = np.einsum("fx,fx->f", hull.normals, outward[used]) > 0
    return Mesh(hull.vertices, np.where(is_outward[:, None], hull.faces, hull.flipped().faces))
