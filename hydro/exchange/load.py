"""Loading this package's coefficients, or another solver's."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.netcdf import MAX_MEGABYTES, is_netcdf, read_netcdf
from hydro.coefficients.schema import FORMAT_VERSION, UNKNOWN, is_imported, with_assumption_marked
from hydro.coefficients.storage import check_coefficients
from hydro.coefficients.unsolved import UNSOLVED, unsolved_names
from hydro.core.arguments import as_path
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike, check_format_version, check_readable
from hydro.core.table import TableError
from hydro.core.wording import some_of
from hydro.exchange import aqwa
from hydro.exchange.capytaine import from_capytaine
from hydro.exchange.mending import without_failures
from hydro.exchange.nemoh import is_nemoh, read_nemoh
from hydro.exchange.plausibility import check_plausible, faults_of, without_impossible_inertia
from hydro.exchange.points import check_point_agrees
from hydro.exchange.qtf import is_second_order_table, table_options
from hydro.exchange.wamit.first_column import FirstColumn
from hydro.exchange.wamit.reader import SUFFIXES, read_wamit


def load_coefficients(
    path: PathLike,
    *,
    water: Water | Mapping[str, float] | None = None,
    length_scale: float | None = None,
    reference_point: ArrayLike | None = None,
    first_column: FirstColumn | None = None,
) -> xr.Dataset:
    """Read this package's NetCDF file, Capytaine's, WAMIT tables, or the results of NEMOH or AQWA.

    The options say what a file leaves unstated, and a warning lists what had to be assumed.

    Parameters
    ----------
    path : str or path-like
        The NetCDF file, any one of WAMIT's tables, NEMOH's folder or its Nemoh.cal, or AQWA's .AH1 file.
        The other files of the run are found beside it. WAMIT's .8, .9, .12d and .12s tables are among them
        if they have the same periods and headings; `load_qtf` reads the others.
    water : Water or dict, optional
        For tables: `case.water`, or its keys `density` (kg/m³), `gravity` (m/s²) and `depth` (m).
        A depth or gravity that the run's own files state is used instead.
    length_scale : float, optional
        WAMIT's ULEN (m).
    reference_point : array_like of three floats, optional
        The point that the file's rotations are about (m, water axes). Several bodies take one point for
        all, or a row for each.
    first_column : {"period", "omega", "wavenumber", "deep_wavenumber", "wavelength"}, optional
        What the first column of the tables holds (s, rad/s, 1/m, 1/m or m), since HAMS can write each.
        The deep-water wavenumber is ω²/g. By default it is what HAMS's ControlFile.in says, or periods.

    Returns
    -------
    xarray.Dataset
        Coefficients in the form that `solve` gives: SI units, with the time factor exp(-iωt). They have every
        body and mode of the file. A rigid mode that was not solved has zeros, and the analyses hold it.

    Raises
    ------
    InputError
        If a file is missing, cut short or damaged, contradicts the options, or holds coefficients that no
        hull can have.

    Warns
    -----
    HydroWarning
        If another solver's results break a law of physics, as a negative damping does.

    Notes
    -----
    With the length scale L, and r rotations among an entry's modes, WAMIT's added mass is multiplied by
    ρL^(3+r), its damping by ρωL^(3+r), and its forces and stiffness by ρgL^(2+r). Its forces are conjugated,
    because its time factor is exp(+iωt).

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 5, "span": 2},
    ...     loading={"mass": 2000, "center_of_gravity": [0, 0, 0.8], "radii_of_gyration": [1, 1.4, 1.6]},
    ... )
    >>> coefficients = hydro.analytic_coefficients(case)
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "pontoon.nc")
    >>> hydro.save_coefficients(coefficients, path)
    >>> hydro.load_coefficients(path)["added_mass"].dims
    ('omega', 'influenced_dof', 'radiating_dof')
    >>> folder.cleanup()
    """
    path = as_path(path, "load_coefficients: path")
    length_scale, reference_point, first_column = table_options(
        "load_coefficients", water, length_scale, reference_point, first_column
    )

    path = Path(path)
    if isinstance(water, Mapping):
        water = Water(**water)
    if not path.exists() and Path(f"{path}.1").is_file():
        path = Path(f"{path}.1")
    is_stored = False
    try:
        if (kind := _kind_of(path)) == "tables":
            coefficients = read_wamit(path, water, length_scale, reference_point, first_column)
        elif length_scale is not None or first_column is not None:
            raise InputError(f"{path} is in SI units; give a length scale or first column for tables only.")
        elif kind == "nemoh":
            coefficients = read_nemoh(path)
        elif kind == "aqwa":
            coefficients = aqwa.read_aqwa(path)
        else:
            content = read_netcdf(path)
            is_stored = "format_version" in content.attrs
            if is_stored:
                coefficients = _from_ours(content, path)
            else:
                coefficients = _from_other(content, path, reference_point)
    except TableError as error:
        raise InputError(f"{path}: {error}") from None
    check_coefficients(coefficients, str(path))
    check_point_agrees(coefficients, path, reference_point)
    if not is_stored:
        check_plausible(coefficients, path)
        coefficients = without_impossible_inertia(coefficients, path)
    elif is_imported(coefficients):
        # It was converted earlier. It still opens, whole, and its caveats stay with it.
        for fault in faults_of(coefficients):
            warn(f"{path}: {fault.text}")
    _warn_of_gaps(coefficients, path)
    coefficients.encoding["source"] = str(path.absolute())  # as xarray does; exports do not overwrite it
    return coefficients


def _kind_of(path: Path) -> Literal["netcdf", "nemoh", "aqwa", "tables"]:
    if path.is_dir() and is_nemoh(path):
        return "nemoh"
    if is_netcdf(check_readable(path, MAX_MEGABYTES)):
        return "netcdf"
    if is_nemoh(path):
        return "nemoh"
    if path.suffix.lower() in aqwa.SUFFIXES:
        return "aqwa"
    if is_second_order_table(path):
        raise InputError(
            f"{path} holds only second-order forces. Give it as the QTF (`qtf=` or --qtf) beside the .1 "
            "table, or read it with `load_qtf`."
        )
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(
            f"{path} is not a NetCDF file, nor named as a WAMIT table (.1), NEMOH's Nemoh.cal or AQWA's .AH1 "
            "file; give one of those."
        )
    return "tables"


def _warn_of_gaps(coefficients: xr.Dataset, path: Path) -> None:
    if UNSOLVED in coefficients:
        warn(
            f"{path} was not solved for {some_of(unsolved_names(coefficients))}. The analyses hold those "
            "modes still, and the zeros in their coefficients are not results."
        )
    if UNKNOWN in coefficients.attrs:
        warn(
            f"{path}: the stiffness between roll and pitch, C45, is unknown. NEMOH always writes 0 for it, "
            "and this hull has no plane of symmetry along x or y. The hull's case supplies it."
        )


def _from_ours(stored: xr.Dataset, path: Path) -> xr.Dataset:
    check_format_version(stored.attrs["format_version"], path, FORMAT_VERSION)
    return with_assumption_marked(stored)


def _from_other(stored: xr.Dataset, path: Path, reference_point: ArrayLike | None) -> xr.Dataset:
    if not {"added_mass", "radiation_damping"} <= set(stored):
        raise InputError(
            f"{path} holds no added_mass and radiation_damping; check that it is the right file."
        )
    try:
        return without_failures(from_capytaine(stored, path, reference_point), path)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, IndexError) as error:
        raise InputError(f"{path} is not laid out as Capytaine's results are ({error}).") from None
