"""A simulation's result as a dataset, and what it comes to."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import version

import numpy as np
import xarray as xr

from hydro.core.arrays import Floats
from hydro.core.modes import mode_name, mode_words
from hydro.core.rigid_body import HORIZONTAL
from hydro.dynamics.several import COMPONENTS
from hydro.dynamics.time_domain.boundaries import BoundaryReached
from hydro.dynamics.time_domain.cummins import Run
from hydro.mechanics.connections import Connection
from hydro.mechanics.lines import Catenary
from hydro.statics.boundaries import BOTTOM, CAPSIZE, WALL

FORMAT_VERSION = 2  # it adds several bodies; a history of one hull is still written as version 1

# By the name of the excitation: its variable, the factor to its unit, that unit and its meaning.
_INPUTS = {
    "waves": ("elevation", 1.0, "m", "Wave elevation at the centre of gravity"),
    "tilt": ("tilt_deg", math.degrees(1), "degree", "Tilt of the apparent gravity"),
}
_CONVENTIONS = (
    "Motions of the centre of gravity from rest, along the water axes; in a sump, relative to its walls. "
    "Rotations are right-handed, in the order roll, pitch, yaw."
)
_OF_BODIES = " Each of several bodies moves along its own axes. A joint's load is that on its first body."

Curve = tuple[str, Floats, str, str]  # a name, the values, their unit and their meaning


def build_history(
    run: Run, arriving: Floats | None, reached: Sequence[BoundaryReached], drift: Floats | None = None
) -> xr.Dataset:
    """arriving: the wave's elevation (m), or the sump's tilt (rad). drift: shape (time, rigid mode)."""
    curves = list(_motions(run))
    if arriving is not None:
        name, factor, units, meaning = _INPUTS[run.cummins.equation.excitation.name]
        curves.append((name, factor * arriving, units, meaning))
    curves += _loads(run)
    if drift is not None:
        curves += _drift(run, drift)
    variables = {}
    for name, values, units, meaning in curves:
        variables[name] = ("time", values, {"units": units, "long_name": meaning[0].upper() + meaning[1:]})
    is_one = run.cummins.assembly.is_one_hull
    attrs: dict[str, str | float] = {
        "format_version": 1 if is_one else FORMAT_VERSION,
        "conventions": _CONVENTIONS if is_one else _CONVENTIONS + _OF_BODIES,
        "version": version("pontoon-hydro"),
        "boundaries": json.dumps([asdict(boundary) for boundary in reached], ensure_ascii=False),
    }
    for boundary in reversed(reached):
        if boundary.kind == CAPSIZE:
            attrs["capsize_time"] = boundary.time
        elif boundary.kind in (BOTTOM, WALL):
            attrs["contact"], attrs["contact_time"] = boundary.kind, boundary.time
    return xr.Dataset(variables, {"time": ("time", run.time, {"units": "s", "long_name": "Time"})}, attrs)


def _motions(run: Run) -> Iterator[Curve]:
    equation, assembly = run.cummins.equation, run.cummins.assembly
    modes = equation.modes
    for number, member in enumerate(assembly.members):
        own = np.flatnonzero(modes.owners == number)
        is_fixed = not np.isin(own[modes.is_rigid[own]], equation.free).any()
        if is_fixed:  # it may still bend
            own = own[~modes.is_rigid[own]]
        for index in own:
            name = mode_name(member.name, modes.keys[index].rpartition("__")[2])
            words = mode_words(modes.names[index])
            if modes.is_rotation[index]:
                yield f"{name}_deg", np.degrees(run.motion[:, index]), "degree", words
            else:
                yield name, run.motion[:, index], "m" if modes.is_rigid[index] else "1", words
        if not is_fixed and number < len(assembly.bodies):
            meaning = "Inclination of the deck"
            if member.name:
                meaning += f" of {member.name}"
            degrees = np.degrees(run.inclination[:, number])
            yield mode_name(member.name, "inclination_deg"), degrees, "degree", meaning


def _loads(run: Run) -> Iterator[Curve]:
    system = run.cummins.system
    for line, tension in zip(system.of_kind(Catenary), run.tensions.T, strict=True):
        yield f"{line.name}__tension", tension, "N", f"Tension of {line.name} at the hull"
    for joint, columns in zip(system.of_kind(Connection), run.joints.transpose(1, 2, 0), strict=True):
        if joint in run.cummins.assembly.joints:
            for component, values in zip(COMPONENTS, columns, strict=False):
                yield (
                    f"{joint.name}__{component}",
                    values,
                    _unit_of(component),
                    f"{component} in {joint.name}",
                )
            if joint.has_damper:
                yield f"{joint.name}__power", columns[-1], "W", f"Power of the damper in {joint.name}"


def _unit_of(component: str) -> str:
    return "N" if component.startswith("F") else "N m"


def _drift(run: Run, forces: Floats) -> Iterator[Curve]:
    for number, body in enumerate(run.cummins.assembly.bodies):
        for mode in HORIZONTAL:
            component = COMPONENTS[mode]
            on = f" on {body.name}" if body.name else ""
            units = _unit_of(component)
            name = mode_name(body.name, f"drift_{component}")
            yield name, forces[:, len(COMPONENTS) * number + mode], units, f"Drift force {component}{on}"


@dataclass(frozen=True)
class SimulationOutcome:
    """Times in s. `largest` has each curve's largest absolute value.

    growing: the deck inclines clearly further in the last fifth of the run than before it.
    contact: "the bottom" or "a wall", if the hull meets one; what follows `contact_time` is not real.
    boundaries: all that the run reaches, in the order of their times.
    inclination_deg: the largest of any deck.
    drift: how the drift force acts, or why it does not. It is empty without waves, and in older histories.
    """

    disturbance: str
    duration: float
    capsized: bool
    capsize_time: float | None
    capsize_angle_deg: float
    growing: bool
    contact: str | None
    contact_time: float | None
    largest: dict[str, float]
    boundaries: tuple[BoundaryReached, ...]
    inclination_deg: float
    drift: str = ""


def outcome(history: xr.Dataset) -> SimulationOutcome:
    attrs = history.attrs
    decks = [
        curve.values for name, curve in history.data_vars.items() if str(name).endswith("inclination_deg")
    ]
    return SimulationOutcome(
        disturbance=attrs["disturbance"],
        duration=float(history["time"][-1]),
        capsized="capsize_time" in attrs,
        capsize_time=attrs.get("capsize_time"),
        capsize_angle_deg=attrs["capsize_angle_deg"],
        growing=any(_is_growing(inclination) for inclination in decks),
        contact=attrs.get("contact"),
        contact_time=attrs.get("contact_time"),
        largest={str(name): float(np.abs(curve).max()) for name, curve in history.data_vars.items()},
        boundaries=boundaries_of(history),
        inclination_deg=float(np.max(decks, initial=0)),
        drift=attrs.get("drift", ""),
    )


def boundaries_of(history: xr.Dataset) -> tuple[BoundaryReached, ...]:
    """The first release stored only a capsize and the first contact."""
    attrs = history.attrs
    if "boundaries" in attrs:
        return tuple(BoundaryReached(**fields) for fields in json.loads(attrs["boundaries"]))
    times = {attrs.get("contact", ""): attrs.get("contact_time"), CAPSIZE: attrs.get("capsize_time")}
    return tuple(BoundaryReached(kind, "", float(time)) for kind, time in times.items() if time is not None)


def _is_growing(inclination: Floats) -> bool:
    swing = np.abs(inclination - inclination[0])
    last = len(inclination) * 4 // 5
    return bool(swing[last:].max() > 1.1 * swing[:last].max(initial=0) + 1e-3)
