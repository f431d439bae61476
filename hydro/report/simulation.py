"""A simulation: its outcome, its largest motions and its history."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from hydro.case.excitation import TILT, Excitation
from hydro.case.motions import Motions
from hydro.case.simulation import Simulation
from hydro.checks.simulation import simulation_checks
from hydro.core.wording import listed
from hydro.dynamics.time_domain.history import SimulationOutcome, outcome
from hydro.report.blocks import Block, Picture, fold
from hydro.report.finding import Finding, worded
from hydro.report.text_table import QUANTITIES, TextTable

_OWN_FORCE = "a force of the user's own"


def simulation_findings(result: SimulationOutcome) -> list[Finding]:
    return worded(simulation_checks(result))


def disturbance(settings: Simulation, motions: Motions, excitation: Excitation, *, has_force: bool) -> str:
    """What acts on the pontoon, in words."""
    if has_force and settings.is_undisturbed:
        return _OWN_FORCE
    release = zip(settings.release, (" m", "°", "°"), ("heave", "roll", "pitch"), strict=True)
    parts = [f"a release from {offset:g}{unit} of {mode}" for offset, unit, mode in release if offset]
    if settings.heeling_moment:
        parts.append(f"a sudden heeling moment of {settings.heeling_moment:g} N·m")
        if settings.heeling_time:
            parts[-1] += f" at {settings.heeling_time:g} s"
    is_tilted = excitation is TILT
    kind = "shaking along" if is_tilted else "waves towards"
    kind += f" {settings.heading_deg:g}°"
    if settings.wave_period:
        size = f"tilt {motions.tilt_deg:g}°" if is_tilted else f"height {motions.wave_height:g} m"
        parts.append(f"regular {kind} ({size}, period {settings.wave_period:g} s)")
    if settings.random_sea:
        parts.append(f"random {kind} (seed {settings.seed})")
    if group := settings.group:
        parts.append(f"a group of random {kind} (period {group.period:g} s, {group.deviations:g} deviations)")
    if settings.ground:
        parts.append(f"the ground's motion along {settings.heading_deg:g}°")
    if settings.scale != 1 and (settings.has_waves or settings.ground):
        parts[-1] += f", times {settings.scale:g}"
    if settings.loads_towards_deg is not None:
        parts.append(_loads(settings))
    if settings.drop_time is not None:
        parts.append(f"the loss of the lifted load at {settings.drop_time:g} s")
    if has_force:
        parts.append(_OWN_FORCE)
    return " and ".join(parts)


def _loads(settings: Simulation) -> str:
    loads = listed(list(settings.loads)) if settings.loads else "heeling loads"
    text = f"the {loads} towards {settings.loads_towards_deg:g}°"
    if settings.slew_deg:
        text += f", with the davit slewed by {settings.slew_deg:g}°"
    if settings.loads_time is not None:
        text += f", put on suddenly at {settings.loads_time:g} s"
    if settings.gust_time is not None:
        text += f", with a gust at {settings.gust_time:g} s"
    return text


def largest_table(history: xr.Dataset) -> TextTable:
    largest = outcome(history).largest.items()
    rows = [(history[name].long_name, round(size, 7), history[name].units) for name, size in largest]
    return TextTable("Largest values", QUANTITIES, rows)


def simulation_blocks(history: xr.Dataset | None) -> Iterator[Block]:
    from hydro.figures.simulation import simulation_figure

    if history is not None:
        picture = Picture(
            partial(simulation_figure, history), "Simulation", f"With {history.attrs['disturbance']}."
        )
        yield fold("Your simulation", [picture, largest_table(history)])
