"""The same coefficients about another point."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.coefficients.variables import MATRIX
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import motion_transfer


def move_reference_point(coefficients: xr.Dataset, point: ArrayLike) -> xr.Dataset:
    """The coefficients with rotations and moments about `point` (m, water axes).

    With T the matrix that turns a motion about the new point into one about the old, a matrix M becomes
    TᵀMT and a force F becomes TᵀF. An error E becomes |T|ᵀE|T|, which holds whatever the signs of the
    errors, so it grows with each move. Wave phase still refers to the origin of the water axes.
    """
    point = as_point(point, "The reference point")
    offset = point - coefficients["rotation_center"].values
    to_old = motion_transfer(-offset)
    moved = coefficients.assign_coords(
        rotation_center=coefficients["rotation_center"].variable.copy(data=point)
    )
    for name, variable in coefficients.data_vars.items():
        is_motion = "motion" in str(name).split("_")
        transfer = motion_transfer(offset) if is_motion else to_old.T
        if str(name).endswith("_error"):
            transfer = np.abs(transfer)
        values = variable.values
        for axis in (variable.dims.index(dim) for dim in MATRIX if dim in variable.dims):
            values = np.moveaxis(np.tensordot(transfer, values, (1, axis)), 0, axis)
        if name == "hydrostatic_stiffness":
            values = values + _stiffness_of_net_lift(coefficients, offset)
        moved[name] = variable.variable.copy(data=values)
    return moved


def as_point(point: ArrayLike, what: str) -> Floats:
    """Three finite coordinates, or an `InputError` about `what`."""
    try:
        values = np.array(point, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (3,) or not np.isfinite(values).all():
        raise InputError(f"{what} is {point!r}; give three finite numbers, x, y and z in metres.")
    return values


def stiffness_of_lift(lift: float, arm: Floats) -> Floats:
    """6×6 stiffness of a constant upward force (N) at the body-fixed `arm` (m) from the reference point."""
    stiffness = np.zeros((6, 6))
    stiffness[3, 3] = stiffness[4, 4] = lift * arm[2]
    stiffness[3:5, 5] = -lift * arm[:2]
    return stiffness


def _stiffness_of_net_lift(coefficients: xr.Dataset, offset: Floats) -> Floats:
    """Zero for a hull that floats freely; a moored one's spare buoyancy gains an arm."""
    if not {"mass", "volume"} <= set(coefficients):
        return np.zeros((6, 6))
    lift = (coefficients["rho"] * coefficients["volume"] - coefficients["mass"]) * coefficients["g"]
    return stiffness_of_lift(float(lift), -offset)
