"""How fast the water slides along a hull that oscillates, by potential flow. Viscous losses follow from it.

One mesh of flat panels in open water serves, because the laws of those losses are far less exact than it is.
Flat panels know no plates. So a hull with plates is solved on curved elements too, for the flow round their
edges, and the bare hull's flow counts only where it is clear of them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
import shapely

from hydro.bem.problem import Problem
from hydro.case.environment import Water
from hydro.case.excitation import COMPASS_DEG
from hydro.core.arrays import Booleans, Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS
from hydro.core.waves import wavenumber
from hydro.geometry.calculus import calculus_on, lagrange
from hydro.geometry.edges import SHARP, Edges, edges_of
from hydro.geometry.elements import Elements, graded_rule
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import nearest
from hydro.geometry.plates import Plate
from hydro.geometry.pose import Placement
from hydro.geometry.waterplane import gap_water, waterplane
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody

if TYPE_CHECKING:
    from hydro.bem.fast.engine import FastEngine


_RESOLUTION, _COARSE_RESOLUTION = 3, 2
_MOST_PANELS = 2000  # of the finer mesh
_LEAST_DETAIL = 0.005  # of the wetted hull's smallest extent
_FOLDED = math.radians(135)
_MOST_SKEW = 5.0  # the step along an edge over that across it, beyond which the second is lost in noise
_SHELTER = 2.0  # breadths of the plates: so far from them, they change the flow along the hull
_NO_LOSS = 1e-9  # a gap damping that only makes the gaps' surface a part of the solution

_ON_EDGE = 1e-3  # of an element's breadth


@dataclass(frozen=True, eq=False)
class PlateEdges:
    """Pieces of the free edges: their lengths (m), and K for each mode, shape (piece, mode)."""

    lengths: Floats
    strengths: Complexes


@dataclass(frozen=True, eq=False)
class WettedPanels:
    """The whole wetted surface, in water axes."""

    hull: Mesh

    @cached_property
    def edges(self) -> Edges:
        edges = edges_of(self.hull)
        return replace(edges, distances=np.maximum(edges.distances, self.least_detail))

    @cached_property
    def least_detail(self) -> float:
        """On thinner slivers, as where a file's cracks were closed, noise would pass for a fast flow (m)."""
        return _LEAST_DETAIL * float(np.ptp(self.hull.bounds, axis=0).min())

    @cached_property
    def is_sliver(self) -> Booleans:
        sides = np.linalg.norm(np.roll(self.hull.corners, -1, axis=1) - self.hull.corners, axis=2)
        return np.asarray(self.hull.areas < self.least_detail * sides.max(axis=1))

    @cached_property
    def powers(self) -> Floats:
        """At a distance r from each edge the potential goes as r to this power."""
        return np.pi / (np.pi + np.maximum(self.edges.turns, 0))

    @cached_property
    def faces_gap(self) -> Booleans:
        """Whether each panel looks, in plan, at water between the floats."""
        centers, level = self.hull.centers[:, :2], self.hull.normals[:, :2]
        size, reach = np.linalg.norm(level, axis=1), float(np.ptp(centers, axis=0).max())
        gaps = gap_water(waterplane(self.hull)).buffer(-1e-3 * reach)
        ends = centers + reach * level / np.maximum(size, 1e-9)[:, None]
        rays = shapely.linestrings(np.stack([centers, ends], axis=1))
        return np.asarray(shapely.intersects(gaps, rays) & (size > 1e-6))

    @cached_property
    def gradient(self) -> list[Floats]:
        return calculus_on(self.hull).gradient


@dataclass(frozen=True, eq=False)
class Slip:
    """At one frequency, for unit speed of each rigid mode about the origin. The mode is the last axis.

    velocity: of the water against each panel (m/s), shape (panel, xyz, mode).
    strengths: K at each edge, where the water crosses at K·r^(power - 1).
    radiation_damping, excitation: of this mesh; the second has a row for each heading of the compass.
    gap_areas, gap_elevation: of the water between the floats (m², m), if they were asked for.
    plate_edges: the flow round the free edges of its plates, if it has any.
    """

    surface: WettedPanels
    velocity: Complexes
    strengths: Complexes
    radiation_damping: Floats
    excitation: Complexes
    gap_areas: Floats
    gap_elevation: Complexes
    plate_edges: PlateEdges | None = None


