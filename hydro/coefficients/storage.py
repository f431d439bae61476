"""Checking and saving coefficients."""

import numpy as np
import xarray as xr

from hydro.coefficients.netcdf import (
    write_netcdf,
)
from hydro.coefficients.schema import first_non_finite
from hydro.coefficients.variables import COORDINATES, MATRIX, VARIABLES
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.rigid_body import DOFS


def save_coefficients(coefficients: xr.Dataset, path: PathLike) -> None:
    """Write a NetCDF file that plain `xarray.open_dataset` opens. A failure leaves an older file intact."""
    check_coefficients(coefficients, f"The dataset for {path}")
    write_netcdf(coefficients, path)


def check_coefficients(dataset: xr.Dataset, what: str) -> None:
    """Refuse a dataset that an analysis would misread."""
    for name in ("added_mass", "radiation_damping", *COORDINATES, *MATRIX):
        if name not in dataset.variables:
            raise InputError(f"{what} has no {name}; give whole coefficients, as `hydro solve` writes them.")
    for name, variable in (COORDINATES | VARIABLES).items():
        if name in dataset.variables and dataset[name].dims != variable.dims:
            raise InputError(
                f"{what} has {name} over {dataset[name].dims} and not {variable.dims}; "
                "give the coefficients of one design."
            )
    if any(dataset[dim].values.tolist() != list(DOFS) for dim in MATRIX):
        raise InputError(f"{what} does not have the modes {', '.join(DOFS)} in this order; keep all six.")
    omega = dataset["omega"].values
    if len(omega) == 0 or not np.isfinite(omega).all() or (np.diff(omega, prepend=0) <= 0).any():
        raise InputError(f"{what} needs finite, positive frequencies, rising and each given once.")
    if problem := first_non_finite(dataset):
        raise InputError(f"{what} has no finite {problem}; compute it again, or leave that frequency out.")
