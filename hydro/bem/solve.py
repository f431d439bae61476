"""From a case to its dataset of coefficients."""

import math
from typing import Any

import numpy as np
import xarray as xr

from hydro.arrays import Complexes, Floats
from hydro.bem.checks import residuals
from hydro.bem.engines import check_shortest_wave, method_for, problem_for, solve_in_batches
from hydro.bem.findings import accuracy_findings
from hydro.bem.layout import Frame, magnitudes, split
from hydro.bem.panel_mesh import panel_mesh
from hydro.bem.refinement.bands import refine_all
from hydro.bem.refinement.estimate import Resonance
from hydro.bem.refinement.ladder import Ladder
from hydro.bem.refinement.refine import refine_limit
from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.coefficients.memory.fit import obstacle_to_fit
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.state_space import with_radiation_model
from hydro.errors import InputError, warn
from hydro.geometry.panels import Panels
from hydro.progress import task
from hydro.rigid_body import DOFS
from hydro.statics.body import Body, floating_body

_LIMITS = {math.inf: "added_mass_infinite_frequency", 0.0: "added_mass_zero_frequency"}
_RESIDUALS = {
    "symmetry": "Largest difference between entries ij and ji of added mass or damping",
    "damping": "Depth of the damping matrix's least eigenvalue below zero",
    "haskind": "Largest miss of the Haskind relation",
}

Fields = dict[str, Any]


def solve(case: Case) -> xr.Dataset:
    """Added mass, radiation damping and excitation of a case, by boundary elements.

    Meshes are refined until each coefficient's estimated error, stored as `<name>_error`, is within
    `solver.tolerance` of its curve's peak. Frequencies that cannot be brought there, as on a sharp gap
    resonance, are False in `tolerance_met` and named in a `HydroWarning`. With `solver.refine = false`
    one mesh is solved and there are no error estimates.

    Raises `InputError` for a case beyond the limits on panels and memory, before any long work, and
    `ConvergenceError` naming a frequency that fails.
    """
    body = floating_body(case)
    omega = frequencies(case, body)
    if case.solver.refine or not hasattr(case.hull, "given_panels"):
        check_shortest_wave(case, body, omega[-1])
    variables, attrs = (_refined if case.solver.refine else _unrefined)(case, body, omega)
    attrs |= {"engine": case.solver.engine, "tolerance": case.solver.tolerance}
    dataset = build_dataset(case, body, omega, method="boundary elements", attrs=attrs, **variables)
    for finding in accuracy_findings(dataset):
        if finding.level == "caution":
            warn(finding.text)
    return dataset if obstacle_to_fit(dataset) else with_radiation_model(dataset)


def infinite_frequency_added_mass(case: Case) -> tuple[Floats, Floats]:
    """The 6×6 added mass at infinite frequency about the case's reference point, and its error."""
    limit = refine_limit(Ladder(case, floating_body(case), 0.0, lid=False), math.inf)
    return limit.value, limit.error


def _refined(case: Case, body: Body, omega: Floats) -> tuple[Fields, Fields]:
    refined = refine_all(case, body, omega, _limits_of(case))
    best, ladder = refined.estimate, refined.ladders[0]
    values, errors = ladder.for_case(omega, best.values), best.case_errors
    yardsticks = _yardsticks(omega, values, ladder.case_frame)
    relative = (errors / yardsticks).max(axis=(1, 2))
    variables = _coefficients(omega, values, yardsticks) | {
        "added_mass_error": errors[:, :6],
        "radiation_damping_error": errors[:, 6:12],
        "excitation_force_error": errors[:, 12:],
        "relative_error": _over_omega(relative, "Largest estimated error, over its curve's peak"),
        "tolerance_met": _over_omega(relative <= case.solver.tolerance, "Whether the tolerance is met"),
        "panel_count": _over_omega(best.panels, "Wetted panels of the finest mesh solved"),
    }
    for frequency, limit in refined.limits.items():
        variables |= {_LIMITS[frequency]: limit.value, f"{_LIMITS[frequency]}_error": limit.error}
    if case.sump is not None:
        # The last ladder reaches the highest frequency, and its first three meshes cover all of its range.
        resolutions = refined.ladders[-1].resolutions[:3]
        engines = [refined.ladders[-1].engine(resolution) for resolution in resolutions]
        variables |= _sump_modes(case, body, resolutions, engines)
    elif len(ladder.panels(ladder.resolutions[0]).gaps):
        # Without gaps a sharp pole is of another kind, as over a plate just under the surface.
        variables |= _resonances(best.resonances)
    meshes = [_mesh(one.panels(r), one.solved[r]) for one in refined.ladders for r in one.resolutions]
    attrs = {"panels": int(best.panels.max()), "meshes": meshes, "convergence_order": refined.order}
    return variables, attrs


def _unrefined(case: Case, body: Body, omega: Floats) -> tuple[Fields, Fields]:
    method, panels = method_for(case, omega[-1]), panel_mesh(case)
    if obstacle := method.obstacle(panels):
        raise InputError(f"solver.refine: {obstacle}; set refine = true, which makes its own panels.")
    point = np.array(case.solver.reference_point)
    with task(f"{panels.count:,} panels", len(omega)) as advance:
        engine = method.build(problem_for(case, panels, point))
        values = solve_in_batches(engine, omega, advance)
        limits = {_LIMITS[limit]: engine.added_mass_limit(limit) for limit in _limits_of(case)}
    yardsticks = _yardsticks(omega, values, Frame.at(point, point, panels.unfolded().hull))
    attrs = {"panels": panels.count, "meshes": [_mesh(panels, len(omega))]}
    modes = {} if case.sump is None else _sump_modes(case, body, [1], [engine])
    return _coefficients(omega, values, yardsticks) | limits | modes, attrs


def _sump_modes(case: Case, body: Body, resolutions: list[int], engines: list[Any]) -> Fields:
    from hydro.bem.sump.variables import sump_variables

    return sump_variables(body, resolutions, engines, case.solver.reference_point)


def _limits_of(case: Case) -> list[float]:
    """In finite depth, and in a sump, the heave added mass grows without bound as the frequency falls."""
    return [math.inf, 0.0] if math.isinf(case.water.depth) else [math.inf]


def _yardsticks(omega: Floats, values: Complexes, frame: Frame) -> Floats:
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
