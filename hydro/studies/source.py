"""The coefficients that the analyses of a case run on: solved, or stored and checked against the case."""

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from hydro.arrays import Floats
from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import body_variables, water_of, with_variables
from hydro.coefficients.storage import load_coefficients
from hydro.errors import InputError, warn
from hydro.files import PathLike
from hydro.plain import to_plain
from hydro.rigid_body import motion_transfer
from hydro.statics.body import Body, floating_body

# How far volume and waterplane may lie from the case's: round-off for ours, faceting for other solvers'.
_OWN_MISMATCH = 1e-3
_FOREIGN_MISMATCH = 0.1


def coefficients_for(case: Case, path: PathLike | None = None) -> xr.Dataset:
    """Solve the case, or load `path` and give it the case's inertia and stiffness.

    A solve covers the natural frequencies even where [waves] lists others.
    """
    if path is None:
        from hydro.bem.solve import solve

        return solve(with_resonances(case, floating_body(case)))
    return completed(load_coefficients(path, water=case.water), case, path)


def completed(stored: xr.Dataset, case: Case, path: PathLike) -> xr.Dataset:
    """The coefficients read from `path`, about the case's reference point and with its loading."""
    body = floating_body(case)
    stored = move_reference_point(stored, case.solver.reference_point)
    if mismatch := _other_water(stored, case) or _other_hull(stored, case, body):
        raise InputError(f"{path} is not for this case: {mismatch}. Solve it again, or correct the case.")
    if case.loading is None and "hydrostatic_stiffness" in stored:
        return stored
    if "coupled_frequency" in stored and not _same_loading(stored, body):
        raise InputError(
            f"{path} is for another loading, which its modes of pontoon and sump depend on. Solve it again."
        )
    return with_body(stored, case, body)


def with_body(coefficients: xr.Dataset, case: Case, body: Body) -> xr.Dataset:
    """The same water forces on a hull that floats alike but is loaded as in `case`."""
    bare = coefficients.drop_vars("inertia_matrix", errors="ignore")
    loaded = with_variables(bare, body_variables(body)).assign_attrs(name=case.name)
    if "case" in loaded.attrs:
        solved = json.loads(loaded.attrs["case"])
        described = to_plain(case.model_dump()) | {key: solved[key] for key in ("waves", "solver")}
        loaded.attrs["case"] = json.dumps(described, ensure_ascii=False)
    return loaded


def with_resonances(case: Case, body: Body) -> Case:
    """The case with enough frequencies to find its natural ones."""
    # Added mass lowers a natural frequency, but between the sloshing modes of a sump it is negative.
    highest = math.inf if case.sump else 1.1 * _highest_dry_frequency(case, body)
    return with_frequencies_between(case, body, 0.0, highest)


def with_frequencies_between(case: Case, body: Body, lowest: float, highest: float) -> Case:
    """The case, with the hull's default frequencies wherever its own leave a gap in that range (rad/s)."""
    if case.waves.omega is None:
        return case
    listed = np.array(case.waves.omega)
    default = frequencies(case.replace({"waves.omega": None}), body)
    is_gap = np.abs(default[:, None] - listed).min(axis=1) > 0.9 * np.gradient(default)
    added = default[is_gap & (default > lowest) & (default < highest)]
    return case.replace({"waves.omega": np.union1d(listed, added)})


def _highest_dry_frequency(case: Case, body: Body) -> float:
    if body.inertia is None:
        return math.sqrt(body.stiffness[2, 2] / body.mass)
    from_center = motion_transfer(case.solver.reference_point - body.center_of_gravity)
    stiffness, inertia = (
        np.diag(from_center.T @ matrix @ from_center) for matrix in (body.stiffness, body.inertia)
    )
    return math.sqrt((stiffness / inertia).max())


def _other_water(stored: xr.Dataset, case: Case) -> str | None:
    for key, value in water_of(stored):
        if not math.isclose(value, wanted := getattr(case.water, key), rel_tol=1e-3):
            return f"its water.{key} is {value:g}, and the case's {wanted:g}"
    if stored.attrs.get("method") == "analytic model":
        return None
    if (stored.attrs["domain"] == "sump") != (case.sump is not None):
        return f"it holds for {'open water, not a sump' if case.sump else 'a sump, not open water'}"
    return None


def _other_hull(stored: xr.Dataset, case: Case, body: Body) -> str | None:
    is_own = "case" in stored.attrs
    if is_own and (changed := _changed_key(json.loads(stored.attrs["case"]), to_plain(case.model_dump()))):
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
    return None


def _changed_key(stored: dict[str, Any], current: dict[str, Any]) -> str | None:
    """The first difference in what the water forces depend on. A mesh file may have moved."""
    keys = [("hull", key) for key in current["hull"] if key != "path"] + [("solver", "gap_damping")]
    keys += [("sump", key) for key in current["sump"] or () if stored["sump"]]
    for table, key in keys:
        if (found := stored[table].get(key)) != (wanted := current[table][key]):
            return f"its {table}.{key} is {found}, and the case's {wanted}"
    return None


def _measures(stored: xr.Dataset, body: Body) -> list[tuple[str, str, float, float]]:
    measures = []
    if "volume" in stored:
        measures.append(("displaced volume", "m³", float(stored["volume"]), body.volume))
    if "hydrostatic_stiffness" in stored:
        found = stored["hydrostatic_stiffness"].values[2, 2]
        measures.append(("heave stiffness", "N/m", found, body.stiffness[2, 2]))
    return measures


def _same_loading(stored: xr.Dataset, body: Body) -> bool:
    def same(name: str, matrix: Floats | None) -> bool:
        if matrix is None or name not in stored:
            return matrix is None and name not in stored
        return np.allclose(stored[name].values, matrix, rtol=1e-6, atol=1e-9 * np.abs(matrix).max())

    return same("inertia_matrix", body.inertia) and same("hydrostatic_stiffness", body.stiffness)
