"""The added mass of a berthing vessel, which paper E leaves out."""

import xarray as xr

from hydro.core.errors import InputError, warn
from hydro.papers.model import model_of


def berthing_added_mass(coefficients: xr.Dataset, mode: str, mass: float) -> float:
    """Added mass (kg) in `mode`, "Sway" or "Surge", of a vessel of `mass` (kg) that is slowly stopped.

    The whole impulse that stops a steady drift is (mass + zero-frequency added mass) × speed.
    """
    if model_of(coefficients) == "corrected":
        raise InputError(
            "These coefficients come from the corrected formula. Its added mass in sway and surge is far too "
            "small for berthing. Give the coefficients of `hydro solve`."
        )
    entry = {"influenced_dof": mode, "radiating_dof": mode}
    if "mass" in coefficients and abs(float(coefficients["mass"]) - mass) > 0.05 * abs(mass):
        warn(
            f"The coefficients are for a hull of {float(coefficients['mass']):.6g} kg, not {mass:.6g} kg. "
            "Check that they belong to this vessel."
        )
    if "added_mass_zero_frequency" in coefficients:
        added = float(coefficients["added_mass_zero_frequency"].sel(entry))
    else:
        lowest = coefficients["added_mass"].sel(entry).isel(omega=0)
        warn(
            "The coefficients have no zero-frequency limit of the added mass. The added mass at "
            f"{float(lowest.omega):g} rad/s is used in its place."
        )
        added = float(lowest)
    if added < 0:
        raise InputError(
            f"The {mode.lower()} added mass is negative ({added:.6g} kg). That happens near a resonance of "
            "the water. Solve again with a lower first frequency in waves.omega."
        )
    return added
