"""WEC-Sim: the NetCDF file that BEMIO's readCAPYTAINE takes, about each centre of gravity."""

import math
import re
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import KINDS, kinds_of
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import ASSUMED, CONVENTIONS, modes_of
from hydro.coefficients.state_space import describe_ringing
from hydro.coefficients.variables import DRIFT_UNITS, FORCE, MATRIX, PAIRS
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.core.rigid_body import DOFS
from hydro.exchange.axes import in_water_axes
from hydro.exchange.format import Contents, Request, Setting, central_inertia, require
from hydro.exchange.headings import first_heading, heading_range
from hydro.exchange.naming import rigid_modes
from hydro.exchange.second_order import drift_source
from hydro.exchange.simulators import Simulator, leftover_faults
from hydro.exchange.structure import modal_values, without_structure
from hydro.exchange.wamit.second_order_tables import BY_MOMENTUM, BY_PRESSURE

_FORCES = ("Froude_Krylov_force", "diffraction_force")
_BODY = ("hydrostatic_stiffness", "center_of_mass", "center_of_buoyancy", "volume")
_LIMITS = ("added_mass_infinite_frequency", "state_space_added_mass")
_UNITS = {
    r"body(\(\d+\))?\.mass": "kg",
    r"body(\(\d+\))?\.inertia(Products)?": "kg·m²",
    r"waves\.direction": "°",
}
# BEMIO prefers these files to the hydrostatics in the NetCDF file beside them.
_NEMOH_FILES = ("Hydrostatics.dat", "KH.dat", "Hydrostatics_0.dat", "KH_0.dat")
_USUAL_MEMORY = 60.0  # s, for impulse responses whose length no fitted model gives
_ROUNDED_PERIOD = 1e-4  # relative; a table prints its periods with five digits

# For each variable, BEMIO's field and the value of body.meanDrift that chooses it. The first is preferred.
_DRIFTS = {BY_MOMENTUM: ("md_mc", 2.0), BY_PRESSURE: ("md_pi", 3.0)}


class WecSim(Simulator):
    program = reader = "WEC-Sim"
    units = _UNITS
    has_one_qtf_heading = True

    def check(self, request: Request) -> None:
        super().check(request)
        require(request.coefficients, self.program, *_FORCES, *_BODY)

    def holds_state_space(self, coefficients: xr.Dataset) -> bool:
        return True

    def contents(self, request: Request) -> Contents:
        request = replace(request, coefficients=in_water_axes(request.coefficients))
        if request.qtf is not None:
            request = replace(request, qtf=in_water_axes(request.qtf))
        return super().contents(request)

    def one_set(self, request: Request) -> Contents:
        structure = _structure_lines(request.coefficients)
        coefficients, qtf = in_water_axes(without_structure(request.coefficients)), request.qtf
        moved = move_reference_point(coefficients, coefficients["center_of_mass"].values)
        if qtf is not None:
            qtf = move_reference_point(qtf, moved["rotation_center"].values)
        stored = _stored_dataset(moved, qtf)
        waves, quoted, memory = request.second_order, request.name.replace("'", "''"), _memory(moved)
        settings = _settings(moved, _second_order_switch(stored)) | {"waves.direction": first_heading(waves)}
        second_order = _second_order_lines(stored, quoted, first_heading(waves))
        scripts = {
            "_bemio.m": _bemio_script(stored, quoted, memory, structure, second_order),
            "_wecSimInputFile.m": _input_lines(stored, quoted, memory, settings, heading_range(waves)),
        }
        return Contents({".nc": stored, **scripts}, settings)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        caveats = super().caveats(request, contents)
        if ringing := describe_ringing(request.coefficients):
            caveats.append(ringing)
        caveats += leftover_faults(request.prefix, contents, ".nc")
        for name in _NEMOH_FILES:
            if (path := Path(request.prefix).parent / name).exists():
                caveats.append(f"BEMIO would take {path} in place of the exported hydrostatics; remove it.")
        return caveats


FORMAT = WecSim()


