"""Loading second-order forces: this package's, or WAMIT's tables."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.netcdf import MAX_MEGABYTES, is_netcdf, read_netcdf
from hydro.coefficients.qtf import check_qtf, has_second_order, qtf_for, square
from hydro.coefficients.schema import FORMAT_VERSION, water_of
from hydro.core.arguments import as_choice, as_number, as_numbers, as_path, is_dict, optional, refusal
from hydro.core.errors import InputError
from hydro.core.files import PathLike, check_format_version, check_readable
from hydro.core.table import TableError
from hydro.exchange.points import check_point_agrees
from hydro.exchange.wamit.first_column import FirstColumn
from hydro.exchange.wamit.second_order_reader import read_wamit_qtf
from hydro.exchange.wamit.second_order_tables import SUFFIXES


def load_qtf(
    path: PathLike,
    *,
    water: Water | Mapping[str, float] | None = None,
    length_scale: float | None = None,
    reference_point: ArrayLike | None = None,
    first_column: FirstColumn | None = None,
) -> xr.Dataset:
    """Read quadratic transfer functions (QTFs) or mean drift forces, from this package's file or WAMIT's.

    The options say what WAMIT's tables leave unstated, and a warning lists what had to be assumed.

    Parameters
    ----------
    path : str or path-like
        A NetCDF file of this package, or a .12d, .12s, .8 or .9 table. The other three tables of that name
        are read too, if they have the same periods and headings.
    water : Water or dict, optional
        For tables: `case.water`, or its keys `density` (kg/m³), `gravity` (m/s²) and `depth` (m).
        A depth or gravity that the run's own files state is used instead.
    length_scale : float, optional
        WAMIT's ULEN (m).
    reference_point : array_like of three floats, optional
        The point that the table's moments are about (m, water axes).
    first_column : {"period", "omega", "wavenumber", "deep_wavenumber", "wavelength"}, optional
        What the table has for each of its waves, as in `load_coefficients`. By default it is the period.

    Returns
    -------
    xarray.Dataset
        With `difference_force` and `sum_force` by `omega`, `omega_2`, `wave_direction` and `influenced_dof`,
        and `drift_force`, as far as the files have them. They are in N and N·m per square metre of wave
        amplitude, with the time factor exp(-iωt). `save_coefficients` writes such a dataset.

    Raises
    ------
    InputError
        If the file is missing, cut short or damaged, lacks some pairs of periods, or holds no second-order
        force.

    Warns
    -----
    HydroWarning
        If a table lacks a mode, which is then zero. If rows for waves from two different headings are left
        out, or a table beside this one is.

    Notes
    -----
    With the length scale L, WAMIT's forces are multiplied by ρgL and its moments by ρgL². They are
    conjugated, because its time factor is exp(+iωt). A table of half the pairs is completed by symmetry.

    Examples
    --------
    >>> import hydro, pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "buoy.12s")
    >>> _ = path.write_text("".join(f"6.2832 6.2832 0 0 {mode} 2 90 0 2\\n" for mode in range(1, 7)))
    >>> qtf = hydro.load_qtf(path, water={"density": 1000}, length_scale=1, reference_point=[0, 0, 0])
    >>> qtf["sum_force"].sel(omega=1, omega_2=1, influenced_dof="Surge").item().imag
    -19620.0
    >>> folder.cleanup()
    """
    path = as_path(path, "load_qtf: path")
    length_scale, reference_point, first_column = table_options(
        "load_qtf", water, length_scale, reference_point, first_column
    )

    path = check_readable(path, MAX_MEGABYTES)
    if is_second_order_table(path):
        try:
            if isinstance(water, Mapping):
                water = Water(**water)
            qtf = read_wamit_qtf(path, water, length_scale, reference_point, first_column)
        except TableError as error:
            raise InputError(f"{path}: {error}") from None
    elif not is_netcdf(path):
        raise InputError(
            f"{path} is not a NetCDF file, nor named as WAMIT's .12d, .12s, .8 or .9 table; give one of "
            "those."
        )
    elif length_scale is not None or first_column is not None:
        raise InputError(f"{path} is in SI units; give a length scale or first column for tables only.")
    else:
        qtf = read_netcdf(path)
        check_format_version(qtf.attrs.get("format_version", 1), path, FORMAT_VERSION)
    check_qtf(qtf, str(path))
    check_point_agrees(qtf, path, reference_point)
    qtf = square(qtf)
    qtf.encoding["source"] = str(path.absolute())  # as xarray does; exports do not overwrite it
    return qtf


def is_second_order_table(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def given_qtf(qtf: xr.Dataset | PathLike | None, coefficients: xr.Dataset) -> xr.Dataset | None:
    """What an argument `qtf` stands for, about the reference point of the coefficients.

    Without it that is the coefficients themselves, or None if they have no second-order force. WAMIT's tables
    are taken to be for the water of the coefficients, unless their run states another.
    """
    if qtf is None:
        if not has_second_order(coefficients):
            return None
        return qtf_for(coefficients, coefficients, "The dataset")
    if isinstance(qtf, xr.Dataset):
        return qtf_for(qtf, coefficients)
    return qtf_for(load_qtf(qtf, water=water_of(coefficients)), coefficients, str(qtf))


def table_options(
    call: str,
    water: object,
    length_scale: float | None,
    reference_point: ArrayLike | None,
    first_column: FirstColumn | None,
) -> tuple[float | None, ArrayLike | None, FirstColumn | None]:
    """Check the options that say what a table leaves unstated. Gives all but the water, converted."""
    if not isinstance(water, Water | None) and not is_dict(water):
        raise refusal(water, f"{call}: water", "case.water, or a dict")
    scale = optional(as_number, length_scale, f"{call}: length_scale")
    point = optional(as_numbers, reference_point, f"{call}: reference_point")
    if first_column is None:
        return scale, point, None
    return scale, point, as_choice(first_column, FirstColumn, f"{call}: first_column")
