"""A Capytaine body's faces and dofs as the solver's panels and modes. Capytaine checks none of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from hydro.bem.problem import flat
from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes
from hydro.geometry.mesh import Mesh, coincidence_labels, join
from hydro.geometry.panels import ON_BOTTOM, Panels
from hydro.geometry.pieces import FEWEST_PIECES, Pieces
from hydro.geometry.pose import Placement
from hydro.geometry.topology import components, groups, neighbours, position, sides
from hydro.geometry.waterplane import waterplane
from hydro.mesh_files.objects import capytaine_faces
from hydro.meshing.cover import cover
from hydro.meshing.lid import with_lids
from hydro.meshing.symmetry import folded

_ROUNDED = 1e-4  # of the draft: vertices this near the surface lie on it
_SAME = 1e-7  # of a body's size
_CRACKS, _HOLES = 0.005, 0.05  # shares of the surface that are open, for a warning and for a refusal


@dataclass(frozen=True)
class _ModesOfParts(Modes):
    """The dofs of several bodies. None is one of our rigid modes, so `parts` gives the body of each."""

    parts: tuple[int, ...] = ()
    part_count: int = 0

    @cached_property
    def owners(self) -> Integers:
        return np.array(self.parts, dtype=np.int64)

    def of_bodies(self, points: ArrayLike) -> Floats:
        return np.zeros((self.part_count, 3))


def surface_of_body(body: Any, depth: float) -> Panels | Pieces:
    """The panels with their planes of symmetry, and without a lid. Many bodies that lie apart are pieces."""
    meshes = [capytaine_faces(part.mesh) for part in body.bodies]
    if len(meshes) < FEWEST_PIECES or not _lie_apart(meshes):
        return _checked_panels(capytaine_faces(body.mesh), depth)
    originals: list[Mesh] = []
    kinds, placements = [], []
    for mesh in meshes:
        matches = [_placement_of(original, mesh) for original in originals]
        if not any(matches):
            originals.append(mesh)
            matches.append(Placement(0.0, 0.0, 0.0))
        kind, placement = next((kind, match) for kind, match in enumerate(matches) if match)
        kinds.append(kind)
        placements.append(placement)
    shapes = [_checked_panels(mesh, depth) for mesh in originals]
    return Pieces.of(shapes, kinds, placements, range(len(meshes)))


def _lie_apart(meshes: list[Mesh]) -> bool:
    """Whether no two boxes round the meshes meet. Bodies that touch may be closed only together."""
    low = np.array([mesh.corners.min(axis=(0, 1)) for mesh in meshes])
    high = np.array([mesh.corners.max(axis=(0, 1)) for mesh in meshes])
    reaches = (low[:, None] < high + _ROUNDED * (high - low).max()).all(axis=2)
    return not np.triu(reaches & reaches.T, 1).any()


def _placement_of(original: Mesh, copy: Mesh) -> Placement | None:
    """The turn about z and the shift in plan that make the copy, face by face; None if there are none."""
    if len(original) != len(copy):
        return None
    before, after = (mesh.corners.reshape(-1, 3) for mesh in (original, copy))
    start, end = before[:, :2] @ [1, 1j], after[:, :2] @ [1, 1j]
    heading = float(np.angle(np.vdot(start - start.mean(), end - end.mean())))
    shift = end.mean() - start.mean() * np.exp(1j * heading)
    placement = Placement(float(shift.real), float(shift.imag), heading)
    miss = np.abs(placement.to_shared(before) - after).max()
    return placement if miss < _SAME * np.ptp(before, axis=0).max() else None


def _checked_panels(faces: Mesh, depth: float) -> Panels:
    vertices = faces.vertices.copy()
    vertices[vertices[:, 2] > _ROUNDED * faces.corners[..., 2].min(), 2] = 0
    hull = Mesh(vertices, faces.faces)
    if (is_level := hull.corners[..., 2].min(axis=1) == 0).any():
        raise InputError(
            f"body: {np.count_nonzero(is_level)} faces lie in the water's surface, as at "
            f"{position(faces.centers[is_level][0])}. If they are a lid, take it off with "
            "`mesh, lid_mesh = mesh.extract_lid()`."
        )
    _check_apart(hull)
    _check_outward(hull.welded(), depth)
    _check_closed(hull, depth)
    return folded(hull)


def with_own_lids(surface: Panels | Pieces, depth: float, wavelength: float) -> Panels | Pieces:
    """Lay our lids on the surface. Capytaine's leave much of a waterplane bare, and may lie under it."""
    if isinstance(surface, Panels):
        return _with_lid(surface, depth, wavelength)
    return replace(
        surface, shapes=tuple(_with_lid(flat(shape), depth, wavelength) for shape in surface.shapes)
    )


def _with_lid(panels: Panels, depth: float, wavelength: float) -> Panels:
    whole = panels.unfolded().hull
    if _stands(whole, depth):
        lifted = whole.vertices + np.array([0, 0, depth])
        lifted[lifted[:, 2] < ON_BOTTOM * depth, 2] = 0
        foot = waterplane(Mesh(lifted, whole.faces))
        whole = join([whole, cover(foot, math.sqrt(foot.area) / 30)])
    try:
        return replace(with_lids(panels, wavelength=wavelength, closed=whole), gaps=Mesh())
    except InputError as error:
        raise InputError(
            f"body: no lid can be made, because {error} You can also leave out the lid_mesh."
        ) from None


