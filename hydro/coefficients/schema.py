"""Building the dataset that every solver yields and every analysis reads."""

import json
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib import metadata
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.case import Case, laid_out
from hydro.case.domain import Basin
from hydro.case.environment import Water
from hydro.case.excitation import EXCITATIONS, Excitation
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import (
    COORDINATES,
    FORCE,
    FORCE_UNITS,
    MATRIX,
    OF_EACH_BODY,
    POINT,
    VARIABLES,
)
from hydro.core.errors import ConvergenceError
from hydro.core.modes import Modes
from hydro.core.plain import to_plain
from hydro.core.waves import wavenumber
from hydro.geometry.pose import Placement
from hydro.statics.assembly import Assembly

FORMAT_VERSION = 2  # it adds several bodies; a dataset of one hull is still written as version 1
ASSUMED = "assumed"  # the attribute that names what no input gave
SUPPORT = "support"  # the attribute of a hull that is fixed, tethered, or moored by lines and forces
UNKNOWN = "unknown"  # the attribute of another solver's results whose stiffness C45 is not known
FORMULAS = {"papers": "analytic model", "corrected": "corrected formula"}  # the attribute `method` of each

CONVENTIONS = (
    "SI units. Water axes: z up from still water. Time factor exp(-i omega t). wave_direction is where the "
    "waves travel to, from +x towards +y; their phase refers to the origin. Rotations and moments are about "
    "rotation_center. influenced_dof is the force and radiating_dof the motion. Where several units are "
    "listed, they are for no, one and two rotations among an entry's modes."
)
_OF_BODIES = " Each body's modes are about its own rotation_center, along axes turned by its body_heading."


def build_dataset(
    setup: Setup, *, method: str, attrs: Mapping[str, Any] | None = None, **variables: Any
) -> xr.Dataset:
    """The dataset of a setup, about its body's reference point.

    Each of `variables` is an array named in `VARIABLES`, or any other as (dims, values, attrs); None is
    left out. `excitation_force` defaults to the sum of its two parts.
    """
    assembly, domain = setup.assembly, setup.domain
    attrs = {"method": method, "domain": domain.name, "excitation": domain.excitation.name, **(attrs or {})}
    attrs = {**attrs, **assumptions_of(assembly)}
    variables = body_variables(assembly) | variables
    dataset = assemble(
        domain.water, assembly.reference_point, setup.omega, setup.headings, variables, attrs, assembly.modes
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
        if isinstance(solved.domain, Basin):  # lines may have moved the hull within it
            made_with["sump"] = to_plain(solved.domain.sump.model_dump())
    elif "case" in dataset.attrs:
        made_with = {key: json.loads(dataset.attrs["case"])[key] for key in ("waves", "solver")}
        if stored := json.loads(dataset.attrs["case"]).get("sump"):
            made_with["sump"] = stored
    else:
        return dataset.assign_attrs(name=case.name)
    tables = to_plain(laid_out(case).model_dump())  # so a reader finds one table for each body
    return dataset.assign_attrs(name=case.name, case=_attribute(tables | made_with))


def modes_of(coefficients: xr.Dataset) -> Modes:
    headings = coefficients["body_heading"].values.tolist() if "body_heading" in coefficients.coords else ()
    dim = (
        "radiating_dof" if "radiating_dof" in coefficients.coords else "influenced_dof"
    )  # a QTF has forces only
    return _modes_named(tuple(map(str, coefficients[dim].values.tolist())), tuple(headings))


@lru_cache(maxsize=8)  # each body of a farm asks for them
def _modes_named(names: tuple[str, ...], headings: tuple[float, ...]) -> Modes:
    return Modes(names, headings=headings)


def is_imported(coefficients: xr.Dataset) -> bool:
    """Every importer names the file that it read."""
    return "source" in coefficients.attrs


def has_gap_damping(dataset: xr.Dataset) -> bool:
    return bool(json.loads(dataset.attrs.get("case", "{}")).get("solver", {}).get("gap_damping"))


def excitation_of(coefficients: xr.Dataset) -> Excitation:
    return EXCITATIONS[coefficients.attrs.get("excitation", "waves")]


def assumptions_of(assembly: Assembly) -> dict[str, str]:
    """Without a loading, the centre of gravity is put in the waterplane above the centre of buoyancy."""
    attrs = {ASSUMED: "center_of_mass"} if any(body.loading is None for body in assembly.bodies) else {}
    body = assembly.bodies[0]
    support = (body.support or ("moored" if body.site.ties else "")) if assembly.is_one_hull else ""
    return attrs | ({SUPPORT: support} if support else {})


def with_assumption_marked(stored: xr.Dataset) -> xr.Dataset:
    """The first release's files show an assumed centre of gravity only by a case without a loading."""
    has_none = '"loading": null' in str(stored.attrs.get("case", "")) and "center_of_mass" in stored
    if has_none and np.abs(stored["center_of_mass"].values[..., -1]).max() < 1e-9:
        return stored.assign_attrs({ASSUMED: "center_of_mass"})
    return stored


def body_variables(assembly: Assembly) -> dict[str, Any]:
    """What the dataset holds of the bodies."""
    return {
        "hydrostatic_stiffness": assembly.stiffness,
        "inertia_matrix": assembly.inertia,
        "mass": assembly.values(lambda body: body.mass),
        "volume": assembly.values(lambda body: body.volume),
        "draught": assembly.values(lambda body: body.draft),
        "center_of_mass": assembly.points(lambda body: body.center_of_gravity),
        "center_of_buoyancy": assembly.points(lambda body: body.center_of_buoyancy),
    }


def assemble(
    water: Water,
    reference_point: ArrayLike,
    omega: ArrayLike,
    headings: ArrayLike,
    variables: Mapping[str, Any],
    attrs: Mapping[str, Any],
    modes: Modes | None = None,
) -> xr.Dataset:
    """A dataset that needs no case, as for another solver's tables. Headings are in radians."""
    omega, modes = np.asarray(omega, dtype=float), modes or Modes()
    bodies = [name for name in modes.rigid if name]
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
        "rotation_center": modes.of_bodies(reference_point) if bodies else reference_point,
    }
    coords: dict[str, Any] = {
        name: (
            dims_of(name, dims, bool(bodies)),
            np.array(values[name], dtype=float),
            {"units": units, "long_name": long_name},
        )
        for name, (dims, units, long_name) in COORDINATES.items()
    }
    coords |= {
        "influenced_dof": list(modes.names),
        "radiating_dof": list(modes.names),
        "space_coordinate": list("xyz"),
    }
    if bodies:
        labels = {"units": "rad", "long_name": "Turn of the body's modes about z"}
        coords |= {
            "body": bodies,
            "body_heading": ("body", list(modes.headings or [0.0] * len(bodies)), labels),
        }
    described = {
        "format_version": FORMAT_VERSION if bodies else 1,
        "conventions": CONVENTIONS + _OF_BODIES * bool(bodies),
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
            name: _labelled(name, value, force_units, "body" in dataset.dims) if name in VARIABLES else value
            for name, value in variables.items()
            if value is not None
        }
    )


