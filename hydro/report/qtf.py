"""The largest forces of a QTF, as tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import kinds_of
from hydro.core.modes import is_turn
from hydro.core.wording import significant, with_error
from hydro.report.text_table import TextTable

_PARTS = ("quadratic", "motion", "potential")
_NEGLIGIBLE = 1e-4  # of the largest force at that heading; a mode that symmetry keeps at zero is left out


@dataclass(frozen=True)
class LargestForce:
    """The largest force of one mode over all pairs of frequencies (rad/s), per m² of wave amplitude."""

    kind: str
    heading_deg: float
    mode: str
    omega: float
    omega_2: float
    modulus: float
    error: float
    parts: dict[str, float]


def largest_forces(qtf: xr.Dataset) -> list[LargestForce]:
    peaks = []
    for kind in kinds_of(qtf):
        name = f"{kind}_force"
        for heading in qtf["wave_direction"].values:
            largest = float(abs(qtf[name].sel(wave_direction=heading)).max())
            for mode in qtf["influenced_dof"].values:
                forces = qtf.sel(wave_direction=heading, influenced_dof=mode)
                moduli = np.tril(np.abs(forces[name].values))
                first, second = np.unravel_index(moduli.argmax(), moduli.shape)
                if moduli.max() > _NEGLIGIBLE * largest:
                    pair = forces.isel(omega=first, omega_2=second)
                    peaks.append(_largest_force(pair, kind))
    return peaks


def _largest_force(pair: xr.Dataset, kind: str) -> LargestForce:
    name = f"{kind}_force"
    return LargestForce(
        kind,
        round(float(np.degrees(pair["wave_direction"])), 9),
        str(pair["influenced_dof"].item()),
        float(pair["omega"]),
        float(pair["omega_2"]),
        abs(pair[name].item()),
        float(pair[f"{name}_error"]),
        {part: abs(pair[f"{name}_{part}"].item()) for part in _PARTS},
    )


def qtf_tables(qtf: xr.Dataset) -> Iterator[TextTable]:
    header = ["Heading (°)", "Mode", "ω (rad/s)", "Modulus", *(part.capitalize() for part in _PARTS)]
    peaks = largest_forces(qtf)
    for kind in kinds_of(qtf):
        rows = [_row(peak) for peak in peaks if peak.kind == kind]
        title = f"The largest force at the {kind} of two frequencies, per m² of wave amplitude"
        caveat = qtf[f"{kind}_force"].attrs.get("comment", "")
        note = f"The parts differ in phase, so their moduli do not add up. {caveat}"
        yield TextTable(title, header, rows, note.strip())


def _row(peak: LargestForce) -> list[object]:
    unit = "N·m" if is_turn(peak.mode) else "N"
    return [
        peak.heading_deg,
        f"{peak.mode} ({unit})",
        f"{significant(peak.omega)} and {significant(peak.omega_2)}",
        with_error(peak.modulus, peak.error),
        *(significant(part) for part in peak.parts.values()),
    ]
