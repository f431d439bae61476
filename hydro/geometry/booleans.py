"""Lofts that are added and subtracted in turn, as closed surfaces of facets for the statics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations

import numpy as np
from manifold3d import Manifold

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.faceting import faceted
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.mesh import Mesh, join, triangle_mesh
from hydro.geometry.solids import as_mesh, as_solid, meet, probes
from hydro.geometry.topology import components, groups, position, sides, vector_areas

# As shares of the thinnest solid. Faces that are nearer than the first coincide. Water or wall that is
# thinner than the second, between faces that are nearly parallel, is a sliver. Two curved faces
# that are tangent coincide over the square root of the first, which must be too little to get an element.
COINCIDENT, _SLIVER = 1e-9, 2e-3
_PARALLEL = math.cos(math.radians(6))
_MOST_RAYS = 300
_SPECK = 1e-7  # of the area: a smaller facet may be a step between faces that coincide


@dataclass(frozen=True)
class Operand:
    """A loft, and whether it is taken away from those before it. Two are equal if their facets are.

    name: what messages call it. corners: of its facets.
    """

    loft: Loft = field(compare=False)
    mesh: Mesh = field(compare=False)
    name: str
    is_subtracted: bool
    corners: bytes = field(repr=False)

    @classmethod
    def of(cls, loft: Loft, name: str, *, is_subtracted: bool = False) -> "Operand":
        try:
            mesh = faceted(loft)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        return cls(loft, mesh, name, is_subtracted, mesh.vertices.tobytes())

    @property
    def thickness(self) -> float:
        """A long tube's diameter, or twice a plate's thickness (m)."""
        return _thickness(self.mesh)


def _thickness(closed: Mesh) -> float:
    return float(4 * abs(closed.volume) / closed.areas.sum())


@lru_cache(maxsize=8)
def are_apart(operands: tuple[Operand, ...]) -> bool:
    return not any(meet(first.mesh, second.mesh) for first, second in combinations(operands, 2))


@lru_cache(maxsize=8)  # every loading of a hull asks again
def combined(operands: tuple[Operand, ...]) -> tuple[Mesh, ...]:
    """The separate floats, in the order of their first solids. A result that cannot be built is refused."""
    thinnest = min(operand.thickness for operand in operands)
    solids = _grown(operands, [operand.mesh for operand in operands])
    whole = Manifold()
    for operand, solid in zip(operands, solids, strict=True):
        if operand.is_subtracted:
            _check_cut(whole, solid, operand)
            whole -= solid
        else:
            whole += solid
    shells = _shells(whole, operands, [operand.mesh for operand in operands])
    for shell in shells:
        if shell.volume < 0:
            raise InputError(
                f"the space of {-shell.volume:.3g} m³ around {position(shell.bounds.mean(axis=0))} is sealed "
                "on all sides. A float is hollow already, so make that space solid, or open it to the sea."
            )
    _check_slivers(shells, operands, solids, _SLIVER * thinnest)
    for first, second in combinations(shells, 2):
        if meet(first, second):
            low = np.maximum(first.bounds[0], second.bounds[0])
            high = np.minimum(first.bounds[1], second.bounds[1])
            raise _sliver((low + high) / 2, operands, solids, is_water=True)
    return tuple(sorted(shells, key=lambda shell: _first_in(shell, operands, solids)))


def coarsely_combined(operands: Sequence[Operand], facet_deg: float) -> tuple[Mesh, ...]:
    """Make the floats of `combined` from facets that span about `facet_deg`, without its checks."""
    meshes = [faceted(operand.loft, facet_deg) for operand in operands]
    whole = Manifold()
    for operand, solid in zip(operands, _grown(operands, meshes), strict=True):
        if operand.is_subtracted:
            whole -= solid
        else:
            whole += solid
    return tuple(shell for shell in _shells(whole, operands, meshes) if shell.volume > 0)


def pieces_in(floats: Sequence[Mesh], operands: Sequence[Operand]) -> tuple[tuple[Mesh, ...], ...]:
    """For each float, its added solids, less what is later subtracted from them."""
    solids = _grown(operands, [operand.mesh for operand in operands])
    pieces = []
    for index, (operand, piece) in enumerate(zip(operands, solids, strict=True)):
        if operand.is_subtracted:
            continue
        for later, solid in zip(operands[index + 1 :], solids[index + 1 :], strict=True):
            if later.is_subtracted:
                piece -= solid
        pieces += _shells(piece, operands, [operand.mesh for operand in operands])
    return tuple(
        tuple(piece for piece in pieces if (as_solid(piece) ^ whole).volume() > piece.volume / 2)
        for whole in map(as_solid, floats)
    )


@lru_cache(maxsize=8)
def ledges_of(operands: tuple[Operand, ...]) -> Floats:
    """The points of level faces that look up, and of the solids' own tops, under the top of their float."""
    ledges = []
    for shell in combined(operands):
        points, slack = shell.vertices, 1e-6 * np.ptp(shell.vertices[:, 2])
        is_ledge = np.zeros(len(points), dtype=bool)
        upwards = vector_areas(shell.corners[:, :3])[:, 2]
        is_level = np.ptp(shell.corners[..., 2], axis=1) < slack
        is_ledge[shell.faces[is_level & (upwards > _SPECK * shell.areas.sum())]] = True
        for operand in operands:
            if not operand.is_subtracted:
                low, high = operand.mesh.bounds
                low = np.r_[low[:2], high[2]]
                is_ledge |= ((points > low - slack) & (points < high + slack)).all(axis=1)
        ledges.append(points[is_ledge & (points[:, 2] < points[:, 2].max() - slack)])
    return np.concatenate(ledges)


