"""WEC-Sim: the NetCDF file that BEMIO's readCAPYTAINE takes, about the centre of gravity."""

import math
import re

import numpy as np
import xarray as xr

from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import ASSUMED, CONVENTIONS
from hydro.exchange.contents import Contents, Setting, central_inertia, require
from hydro.exchange.headings import first_heading, with_heading_zero

_FORCES = ("Froude_Krylov_force", "diffraction_force")
_BODY = ("hydrostatic_stiffness", "center_of_mass", "center_of_buoyancy", "volume")
_LIMITS = ("added_mass_infinite_frequency", "state_space_added_mass")


def wecsim_contents(coefficients: xr.Dataset, name: str) -> Contents:
    require(coefficients, "WEC-Sim", *_FORCES, *_BODY)
    coefficients = with_heading_zero(coefficients, "WEC-Sim")
    moved = move_reference_point(coefficients, coefficients["center_of_mass"].values)
    names = ["added_mass", "radiation_damping", "excitation_force", *_FORCES, *_BODY]
    names += [each for each in ("inertia_matrix", _LIMITS[0]) if each in moved]
    if moved.sizes.get("state"):
        names += [str(each) for each in moved if str(each).startswith(("impulse_response", "state_space"))]
    # BEMIO splits a name at "+" into several bodies.
    body_name = re.sub(r"[^A-Za-z0-9]+", "_", str(moved.attrs.get("name", ""))).strip("_")[:60] or "hull"
    stored = moved[names].assign_coords(body_name=body_name)
    # MATLAB reverses the dimensions, and BEMIO turns them back for every matrix but this one.
    stored["hydrostatic_stiffness"] = stored["hydrostatic_stiffness"].T
    stored.attrs = {"conventions": CONVENTIONS} | {
        key: moved.attrs[key] for key in {ASSUMED} & set(moved.attrs)
    }
    settings, memory = _settings(moved), _memory(moved)
    scripts = {
        "_bemio.m": _bemio_script(stored, name.replace("'", "''"), memory),
        "_wecSimInputFile.m": _input_lines(stored, name.replace("'", "''"), memory, settings),
    }
    return Contents({".nc": stored, **scripts}, settings)


def _settings(moved: xr.Dataset) -> dict[str, Setting]:
    settings: dict[str, Setting] = {"body.mass": float(moved["mass"])} if "mass" in moved else {}
    if (inertia := central_inertia(moved)) is not None:
        # WEC-Sim adds the added mass's entries to the products, so they have the tensor's sign.
        settings["body.inertia"] = inertia.diagonal().tolist()
        settings["body.inertiaProducts"] = inertia[np.triu_indices(3, 1)].tolist()
    return settings | {"waves.direction": first_heading(moved)}


def _memory(moved: xr.Dataset) -> int:
    """How long the impulse responses last (s), as far as the steps of frequency can show it."""
    omega = moved["omega"].values
    shown = math.pi / np.diff(omega).max() if len(omega) > 1 else math.inf
    lasting = float(moved["time"][-1]) if moved.sizes.get("state") else 60.0
    return math.ceil(min(shown, lasting))


def _bemio_script(stored: xr.Dataset, name: str, memory: int) -> str:
    steps = max(1000, stored.sizes["omega"], math.ceil(4 * memory * float(stored["omega"][-1]))) + 1
    lines = [
        f"% Run this in the folder of {name}.nc, with WEC-Sim on the path. It writes {name}.h5.",
        "hydro = struct();",
        f"hydro = readCAPYTAINE(hydro, '{name}.nc');",
        f"hydro = radiationIRF(hydro, {memory}, {steps}, {steps}, [], []);",
    ]
    if limit := next((each for each in _LIMITS if each in stored), None):
        lines += [
            "% radiationIRF guesses this limit from the frequencies, and can miss it by a quarter.",
            f"hydro.Ainf = transpose(ncread('{name}.nc', '{limit}')) / hydro.rho;",
        ]
    lines += [
        "hydro = radiationIRFSS(hydro, [], []);",
        f"hydro = excitationIRF(hydro, {memory}, {2 * steps - 1}, {steps}, [], []);",
        "writeBEMIOH5(hydro);",
    ]
    return "\n".join(lines) + "\n"


def _input_lines(stored: xr.Dataset, name: str, memory: int, settings: dict[str, Setting]) -> str:
    def typed(value: Setting) -> str:
        return f"[{' '.join(map(typed, value))}]" if isinstance(value, list) else f"{value + 0.0:.8g}"

    values = {"simu.rho": float(stored["rho"]), "simu.gravity": float(stored["g"]), "simu.cicEndTime": memory}
    lines = [
        "% Paste this into wecSimInputFile.m, after the lines that make simu and waves.",
        f"body(1) = bodyClass('hydroData/{name}.h5');",
        f"body(1).geometryFile = 'geometry/{name}.stl';  % yours, with its origin at the centre of gravity",
        *(
            f"{key.replace('body.', 'body(1).')} = {typed(value)};"
            for key, value in {**values, **settings}.items()
        ),
    ]
    if "body.mass" not in settings:
        lines.append("body(1).mass = 'equilibrium';")
    if "body.inertia" not in settings:
        lines.append("% The coefficients hold no inertia: add body(1).inertia = [Ixx Iyy Izz], in kg m^2.")
    return "\n".join(lines) + "\n"