@dataclass(frozen=True)
class _Afloat:
    """The key of a cached flow. It is equal for all loadings with one wetted surface."""

    shape: tuple[object, ...]
    place: tuple[float, ...]
    water: Water
    wavelength: float
    with_gaps: bool
    body: FloatingBody = field(compare=False)


def slip_on(body: FloatingBody, omega: float, highest_omega: float, *, with_gaps: bool = False) -> Slip:
    """The flow along the hull at `omega`, on a mesh that suits all waves up to `highest_omega` (rad/s)."""
    hull, pose, water = body.hull, body.pose, body.condition.water
    wavelength = 2 * math.pi / float(wavenumber(highest_omega, water.depth, water.gravity))
    # A user's own class may give another surface under the same name and fields.
    surface = tuple(mesh.vertices.tobytes() + mesh.faces.tobytes() for mesh in body.floats)
    shape = type(hull), str(hull.wetted_keys()), surface
    place = tuple(np.round([pose.sinkage / body.draft, body.draft, pose.heel, pose.trim], 7).tolist())
    rounded = 2 ** math.floor(math.log2(wavelength))
    afloat = _Afloat(shape, place, water, rounded, with_gaps, body)
    if not hull.has_volume:
        raise InputError("motions.damping.estimate: it needs a hull. For plates alone, give the damping.")
    return _with_plates(afloat, omega) if body.plates else _slip(afloat, omega)


@lru_cache(maxsize=2)
def _engine_with_plates(afloat: _Afloat) -> tuple["FastEngine", Elements]:
    from hydro.bem.fast.engine import FastEngine
    from hydro.bem.wetted import curved_panels
    from hydro.meshing.curved.narrow import Surroundings, following_gaps

    alone = Assembly((replace(afloat.body, name="", placement=Placement()),))
    panels = curved_panels(alone, afloat.wavelength, tolerance=0.05)  # the laws of drag are rougher still
    water = Surroundings(alone.floats[0], afloat.water.depth, _no_walls, alone.plates[0])
    panels = following_gaps(panels, water, 2 * math.pi / afloat.wavelength, afloat.wavelength).at_order(5)
    problem = Problem(panels, afloat.water, np.radians(COMPASS_DEG), np.zeros(3))
    return FastEngine(problem), panels.unfolded().hull


def _no_walls(points: Floats) -> Floats:
    return np.full((*points.shape[:-1], 1), np.inf)


@lru_cache(maxsize=16)
def _with_plates(afloat: _Afloat, omega: float) -> Slip:
    engine, hull = _engine_with_plates(afloat)
    bare = _slip(afloat, omega)
    boundary, plates = engine.surface, afloat.body.plates_in_water
    (potentials,) = engine.potentials([omega])
    whole = boundary.whole(potentials.values[..., : len(DOFS)])[:, boundary.hull].reshape(-1, len(DOFS))
    places = nearest(boundary.centers[:, boundary.hull].reshape(-1, 3), hull.centers)
    edges = plate_edges(hull, plates, np.asarray(whole[places], dtype=complex))
    if not len(edges.lengths):
        return bare
    breadth = hull.areas[hull.on_plates].sum() / edges.lengths.sum()

    def is_clear(points: Floats) -> Booleans:
        return np.asarray(np.min([plate.distances(points) for plate in plates], axis=0) > _SHELTER * breadth)

    forces = potentials.solution(boundary, afloat.water.density)
    return replace(
        bare,
        velocity=bare.velocity * is_clear(bare.surface.hull.centers)[:, None, None],
        strengths=bare.strengths * is_clear(bare.surface.edges.middles)[:, None],
        radiation_damping=omega * forces.radiation.imag,
        excitation=forces.froude_krylov + forces.diffraction,
        plate_edges=edges,
    )


@lru_cache(maxsize=2)
def _engine(afloat: _Afloat) -> tuple["FastEngine", WettedPanels]:
    from hydro.bem.fast.engine import FastEngine  # given damping does without its libraries

    family = afloat.body.hull.panel_family(afloat.body.pose, afloat.wavelength)
    panels = family(_COARSE_RESOLUTION)
    if panels.count * (_RESOLUTION / _COARSE_RESOLUTION) ** 2 <= _MOST_PANELS:
        panels = family(_RESOLUTION)
    gap_damping = _NO_LOSS if afloat.with_gaps else 0.0
    problem = Problem(panels, afloat.water, np.radians(COMPASS_DEG), np.zeros(3), gap_damping)
    return FastEngine(problem), WettedPanels(panels.unfolded().hull)


