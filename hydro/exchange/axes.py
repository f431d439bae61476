"""Coefficients of turned bodies, for programs that know only the water's axes."""

import numpy as np
import xarray as xr

from hydro.coefficients.schema import modes_of
from hydro.coefficients.variables import MATRIX


def in_water_axes(coefficients: xr.Dataset) -> xr.Dataset:
    """Each body's rigid modes along x, y and z. A single body becomes a hull without a name."""
    if "body" not in coefficients.dims:
        return coefficients
    modes, turned = modes_of(coefficients), {}
    # A turn is orthogonal, so forces and motions change alike.
    blocks = [np.kron(np.eye(2), rotation) for rotation in modes.turns()]
    turn = modes.padded(blocks) + np.diag(~modes.is_rigid)
    for name, variable in coefficients.data_vars.items():
        values = variable.values
        matrix = np.abs(turn) if str(name).endswith("_error") else turn
        for dim in MATRIX:
            if dim in variable.dims:
                axis = variable.dims.index(dim)
                values = np.moveaxis(np.tensordot(matrix, values, (1, axis)), 0, axis)
        turned[name] = variable.variable.copy(data=values)
    straight = coefficients.assign(turned).drop_vars("body_heading", errors="ignore")
    if len(modes.rigid) > 1:
        return straight
    names = [name.rpartition("__")[2] for name in modes.names]
    return straight.isel(body=0, drop=True).assign_coords(dict.fromkeys(MATRIX, names))
