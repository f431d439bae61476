"""Stored coefficients, checked against the hull and the water that they are to serve."""

import json
import math
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from hydro.case.domain import Domain
from hydro.coefficients.placement import other_placement
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import (
    ASSUMED,
    assumptions_of,
    body_variables,
    modes_of,
    water_of,
    with_variables,
)
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike
from hydro.core.modes import RIGID
from hydro.core.plain import to_plain
from hydro.core.rigid_body import HEAVE
from hydro.statics.body import FloatingBody

# How far volume and waterplane may lie from the case's: round-off for ours, faceting for other solvers'.
_OWN_MISMATCH = 1e-3
_FOREIGN_MISMATCH = 0.1
_PLACES = {"open water": "open water", "sump": "a sump"}


def completed(stored: xr.Dataset, setup: Setup, path: PathLike) -> xr.Dataset:
    """The coefficients read from `path`, about the body's reference point and with its loading."""
    body = setup.body
    stored = move_reference_point(stored, body.reference_point)
    if mismatch := _other_water(stored, setup.domain) or _other_hull(stored, setup):
        raise InputError(f"{path} is not for this case: {mismatch}. Solve it again, or correct the case.")
    if body.loading is None and "hydrostatic_stiffness" in stored:
        return stored
    if "coupled_frequency" in stored and not _same_loading(stored, body):
        raise InputError(
            f"{path} is for another loading, which its modes of pontoon and sump depend on. Solve it again."
        )
    return with_body(stored, body)


def with_body(coefficients: xr.Dataset, body: FloatingBody) -> xr.Dataset:
    """The same water forces on a hull that floats alike but is loaded as `body`.

    A loading says nothing of modes beyond the rigid ones, which keep their own stiffness and inertia.
    """
    variables = body_variables(replace(body, modes=modes_of(coefficients)))
    for name in ("hydrostatic_stiffness", "inertia_matrix"):
        if name in coefficients and variables[name] is not None:
            rigid, variables[name] = variables[name][RIGID, RIGID], coefficients[name].values.copy()
            variables[name][RIGID, RIGID] = rigid
    loaded = with_variables(coefficients.drop_vars("inertia_matrix", errors="ignore"), variables)
    loaded.attrs = {key: value for key, value in loaded.attrs.items() if key != ASSUMED}
    return loaded.assign_attrs(assumptions_of(body))


def _other_water(stored: xr.Dataset, domain: Domain) -> str | None:
    for key, value in water_of(stored):
        if not math.isclose(value, wanted := getattr(domain.water, key), rel_tol=1e-3):
            return f"its water.{key} is {value:g}, and the case's {wanted:g}"
    if stored.attrs.get("method") == "analytic model":
        return None
    if stored.attrs["domain"] != domain.name:
        return f"it holds for {_PLACES[stored.attrs['domain']]}, not {_PLACES[domain.name]}"
    return None


def _other_hull(stored: xr.Dataset, setup: Setup) -> str | None:
    body, is_own = setup.body, "case" in stored.attrs
    if is_own and (changed := _changed_key(json.loads(stored.attrs["case"]), setup)):
        return changed
    allowed = _OWN_MISMATCH if is_own else _FOREIGN_MISMATCH
    for what, unit, found, wanted in _measures(stored, body):
        text = f"its {what} is {found:.5g} {unit}, and the case's {wanted:.5g} {unit}"
        if not math.isclose(found, wanted, rel_tol=allowed):
            return text + ("" if is_own else " (another hull, draft or length scale)")
        if not math.isclose(found, wanted, rel_tol=0.02):
            warn(f"The stored coefficients are for a slightly different hull: {text}.")
    if is_own:
        shift = np.linalg.norm(stored["center_of_buoyancy"].values - body.center_of_buoyancy)
        if shift > allowed * body.volume ** (1 / 3):
            return f"its hull floats at another heel or trim (the centre of buoyancy is {shift:.3g} m away)"
    return other_placement(stored, body)


def _changed_key(stored: dict[str, Any], setup: Setup) -> str | None:
    """The first difference in what the water forces depend on. A mesh file may have moved."""
    tables = {"hull": setup.body.hull, "solver": setup.solver, "sump": getattr(setup.domain, "sump", None)}
    current: dict[str, Any] = {
        name: to_plain(table.model_dump()) if table else {} for name, table in tables.items()
    }
    keys = [("hull", key) for key in current["hull"] if key in setup.body.hull.wetted_keys()] + [
        ("solver", "gap_damping")
    ]
    keys += [("sump", key) for key in current["sump"] if stored["sump"]]
    for table, key in keys:
        if (found := stored[table].get(key)) != (wanted := current[table][key]):
            return f"its {table}.{key} is {found}, and the case's {wanted}"
    return None


def _measures(stored: xr.Dataset, body: FloatingBody) -> list[tuple[str, str, float, float]]:
    measures = []
    if "volume" in stored:
        measures.append(("displaced volume", "m³", float(stored["volume"]), body.volume))
    if "hydrostatic_stiffness" in stored:
        found = stored["hydrostatic_stiffness"].values[HEAVE, HEAVE]
        measures.append(("heave stiffness", "N/m", found, body.stiffness[HEAVE, HEAVE]))
    return measures


def _same_loading(stored: xr.Dataset, body: FloatingBody) -> bool:
    def same(name: str, matrix: Floats | None) -> bool:
        if matrix is None or name not in stored:
            return matrix is None and name not in stored
        return np.allclose(stored[name][RIGID, RIGID], matrix, rtol=1e-6, atol=1e-9 * np.abs(matrix).max())

    return same("inertia_matrix", body.inertia) and same("hydrostatic_stiffness", body.stiffness)