def dims_of(name: str, dims: tuple[str, ...], has_bodies: bool) -> tuple[str, ...]:
    return ("body", *dims) if has_bodies and name in OF_EACH_BODY else dims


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


def _labelled(name: str, values: ArrayLike, force_units: str, has_bodies: bool) -> xr.Variable:
    dims, units, long_name = VARIABLES[name]
    kind: type = float if units else str
    if name.endswith("_force") or np.iscomplexobj(values):
        kind = complex
    if dims[1:] == FORCE[1:]:
        units = force_units
    labels = {"long_name": long_name} | ({"units": units} if units else {})
    return xr.Variable(dims_of(name, dims, has_bodies), np.array(values, dtype=kind), labels)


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


def radiation_of_body(coefficients: xr.Dataset, number: int, placement: Placement) -> xr.Dataset:
    """Its own coefficients while the others lie still, as a dataset of one hull in its own water axes."""
    modes = modes_of(coefficients)
    own = coefficients.drop_dims(["time", "state", "source_state"], errors="ignore")
    own = own.drop_vars([name for name, each in own.data_vars.items() if "wave_direction" in each.dims])
    first, stop = np.searchsorted(modes.owners, [number, number + 1])
    own = own.isel({"body": number} | dict.fromkeys(MATRIX, slice(first, stop)))
    names = [str(name).removeprefix(f"{own['body'].item()}__") for name in own["radiating_dof"].values]
    own = own.drop_vars(["body", "body_heading"]).assign_coords(dict.fromkeys(MATRIX, names))
    for name in OF_EACH_BODY:
        if name in own.variables and own[name].dims == POINT:
            own[name] = own[name].variable.copy(data=placement.to_own(own[name].values))
    return own
