"""Paper C's sump waves and dynamic factor beside those of the pontoon and the basin together."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.analytic import paper_c
from hydro.case.case import Case
from hydro.case.environment import Sump
from hydro.dynamics.dynamic_factor import ROTATIONS, FactorCurve, dynamic_factors
from hydro.dynamics.natural import natural_frequencies
from hydro.errors import quietly
from hydro.studies.sump.sizes import SizeMap, size_maps
from hydro.waves import wave_frequency

_LISTED_MODES = 4


@dataclass(frozen=True)
class Side:
    """The side of the sump that rolls the hull, or pitches it. Frequencies are in rad/s.

    name, size: "width" or "length", and its size (m).
    paper_frequency: of the paper's one sump wave, (3.15).
    sloshing_frequencies: of the empty basin, with 1, 2, 3 and 4 half-waves along that side.
    paper_factor: (4.9) at `paper_frequency`, with the papers' added mass and the case's damping.
    factor_there: the computed roll or pitch per unit tilt at that same frequency.
    peak_factor, peak_frequency: the largest computed one; infinite without damping.
    sizes_to_avoid: the map, if it was solved.
    """

    name: str
    size: float
    paper_frequency: float
    sloshing_frequencies: tuple[float, ...]
    paper_factor: float | None
    factor_there: float | None
    peak_factor: float | None
    peak_frequency: float | None
    sizes_to_avoid: SizeMap | None


@dataclass(frozen=True)
class CoupledMode:
    """A natural mode of pontoon and water together.

    frequency, error: rad/s. kind: "sloshing", "gap", or the hull's mode if that holds most of the energy.
    hull_share: of the potential energy. heave, roll_deg, pitch_deg: amplitudes per metre of highest crest.
    """

    frequency: float
    error: float | None
    kind: str
    hull_share: float
    heave: float
    roll_deg: float
    pitch_deg: float


@dataclass(frozen=True)
class SumpVerdict:
    """sides: by "roll" and "pitch". depth: m."""

    depth: float
    sides: dict[str, Side]
    coupled_modes: tuple[CoupledMode, ...]


def sump_verdict(
    case: Case, in_sump: xr.Dataset, by_paper: xr.Dataset, open_water: xr.Dataset | None
) -> SumpVerdict:
    """With `open_water`, the same case without walls, coarse solves of other sumps make the map."""
    assert case.sump is not None
    regular = case.replace({"sump": None, "motions.sea": None})
    sizes = {mode: size for mode, (_, size) in _sides(case.sump).items()}
    has_inertia = "inertia_matrix" in in_sump
    with quietly():  # the analyses themselves have said what there is to say
        paper = dynamic_factors(by_paper, regular) if has_inertia else {}
        computed = dynamic_factors(in_sump, case) if has_inertia else {}
        maps = _maps(case, sizes, by_paper, open_water) if has_inertia and open_water is not None else {}
    sides = {}
    for mode, (name, size) in _sides(case.sump).items():
        sigma = float(paper_c.sump_wave_frequency(size, case.water.depth, case.water.gravity))
        wavenumbers = np.pi / size * np.arange(1, _LISTED_MODES + 1)
        formula, curve = (paper[mode].formula, computed[mode].computed) if has_inertia else (None, None)
        sides[mode] = Side(
            name,
            size,
            sigma,
            tuple(wave_frequency(wavenumbers, case.water.depth, case.water.gravity).tolist()),
            paper_factor=_factor_at(formula, sigma),
            factor_there=_factor_at(curve, sigma),
            peak_factor=curve.peak if curve else None,
            peak_frequency=curve.peak_omega if curve else None,
            sizes_to_avoid=maps.get(mode),
        )
    return SumpVerdict(case.water.depth, sides, coupled_modes(in_sump))


def coupled_modes(in_sump: xr.Dataset) -> tuple[CoupledMode, ...]:
    if "coupled_frequency" not in in_sump:
        return ()
    motion, errors = in_sump["coupled_motion"].values, in_sump.get("coupled_frequency_error")
    x, y, _ = in_sump["center_of_mass"].values - in_sump["rotation_center"].values
    sizes = np.abs([motion[:, 2] + y * motion[:, 3] - x * motion[:, 4], *np.degrees(motion[:, 3:5].T)]).T
    return tuple(
        CoupledMode(
            float(in_sump["coupled_frequency"][index]),
            None if errors is None else float(errors[index]),
            str(in_sump["coupled_kind"].values[index]),
            float(in_sump["coupled_hull_share"][index]),
            *sizes[index].round(9).tolist(),
        )
        for index in range(len(motion))
    )


def _factor_at(curve: FactorCurve | None, omega: float) -> float | None:
    if curve is None or not curve.omega[0] <= omega <= curve.omega[-1]:
        return None
    return float(np.interp(omega, curve.omega, curve.factor))


def _sides(sump: Sump) -> dict[str, tuple[str, float]]:
    """A hull that lies askew is taken as along the nearer side."""
    sides = [("width", sump.width), ("length", sump.length)]
    crosswise = abs(math.sin(math.radians(sump.angle_deg))) > math.sqrt(0.5)
    return dict(zip(ROTATIONS, sides[::-1] if crosswise else sides, strict=True))


def _maps(
    case: Case, sizes: dict[str, float], by_paper: xr.Dataset, open_water: xr.Dataset
) -> dict[str, SizeMap]:
    regular = case.replace({"sump": None, "motions.sea": None})
    computed, paper = (
        natural_frequencies(open_water, regular),
        natural_frequencies(by_paper, regular, coupled=False),
    )
    frequencies = {
        mode: (ours.omega, theirs.omega)
        for mode in ROTATIONS
        if (ours := computed[mode]) and (theirs := paper[mode])
    }
    return size_maps(case, open_water, sizes, frequencies) if frequencies else {}
