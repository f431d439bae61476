"""WAMIT's own conventions: about the dataset's reference point, with the weight in the stiffness."""

import numpy as np
import xarray as xr

from hydro.coefficients.schema import UNKNOWN
from hydro.core.arrays import Complexes
from hydro.core.errors import warn
from hydro.core.rigid_body import DOFS
from hydro.exchange.format import Contents, Format, Request, Setting, further_modes
from hydro.exchange.headings import WIDEST_STEP_DEG, widest_gap
from hydro.exchange.second_order import drift_source, tolerance_faults
from hydro.exchange.simulators import coverage_faults, leftover_faults
from hydro.exchange.structure import restraint, without_structure
from hydro.exchange.wamit import parameters, writer
from hydro.exchange.wamit.scales import Scales
from hydro.exchange.wamit.second_order_writer import drift_tables, qtf_tables

_UNITS = {
    "ULEN|HBOT|XBODY": "m",
    r"XBODY\(\d+\)": "m, m, m, °",
    "RHO": "kg/m³",
    "GRAV": "m/s²",
}


class Wamit(Format):
    program = "WAMIT tables"
    units = _UNITS
    takes_length_scale = True

    def contents(self, request: Request) -> Contents:
        coefficients = request.coefficients
        scales = Scales.of(coefficients, request.length_scale)
        if UNKNOWN in coefficients.attrs:  # a table has no way to mark one entry
            coefficients = coefficients.drop_vars("hydrostatic_stiffness")
        files = _first_order_tables(coefficients, scales)
        drift = drift_source(coefficients, request.qtf)
        files |= drift_tables(drift, scales, _equal_headings(drift))
        files |= qtf_tables(request.second_order, scales, _equal_headings(request.second_order))
        files[parameters.SUFFIX] = writer.parameters_file(coefficients, scales)
        water = scales.water
        settings = {"ULEN": scales.length, "RHO": water.density, "GRAV": water.gravity, "HBOT": water.depth}
        return Contents(files, settings | _body_settings(coefficients, scales))

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        return [
            *tolerance_faults(request),
            *coverage_faults(request.coefficients),
            *leftover_faults(request.prefix, contents, ".1", writer.COMPANIONS),
        ]


FORMAT = Wamit()


def _first_order_tables(coefficients: xr.Dataset, scales: Scales) -> dict[str, str]:
    files = {".1": writer.radiation_table(coefficients, scales)}
    if _can_write(coefficients, ".3", "excitation_force"):
        files[".3"] = writer.wave_table(coefficients, coefficients["excitation_force"].values / scales.force)
        if gap := widest_gap(coefficients):
            warn(
                f"The .3 file has no heading between {gap[0]:g}° and {gap[1]:g}°, and a simulator that "
                "interpolates there gives wrong forces. Use only the solved headings, or solve at least "
                f"every {WIDEST_STEP_DEG:g}°. The exports for OpenFAST and WEC-Sim prevent this mistake."
            )
    if _can_write(coefficients, ".hst", "hydrostatic_stiffness"):
        stiffness = without_structure(coefficients)["hydrostatic_stiffness"].values
        files[".hst"] = writer.stiffness_table(stiffness, scales)
    if reason := _why_not_free(coefficients, scales):
        warn(
            f"No .4 file is written: it holds the motions of free bodies, and {reason}. Use `hydro motions`."
        )
    elif _can_write(coefficients, ".4", "excitation_force", "hydrostatic_stiffness", "inertia_matrix"):
        files[".4"] = writer.wave_table(coefficients, _free_motions(coefficients) * scales.arms)
    return files


def _equal_headings(dataset: xr.Dataset) -> list[tuple[int, int]]:
    return [(place, place) for place in range(dataset.sizes["wave_direction"])]


def _body_settings(coefficients: xr.Dataset, scales: Scales) -> dict[str, Setting]:
    modes, origins = scales.modes, coefficients["rotation_center"].values.tolist()
    further = (np.bincount(modes.owners) - len(DOFS)).astype(float).tolist()
    if "body" not in coefficients.dims:
        settings: dict[str, Setting] = {"XBODY": origins}
        if further[0]:
            settings["NEWMDS"] = further[0]
        return settings
    settings = {"NBODY": float(len(origins))}
    for number, heading in enumerate(np.degrees(modes.headings or [0] * len(origins)).round(9).tolist()):
        settings[f"XBODY({number + 1})"] = [*origins[number], heading]
        if further[number]:
            settings[f"NEWMDS({number + 1})"] = further[number]
    return settings


def _why_not_free(coefficients: xr.Dataset, scales: Scales) -> str | None:
    if len(scales.modes.rigid) > 1 and "case" not in coefficients.attrs:
        return "these coefficients do not say whether the bodies are held or joined"
    return restraint(coefficients)


def _can_write(coefficients: xr.Dataset, suffix: str, *names: str) -> bool:
    """Whether the coefficients have the variables that this file needs. If not, a warning says so."""
    missing = [name for name in names if name not in coefficients]
    if not missing:
        return True
    advice = ""
    if missing == ["inertia_matrix"]:
        needs = "loading.radii_of_gyration"
        if further_modes(coefficients):
            needs += ", and the mass of each mode"
        advice = f" (the case needs {needs})"
    warn(f"No {suffix} file is written: the coefficients have no {missing[0]}{advice}.")
    return False


def _free_motions(coefficients: xr.Dataset) -> Complexes:
    """The motions of the hull alone in potential flow, as WAMIT gives them: no moorings or viscosity."""
    omega = coefficients["omega"].values[:, None, None]
    inertia = coefficients["inertia_matrix"].values + coefficients["added_mass"].values
    dynamic_stiffness = (
        coefficients["hydrostatic_stiffness"].values
        - omega**2 * inertia
        - 1j * omega * coefficients["radiation_damping"].values
    )
    forces = coefficients["excitation_force"].values.transpose(0, 2, 1)
    return np.linalg.solve(dynamic_stiffness, forces).transpose(0, 2, 1).astype(complex)
