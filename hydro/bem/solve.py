"""From a floating body in its domain to the dataset of coefficients."""

import math
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.blocks import Sizes, Values
from hydro.bem.discretisations import FlatPanels, flat_panels, surroundings_of
from hydro.bem.engines import method_for, problem_for, solve_in_batches, work_of
from hydro.bem.problem import Wetted
from hydro.bem.refinement.bands import refine_all
from hydro.bem.refinement.estimate import Resonance
from hydro.bem.refinement.sequence import MeshSequence
from hydro.bem.scales import ErrorScales, residuals
from hydro.coefficients.radiation_model.fit import obstacle_to_fit
from hydro.coefficients.rational_model import model_variables
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.coefficients.state_space import with_radiation_model
from hydro.coefficients.unsolved import UNSOLVED
from hydro.coefficients.variables import MATRIX, VARIABLES
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.modes import Transfer
from hydro.core.progress import task
from hydro.core.threads import serial_blas
from hydro.geometry.elements import CurvedPanels, Element
from hydro.meshing.curved.narrow import Across, narrowest_water

MAX_ENTRIES = 20_000_000

_LIMITS = {math.inf: "added_mass_infinite_frequency", 0.0: "added_mass_zero_frequency"}
_RESIDUALS = {
    "symmetry": "Largest difference between entries ij and ji of added mass or damping",
    "damping": "Depth of the damping matrix's least eigenvalue below zero",
    "haskind": "Largest miss of the Haskind relation",
}

Fields = dict[str, Any]

_NARROW = 0.05  # of the root of a float's wetted area
_SHORT_WAVES = 0.5  # of an element's length, or of its depth


def solve_setup(setup: Setup, *, with_model: bool = True) -> xr.Dataset:
    """Added mass, radiation damping and excitation by boundary elements.

    with_model: adds the state-space model of the radiation force, where that is quick.
    """
    if setup.solver.engine == "capytaine":  # it leaves its large factorisations to the threads of BLAS
        return _solved(setup, with_model)
    with serial_blas():
        return _solved(setup, with_model)


def _solved(setup: Setup, with_model: bool) -> xr.Dataset:
    solver, omega = setup.solver, setup.omega
    _check_entries(len(omega), len(setup.assembly.modes))
    variables, attrs = (_refined if solver.refine else _unrefined)(setup, omega)
    attrs |= {"engine": solver.engine, "tolerance": solver.tolerance}
    if solver.modes:
        variables = _for_all_modes(setup, variables)
    dataset = build_dataset(setup, method="boundary elements", attrs=attrs, **variables)
    # The fit for several bodies takes long, so it waits until a simulation or an export needs it.
    is_quick = setup.assembly.is_one_hull and setup.assembly.moving and not solver.modes
    if with_model and is_quick and not obstacle_to_fit(dataset):
        return with_radiation_model(dataset)
    return dataset


def _check_entries(frequencies: int, modes: int) -> None:
    """A dataset has all the modes, with zeros for those that are not solved."""
    if (entries := frequencies * modes**2) > MAX_ENTRIES:
        raise InputError(
            f"waves.omega: {frequencies} frequencies of {modes} modes make {entries:,} added masses, and the "
            f"limit is {MAX_ENTRIES:,}. Ask for up to {MAX_ENTRIES // modes**2} frequencies in each solve."
        )


