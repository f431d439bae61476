"""Products of two velocities on the hull, found on a control surface in the water.

The velocity has no bound at a sharp edge, so an integral of its square over the hull converges badly. But for
two potential flows u and v, the flux (u·v)·n - u·(v·n) - v·(u·n) is the same through every surface round the
hull, and so is its moment. The control surface is the water's surface inside a circle, a wall under that
circle, and a floor. This is the middle-field method of Chen (2007).

A hull on or just above the bottom leaves no room for the floor. It is then its own control surface.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hydro.bem.discretisations import Discretisation
from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import travelling_waves, wavenumbers
from hydro.bem.field.flow import Flow
from hydro.bem.field.green import water_angles
from hydro.bem.field.near import HullFlow, WettedBody, flows_on_bodies, quadratic_forces, rigid_displacements
from hydro.bem.field.probe import Probe, on_surface
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Complexes, Floats
from hydro.core.compiled import compiled
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, ROTATIONS
from hydro.core.threads import thread_pool
from hydro.geometry.elements import CurvedPanels, Element, gauss_rule
from hydro.meshing.curved_triangles import SurfaceRule, Triangles
from hydro.meshing.free_surface import Disc, flare_at, triangles_around

# At many points, shape (flow, point, xyz). Single precision halves their memory, and the time to read them.
Gradients = NDArray[np.complex64]

INNER_RADIUS = 1.4  # of the circle, over the hull's; Fourier series round it converge as its powers

_LEAST_CLEARANCE = 0.08  # of the hull's radius, between the hull and the bottom
_FLOOR = 0.8  # the same between the hull and the floor, if the water is deep enough
_TOP_PHASE = 4.0  # the height of the wall's first part, in radians of the shortest wave
_WALL_GROWTH = 4.0  # of the depth, from the top of each further part to its bottom
_WAVE_REACH = 7.0  # radians of depth, below which a wave is too weak to need its own points
_USUAL_ORDER, _MOST_PAIRS = 5, 5e7  # of a sampled point and a node; the integrals of so many take 0.5 GB
# Shares of the way from a node to the middle of its triangle, each with the share of the full view that it
# may miss there. The quadrature cannot tell a point that is too near the hull from one on it.
_OFF_THE_HULL = {2e-3: 1e-3, 6e-3: 0.3, 0.04: 0.7, 0.25: 1.0}
_STEP = 1e-3  # of a difference, over the length in which the flow changes
# A velocity follows from the potential at the corners of a small tetrahedron.
_TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


@dataclass(frozen=True, eq=False)
class Enclosure:
    """A quadrature rule on the wall and the floor, on one side of the planes of symmetry.

    vectors: the outward normals times the areas. steps: of the differences (m).
    """

    points: Floats
    vectors: Floats
    steps: Floats

    @property
    def nodes(self) -> Floats:
        """Where a potential is sampled, shape (point and corner, xyz)."""
        return np.asarray(self.points[:, None] + self.steps[:, None, None] * _TETRAHEDRON).reshape(-1, 3)

    def gradient(self, samples: Complexes) -> Complexes:
        """From (..., node) to (..., point, xyz)."""
        corners = samples.reshape(*samples.shape[:-1], -1, len(_TETRAHEDRON))
        return np.asarray(corners @ _TETRAHEDRON / (len(_TETRAHEDRON) * self.steps[:, None]))


def _enclosure_of(
    surface: Boundary, disc: Disc, depth: float, k: float, k_incident: float, order: int
) -> Enclosure | None:
    """The wall and the floor for wavenumbers up to `k`, of which the incident ones reach `k_incident`.

    It is None if the hull is too near the bottom.
    """
    if not _has_room(surface.draft, disc, depth):
        return None
    floor, gap = min(depth, surface.draft + _FLOOR * disc.reach), disc.radius - disc.reach
    clearance = floor - surface.draft
    breaks = [0.0, min(_TOP_PHASE / k, 2 * gap, floor)]
    while breaks[-1] < floor:
        below_hull = max(breaks[-1] - surface.draft, 0)
        breaks.append(min(_WALL_GROWTH * breaks[-1], breaks[-1] + 2 * (gap + below_hull), floor))
    across = np.linspace(0, disc.radius, math.ceil(disc.radius / (2 * clearance)) + 1)
    rings = [(disc.radius, down, width, (1, 0)) for down, width in _gauss_points(breaks, order)]
    rings += [(radius, floor, width, (0, -1)) for radius, width in _gauss_points(across.tolist(), order)]

    points, vectors, steps = [], [], []
    for radius, down, width, (outwards, upwards) in rings:
        distance = math.hypot(max(radius - disc.reach, 0), max(down - surface.draft, 0))
        shortest = min(k, _WAVE_REACH / down)
        # The trapezoidal rule misses the Fourier terms from its count on. Each order leaves a third of them.
        of_hull = (order + 3) / math.log1p(distance / math.sqrt(radius * disc.reach))
        of_waves = shortest * min(radius, disc.reach) + min(shortest, k_incident) * radius + order
        directions = ring_directions(surface, max(of_hull, of_waves))
        step = _STEP * min(distance, 1 / shortest)
        height = max(-down, step - depth)
        area = 2 * np.pi * radius * width / (surface.copies * len(directions))
        points.append(np.c_[disc.center + radius * directions, np.full(len(directions), height)])
        vectors.append(area * np.c_[outwards * directions, np.full(len(directions), upwards)])
        # The error of a difference changes sign with its step, so that of neighbours cancels.
        steps.append(step * (-1) ** (len(points) + np.arange(len(directions))))
    return Enclosure(np.concatenate(points), np.concatenate(vectors), np.concatenate(steps))


def ring_directions(surface: Boundary, count: float) -> Floats:
    """Of at least so many evenly spaced directions, those on one side of the planes of symmetry."""
    whole = 4 * math.ceil(count / 4)
    angles = 2 * np.pi * (np.arange(whole) + 0.5) / whole
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    for axis, plane in enumerate(surface.planes):
        if plane is not None:
            directions = directions[directions[:, axis] > 0]
    return directions


def _gauss_points(breaks: list[float], count: int) -> list[tuple[float, float]]:
    places, weights = gauss_rule(count)
    return [
        (start + (end - start) * place, (end - start) * weight)
        for start, end in pairwise(breaks)
        for place, weight in zip(places, weights, strict=True)
    ]


class ControlSurface:
    """The surface round the one body of a flow, for waves up to the frequency `highest` (rad/s).

    Its points start with those of the disc.

    arms: of all its points, from the body's pivot. vectors: the normals away from the body, times the areas.
    probe: samples potentials at its nodes. body: with the disc's own points on the waterline.
    """

    def __init__(
        self, flow: Flow, body: WettedBody, disc: Disc, triangles: Triangles, highest: float
    ) -> None:
        assert isinstance(flow.panels, CurvedPanels)
        surface, water, order = flow.surface, flow.setup.domain.water, flow.panels.hull.order
        self.disc, self._water, self._rule = disc, water, triangles.rule(order)
        k, k_incident = (wavenumbers(omega, water)[1] for omega in (highest, flow.setup.omega[-1]))
        self._enclosure = enclosure = _enclosure_of(surface, disc, water.depth, k, k_incident, order)
        self._mirrors = np.sign(surface.images(np.ones((1, 3))) - surface.images(np.zeros((1, 3))))
        self.disc_points = surface.images(on_surface(self._rule.points)).reshape(-1, 3)
        self.disc_areas = np.tile(self._rule.weights.ravel(), surface.copies)
        nodes, upwards = _off_the_hull(surface, self._rule), np.outer(self.disc_areas, [0, 0, 1])
        if enclosure is None:
            below = body.arms + body.pivot
            self.vectors = np.concatenate([0 * upwards, body.normals * body.areas[:, None]])
        else:
            below = surface.images(enclosure.points).reshape(-1, 3)
            self.vectors = np.concatenate([upwards, (self._mirrors * enclosure.vectors).reshape(-1, 3)])
            nodes = np.concatenate([nodes, enclosure.nodes])
        self._points = np.concatenate([self.disc_points, below])
        self.arms = self._points - body.pivot
        self.probe = Probe(surface, water, nodes, disc)

        line, strips = on_surface(self._rule.line), on_surface(self._rule.line_normals)
        strips[:, 2] = flare_at(flow.panels.hull, self._rule.line) * np.linalg.norm(strips, axis=1)
        line_arms = surface.images(line).reshape(-1, 3) - body.pivot
        self.body = replace(body, line_arms=line_arms, strips=(self._mirrors * strips).reshape(-1, 3))

    def on_waterline(self, samples: Complexes) -> Complexes:
        """Turn what the probe gives into the values at the points of `body`, shape (flow, point)."""
        in_disc = self._split(samples)[0].reshape(-1, len(self._rule.nodes))
        return np.asarray(self._rule.to_line @ in_disc.T).T.reshape(len(samples), -1)

    def with_waterline(self, setup: Setup, waves: HullFlow, scattered: Complexes) -> HullFlow:
        """The flow at one frequency, with its pressure on the waterline at the points of `body`."""
        omega = float(waves.omega[0])
        incident = incident_waves(setup, omega, self.body.line_arms + self.body.pivot)[0]
        potential = incident + self.on_waterline(scattered)
        return waves._replace(line_pressure=1j * omega * self._water.density * potential)

    def gradients(self, omega: float, samples: Complexes, on_hull: Complexes) -> Gradients:
        """The gradients from the probe's `samples`. Those `on_hull` serve if there is no enclosure."""
        flows, images, _ = samples.shape
        triangles, nodes = self._rule.numbers.shape
        inner, enclosed = self._split(samples)
        gradients = np.empty((flows, len(self.arms), 3), dtype=np.complex64)
        in_disc, below = np.split(gradients, [len(self.disc_points)], axis=1)
        rates = inner[..., self._rule.numbers].reshape(-1, nodes) @ self._rule.basis.reshape(-1, nodes).T
        rates = rates.reshape(flows, images, triangles, 3, -1)
        _fill_gradients(rates, self._rule.duals, self._mirrors, omega**2 / self._water.gravity, in_disc)
        if self._enclosure is None:
            below[:] = on_hull
        else:
            below[:] = (self._enclosure.gradient(enclosed) * self._mirrors).reshape(below.shape)
        return gradients

    def velocities(self, setup: Setup, omega: float, scattered: Complexes, on_hull: Complexes) -> Gradients:
        """The `gradients` with the incident waves added. `on_hull` is the whole velocity there."""
        velocities = self.gradients(omega, scattered, on_hull)
        count = len(self.disc_points if self._enclosure is None else self._points)
        velocities[:, :count] += incident_waves(setup, omega, self._points[:count])[1]
        return velocities

    def fluxes(self, a: Gradients, b: Gradients) -> Complexes:
        """The flux and its moment, for all pairs of velocities (wave, point, xyz); shape (a, b, 6)."""
        columns, fluxes = b.reshape(len(b), -1).T, []
        for motion in np.eye(len(DOFS), dtype=complex):
            stress = np.zeros_like(a)
            add_stress(self.arms, self.vectors, np.tile(motion, (len(a), 1)), a, stress)
            fluxes.append(stress.reshape(len(a), -1) @ columns)
        return np.stack(fluxes, axis=-1)

    def _split(self, samples: Complexes) -> tuple[Complexes, Complexes]:
        """The values at the triangles' nodes, extrapolated to the waterline; and those of the enclosure."""
        on_hull, count = self._rule.on_hull, len(self._rule.nodes)
        inner, further, enclosed = np.split(samples, [count, count + len(on_hull)], axis=-1)
        inner = inner.copy()
        inner[..., on_hull] += inner[..., on_hull] - further
        return inner, enclosed


