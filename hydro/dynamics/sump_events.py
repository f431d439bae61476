"""A hull in a sump that a falling rock, a blast or an earthquake stirs.

Shaking is taken through the sump's own coefficients where there are any. Otherwise, and for a rock, the
water is the empty basin's cosine series. Each term is four travelling waves, in which the hull moves as it
does in open water. That leaves out what the hull does to the sloshing.
"""

import math
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline, RegularGridInterpolator

from hydro.case.domain import Domain, SloshingModes
from hydro.case.excitation import COMPASS_DEG, WAVES, directions
from hydro.case.motions import Rockfall
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE
from hydro.core.waves import group_velocity
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import MOST_GAP_DEG, Equation, widest_gap_deg
from hydro.dynamics.exposure import Exposure, design_frequencies, harmonic_exposure
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.sloshing import GroundMotion, jumps_and_bends
from hydro.geometry.facets import outline
from hydro.statics.body import FloatingBody

_STEPS_PER_PERIOD = 12  # of the highest frequency
_SOURCE_STEPS = 200  # in the time that a rock takes
_BLOCK = 200  # steps that are kept at one time
_LEAST_DAMPING = 1e-3
_WATCH = (60.0, 600.0)  # s: the least and the most time for which the waves are followed
_OUTLINE_POINTS = 40


def check_rockfall(rock: Rockfall, body: FloatingBody, basin: Domain) -> None:
    """Refuse a rock that the model of its waves cannot describe. The rock is taken as a cube."""
    import shapely

    side = math.cbrt(rock.volume)
    water = basin.sides.prod() * basin.water.depth
    if rock.volume >= water or side >= basin.sides.min():
        raise InputError(
            f"motions.rockfall.volume: a rock of {rock.volume:g} m³ is {side:.3g} m across. It does not fit "
            f"into the sump, which is {basin.sides.min():g} m wide and holds {water:.6g} m³ of water. Give "
            "the volume of the water that the rock pushes aside, in m³."
        )
    plan = shapely.convex_hull(shapely.multipoints(basin.from_water(body.vertices)[:, :2]))
    distance = plan.distance(shapely.Point(rock.position))
    if distance == 0:
        raise InputError(
            "motions.rockfall.position: the rock lands on the pontoon. Only the waves of a rock can be "
            "judged, not its blow. Give a place in the open water, measured from the basin's centre."
        )
    if distance < side / 2:
        warn(
            f"The rock is {side:.3g} m across, and its centre lands {distance:.2g} m from the pontoon, so it "
            "may hit the pontoon. Only its waves are judged."
        )


def shaken_exposure(equation: Equation, viscous: Viscous, ground: GroundMotion, basin: Domain) -> Exposure:
    """The motion in time by Fourier's integral over the sump's own response.

    Quadratic damping is left out, which errs on the safe side.
    """
    if basin.sloshing_damping < _LEAST_DAMPING:
        raise InputError(
            "sump.damping: without damping, the sloshing never stops; give a value above 0, such as 0.01."
        )
    equation, top = equation.in_all_directions(), equation.omega[-1]
    # After this time the slowest sloshing has died away, so that the integral may repeat.
    period = ground.time[-1] + 6 / (basin.sloshing_damping * basin.first_sloshing_frequency)
    omega = np.arange(1, math.floor(top * period / (2 * np.pi)) + 1) * 2 * np.pi / period
    known = np.clip(omega, equation.omega[0], top)  # slower shaking only tilts the water
    linear = Viscous(viscous.linear, np.zeros_like(viscous.quadratic))
    unit = harmonic_exposure(equation, known, regular_motion(equation, linear, known), np.ones(len(known)))
    spectrum = ground.transform(omega)[:, None, None] / period
    count = _STEPS_PER_PERIOD * len(omega)
    mean = np.trapezoid(ground.tilt, ground.time) / period
    kept = math.ceil(count * min((ground.time[-1] + _WATCH[0]) / period, 1))

    def in_time(values: Inexact) -> Floats:
        terms = np.concatenate([mean * values[:1].real, np.conj(values * spectrum)])
        series = [np.fft.irfft(heading, count, axis=0)[:kept] * count for heading in terms.swapaxes(0, 1)]
        return np.stack(series, axis=1)

    return Exposure(
        in_time(unit.motion),
        unit.center,
        lambda points: in_time(unit.water(points)),
        in_time(unit.slope),
        unit.heading_deg,
    )


