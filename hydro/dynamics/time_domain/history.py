"""A simulation's result as a dataset, and what it comes to."""

from dataclasses import dataclass
from importlib.metadata import version

import numpy as np
import xarray as xr

from hydro.core.arrays import Floats

FORMAT_VERSION = 1

MOTIONS = ("surge", "sway", "heave", "roll_deg", "pitch_deg", "yaw_deg")
_MEANINGS = {
    "inclination_deg": "Inclination of the deck",
    "elevation": "Wave elevation at the centre of gravity",
    "tilt_deg": "Tilt of the apparent gravity",
}
_CONVENTIONS = (
    "Motions of the centre of gravity from rest, along the water axes; in a sump, relative to its walls. "
    "Rotations are right-handed, in the order roll, pitch, yaw."
)


def build_history(time: Floats, curves: dict[str, Floats], attrs: dict[str, str | float]) -> xr.Dataset:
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
        "conventions": _CONVENTIONS,
        "version": version("pontoon-hydro"),
    }
    return xr.Dataset(
        variables, {"time": ("time", time, {"units": "s", "long_name": "Time"})}, described | attrs
    )


@dataclass(frozen=True)
class SimulationOutcome:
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


def outcome(history: xr.Dataset) -> SimulationOutcome:
    attrs = history.attrs
    return SimulationOutcome(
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
