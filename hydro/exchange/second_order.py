"""Which second-order forces go into an export, and what the user must know of them."""

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import check_qtf, has_second_order, kinds_of, second_order_names, square
from hydro.core.errors import warn
from hydro.core.files import PathLike
from hydro.exchange.format import Request
from hydro.exchange.qtf import given_qtf


def with_given_qtf(
    coefficients: xr.Dataset, qtf: xr.Dataset | PathLike | None
) -> tuple[xr.Dataset, xr.Dataset | None]:
    """Load `qtf`, and drop from the coefficients what it replaces. They keep their drift if it has none."""
    if qtf is None:
        if has_second_order(coefficients):
            check_qtf(coefficients, "The dataset")
        return square(coefficients), None
    loaded = given_qtf(qtf, coefficients)
    assert loaded is not None
    for kind in kinds_of(coefficients):
        if kind not in kinds_of(loaded):
            warn(f"The {kind}_force of the coefficients is left out, since the given QTF takes its place.")
    replaced = second_order_names(coefficients)
    if "drift_force" not in loaded:
        replaced = [name for name in replaced if not name.startswith("drift")]
    return coefficients.drop_vars([*replaced, "omega_2"], errors="ignore"), loaded


def drift_source(coefficients: xr.Dataset, qtf: xr.Dataset | None) -> xr.Dataset:
    """The one of the two whose mean drift is exported, if there is any."""
    return qtf if qtf is not None and "drift_force" in qtf else coefficients


def tolerance_faults(request: Request) -> list[str]:
    """Say where the second-order forces miss the solver's tolerance. A table has no way to mark that."""
    faults = _misses(request.coefficients)
    if request.qtf is not None:
        faults += _misses(request.qtf)
    return faults


def _misses(dataset: xr.Dataset) -> list[str]:
    omega, faults = dataset["omega"].values, []
    for kind in kinds_of(dataset):
        if (met := dataset.get(f"{kind}_tolerance_met")) is not None and not met.values.all():
            first, second = np.nonzero(np.tril(~(met.values & met.values.T)))
            faults.append(
                f"The QTF of {kind} frequencies misses the solver's tolerance at {len(first)} of its "
                f"{len(omega) * (len(omega) + 1) // 2} pairs, first with waves of {omega[first[0]]:.3g} and "
                f"{omega[second[0]]:.3g} rad/s. They are exported like the others; hydro.plot.qtf marks them."
            )
    if (met := dataset.get("drift_tolerance_met")) is not None and not met.values.all():
        faults.append(
            f"The mean drift misses the solver's tolerance at {np.count_nonzero(~met.values)} of its "
            f"{len(omega)} frequencies, first at {omega[~met.values][0]:.3g} rad/s. They are exported like "
            "the others."
        )
    return faults