class CosineSeries:
    """The empty basin's modes up to the highest frequency of a hull's open-water `equation`."""

    def __init__(self, equation: Equation, viscous: Viscous, body: FloatingBody, basin: Domain) -> None:
        if equation.omega[0] > basin.first_sloshing_frequency or widest_gap_deg(equation) > MOST_GAP_DEG:
            raise InputError(
                "The coefficients in open water do not have headings in all directions, or frequencies "
                f"down to {basin.first_sloshing_frequency:.3g} rad/s; run without stored coefficients."
            )
        self._equation, self._basin = equation, basin
        self._viscous = Viscous(viscous.linear, np.zeros_like(viscous.quadratic))
        self._outline = outline(body.vertices, _OUTLINE_POINTS)
        self.modes = basin.modes_below(float(design_frequencies(equation)[-1]))
        self._damping = max(basin.sloshing_damping, _LEAST_DAMPING)

    def rockfall(self, rock: Rockfall) -> Exposure:
        """The rock is a source of water at the surface, whose flow rises and falls as sin².

        It spreads as a Gaussian with the second moment of a cube of the rock's volume.
        """
        modes = self.modes
        area = self._basin.sides.prod()
        spread = np.exp(-(modes.wave_vectors**2).sum(axis=1) * rock.volume ** (2 / 3) / 24)
        place = modes.shapes(self._basin.to_water(np.array([*rock.position, 0.0])))
        time = np.linspace(0, rock.duration, _SOURCE_STEPS + 1)
        flow = 2 / rock.duration * np.sin(np.pi * time / rock.duration) ** 2
        gains = rock.volume / area * spread * place / modes.mean_square
        waves = self._transient(modes, gains[:, None].astype(complex), time, flow, np.ones((1, 1)))
        risen = np.interp(self._times(rock.duration), time, cumulative_trapezoid(flow, time, initial=0))
        level = (rock.volume / area * risen)[:, None, None]
        return replace(
            waves,
            motion=waves.motion + level * (np.arange(waves.motion.shape[-1]) == HEAVE),
            water=lambda points: waves.water(points) + level,
        )

    def ground(self, ground: GroundMotion) -> Exposure:
        modes, shares, headings, mix = self._tilted()
        gains = 1j * modes.omega[:, None] * shares
        exposure = self._transient(modes, gains, ground.time, ground.tilt, mix)
        return replace(exposure, heading_deg=headings)

    def shaking(self, tilt: float) -> Exposure:
        """Shaking at each mode's own frequency in turn, with the amplitude `tilt` (rad)."""
        modes, shares, headings, mix = self._tilted()
        omega, own = modes.omega[:, None], modes.omega
        responses = tilt * own**2 / (own**2 - omega**2 - 2j * self._damping * own * omega)
        amplitudes = responses[:, None] * (shares @ mix).T
        motion, slope = (amplitudes @ values for values in self._per_mode(modes))
        center = self._equation.center
        return Exposure(
            motion, center, lambda points: amplitudes @ modes.shapes(points), slope, headings, own
        )

    def _tilted(self) -> tuple[SloshingModes, Floats, Floats, Floats]:
        """The modes that a tilt excites, and their shares in a unit slope along each side (m).

        Then the lines of shaking in water axes (degrees), and their components along the sides.
        """
        halves = self.modes.half_waves
        modes = self.modes[(halves.min(axis=0) == 0) & (halves.sum(axis=0) % 2 == 1)]
        k = modes.wave_vectors
        shares = np.where(k > 0, -4 / (self._basin.sides * (k**2).sum(axis=1, keepdims=True)), 0.0)
        headings = np.array([heading for heading in COMPASS_DEG if heading < 180])
        return modes, shares, headings, self._basin.rotation[:2, :2] @ directions(np.radians(headings)).T

    def _per_mode(self, modes: SloshingModes) -> tuple[Complexes, Floats]:
        """Per metre of each mode: the hull's motions, and the mean slope of the water round it."""
        equation, basin = self._equation, self._basin
        omega = np.union1d(design_frequencies(equation), modes.omega[-1:])
        local = regular_motion(equation, self._viscous, omega)
        local /= WAVES.signal(equation.wavenumber(omega), equation.headings, equation.center)[..., None]
        headings, first = np.unique((equation.headings % (2 * np.pi)).round(9), return_index=True)
        closed = np.append(headings, headings[0] + 2 * np.pi), local[:, np.append(first, first[0])]
        compass = np.linspace(-np.pi, np.pi, 145)
        table = RegularGridInterpolator(
            (omega, compass), CubicSpline(*closed, axis=1, bc_type="periodic")(compass)
        )
        from_corner = basin.from_water(equation.center)[:2] + basin.sides / 2
        motion = np.zeros((len(modes.omega), len(equation.modes)), dtype=complex)
        for signs in product((1, -1), repeat=2):
            k = modes.wave_vectors * signs
            x, y = (k @ basin.rotation[:2, :2]).T
            motion += table((modes.omega, np.arctan2(y, x))) * np.exp(1j * k @ from_corner)[:, None] / 4
        plane = np.linalg.pinv(np.column_stack([self._outline[:, :2], np.ones(len(self._outline))]))
        return motion, modes.shapes(self._outline) @ plane[:2].T

    def _times(self, duration: float) -> Floats:
        """The times (s) until the shortest waves have crossed the basin four times."""
        water = self._basin.water
        top = float(self.modes.omega[-1])
        crossing = np.linalg.norm(self._basin.sides) / float(group_velocity(top, water.depth, water.gravity))
        return np.arange(0, duration + np.clip(4 * crossing, *_WATCH), 2 * np.pi / top / _STEPS_PER_PERIOD)

    def _transient(
        self, modes: SloshingModes, gains: Complexes, time: Floats, source: Floats, mix: Floats
    ) -> Exposure:
        """Each mode's amplitude is the real part of gains·mix·∫source(τ)·exp(λ(t - τ)) dτ, for its pole λ.

        The source s is straight between its points. By parts, the integral is then the sum of
        (jump/λ + bend/λ²)·exp(λ(t - τ)) over the points that have passed, less s/λ + s'/λ² at t.
        """
        times = self._times(time[-1])
        poles = -modes.omega * (self._damping + 1j)
        jumps, bends = jumps_and_bends(time, source)
        due = np.searchsorted(time, times, side="right")
        present = np.where(due < len(time), np.interp(times, time, source), 0.0)
        rate = np.append(np.diff(source) / np.diff(time), 0.0)[due - 1]
        onwards = np.exp(poles * times[1])

        def series(per_mode: Inexact) -> Floats:
            outputs = (gains[:, :, None] * per_mode[:, None]).reshape(len(poles), -1)
            state = np.zeros(len(poles), dtype=complex)
            done = 0
            blocks = []
            for first in range(0, len(times), _BLOCK):
                block = slice(first, first + _BLOCK)
                states = []
                for now, count in zip(times[block], due[block], strict=True):
                    state = state * onwards
                    if count > done:
                        decays = np.exp(np.outer(now - time[done:count], poles))
                        state += (jumps[done:count] @ decays + bends[done:count] @ decays / poles) / poles
                    states.append(state)
                    done = count
                forced = (present[block, None] + rate[block, None] / poles) / poles
                blocks.append(((np.array(states) - forced) @ outputs).real)
            return np.asarray(mix.T @ np.concatenate(blocks).reshape(len(times), len(mix), -1))

        motion, slope = np.split(
            series(np.hstack(self._per_mode(modes))), [len(self._equation.modes)], axis=-1
        )
        return Exposure(
            motion, self._equation.center, lambda points: series(modes.shapes(points)), slope, None
        )