def _grown(operands: Sequence[Operand], meshes: Sequence[Mesh]) -> list[Manifold]:
    """Make each solid a hair larger, so that round-off leaves no film between faces that coincide.

    A cut grows more than what it cuts, so that it opens a face that it only reaches.
    """
    hair = COINCIDENT * min(operand.thickness for operand in operands)
    solids = []
    for operand, mesh in zip(operands, meshes, strict=True):
        center, axes, half = bounding_box(mesh)
        growth = hair * (3 if operand.is_subtracted else 1) / half
        vertices = mesh.vertices + ((mesh.vertices - center) @ axes.T * growth) @ axes
        solids.append(as_solid(Mesh(vertices, mesh.faces)))
    return solids


def bounding_box(mesh: Mesh) -> tuple[Floats, Floats, Floats]:
    """The centre, the axes (rows) and the half sides of a tight box, along the hull's axes or its own."""
    boxes = []
    for axes in (np.eye(3), np.linalg.eigh(np.cov(mesh.vertices.T)).eigenvectors.T):
        places = mesh.vertices @ axes.T
        low, high = places.min(axis=0), places.max(axis=0)
        boxes.append(((low + high) / 2 @ axes, axes, (high - low) / 2))
    upright, own = boxes
    is_tighter = own[2].prod() < 0.99 * upright[2].prod()
    return own if is_tighter else upright


def _shells(solid: Manifold, operands: Sequence[Operand], meshes: Sequence[Mesh]) -> list[Mesh]:
    """Part a solid into closed surfaces, less the chips between the facets of curved faces that coincide."""
    if solid.is_empty():
        return []
    mesh = as_mesh(solid)
    added = join(mesh for operand, mesh in zip(operands, meshes, strict=True) if not operand.is_subtracted)
    vertices, triangles = mesh.vertices.clip(*added.bounds), mesh.faces[:, :3]
    labels = components(len(vertices), *sides(triangles))[triangles[:, 0]]
    shells = [triangle_mesh(vertices, triangles[chosen]) for chosen in groups(labels)]
    least = _SLIVER * min(operand.thickness for operand in operands)
    return [shell for shell in shells if shell.areas.any() and _thickness(shell) > least / 2]


