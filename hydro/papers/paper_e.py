"""Paper E: a water cylinder with an orifice that brakes a berthing vessel, as published.

Bekshaev and Chepras (OSACEA, Odesa). Numbers in brackets are its equations. SI units.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from hydro.case.environment import Water
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.core.table import Count, Length, Number, Table, TableError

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

    @model_validator(mode="after")
    def _check_one_is_left(self) -> Self:
        if self.failed >= self.cylinders:
            mend = "give the number of cylinders that share the vessel, and fewer failed ones."
            raise TableError([("failed", f"{self.failed} of {self.cylinders} leaves none to brake; {mend}")])
        return self


@dataclass(frozen=True, eq=False)
class Braking:
    """One berthing, at points along the stroke.

    position (m), time (s), speed (m/s), pressure (Pa, above the water outside), force (N, of all the
    working cylinders). final_speed (m/s) and final_energy (J) are left for the quay at the stroke's end.
    """

    label: str
    final_speed: float
    final_energy: float
    position: Floats
    time: Floats
    speed: Floats
    pressure: Floats
    force: Floats


@dataclass(frozen=True, eq=False)
class Fender:
    """Each cylinder's orifice (m², m), and the design berthing's time (s), pressure (Pa) and force (N).

    berthings: the design one, then any with failed cylinders or a heavier vessel on the same orifice.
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
    """The orifice that slows a vessel `speed_ratio` times within `stroke` (m): V = V0·exp(-k·x).

    Paper E's (8) to (11). `cylinders` of diameter `bore` (m) share the vessel's `mass` and `added_mass`
    (kg; the paper has none) equally. `failed` adds a berthing with that many cylinders out of action, and
    `heavier` one of a vessel with that many times the mass and added mass, both at the same `speed` (m/s).
    The vessel never quite stops: `stopping_time` is the time to the end of the stroke.
    """
    given = _Berthing(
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
    piston, share = math.pi * bore**2 / 4, (mass + added_mass) / cylinders
    jet = math.sqrt(Water(density=density).density * piston**3 * stroke / (2 * share * math.log(speed_ratio)))
    orifice = jet / discharge_coefficient  # (8)
    _check_orifice(orifice, piston)
    berthings = [_braking("Design", given, cylinders, 1.0)]
    if failed:
        berthings.append(
            _braking(f"{failed} of {cylinders} cylinders failed", given, cylinders - failed, 1.0)
        )
    if heavier > 1:
        berthings.append(_braking(f"Vessel {heavier:g} times as heavy", given, cylinders, heavier))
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
        raise TableError(
            [
                (
                    "bore",
                    f"the orifice would be {orifice / piston:.3g} times the piston's area; give a smaller "
                    "bore or stroke, and check that the mass is in kilograms.",
                )
            ]
        )
    if orifice > 0.2 * piston:
        warn(
            f"The orifice is {orifice / piston:.0%} of the piston's area. The formulas neglect the water's "
            "own speed and mass in the cylinder, which then count; choose a smaller bore."
        )


def _braking(label: str, given: _Berthing, working: int, heavier: float) -> Braking:
    mass = heavier * (given.mass + given.added_mass)
    # By (5), k of a given orifice varies inversely with the mass on each cylinder.
    k = math.log(given.speed_ratio) / given.stroke * working / (given.cylinders * heavier)
    position = np.linspace(0, given.stroke, _POINTS)
    speed = given.speed * np.exp(-k * position)  # (7)
    force = mass * k * speed**2  # (4)
    return Braking(
        label=label,
        final_speed=float(speed[-1]),
        final_energy=float(mass * speed[-1] ** 2 / 2),
        position=position,
        time=np.expm1(k * position) / (k * given.speed),  # (9)
        speed=speed,
        pressure=force / (working * math.pi * given.bore**2 / 4),  # (1)
        force=force,
    )
