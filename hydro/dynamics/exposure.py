"""The linear motion of a hull, and of the water round it, in one design event from every direction."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hydro.case.excitation import directions
from hydro.core.arrays import Complexes, Floats, Inexact, with_ties
from hydro.core.errors import InputError
from hydro.core.modes import RIGID
from hydro.core.rigid_body import HEAVE, SURGE, SWAY, TILTS, rise_at
from hydro.dynamics.curve import clustered, subdivided
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.random_waves import random_response
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.natural import hull_roots
from hydro.dynamics.sloshing import water_slope
from hydro.dynamics.spectra import Spectrum
from hydro.statics.boundaries import slope_gauge

_POINTS = 300
_ROUND_RESONANCES = np.geomspace(1e-7, 0.1, 25)


@dataclass(frozen=True)
class Extreme:
    """Where a quantity uses most of the room that it has.

    used: its largest amplitude over that room.
    index: which of the quantities it is.
    heading_deg, omega: of the worst waves or shaking; None where the event has no such choice.
    """

    used: float
    amplitude: float
    room: float
    index: int
    heading_deg: float | None
    omega: float | None


@dataclass(frozen=True, eq=False)
class Exposure:
    """Arrays have the shape (sample, heading, ...). A sample is a frequency, or else a time.

    motion: of the centre of gravity, which lies at `center` (m, rad).
    water: the elevation (m) at any points (n, xyz).
    slope: of the water under the hull along x and y, from which angles count. Zero if the hull is not known.
    omega: the frequencies (rad/s); None for times.
    duration: of a random event (s), whose samples act together and hold one standard deviation each.
    probability: with which such an event exceeds its largest amplitudes. The default gives the most probable.
    """

    motion: Inexact
    center: Floats
    water: Callable[[Floats], Inexact]
    slope: Inexact
    heading_deg: Floats | None
    omega: Floats | None = None
    duration: float | None = None
    probability: float = 1 - 1 / math.e

    @property
    def tilts(self) -> Inexact:
        """Roll and pitch (rad) against the water's slope."""
        return np.asarray(self.motion[..., TILTS] - self.slope[..., ::-1] * [1, -1])

    def immersion(self, points: Floats) -> Inexact:
        """How far the water rises at points (n, xyz) of the hull, relative to them (m)."""
        return np.asarray(self.water(points) - rise_at(self.motion, points - self.center))

    def displacement(self, points: Floats, direction: Floats) -> Inexact:
        """The displacement of points (n, xyz) of the hull along a unit vector (m)."""
        levers = np.hstack([np.tile(direction, (len(points), 1)), np.cross(points - self.center, direction)])
        motion = self.motion[..., RIGID]
        return np.asarray(motion.reshape(-1, motion.shape[-1]) @ levers.T).reshape(*motion.shape[:-1], -1)

    def amplitudes(self, values: Inexact) -> Floats:
        """The sizes of linear quantities (sample, heading, quantity). A random event has one, by Rice."""
        if self.omega is None or self.duration is None:
            return np.asarray(np.abs(values))
        squares = np.square(values.real) + np.square(values.imag)
        variance, of_rate = np.tensordot([np.ones_like(self.omega), self.omega**2], squares, 1)
        cycles = self.duration * np.sqrt(of_rate / (variance + 1e-300)) / (2 * np.pi)
        rarity = np.maximum(cycles / -math.log1p(-self.probability), math.e)
        return np.asarray(np.sqrt(2 * variance * np.log(rarity))[None])

    def extreme(self, values: Inexact, room: ArrayLike = 1.0) -> Extreme:
        """The worst of some linear quantities (sample, heading, quantity), each against its own room."""
        sizes = self.amplitudes(values)
        rooms = np.broadcast_to(room, sizes.shape[-1:]).astype(float)
        used = sizes / np.maximum(rooms, 1e-12)
        # In single precision mirror images tie, and the first is taken.
        sample, heading, index = np.unravel_index(with_ties(used).argmax(), used.shape)
        return Extreme(
            used=float(used[sample, heading, index]) if rooms.min() > 0 else math.inf,
            amplitude=float(sizes[sample, heading, index]),
            room=float(rooms[index]),
            index=int(index),
            heading_deg=None if self.heading_deg is None else float(self.heading_deg[heading]),
            omega=None if self.omega is None or self.duration else float(self.omega[sample]),
        )


