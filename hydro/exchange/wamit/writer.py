"""Coefficients as the text of WAMIT tables: no header, every entry, the same periods in every file."""

import json
from itertools import product

import numpy as np
import xarray as xr

from hydro.coefficients.schema import ASSUMED
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.plain import to_plain
from hydro.core.rigid_body import DOFS
from hydro.exchange.wamit.parameters import FORMAT_VERSION, Parameters
from hydro.exchange.wamit.scales import INFINITE_FREQUENCY, ZERO_FREQUENCY, Scales

_ENTRIES = list(product(range(len(DOFS)), repeat=2))
_LIMITS = {ZERO_FREQUENCY: "added_mass_zero_frequency", INFINITE_FREQUENCY: "added_mass_infinite_frequency"}


def radiation_table(coefficients: xr.Dataset, scales: Scales) -> str:
    """The `.1` file: the limits that the dataset has, then the periods from long to short."""
    lines = []
    for marker, name in _LIMITS.items():
        if name in coefficients:
            limit = coefficients[name].values / scales.mass
            lines += [f"{_number(marker)}{i + 1:6}{j + 1:6}{_number(limit[i, j])}\n" for i, j in _ENTRIES]
    added_mass = coefficients["added_mass"].values / scales.mass
    damping = (coefficients["radiation_damping"] / coefficients["omega"]).values / scales.mass
    for period, a, b in zip(_periods(coefficients), added_mass, damping, strict=True):
        lines += [f"{period}{i + 1:6}{j + 1:6}{_number(a[i, j])}{_number(b[i, j])}\n" for i, j in _ENTRIES]
    return "".join(lines)


def wave_table(coefficients: xr.Dataset, values: Complexes) -> str:
    """A `.3` or `.4` file of nondimensional `values`, conjugated for WAMIT's time factor exp(+iωt)."""
    headings = [_number(heading) for heading in np.degrees(coefficients["wave_direction"].values).round(9)]
    turned = values.conj() + 0j
    columns = np.stack([np.abs(turned), np.angle(turned, deg=True), turned.real, turned.imag], axis=-1)
    return "".join(
        f"{period}{heading}{mode:6}{''.join(map(_number, numbers))}\n"
        for period, at_period in zip(_periods(coefficients), columns, strict=True)
        for heading, at_heading in zip(headings, at_period.tolist(), strict=True)
        for mode, numbers in enumerate(at_heading, 1)
    )


def stiffness_table(stiffness: Floats, scales: Scales) -> str:
    """The `.hst` file."""
    values = stiffness / scales.stiffness
    return "".join(f"{i + 1:6}{j + 1:6}{_number(values[i, j])}\n" for i, j in _ENTRIES)


def parameters_file(coefficients: xr.Dataset, scales: Scales, **flags: bool) -> str:
    """What the tables have no place for, so that they can be read back without a guess."""
    names = ("mass", "volume", "center_of_mass", "center_of_buoyancy")
    parameters = Parameters(
        length_scale=float(scales.length),
        reference_point=coefficients["rotation_center"].values.tolist(),
        **scales.water.model_dump(),
        **{name: coefficients[name].values.tolist() for name in names if name in coefficients},
        assumed=coefficients.attrs.get(ASSUMED),
        **flags,
    )
    stated = {"format_version": FORMAT_VERSION} | to_plain(parameters.model_dump(exclude_none=True))
    return json.dumps(stated, indent=2) + "\n"


def _periods(coefficients: xr.Dataset) -> list[str]:
    omega = coefficients["omega"].values
    periods = [_number(period) for period in 2 * np.pi / omega]
    for index in range(1, len(periods)):
        if periods[index] == periods[index - 1]:
            raise InputError(f"Two frequencies at {omega[index]:g} rad/s print as one period; leave one out.")
    return periods


def _number(value: float) -> str:
    """Round-off below 1e-99 becomes zero, since an exponent of three digits would break the columns."""
    return f"{value if abs(value) > 1e-99 else 0.0:15.7E}"
