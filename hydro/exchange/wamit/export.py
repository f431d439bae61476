"""WAMIT's own conventions: about the dataset's reference point, with the weight in the stiffness."""

import numpy as np
import xarray as xr

from hydro.core.arrays import Complexes
from hydro.core.errors import warn
from hydro.exchange.contents import Contents
from hydro.exchange.wamit import parameters, writer
from hydro.exchange.wamit.scales import Scales


def wamit_contents(coefficients: xr.Dataset, scales: Scales) -> Contents:
    files = {".1": writer.radiation_table(coefficients, scales)}
    if _has(coefficients, ".3", "excitation_force"):
        files[".3"] = writer.wave_table(coefficients, coefficients["excitation_force"].values / scales.force)
    if _has(coefficients, ".hst", "hydrostatic_stiffness"):
        files[".hst"] = writer.stiffness_table(coefficients["hydrostatic_stiffness"].values, scales)
    if _has(coefficients, ".4", "excitation_force", "hydrostatic_stiffness", "inertia_matrix"):
        files[".4"] = writer.wave_table(coefficients, _free_motions(coefficients) * scales.arms)
    files[parameters.SUFFIX] = writer.parameters_file(coefficients, scales)
    water, origin = scales.water, coefficients["rotation_center"].values.tolist()
    settings = {"ULEN": scales.length, "RHO": water.density, "GRAV": water.gravity, "HBOT": water.depth}
    return Contents(files, settings | {"XBODY": origin})


def _has(coefficients: xr.Dataset, suffix: str, *names: str) -> bool:
    missing = [name for name in names if name not in coefficients]
    if missing:
        advice = " (the case needs loading.radii_of_gyration)" if missing == ["inertia_matrix"] else ""
        warn(f"No {suffix} file is written: the coefficients have no {missing[0]}{advice}.")
    return not missing


def _free_motions(coefficients: xr.Dataset) -> Complexes:
    """Of the hull alone in potential flow, as WAMIT gives them: no moorings and no viscous damping."""
    omega = coefficients["omega"].values[:, None, None]
    inertia = coefficients["inertia_matrix"].values + coefficients["added_mass"].values
    dynamic_stiffness = (
        coefficients["hydrostatic_stiffness"].values
        - omega**2 * inertia
        - 1j * omega * coefficients["radiation_damping"].values
    )
    forces = coefficients["excitation_force"].values.transpose(0, 2, 1)
    return np.linalg.solve(dynamic_stiffness, forces).transpose(0, 2, 1).astype(complex)
