"""From a floating body in its domain to the dataset of coefficients."""

import math
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import xarray as xr

from hydro.bem.blocks import Values
from hydro.bem.dataset import refined_dataset, unrefined_dataset
from hydro.bem.discretisations import discretisation_for
from hydro.bem.engines import method_for, problem_for, unrefined_panels, work_of
from hydro.bem.refinement.estimate import Estimate, merged, with_long_wave_damping
from hydro.bem.refinement.irregular import BARE_UP_TO, LID_FROM, lid_needed_from
from hydro.bem.refinement.refine import CoefficientStudy, Refined, refine, refine_limit
from hydro.bem.refinement.sampling import fitted_to_table
from hydro.bem.refinement.sequence import MeshSequence, solve_in_batches
from hydro.coefficients.radiation_model.fit import obstacle_to_fit
from hydro.coefficients.setup import Setup
from hydro.coefficients.state_space import with_radiation_model
from hydro.core.errors import InputError
from hydro.core.progress import task
from hydro.core.threads import serial_blas

MAX_ENTRIES = 20_000_000


def solve_setup(setup: Setup, *, with_model: bool = True) -> xr.Dataset:
    """Added mass, radiation damping and excitation by boundary elements.

    with_model: adds the state-space model of the radiation force, where that is quick.
    """
    _check_entries(len(setup.omega), len(setup.assembly.modes))
    with ExitStack() as stack:
        if setup.solver.engine != "capytaine":  # it leaves its large factorisations to the threads of BLAS
            stack.enter_context(serial_blas())
        if setup.solver.refine:
            dataset = refined_dataset(setup, _refined(setup))
        else:
            dataset = _unrefined(setup)
        if with_model and _is_quick_to_fit(setup) and not obstacle_to_fit(dataset):
            dataset = with_radiation_model(dataset)
    return dataset


def _refined(setup: Setup) -> Refined:
    """Solve finer and finer meshes, until the coefficients meet the tolerance."""
    omega = setup.omega
    irregular = lid_needed_from(setup)
    meshes, high_meshes = _meshes(setup, irregular)

    band = omega[omega <= meshes.highest]
    study = CoefficientStudy(band)
    used = refine(meshes, study, len(band))
    best = study.best

    scales = meshes.case_scales
    peaks = scales.peaks(band, scales.moved(best.values)).added_mass
    limits = {frequency: refine_limit(used[-1], frequency, peaks) for frequency in _limits_of(setup)}

    if high_meshes is not None:
        used[-1].release()
        best = _with_high_band(best, high_meshes, irregular)
        used.append(high_meshes)
    if not meshes.solves_each:
        best = with_long_wave_damping(best, meshes)
    elif meshes.method.resonances:
        best = replace(best, model=fitted_to_table(omega, best.values, meshes.own_scales))
    return Refined(best, used, limits, study.order)


def _unrefined(setup: Setup) -> xr.Dataset:
    """Solve one mesh of flat panels at every frequency."""
    omega = setup.omega
    method = method_for(setup, omega[-1])
    panels = unrefined_panels(setup, method)
    seconds = method.seconds(panels, len(omega))
    with task(f"{panels.count:,} panels", len(omega), seconds=seconds) as advance:
        engine = method.build(problem_for(setup, panels, setup.solved_point))
        values = Values.of(solve_in_batches(engine, omega, work_of(panels), advance))
        limits = {frequency: engine.added_mass_limit(frequency) for frequency in _limits_of(setup)}
    resonances = method.resonances(None, [engine]) if method.resonances else {}
    return unrefined_dataset(setup, panels, values, limits, resonances)


def _meshes(setup: Setup, irregular: float) -> tuple[MeshSequence, MeshSequence | None]:
    """The meshes for all frequencies; or if a lid adds an error, those without it and those with it.

    irregular: the lowest irregular frequency (rad/s) that the bodies can have.
    """
    omega, limits = setup.omega, _limits_of(setup)
    discretisation = discretisation_for(setup, omega[-1])
    is_bare = omega / irregular <= BARE_UP_TO
    if is_bare.all() or discretisation.is_lid_exact or omega[0] / irregular > LID_FROM:
        meshes = MeshSequence(discretisation, omega[-1], lid=not is_bare.all(), limits=limits)
        return meshes.with_survey(), None
    with_lid = MeshSequence(discretisation, omega[-1], lid=True)
    highest_bare = omega[is_bare][-1]
    for_longer_waves = replace(discretisation, wavelength=setup.domain.wavelength(highest_bare))
    return MeshSequence(for_longer_waves, highest_bare, lid=False, limits=limits), with_lid


def _with_high_band(low: Estimate, meshes: MeshSequence, irregular: float) -> Estimate:
    """Refine the high frequencies on the meshes with a lid, and blend them into the `low` ones."""
    # A blend of two places of one resonance would show two peaks.
    start = BARE_UP_TO if low.resonant[-1] else LID_FROM
    band = meshes.setup.omega[meshes.setup.omega / irregular > start]
    study = CoefficientStudy(band, low)
    refine(meshes, study, len(band))
    high = study.best
    share = np.interp(band / irregular, [LID_FROM, BARE_UP_TO], [0, 1])
    # Where both found a resonance, the one without a lid is the more accurate.
    return replace(low.joined(high, share), resonances=merged(low.resonances, high.resonances))


def _is_quick_to_fit(setup: Setup) -> bool:
    """The fit for several bodies takes long, so it waits until a simulation or an export needs it."""
    return setup.assembly.is_one_hull and bool(setup.assembly.moving) and not setup.solver.modes


def _check_entries(frequencies: int, modes: int) -> None:
    """A dataset has all the modes, with zeros for those that are not solved."""
    if (entries := frequencies * modes**2) > MAX_ENTRIES:
        raise InputError(
            f"waves.omega: {frequencies} frequencies of {modes} modes make {entries:,} added masses, and the "
            f"limit is {MAX_ENTRIES:,}. Ask for up to {MAX_ENTRIES // modes**2} frequencies in each solve."
        )


def _limits_of(setup: Setup) -> list[float]:
    """The frequencies, inf and perhaps 0, at which the added mass has a limit.

    In finite depth, and in a sump, that of heave grows without bound as the frequency falls.
    """
    return [math.inf, 0.0] if math.isinf(setup.domain.water.depth) else [math.inf]