def irregular_wavenumber(surface: Panels | Pieces, depth: float) -> float:
    """ω²/g (1/m) of the first irregular frequency of a box around each waterline; inf under water."""
    if isinstance(surface, Pieces):
        return min(irregular_wavenumber(flat(shape), depth) for shape in surface.shapes)
    hull, bounds = surface.unfolded().hull.welded(), [math.inf]
    start, end = sides(hull.triangle_faces)
    is_level = hull.vertices[:, 2] == 0
    along = is_level[start] & is_level[end]
    labels = components(len(hull.vertices), start[along], end[along])[is_level]
    for rows in groups(labels):
        if (extent := np.ptp(hull.vertices[is_level][rows, :2], axis=0)).all():
            k = math.pi * math.hypot(*(1 / extent))
            tanh = math.tanh(-k * hull.bounds[0, 2])
            bounds.append(k * tanh if _stands(hull, depth) else k / tanh)
    return min(bounds)


def modes_of_body(body: Any, is_in_pieces: bool) -> Modes:
    """The body's dofs as modes, which are known on the faces only.

    They are numbered, since a dof named Heave need not be our rigid one.
    """
    bodies = body.bodies if is_in_pieces else [body]
    of_parts = [_displacements(part) for part in bodies]
    shapes = {str(number): shape for number, shape in enumerate(chain(*of_parts))}
    if not is_in_pieces:
        return Modes(tuple(shapes), shapes)
    parts = np.repeat(np.arange(len(of_parts)), [len(dofs) for dofs in of_parts])
    return _ModesOfParts(tuple(shapes), shapes, (), tuple(parts.tolist()), len(of_parts))


def _displacements(body: Any) -> list[Callable[[Floats], Floats]]:
    tree, displacements = KDTree(body.mesh.faces_centers), []
    for name, dof in body.dofs.items():
        motion = np.asarray(dof.evaluate_motion(body.mesh) if hasattr(dof, "evaluate_motion") else dof)
        is_real = motion.dtype.kind in "biuf" and np.isfinite(motion).all()
        if not is_real or motion.shape != (body.mesh.nb_faces, 3):
            raise InputError(f"body: the dof {name} must have one finite, real (x, y, z) for each face.")
        displacements.append(partial(_on_nearest_face, tree, motion))
    return list(displacements)


def _on_nearest_face(tree: Any, motion: Floats, points: Floats) -> Floats:
    return np.asarray(motion[tree.query(points)[1]])


def _stands(mesh: Mesh, depth: float) -> bool:
    return bool(mesh.corners[..., 2].min() < -(1 - ON_BOTTOM) * depth)


def _check_apart(hull: Mesh) -> None:
    labels = coincidence_labels(hull.centers, 1e-9 * np.ptp(hull.corners, axis=(0, 1)).max())
    if (is_double := np.bincount(labels)[labels] > 1).any():
        raise InputError(
            f"body: two faces lie on each other at {position(hull.centers[is_double][0])}; remove the faces "
            "that no water wets, and give a plate a thickness."
        )


def _check_outward(hull: Mesh, depth: float) -> None:
    advice = "order the corners of every face anticlockwise, as seen from the water."
    start, end = sides(hull.triangle_faces)
    first, second = neighbours(hull.triangle_faces)
    if (is_opposed := start[first] == start[second]).any():
        place = hull.vertices[start[first][is_opposed][0]]
        raise InputError(f"body: some faces point inwards, as beside {position(place)}; {advice}")
    labels = components(len(hull.vertices), start, end)[hull.faces[:, 0]]
    for piece in (hull, *(Mesh(hull.vertices, hull.faces[rows]) for rows in groups(labels))):
        across, upward = _volumes(piece)
        is_girdle = _open_sideways(piece) < _CRACKS
        # A piece may be only a patch of a hull whose faces share no vertices.
        is_whole = piece is hull or upward < -1e-6 * abs(across) or _stands(piece, depth)
        if is_girdle and is_whole and across < 0:
            place = position(piece.centers.mean(axis=0))
            raise InputError(f"body: the faces around {place} point inwards; {advice}")


def _check_closed(hull: Mesh, depth: float) -> None:
    across, upward = _volumes(hull)
    miss = _open_sideways(hull)
    if not _stands(hull, depth):
        miss = max(miss, abs(across - upward) / (-hull.corners[..., 2].min() * hull.areas.sum()))
    fault = f"about {100 * miss:.2g} % of the wetted surface is missing or reversed"
    if miss > _HOLES:
        raise InputError(f"body: {fault}; close the holes. Only the surface and the bottom may close a hull.")
    if miss > _CRACKS:
        warn(f"The mesh is not closed under water: {fault}. The error of the results is at least as large.")


def _volumes(mesh: Mesh) -> tuple[float, float]:
    """The volume by Gauss's theorem along x and y, and along z. The two agree if the surface is closed."""
    arms = mesh.centers - mesh.centers.mean(axis=0) * [1, 1, 0]
    x, y, z = mesh.areas @ (arms * mesh.normals)
    return float(x + y) / 2, float(z)


def _open_sideways(mesh: Mesh) -> float:
    """The area that is missing as seen from the side, as a share of the whole area."""
    return float(np.hypot(*(mesh.areas @ mesh.normals[:, :2])) / mesh.areas.sum())
