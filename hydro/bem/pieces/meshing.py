"""The curved elements of many bodies, or of a hull's many floats, with one mesh for all that are equal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from hydro.bem import wetted
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.rigid_body import turn_about_z
from hydro.geometry.elements import CurvedPanels, Element, Elements
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import nearest
from hydro.geometry.pieces import FEWEST_PIECES, Links, Pieces
from hydro.geometry.pose import Placement
from hydro.meshing.curved.assembly import folded_elements, with_lid_and_gaps
from hydro.meshing.curved.narrow import Surroundings, following_gaps, reach_of
from hydro.statics.body import FloatingBody

FEWEST_FLOATS = 12  # of one hull; with fewer, a dense matrix with its planes of symmetry is as fast
_SAME = 1e-7  # of a piece's size

# A shape, with the closed surfaces of its floats in the same axes.
_Kind = tuple[CurvedPanels, list[Mesh]]


def suits_pieces(setup: Setup) -> bool:
    """Whether to solve the floats as separate pieces. Walls and gap damping tie them all together."""
    is_open = np.isinf(setup.domain.sides).all() and setup.solver.gap_damping == 0
    count = sum(len(_separate_floats(body)) for body in setup.assembly.bodies)
    return bool(is_open and setup.solver.engine == "fast" and count >= FEWEST_PIECES)


def curved_pieces(setup: Setup, wavelength: float, nu: float) -> Pieces:
    """The pieces for waves down to `wavelength` (m), which have ν = ω²/g (1/m)."""
    assembly = setup.assembly
    kinds: list[_Kind] = []
    of_bodies: dict[int, list[tuple[int, Floats]]] = {}
    numbers, placements, bodies = [], [], []
    for number, (body, first) in enumerate(zip(assembly.bodies, assembly.first_equal_bodies, strict=True)):
        if first == number:
            pattern = wetted.own_pattern(body, wavelength, setup.solver.tolerance)
            of_bodies[number] = _pieces_of(body, pattern, wavelength, kinds)
        for kind, shift in of_bodies[first]:
            x, y, _ = body.placement.to_shared(shift).tolist()
            numbers.append(kind)
            placements.append(Placement(x, y, body.placement.heading))
            bodies.append(number)
    pieces = Pieces.of([shape for shape, _ in kinds], numbers, placements, bodies)
    shapes = [
        following_gaps(shape, _surroundings(setup, kinds, pieces.links, kind), nu, wavelength)
        for kind, (shape, _) in enumerate(kinds)
    ]
    return replace(pieces, shapes=tuple(shapes))


def _separate_floats(body: FloatingBody) -> list[list[Mesh]]:
    """A hull's floats in groups that lie apart in plan. A hull with only a few such groups stays whole."""
    floats = list(body.floats_in_water)
    if len(floats) < FEWEST_FLOATS or body.plates:
        return [floats]
    wet = [mesh for mesh in floats if mesh.bounds[0, 2] < 0]
    low, high = np.array([mesh.bounds[:, :2] for mesh in wet]).swapaxes(0, 1)
    reaches = (low[:, None] <= high).all(axis=2)
    count, labels = connected_components(reaches & reaches.T)
    if count < FEWEST_FLOATS:
        return [floats]
    return [[wet[index] for index in np.flatnonzero(labels == label)] for label in range(count)]


def _pieces_of(
    body: FloatingBody, pattern: CurvedPanels, wavelength: float, kinds: list[_Kind]
) -> list[tuple[int, Floats]]:
    """The kind of each piece of a body, and its place in the body's axes. New kinds are added to `kinds`."""

    def standing(shape: CurvedPanels) -> CurvedPanels:
        return shape.standing(body.condition.water.depth) if body.is_standing else shape

    groups = _separate_floats(body)
    if len(groups) == 1:
        kinds.append((standing(pattern), groups[0]))
        return [(len(kinds) - 1, np.zeros(3))]
    pieces = []
    known: dict[int, Floats] = {}  # the nodes of each kind, about their middle
    for floats, elements in zip(groups, _elements_on(groups, pattern.unfolded().hull.elements), strict=True):
        if not elements:
            continue
        nodes = Elements(tuple(elements)).centers
        middle = nodes.mean(axis=0) * [1, 1, 0]
        kind = next((kind for kind, others in known.items() if _are_same(nodes - middle, others)), len(kinds))
        if kind == len(kinds):
            known[kind] = nodes - middle
            shape = folded_elements([element.moved(np.eye(3), -middle) for element in elements])
            shape = replace(with_lid_and_gaps(shape, wavelength), shape_error=pattern.shape_error)
            kinds.append((standing(shape), [mesh.moved(np.eye(3), -middle) for mesh in floats]))
        pieces.append((kind, middle))
    return pieces


def _elements_on(groups: Sequence[Sequence[Mesh]], elements: Sequence[Element]) -> list[list[Element]]:
    """Each element goes to the group whose box in plan is the nearest."""
    bounds = [np.concatenate([mesh.bounds[:, :2] for mesh in floats]) for floats in groups]
    low = np.array([box.min(axis=0) for box in bounds])
    high = np.array([box.max(axis=0) for box in bounds])
    middles = np.array([element.grid[..., :2].mean(axis=(0, 1)) for element in elements])[:, None]
    owners = np.maximum(low - middles, middles - high).max(axis=2).argmin(axis=1)
    return [
        [elements[index] for index in np.flatnonzero(owners == group).tolist()]
        for group in range(len(groups))
    ]


def _are_same(nodes: Floats, others: Floats) -> bool:
    if len(nodes) != len(others):
        return False
    return bool(np.abs(nodes - others[nearest(others, nodes)]).max() < _SAME * np.ptp(nodes, axis=0).max())


def _surroundings(setup: Setup, kinds: Sequence[_Kind], links: Links, kind: int) -> Surroundings:
    """One mesh serves all pieces of a kind, so it follows all their neighbours, and the mirror images."""
    shape, own = kinds[kind]
    vertices = shape.unfolded().hull.vertices
    reach = max(map(reach_of, shape.hull.elements))
    low, high = vertices.min(axis=0) - reach, vertices.max(axis=0) + reach
    near = []
    for other, (_, floats) in enumerate(kinds):
        chosen = links.between(other, kind)
        for mesh in floats:
            corners = np.stack(np.meshgrid(*mesh.bounds.T), axis=-1).reshape(-1, 3)
            seen = links.seen_from_target(chosen, corners)
            for link in chosen[((seen.min(axis=1) < high) & (seen.max(axis=1) > low)).all(axis=1)]:
                turn = turn_about_z(-links.angles[link])
                near.append(mesh.moved(turn, -turn @ links.shifts[link]))
    for axis, plane in enumerate((shape.mirror_x, shape.mirror_y)):
        if plane is not None:
            near += [mesh.mirrored(axis, plane) for mesh in near]
    return Surroundings([*own, *near], setup.domain.water.depth, setup.domain.wall_clearance)
