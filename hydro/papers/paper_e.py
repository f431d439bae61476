"""Paper E: a water cylinder with an orifice that brakes a berthing vessel, as published.

Bekshaev and Chepras (OSACEA, Odesa). Numbers in brackets are its equations. SI units.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from hydro.case.environment import Water
from hydro.core.arguments import as_count, as_number
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.results import Printed
from hydro.core.table import Count, Length, Number, Table

if TYPE_CHECKING:
    import xarray as xr

_POINTS = 51  # along the stroke


class _Berthing(Table):
    mass: Annotated[Number, Field(ge=1e-3, le=1e12)]
    speed: Annotated[Number, Field(ge=1e-6, le=100)]
    stroke: Annotated[Length, Field(ge=1e-4)]
    bore: Annotated[Length, Field(ge=1e-4)]
    discharge_coefficient: Annotated[Number, Field(ge=0.01, le=1)]
    speed_ratio: Annotated[Number, Field(gt=1, le=1e6)]
    added_mass: Annotated[Number, Field(ge=0, le=1e13)]
    cylinders: Annotated[Count, Field(le=10_000)]
    failed: Annotated[int, Field(strict=True, ge=0)]
    heavier: Annotated[Number, Field(ge=1, le=1e3)]


@dataclass(frozen=True, eq=False, repr=False)
class Braking(Printed):
    """One berthing, at points along the stroke.

    Attributes
    ----------
    label
        Which berthing it is.
    final_speed
        At the end of the stroke (m/s).
    final_energy
        What is left there for the quay to take (J).
    position
        Of the piston, from first touch (m).
    time
        From first touch (s).
    speed
        Of the vessel (m/s).
    pressure
        In a cylinder, above that of the water outside (Pa).
    force
        Of all the working cylinders (N), against the motion.
    """

    label: str
    final_speed: float
    final_energy: float
    position: Floats
    time: Floats
    speed: Floats
    pressure: Floats
    force: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Fender(Printed):
    """A hydraulic fender, and its design berthing.

    Attributes
    ----------
    orifice_area
        Of each cylinder (m²).
    orifice_diameter
        In m.
    stopping_time
        To the end of the stroke (s).
    peak_pressure
        At first touch (Pa).
    peak_force
        Of all cylinders (N).
    added_mass
        That was allowed for (kg).
    berthings
        The design one, then any with failed cylinders or a heavier vessel on the same orifice.
    """

    orifice_area: float
    orifice_diameter: float
    stopping_time: float
    peak_pressure: float
    peak_force: float
    added_mass: float
    berthings: tuple[Braking, ...]


def design_fender(
    *,
    mass: float,
    speed: float,
    stroke: float,
    bore: float,
    discharge_coefficient: float,
    speed_ratio: float,
    added_mass: float = 0.0,
    cylinders: int = 1,
    failed: int = 0,
    heavier: float = 1.0,
    density: float = 1000.0,
) -> Fender:
    r"""Size the orifice of a hydraulic fender that brakes a berthing vessel.

    Parameters
    ----------
    mass
        Of the vessel (kg).
    speed
        At first touch, V₀ (m/s).
    stroke
        Of the piston, s (m).
    bore
        The diameter of a cylinder (m).
    discharge_coefficient
        Of the orifice, up to 1.
    speed_ratio
        n, the speed at first touch over that at the end of the stroke.
    added_mass
        Of the vessel (kg). The paper has none.
    cylinders
        How many share the vessel equally.
    failed
        Adds a berthing with this many cylinders out of action.
    heavier
        Adds a berthing of a vessel with this many times the mass and added mass, at the same speed.
    density
        Of the water (kg/m³).

    Returns
    -------
    Fender
        The orifice, and each berthing along the stroke.

    Raises
    ------
    InputError
        If a value is out of range, or no cylinder is left working.

    Notes
    -----
    Paper E (Bekshaev and Chepras), equations (8) to (11). The vessel never quite stops:

    .. math:: V = V_0 e^{-k x}, \qquad k = \frac{\ln n}{s}
    """
    mass = as_number(mass, "design_fender: mass")
    speed = as_number(speed, "design_fender: speed")
    stroke = as_number(stroke, "design_fender: stroke")
    bore = as_number(bore, "design_fender: bore")
    discharge_coefficient = as_number(discharge_coefficient, "design_fender: discharge_coefficient")
    speed_ratio = as_number(speed_ratio, "design_fender: speed_ratio")
    added_mass = as_number(added_mass, "design_fender: added_mass")
    cylinders = as_count(cylinders, "design_fender: cylinders")
    failed = as_count(failed, "design_fender: failed")
    heavier = as_number(heavier, "design_fender: heavier")
    density = as_number(density, "design_fender: density")

    berthing = _Berthing(
        mass=mass,
        speed=speed,
        stroke=stroke,
        bore=bore,
        discharge_coefficient=discharge_coefficient,
        speed_ratio=speed_ratio,
        added_mass=added_mass,
        cylinders=cylinders,
        failed=failed,
        heavier=heavier,
    )
    if failed >= cylinders:
        raise InputError(
            f"failed: if {failed} of {cylinders} cylinders fail, none is left to stop the vessel. Give the "
            "number of all cylinders as `cylinders`, and a smaller number as `failed`."
        )
    piston, share = math.pi * bore**2 / 4, (mass + added_mass) / cylinders
    jet = math.sqrt(Water(density=density).density * piston**3 * stroke / (2 * share * math.log(speed_ratio)))
    orifice = jet / discharge_coefficient  # (8)
    _check_orifice(orifice, piston)
    berthings = [_braking("Design", berthing, cylinders)]
    if failed:
        berthings.append(_braking(f"{failed} of {cylinders} cylinders failed", berthing, cylinders - failed))
    if heavier > 1:
        berthings.append(_braking(f"Vessel {heavier:g} times as heavy", berthing, cylinders, heavier))
    design = berthings[0]
    return Fender(
        orifice_area=orifice,
        orifice_diameter=math.sqrt(4 * orifice / math.pi),
        stopping_time=float(design.time[-1]),
        peak_pressure=float(design.pressure[0]),
        peak_force=float(design.force[0]),
        added_mass=added_mass,
        berthings=tuple(berthings),
    )


def _check_orifice(orifice: float, piston: float) -> None:
    if orifice >= piston:
        raise InputError(
            f"bore: the orifice would be {orifice / piston:.3g} times the piston's area. Give a smaller bore "
            "or stroke, and check that the mass is in kilograms."
        )
    if orifice > 0.2 * piston:
        warn(
            f"The orifice is {orifice / piston:.0%} of the piston's area. The formulas neglect the water's "
            "own speed and mass in the cylinder. With so large an orifice these matter, so choose a smaller "
            "bore."
        )


def _braking(label: str, berthing: _Berthing, working: int, heavier: float = 1.0) -> Braking:
    mass = heavier * (berthing.mass + berthing.added_mass)
    # By (5), k of a given orifice varies inversely with the mass on each cylinder.
    k = math.log(berthing.speed_ratio) / berthing.stroke * working / (berthing.cylinders * heavier)
    position = np.linspace(0, berthing.stroke, _POINTS)
    speed = berthing.speed * np.exp(-k * position)  # (7)
    force = mass * k * speed**2  # (4)
    return Braking(
        label=label,
        final_speed=float(speed[-1]),
        final_energy=float(mass * speed[-1] ** 2 / 2),
        position=position,
        time=np.expm1(k * position) / (k * berthing.speed),  # (9)
        speed=speed,
        pressure=force / (working * math.pi * berthing.bore**2 / 4),  # (1)
        force=force,
    )


def berthing_added_mass(coefficients: "xr.Dataset", mode: str, mass: float) -> float:
    """Added mass (kg) in `mode`, "Sway" or "Surge", of a vessel of `mass` (kg) that is slowly stopped.

    The paper leaves it out. The whole impulse that stops a steady drift is (mass + zero-frequency added
    mass) × speed.
    """
    from hydro.papers.model import model_of  # a fender without coefficients need not wait for xarray

    if model_of(coefficients) == "corrected":
        raise InputError(
            "These coefficients come from the corrected formula. Its added mass in sway and surge is far too "
            "small for berthing. Give the coefficients of `hydro solve`."
        )
    entry = {"influenced_dof": mode, "radiating_dof": mode}
    if "mass" in coefficients and abs(float(coefficients["mass"]) - mass) > 0.05 * abs(mass):
        warn(
            f"The coefficients are for a hull of {float(coefficients['mass']):.6g} kg, not {mass:.6g} kg. "
            "Check that they belong to this vessel."
        )
    if "added_mass_zero_frequency" in coefficients:
        added = float(coefficients["added_mass_zero_frequency"].sel(entry))
    else:
        lowest = coefficients["added_mass"].sel(entry).isel(omega=0)
        warn(
            "The coefficients have no zero-frequency limit of the added mass. The added mass at "
            f"{float(lowest.omega):g} rad/s is used in its place."
        )
        added = float(lowest)
    if added < 0:
        raise InputError(
            f"The {mode.lower()} added mass is negative ({added:.6g} kg). That happens near a resonance of "
            "the water. Solve again with a lower first frequency in waves.omega."
        )
    return added
