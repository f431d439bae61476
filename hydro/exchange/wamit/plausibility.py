"""Physics that shows when tables are read with the wrong first column, length scale or depth."""

from pathlib import Path

import numpy as np
import xarray as xr

from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE, SURGE, SWAY
from hydro.core.waves import group_velocity
from hydro.exchange.wamit.scales import INFINITE_FREQUENCY, ZERO_FREQUENCY
from hydro.exchange.wamit.tables import RadiationTable, WaveTable

_LONG_WAVE = 0.8  # heave force over heave stiffness, above which the force hardly depends on the heading
_ALLOWED_FACTOR = 1.6


def check_periods(path: Path, radiation: RadiationTable, excitation: WaveTable | None) -> None:
    """Refuse a first column that runs the wrong way for a period, as HAMS writes if asked to."""
    if len(radiation.limits) == 2:
        # By the Kramers-Kronig relations, added mass is greater at zero frequency than at infinite.
        excess = radiation.limits[ZERO_FREQUENCY] - radiation.limits[INFINITE_FREQUENCY]
        reverse = excess[SURGE, SURGE] + excess[SWAY, SWAY] < 0
    elif excitation is not None:
        # The longest waves lift a floating hull most, and in phase.
        heave = excitation.values[:, 0, HEAVE]
        reverse = len(heave) > 1 and np.abs(heave).argmax() == 0 and abs(np.angle(heave[0])) < np.pi / 3
    else:
        reverse = False
    if reverse:
        raise InputError(
            f"{path}: the long waves have the small numbers in the first column, so it holds no periods. "
            "Say what it holds, as in `hydro convert --first-column omega` or first_column='wavenumber'."
        )


def check_haskind(path: Path, coefficients: xr.Dataset) -> None:
    """Warn unless B33 = k·|X3|²/(4ρ·g·c_g) in the longest wave, as the balance of energy demands."""
    if not {"excitation_force", "hydrostatic_stiffness"} <= set(coefficients):
        return
    longest = coefficients.isel(omega=0).sel(influenced_dof="Heave", radiating_dof="Heave")
    force = float(abs(longest["excitation_force"]).mean())
    if not 0 < _LONG_WAVE * float(longest["hydrostatic_stiffness"]) < force:
        return
    omega, k, rho, g, depth = (
        float(longest[name]) for name in ("omega", "wavenumber", "rho", "g", "water_depth")
    )
    expected = k * force**2 / (4 * rho * g * float(group_velocity(omega, depth, g)))
    ratio = float(longest["radiation_damping"]) / expected
    if not 1 / _ALLOWED_FACTOR < ratio < _ALLOWED_FACTOR:
        warn(
            f"{path}: at {omega:.3g} rad/s heave damping is {ratio:.2g} times what the heave force implies. "
            "The length scale, the depth or the meaning of the first column is probably not the run's."
        )
