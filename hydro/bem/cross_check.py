"""A few frequencies by Capytaine on two coarse meshes, as a check in which our own engine has no part."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.blocks import Sizes, Values, diagonals
from hydro.bem.engines import problem_for
from hydro.bem.refinement.irregular import lid_needed_from
from hydro.bem.scales import ErrorScales
from hydro.bem.wetted import bounding_box, panel_family
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import FORCE, MATRIX, RADIATION, VARIABLES
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.threads import serial_blas
from hydro.core.waves import wave_frequency
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels

_SHARES = (1.0, 0.7, 0.4)  # of the highest frequency that suits
_BELOW_IRREGULAR, _BELOW_RESONANCE = 0.7, 0.8
_LEAST_KH = 0.2  # Capytaine's finite depth fails in longer waves
_MOST_WAVES = 8  # across the bodies, which keeps well inside Capytaine's table
# Two resolutions and a count of frequencies. The first plan that is quick enough is solved.
_PLANS = (((3, 4), 3), ((2, 3), 3), ((2, 3), 2), ((1, 2), 3), ((1, 2), 2), ((1, 2), 1))
_SECONDS = 2.5  # on one core, as `_seconds` estimates them
_LEAST_ERROR = 0.02  # of the scale; Capytaine's table and quadrature, which no change of mesh shows
_WEAK_DAMPING = 0.02  # of ω·A: the error of Capytaine's table goes with that, and not with the damping
_DEEPEST = 1.0  # the wavenumber times the depth of a submerged body's top
_GAP_EFFECT = 0.5  # on added mass and excitation in long waves, as a share of the scale per unit gap damping
_NAMES = {"added_mass": RADIATION, "radiation_damping": RADIATION, "excitation_force": FORCE}


@serial_blas()
def capytaine_points(setup: Setup, coefficients: xr.Dataset) -> xr.Dataset:
    """Capytaine's coefficients at some frequencies and headings of a dataset for open water.

    They are extrapolated from the two meshes at second order. Beside each, `<name>_allowance` is what the
    panels explain, and `<name>_scale` is the size that a difference is measured against. With gap damping,
    which Capytaine lacks, there is no radiation damping, and the allowances cover its effect on the rest.
    """
    setup = setup.without_walls()
    _check_alike(setup, coefficients)
    omega, headings = _frequencies(setup, coefficients), _headings(coefficients)
    resolutions, meshes, omega = _meshes(setup, omega)
    gap_damping = setup.solver.gap_damping if len(meshes[-1].gaps) else 0.0
    # Imported last: a check that cannot be made need not wait for Capytaine.
    from hydro.bem.capytaine_engine import CapytaineEngine
    from hydro.bem.stock_capytaine import capytaine, rough_green_function

    point, modes = coefficients["rotation_center"].values, setup.assembly.modes
    problems = (replace(problem_for(setup, panels, point), headings=headings) for panels in meshes)
    coarse, fine = (
        Values.of(CapytaineEngine(problem, rough_green_function()).solve(omega.tolist()))
        for problem in problems
    )
    step = (fine - coarse) / ((resolutions[1] / resolutions[0]) ** 2 - 1)
    limit = fine + step
    scales = _mode_scales(ErrorScales.at(point, point, meshes[-1], modes).peaks(omega, limit), omega.max())
    # At sharp edges coarse panels converge at first order only, which leaves up to two more steps.
    steps = step.magnitudes(omega) * 2
    errors = _explained(steps, scales) + scales * (_GAP_EFFECT * gap_damping)
    values = limit.radiation.real, omega[:, None, None] * limit.radiation.imag, limit.excitation
    variables: dict[str, Any] = {}
    for (name, dims), value, error, scale in zip(_NAMES.items(), values, errors, scales, strict=True):
        if name in coefficients and not (gap_damping and name == "radiation_damping"):
            units = {"units": VARIABLES[name].units}
            variables[name] = dims, value, units
            variables[f"{name}_allowance"] = dims, np.broadcast_to(error, value.shape).copy(), units
            variables[f"{name}_scale"] = dims[1:], np.broadcast_to(scale, value.shape[1:]).copy(), units
    dofs = {dim: list(modes.names) for dim in MATRIX}
    attrs = {
        "capytaine_version": capytaine.__version__,
        "panels": meshes[-1].count,
        "coarse_panels": meshes[0].count,
        "gap_damping_left_out": gap_damping,
    }
    return xr.Dataset(variables, {"omega": omega, "wave_direction": headings, **dofs}, attrs)


def _check_alike(setup: Setup, coefficients: xr.Dataset) -> None:
    if coefficients.attrs.get("domain", setup.domain.name) != setup.domain.name:
        raise InputError("Capytaine has no sump walls, so it can check coefficients for open water only.")
    if tuple(coefficients["radiating_dof"].values) != setup.assembly.modes.names:
        raise InputError("The coefficients are for other modes than those of the case.")


def _frequencies(setup: Setup, coefficients: xr.Dataset) -> Floats:
    """A few of the dataset's frequencies that Capytaine can solve on coarse panels, the highest first."""
    water, listed = setup.domain.water, coefficients["omega"].values
    box = bounding_box(setup.assembly)
    extent, top = np.ptp(box[:, :2], axis=0), box[1, 2]
    longest = _LEAST_KH / water.depth  # this and the next are wavenumbers
    shortest = 2 * math.pi * _MOST_WAVES / math.hypot(*extent)
    if top < 0:
        shortest = min(shortest, _DEEPEST / -top)
    low, high = wave_frequency([longest, shortest], water.depth, water.gravity)
    high = min(high, _BELOW_IRREGULAR * lid_needed_from(setup))
    if setup.solver.gap_damping:  # well below the water's heaving in a gap, where that damping does little
        column = max(body.draft for body in setup.assembly.bodies) + extent.min() / 2
        high = min(high, math.sqrt(water.gravity / column))
    if "resonance_frequency" in coefficients:
        high = min(high, _BELOW_RESONANCE * coefficients["resonance_frequency"].values.min(initial=math.inf))
    suited = listed[(listed > low) & (listed <= high)]
    if not len(suited):
        its_range = "there are none for this case"
        if low < high:
            its_range = f"it can solve from {low:.3g} to {high:.3g} rad/s"
        raise InputError(
            f"None of the frequencies is one that Capytaine can solve on coarse panels; {its_range}. It "
            "cannot solve longer waves in this depth, and shorter waves are too near the resonances."
        )
    nearest = (suited[np.abs(suited - share * suited.max()).argmin()] for share in _SHARES)
    return np.array(list(dict.fromkeys(nearest)))