class DriftByFlux:
    """What `pressure_drift` gives, but by a control surface. It serves one mesh after another."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._surface: Boundary | None = None
        self._covered: tuple[Element, ...] | None = None  # the elements that the triangles were made for

    def suits(self, discretisation: Discretisation) -> bool:
        """Whether a control surface can be laid round the hull. If not, the hull gives the same force."""
        panels = discretisation.panels(_USUAL_ORDER)
        if not isinstance(panels, CurvedPanels) or panels.hull.on_plates.any():
            return False
        draft = -panels.hull.vertices[:, 2].min()
        if not _has_room(draft, Disc.around(panels, INNER_RADIUS), self._setup.domain.water.depth):
            return False
        try:
            self._cover_surface(panels)
        except InputError:  # the waterline touches itself
            return False
        return self._triangles.counts(_USUAL_ORDER)[0] * panels.count <= _MOST_PAIRS

    def __call__(self, flow: Flow) -> Floats:
        setup, water = flow.setup, flow.setup.domain.water
        ((body, waves),) = flows_on_bodies(flow)
        if flow.surface is not self._surface:
            assert isinstance(flow.panels, CurvedPanels)
            self._surface = flow.surface
            self._cover_surface(flow.panels)
            self._control = ControlSurface(flow, body, self._disc, self._triangles, setup.omega[-1])
        control, strengths = self._control, flow.strengths
        waves = with_exact_turning(body, waves, water.density)

        def drift_at(index: int) -> Floats:
            omega, wave = float(flow.omega[index]), waves.map(lambda values: values[index])
            scattered = control.probe.potentials(omega, strengths[index] / (1j * omega * water.density))
            velocities = control.velocities(setup, omega, scattered, wave.velocity)
            fluxes = np.einsum("hhk->hk", control.fluxes(velocities, velocities.conj()))
            a = control.with_waterline(setup, wave, scattered)
            b = a.conjugate()
            parts = quadratic_forces(control.body, a, b, squared_velocity(a, b, fluxes), water)
            return np.asarray(body.about_reference_point(parts.of_flow + parts.of_motion).real / 2)

        with thread_pool() as workers:
            return np.array(workers.map(drift_at, range(len(flow.omega))))[:, :, None]

    def _cover_surface(self, panels: CurvedPanels) -> None:
        """Lay triangles on the water round the hull. All the orders of one pattern share them."""
        if panels.hull.elements is self._covered:
            return
        wavelength = self._setup.domain.wavelength(self._setup.omega[-1])
        self._disc = Disc.around(panels, INNER_RADIUS)
        self._triangles = triangles_around(panels, self._disc, wavelength, wavelength)
        self._covered = panels.hull.elements


def _off_the_hull(surface: Boundary, rule: SurfaceRule) -> Floats:
    """The nodes, and then once more those on the waterline.

    These move a hair's breadth into the water, or further across a slit, and the second time twice as far.
    """
    nodes = on_surface(rule.nodes)
    near = rule.on_hull
    for share, allowed in _OFF_THE_HULL.items():
        nodes[near, :2] = rule.nodes[near] + share * rule.inwards[near]
        if len(near):
            near = near[np.abs(water_angles(surface, nodes[near]) / (4 * np.pi) - 1) > allowed]
    return np.concatenate([nodes, (2 * nodes - on_surface(rule.nodes))[rule.on_hull]])


def _has_room(draft: float, disc: Disc, depth: float) -> bool:
    return depth - draft >= _LEAST_CLEARANCE * disc.reach


def squared_velocity(a: HullFlow, b: HullFlow, fluxes: Complexes) -> Complexes:
    """∫(u_a·u_b)·(X_k·n) dS over the hull, once it is averaged over both orders of the waves."""
    return np.asarray(fluxes - 2j * a.omega[..., None] * np.einsum("...kj,...j->...k", b.advection, a.motion))


def incident_waves(setup: Setup, omega: float, points: Floats) -> tuple[Complexes, Complexes]:
    """The potential (heading, point) per metre of amplitude, and its gradient (heading, point, xyz)."""
    water = setup.domain.water
    k, amplitude = wavenumbers(omega, water)[1], water.gravity / (1j * omega)
    values, slopes = travelling_waves(points[:, None], np.eye(3), k, setup.headings, water.depth)
    return amplitude * values[:, 0].T, amplitude * slopes.transpose(2, 0, 1)


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _fill_gradients(
    rates: Complexes, duals: Floats, mirrors: Floats, nu: float, gradients: Gradients
) -> None:
    """rates: the value and the slopes in the two parameters, shape (flow, image, triangle, 3, point)."""
    flows, images, triangles, _, points = rates.shape
    for flow, image, triangle in np.ndindex(flows, images, triangles):
        start = (image * triangles + triangle) * points
        for point in range(points):
            first, second = rates[flow, image, triangle, 1, point], rates[flow, image, triangle, 2, point]
            for axis in range(2):
                slope = first * duals[triangle, point, 0, axis] + second * duals[triangle, point, 1, axis]
                gradients[flow, start + point, axis] = mirrors[image, 0, axis] * slope
            gradients[flow, start + point, 2] = nu * rates[flow, image, triangle, 0, point]


@compiled(nogil=True, fastmath=True, error_model="numpy")
def add_stress(
    arms: Floats, vectors: Floats, motion: Complexes, velocity: Gradients, stress: Gradients
) -> None:
    """Add (X·n)·u - X·(u·n) - n·(X·u), whose product with v is the work of the flux in the rigid motion X.

    motion: shape (flow, 6). velocity, stress: shape (flow, point, xyz).
    """
    for flow in range(len(velocity)):
        surge, sway, heave, roll, pitch, yaw = motion[flow]
        for point in range(len(arms)):
            x, y, z = arms[point, 0], arms[point, 1], arms[point, 2]
            n_x, n_y, n_z = vectors[point, 0], vectors[point, 1], vectors[point, 2]
            u_x, u_y, u_z = velocity[flow, point, 0], velocity[flow, point, 1], velocity[flow, point, 2]
            move_x, move_y, move_z = (
                surge + pitch * z - yaw * y,
                sway + yaw * x - roll * z,
                heave + roll * y - pitch * x,
            )
            swept, outflow = move_x * n_x + move_y * n_y + move_z * n_z, u_x * n_x + u_y * n_y + u_z * n_z
            along = move_x * u_x + move_y * u_y + move_z * u_z
            stress[flow, point, 0] += swept * u_x - move_x * outflow - along * n_x
            stress[flow, point, 1] += swept * u_y - move_y * outflow - along * n_y
            stress[flow, point, 2] += swept * u_z - move_z * outflow - along * n_z


def with_exact_turning(body: WettedBody, waves: HullFlow, density: float) -> HullFlow:
    """Take the antisymmetric part of `advection` from the potential itself, by Stokes's theorem.

    The symmetric part cancels in the whole force. So the whole needs no velocity on the hull at all.
    """
    modes, on_line = rigid_displacements(body.arms), rigid_displacements(body.line_arms)
    curls = np.cross(np.eye(len(DOFS))[:, None, None, ROTATIONS], modes)
    of_hull = np.einsum("jkpx,px->pjk", curls - curls.swapaxes(0, 1), body.normals * body.areas[:, None])
    of_line = np.einsum("jkpx,px->pjk", np.cross(on_line[:, None], on_line), np.cross(body.strips, [0, 0, 1]))
    circulation = np.tensordot(waves.line_pressure, of_line, 1) - np.tensordot(waves.pressure, of_hull, 1)
    circulation /= 1j * density * waves.omega[..., None, None]
    return waves._replace(advection=(waves.advection + waves.advection.mT - circulation) / 2)
