"""Tidy CSV: one row for each entry, with its unit beside it."""

import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from hydro.coefficients.qtf import kinds_of, second_order_names
from hydro.coefficients.schema import modes_of
from hydro.coefficients.state_space import describe_ringing
from hydro.coefficients.variables import FORCE, MATRIX, PAIRS, POINT, RADIATION
from hydro.core.modes import mode_name
from hydro.exchange.format import Contents, Format, Request
from hydro.exchange.second_order import drift_source, tolerance_faults

# Each file holds the variables that have exactly these dimensions.
_FILES = {
    "radiation": RADIATION,
    "excitation": FORCE,
    "drift": FORCE,
    "qtf": PAIRS,
    "matrices": MATRIX,
    "frequencies": ("omega",),
    "impulse_response": ("time", *MATRIX),
    "resonances": ("resonance",),
    "coupled_modes": ("coupled_mode",),
}
_HEADERS = {
    "omega": "omega_rad_s",
    "omega_2": "omega_2_rad_s",
    "wave_direction": "heading_deg",
    "time": "time_s",
}
_STATE_SPACE = ("state_space_a", "state_space_b", "state_space_c")
_ATTRIBUTES = (
    "name",
    "method",
    "domain",
    "excitation",
    "assumed",
    "unknown",
    "support",
    "drift_method",
    "conventions",
)
_BYTE_ORDER_MARK = "\ufeff"  # a spreadsheet needs it to read the user's words as UTF-8


class Csv(Format):
    program = "CSV"
    takes_sump = True
    takes_unsolved_modes = True

    def holds_state_space(self, coefficients: xr.Dataset) -> bool:
        return True

    def contents(self, request: Request) -> Contents:
        files = {}
        for title, table in _tables(request).items():
            text = table.to_csv(index=False, lineterminator="\n")
            if title == "about" or not text.isascii():
                text = _BYTE_ORDER_MARK + text
            files[f"_{title}.csv"] = text
        return Contents(files)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        caveats = tolerance_faults(request)
        if ringing := describe_ringing(request.coefficients):
            caveats.append(ringing)
        return caveats


FORMAT = Csv()


def _tables(request: Request) -> dict[str, pd.DataFrame]:
    coefficients = request.coefficients
    modes = modes_of(coefficients)
    rotations = np.array(modes.names)[modes.is_rotation].tolist()
    drift = drift_source(coefficients, request.qtf)
    sources = {
        "excitation": coefficients.drop_vars(second_order_names(coefficients)),
        "drift": drift[second_order_names(drift)],
        "qtf": _with_marks_for_each_row(request.second_order),
    }
    tables = {"about": _about(coefficients)}
    for title, dims in _FILES.items():
        source = sources.get(title, coefficients)
        variables = [variable for variable in source.data_vars.values() if variable.dims == dims]
        if variables and variables[0].size:
            tables[title] = _table(variables, rotations)
    if coefficients.sizes.get("state"):
        tables["state_space"] = pd.concat(_entries(coefficients[name]) for name in _STATE_SPACE)
    return tables


def _with_marks_for_each_row(qtf: xr.Dataset) -> xr.Dataset:
    for kind in kinds_of(qtf):
        if (name := f"{kind}_tolerance_met") in qtf:
            qtf = qtf.assign({name: qtf[name].broadcast_like(qtf[f"{kind}_force"]).transpose(*PAIRS)})
    return qtf


def _table(variables: list[xr.DataArray], rotations: list[str]) -> pd.DataFrame:
    """Make a row for each entry. A variable's `units` lists its unit for no, one and two `rotations`."""
    dims = variables[0].dims
    table = pd.MultiIndex.from_product([variables[0][dim].values for dim in dims], names=dims).to_frame(False)
    if "wave_direction" in table:
        table["wave_direction"] = np.degrees(table["wave_direction"]).round(9)
    rotation_counts = table.filter(MATRIX).isin(rotations).to_numpy(dtype=int).sum(axis=1)
    for dim in set(MATRIX) & set(dims):
        table[dim] = table[dim].map({name: _as_text(str(name)) for name in variables[0][dim].values})
    for variable in variables:
        table = table.assign(**_columns(str(variable.name), variable.values.ravel()))
        if (units := variable.attrs.get("units", "1")) != "1":
            table[f"{variable.name}_unit"] = np.take(units.split(", "), rotation_counts, mode="clip")
    return table.rename(columns=_HEADERS)


def _columns(name: str, values: NDArray[Any]) -> dict[str, Any]:
    if values.dtype.kind in "UO":
        return {name: [_as_text(str(value)) for value in values]}
    if values.dtype.kind != "c":
        return {name: values}
    parts = {
        "real": values.real,
        "imag": values.imag,
        "modulus": abs(values),
        "phase_deg": np.angle(values, deg=True),
    }
    return {f"{name}_{part}": column for part, column in parts.items()}


def _entries(matrix: xr.DataArray) -> pd.DataFrame:
    """List the entries that are not zero, with rows and columns counted from 1."""
    rows, columns = np.nonzero(matrix.values)
    name = str(matrix.name).removeprefix("state_space_")
    values = {"matrix": name, "row": rows + 1, "column": columns + 1, "value": matrix.values[rows, columns]}
    return pd.DataFrame(values | {"unit": matrix.attrs["units"]})


def _about(coefficients: xr.Dataset) -> pd.DataFrame:
    """List the attributes, and the variables that are one number or one point for each body."""
    rows: list[tuple[str, str | float, str]] = []
    for key in _ATTRIBUTES:
        if key in coefficients.attrs:
            rows.append((key, _as_text(str(coefficients.attrs[key])), ""))
    for name, variable in coefficients.variables.items():
        bodies, dims = [""], variable.dims
        if dims[:1] == ("body",):
            bodies, dims = coefficients["body"].values.tolist(), dims[1:]
        if dims not in ((), POINT) or variable.dtype.kind != "f":
            continue
        parts = [f"{name}_{axis}" for axis in "xyz"] if dims == POINT else [str(name)]
        keys = [_as_text(mode_name(body, part)) for body in bodies for part in parts]
        for key, value in zip(keys, variable.values.ravel().tolist(), strict=True):
            rows.append((key, value, variable.attrs.get("units", "")))
    return pd.DataFrame(rows, columns=["quantity", "value", "unit"])


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from seeing a formula or a number, wherever it splits the line."""
    guarded = re.sub(r"([;,])(?=[\s\"]*[-=+@])", r"\1'", " ".join(text.split()))
    return guarded if guarded[:1].isalpha() else f"'{guarded}"
