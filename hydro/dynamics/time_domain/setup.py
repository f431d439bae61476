"""Checking and describing a case's [simulation], before any long work."""

import math

import numpy as np

from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.dynamics.equation import check_inertia_given
from hydro.dynamics.spectra import sea_spectrum
from hydro.dynamics.time_domain.waves import ramp_time
from hydro.errors import InputError
from hydro.statics.afloat import launch_to_heel
from hydro.statics.body import floating_body
from hydro.statics.equilibrium import has_capsized


def check_simulation(case: Case, *, tilted: bool) -> None:
    """Refuse what cannot be simulated, whatever the coefficients; `tilted` if they are a sump's."""
    launch_to_heel(case, "a simulation")
    check_inertia_given(case)
    if has_capsized(floating_body(case).pose):
        raise InputError("loading: the pontoon capsizes in still water; lower its centre of gravity first.")
    settings, held = case.simulation, case.motions.held
    keys = ("initial_heave", "initial_roll_deg", "initial_pitch_deg", "heeling_moment")
    values = (*settings.release, settings.heeling_moment)
    for key, value, mode in zip(keys, values, ("heave", "roll", "pitch", "roll"), strict=True):
        if value and mode in held:
            raise InputError(
                f"simulation.{key}: motions.held holds {mode}; free it, or disturb another mode."
            )
    if tilted and case.sump is not None and case.sump.damping == case.solver.gap_damping == 0:
        raise InputError(
            "sump.damping: lossless water sloshes for ever, and has no model in time; give 0.01."
        )
    if settings.wave_period:
        ramp_time(settings, settings.wave_period)
    if settings.random_sea:
        if case.motions.sea is None:
            raise InputError("simulation.random_sea: there is no [motions.sea] to describe it; add one.")
        if (sea_spectrum(case.motions.sea).excitation == "tilt") != tilted:
            wanted = "a sump needs significant_tilt_deg" if tilted else "waves need significant_height"
            raise InputError(f"motions.sea: {wanted}, or a spectrum in such units.")


def with_simulated_waves(case: Case) -> Case:
    """The case to solve: with the simulation's heading, and frequencies enough for the water's memory."""
    settings = case.simulation
    omega = frequencies(case.replace({"waves.omega": None}), floating_body(case))
    if case.waves.omega is not None and len(case.waves.omega) >= len(omega) / 2:
        omega = np.array(case.waves.omega)
    if settings.wave_period:
        wave, step = 2 * math.pi / settings.wave_period, omega[-1] - omega[-2]
        if wave > 3 * omega[-1]:
            raise InputError(
                f"simulation.wave_period: waves of {settings.wave_period:g} s are far too short to move this "
                f"hull or to be solved; give {2 * math.pi / (3 * omega[-1]):.2g} s or more."
            )
        beyond = omega[-1] + step * np.arange(1, math.ceil((wave - omega[-1]) / step) + 1)
        omega = np.concatenate([[wave] if wave < omega[0] else [], omega, beyond])
    return case.replace({"waves.omega": omega, "waves.headings_deg": [settings.heading_deg]})


def disturbance(case: Case, *, tilted: bool) -> str:
    """What acts on the pontoon, in words."""
    settings, motions = case.simulation, case.motions
    parts = [
        f"a release from {size:g}{unit} of {mode}"
        for size, unit, mode in zip(
            settings.release, (" m", "°", "°"), ("heave", "roll", "pitch"), strict=True
        )
        if size
    ]
    if settings.heeling_moment:
        when = f" at {settings.heeling_time:g} s" if settings.heeling_time else ""
        parts.append(f"a sudden heeling moment of {settings.heeling_moment:g} N·m{when}")
    kind = f"{'shaking along' if tilted else 'waves towards'} {settings.heading_deg:g}°"
    if settings.wave_period:
        size = f"tilt {motions.tilt_deg:g}°" if tilted else f"height {motions.wave_height:g} m"
        parts.append(f"regular {kind} ({size}, period {settings.wave_period:g} s)")
    if settings.random_sea:
        parts.append(f"random {kind} (seed {settings.seed})")
    return " and ".join(parts)