def _stored_dataset(moved: xr.Dataset, qtf: xr.Dataset | None) -> xr.Dataset:
    """Make the contents of the NetCDF file, from datasets that are about the centres of gravity."""
    names = ["added_mass", "radiation_damping", "excitation_force", *_FORCES, *_BODY]
    names += [name for name in ("inertia_matrix", "added_mass_infinite_frequency") if name in moved]
    if moved.sizes.get("state"):
        names += [name for name in map(str, moved) if name.startswith(("impulse_response", "state_space"))]
    stored = _with_plain_names(moved[names])
    if qtf is not None:
        stored = stored.assign(_qtf_variables(qtf))
    stored = stored.assign(_drift_variables(drift_source(moved, qtf), moved))
    # MATLAB reverses the dimensions, and BEMIO turns them back for every matrix but this one.
    stored["hydrostatic_stiffness"] = stored["hydrostatic_stiffness"].T
    stored.attrs = {"conventions": CONVENTIONS}
    if ASSUMED in moved.attrs:
        stored.attrs[ASSUMED] = moved.attrs[ASSUMED]
    return stored


def _with_plain_names(stored: xr.Dataset) -> xr.Dataset:
    """BEMIO splits the name at "+" into bodies, and finds each body and mode by a part of its name."""
    names = stored["body"].values if "body" in stored.dims else [stored.attrs.get("name", "")]
    bodies = [re.sub(r"[^A-Za-z0-9]+", "_", str(name)).strip("_")[:60] or "hull" for name in names]
    if any(first.lower().endswith(second.lower()) for first, second in permutations(bodies, 2)):
        bodies = [f"{name}_{number}" for number, name in enumerate(bodies, 1)]
    if len(bodies) > 1:
        stored, modes = stored.assign_coords(body=bodies), list(rigid_modes(bodies).names)
    else:
        modes = [*DOFS, *(f"Mode{mode + 1}" for mode in range(len(DOFS), stored.sizes["radiating_dof"]))]
    return stored.assign_coords({"body_name": "+".join(bodies)} | dict.fromkeys(MATRIX, modes))


def _structure_lines(coefficients: xr.Dataset) -> list[str]:
    """BEMIO leaves the mass, damping and stiffness of a flexible mode at zero."""
    modes, lines = modes_of(coefficients), []
    damping, stiffness = (modal_values(coefficients, key) for key in ("damping", "stiffness"))
    for mode in np.flatnonzero(~modes.is_rigid):
        mass = coefficients["inertia_matrix"].values[mode, mode] if "inertia_matrix" in coefficients else 0
        if not mass:
            lines.append("% The coefficients hold no mass for this mode: replace the first 0 below.")
        values = f"[{mass:.8g} {damping[mode]:.8g} {stiffness[mode]:.8g}]"
        lines.append(f"hydro.gbm({mode + 1}, {mode + 1}, 1:3) = {values};  % its mass, damping and stiffness")
    return lines


def _settings(moved: xr.Dataset, switches: dict[str, float]) -> dict[str, Setting]:
    settings: dict[str, Setting] = {}
    for number in range(moved.sizes.get("body", 1)):
        body = f"body({number + 1})" if "body" in moved.dims else "body"
        if "mass" in moved:
            settings[f"{body}.mass"] = float(moved["mass"].values.ravel()[number])
        if (inertia := central_inertia(moved, number)) is not None:
            # WEC-Sim adds the added mass's entries to the products, so they have the tensor's sign.
            settings[f"{body}.inertia"] = inertia.diagonal().tolist()
            settings[f"{body}.inertiaProducts"] = inertia[np.triu_indices(3, 1)].tolist()
        settings |= {f"{body}.{key}": value for key, value in switches.items()}
    if "body" in moved.dims:
        settings["simu.b2b"] = 1.0
    return settings


def _memory(moved: xr.Dataset) -> int:
    """How long the impulse responses last (s), as far as the steps of frequency can show it."""
    omega = moved["omega"].values
    memory = float(moved["time"][-1]) if moved.sizes.get("state") else _USUAL_MEMORY
    if len(omega) > 1:
        memory = min(memory, math.pi / np.diff(omega).max())
    return math.ceil(memory)