def _refined(setup: Setup, omega: Floats) -> tuple[Fields, Fields]:
    refined = refine_all(setup, omega, _limits_of(setup))
    best, sequence = refined.estimate, refined.sequences[0]
    values, errors = sequence.for_case(omega, best.values), best.case_errors
    scales = sequence.case_scales.local(omega, values)
    relative = (errors / scales).largest()
    variables = _coefficients(omega, values, scales) | {
        "added_mass_error": errors.added_mass,
        "radiation_damping_error": errors.damping,
        "excitation_force_error": errors.excitation,
        "relative_error": _over_omega(relative, "Largest estimated error, over its curve's peak"),
        "tolerance_met": _over_omega(relative <= setup.solver.tolerance, "Whether the tolerance is met"),
        "panel_count": _over_omega(best.panels, "Wetted panels or nodes of the finest mesh solved"),
    }
    variables |= model_variables(best.model, omega, partial(_at_nodes, sequence))
    for frequency, limit in refined.limits.items():
        variables |= {_LIMITS[frequency]: limit.value, f"{_LIMITS[frequency]}_error": limit.error}
    last = refined.sequences[-1]
    if last.method.resonances:
        resolutions = list(last.solved)[-2:]  # the last sequence reaches the highest frequency
        limit_of = partial(last.discretisation.extrapolate, resolutions)
        variables |= last.method.resonances(limit_of, [last.engine(each) for each in resolutions])
    elif sequence.has_gaps and best.resonances:
        # Without gaps a sharp pole is of another kind, as over a plate just under the surface.
        variables |= _gap_resonances(best.resonances, setup.solved_modes.names)
    meshes = [_mesh(one.panels(r), count) for one in refined.sequences for r, count in one.solved.items()]
    attrs = {"panels": int(best.panels.max()), "meshes": meshes, "convergence_order": refined.order}
    if (relative > setup.solver.tolerance).any():
        worst = int(relative.argmax())
        attrs["largest_error"] = largest_error(last, float(omega[worst]), is_resonant=best.resonant[worst])
    return variables, attrs | {"discretisation": sequence.discretisation.name}


def _at_nodes(sequence: MeshSequence, nodes: Floats, flattened: Complexes) -> tuple[Complexes, Complexes]:
    values = sequence.for_case(nodes, Values.unflattened(flattened))
    return values.radiation, values.excitation


def _unrefined(setup: Setup, omega: Floats) -> tuple[Fields, Fields]:
    method = method_for(setup, omega[-1])
    panels = flat_panels(setup, omega[-1]).unrefined()
    if obstacle := method.obstacle(panels):
        raise InputError(f"solver.refine: {obstacle}; set refine = true, which makes its own panels.")
    point = setup.solved_point
    seconds = method.seconds(panels, len(omega))
    with task(f"{panels.count:,} panels", len(omega), seconds=seconds) as advance:
        engine = method.build(problem_for(setup, panels, point))
        values = Values.of(solve_in_batches(engine, omega, work_of(panels), advance))
        limits = {_LIMITS[limit]: engine.added_mass_limit(limit) for limit in _limits_of(setup)}
    scales = ErrorScales.at(point, point, panels, setup.solved_modes).local(omega, values)
    attrs = {"panels": panels.count, "meshes": [_mesh(panels, len(omega))], "discretisation": FlatPanels.name}
    resonances = method.resonances(None, [engine]) if method.resonances else {}
    return _coefficients(omega, values, scales) | limits | resonances, attrs


def _for_all_modes(setup: Setup, variables: Fields) -> Fields:
    """With zeros for the modes that were not solved, and about the case's reference point."""
    spread, spread_errors = Transfer(setup.to_solved), Transfer(np.abs(setup.to_solved))
    whole = dict(variables)
    for name, values in variables.items():
        transfer = spread_errors if name.endswith("_error") else spread
        dims = VARIABLES[name].dims if name in VARIABLES else ()
        for axis in (dims.index(dim) for dim in MATRIX if dim in dims):
            whole[name] = values = transfer.along(values, axis)
    return whole | {UNSOLVED: setup.unsolved}


def _limits_of(setup: Setup) -> list[float]:
    """In finite depth, and in a sump, the heave added mass grows without bound as the frequency falls."""
    return [math.inf, 0.0] if math.isinf(setup.domain.water.depth) else [math.inf]