def _headings(coefficients: xr.Dataset) -> Floats:
    """The most oblique heading, which drives every mode, and the one that is most nearly across it."""
    if not coefficients.sizes.get("wave_direction"):
        return np.zeros(1)
    listed: Floats = coefficients["wave_direction"].values
    first = listed[np.abs(np.sin(2 * listed)).round(6).argmax()]
    return np.unique([first, listed[np.abs(np.sin(listed - first)).round(6).argmax()]])


def _meshes(setup: Setup, omega: Floats) -> tuple[tuple[int, int], list[Panels], Floats]:
    """Two meshes without lids, and those of the frequencies for which there is time, in rising order."""
    family = panel_family(setup.assembly, setup.domain.wavelength(omega[0]))
    first = family(1)
    for pair, count in _PLANS:
        kept = np.sort(omega[:count])
        seconds = sum(_seconds(setup, first.count * size**2, first.copies, len(kept)) for size in pair)
        if seconds <= _SECONDS:
            return pair, [replace(family(resolution), lid=Mesh()) for resolution in pair], kept
    raise InputError(
        f"Capytaine would need about {first.count * pair[1] ** 2:,} panels for these bodies, which "
        'takes more than a few seconds. For a full check, solve with solver.engine = "capytaine".'
    )


def _seconds(setup: Setup, panels: int, copies: int, frequencies: int) -> float:
    """Estimate Capytaine's time. It is a formula and no clock, so every machine solves the same meshes."""
    matrices = (0.7e-6 if math.isinf(setup.domain.water.depth) else 4e-6) * panels**2 / copies
    forces = 3e-8 * (1000 + panels) * len(setup.assembly.modes) ** 2
    return 4e-4 * panels + frequencies * (matrices + forces)


def _mode_scales(peaks: Sizes, omega: float) -> Sizes:
    """A coupling is measured against its two modes, since a weak one is mostly the error of the panels."""
    own_mass, own_damping = diagonals(peaks.added_mass), diagonals(peaks.damping)
    mass, damping = np.sqrt(np.outer(own_mass, own_mass)), np.sqrt(np.outer(own_damping, own_damping))
    return Sizes(mass, np.maximum(damping, _WEAK_DAMPING * omega * mass), peaks.excitation.max(axis=0))


def _explained(steps: Sizes, scales: Sizes) -> Sizes:
    """The extrapolation's step. One entry's can vanish by chance, so half of the largest is added to it."""
    shares = (steps / scales).map(lambda block: block.max(axis=0) + block.max() / 2)
    return scales * (shares + _LEAST_ERROR)
