"""The same coefficients about another point."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.coefficients.schema import modes_of
from hydro.coefficients.variables import MATRIX, MOTIONS
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.modes import Transfer
from hydro.core.rigid_body import stiffness_of_lift


def move_reference_point(coefficients: xr.Dataset, point: ArrayLike) -> xr.Dataset:
    """With rotations and moments about `point` (m, water axes); the public call has the formulas."""
    modes, old = modes_of(coefficients), coefficients["rotation_center"].values
    rows = (
        np.asarray(point, dtype=object)
        if old.ndim == 2 and np.shape(np.asarray(point, dtype=object)) == old.shape
        else [point]
    )
    point = np.broadcast_to(
        [as_point(row, "The reference point") for row in rows], (len(modes.rigid), 3)
    ).reshape(old.shape)
    offset = point - old
    of_motions, of_forces = modes.transfer(offset), modes.transfer(-offset).T
    transfers = {
        (is_motion, is_error): Transfer(np.abs(matrix.T) if is_error else matrix.T)
        for is_motion, matrix in ((True, of_motions), (False, of_forces))
        for is_error in (True, False)
    }
    moved = {}
    for name, variable in coefficients.data_vars.items():
        transfer = transfers[str(name).removesuffix("_error") in MOTIONS, str(name).endswith("_error")]
        values = variable.values
        for axis in (variable.dims.index(dim) for dim in MATRIX if dim in variable.dims):
            values = transfer.along(values, axis)
        if name == "hydrostatic_stiffness" and {"mass", "volume"} <= set(coefficients):
            # The spare buoyancy of a moored hull gains an arm.
            rho, g, volume, mass = (coefficients.variables[key] for key in ("rho", "g", "volume", "mass"))
            lift = (rho * volume - mass) * g
            arms = np.einsum("bx,bxy->by", modes.of_bodies(-offset), modes.turns())
            values = values + modes.padded(list(map(stiffness_of_lift, lift.values.ravel(), arms)))
        moved[name] = values.copy() if values is variable.values else values
    center = coefficients["rotation_center"].variable.copy(data=np.array(point))
    return coefficients.copy(data=moved).assign_coords(rotation_center=center)


def as_point(point: ArrayLike, what: str) -> Floats:
    """Three finite coordinates, or an `InputError` about `what`."""
    try:
        values = np.array(point, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (3,) or not np.isfinite(values).all():
        raise InputError(f"{what} is {point!r}; give three finite numbers, x, y and z in metres.")
    return values
