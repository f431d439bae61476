"""What the results of several other solvers need before they can be used."""

from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.excitation import WAVES
from hydro.coefficients.schema import modes_of
from hydro.coefficients.variables import FORCE, PAIRS
from hydro.core.errors import warn

_MOST_LISTED = 6  # frequencies in a message


def with_phase_at_origin(coefficients: xr.Dataset, point: ArrayLike) -> xr.Dataset:
    """Shift forces whose phase refers to the wave at `point`: one x and y for all, or a row for each body.

    A mean force and an error are real, and have no phase. A QTF has that of both waves; it must be square.
    """
    k, headings = coefficients["wavenumber"].values, coefficients["wave_direction"].values
    points = np.reshape(np.asarray(point, dtype=float), (-1, 2))
    signal = np.stack([WAVES.signal(k, headings, place) for place in points], axis=-1)
    if len(points) > 1:
        signal = signal[..., modes_of(coefficients).owners]
    shifted = {}
    for name, force in coefficients.data_vars.items():
        if force.dims == FORCE and force.dtype.kind == "c":
            shifted[name] = force.copy(data=force.values * signal)
        elif force.dims == PAIRS and not str(name).endswith("_error"):
            second = signal.conj() if str(name).startswith("difference") else signal
            shifted[name] = force.copy(data=force.values * signal[:, None] * second)
    return coefficients.assign(shifted)


def without_failures(coefficients: xr.Dataset, path: Path) -> xr.Dataset:
    """Leave out the frequencies at which the solver left NaN, unless it did so at all of them."""
    failed = np.zeros(coefficients.sizes["omega"], dtype=bool)
    for variable in coefficients.data_vars.values():
        if "omega" in variable.dims:
            failed |= ~np.isfinite(variable.values).reshape(len(failed), -1).all(axis=1)
    if failed.all() or not failed.any():
        return coefficients
    omega = coefficients["omega"].values[failed]
    if len(omega) <= _MOST_LISTED:
        where = ", ".join(f"{value:.4g}" for value in omega)
    else:
        where = f"from {omega[0]:.4g} to {omega[-1]:.4g}"
    warn(
        f"{path}: the solver gave no numbers (NaN) at {len(omega)} of {len(failed)} frequencies, which are "
        f"left out: {where} rad/s."
    )
    return coefficients.isel(omega=~failed)
