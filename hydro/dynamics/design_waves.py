"""The largest motions and loads of held or joined bodies in the design waves, and the mean loads of any."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import pinvh

from hydro.case.excitation import WAVES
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
from hydro.dynamics.several import NaturalMode, loads_in_joints, natural_modes
from hydro.dynamics.spectra import sea_spectrum

_STEPS = 300
_ROUND_A_PEAK = np.r_[0, np.geomspace(1e-3, 0.05, 10)]


@dataclass(frozen=True)
class Largest:
    """An amplitude (SI, rad), and the wave in which it is largest (rad/s, degrees)."""

    amplitude: float
    omega: float
    heading_deg: float


@dataclass(frozen=True)
class CarriedLoad:
    """By a joint, or by a fixed body's support. The static parts are None for a support (N, N·m)."""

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
    """In the design wave, or the design tilt, of any frequency and heading.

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
    """

    body: str
    waves: str
    drift: float
    omega: float | None
    heading_deg: float
    mooring: float | None
    offset: float | None


def body_motions(equation: Equation, viscous: Viscous) -> BodyMotions:
    equation, modes = equation.in_all_directions(), equation.modes
    natural = natural_modes(equation, viscous) if equation.free else []
    omega = clustered(subdivided(equation.omega, _STEPS), [each.omega for each in natural], _ROUND_A_PEAK)
    motion = regular_motion(equation, viscous, omega)

    def carried(loads: Complexes, at_rest: Floats | None = None) -> CarriedLoad:
        parts = TRANSLATIONS, ROTATIONS
        force, moment = (None if at_rest is None else float(np.linalg.norm(at_rest[part])) for part in parts)
        return CarriedLoad(
            force, moment, *(largest_of(equation, omega, _longest(loads[..., part])) for part in parts)
        )

    in_joints = loads_in_joints(equation, viscous, omega) if equation.links else np.empty(0, dtype=complex)
    # A fixed body feels the waves that the others radiate too.
    on_hulls = equation.force(omega) - motion @ (equation.impedance(omega) - equation.stiffness).mT
    on_hulls = on_hulls @ modes.transfer(equation.center - equation.reference_point)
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
        joints={
            link.joint.name: carried(in_joints[:, :, i], link.load) for i, link in enumerate(equation.links)
        },
        supports={
            name: carried(on_hulls[..., place])
            for name, place in modes.rigid.items()
            if not _moves(equation, place)
        },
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
    """Of sizes (omega, heading) per unit amplitude. Mirror images tie, and the first is taken."""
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


def mean_loads(equation: Equation, omega: Floats, headings: Floats, drift: Floats) -> list[MeanLoad]:
    """From the drift (omega, heading, mode) about the dataset's reference points.

    In a random sea the mean force is 2·∫S·drift dω, with the last drift kept in shorter waves.
    """
    modes, sea = equation.modes, equation.settings.sea
    horizontal = np.isin(np.arange(len(modes)) % len(DOFS), HORIZONTAL)
    drift = (drift * horizontal[: drift.shape[-1]]) @ equation.from_center * horizontal
    forces = {"design wave": drift * design_amplitude(equation, omega)[:, None, None] ** 2}
    if sea is not None and (spectrum := sea_spectrum(sea, equation.depth)).excitation is WAVES:
        shares = np.array(
            [np.interp(spectrum.omega, np.r_[0, omega], np.r_[0, row]) for row in np.eye(len(omega))]
        )
        forces["random sea"] = np.tensordot(
            2 * np.trapezoid(shares * spectrum.values, spectrum.omega), drift, 1
        )[None]
    stiffness = equation.basis.T @ equation.stiffness @ equation.basis
    inverse = (
        pinvh((stiffness + stiffness.T) / 2, atol=1e-7 * equation.gravity, rtol=0)
        if stiffness.size
        else stiffness
    )
    found = []
    for waves, force in forces.items():
        offset = force @ equation.basis @ inverse @ equation.basis.T
        # The acceleration under the force that is left over shows what nothing holds.
        adrift = (
            (force - offset @ equation.stiffness.T)
            @ equation.basis
            @ equation.basis.T
            * np.diag(equation.inertia)
        )
        for name, place in modes.rigid.items():
            if place.start >= len(equation.from_center):  # a dry body
                continue
            own, left, moved, moored = (
                np.linalg.norm(each[..., place][..., :2], axis=-1)
                for each in (force, adrift, offset, offset @ equation.mooring.T)
            )
            row, column = np.argwhere(own >= (1 - 1e-6) * own.max())[0]
            is_held = left.max() <= 0.01 * own.max()
            found.append(
                MeanLoad(
                    body=name,
                    waves=waves,
                    drift=float(own.max()),
                    omega=float(omega[row]) if waves == "design wave" else None,
                    heading_deg=float(np.degrees(headings[column]).round(9)),
                    mooring=float(moored.max()) if is_held and equation.mooring[place].any() else None,
                    offset=float(moved.max()) if is_held else None,
                )
            )
    return found
