"""What holds the bodies and stiffens their flexible modes, as far as the dataset's case tells."""

import json
from typing import Any

import numpy as np
import xarray as xr

from hydro.coefficients.schema import SUPPORT, modes_of
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.core.modes import mode_name


def restraint(coefficients: xr.Dataset) -> str | None:
    """The first support or joint in words, or None if none is known."""
    if SUPPORT in coefficients.attrs:
        return f"the hull is {coefficients.attrs[SUPPORT]}"
    case = _case(coefficients)
    for body in case.get("bodies", ()):
        if body["support"]:
            return f"the body {body['name']!r} is {body['support']['type']}"
    if case.get("lines") or case.get("forces"):
        return "the bodies have lines or forces"
    if case.get("gangway"):
        return "a gangway rests on the hull"
    if case.get("joints"):
        return "the bodies have joints"
    return None


def restraint_faults(coefficients: xr.Dataset) -> list[str]:
    """Say that the bodies are held by something which the export leaves out."""
    if held := restraint(coefficients):
        return [f"The export holds no supports or joints, and {held}. Add them in the simulator."]
    return []


def modal_values(coefficients: xr.Dataset, key: str) -> Floats:
    """The structure's own "stiffness" or "damping" in each mode; zero where the case gives none."""
    case = _case(coefficients)
    values = {}
    for body in case.get("bodies") or [case | {"name": ""}]:  # one hull has its modes in the case itself
        for mode in body.get("modes", ()):
            values[mode_name(body["name"], mode["name"])] = mode[key]
    return np.array([values.get(name, 0.0) for name in modes_of(coefficients).names], dtype=float)


def without_structure(coefficients: xr.Dataset) -> xr.Dataset:
    """Other programs take the structure's stiffness from an input of its own, and would count it twice."""
    if "hydrostatic_stiffness" not in coefficients:
        return coefficients
    if "case" not in coefficients.attrs and not modes_of(coefficients).is_rigid.all():
        warn(
            "The stiffness of the flexible modes is exported as a total, because these coefficients do not "
            "say which part comes from the structure. If they include that part, do not add it again in "
            "the other program."
        )
    whole = coefficients["hydrostatic_stiffness"]
    of_water = whole.values - np.diag(modal_values(coefficients, "stiffness"))
    return coefficients.assign(hydrostatic_stiffness=whole.copy(data=of_water))


def _case(coefficients: xr.Dataset) -> dict[str, Any]:
    return dict(json.loads(coefficients.attrs.get("case", "{}")))
