"""What waves, or the shaking of a sump, do to the hulls at each instant."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np
from scipy.interpolate import CubicSpline

from hydro.case.excitation import directions
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE, ROLL, SURGE, SWAY, YAW
from hydro.dynamics.equation import Equation
from hydro.dynamics.natural import TILTING_MODES, find_roots
from hydro.dynamics.sloshing import water_slope
from hydro.dynamics.time_domain.cummins import Cummins, Drive
from hydro.dynamics.time_domain.pressure import (
    NO_FACETS,
    PLANE,
    STILL,
    Facets,
    WaveSeries,
    facets_of,
    linear_forces,
    pressure_forces,
    wave_forces,
    wave_series,
)
from hydro.dynamics.time_domain.state import FORCES, GROUND_TILT, LOADS, WIND
from hydro.dynamics.time_domain.waves import Harmonics
from hydro.geometry.facets import divided
from hydro.geometry.mesh import Mesh
from hydro.mechanics.buoyancy import Buoyancy
from hydro.mechanics.system import System
from hydro.statics.equilibrium import own_axes

_GOOD_FIT = 0.05
_PENALTY = 1e-7  # a smaller one lets the force grow beyond the dataset's frequencies
_SMALL = 0.005  # of the draft
_MOST_KEPT = 512  # sets of waves whose gains are kept
_NODE_PHASE = 0.6  # rad: how far neighbouring wavenumbers get out of step between the hull's middle and end


@dataclass(frozen=True)
class Fineness:
    """How closely the facets follow the hull's curves (degrees each) and the waves (facets in a length)."""

    facet_deg: float
    per_wavelength: int


