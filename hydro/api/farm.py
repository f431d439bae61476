"""The power of a farm, against that of its devices each alone in the water."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.api.coefficients import coefficients_for
from hydro.api.motions import case_with_dampers, equation_for, frequencies_of
from hydro.api.sources import as_pair
from hydro.case.case import Case
from hydro.case.devices import devices_of
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_numbers, optional
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import Equation, assembly_equation
from hydro.dynamics.power import power_dataset

_NO_POWER = 1e-12  # of the largest


def interaction_factor(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    omega: ArrayLike | None = None,
) -> xr.Dataset:
    r"""Compare the power of a wave farm with that of its devices, each alone in the same water.

    A device is a body, or several that joints connect. Each different device is solved once more, alone.

    Parameters
    ----------
    coefficients
        From `solve` or `load_coefficients`. A case in their place is solved first.
    case
        With its [[bodies]], and [[joints]] that have a `damping`.
    omega
        Frequencies within the dataset's range (rad/s), as in `absorbed_power`.

    Returns
    -------
    xarray.Dataset
        By frequency and heading: `power` and `power_alone` (W), summed over all dampers, in the regular
        design wave; and their ratio, `interaction_factor`. With [motions.sea] the same three, by heading,
        have names that end in `_in_sea`.

    Raises
    ------
    InputError
        If no joint has a damper, if all the bodies are joined into one device, or if the case has a sump.
        If the devices alone absorb nothing in one of the waves, so that there is no ratio.

    Notes
    -----
    The factor is that of Budal (1977). Above 1, the devices help each other:

    .. math:: q = \frac{\sum_i P_i}{\sum_i P_{i,\mathrm{alone}}}
    """
    omega = optional(as_numbers, omega, "interaction_factor: omega")
    coefficients, case = as_pair(coefficients, case, "interaction_factor")

    devices = devices_of_farm(case_with_dampers(coefficients, case))
    equation = equation_for(coefficients, case)
    return interaction_of(devices, equation, frequencies_of(coefficients, equation, omega))


def devices_of_farm(case: Case) -> list[tuple[Case, int]]:
    """Each kind of device and its count. A case that has no interaction factor is refused."""
    if case.sump is not None:
        raise InputError("sump: the interaction factor is for waves in open water; remove this table.")
    devices = devices_of(case)
    if sum(count for _, count in devices) < 2:
        raise InputError("bodies: they are all joined into one device, so there is no interaction factor.")
    return devices


def interaction_of(devices: list[tuple[Case, int]], equation: Equation, omega: Floats) -> xr.Dataset:
    together, alone = _total_power(equation, omega), []
    for device, count in devices:
        if any(joint.damping for joint in device.joints):
            # At the farm's own frequencies, so that both are interpolated alike.
            setup = Setup.of(device).at(equation.omega, np.degrees(equation.headings))
            equation_alone = assembly_equation(
                coefficients_for(device, setup), device.motions, setup.assembly
            )
            power = _total_power(equation_alone, omega).assign_coords(
                wave_direction=together["wave_direction"]
            )
            alone.append(count * power)
    result = xr.Dataset()
    for name, in_farm in together.data_vars.items():
        each_alone, ending = sum(power[name] for power in alone), str(name).removeprefix("power")
        if np.min(each_alone) <= _NO_POWER * np.max(each_alone):
            raise InputError(
                "waves: in one of these waves the devices alone absorb nothing, so there is no interaction "
                "factor. Leave out the heading or the frequency at which they do not move."
            )
        result[f"power{ending}"] = in_farm.assign_attrs(units="W")
        result[f"power_alone{ending}"] = xr.DataArray(each_alone).assign_attrs(units="W")
        result[f"interaction_factor{ending}"] = (in_farm / each_alone).assign_attrs(units="1")
    return result


def _total_power(equation: Equation, omega: Floats) -> xr.Dataset:
    power = power_dataset(equation, viscous_damping(equation), omega)
    return power[[name for name in ("power", "power_in_sea") if name in power]].sum("joint")