def regular_exposure(equation: Equation, viscous: Viscous, omega: Floats, number: int = 0) -> Exposure:
    """The design wave, or the design tilt, held at each frequency in turn."""
    equation = equation.in_all_directions()
    return harmonic_exposure(
        equation, omega, regular_motion(equation, viscous, omega), design_amplitude(equation, omega), number
    )


def design_frequencies(equation: Equation, lowest: float = 0.0) -> Floats:
    """Frequencies from `lowest`, closely round every resonance, and short of those of the gaps."""
    by_mode = [hull_roots(equation, mode) for mode in equation.modes.keys]
    fastest = max((roots[0].omega for roots in by_mode if roots), default=math.inf)
    top = equation.gaps_resonate_from(fastest)
    centers = [root.omega for roots in by_mode for root in roots]
    steps = subdivided(equation.omega, max(_POINTS, 2 * len(equation.omega)))
    omega = clustered(steps, centers, _ROUND_RESONANCES)
    omega = omega[omega <= top]
    return np.asarray(omega[omega >= min(lowest, omega[-1])])


def random_exposure(
    equation: Equation, viscous: Viscous, spectrum: Spectrum, duration: float, number: int = 0
) -> Exposure:
    equation = equation.in_all_directions()
    omega, variance, motion = random_response(equation, viscous, spectrum)
    matters = variance > 1e-12 * variance.max()
    deviations = np.sqrt(variance[matters])
    exposure = harmonic_exposure(equation, omega[matters], motion[matters], deviations, number)
    return replace(exposure, duration=duration)


def harmonic_exposure(
    equation: Equation, omega: Floats, unit_motion: Complexes, amplitude: Floats, number: int = 0
) -> Exposure:
    """The exposure of the body with that `number`, in the water axes that all bodies share."""
    size = amplitude[:, None, None]
    if equation.excitation.travels:
        return _in_waves(equation, omega, size * unit_motion, size, number)
    return _in_sloshing(equation, omega, size * unit_motion, size)


def knows_water_slope(equation: Equation) -> bool:
    """The slope of sloshing follows from the forces. That of travelling waves needs the hull's plan."""
    return not equation.excitation.travels or equation.assembly is not None


def _in_waves(equation: Equation, omega: Floats, motion: Complexes, size: Floats, number: int) -> Exposure:
    k = equation.wavenumber(omega)[:, None, None]
    along = directions(equation.headings)

    def wave(points: Floats) -> Complexes:
        return np.asarray(size * np.exp(1j * k * (along @ points[:, :2].T)))

    own, turn = list(equation.modes.rigid.values())[number], equation.modes.turns()[number]
    motion = motion[..., own] @ np.kron(np.eye(2), turn[:3, :3]).T
    center = equation.modes.of_bodies(equation.center)[number]
    slope: Inexact = np.zeros(2)
    if equation.assembly is not None:
        body = equation.assembly.bodies[number]
        points, weights = slope_gauge(body)
        slope = wave(body.placement.to_shared(points)) @ weights.T @ turn[:2, :2].T
    return Exposure(motion, center, wave, slope, np.degrees(equation.headings).round(9), omega)


def _in_sloshing(equation: Equation, omega: Floats, motion: Complexes, size: Floats) -> Exposure:
    k = equation.wavenumber(omega)[:, None, None]
    along = directions(equation.headings)
    if equation.parts:
        raise InputError("The linear motion against the sloshing water is known for one hull only.")
    # The result hardly depends on which added mass is taken for the hull's own.
    hulls_own = np.median(equation.added_mass.values, axis=0)[[SURGE, SWAY]]
    w = omega[:, None, None]
    radiation = w**2 * (equation.added_mass(omega)[:, [SURGE, SWAY]] - hulls_own)
    radiation = radiation + 1j * w * equation.radiation_damping(omega)[:, [SURGE, SWAY]]
    force = size * equation.force(omega)[..., [SURGE, SWAY]] + motion @ radiation.swapaxes(1, 2)
    slope = water_slope(
        equation.gravity * (equation.inertia[SURGE, SURGE] + hulls_own.diagonal()), size * along, force
    )

    def sloshing(points: Floats) -> Complexes:
        """A standing wave that lifts the hull, with all of its curvature along the line to each point."""
        offsets = points[:, :2] - equation.center[:2]
        phase = k * np.linalg.norm(offsets, axis=1)
        mean = np.sinc(phase / np.pi)
        return np.asarray(motion[..., [HEAVE]] * (1 + np.cos(phase) - mean) + slope @ offsets.T * mean)

    return Exposure(motion, equation.center, sloshing, slope, np.degrees(equation.headings).round(9), omega)
