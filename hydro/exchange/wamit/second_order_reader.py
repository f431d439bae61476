"""WAMIT's tables of second-order forces as a dataset of their own, or added to that of a `.1` table."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.schema import assemble
from hydro.coefficients.variables import DRIFT_UNITS, FORCE, PAIRS
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HORIZONTAL
from hydro.exchange.wamit.first_column import FirstColumn, frequencies_of
from hydro.exchange.wamit.parameters import beside, exported_parameters
from hydro.exchange.wamit.run_files import run_parameters
from hydro.exchange.wamit.scales import WIDENING, Scales, settled_scales
from hydro.exchange.wamit.second_order_tables import (
    BY_MOMENTUM,
    BY_PRESSURE,
    QTF_KINDS,
    SUFFIXES,
    SecondOrderTable,
    highest_force,
    names_frequencies,
    read_second_order,
    second_order_rows,
)
from hydro.exchange.wamit.tables import are_printed_alike


def read_wamit_qtf(
    path: Path,
    water: Water | None,
    length_scale: float | None,
    reference_point: ArrayLike | None,
    first_column: FirstColumn | None,
) -> xr.Dataset:
    """Read the table `path`, and those of the same name that have its periods and headings."""
    rows, exported = second_order_rows(path), exported_parameters(path)
    if first_column is None and names_frequencies(rows):
        raise InputError(
            f"{path}: its header names frequencies, where WAMIT writes periods. If the table follows WAMIT's "
            "other conventions, say what it holds, as in `hydro convert --first-column omega`."
        )
    stated = exported or run_parameters(path, highest_force(rows))
    table = read_second_order(rows, stated.modes, is_own=exported is not None)
    scales, point = settled_scales(path, stated, water, length_scale, reference_point, "load_qtf")
    omega = frequencies_of(path, table.column, first_column or "period", scales.water)
    if first_column in (None, "period"):
        omega = _as_chosen(omega, table.column)
    attrs = {"name": path.stem, "method": "WAMIT tables", "source": path.name}
    empty = assemble(scales.water, point, omega, np.radians(table.headings_deg), {}, attrs, scales.modes)
    tables = {path.suffix.lower(): table}
    tables |= _tables_beside(path, table.column, table.headings_deg, scales, is_own=exported is not None)
    return _with_forces(empty, tables, scales, path)


def with_second_order(
    coefficients: xr.Dataset, main: Path, column: Floats, scales: Scales, *, is_own: bool
) -> xr.Dataset:
    """Add the tables that lie beside the `.1` file `main`, and sort the dataset by frequency.

    coefficients: still in the order of `column`, which is the first column of that file.
    """
    headings = np.degrees(coefficients["wave_direction"].values)
    tables = _tables_beside(main, column, headings, scales, is_own=is_own)
    return _with_forces(coefficients, tables, scales, main)


def _tables_beside(
    main: Path, column: Floats, headings_deg: Floats, scales: Scales, *, is_own: bool
) -> dict[str, SecondOrderTable]:
    """Read the other tables of that name.

    One that does not fit, or is damaged, is left out with a warning.
    """
    tables = {}
    for suffix in SUFFIXES:
        if suffix == main.suffix.lower() or (path := beside(main, suffix)) is None:
            continue
        try:
            table = read_second_order(second_order_rows(path), scales.modes, is_own=is_own)
        except InputError as reason:
            warn(f"{path.name} is left out. {reason}")
            continue
        has_periods = are_printed_alike(table.column, column)
        if has_periods and are_printed_alike(table.headings_deg, headings_deg):
            tables[suffix] = table
        else:
            warn(
                f"{path} is left out, because it has other {'headings' if has_periods else 'periods'} than "
                f"{main.name}. Give it as the QTF (`qtf=` or --qtf), or read it alone with `load_qtf` or "
                "`hydro convert`."
            )
    return tables


def _with_forces(
    dataset: xr.Dataset, tables: dict[str, SecondOrderTable], scales: Scales, main: Path
) -> xr.Dataset:
    forces = {suffix: table.values * scales.drift for suffix, table in tables.items()}
    variables: dict[str, Any] = {}
    for suffix, kind in QTF_KINDS.items():
        if suffix in forces:
            variables[f"{kind}_force"] = PAIRS, forces[suffix], _labels(f"Force at the {kind} frequency")
    if variables:
        second = dataset["omega"].attrs | {"long_name": "Angular frequency of the second wave"}
        dataset = dataset.assign_coords(omega_2=("omega_2", dataset["omega"].values, second))
    if ".8" in forces or ".9" in forces:
        if ".9" in forces:
            drift = forces[".9"].real.copy()
            variables[BY_PRESSURE] = FORCE, drift.copy(), _labels("Mean drift force by pressure integration")
        else:
            drift = forces[".8"].real.copy()
            warn(
                f"{main.stem}.8 holds the mean drift in surge, sway and yaw only, and there is no .9 table "
                "to go with it. The zeros in heave, roll and pitch are not results."
            )
        if ".8" in forces:
            drift[..., HORIZONTAL] = forces[".8"].real[..., HORIZONTAL]
        variables[BY_MOMENTUM] = FORCE, drift, _labels("Mean drift force")
        dataset = dataset.assign_attrs(drift_method="momentum" if ".8" in forces else "pressure")
    dataset = dataset.assign(variables)
    return dataset.sortby([dim for dim in PAIRS[:2] if dim in dataset.dims])


def _labels(long_name: str) -> dict[str, str]:
    return {"units": DRIFT_UNITS, "long_name": long_name}


def _as_chosen(omega: Floats, periods: Floats) -> Floats:
    """Round the frequencies, if they then give these periods.

    WAMIT prints only five or six digits of them.
    """

    def rounded(values: Floats, digits: int) -> Floats:
        return np.array([float(f"{value:.{digits}g}") for value in values])

    if np.allclose(rounded(omega, 4), omega, rtol=1.1 * WIDENING, atol=0):
        return rounded(omega, 4)
    chosen = rounded(omega, 3)
    fits = any(np.array_equal(rounded(2 * np.pi / chosen, digits), periods) for digits in (5, 6))
    return chosen if fits else omega
