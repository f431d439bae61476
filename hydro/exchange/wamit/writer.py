"""Coefficients as the text of WAMIT tables: no header, every entry, the same periods in every file."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from hydro.coefficients.schema import ASSUMED
from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.errors import InputError
from hydro.core.plain import to_plain
from hydro.core.rigid_body import DOFS
from hydro.exchange.structure import modal_values
from hydro.exchange.wamit.parameters import FORMAT_VERSION, OF_A_BODY, Parameters
from hydro.exchange.wamit.scales import INFINITE_FREQUENCY, ZERO_FREQUENCY, Scales

# The tables that a reader would take for part of the same set as a `.1` file.
COMPANIONS = (".2", ".3", ".3fk", ".3sc", ".4", ".8", ".9", ".12d", ".12s", ".hst", ".ss")
_LIMITS = {ZERO_FREQUENCY: "added_mass_zero_frequency", INFINITE_FREQUENCY: "added_mass_infinite_frequency"}


def radiation_table(coefficients: xr.Dataset, scales: Scales) -> str:
    """The `.1` file: the limits that the dataset has, then the periods from long to short."""
    lines, entries = [], list(np.ndindex(scales.mass.shape))
    for marker, name in _LIMITS.items():
        if name in coefficients:
            limit = coefficients[name].values / scales.mass
            lines += [f"{_number(marker)}{i + 1:6}{j + 1:6}{_number(limit[i, j])}\n" for i, j in entries]
    added_mass = coefficients["added_mass"].values / scales.mass
    damping = (coefficients["radiation_damping"] / coefficients["omega"]).values / scales.mass
    for period, a, b in zip(_periods(coefficients), added_mass, damping, strict=True):
        lines += [f"{period}{i + 1:6}{j + 1:6}{_number(a[i, j])}{_number(b[i, j])}\n" for i, j in entries]
    return "".join(lines)


def wave_table(coefficients: xr.Dataset, values: Complexes) -> str:
    """A `.3` or `.4` file of nondimensional `values`, conjugated for WAMIT's time factor exp(+iωt)."""
    modes = np.arange(values.shape[-1]) + 1
    return _polar_rows(_periods(coefficients), _headings(coefficients), modes, values.conj())


def drift_table(
    coefficients: xr.Dataset, pairs: Sequence[tuple[int, int]], modes: Integers, values: Floats
) -> str:
    """A `.8` or `.9` file of nondimensional `values`, of shape (period, pair of headings, mode)."""
    return _polar_rows(
        _periods(coefficients), _heading_pairs(coefficients, pairs), modes, values.astype(complex)
    )


def qtf_table(qtf: xr.Dataset, pairs: Sequence[tuple[int, int]], values: Complexes) -> str:
    """A `.12d` or `.12s` file of nondimensional `values`, of shape (period, period, pair of headings, mode).

    As WAMIT's, it has the half in which the first wave is the shorter, and is conjugated for exp(+iωt).
    """
    periods = _periods(qtf)
    second, first = np.triu_indices(len(periods))
    starts = [periods[i] + periods[j] for i, j in zip(first, second, strict=True)]
    modes = np.arange(values.shape[-1]) + 1
    return _polar_rows(starts, _heading_pairs(qtf, pairs), modes, values[first, second].conj())


def stiffness_table(stiffness: Floats, scales: Scales) -> str:
    """The `.hst` file."""
    values = stiffness / scales.stiffness
    return "".join(f"{i + 1:6}{j + 1:6}{_number(value)}\n" for (i, j), value in np.ndenumerate(values))


def parameters_file(coefficients: xr.Dataset, scales: Scales, **flags: bool) -> str:
    """What the tables have no place for, so that they can be read back without a guess."""
    bodies = _bodies(coefficients, scales)
    left_out: Any
    if scales.modes.names == DOFS:  # one rigid hull keeps the first version, which older releases read
        version, of_bodies, left_out = 1, bodies[0], {"bodies"}
    else:
        version, of_bodies = FORMAT_VERSION, {"bodies": bodies}
        left_out = {"bodies": {"__all__": {"floats_freely"}}}
    parameters = Parameters(
        length_scale=float(scales.length),
        **scales.water.model_dump(),
        **of_bodies,
        assumed=coefficients.attrs.get(ASSUMED),
        **flags,
    )
    stated = to_plain(parameters.model_dump(exclude_none=True, exclude=left_out))
    return json.dumps({"format_version": version} | stated, indent=2) + "\n"


def _bodies(coefficients: xr.Dataset, scales: Scales) -> list[dict[str, Any]]:
    modes, stiffness, bodies = scales.modes, modal_values(coefficients, "stiffness"), []
    for number, name in enumerate(modes.rigid):
        own = coefficients.isel(body=number, missing_dims="ignore")
        body = {key: own[key].values.tolist() for key in OF_A_BODY if key in own}
        body["reference_point"] = own["rotation_center"].values.tolist()
        if name:
            body |= {"name": name, "heading_deg": round(float(np.degrees(own.get("body_heading", 0))), 10)}
        for index in np.flatnonzero((modes.owners == number) & ~modes.is_rigid):
            mode = {
                "name": modes.names[index].removeprefix(f"{name}__"),
                "stiffness": float(stiffness[index]),
            }
            body.setdefault("modes", []).append(mode)
        bodies.append(body)
    return bodies


def _polar_rows(periods: list[str], headings: list[str], modes: Integers, values: Complexes) -> str:
    values = values + 0j  # no negative zero, which would turn a phase of 180° into -180°
    columns = np.stack([np.abs(values), np.angle(values, deg=True), values.real, values.imag], axis=-1)
    return "".join(
        f"{period}{heading}{mode:6}{''.join(map(_number, numbers))}\n"
        for period, at_period in zip(periods, columns, strict=True)
        for heading, at_heading in zip(headings, at_period.tolist(), strict=True)
        for mode, numbers in zip(modes.tolist(), at_heading, strict=True)
    )


def _headings(coefficients: xr.Dataset) -> list[str]:
    return [_number(heading) for heading in np.degrees(coefficients["wave_direction"].values).round(9)]


def _heading_pairs(coefficients: xr.Dataset, pairs: Sequence[tuple[int, int]]) -> list[str]:
    headings = _headings(coefficients)
    return [headings[i] + headings[j] for i, j in pairs]


def _periods(coefficients: xr.Dataset) -> list[str]:
    omega = coefficients["omega"].values
    periods = [_number(period) for period in 2 * np.pi / omega]
    for index in range(1, len(periods)):
        if periods[index] == periods[index - 1]:
            raise InputError(
                f"Two frequencies at {omega[index]:g} rad/s are so close that they would be written as one "
                "period; leave one out."
            )
    return periods


def _number(value: float) -> str:
    """Round-off below 1e-99 becomes zero, since an exponent of three digits would break the columns."""
    shown = value if abs(value) > 1e-99 else 0.0
    return f"{shown:15.7E}"
