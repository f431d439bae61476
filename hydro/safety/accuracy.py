"""Checks of how far the coefficients can be trusted. The worst case is a mask over their frequencies."""

import numpy as np
import xarray as xr

from hydro.safety.check import Check

# A residual's limit in tolerances: two values within the tolerance can differ by twice as much.
_ALLOWED = {"damping": 1, "symmetry": 2, "haskind": 2}


def accuracy_checks(coefficients: xr.Dataset) -> list[Check]:
    if "damping_residual" not in coefficients:
        return [] if "added_mass_error" in coefficients else [Check("no_errors", "note")]
    tolerance = coefficients.attrs["tolerance"]
    met = np.ones(coefficients.sizes["omega"], dtype=bool)
    found = [Check("one_mesh", "note")]
    if "tolerance_met" in coefficients:
        met, error = coefficients["tolerance_met"].values.astype(bool), coefficients["relative_error"].values
        found = [Check("tolerance", "ok" if met.all() else "caution", error.max(), tolerance, ~met)]
    # Where the tolerance is known to be unmet, only negative damping is news.
    for name, allowed in _ALLOWED.items():
        residual = coefficients[f"{name}_residual"].values
        if (failed := (residual > allowed * tolerance) & (met | (name == "damping"))).any():
            found.append(Check(name, "caution", residual[failed].max(), allowed * tolerance, failed))
    return found
