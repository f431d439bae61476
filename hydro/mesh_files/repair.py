"""From a file's faces to closed floats, with a notice of everything that was changed on the way."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.solids import Interior, Union, probes, unite
from hydro.geometry.topology import counted, groups, is_tangled, position, unit, vector_areas
from hydro.mesh_files.closing import Closed, close, gaps_between_patches
from hydro.mesh_files.cracks import Seams, without_cracks, without_folds
from hydro.mesh_files.skin import find_skin
from hydro.mesh_files.surface import ADDED, Surface
from hydro.mesh_files.weld import (
    ROUNDING,
    is_sliver,
    welded,
    with_solids_apart,
    without_repeats,
    without_stray_slivers,
)
from hydro.mesh_files.wells import Well, with_wells_dry

MAX_PIECES = 2000
# The upright wall on an open rim, as a fraction of the mesh's height. It lets statics find the level.
RIM_WALL = 0.02
# Defects up to this share of the surface are mended: half the solver's default tolerance.
NEGLIGIBLE = 0.005
# The most that bending faces to close cracks may change the volume and the area.
_SWEPT, _STRETCHED = 0.002, 0.02
_NO_VOLUME = "its faces enclose no volume, as a lid's or a plate's do not; give the hull's own mesh."


@dataclass(frozen=True, eq=False)
class Repaired:
    """A sound hull, in hull axes.

    floats: closed, outward and apart from each other.
    faces: the file's own faces that are hull, outward.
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
    rim_level = top - 2 * tolerance
    skins, loose, gaps = _mended_pieces(surface, rim_level, notices)
    is_joined = sum(len(skin.faces) for skin in [*skins, loose]) > len(surface.faces)
    pieces = list(map(without_folds, skins)) if is_joined else skins
    closed = [close(piece, rim_level) for piece in pieces]
    rim = np.concatenate([piece.rim for piece in closed])
    has_deck = not (ends_at_water and len(rim)) and not _is_open_topped(closed)
    wall_top = None if has_deck else top + RIM_WALL * extent[2]
    if not has_deck:
        closed = [close(piece, rim_level, wall_top) for piece in pieces]
    union = unite([piece.mesh for piece in closed])
    interior = Interior(join(union.floats))
    for at, piece in enumerate(closed):
        if piece.covers and len(pieces) > 1:
            faces_hull = partial(_stops_short, whole=interior, own=Interior(piece.mesh), offset=tolerance)
            closed[at] = close(pieces[at], rim_level, wall_top, faces_hull)
    if ends := [middle for piece in closed for middle in piece.reaches]:
        notices.append(
            f"Drew out {counted(len(ends), 'open end')} that stopped just short of another part, as at "
            f"{position(ends[0])}."
        )
        union = unite([piece.mesh for piece in closed])
        interior = Interior(join(union.floats))
    notices += _union_notices(union, closed)
    _check_crossings(join(union.floats), interior, tolerance, notices)
    covers = [*gaps, *(cover for piece in closed for cover in piece.covers)]
    outer = [skin for at, skin in enumerate(skins) if at not in union.hidden]
    return Repaired(
        floats=union.floats,
        faces=_own_faces(faces, outer),
        is_united=bool(len(union.joints)),
        is_drawn_out=bool(ends),
        rim=rim.reshape(-1, 3),
        holes=[cover for cover in covers if not _is_inside(cover, interior, tolerance)],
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


def _mended_pieces(
    surface: Surface, rim_level: float, notices: list[str]
) -> tuple[list[Surface], Surface, list[Floats]]:
    """The skin of each piece, the triangles that are skin of none, and the covers of gaps between patches.

    Cracks are closed by bending the faces beside them, which leaves the smoother surface. If that changes
    the volume or the area by much, every face stays where it is, and the cracks are bridged.
    """
    seams = without_cracks(surface)
    found: list[str] = []
    pieces, loose, gaps = _outward_pieces(seams.surface, rim_level, found)
    if len(seams.gaps) and _is_distorted(surface, seams, pieces, rim_level):
        seams, found = without_cracks(surface, bridge=True), []
        pieces, loose, gaps = _outward_pieces(seams.surface, rim_level, found)
    if len(seams.gaps):
        width = round(float(seams.gaps.max()), 9)
        notices.append(
            f"Closed cracks at {counted(len(seams.gaps), 'point')} where faces did not meet corner to corner"
            + (f"; the widest was {width:.2g} m." if width else ".")
        )
    notices += found
    return pieces, loose, gaps


def _is_distorted(before: Surface, seams: Seams, pieces: list[Surface], rim_level: float) -> bool:
    volume = sum(close(piece, rim_level).mesh.volume for piece in pieces)
    return seams.swept > _SWEPT * volume or abs(seams.surface.area / before.area - 1) > _STRETCHED


def _outward_pieces(
    surface: Surface, rim_level: float, notices: list[str]
) -> tuple[list[Surface], Surface, list[Floats]]:
    is_skin, is_reversed, piece = find_skin(surface)
    if surface.subset(is_skin).area < surface.area / 2 and (knots := is_tangled(surface.triangles)).any():
        surface = _untangled(surface, knots, is_skin, notices)
        is_skin, is_reversed, piece = find_skin(surface)
    turned = replace(
        surface, triangles=np.where(is_reversed[:, None], surface.triangles[:, ::-1], surface.triangles)
    )
    if gaps := gaps_between_patches(turned, rim_level, NEGLIGIBLE * surface.area):
        surface = surface.with_added(gaps)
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
    if count := surface.subset(is_reversed).face_count:
        notices.append(
            f"Reversed {count} of {outward.face_count} faces, whose normals pointed into the hull."
        )
    return (
        [outward.subset(chosen) for chosen in pieces],
        surface.subset(~is_skin),
        [surface.vertices[gap] for gap in gaps],
    )


def _untangled(surface: Surface, knots: Booleans, is_skin: Booleans, notices: list[str]) -> Surface:
    """A few faces that overlap can join the inside of a surface to its outside. They leave small holes."""
    rest = surface.subset(~knots)
    if (
        not len(rest.faces)
        or rest.subset(find_skin(rest)[0]).area <= surface.subset(is_skin).area + surface.area / 4
    ):
        return surface
    where, area = position(surface.corners[knots][0].mean(axis=0)), surface.subset(knots).area
    if area > NEGLIGIBLE * surface.area:
        raise InputError(
            f"its faces overlap, so that three or more meet at an edge, as near {where}; that leaves no "
            "inside and outside. Remove the extra faces, and export again."
        )
    notices.append(f"Cut out {area:.3g} m² of faces that overlapped, as at {where}.")
    return rest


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
    loose = loose.subset(loose.faces != ADDED)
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


def _own_faces(faces: Mesh, pieces: list[Surface]) -> Mesh:
    """The faces that the pieces' triangles came from, in the file's order, facing as they do."""
    outward = np.zeros((len(faces), 3))
    triangles, numbers = zip(*((piece.triangles, piece.faces) for piece in pieces), strict=True)
    skin = Surface(faces.vertices, np.concatenate(triangles), np.concatenate(numbers))
    skin = skin.subset(~is_sliver(skin) & (skin.faces != ADDED))
    np.add.at(outward, skin.faces, vector_areas(skin.corners))
    used = np.abs(outward).sum(axis=1) > 0
    hull = faces.subset(used)
    is_outward = np.einsum("fx,fx->f", hull.normals, outward[used]) > 0
    return Mesh(hull.vertices, np.where(is_outward[:, None], hull.faces, hull.flipped().faces))