class Forcing:
    """Makes the `Drive` of some bodies in still water, in waves or in a shaken sump."""

    def __init__(self, equation: Equation, radiation: RadiationModel, fineness: Fineness) -> None:
        assert equation.assembly is not None
        self._equation, self._radiation, self._fineness = equation, radiation, fineness
        self._assembly, self._count = equation.assembly, len(equation.modes)
        self._centers = self._assembly.places["position"][: len(self._assembly.bodies)]
        self._divided: dict[tuple[float, int], tuple[Facets, Floats]] = {}
        self._at_heading = cache(partial(with_one_heading, equation))
        self._sloshing = cache(partial(_sloshing_model, equation, radiation))
        self._gains: dict[tuple[float, bytes, bytes], tuple[Facets, WaveSeries, Complexes, Floats]] = {}

    def still_water(self) -> Drive:
        at_rest = np.concatenate([np.zeros(FORCES), self._unbalanced(NO_FACETS)])
        return Drive(lambda times: np.tile(at_rest, (len(times), 1)))

    def waves(self, harmonics: Harmonics, heading_deg: float) -> Drive:
        """The amplitudes are of the elevation at the origin."""
        power = np.abs(harmonics.amplitudes) ** 2
        power = (power / (power.max() or 1.0)).astype(np.float32)  # rounded, so that scaled waves are alike
        key = heading_deg, harmonics.omega.tobytes(), power.tobytes()
        prepared = self._gains.get(key) or self._prepared(harmonics.omega, power.astype(float), heading_deg)
        if len(self._gains) >= _MOST_KEPT:
            self._gains.clear()
        facets, series, gains, at_rest = self._gains[key] = prepared

        def signals(times: Floats) -> Floats:
            values = np.zeros((len(times), FORCES + gains.shape[1]))
            values[:, FORCES:] = harmonics.weighted(times, gains)
            values[:, FORCES : FORCES + self._count] += at_rest
            return values

        return Drive(signals, facets, series)

    def _prepared(
        self, omega: Floats, power: Floats, heading_deg: float
    ) -> tuple[Facets, WaveSeries, Complexes, Floats]:
        """All that is the same at any height and phases. The last two are the gains and `_unbalanced`."""
        equation = self._equation
        heading = math.radians(heading_deg)
        k = equation.wavenumber(omega)
        facets, at_rest = self._facets(heading, float(min(k.max(), 1.5 * np.average(k, weights=power))))
        along = directions(np.array([heading]))[0]
        # Many harmonics are shared out among a few wavenumbers. Only the nonlinear forces notice.
        count = math.ceil(np.ptp(k) * np.abs(along @ facets.points[:2]).max() / _NODE_PHASE) + 1
        step = float(np.ptp(k)) / max(count - 1, 1)
        shares = np.maximum(1 - np.abs((k - k.min()) / (step or 1) - np.arange(count)[:, None]), 0)
        nodes = k.min() + step * np.arange(count)
        series = wave_series(facets, nodes, np.sqrt(shares @ power), heading, equation.depth)
        forces = self._at_heading(heading).force(omega)[:, 0].T.copy()
        gains = [forces]
        for number, center in enumerate(self._centers):
            elevations = shares * np.exp(1j * k * (along @ center[:2]))
            by_pressure = wave_forces(facets, series, number, self._small(number))
            forces -= self._on_modes(number) @ by_pressure @ elevations
            gains.append(np.stack([elevations, -1j * elevations], axis=1).reshape(2 * count, -1))
        return facets, series, np.vstack(gains).T.copy(), at_rest

    def shaking(
        self, cummins: Cummins, tilt: Callable[[Floats], Floats], heading_deg: float, times: Floats
    ) -> Drive:
        """`tilt` (rad) at any times. The water under each hull is the plane that a linear run gives."""
        equation = self._equation
        along = directions(np.radians([heading_deg]))[0]
        force, tilt_input_matrix = self._sloshing(heading_deg)
        facets, at_rest = self._facets(0.0, 0.0, follows=False)

        def linear(times: Floats) -> Floats:
            values = np.zeros((len(times), FORCES + self._count))
            values[:, GROUND_TILT] = tilt(times)
            values[:, FORCES:] = np.outer(values[:, GROUND_TILT], force)
            return values

        first = cummins.linear_run(Drive(linear, tilt_input_matrix=tilt_input_matrix), times)
        on_hulls = np.outer(tilt(times), force) - first.memory
        planes = []
        plane_forces = []
        for number, body in enumerate(self._assembly.bodies):
            own = list(equation.modes.rigid.values())[number]
            turn = body.placement.rotation[:2, :2]
            horizontal = own.start + np.array([SURGE, SWAY])
            mass = (equation.inertia + self._radiation.added_mass).diagonal()[horizontal]
            slope = water_slope(
                equation.gravity * mass, np.outer(tilt(times), along @ turn), on_hulls[:, horizontal]
            )
            planes += [first.shifts[:, [own.start + HEAVE]], slope @ turn.T * (not body.is_fixed)]
            steps = self._small(number) * np.array([1, 1 / body.size, 1 / body.size])
            plane_forces.append(self._on_modes(number) @ linear_forces(facets, STILL, number, steps))
        plane, plane_force = CubicSpline(times, np.hstack(planes)), np.hstack(plane_forces)

        def signals(times: Floats) -> Floats:
            values, water = linear(times), plane(times)
            values[:, FORCES:] += at_rest - water @ plane_force.T
            return np.hstack([values, water])

        return Drive(signals, facets, STILL, tilt_input_matrix)

    def _small(self, number: int) -> float:
        """A height (m) in which the pressure on that body is linear, and well above the round-off."""
        body = self._assembly.bodies[number]
        return _SMALL * min(body.draft, body.size / 10)

    def _on_modes(self, number: int) -> Floats:
        """The matrix (mode, 3) from the three results of the pressure to the forces in the modes."""
        equation, body = self._equation, self._assembly.bodies[number]
        forces = np.zeros((self._count, 3))
        first = list(equation.modes.rigid.values())[number].start
        forces[first + HEAVE, 0] = 1.0
        forces[first + ROLL : first + YAW, 1:] = body.placement.rotation[:2, :2].T
        return np.asarray(body.condition.water.density * body.condition.water.gravity * forces)

    def _unbalanced(self, facets: Facets) -> Floats:
        """The constant force that keeps the bodies at their rest.

        Coarse facets displace a little less than the hull does. A hull that is kept at a stated draft need
        not balance its joints.
        """
        assembly = self._assembly
        rigid = np.eye(self._count)[self._equation.modes.is_rigid]
        system = assembly.system
        if len(facets.heights):
            system = System(force for force in system.forces if not isinstance(force, Buoyancy))
        forces = rigid.T @ (system.at(assembly.frames).forces @ own_axes(assembly.places))
        for link in self._equation.links:
            reaction = link.joint.held.T @ np.linalg.lstsq(link.joint.held.T, link.load, rcond=None)[0]
            forces += rigid.T @ link.opening.T @ reaction
        for number in range(len(facets.heights)):
            at_rest = pressure_forces(facets, STILL, number, np.zeros((1, PLANE)), np.zeros(4))[0]
            forces += self._on_modes(number) @ at_rest
        return np.asarray(-forces)

    @cached_property
    def _surfaces(self) -> list[Mesh]:
        return [
            body.coarse_surface(self._fineness.facet_deg).moved(
                body.placement.rotation, body.placement.to_shared(np.zeros(3))
            )
            for body in self._assembly.bodies
        ]

    @cached_property
    def _follow(self) -> Floats:
        """The surge and sway that go with each body's natural roll and pitch, without its joints."""
        follow = np.zeros((len(self._centers), 2, 2))
        for number, alone in self._equation.each_alone().items():
            turn = self._assembly.bodies[number].placement.rotation[:2, :2]
            for column, mode in enumerate(TILTING_MODES):
                if roots := find_roots(alone, mode):
                    follow[number, :, column] = roots[0].shape[[SURGE, SWAY]]
            follow[number] = turn @ follow[number] @ turn.T
        return follow

    def _facets(self, heading: float, wavenumber: float, *, follows: bool = True) -> tuple[Facets, Floats]:
        """Facets that are short enough for the wave, and their `_unbalanced`. Similar waves share them."""
        level = math.ceil(3 * math.log2(max(wavenumber, 1e-9)))
        if (heading, level) not in self._divided:
            per_metre = 2 ** (level / 3) * self._fineness.per_wavelength / (2 * math.pi)
            axes = np.array([[math.cos(heading), math.sin(heading), 0], [0, 0, 1]])
            surfaces = [divided(surface, per_metre * axes) for surface in self._surfaces]
            follow = self._follow if follows else np.zeros((len(surfaces), 2, 2))
            facets = facets_of(surfaces, self._centers, follow)
            self._divided[heading, level] = facets, self._unbalanced(facets)
        return self._divided[heading, level]


