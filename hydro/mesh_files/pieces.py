"""From a welded surface to its separate pieces, each without cracks and facing the water."""

from dataclasses import dataclass, replace

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.topology import (
    components,
    counted,
    edge_keys,
    groups,
    is_border,
    is_tangled,
    position,
    sides,
    vector_areas,
)
from hydro.mesh_files.closing import close, gaps_between_patches
from hydro.mesh_files.cracks import without_cracks, without_folds
from hydro.mesh_files.surface import ADDED, Surface
from hydro.mesh_files.weld import is_sliver

MAX_PIECES = 2000
# Defects up to this share of the surface are mended: half the solver's default tolerance.
NEGLIGIBLE = 0.005
# The most that bending faces to close cracks may change the volume and the area.
_SWEPT, _STRETCHED = 0.002, 0.02
NO_VOLUME = "its faces enclose no volume, so it may be a lid or a plate; give the mesh of the hull itself."


@dataclass(frozen=True, eq=False)
class Pieces:
    """The separate pieces of a file's surface.

    skins: the outer surface of each piece.
    faces: the numbers of the file's faces in each.
    reversed_faces: the numbers of those that point inwards in the file.
    loose: the triangles that are skin of no piece.
    gaps: the covers put between patches, as (triangle, corner, xyz).
    """

    skins: list[Surface]
    faces: list[Integers]
    reversed_faces: Integers
    loose: Surface
    gaps: list[Floats]
    notices: list[str]


def mended_pieces(surface: Surface, rim_level: float) -> Pieces:
    """Cracks are closed by bending the faces beside them, which leaves the smoother surface.

    If that changes the volume or the area by much, every face stays where it is and the cracks are bridged.
    """
    seams = without_cracks(surface)
    pieces = _outward_pieces(seams.surface, rim_level)
    if not len(seams.gaps):
        return pieces
    volume = sum(close(skin, rim_level).mesh.volume for skin in pieces.skins)
    if seams.swept > _SWEPT * volume or abs(seams.surface.area / surface.area - 1) > _STRETCHED:
        seams = without_cracks(surface, bridge=True)
        pieces = _outward_pieces(seams.surface, rim_level)
    width = round(float(seams.gaps.max(initial=0)), 9)
    notice = f"Closed cracks at {counted(len(seams.gaps), 'point')} where faces did not meet corner to corner"
    if width:
        notice += f"; the widest was {width:.2g} m"
    skins = [without_folds(skin) for skin in pieces.skins]
    return replace(pieces, skins=skins, notices=[f"{notice}.", *pieces.notices])


def _outward_pieces(surface: Surface, rim_level: float) -> Pieces:
    notices: list[str] = []
    is_skin, is_reversed, piece = find_skin(surface)
    if surface.subset(is_skin).area < surface.area / 2 and is_tangled(surface.triangles).any():
        surface = _untangled(surface, surface.subset(is_skin).area, notices)
        is_skin, is_reversed, piece = find_skin(surface)
    if gaps := gaps_between_patches(_turned(surface, is_reversed), rim_level, NEGLIGIBLE * surface.area):
        surface = surface.with_added(gaps)
        is_skin, is_reversed, piece = find_skin(surface)
    if not is_skin.any():
        raise InputError(NO_VOLUME)
    outward, chosen = _turned(surface, is_reversed).subset(is_skin), groups(piece[is_skin])
    if len(chosen) > MAX_PIECES:
        raise InputError(
            f"its faces make {len(chosen)} separate pieces, over the limit of {MAX_PIECES}; export only the "
            "hull's outer skin, as one watertight surface."
        )
    if count := surface.subset(is_reversed).face_count:
        notices.append(
            f"Reversed {count} of {outward.face_count} faces, whose normals pointed into the hull."
        )
    is_own = ~is_sliver(outward) & (outward.faces != ADDED)
    return Pieces(
        skins=[outward.subset(at) for at in chosen],
        faces=[outward.faces[at[is_own[at]]] for at in chosen],
        reversed_faces=surface.faces[is_reversed],
        loose=surface.subset(~is_skin & (surface.faces != ADDED)),
        gaps=[surface.vertices[gap] for gap in gaps],
        notices=notices,
    )


def _turned(surface: Surface, chosen: Booleans) -> Surface:
    return replace(
        surface, triangles=np.where(chosen[:, None], surface.triangles[:, ::-1], surface.triangles)
    )


