"""A simulation in plain words."""

from hydro.case.excitation import TILT, Excitation
from hydro.case.motions import Motions
from hydro.case.simulation import Simulation
from hydro.dynamics.time_domain.history import SimulationOutcome
from hydro.report.findings.finding import Finding, Wordings, Words, worded
from hydro.safety.check import Check
from hydro.safety.motions import simulation_checks


def simulation_findings(result: SimulationOutcome) -> list[Finding]:
    return worded(simulation_checks(result), WORDS)


def _outcome(check: Check) -> Words:
    result: SimulationOutcome = check.worst_case
    if check.code == "contact":
        text = (
            f"The hull meets {result.contact} after {result.contact_time:.1f} s; the simulation ignores that."
        )
        return "Motion in time", text
    if result.capsized:
        text = f"capsizes: its deck passes {result.capsize_angle_deg:g}° after {result.capsize_time:.1f} s."
    else:
        text = f"does not capsize in {result.duration:g} s; its deck inclines by up to {check.value:.1f}°."
        text += " That comes near the end, so simulate for longer." if result.growing else ""
    return "Motion in time", f"With {result.disturbance}, the pontoon {text}"


def disturbance(settings: Simulation, motions: Motions, excitation: Excitation) -> str:
    """What acts on the pontoon, in words."""
    tilted = excitation is TILT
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
    if settings.ground:
        parts.append(f"the ground's motion along {settings.heading_deg:g}°")
    if settings.loads_towards_deg is not None:
        when = "" if settings.loads_time is None else f", put on suddenly at {settings.loads_time:g} s"
        gust = "" if settings.gust_time is None else f", with a gust at {settings.gust_time:g} s"
        parts.append(f"the heeling loads towards {settings.loads_towards_deg:g}°{when}{gust}")
    return " and ".join(parts)


WORDS: Wordings = {"simulation": _outcome, "contact": _outcome}
