"""The largest motions and loads of held or joined bodies in the design waves, and the mean loads of any."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.linalg import pinvh

from hydro.case.stability import Stability
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS, HORIZONTAL, ROTATIONS, TRANSLATIONS
from hydro.dynamics.curve import clustered, subdivided
from hydro.dynamics.damping import Viscous
from hydro.dynamics.damping_estimate import DampingEstimate
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.random_waves import (
    Statistics,
    random_response,
    statistics_of,
    warn_if_not_covered,
)
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.power import dampers_of, power_in_sea, unit_power
from hydro.dynamics.several import LOADS_NEED_ALL_MODES, NaturalMode, loads_in_joints, natural_modes
from hydro.dynamics.spectra import sea_spectrum
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import System
from hydro.statics.equilibrium import own_axes
from hydro.statics.situations import WIND, CaseLoads

_DIRECTION_STEP_DEG = 5
_STEPS = 300
_LEFT_OVER = 0.01  # of the drift force: a body with no more of it unbalanced counts as held
_SHARP = 0.02  # damping ratio
_ROUND_A_PEAK = np.r_[0, np.geomspace(1e-3, 0.05, 10)]


@dataclass(frozen=True)
class Largest:
    """An amplitude (SI, rad), and the wave in which it is largest (rad/s, degrees)."""

    amplitude: float
    omega: float
    heading_deg: float


@dataclass(frozen=True)
class CarriedLoad:
    """What a joint or a fixed body's support carries (N, N·m). A support's static parts are None."""

    static_force: float | None
    static_moment: float | None
    force: Largest
    moment: Largest


@dataclass(frozen=True)
class DamperPower:
    """The largest mean power (W) in the design wave, and in the random sea if the case has one."""

    in_design_wave: Largest
    in_sea: float | None


@dataclass(frozen=True, eq=False)
class BodyMotions:
    """The motions in the design wave, or the design tilt, of any frequency and heading.

    unstable: the leading mode of a motion that grows in still water.
    largest: for each mode that can move.
    joints, supports: by the name of each joint, and of each fixed body.
    omega: the frequencies that were searched.
    damping_estimates: of the modes whose viscous damping is estimated.
    equation: that was solved.
    dampers: by the name of each joint that has one.
    random: in the case's sea, each mode's statistics at its worst heading (m, degrees); empty without a sea.
    """

    excitation: str
    unstable: str | None
    natural_modes: list[NaturalMode]
    largest: dict[str, Largest]
    joints: dict[str, CarriedLoad]
    supports: dict[str, CarriedLoad]
    omega: Floats
    damping_estimates: dict[str, DampingEstimate]
    equation: Equation
    dampers: dict[str, DamperPower]
    random: dict[str, Statistics]


@dataclass(frozen=True)
class MeanLoad:
    """The largest steady effects on one body, in one kind of waves.

    waves: "design wave" or "random sea". omega: rad/s, None in the sea.
    drift: the horizontal force of the waves (N), and `heading_deg` where it is largest.
    mooring: the force in the body's own mooring (N). offset: of its centre of gravity (m). Both are None if
        nothing holds the body against that force.
    whole_mooring: the same with the wind, the hose and the constant forces, each in its worst direction (N).
    whole_in_gust: that with the gust in place of the wind (N).
    whole_offset: from rest, with the wind and the hose (m). None with lines, whose stiffness changes.
    lacks_wind: whether those leave out a wind that is given only as a moment.
    """

    body: str
    waves: str
    drift: float
    omega: float | None
    heading_deg: float
    mooring: float | None
    offset: float | None
    whole_mooring: float | None = None
    whole_in_gust: float | None = None
    whole_offset: float | None = None
    lacks_wind: bool = False


def body_motions(equation: Equation, viscous: Viscous) -> BodyMotions:
    equation, modes = equation.in_all_directions(), equation.modes
    natural = natural_modes(equation, viscous) if equation.free else []
    steps = subdivided(equation.omega, _STEPS)
    if modes.is_farm:
        # Its peaks lie close together, and only a sharp one can hide between the steps.
        sharp = [float(f"{mode.omega:.4g}") for mode in natural if mode.damping_ratio < _SHARP]
        omega = clustered(steps, sharp, np.zeros(1))
        if words := equation.coarse_steps(omega):
            warn(f"{words} Only the solved ones count there, so higher peaks may lie between them.")
        omega = omega[equation.is_resolved(omega)]
        natural = [mode for mode in natural if equation.is_resolved(np.array([mode.omega]))[0]]
    else:
        omega = clustered(steps, [mode.omega for mode in natural], _ROUND_A_PEAK)
    motion = regular_motion(equation, viscous, omega)

    def carried(loads: Complexes, at_rest: Floats | None = None) -> CarriedLoad:
        force = largest_of(equation, omega, _longest(loads[..., TRANSLATIONS]))
        moment = largest_of(equation, omega, _longest(loads[..., ROTATIONS]))
        if at_rest is None:
            return CarriedLoad(None, None, force, moment)
        static_force = np.linalg.norm(at_rest[TRANSLATIONS])
        static_moment = np.linalg.norm(at_rest[ROTATIONS])
        return CarriedLoad(float(static_force), float(static_moment), force, moment)

    joints, supports = {}, {}
    fixed = {name: place for name, place in modes.rigid.items() if not _moves(equation, place)}
    if equation.links and equation.has_all_modes:
        in_joints = loads_in_joints(equation, viscous, omega, motion)
        for number, link in enumerate(equation.links):
            joints[link.joint.name] = carried(in_joints[:, :, number], link.load)
    if fixed and equation.has_all_modes:
        # A fixed body feels the waves that the others radiate too.
        radiated = motion @ equation.stiffness.T - equation.impedance_times(omega, motion)
        transfer = modes.transfer(equation.center - equation.reference_point)
        on_hulls = (equation.force(omega) + radiated) @ transfer
        supports = {name: carried(on_hulls[..., place]) for name, place in fixed.items()}
    if (equation.links or fixed) and not equation.has_all_modes:
        warn(f"The wave loads are left out. {LOADS_NEED_ALL_MODES}")
    random, in_sea = _in_sea(equation, viscous)
    power = unit_power(equation, omega, motion) * design_amplitude(equation, omega)[:, None, None]
    dampers = {
        link.joint.name: DamperPower(largest_of(equation, omega, power[..., number]), in_sea.get(number))
        for number, link in enumerate(dampers_of(equation))
    }
    return BodyMotions(
        excitation=equation.excitation.name,
        unstable=equation.assembly.unstable if equation.assembly else None,
        natural_modes=natural,
        largest={modes.names[i]: largest_of(equation, omega, np.abs(motion[..., i])) for i in equation.free},
        joints=joints,
        supports=supports,
        damping_estimates=dict(viscous.estimates),
        omega=omega,
        equation=equation,
        dampers=dampers,
        random=random,
    )


def _in_sea(equation: Equation, viscous: Viscous) -> tuple[dict[str, Statistics], dict[int, float]]:
    """The statistics of each mode, and the power of each damper by its number."""
    sea = equation.settings.sea
    if sea is None or not equation.free:
        return {}, {}
    try:
        spectrum = sea_spectrum(sea, equation.depth)
        omega, variance, motion = random_response(equation, viscous, spectrum)
        warn_if_not_covered(equation, spectrum, omega, variance, motion[..., list(equation.free)])
        random = {}
        for index in equation.free:
            size = np.degrees(1.0) if equation.modes.is_rotation[index] else 1.0
            parts = np.abs(size * motion[..., index].T) ** 2 * variance
            random[equation.modes.names[index]] = statistics_of(
                omega, parts[parts.sum(axis=1).argmax()], sea.duration
            )
    except InputError as error:  # the motions in regular waves stand without it
        warn(f"The motions in the random sea are left out. {error}")
        return {}, {}
    return random, dict(enumerate(power_in_sea(equation, omega, variance, motion).max(axis=0).tolist()))


def largest_of(equation: Equation, omega: Floats, sizes: Floats) -> Largest:
    """The largest of sizes (omega, heading) per unit amplitude. Of mirror images the first is taken."""
    sizes = sizes * design_amplitude(equation, omega)[:, None]
    row, column = np.argwhere(sizes >= (1 - 1e-6) * sizes.max())[0]
    return Largest(
        float(sizes.max()), float(omega[row]), float(np.degrees(equation.headings[column]).round(9))
    )


def _longest(vectors: Complexes) -> Floats:
    """The greatest length of a harmonic vector in its cycle: the long half-axis of its ellipse."""
    return np.asarray(np.sqrt(((np.abs(vectors) ** 2).sum(axis=-1) + np.abs((vectors**2).sum(axis=-1))) / 2))


def _moves(equation: Equation, place: slice) -> bool:
    return any(place.start <= index < place.stop for index in equation.free)


def mean_loads(
    equation: Equation, stability: Stability, omega: Floats, headings: Floats, drift: Floats
) -> list[MeanLoad]:
    """The mean loads, from the drift (omega, heading, mode) about the dataset's reference points.

    In a random sea the mean force is 2·∫S·drift dω, with the last drift kept in shorter waves.
    """
    modes, sea = equation.modes, equation.settings.sea
    horizontal = np.isin(np.arange(len(modes)) % len(DOFS), HORIZONTAL)
    drift = (drift * horizontal[: drift.shape[-1]]) @ equation.from_center * horizontal
    forces = {"design wave": drift * design_amplitude(equation, omega)[:, None, None] ** 2}
    if sea is not None and (spectrum := sea_spectrum(sea, equation.depth)).excitation.has_drift:
        known = np.r_[0, omega]
        shares = np.array([np.interp(spectrum.omega, known, np.r_[0, row]) for row in np.eye(len(omega))])
        weights = 2 * np.trapezoid(shares * spectrum.values, spectrum.omega)
        forces["random sea"] = np.tensordot(weights, drift, 1)[None]
    compliance = _compliance(equation)
    constant, steady, in_gust = (force @ compliance for force in _other_forces(equation, stability))
    has_lines = equation.assembly is not None and bool(equation.assembly.system.restraints)
    loads = []
    for waves, force in forces.items():
        offset = force @ compliance
        # The acceleration under the force that is left over shows what nothing holds.
        left_over = force - offset @ equation.stiffness.T
        adrift = left_over @ equation.basis @ equation.basis.T * np.diag(equation.inertia)
        for name, place in modes.rigid.items():
            if place.start >= len(equation.from_center):  # a dry body
                continue
            sizes = _in_plan(force, place)
            row, column = np.argwhere(sizes >= (1 - 1e-6) * sizes.max())[0]
            load = MeanLoad(
                body=name,
                waves=waves,
                drift=float(sizes.max()),
                omega=float(omega[row]) if waves == "design wave" else None,
                heading_deg=float(np.degrees(headings[column]).round(9)),
                mooring=None,
                offset=None,
                lacks_wind=bool(stability.wind and stability.wind.moment),
            )
            is_held = _largest_in_plan(adrift, place) <= _LEFT_OVER * load.drift
            moved = _largest_in_plan(offset, place)
            if is_held:
                load = replace(load, offset=moved)
            if is_held and equation.mooring[place].any():
                pull = _largest_in_plan(offset @ equation.mooring.T, place)
                load = replace(
                    load,
                    mooring=pull,
                    whole_mooring=pull + _largest_in_plan((constant + steady) @ equation.mooring.T, place),
                    whole_in_gust=pull + _largest_in_plan((constant + in_gust) @ equation.mooring.T, place),
                    whole_offset=None if has_lines else moved + _largest_in_plan(steady, place),
                )
            loads.append(load)
    return loads


def _compliance(equation: Equation) -> Floats:
    """The offsets under steady unit forces. A motion that nothing resists gets none."""
    basis = equation.basis
    stiffness = basis.T @ equation.stiffness @ basis
    if not stiffness.size:
        return np.zeros_like(equation.stiffness)
    inverse = pinvh((stiffness + stiffness.T) / 2, atol=1e-7 * equation.gravity, rtol=0)
    return np.asarray(basis @ inverse @ basis.T)


def _other_forces(equation: Equation, stability: Stability) -> tuple[Floats, Floats, Floats]:
    """The horizontal forces besides the drift, shape (direction, mode).

    They are the constant forces; the wind together with the hose; and the gust together with the hose.
    """
    angles = np.radians(np.arange(0, 360, _DIRECTION_STEP_DEG))
    constant, steady, in_gust = np.zeros((3, len(angles), len(equation.modes)))
    if (assembly := equation.assembly) is None:
        return constant, steady, in_gust
    starts = [own.start for own in equation.modes.rigid.values()]
    constant_forces = System(tie for tie in assembly.all_ties if isinstance(tie, PointForce))
    pushes = constant_forces.at(assembly.frames).forces
    for start, push in zip(starts, (pushes @ own_axes(assembly.places)).reshape(-1, len(DOFS)), strict=True):
        constant[:, start : start + 2] = push[:2]
    moving = [number for number, body in enumerate(assembly.bodies) if not body.is_fixed]
    if not moving or not (stability.wind or stability.hose):
        return constant, steady, in_gust
    body, start = assembly.bodies[moving[0]], starts[moving[0]]
    loads = CaseLoads(stability, body)
    for name, (row, angle) in product(loads.pushes, enumerate(angles)):
        size = loads.push(name, math.degrees(angle + body.placement.heading)).force
        force = size * np.array([math.cos(angle), math.sin(angle)])
        steady[row, start : start + 2] += force
        in_gust[row, start : start + 2] += force * (loads.gust_factor if name == WIND else 1.0)
    return constant, steady, in_gust


def _in_plan(values: Floats, modes: slice) -> Floats:
    """The size of one body's surge and sway together."""
    return np.asarray(np.linalg.norm(values[..., modes][..., :2], axis=-1))


def _largest_in_plan(values: Floats, modes: slice) -> float:
    return float(_in_plan(values, modes).max())