def _untangled(surface: Surface, skin_area: float, notices: list[str]) -> Surface:
    """A few faces that overlap can join the inside of a surface to its outside. They leave small holes."""
    is_knot = is_tangled(surface.triangles)
    knots, rest = surface.subset(is_knot), surface.subset(~is_knot)
    if is_knot.all() or rest.subset(find_skin(rest)[0]).area <= skin_area + surface.area / 4:
        return surface
    where = position(knots.corners[0].mean(axis=0))
    if knots.area > NEGLIGIBLE * surface.area:
        raise InputError(
            f"its faces overlap, so that three or more meet at an edge, as near {where}. So the inside and "
            "the outside cannot be told apart. Remove the extra faces, and export again."
        )
    notices.append(f"Cut out {knots.area:.3g} m² of faces that overlapped, as at {where}.")
    return rest


def find_skin(surface: Surface) -> tuple[Booleans, Booleans, Integers]:
    """Find the outer skin of a set of triangles, and which way it faces.

    Every triangle has two sides. Going round each edge, the sides that look at each other bound the same
    space; so linked, they form shells. A shell whose sides look outwards encloses a positive volume and is
    the skin of a float. The others line compartments, and a triangle that is in no skin is an inner wall.

    The result says for each triangle whether it is skin, whether it faces inwards, and which piece it is in.
    """
    shell = components(2 * len(surface.triangles), *_facing_sides(surface)).reshape(-1, 2)
    shell = np.unique(shell, return_inverse=True)[1].reshape(-1, 2)
    size = np.ptp(surface.vertices, axis=0).max()
    area = np.linalg.norm(vector_areas(surface.corners), axis=1)
    # A flat sheet encloses only what the rounding of its vertices gives it.
    is_outer = _volumes(surface, shell) > 1e-6 * size * np.bincount(shell.ravel(), np.repeat(area, 2))
    front, back = is_outer[shell].T
    return front != back, back & ~front, np.where(front, shell[:, 0], shell[:, 1])


def _facing_sides(surface: Surface) -> tuple[Integers, Integers]:
    """Pairs that look at each other; 2t is the front of triangle t, and 2t + 1 its back."""
    start, end = sides(surface.triangles)
    _, edge, uses = np.unique(edge_keys(surface.triangles), return_inverse=True, return_counts=True)
    angle = np.zeros(len(edge))
    branching = np.flatnonzero(uses[edge] > 2)
    angle[branching] = _angles(surface, branching)
    order = np.lexsort((angle, edge))
    following = np.arange(1, len(order) + 1)
    following[np.cumsum(uses) - 1] -= uses
    shared = uses[edge[order]] > 1
    this, following = order[shared], order[following][shared]
    # The front of a triangle whose side runs to the higher vertex looks towards rising angles.
    rising = 2 * (np.arange(len(edge)) // 3) + (start > end)
    return rising[this], rising[following] ^ 1


def _angles(surface: Surface, chosen: Integers) -> Floats:
    """Where the triangles of these sides stand around their edges, seen along each from its lower vertex."""
    low, high = surface.vertices[np.sort([ends[chosen] for ends in sides(surface.triangles)], axis=0)]
    apex = surface.vertices[surface.triangles[chosen // 3, (chosen + 2) % 3]] - low
    axis = (high - low) / np.linalg.norm(high - low, axis=1, keepdims=True)
    first = np.cross(axis, np.eye(3)[np.abs(axis).argmin(axis=1)])
    return np.asarray(np.arctan2((apex * np.cross(axis, first)).sum(axis=1), (apex * first).sum(axis=1)))


def _volumes(surface: Surface, shell: Integers) -> Floats:
    """What each shell encloses; an open one is closed by a cone to the middle of its border."""
    corners = surface.corners
    length = np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2)
    weight = length * (is_border(surface.triangles).reshape(-1, 3) + 1e-9)
    moment = np.einsum("tk,tkx->tx", weight, corners + corners[:, [1, 2, 0]]) / 2
    sums = [np.bincount(shell.ravel(), np.repeat(value, 2)) for value in (weight.sum(axis=1), *moment.T)]
    apex = np.transpose(sums[1:]) / sums[0][:, None]
    cones = np.einsum("tsx,tx->ts", corners[:, :1] - apex[shell], vector_areas(corners)) * [1, -1] / 3
    return np.asarray(np.bincount(shell.ravel(), cones.ravel()), dtype=float)
