"""What turns WAMIT's nondimensional numbers into SI units."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.schema import modes_of, water_of
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes
from hydro.exchange.points import as_points
from hydro.exchange.wamit.parameters import Parameters

ZERO_FREQUENCY, INFINITE_FREQUENCY = -1.0, 0.0  # the periods that mark the two limits
WIDENING = 2e-6  # of the frequency at each end of HydroDyn's second-order tables; above single precision


@dataclass(frozen=True)
class Scales:
    """SI value = file value × scale. `length` is WAMIT's ULEN (m); damping has a further factor ω."""

    water: Water
    length: float
    modes: Modes

    def __post_init__(self) -> None:
        check_length_scale(self.length)

    @classmethod
    def of(cls, coefficients: xr.Dataset, length: float) -> "Scales":
        return cls(water_of(coefficients), length, modes_of(coefficients))

    @property
    def arms(self) -> Floats:
        """The length scale for a rotation, and 1 for any other mode; motions are scaled by its inverse."""
        return np.where(self.modes.is_rotation, self.length, 1.0)

    @property
    def mass(self) -> Floats:
        return self.water.density * self.length**3 * np.outer(self.arms, self.arms)

    @property
    def force(self) -> Floats:
        return self.water.density * self.water.gravity * self.length**2 * self.arms

    @property
    def drift(self) -> Floats:
        return self.force / self.length

    @property
    def stiffness(self) -> Floats:
        return np.outer(self.force, self.arms)


def check_length_scale(length: float) -> None:
    if not 1e-3 <= length <= 1e4:
        raise InputError(f"The length scale is {length:g}; give one from 0.001 to 10000 m.")


def settled_scales(
    main: Path,
    stated: Parameters,
    water: Water | None,
    length_scale: float | None,
    point: ArrayLike | None,
    call: str,
) -> tuple[Scales, Floats]:
    """Settle the scales and the reference points, from the run's files and from the user's options.

    Depth and gravity belong to the run, so its files decide. Any density suits nondimensional tables.
    """
    fallback = water or Water()
    density = fallback.density
    if water is None and stated.density:
        density = stated.density
    settled = Water(
        density=density, gravity=stated.gravity or fallback.gravity, depth=stated.depth or fallback.depth
    )
    assumed = []
    if length_scale is None:
        length_scale = stated.length_scale
    if length_scale is None:
        length_scale = 1.0
        assumed.append("a length scale of 1 m")
    if point is None:
        origins = [body.reference_point for body in stated.each_body]
        point = [origin or (0.0, 0.0, 0.0) for origin in origins]
        if None in origins:
            whose = " for each body" if len(origins) > 1 else ""
            assumed.append(f"the reference point (0, 0, 0){whose}")
    if water is None:
        assumed += _assumed_water(stated, settled)
    if assumed:
        warn(
            f"{main} is read with {', '.join(assumed)}, which WAMIT tables do not state. Give other values "
            f"to `hydro convert` or `{call}`."
        )
    return Scales(settled, length_scale, stated.modes), as_points(point, stated.modes)


def _assumed_water(stated: Parameters, water: Water) -> list[str]:
    assumed = []
    if stated.density is None:
        assumed.append(f"a density of {water.density:g} kg/m³")
    if stated.gravity is None:
        assumed.append(f"gravity of {water.gravity:g} m/s²")
    if stated.depth is None:
        assumed.append("deep water")
    return assumed
