"""Building the dataset that every solver yields and every analysis reads."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.case import Case
from hydro.case.environment import Water
from hydro.case.excitation import EXCITATIONS, Excitation
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import COORDINATES, FORCE, FORCE_UNITS, VARIABLES
from hydro.core.errors import ConvergenceError
from hydro.core.modes import Modes
from hydro.core.plain import to_plain
from hydro.core.rigid_body import DOFS
from hydro.core.waves import wavenumber
from hydro.statics.body import FloatingBody

FORMAT_VERSION = 1
ASSUMED = "assumed"  # the attribute that names what no input gave

CONVENTIONS = (
    "SI units. Water axes: z up from still water. Time factor exp(-i omega t). wave_direction is where the "
    "waves travel to, from +x towards +y; their phase refers to the origin. Rotations and moments are about "
    "rotation_center. influenced_dof is the force and radiating_dof the motion. Where several units are "
    "listed, they are for no, one and two rotations among an entry's modes."
)


def build_dataset(
    setup: Setup, *, method: str, attrs: Mapping[str, Any] | None = None, **variables: Any
) -> xr.Dataset:
    """The dataset of a setup, about its body's reference point.

    Each of `variables` is an array named in `VARIABLES`, or any other as (dims, values, attrs); None is
    left out. `excitation_force` defaults to the sum of its two parts.
    """
    body, domain = setup.body, setup.domain
    attrs = {"method": method, "domain": domain.name, "excitation": domain.excitation.name, **(attrs or {})}
    attrs = {**attrs, **assumptions_of(body)}
    variables = body_variables(body) | variables
    dataset = assemble(
        domain.water, body.reference_point, setup.omega, setup.headings, variables, attrs, body.modes.names
    )
    if problem := first_non_finite(dataset):
        raise ConvergenceError(f"The {method} gave no finite {problem}.")
    return dataset


def labelled(dataset: xr.Dataset, case: Case, solved: Setup | None = None) -> xr.Dataset:
    """With the case's name and tables; its waves and solver are those that the coefficients were made with.

    Without `solved` they stay as the dataset has them, and another solver's gets the name alone.
    """
    if solved is not None:
        made_with = to_plain({"waves": solved.waves.model_dump()})
    elif "case" in dataset.attrs:
        made_with = {key: json.loads(dataset.attrs["case"])[key] for key in ("waves", "solver")}
    else:
        return dataset.assign_attrs(name=case.name)
    return dataset.assign_attrs(name=case.name, case=_attribute(to_plain(case.model_dump()) | made_with))


def modes_of(coefficients: xr.Dataset) -> Modes:
    return Modes(tuple(map(str, coefficients["radiating_dof"].values)))


def excitation_of(coefficients: xr.Dataset) -> Excitation:
    return EXCITATIONS[coefficients.attrs.get("excitation", "waves")]


def assumptions_of(body: FloatingBody) -> dict[str, str]:
    """Without a loading, the centre of gravity is put in the waterplane above the centre of buoyancy."""
    return {ASSUMED: "center_of_mass"} if body.loading is None else {}


def with_assumption_marked(stored: xr.Dataset) -> xr.Dataset:
    """The first release's files show an assumed centre of gravity only by a case without a loading."""
    has_none = '"loading": null' in str(stored.attrs.get("case", "")) and "center_of_mass" in stored
    if has_none and np.abs(stored["center_of_mass"].values[..., -1]).max() < 1e-9:
        return stored.assign_attrs({ASSUMED: "center_of_mass"})
    return stored


def body_variables(body: FloatingBody) -> dict[str, Any]:
    """What the dataset holds of the floating hull."""
    return {
        "hydrostatic_stiffness": body.modes.padded(body.stiffness),
        "inertia_matrix": None if body.inertia is None else body.modes.padded(body.inertia),
        "mass": body.mass,
        "volume": body.volume,
        "draught": body.draft,
        "center_of_mass": body.center_of_gravity,
        "center_of_buoyancy": body.center_of_buoyancy,
    }