def _check_cut(whole: Manifold, cut: Manifold, operand: Operand) -> None:
    before = whole.volume()
    after = (whole - cut).volume()
    if before - after <= 1e-6 * min(before, operand.mesh.volume):
        raise InputError(
            f"{operand.name} is subtracted, but removes nothing. It cuts only the solids that are listed "
            "before it; check its place and its size."
        )
    if after <= 1e-4 * before:
        raise InputError(
            f"{operand.name} is subtracted, and leaves nothing of the solids before it; make it smaller."
        )


def _first_in(
    shell: Mesh, operands: Sequence[Operand], solids: Sequence[Manifold]
) -> tuple[int, list[float]]:
    """The key that sorts a float: the number of the first solid in it, and then its middle."""
    inside = probes(shell.corners[:, :3], 100, 1e-6 * _thickness(shell))[1]
    owners = [
        index
        for index, (operand, solid) in enumerate(zip(operands, solids, strict=True))
        if not operand.is_subtracted and any(solid.winding_number(inside))
    ]
    return min(owners, default=len(operands)), shell.bounds.mean(axis=0).round(6).tolist()


def _check_slivers(
    shells: Sequence[Mesh], operands: Sequence[Operand], solids: Sequence[Manifold], reach: float
) -> None:
    """Refuse a facet that has another one close in front of it or behind it, and parallel to it."""
    surface = join(shells)
    whole = as_solid(surface)
    surface = Mesh(surface.vertices, surface.faces[surface.areas > (reach / 10) ** 2])
    centers = surface.corners[:, :3].mean(axis=1)
    for sign in (1, -1):
        steps = sign * reach * surface.normals
        crosses = np.flatnonzero(_is_inside(centers + steps, operands, solids) == (sign > 0))
        for facet in crosses[:: len(crosses) // _MOST_RAYS + 1]:
            for hit in whole.ray_cast(centers[facet] - 1e-7 * steps[facet], centers[facet] + steps[facet]):
                if np.dot(hit.normal, surface.normals[facet]) < -_PARALLEL:
                    raise _sliver(centers[facet], operands, solids, is_water=sign > 0)


def _is_inside(points: Floats, operands: Sequence[Operand], solids: Sequence[Manifold]) -> Booleans:
    """Test the points solid by solid, which is faster than among the many long facets of their union."""
    is_inside = np.zeros(len(points), dtype=bool)
    for operand, solid in zip(operands, solids, strict=True):
        center, axes, half = bounding_box(operand.mesh)
        is_near = (np.abs((points - center) @ axes.T) < 1.001 * half).all(axis=1)
        may_change = np.flatnonzero(is_near & (is_inside == operand.is_subtracted))
        is_held = np.array(solid.winding_number(points[may_change]), dtype=bool)
        is_inside[may_change[is_held]] = not operand.is_subtracted
    return is_inside


def _sliver(
    point: Floats, operands: Sequence[Operand], solids: Sequence[Manifold], *, is_water: bool
) -> InputError:
    """Make the error for a sliver at that point, with the names of the two solids that are nearest."""
    reach = max(operand.loft.size for operand in operands)
    speck = Manifold.cube([1e-9 * reach] * 3, center=True).translate(point)
    gaps = []
    for solid in solids:
        if solid.winding_number(point[None])[0]:  # from inside, the nearest surface is that of all the rest
            solid = Manifold.cube([4 * reach] * 3, center=True).translate(point) - solid
        gaps.append(solid.min_gap(speck, reach / 20))
    names = " and ".join(operands[index].name for index in sorted(np.argsort(gaps)[:2]))
    margin = 10 * _SLIVER * min(operand.thickness for operand in operands)
    if is_water:
        return InputError(
            f"{names} only graze each other near {position(point)}, and leave a sliver of water. Make them "
            f"overlap, or move them apart, by {margin:.2g} m or more."
        )
    return InputError(
        f"{names} leave only a sliver of wall near {position(point)}. Make the wall {margin:.2g} m thick or "
        "more, or cut right through it."
    )
