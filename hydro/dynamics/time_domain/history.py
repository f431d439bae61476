"""A simulation's result as a dataset, and what it comes to."""

import json
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np
import xarray as xr

from hydro.arrays import Floats
from hydro.case.case import Case
from hydro.finding import Finding, Level
from hydro.plain import to_plain

FORMAT_VERSION = 1

MOTIONS = ("surge", "sway", "heave", "roll_deg", "pitch_deg", "yaw_deg")
_MEANINGS = {
    "inclination_deg": "Inclination of the deck",
    "elevation": "Wave elevation at the centre of gravity",
    "tilt_deg": "Tilt of the apparent gravity",
}
_CONVENTIONS = (
    "Motions of the centre of gravity from rest, along the water axes; in a sump, relative to the pit. "
    "Rotations are right-handed, in the order roll, pitch, yaw."
)
_THIN_MARGIN = 0.5  # of the angle of capsize


def build_history(
    case: Case, time: Floats, curves: dict[str, Floats], attrs: dict[str, str | float]
) -> xr.Dataset:
    """Curves against time (s): in degrees where the name says so, else in metres."""
    variables = {
        name: (
            "time",
            values,
            {
                "units": "degree" if name.endswith("_deg") else "m",
                "long_name": _MEANINGS.get(name, name.removesuffix("_deg").capitalize()),
            },
        )
        for name, values in curves.items()
    }
    described = {
        "format_version": FORMAT_VERSION,
        "name": case.name,
        "conventions": _CONVENTIONS,
        "case": json.dumps(to_plain(case.model_dump()), ensure_ascii=False),
        "version": version("pontoon-hydro"),
        "capsize_angle_deg": case.simulation.capsize_angle_deg,
    }
    return xr.Dataset(
        variables, {"time": ("time", time, {"units": "s", "long_name": "Time"})}, described | attrs
    )


@dataclass(frozen=True)
class Outcome:
    """Times in s. `largest` has each curve's largest absolute value.

    growing: the deck inclines clearly further in the last fifth of the run than before it.
    contact: "the bottom" or "a wall", if the hull meets one; what follows `contact_time` is not real.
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


def outcome(history: xr.Dataset) -> Outcome:
    attrs = history.attrs
    return Outcome(
        disturbance=attrs["disturbance"],
        duration=float(history["time"][-1]),
        capsized="capsize_time" in attrs,
        capsize_time=attrs.get("capsize_time"),
        capsize_angle_deg=attrs["capsize_angle_deg"],
        growing=_is_growing(history["inclination_deg"].values),
        contact=attrs.get("contact"),
        contact_time=attrs.get("contact_time"),
        largest={str(name): float(np.abs(curve).max()) for name, curve in history.data_vars.items()},
    )


def _is_growing(inclination: Floats) -> bool:
    swing, last = np.abs(inclination - inclination[0]), len(inclination) * 4 // 5
    return bool(swing[last:].max() > 1.1 * swing[:last].max(initial=0) + 1e-3)


def simulation_findings(result: Outcome) -> list[Finding]:
    topic, steepest = "Motion in time", result.largest["inclination_deg"]
    level: Level
    if result.capsized:
        level = "danger"
        text = f"capsizes: its deck passes {result.capsize_angle_deg:g}° after {result.capsize_time:.1f} s."
    else:
        level = "caution" if result.growing or steepest > _THIN_MARGIN * result.capsize_angle_deg else "ok"
        text = f"does not capsize in {result.duration:g} s; its deck inclines by up to {steepest:.1f}°."
        text += " That comes near the end, so simulate for longer." if result.growing else ""
    findings = [Finding(level, topic, f"With {result.disturbance}, the pontoon {text}")]
    if result.contact:
        text = (
            f"The hull meets {result.contact} after {result.contact_time:.1f} s; the simulation ignores that."
        )
        findings.append(Finding("caution", topic, text))
    return findings
