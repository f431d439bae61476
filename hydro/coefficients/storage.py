"""Saving and loading coefficients."""

import xarray as xr

from hydro.case.environment import Water
from hydro.coefficients.netcdf import check_format_version, read_netcdf, write_netcdf
from hydro.coefficients.schema import FORMAT_VERSION, first_non_finite
from hydro.errors import InputError
from hydro.files import PathLike


def save_coefficients(coefficients: xr.Dataset, path: PathLike) -> None:
    """Write a NetCDF file that plain `xarray.open_dataset` opens. A failure leaves an older file intact."""
    if problem := first_non_finite(coefficients):
        raise InputError(f"{path} is not written: {problem} is not finite; remove or mend those values.")
    write_netcdf(coefficients, path)


def load_coefficients(path: PathLike, *, water: Water | None = None) -> xr.Dataset:
    """Read stored coefficients."""
    dataset = read_netcdf(path)
    check_format_version(dataset, path, FORMAT_VERSION)
    return dataset
