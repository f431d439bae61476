"""WEC-Sim: the NetCDF file that BEMIO's readCAPYTAINE takes, about the centre of gravity."""

import re

import xarray as xr

from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import CONVENTIONS
from hydro.core.rigid_body import ROTATIONS
from hydro.exchange.contents import Contents, Setting, require

_FORCES = ("Froude_Krylov_force", "diffraction_force")
_BODY = ("hydrostatic_stiffness", "center_of_mass", "center_of_buoyancy", "volume")


def wecsim_contents(coefficients: xr.Dataset) -> Contents:
    require(coefficients, "WEC-Sim", *_FORCES, *_BODY)
    moved = move_reference_point(coefficients, coefficients["center_of_mass"].values)
    names = ["added_mass", "radiation_damping", "excitation_force", *_FORCES, *_BODY]
    names += [name for name in ("inertia_matrix", "added_mass_infinite_frequency") if name in moved]
    if moved.sizes.get("state"):
        names += [str(name) for name in moved if str(name).startswith(("impulse_response", "state_space"))]
    # BEMIO splits a name at "+" into several bodies.
    body_name = re.sub(r"[^A-Za-z0-9]+", "_", str(moved.attrs.get("name", ""))).strip("_")[:60] or "hull"
    stored = moved[names].assign_coords(body_name=body_name)
    # MATLAB reverses the dimensions, and BEMIO turns them back for every matrix but this one.
    stored["hydrostatic_stiffness"] = stored["hydrostatic_stiffness"].T
    stored.attrs = {"conventions": CONVENTIONS}
    return Contents({".nc": stored}, _mass_settings(moved))


def _mass_settings(moved: xr.Dataset) -> dict[str, Setting]:
    settings: dict[str, Setting] = {"body.mass": float(moved["mass"])} if "mass" in moved else {}
    if "inertia_matrix" in moved:
        settings["body.inertia"] = moved["inertia_matrix"].values.diagonal()[ROTATIONS].tolist()
    return settings