def _bemio_script(
    stored: xr.Dataset, name: str, memory: int, structure: list[str], second_order: list[str]
) -> str:
    # Four steps to a radian of the fastest wave.
    steps = max(1000, stored.sizes["omega"], math.ceil(4 * memory * float(stored["omega"][-1]))) + 1
    lines = [
        f"% Run this in the folder of {name}.nc, with WEC-Sim on the path. It writes {name}.h5.",
        "hydro = struct();",
        f"hydro = readCAPYTAINE(hydro, '{name}.nc');",
        "% WEC-Sim compares directions exactly, and the way through radians has changed their last digits.",
        "hydro.theta = round(hydro.theta * 1e6) / 1e6;",
        f"hydro = radiationIRF(hydro, {memory}, {steps}, {steps}, [], []);",
    ]
    if limit := next((variable for variable in _LIMITS if variable in stored), None):
        lines += [
            "% radiationIRF guesses this limit from the frequencies, and can be far off.",
            f"hydro.Ainf = transpose(ncread('{name}.nc', '{limit}')) / hydro.rho;",
        ]
    if structure:
        lines += [
            "% readCAPYTAINE leaves this stiffness in SI units, and WEC-Sim expects it over rho and g.",
            f"hydro.gbm(:, :, 4) = ncread('{name}.nc', 'hydrostatic_stiffness') / (hydro.rho * hydro.g);",
            *structure,
        ]
    lines += [
        "hydro = radiationIRFSS(hydro, [], []);",
        f"hydro = excitationIRF(hydro, {memory}, {2 * steps - 1}, {steps}, [], []);",
        *second_order,
        "writeBEMIOH5(hydro);",
    ]
    return "\n".join(lines) + "\n"


def _input_lines(
    stored: xr.Dataset,
    name: str,
    memory: int,
    settings: dict[str, Setting],
    headings_deg: tuple[float, float],
) -> str:
    def typed(value: Setting) -> str:
        if isinstance(value, list):
            return f"[{' '.join(map(typed, value))}]"
        return f"{value + 0.0:.8g}"

    values = {"simu.rho": float(stored["rho"]), "simu.gravity": float(stored["g"]), "simu.cicEndTime": memory}
    assignments = {key.replace("body.", "body(1)."): value for key, value in {**values, **settings}.items()}
    shapes = stored["body"].values if "body" in stored.dims else [name]
    bodies = [f"body({number})" for number in range(1, len(shapes) + 1)]
    lines = ["% Paste this into wecSimInputFile.m, after the lines that make simu and waves."]
    for body, shape in zip(bodies, shapes, strict=True):
        lines += [
            f"{body} = bodyClass('hydroData/{name}.h5');",
            f"{body}.geometryFile = 'geometry/{shape}.stl';"
            "  % yours, with its origin at the centre of gravity",
        ]
    lines += [f"{key} = {typed(value)};" for key, value in assignments.items()]
    if "qtf_period" in stored:
        lines += [
            "% WEC-Sim 7 applies only half the force at twice a wave's frequency, whatever the QTF's source.",
            "% It also takes the time step of the waves to be 0.1 s when it applies a QTF.",
            "assert(simu.dt == 0.1, 'The second-order forces are right only with simu.dt = 0.1.');",
        ]
    lowest, highest = headings_deg
    fault = "no wave force, or NaN"
    if headings_deg != heading_range(stored):
        fault = "wrong second-order forces"
    lines += [
        f"% Keep this after waves.direction. In another direction WEC-Sim gives {fault}.",
        f"assert(all(waves.direction >= {lowest:.10g} & waves.direction <= {highest:.10g}), ...",
        f"    'These coefficients hold only the wave directions from {lowest:g} to {highest:g} degrees.');",
    ]
    for body in bodies:
        if f"{body}.mass" not in assignments:
            lines.append(f"{body}.mass = 'equilibrium';")
        if f"{body}.inertia" not in assignments:
            lines.append(
                f"% The coefficients hold no inertia: add {body}.inertia = [Ixx Iyy Izz], in kg m^2."
            )
    return "\n".join(lines) + "\n"


