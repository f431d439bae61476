"""Loading this package's coefficients, or another solver's."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.netcdf import (
    MAX_MEGABYTES,
    check_format_version,
    is_netcdf,
    read_netcdf,
)
from hydro.coefficients.reference_point import as_point
from hydro.coefficients.schema import FORMAT_VERSION
from hydro.coefficients.storage import check_coefficients
from hydro.core.errors import InputError
from hydro.core.files import PathLike, check_readable
from hydro.core.table import TableError
from hydro.exchange.capytaine import from_capytaine
from hydro.exchange.wamit.reader import SUFFIXES, FirstColumn, read_wamit


def load_coefficients(
    path: PathLike,
    *,
    water: Water | Mapping[str, float] | None = None,
    length_scale: float | None = None,
    reference_point: ArrayLike | None = None,
    first_column: FirstColumn | None = None,
) -> xr.Dataset:
    """Read this package's NetCDF file, Capytaine's, or the WAMIT tables that `path` is one of.

    The options say what a file leaves unstated, and a warning lists what had to be assumed.

    water: for WAMIT tables; `case.water`, or its keys as in {"density": 1025, "depth": 50}.
    length_scale: WAMIT's ULEN (m).
    reference_point: the point that the file's rotations are about (m, water axes).
    first_column: what the tables have there in place of the period, as HAMS may: "omega",
        "wavenumber", "deep_wavenumber" (ω²/g) or "wavelength".
    """
    path, water = Path(path), Water(**water) if isinstance(water, Mapping) else water
    if not path.exists() and Path(f"{path}.1").is_file():
        path = Path(f"{path}.1")
    if is_netcdf(check_readable(path, MAX_MEGABYTES)):
        if length_scale is not None or first_column is not None:
            raise InputError(f"{path} is in SI units; give a length scale or first column for tables only.")
        coefficients = _load_netcdf(path, reference_point)
        _check_point_agrees(coefficients, path, reference_point)
    elif path.suffix.lower() in SUFFIXES:
        coefficients = read_wamit(path, water, length_scale, reference_point, first_column)
    else:
        raise InputError(f"{path} is not a NetCDF file, nor named as a WAMIT table (.1); give one of those.")
    check_coefficients(coefficients, str(path))
    coefficients.encoding["source"] = str(path.absolute())  # as xarray does; exports do not overwrite it
    return coefficients


def _check_point_agrees(coefficients: xr.Dataset, path: Path, given: ArrayLike | None) -> None:
    if given is None or "rotation_center" not in coefficients.coords:
        return
    stated = coefficients["rotation_center"].values
    if not np.allclose(as_point(given, "The reference point"), stated, atol=1e-6):
        raise InputError(
            f"{path} states that it is about {stated.tolist()}; leave the reference point out, and use "
            "hydro.move_reference_point for another."
        )


def _load_netcdf(path: Path, reference_point: ArrayLike | None) -> xr.Dataset:
    stored = read_netcdf(path)
    if "format_version" in stored.attrs:
        check_format_version(stored, path, FORMAT_VERSION)
        return stored
    if not {"added_mass", "radiation_damping"} <= set(stored):
        raise InputError(
            f"{path} holds no added_mass and radiation_damping; check that it is the right file."
        )
    try:
        return from_capytaine(stored, path, reference_point)
    except TableError as error:
        raise InputError(f"{path}: {error}") from None
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, IndexError) as error:
        raise InputError(f"{path} is not laid out as Capytaine's results are ({error}).") from None