def assemble(
    water: Water,
    reference_point: ArrayLike,
    omega: ArrayLike,
    headings: ArrayLike,
    variables: Mapping[str, Any],
    attrs: Mapping[str, Any],
    modes: Sequence[str] = DOFS,
) -> xr.Dataset:
    """A dataset that needs no case, as for another solver's tables. Headings are in radians."""
    omega = np.asarray(omega, dtype=float)
    k = wavenumber(omega, water.depth, water.gravity)
    values = {
        "omega": omega,
        "period": 2 * np.pi / omega,
        "wavenumber": k,
        "wavelength": 2 * np.pi / k,
        "wave_direction": headings,
        "rho": water.density,
        "g": water.gravity,
        "water_depth": water.depth,
        "forward_speed": 0.0,
        "rotation_center": reference_point,
    }
    coords: dict[str, Any] = {
        name: (dims, np.array(values[name], dtype=float), {"units": units, "long_name": long_name})
        for name, (dims, units, long_name) in COORDINATES.items()
    }
    coords |= {"influenced_dof": list(modes), "radiating_dof": list(modes), "space_coordinate": list("xyz")}
    described = {
        "format_version": FORMAT_VERSION,
        "conventions": CONVENTIONS,
        "domain": "open water",
        "excitation": "waves",
        "versions": _versions(),
        **attrs,
    }
    stored = {key: _attribute(value) for key, value in described.items() if value is not None}
    dataset = with_variables(xr.Dataset(coords=coords, attrs=stored), variables)
    if "excitation_force" not in dataset and {"Froude_Krylov_force", "diffraction_force"} <= set(dataset):
        total = dataset["Froude_Krylov_force"].values + dataset["diffraction_force"].values
        dataset = with_variables(dataset, {"excitation_force": total})
    return dataset


def with_variables(dataset: xr.Dataset, variables: Mapping[str, Any]) -> xr.Dataset:
    """A copy with more variables, given as to `build_dataset`."""
    force_units = FORCE_UNITS[excitation_of(dataset).name]
    return dataset.assign(
        {
            name: _labelled(name, value, force_units) if name in VARIABLES else value
            for name, value in variables.items()
            if value is not None
        }
    )


def first_non_finite(dataset: xr.Dataset) -> str | None:
    """The name and place of the first NaN or infinity among the data, in words."""
    for name, variable in dataset.data_vars.items():
        if variable.dtype.kind in "fc" and not np.isfinite(variable.values).all():
            if "omega" not in variable.dims:
                return str(name)
            row = np.argwhere(~np.isfinite(variable.values))[0][variable.dims.index("omega")]
            return f"{name} at {dataset['omega'].values[row]:.6g} rad/s"
    return None


def water_of(dataset: xr.Dataset) -> Water:
    """The water that the coefficients hold for."""
    return Water(
        density=float(dataset["rho"]), gravity=float(dataset["g"]), depth=float(dataset["water_depth"])
    )


def _labelled(name: str, values: ArrayLike, force_units: str) -> xr.Variable:
    dims, units, long_name = VARIABLES[name]
    kind = str if not units else complex if name.endswith("_force") else float
    units = force_units if dims == FORCE else units
    labels = {"long_name": long_name} | ({"units": units} if units else {})
    return xr.Variable(dims, np.array(values, dtype=kind), labels)


def _attribute(value: Any) -> str | int | float:
    """NetCDF attributes hold text and numbers; anything else is stored as JSON."""
    value = to_plain(value)
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return value
    return json.dumps(value, ensure_ascii=False)


@cache
def _versions() -> dict[str, str]:
    names = ("pontoon-hydro", "numpy", "scipy", "xarray", "numba", "capytaine")
    return {name: found.version for name in names for found in metadata.distributions(name=name)}