def _coefficients(omega: Floats, values: Values, scales: Sizes) -> Fields:
    return {
        "added_mass": values.radiation.real,
        "radiation_damping": omega[:, None, None] * values.radiation.imag,
        "Froude_Krylov_force": values.froude_krylov,
        "diffraction_force": values.excitation - values.froude_krylov,
    } | {
        f"{name}_residual": _over_omega(residual, f"{_RESIDUALS[name]}, over the curves' peaks")
        for name, residual in residuals(omega, values, scales).items()
    }


def _gap_resonances(resonances: tuple[Resonance, ...], names: tuple[str, ...]) -> Fields:
    ratio_labels = {"units": "1", "long_name": "Ratio of critical damping"}
    return {
        "resonance_frequency": [resonance.frequency for resonance in resonances],
        "resonance_frequency_error": [resonance.error for resonance in resonances],
        "resonance_damping_ratio": ("resonance", [one.damping_ratio for one in resonances], ratio_labels),
        "resonance_kind": ["gap"] * len(resonances),
        "resonance_dof": [names[resonance.mode] for resonance in resonances],
    }


def _over_omega(values: Any, long_name: str) -> tuple[str, Any, dict[str, str]]:
    return "omega", values, {"units": "1", "long_name": long_name}


def _mesh(panels: Wetted, solved: int) -> dict[str, int]:
    return {"panels": panels.count, "lid_panels": panels.lid_count, "frequencies": solved}


def largest_error(sequence: MeshSequence, omega: float, *, is_resonant: bool) -> dict[str, Any] | None:
    """Where on the hull the error of a solve is largest, and what makes it so.

    Of the sequence's finest mesh at that frequency (rad/s), for the dataset. None for flat panels.

    The point is in the hull axes of its body (m). The cause is what lies across narrow water ("surface",
    "bottom", "wall" or "hull", with the water's `width` in m), or "resonance", "edge", "waves" or "shape".
    """
    setup, resolution = sequence.setup, max(sequence.solved)
    panels = sequence.method.as_solved(sequence.panels(resolution))
    if not isinstance(panels, CurvedPanels):
        return None
    roughness = sequence.roughness(resolution, np.array([omega]))[0].of_elements
    number, axis = np.unravel_index(roughness.argmax(), roughness.shape)
    element, middle = panels.hull.elements[number], np.array([0.5])
    point = element.points(middle, middle)[0, 0]
    area = panels.copies * panels.hull.areas.sum() / sum(map(len, setup.assembly.floats))
    narrow = narrowest_water(element, surroundings_of(setup, panels), _NARROW * math.sqrt(area))
    record: dict[str, Any] = {"omega": omega}
    # A thin layer over a hull has resonances of its own, and the layer is then their cause.
    if narrow and (narrow[0] is Across.SURFACE or not is_resonant):
        record |= {"cause": narrow[0].name.lower(), "width": narrow[1]}
    elif is_resonant:
        record["cause"] = "resonance"
    elif _is_in_short_waves(element, int(axis), setup.domain.wavelength(omega)):
        record["cause"] = "waves"
    elif abs(element.grading[axis]) > 1:
        record["cause"], point = "edge", _on_edge(element, int(axis))
    else:
        record["cause"] = "shape"
    body = setup.assembly.bodies[int(panels.owners(point))]
    on_hull = body.pose.to_hull(body.placement.to_own(point))
    return record | {"body": body.name, "point": (on_hull.round(4) + 0.0).tolist()}


def _is_in_short_waves(element: Element, axis: int, wavelength: float) -> bool:
    depth = -element.grid[..., 2].max()
    return bool(element.lengths[axis] > _SHORT_WAVES * wavelength and depth < _SHORT_WAVES * wavelength)


def _on_edge(element: Element, axis: int) -> Floats:
    places = np.full((2, 1), 0.5)
    places[axis] = element.grading[axis] < 0
    return np.asarray(element.points(*places)[0, 0])
