"""Paper C's sump waves and dynamic factor beside those of the pontoon and the basin together."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.case.domain import Basin
from hydro.case.environment import Sump
from hydro.coefficients.library import Library
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.results import Printed
from hydro.core.rigid_body import HEAVE, PITCH, ROLL, TILTS
from hydro.core.waves import wave_frequency
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.dynamic_factor import FactorCurve, dynamic_factor
from hydro.dynamics.natural import TILTING_MODES
from hydro.papers import paper_c
from hydro.papers.beside import formula_factor
from hydro.papers.comparison.model import Model
from hydro.papers.comparison.sump_sizes import SizeMap, size_maps

_LISTED_MODES = 4


@dataclass(frozen=True, repr=False)
class Side(Printed):
    """The side of the sump whose waves roll the hull, or pitch it.

    Attributes
    ----------
    name
        "width" or "length".
    size
        In m.
    paper_frequency
        Of paper C's one sump wave, (3.15), in rad/s.
    sloshing_frequencies
        Of the empty basin, with 1, 2, 3 and 4 half-waves along that side (rad/s).
    paper_factor
        (4.9) at `paper_frequency`, with the papers' added mass and the case's damping.
    factor_there
        The computed roll or pitch per unit tilt at that same frequency.
    peak_factor
        The largest computed factor; infinite without damping.
    peak_frequency
        Its frequency (rad/s).
    sizes_to_avoid
        The map of other sumps, if it was solved.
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


@dataclass(frozen=True, repr=False)
class CoupledMode(Printed):
    """A natural mode of pontoon and water together. Amplitudes are per metre of the highest crest.

    Attributes
    ----------
    frequency
        In rad/s.
    error
        Its ±, if it is known.
    kind
        "sloshing", "gap", or the hull's mode if that holds most of the energy.
    hull_share
        The hull's fraction of the potential energy.
    heave
        Amplitude (m).
    roll_deg
        Amplitude.
    pitch_deg
        Amplitude.
    """

    frequency: float
    error: float | None
    kind: str
    hull_share: float
    heave: float
    roll_deg: float
    pitch_deg: float


@dataclass(frozen=True, repr=False)
class SumpComparison(Printed):
    """Paper C's sump waves against the modes of the basin.

    Attributes
    ----------
    depth
        Of the water (m).
    sides
        By "roll" and "pitch".
    coupled_modes
        The lowest modes of pontoon and water together.
    """

    depth: float
    sides: dict[str, Side]
    coupled_modes: tuple[CoupledMode, ...]


def compare_sump(
    setup: Setup, in_sump: Model, by_paper: Model, open_water: Model | None, library: Library | None
) -> SumpComparison:
    """Compare paper C with the basin. With `open_water`, coarse solves of other sumps make the map."""
    basin, water, paper = setup.domain, setup.domain.water, by_paper.equation
    assert isinstance(basin, Basin)
    sizes = {mode: size for mode, (_, size) in _sides(basin.sump).items()}
    curves, maps = {}, {}
    if in_sump.has_inertia:
        with quietly():  # the analyses themselves have said what there is to say
            curves = _factor_curves(paper, in_sump.equation)
            if open_water and library:
                maps = size_maps(setup, sizes, paper, open_water.equation, library)
    sides = {}
    for mode, (name, size) in _sides(basin.sump).items():
        sigma = float(paper_c.sump_wave_frequency(size, water.depth, water.gravity))
        wavenumbers = np.pi / size * np.arange(1, _LISTED_MODES + 1)
        formula, curve = curves.get(mode, (None, None))
        sides[mode] = Side(
            name,
            size,
            sigma,
            tuple(wave_frequency(wavenumbers, water.depth, water.gravity).tolist()),
            paper_factor=_factor_at(formula, sigma),
            factor_there=_factor_at(curve, sigma),
            peak_factor=curve.peak if curve else None,
            peak_frequency=curve.peak_omega if curve else None,
            sizes_to_avoid=maps.get(mode),
        )
    return SumpComparison(water.depth, sides, coupled_modes(in_sump.coefficients))


def coupled_modes(in_sump: xr.Dataset) -> tuple[CoupledMode, ...]:
    if "coupled_frequency" not in in_sump:
        return ()
    motion, errors = in_sump["coupled_motion"].values, in_sump.get("coupled_frequency_error")
    x, y, _ = in_sump["center_of_mass"].values - in_sump["rotation_center"].values
    heave = motion[:, HEAVE] + y * motion[:, ROLL] - x * motion[:, PITCH]  # of the centre of gravity
    sizes = np.abs(np.column_stack([heave, np.degrees(motion[:, TILTS])]))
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
    """The name and the size of the side for roll and for pitch. A skew hull counts as along the nearer."""
    sides = [("width", sump.width), ("length", sump.length)]
    if abs(math.sin(math.radians(sump.angle_deg))) > math.sqrt(0.5):
        sides.reverse()
    return dict(zip(TILTING_MODES, sides, strict=True))


def _factor_curves(paper: Equation, true: Equation) -> dict[str, tuple[FactorCurve | None, ...]]:
    by_paper, computed = viscous_damping(paper), viscous_damping(true)
    return {
        mode: (formula_factor(paper, by_paper, mode), dynamic_factor(true, computed, mode).computed)
        for mode in TILTING_MODES
    }
