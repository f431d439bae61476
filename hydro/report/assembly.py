"""Held, flexible or several bodies: their motions, the loads between them, and a farm's power."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import xarray as xr

from hydro.checks.motions import body_motion_checks, design_load
from hydro.core.modes import FEW_BODIES, is_turn, mode_words
from hydro.core.rigid_body import DOFS
from hydro.core.wording import listed, rounded, significant, with_error
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.design_waves import BodyMotions, CarriedLoad, Largest
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.power import power_of_bodies
from hydro.report.blocks import Block, Picture, fold
from hydro.report.coefficients import resonance_table
from hydro.report.damping import estimate_table
from hydro.report.drift import drift_blocks
from hydro.report.finding import Finding, worded
from hydro.report.simulation import simulation_blocks
from hydro.report.statics import criteria_table, flooding_table
from hydro.report.text_table import TextTable, in_thousands
from hydro.statics.body import FloatingBody

if TYPE_CHECKING:
    from hydro.report.analysis import BodiesAnalysis

Part = TypeVar("Part")
_EXTREMES = 3

_MOST_RESPONSES, _MOST_COEFFICIENTS = 6, 3  # bodies that are drawn
_DRAWN_MODES = ("Heave", "Roll", "Pitch")  # on the plan of a farm
_AT_REST = 1e-7  # m or rad


def body_motion_findings(result: BodyMotions) -> list[Finding]:
    return worded(body_motion_checks(result)) + list(load_findings(result))


def load_findings(result: BodyMotions) -> Iterator[Finding]:
    """The loads in the joints and on the supports, and the power of the dampers."""
    wave = design_load(result)
    loads = {f"Joint {name}": load for name, load in result.joints.items()}
    loads |= {f"Wave load on {name or 'the hull'}": load for name, load in result.supports.items()}
    dampers = result.dampers
    if result.equation.modes.is_farm:
        loads = _the_largest(loads, lambda load: load.force.amplitude) | _the_largest(
            loads, lambda load: load.moment.amplitude
        )
        dampers = _the_largest(dampers, lambda damper: damper.in_design_wave.amplitude)
    for topic, load in loads.items():
        force, moment = (significant(round(part.amplitude) / 1000, 3) for part in (load.force, load.moment))
        text = f"In the {wave} the force reaches {force} kN, and the moment {moment} kN·m."
        if load.static_force is not None:
            text += " That comes on top of the load at rest."
        yield Finding("note", topic, text)
    for name, damper in dampers.items():
        regular = damper.in_design_wave
        text = (
            f"In the {wave} it absorbs up to {significant(regular.amplitude / 1000, 3)} kW, at "
            f"{significant(regular.omega, 3)} rad/s and heading {regular.heading_deg:g}°."
        )
        if damper.in_sea is not None:
            text += f" In the random sea the mean is up to {significant(damper.in_sea / 1000, 3)} kW."
        yield Finding("note", f"Damper in {name}", text)


def _the_largest(parts: dict[str, Part], size: Callable[[Part], float]) -> dict[str, Part]:
    if not parts:
        return {}
    name = max(parts, key=lambda name: size(parts[name]))
    return {f"{name}, the most loaded": parts[name]}


def interaction_findings(result: xr.Dataset | None) -> list[Finding]:
    if result is None:
        return []
    best = result.isel(result["power"].argmax(...))
    text = (
        f"In the design wave all dampers absorb up to {significant(float(best['power']) / 1000, 3)} kW, at "
        f"{significant(float(best['omega']), 3)} rad/s and heading "
        f"{math.degrees(best['wave_direction']):.4g}°. The interaction factor is then "
        f"{float(best['interaction_factor']):.2f}."
    )
    if "interaction_factor_in_sea" in result:
        in_sea = result["interaction_factor_in_sea"]
        text += f" In the random sea it is from {float(in_sea.min()):.2f} to {float(in_sea.max()):.2f}."
    return [Finding("note", "Power of the farm", text)]


def body_motion_tables(result: BodyMotions) -> Iterator[TextTable]:
    if not result.equation.modes.is_farm:
        yield from _motion_tables(result)
        return
    for table in _motion_tables(_largest_of_farm(result)):
        table.note = f"{table.note} Of a farm only the extremes are listed; the JSON has all.".strip()
        yield table


def _largest_of_farm(result: BodyMotions) -> BodyMotions:
    """The least damped natural modes, the body that moves most in each mode, and the extreme loads."""

    def by_mode(parts: Mapping[str, Part], size: Callable[[Part], float]) -> dict[str, Part]:
        largest = {}
        for name in sorted(parts, key=lambda name: size(parts[name])):
            largest[name.rpartition("__")[2]] = name
        return {name: part for name, part in parts.items() if name in largest.values()}

    def extremes(parts: Mapping[str, Part], *sizes: Callable[[Part], float]) -> dict[str, Part]:
        kept = set()
        for size in sizes:
            rising = sorted(parts, key=lambda name: size(parts[name]))
            kept |= {*rising[:1], *rising[-_EXTREMES:]}
        return {name: part for name, part in parts.items() if name in kept}

    def loads(parts: Mapping[str, CarriedLoad]) -> dict[str, CarriedLoad]:
        return extremes(parts, lambda load: load.force.amplitude, lambda load: load.moment.amplitude)

    least_damped = sorted(result.natural_modes, key=lambda mode: mode.damping_ratio)[:_EXTREMES]
    ends = [*result.natural_modes[:1], *least_damped, *result.natural_modes[-1:]]
    return replace(
        result,
        natural_modes=[mode for mode in result.natural_modes if mode in ends],
        damping_estimates=dict(list(result.damping_estimates.items())[: len(DOFS)]),
        largest=by_mode(result.largest, lambda largest: largest.amplitude),
        random=by_mode(result.random, lambda statistics: statistics.significant),
        dampers=extremes(result.dampers, lambda damper: damper.in_design_wave.amplitude),
        joints=loads(result.joints),
        supports=loads(result.supports),
    )


def _motion_tables(result: BodyMotions) -> Iterator[TextTable]:
    wave = design_load(result)
    rows: list[list[object]] = [
        [
            with_error(mode.omega, mode.error),
            significant(2 * math.pi / mode.omega),
            rounded(100 * mode.damping_ratio, 2),
            ", ".join(f"{mode_words(name)} ({100 * share:.0f} %)" for name, share in mode.shares.items()),
        ]
        for mode in result.natural_modes
    ]
    header = ["Frequency (rad/s)", "Period (s)", "Damping (% of critical)", "Shares of the kinetic energy"]
    note = f"All between {result.omega[0]:.3g} and {result.omega[-1]:.3g} rad/s, the range of the solve."
    yield TextTable("Natural frequencies", header, rows, note)
    yield estimate_table(result.damping_estimates)
    rows = []
    for name, largest in result.largest.items():
        if largest.amplitude > _AT_REST:
            scale, unit = _scale_and_unit(name)
            rows.append([f"{mode_words(name)} ({unit})", *_cells(largest, scale)])
    header = ["Mode", "Amplitude", "At ω (rad/s)", "Heading (°)"]
    yield TextTable(
        f"Largest motions in the {wave}",
        header,
        rows,
        "Of each centre of gravity, along the body's own axes.",
    )
    rows = []
    for name, statistics in result.random.items():
        if statistics.significant > _AT_REST:
            _, unit = _scale_and_unit(name)
            sizes = [significant(value, 3) for value in astuple(statistics)]
            rows.append([f"{mode_words(name)} ({unit})", *sizes])
    header = ["Mode", "Significant amplitude", "Most probable largest", "Period (s)"]
    yield TextTable("Motions in the random sea", header, rows, "Each at its worst heading.")
    rows = [
        [name, *_cells(damper.in_design_wave, 1e-3), significant(in_thousands(damper.in_sea), 3)]
        for name, damper in result.dampers.items()
    ]
    header = ["Damper", f"In the {wave} (kW)", "At ω (rad/s)", "Heading (°)", "In the random sea (kW)"]
    yield TextTable("Largest mean power", header, rows)
    yield _load_table("Loads in the joints", result.joints, wave, "Moments are about the joint's point.")
    yield _load_table(
        "Wave loads on fixed bodies", result.supports, wave, "Moments are about the reference point."
    )


def _scale_and_unit(mode: str) -> tuple[float, str]:
    """The factor from SI to the unit in which a mode is shown, and that unit."""
    if is_turn(mode):
        return math.degrees(1), "°"
    return 1.0, "m"


def _cells(largest: Largest, scale: float) -> list[str]:
    return [
        significant(largest.amplitude * scale, 3),
        significant(largest.omega, 3),
        f"{largest.heading_deg:g}",
    ]


def _load_table(title: str, loads: Mapping[str, CarriedLoad], wave: str, note: str) -> TextTable:
    rows = [
        [f"{name or 'hull'}, {what}", rounded(in_thousands(static), 3), *_cells(largest, 1e-3)]
        for name, load in loads.items()
        for what, static, largest in (
            ("force (kN)", load.static_force, load.force),
            ("moment (kN·m)", load.static_moment, load.moment),
        )
        if max(static or 0.0, largest.amplitude) > 1e-3
    ]
    return TextTable(
        title, ["Load", "At rest", f"Amplitude in the {wave}", "At ω (rad/s)", "Heading (°)"], rows, note
    )


def criteria_blocks(analysis: "BodiesAnalysis") -> Iterator[Block]:
    if analysis.review is not None:
        calm = analysis.review.assessment.calm
        yield fold("Criteria and flooding", [criteria_table(calm.criteria), flooding_table(calm.floodings)])


def _of(name: str) -> str:
    return f" of {name}" if name else ""


def body_motion_blocks(analysis: "BodiesAnalysis") -> Iterator[Block]:
    from hydro.figures.motions import body_response_figure

    motions, assembly = analysis.motions, analysis.setup.assembly
    if motions is not None:
        count = _MOST_RESPONSES
        if assembly.is_farm:
            count = 1
            yield from _farm_pictures(analysis, motions)
        yield from body_motion_tables(motions)
        caption = "Of its centre of gravity, along its own axes."
        pictures = []
        for body in assembly.moving[:count]:
            figure = partial(body_response_figure, motions, body.name)
            pictures.append(Picture(figure, f"Response (RAOs){_of(body.name)}", caption))
        yield fold("Response (RAOs)", [*pictures, *_not_drawn(assembly.moving[count:], "rao")])
    yield from simulation_blocks(analysis.history)
    yield fold("Mean drift", drift_blocks(analysis.supplement))


def _farm_pictures(analysis: "BodiesAnalysis", motions: BodyMotions) -> Iterator[Picture]:
    from hydro.figures.plans import farm_figure, interaction_figure

    draw, caption = partial(farm_figure, analysis.setup.assembly), "Each body in the wave that is its worst."
    for dof in _DRAWN_MODES:
        scale, unit = _scale_and_unit(dof)
        sizes = {
            name.rpartition("__")[0]: scale * largest.amplitude
            for name, largest in motions.largest.items()
            if name.endswith(f"__{dof}") and largest.amplitude > _AT_REST
        }
        if sizes:
            label = f"Largest amplitude of {dof.lower()} ({unit})"
            yield Picture(partial(draw, sizes, label), f"{dof} in the design wave", caption)
    if analysis.interaction is None:
        return
    best = analysis.interaction.isel(analysis.interaction["power"].argmax(...))
    equation, omega = motions.equation, best["omega"].values[None]
    heading = int(np.abs(equation.headings - best["wave_direction"].item()).argmin())
    motion = regular_motion(equation, viscous_damping(equation), omega) * design_amplitude(equation, omega)
    powers = {
        name: power[0, heading] / 1000 for name, power in power_of_bodies(equation, omega, motion).items()
    }
    wave = float(omega[0]), round(math.degrees(equation.headings[heading]), 6)
    yield Picture(
        partial(draw, powers, "Mean power (kW)", wave=wave),
        "Power of each body",
        "In the design wave in which the whole farm absorbs most.",
    )
    yield Picture(
        partial(interaction_figure, analysis.interaction),
        "Power and interaction factor",
        "The factor is the power of the farm, over that of its devices each alone in the water.",
    )


def body_coefficient_blocks(analysis: "BodiesAnalysis") -> Iterator[Block]:
    from hydro.figures.coefficients import coefficients_figure, excitation_figure

    own = analysis.own_coefficients
    datasets = {str(own.attrs["domain"]).capitalize(): own}
    points = analysis.supplement.cross_check if own.attrs["excitation"] == "waves" else None
    bodies = analysis.setup.assembly.bodies
    count = 1 if analysis.setup.assembly.is_farm else _MOST_COEFFICIENTS
    for body in bodies[:count]:
        if not body.is_fixed:
            caption = (
                "About its reference point, while all else lies still. Sharp peaks may run off the scale."
            )
            yield Picture(
                partial(coefficients_figure, datasets, points, body.name),
                f"Added mass and damping{_of(body.name)}",
                caption,
            )
        if "excitation_force" in own:
            yield Picture(
                partial(excitation_figure, datasets, points, body.name),
                f"Excitation{_of(body.name)}",
                "While everything lies still.",
            )
    yield from _not_drawn(bodies[count:], "coefficients")
    yield resonance_table(own)


def _not_drawn(bodies: Sequence[FloatingBody], call: str) -> Iterator[str]:
    if bodies:
        names = listed([body.name for body in bodies])
        if len(bodies) > FEW_BODIES:
            names = f"the other {len(bodies)} bodies"
        yield f"The curves of {names} are left out to keep this file small. hydro.plot.{call} draws them."
