"""From a floating body in its domain to the dataset of coefficients."""

import math
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.checks import residuals
from hydro.bem.engines import check_shortest_wave, method_for, problem_for, solve_in_batches
from hydro.bem.layout import ErrorScales, magnitudes, split
from hydro.bem.panel_mesh import panels_of
from hydro.bem.refinement.bands import refine_all
from hydro.bem.refinement.estimate import Resonance
from hydro.bem.refinement.refine import refine_limit
from hydro.bem.refinement.sequence import MeshSequence
from hydro.case.domain import Basin
from hydro.coefficients.radiation_model.fit import obstacle_to_fit
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.coefficients.state_space import with_radiation_model
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.progress import task
from hydro.core.rigid_body import DOFS
from hydro.geometry.panels import Panels

_LIMITS = {math.inf: "added_mass_infinite_frequency", 0.0: "added_mass_zero_frequency"}
_RESIDUALS = {
    "symmetry": "Largest difference between entries ij and ji of added mass or damping",
    "damping": "Depth of the damping matrix's least eigenvalue below zero",
    "haskind": "Largest miss of the Haskind relation",
}

Fields = dict[str, Any]


def solve_setup(setup: Setup) -> xr.Dataset:
    """Added mass, radiation damping and excitation by boundary elements."""
    solver, omega = setup.solver, setup.omega
    if solver.refine or setup.body.hull.source_path is None:
        check_shortest_wave(setup, omega[-1])
    variables, attrs = (_refined if solver.refine else _unrefined)(setup, omega)
    attrs |= {"engine": solver.engine, "tolerance": solver.tolerance}
    dataset = build_dataset(setup, method="boundary elements", attrs=attrs, **variables)
    return dataset if obstacle_to_fit(dataset) else with_radiation_model(dataset)


def infinite_frequency_added_mass(setup: Setup) -> tuple[Floats, Floats]:
    """The 6×6 added mass at infinite frequency about the case's reference point, and its error."""
    limit = refine_limit(MeshSequence(setup, 0.0, lid=False), math.inf)
    return limit.value, limit.error


def _refined(setup: Setup, omega: Floats) -> tuple[Fields, Fields]:
    refined = refine_all(setup, omega, _limits_of(setup))
    best, ladder = refined.estimate, refined.ladders[0]
    values, errors = ladder.for_case(omega, best.values), best.case_errors
    yardsticks = _yardsticks(omega, values, ladder.case_frame)
    relative = (errors / yardsticks).max(axis=(1, 2))
    variables = _coefficients(omega, values, yardsticks) | {
        "added_mass_error": errors[:, :6],
        "radiation_damping_error": errors[:, 6:12],
        "excitation_force_error": errors[:, 12:],
        "relative_error": _over_omega(relative, "Largest estimated error, over its curve's peak"),
        "tolerance_met": _over_omega(relative <= setup.solver.tolerance, "Whether the tolerance is met"),
        "panel_count": _over_omega(best.panels, "Wetted panels of the finest mesh solved"),
    }
    for frequency, limit in refined.limits.items():
        variables |= {_LIMITS[frequency]: limit.value, f"{_LIMITS[frequency]}_error": limit.error}
    if isinstance(setup.domain, Basin):
        # The last ladder reaches the highest frequency, and its first three meshes cover all of its range.
        resolutions = refined.ladders[-1].resolutions[:3]
        engines = [refined.ladders[-1].engine(resolution) for resolution in resolutions]
        variables |= _sump_modes(setup, resolutions, engines)
    elif len(ladder.panels(ladder.resolutions[0]).gaps):
        # Without gaps a sharp pole is of another kind, as over a plate just under the surface.
        variables |= _resonances(best.resonances)
    meshes = [_mesh(one.panels(r), one.solved[r]) for one in refined.ladders for r in one.resolutions]
    attrs = {"panels": int(best.panels.max()), "meshes": meshes, "convergence_order": refined.order}
    return variables, attrs


def _unrefined(setup: Setup, omega: Floats) -> tuple[Fields, Fields]:
    method, panels = method_for(setup, omega[-1]), panels_of(setup)
    if obstacle := method.obstacle(panels):
        raise InputError(f"solver.refine: {obstacle}; set refine = true, which makes its own panels.")
    point = setup.body.reference_point
    with task(f"{panels.count:,} panels", len(omega)) as advance:
        engine = method.build(problem_for(setup, panels, point))
        values = solve_in_batches(engine, omega, advance)
        limits = {_LIMITS[limit]: engine.added_mass_limit(limit) for limit in _limits_of(setup)}
    yardsticks = _yardsticks(omega, values, ErrorScales.at(point, point, panels.unfolded().hull))
    attrs = {"panels": panels.count, "meshes": [_mesh(panels, len(omega))]}
    modes = {} if not isinstance(setup.domain, Basin) else _sump_modes(setup, [1], [engine])
    return _coefficients(omega, values, yardsticks) | limits | modes, attrs


def _sump_modes(setup: Setup, resolutions: list[int], engines: list[Any]) -> Fields:
    from hydro.bem.sump.variables import sump_variables

    return sump_variables(setup.body, resolutions, engines, setup.body.reference_point)


def _limits_of(setup: Setup) -> list[float]:
    """In finite depth, and in a sump, the heave added mass grows without bound as the frequency falls."""
    return [math.inf, 0.0] if math.isinf(setup.domain.water.depth) else [math.inf]


def _yardsticks(omega: Floats, values: Complexes, frame: ErrorScales) -> Floats:
    """Each curve's peak, or on a resonance its own height."""
    return np.maximum(frame.peaks(omega, values), magnitudes(omega, values))


def _coefficients(omega: Floats, values: Complexes, yardsticks: Floats) -> Fields:
    radiation, excitation, froude_krylov, _ = split(values)
    return {
        "added_mass": radiation.real,
        "radiation_damping": omega[:, None, None] * radiation.imag,
        "Froude_Krylov_force": froude_krylov,
        "diffraction_force": excitation - froude_krylov,
    } | {
        f"{name}_residual": _over_omega(residual, f"{_RESIDUALS[name]}, over the curves' peaks")
        for name, residual in residuals(omega, values, yardsticks).items()
    }


def _resonances(resonances: tuple[Resonance, ...]) -> Fields:
    if not resonances:
        return {}
    ratios = [resonance.damping_ratio for resonance in resonances]
    return {
        "resonance_frequency": [resonance.frequency for resonance in resonances],
        "resonance_frequency_error": [resonance.error for resonance in resonances],
        "resonance_damping_ratio": (
            "resonance",
            ratios,
            {"units": "1", "long_name": "Ratio of critical damping"},
        ),
        "resonance_kind": ["gap"] * len(resonances),
        "resonance_dof": [DOFS[resonance.mode] for resonance in resonances],
    }


def _over_omega(values: Any, long_name: str) -> tuple[str, Any, dict[str, str]]:
    return "omega", values, {"units": "1", "long_name": long_name}


def _mesh(panels: Panels, solved: int) -> dict[str, int]:
    return {"panels": panels.count, "lid_panels": panels.copies * len(panels.lid), "frequencies": solved}
