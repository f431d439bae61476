"""All the linear motions of a case."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydro.case.environment import Waves
from hydro.case.motions import Motions
from hydro.core.arrays import Floats, with_ties
from hydro.core.errors import InputError, warn
from hydro.core.results import Printed, keep_by_mode
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.damping_estimate import DampingEstimate, gap_damping_by_friction
from hydro.dynamics.decay import DecayFit, fit_decay
from hydro.dynamics.equation import Equation, widest_gap_deg
from hydro.dynamics.exposure import knows_water_slope, random_exposure
from hydro.dynamics.frequency.dynamic_factor import DynamicFactor, dynamic_factor
from hydro.dynamics.frequency.random_waves import RandomMotions, random_motions
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.frequency.slow_drift import SlowDrift
from hydro.dynamics.natural import (
    RESTORED_MODES,
    TILTING_MODES,
    NaturalFrequency,
    Root,
    is_excited,
    mooring_roots,
    natural_frequency,
    why_no_root,
)
from hydro.dynamics.sloshing import ground_motion
from hydro.dynamics.spectra import Spectrum, sea_spectrum
from hydro.statics.body import FloatingBody
from hydro.statics.righting import peak_angle


@dataclass(frozen=True, eq=False, repr=False)
class ResponseTable(Printed):
    """The response amplitude operators (RAOs) of the centre of gravity.

    They are per metre of wave amplitude; in a sump, per radian of tilt.

    Attributes
    ----------
    omega
        Frequencies (rad/s).
    wavelength
        At each frequency (m).
    heading_deg
        Where the waves travel to, anticlockwise from +x.
    amplitude
        For each mode, shape (heading, omega), in m or rad.
    phase_deg
        For each mode, with the same shape. A positive phase is a lag behind the wave crest at the origin, or
        behind the tilt.
    """

    omega: Floats
    wavelength: Floats
    heading_deg: Floats
    amplitude: dict[str, Floats]
    phase_deg: dict[str, Floats]

    def __post_init__(self) -> None:
        keep_by_mode(self, "amplitude", "phase_deg")


@dataclass(frozen=True, repr=False)
class ViscousMode(Printed):
    """The viscous damping in use for one mode.

    Attributes
    ----------
    linear
        In N·s/m or N·m·s/rad.
    quadratic
        In N·s²/m² or N·m·s²/rad².
    decay
        The fit, if the damping came from a decay record.
    estimate
        Its parts, if the damping is estimated from the hull's shape.
    """

    linear: float
    quadratic: float
    decay: DecayFit | None
    estimate: DampingEstimate | None = None


@dataclass(frozen=True, repr=False)
class MooringResonance(Printed):
    """The natural frequency that a mooring gives to surge, sway or yaw.

    Attributes
    ----------
    omega
        In rad/s.
    damping_ratio
        Radiation and linear viscous damping, as a fraction of critical.
    needs_damping
        Whether waves excite it while the case gives it no viscous damping.
    """

    omega: float
    damping_ratio: float
    needs_damping: bool


@dataclass(frozen=True, eq=False, repr=False)
class Seakeeping(Printed):
    """The linear motions of a case.

    Attributes
    ----------
    excitation
        "waves", or "tilt" in a sump.
    capsized
        Whether it capsizes in still water, so that the motions are those of the capsized hull.
    wave_height
        Of the design wave, from crest to trough (m).
    tilt_deg
        The design amplitude of the shaking in a sump.
    dangerous_factor
        The dynamic factor from which a band counts as dangerous.
    natural_frequency
        Of "heave", "roll" and "pitch".
    viscous_damping
        For each mode that has any.
    response
        The RAOs.
    dynamic_factor
        Of "roll" and "pitch".
    max_gz_angle_deg
        For roll and pitch, how far from rest the righting lever peaks, on the weaker side. None for a hull
        without topsides.
    random
        The motions in the case's sea, if it has one.
    left_out
        The reason for each natural frequency, or for `random` or `slow_drift`, that is None.
    held
        The modes that cannot move.
    mooring_resonance
        For each of surge, sway and yaw that a mooring restores.
    is_assumed
        Whether the design wave, or in a sump the design tilt, is a default that the case does not give.
    heading_gap_deg
        The widest angle between the headings that were judged.
    gap_damping
        With `motions.damping.estimate`: the `solver.gap_damping` that stands for friction at the lowest
        resonance of the gaps. None if the coefficients show no such resonance.
    slow_drift
        The slow motions and the line tensions of a moored hull in the case's sea. None for a hull that is
        not moored, without a sea, and in the result of `run`, whose summary has them on their own.
    """

    excitation: str
    capsized: bool
    wave_height: float
    tilt_deg: float
    dangerous_factor: float
    natural_frequency: dict[str, NaturalFrequency | None]
    viscous_damping: dict[str, ViscousMode]
    response: ResponseTable
    dynamic_factor: dict[str, DynamicFactor]
    max_gz_angle_deg: dict[str, float | None]
    random: RandomMotions | None
    left_out: dict[str, str]
    held: tuple[str, ...]
    mooring_resonance: dict[str, MooringResonance] = field(default_factory=dict)
    is_assumed: bool = False
    heading_gap_deg: float = 0.0
    gap_damping: float | None = None
    slow_drift: SlowDrift | None = None

    def __post_init__(self) -> None:
        keep_by_mode(
            self,
            "natural_frequency",
            "viscous_damping",
            "dynamic_factor",
            "max_gz_angle_deg",
            "left_out",
            "mooring_resonance",
        )


def linear_motions(equation: Equation, body: FloatingBody, waves: Waves) -> Seakeeping:
    """Natural frequencies, dynamic factors and random motions, with the tables at the listed `waves`."""
    viscous = viscous_damping(equation)
    settings = equation.settings
    natural = {mode: natural_frequency(equation, mode) for mode in RESTORED_MODES}
    left_out = {mode: why_no_root(equation, mode) for mode in natural if natural[mode] is None}
    moored = mooring_roots(equation)
    left_out |= {mode: why_no_root(equation, mode) for mode, roots in moored.items() if not roots}
    listed = equation.at_headings(equation.excitation.headings(waves))
    factors = {mode: dynamic_factor(equation, viscous, mode) for mode in TILTING_MODES}
    random = None
    if settings.sea is not None:
        spectrum = sea_spectrum(settings.sea, equation.depth)
        offset = body.offset_of(settings.point)
        try:
            random = _random_motions(equation, listed, viscous, spectrum, offset)
        except InputError as error:  # the sea does not suit these coefficients; the rest stands
            left_out["random"] = str(error)
            warn(f"Random motions are left out. {error}")
    return Seakeeping(
        excitation=equation.excitation.name,
        capsized=body.capsized,
        wave_height=settings.wave_height,
        tilt_deg=settings.tilt_deg,
        dangerous_factor=settings.dangerous_factor,
        natural_frequency=natural,
        viscous_damping=_viscous_modes(equation, viscous),
        response=_response_table(listed, viscous, waves.omega),
        dynamic_factor=factors,
        max_gz_angle_deg={"roll": peak_angle(body, "roll"), "pitch": peak_angle(body, "pitch")},
        random=random,
        left_out=left_out,
        held=settings.held,
        mooring_resonance={
            mode: _mooring_resonance(equation, viscous, mode, roots[0])
            for mode, roots in moored.items()
            if roots
        },
        is_assumed=equation.is_assumed,
        heading_gap_deg=widest_gap_deg(equation),
        gap_damping=gap_damping_by_friction(equation) if settings.damping.estimate else None,
    )


def check_motions(body: FloatingBody, settings: Motions) -> None:
    """Refuse, before a solve, a case without inertia or with a faulty record or spectrum."""
    body.require_inertia()
    for mode, damping in settings.damping.given.items():
        if damping.path is not None:
            fit_decay(damping.path, mode=mode)
    if settings.sea is not None:
        sea_spectrum(settings.sea, body.condition.water.depth)
    if settings.ground is not None:
        ground_motion(settings.ground, body.condition.water.gravity)


def _random_motions(
    equation: Equation, listed: Equation, viscous: Viscous, spectrum: Spectrum, offset: Floats
) -> RandomMotions:
    assert equation.settings.sea is not None
    duration = equation.settings.sea.duration
    random = random_motions(equation.in_all_directions(), viscous, spectrum, duration, offset)
    against = None
    if knows_water_slope(equation):
        exposure = random_exposure(equation, viscous, spectrum, duration)
        largest = (exposure.extreme(exposure.tilts[..., [index]]).amplitude for index in (0, 1))
        against = dict(zip(TILTING_MODES, map(math.degrees, largest), strict=True))
    listed_deg = np.degrees(listed.headings)
    shown = [heading for heading in random.headings if np.isclose(listed_deg, heading.heading_deg).any()]
    worst = []
    for mode in TILTING_MODES:
        tilts = [heading.motions[f"{mode}_deg"].largest for heading in random.headings]
        worst.append(random.headings[int(with_ties(tilts).argmax())])
    return replace(random, headings=tuple(shown), worst=tuple(worst), against_water_deg=against)


def _mooring_resonance(equation: Equation, viscous: Viscous, mode: str, root: Root) -> MooringResonance:
    is_damped = (viscous.linear + viscous.quadratic)[equation.modes.index(mode)] > 0
    return MooringResonance(
        root.omega, root.damping_ratio(viscous.linear), not is_damped and is_excited(equation, root)
    )


def _viscous_modes(equation: Equation, viscous: Viscous) -> dict[str, ViscousMode]:
    modes = {}
    for index in equation.free:
        mode = equation.modes.keys[index]
        given = equation.settings.damping.given.get(mode)
        estimate = viscous.estimates.get(mode)
        if given or estimate:
            decay = fit_decay(given.path, mode=mode) if given and given.path else None
            modes[mode] = ViscousMode(
                float(viscous.linear[index]), float(viscous.quadratic[index]), decay, estimate
            )
    return modes


def _response_table(equation: Equation, viscous: Viscous, listed: Sequence[float] | None) -> ResponseTable:
    """The RAOs at the frequencies that the case lists if the dataset spans them, else at its own."""
    omega = equation.omega if listed is None else np.array(listed)
    if omega[0] < equation.omega[0] * (1 - 1e-12) or omega[-1] > equation.omega[-1] * (1 + 1e-12):
        warn(
            f"The coefficients, from {equation.omega[0]:g} to {equation.omega[-1]:g} rad/s, do not span "
            "waves.omega, so the response is given at their own frequencies."
        )
        omega = equation.omega
    motion = regular_motion(equation, viscous, omega).T
    moves = np.abs(motion) > 1e-10 * np.abs(motion).max(axis=0)
    motion = np.where(moves, motion, 0)  # round-off has no phase
    return ResponseTable(
        omega=omega,
        wavelength=2 * math.pi / equation.wavenumber(omega),
        heading_deg=np.degrees(equation.headings).round(9),
        amplitude=dict(zip(equation.modes.keys, np.abs(motion), strict=True)),
        phase_deg=dict(zip(equation.modes.keys, np.degrees(np.angle(motion)), strict=True)),
    )