def loaded(drive: Drive, loads: Callable[[Floats], Floats], wind: Callable[[Floats], Floats]) -> Drive:
    """The drive with the shares that act at any times, of the people and the hose and of the wind."""

    def signals(times: Floats) -> Floats:
        values = drive.signals(times)
        values[:, LOADS], values[:, WIND] = loads(times), wind(times)
        return values

    return replace(drive, signals=signals)


def drifting(drive: Drive, force: Callable[[Floats], Floats]) -> Drive:
    """A drive of waves with a drift force at any times, shape (time, rigid mode)."""
    return replace(drive, signals=lambda times: np.hstack([drive.signals(times), force(times)]))


def sampled(drive: Drive, times: Floats) -> Drive:
    """The drive as a spline through its signals at those times, which is quicker than many harmonics."""
    return replace(drive, signals=CubicSpline(times, drive.signals(times)))


def with_one_heading(equation: Equation, heading: float) -> Equation:
    return equation.with_headings([_heading_index(equation, heading)])


def _heading_index(equation: Equation, heading: float) -> int:
    matches = np.flatnonzero(np.abs(np.exp(1j * equation.headings) - np.exp(1j * heading)) < 1e-4)
    if len(matches) == 0:
        known = ", ".join(f"{degrees:g}" for degrees in np.degrees(equation.headings))
        raise InputError(
            f"simulation.heading_deg: the coefficients have no waves towards {math.degrees(heading):g}°; "
            f"choose from {known}, or solve with it in waves.headings_deg."
        )
    return int(matches[0])


def _sloshing_model(
    equation: Equation, radiation: RadiationModel, heading_deg: float
) -> tuple[Floats, Floats]:
    """The force per radian of tilt as a direct part, and a part that comes through the water's states.

    Tilt excites the same sloshing modes as the hull's own motion does, so it shares their poles. Sloshing
    then builds up in time, where a force taken from the steady state would be there from the start.
    """
    along = directions(np.radians([heading_deg]))[0]
    wanted = np.einsum("whd,h->wd", equation.force(equation.omega), directions(equation.headings) @ along)
    count = len(equation.modes)
    terms = np.dstack(
        [
            np.broadcast_to(np.eye(count), (len(wanted), count, count)),
            -_state_forces(radiation, equation.omega),
        ]
    )
    # Forces count by the acceleration that they give, and a tall resonance by its own height.
    per_mode = np.divide(
        1, np.sqrt(np.diag(equation.inertia)), out=np.zeros(count), where=np.diag(equation.inertia) > 0
    )
    size = np.linalg.norm(wanted * per_mode, axis=1)
    weights = per_mode / np.maximum(size, np.median(size))[:, None]
    design = (terms * weights[..., None]).reshape(wanted.size, -1)
    target = (wanted * weights).ravel()
    fitted = _real_fit(design, target)
    misfit = np.abs(design @ fitted - target).reshape(-1, count).max(axis=1)
    if misfit.max() > _GOOD_FIT:
        worst = equation.omega[misfit.argmax()]
        warn(
            f"The sloshing force is fitted only to within {misfit.max():.0%} near {worst:.3g} rad/s; for "
            "shaking there, solve with finer steps in waves.omega."
        )
    return fitted[:count], fitted[count:]


def _state_forces(radiation: RadiationModel, omega: Floats) -> Complexes:
    """c·(-iω - a)⁻¹, shape (frequency, force, state), by inverting each 2×2 block of `a`."""
    turning = radiation.a - np.diag(radiation.a.diagonal())
    shifted = -1j * omega[:, None, None] - radiation.a.diagonal()
    return np.asarray(
        (radiation.c * shifted + radiation.c @ turning) / (shifted**2 + (turning**2).sum(axis=0))
    )


def _real_fit(design: Complexes, target: Complexes) -> Floats:
    """Least squares in real unknowns. Many states act alike, so a slight penalty keeps them small."""
    norms = np.linalg.norm(design, axis=0) + 1e-300
    rows = np.vstack([design.real, design.imag]) / norms
    gram = rows.T @ rows + _PENALTY * np.eye(len(norms))
    return np.asarray(np.linalg.solve(gram, rows.T @ np.concatenate([target.real, target.imag])) / norms)