def _drift_variables(source: xr.Dataset, table: xr.Dataset) -> dict[str, Any]:
    """Give the drift at the frequencies and headings of the `table`, since WEC-Sim has no others for it."""
    names = [name for name in _DRIFTS if name in source]
    if BY_PRESSURE in names and source.attrs.get("drift_method") == "pressure":
        names = [BY_PRESSURE]
    own, omega = source["omega"].values, table["omega"].values
    is_covered = (omega > own[0] * (1 - _ROUNDED_PERIOD)) & (omega < own[-1] * (1 + _ROUNDED_PERIOD))
    if names and (len(own) != len(omega) or not np.allclose(own, omega, rtol=_ROUNDED_PERIOD)):
        warn(
            "WEC-Sim takes the mean drift at the frequencies of the coefficients. So it is interpolated "
            f"linearly from {own[0]:.3g} to {own[-1]:.3g} rad/s, and is zero outside that range."
        )
    by_omega = _weights(omega, own) * is_covered[:, None]
    by_heading = _weights(table["wave_direction"].values, source["wave_direction"].values)
    variables = {}
    for name in names:
        forces = np.einsum("wv,hk,vkm->whm", by_omega, by_heading, source[name].values, optimize=True)
        variables[name] = FORCE, forces, {"units": DRIFT_UNITS}
    return variables


def _qtf_variables(qtf: xr.Dataset) -> dict[str, Any]:
    """Give both kinds of QTF at the dataset's one heading."""
    kinds, dims = kinds_of(qtf), ("qtf_omega", "qtf_omega_2", PAIRS[-1])
    if not kinds:
        return {}
    variables: dict[str, Any] = {"qtf_period": (dims[0], 2 * np.pi / qtf["omega"].values, {"units": "s"})}
    for kind in KINDS:
        if kind in kinds:
            forces = qtf[f"{kind}_force"].values[:, :, 0].astype(complex)
        else:
            warn(f"WEC-Sim needs both kinds of QTF, so the export holds zeros for the {kind} frequencies.")
            forces = np.zeros_like(qtf[f"{kinds[0]}_force"].values[:, :, 0], dtype=complex)
        variables[f"{kind}_force"] = dims, forces, {"units": DRIFT_UNITS}
    return variables


def _second_order_switch(stored: xr.Dataset) -> dict[str, float]:
    """The property of a body that turns the forces on. WEC-Sim takes one or the other."""
    if "qtf_period" in stored:
        return {"QTFs": 1.0}
    for name, (_, flag) in _DRIFTS.items():
        if name in stored:
            return {"meanDrift": flag}
    return {}


def _second_order_lines(stored: xr.Dataset, name: str, heading_deg: float) -> list[str]:
    """BEMIO's readCAPYTAINE reads neither the mean drift nor the QTFs, so the script sets them itself."""
    lines = [
        f"hydro.{field} = ncread('{name}.nc', '{variable}') / (hydro.rho * hydro.g);  % the mean drift"
        for variable, (field, _) in _DRIFTS.items()
        if variable in stored
    ]
    if "qtf_period" not in stored:
        return lines
    return [
        *lines,
        "% The QTFs, as bodyClass uses them: in SI units, with the time factor exp(+i omega t).",
        f"period = ncread('{name}.nc', 'qtf_period');",
        f"heading = {heading_deg:.10g} * ones(size(period));",
        "kinds = {'Diff', 'difference_force'; 'Sum', 'sum_force'};",
        "for kind = 1:2",
        f"    parts = ncread('{name}.nc', kinds{{kind, 2}});",
        "    for dof = 1:6",
        "        f = transpose(squeeze(parts(dof, :, :, 1) - 1i * parts(dof, :, :, 2)));",
        "        hydro.QTFs.(kinds{kind, 1})(dof) = struct('PER_i', period, 'PER_j', period, ...",
        "            'BETA_i', heading, 'BETA_j', heading, 'MOD_F_ij', abs(f(:)), ...",
        "            'PHS_F_ij', angle(f(:)) * 180 / pi, 'Re_F_ij', real(f(:)), 'Im_F_ij', imag(f(:)));",
        "    end",
        "end",
    ]


def _weights(wanted: Floats, known: Floats) -> Floats:
    """The weights of linear interpolation, shape (wanted, known). Beyond an end they give the value there."""
    return np.transpose([np.interp(wanted, known, row) for row in np.eye(len(known))])
