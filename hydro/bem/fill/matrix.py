"""The checks of a test matrix."""

import math
from typing import Any

import numpy as np
import xarray as xr

from hydro.core.errors import InputError, warn
from hydro.core.modes import MAX_MODES, as_written

MAX_VALUES = 20_000_000  # forces and values of Kochin functions; each takes about 100 bytes on its way
MAX_WAVES = 100_000  # pairs of a frequency and a water

FREQUENCIES = ("omega", "freq", "period", "wavenumber", "wavelength")
_WATER = ("water_depth", "rho", "g")
_KEYS = (*FREQUENCIES, *_WATER, "wave_direction", "radiating_dof", "influenced_dof", "theta")


def checked_matrix(matrix: xr.Dataset, body: Any) -> xr.Dataset:
    """The keys that count, each as a dimension without repeats."""
    # Capytaine reads the water from any variable, but the rest only from dimensions and single values.
    names = [
        str(name)
        for name, variable in matrix.variables.items()
        if name in matrix.dims or (name in matrix.coords and not variable.ndim) or name in _WATER
    ]
    if "forward_speed" in matrix and np.any(matrix["forward_speed"].values != 0):
        raise InputError(
            "test_matrix: forward_speed cannot be solved; leave it out, or use Capytaine itself."
        )
    if "free_surface" in matrix and np.any(matrix["free_surface"].values != 0):
        raise InputError("test_matrix: free_surface must be at z = 0; leave it out, and move the body.")
    if unknown := sorted({*names, *map(str, matrix.dims)} - {*_KEYS, "forward_speed", "free_surface"}):
        warn(f"The test matrix's {', '.join(unknown)} is not used. The keys are {', '.join(_KEYS)}.")
    values = {name: _values(matrix, name) for name in names if name in _KEYS and name != "influenced_dof"}
    if len(forms := [name for name in FREQUENCIES if name in values]) > 1:
        raise InputError(f"test_matrix: it has {' and '.join(forms)}; keep one form of the frequency.")
    if "radiating_dof" not in values and "wave_direction" not in values:
        raise InputError("test_matrix: there is nothing to solve; give radiating_dof or wave_direction.")
    if "radiating_dof" in values:
        dofs = dict.fromkeys(as_written(name, body.dofs) for name in values["radiating_dof"])
        values["radiating_dof"] = list(dofs)
    _check_dofs(values.get("radiating_dof", ()), list(body.dofs))
    _check_size({name: len(listed) for name, listed in values.items()}, len(body.dofs))
    return xr.Dataset(coords=values)


def _values(matrix: xr.Dataset, name: str) -> Any:
    values = np.ravel(matrix[name].values)
    if not len(values):
        raise InputError(f"test_matrix: {name} is empty; give it a value, or leave it out.")
    if name == "radiating_dof":
        return list(dict.fromkeys(values.tolist()))
    if values.dtype.kind not in "iuf":
        raise InputError(f"test_matrix: {name} holds {values.dtype} values; give real numbers.")
    if name in FREQUENCIES:
        is_sound, wanted = values >= 0, "zero or more"
    elif name == "water_depth":
        is_sound, wanted = values > 0, "more than zero, or inf"
    elif name in _WATER:
        is_sound, wanted = (values > 0) & np.isfinite(values), "finite and more than zero"
    else:
        is_sound, wanted = np.isfinite(values), "finite"
    if not is_sound.all():
        raise InputError(f"test_matrix: {name} has the value {values[~is_sound][0]:g}; it must be {wanted}.")
    return np.unique(values)


def _check_dofs(radiating: Any, dofs: list[str]) -> None:
    if not dofs:
        raise InputError("body: it has no dofs, so no forces; give it dofs=capytaine.rigid_body_dofs().")
    if len(dofs) > MAX_MODES:
        raise InputError(f"body: it has {len(dofs)} dofs, and the limit is {MAX_MODES}; leave some out.")
    for name in radiating:
        if name not in dofs:
            raise InputError(
                f"test_matrix: the radiating_dof {name!r} is not a dof of the body; choose from "
                f"{', '.join(dofs)}."
            )


def _check_size(sizes: dict[str, int], dof_count: int) -> None:
    waves = math.prod(sizes.get(name, 1) for name in (*FREQUENCIES, *_WATER))
    per_wave = (dof_count + sizes.get("wave_direction", 1)) * (dof_count + sizes.get("theta", 0))
    if waves > (most := min(MAX_VALUES // per_wave, MAX_WAVES)):
        raise InputError(
            f"test_matrix: its frequencies and waters make {waves:,} pairs. With these dofs, directions and "
            f"angles the limit is {most:,}; divide it among several calls."
        )