@lru_cache(maxsize=16)
def _slip(afloat: _Afloat, omega: float) -> Slip:
    engine, surface = _engine(afloat)
    water = afloat.water
    boundary, hull, edges = engine.surface, surface.hull, surface.edges
    (potentials,) = engine.potentials([omega])
    whole = boundary.whole(potentials.values[..., : len(DOFS)])
    places = nearest(boundary.centers[:, boundary.hull].reshape(-1, 3), hull.centers)
    potential = whole[:, boundary.hull].reshape(-1, len(DOFS))[places]

    of_hull = _rigid_velocity(hull.centers)
    of_hull -= hull.normals[..., None] * (hull.normals[:, None] @ of_hull)
    velocity = np.stack([matrix @ potential for matrix in surface.gradient], axis=1) - of_hull
    velocity[surface.is_sliver] = 0

    # The step of the potential across an edge is finite, where the velocity at a sharp one is not.
    steps = np.diff(hull.centers[edges.panels], axis=0)[0]
    across = np.diff(potential[edges.panels], axis=0)[0] - _dot(steps, _rigid_velocity(edges.middles))
    sideways = np.einsum("ex,ex->e", steps, edges.along)[:, None]
    across -= sideways * _dot(edges.along, velocity[edges.panels].mean(axis=0))
    strengths = across * (surface.powers / (edges.distances**surface.powers).sum(axis=0))[:, None]

    # Only a square edge, as of a thin plate, has a true flow round a sliver.
    is_square = (edges.turns >= SHARP) & (edges.turns < _FOLDED)
    is_skew = np.abs(sideways[:, 0]) > _MOST_SKEW * edges.distances.sum(axis=0)
    strengths[is_skew | (surface.is_sliver[edges.panels].any(axis=0) & ~is_square)] = 0

    forces = potentials.solution(boundary, water.density)
    return Slip(
        surface,
        np.asarray(velocity),
        strengths,
        omega * forces.radiation.imag,
        forces.froude_krylov + forces.diffraction,
        np.tile(boundary.areas[boundary.gaps], boundary.copies),
        np.asarray(1j * omega / water.gravity * whole[:, boundary.gaps]).reshape(-1, len(DOFS)),
    )


def _rigid_velocity(points: Floats) -> Floats:
    """The velocity of the points at unit speed of each mode, shape (point, xyz, mode)."""
    turning = np.cross(np.eye(3), points[:, None]).mT
    return np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=2)


def _dot(vectors: Floats, fields: Floats | Complexes) -> Complexes:
    return np.asarray(np.einsum("ex,exm->em", vectors, fields), dtype=complex)


def plate_edges(hull: Elements, plates: Sequence[Plate], jumps: Complexes) -> PlateEdges:
    """How fast the water turns round the free edges of plates. The eddies that damp a hull follow from it.

    At a distance r from an edge the water crosses at K/√r, and the potential jumps by 4K·√r across the
    plate.

    jumps: the solved values at the nodes of the whole `hull`, shape (node, mode). All in water axes.
    """
    lengths, strengths = [np.empty(0)], [np.empty((0, jumps.shape[1]), dtype=complex)]
    blocks = np.split(jumps, np.cumsum(hull.counts.prod(axis=1))[:-1])
    for element, counts, block in zip(hull.elements, hull.counts, blocks, strict=True):
        values = block.reshape(*counts, -1)
        for turned, own in ((element, values), (element.flipped(), values.swapaxes(0, 1))):
            if not element.is_plate or abs(turned.grading[0]) != 2:
                continue
            end = np.array([float(turned.grading[0] < 0)])
            places, weights = graded_rule(own.shape[1], turned.grading[1])
            across, along = (tangent[0] for tangent in turned.tangents(end, places))
            speeds = np.linalg.norm(along, axis=1)
            breadths = np.linalg.norm(np.cross(across, along), axis=1) / (speeds + 1e-300)
            points = turned.points(end, places)[0]
            gaps = [np.hypot(plate.heights(points), plate.margins(points).min(axis=-1)) for plate in plates]
            is_free = np.min(gaps, axis=0) < _ON_EDGE * breadths
            # The parameter s of the grading gives r = breadth·s².
            slopes = np.tensordot(lagrange(len(own), end, 1)[0], own, 1)
            lengths.append((speeds * weights)[is_free])
            strengths.append(slopes[is_free] / (4 * np.sqrt(breadths[is_free, None])))
    return PlateEdges(np.concatenate(lengths), np.concatenate(strengths))
