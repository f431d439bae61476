"""The results of a solve as the variables of its dataset, with their errors and the cause of the largest."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.blocks import Sizes, Values
from hydro.bem.discretisations import FlatPanels, surroundings_of
from hydro.bem.problem import Wetted
from hydro.bem.refinement.estimate import Resonance
from hydro.bem.refinement.refine import Refined
from hydro.bem.refinement.sequence import MeshSequence
from hydro.bem.scales import ErrorScales, residuals
from hydro.coefficients.rational_model import model_variables
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.coefficients.unsolved import UNSOLVED
from hydro.coefficients.variables import MATRIX, VARIABLES
from hydro.core.arrays import Complexes, Floats
from hydro.core.modes import Transfer
from hydro.geometry.elements import CurvedPanels, Element
from hydro.geometry.panels import Panels
from hydro.meshing.curved.narrow import Across, narrowest_water

_LIMITS = {math.inf: "added_mass_infinite_frequency", 0.0: "added_mass_zero_frequency"}
_RESIDUALS = {
    "symmetry": "Largest difference between entries ij and ji of added mass or damping",
    "damping": "Depth of the damping matrix's least eigenvalue below zero",
    "haskind": "Largest miss of the Haskind relation",
}
_NARROW = 0.05  # of the root of a float's wetted area
_SHORT_WAVES = 0.5  # of an element's length, or of its depth

Fields = dict[str, Any]  # the variables or the attributes of a dataset, by name


def refined_dataset(setup: Setup, refined: Refined) -> xr.Dataset:
    """The dataset of a refined solve, about the case's reference point."""
    omega, tolerance = setup.omega, setup.solver.tolerance
    best, sequence = refined.estimate, refined.sequences[0]
    values, errors = sequence.for_case(omega, best.values), best.case_errors
    scales = sequence.case_scales.local(omega, values)
    relative = (errors / scales).largest()
    variables = _coefficients(omega, values, scales) | {
        "added_mass_error": errors.added_mass,
        "radiation_damping_error": errors.damping,
        "excitation_force_error": errors.excitation,
        "relative_error": _over_omega(relative, "Largest estimated error, over its curve's peak"),
        "tolerance_met": _over_omega(relative <= tolerance, "Whether the tolerance is met"),
        "panel_count": _over_omega(best.panels, "Wetted panels or nodes of the finest mesh solved"),
    }
    variables |= model_variables(best.model, omega, partial(_at_nodes, sequence))
    for frequency, limit in refined.limits.items():
        variables[_LIMITS[frequency]] = limit.value
        variables[f"{_LIMITS[frequency]}_error"] = limit.error
    variables |= _resonances(refined)

    meshes = []
    for used in refined.sequences:
        meshes += [_mesh(used.panels(resolution), count) for resolution, count in used.solved.items()]
    attrs = {"panels": int(best.panels.max()), "meshes": meshes, "convergence_order": refined.order}
    if (relative > tolerance).any():
        worst, last = int(relative.argmax()), refined.sequences[-1]
        attrs["largest_error"] = largest_error(last, float(omega[worst]), is_resonant=best.resonant[worst])
    attrs["discretisation"] = sequence.discretisation.name
    return _dataset(setup, variables, attrs)


def unrefined_dataset(
    setup: Setup, panels: Panels, values: Values, limits: Mapping[float, Floats], resonances: Fields
) -> xr.Dataset:
    """The dataset of one mesh, which has no errors. `limits` are the added masses at 0 or inf."""
    omega, point = setup.omega, setup.solved_point
    scales = ErrorScales.at(point, point, panels, setup.solved_modes).local(omega, values)
    variables = _coefficients(omega, values, scales)
    variables |= {_LIMITS[frequency]: added_mass for frequency, added_mass in limits.items()}
    attrs = {"panels": panels.count, "meshes": [_mesh(panels, len(omega))], "discretisation": FlatPanels.name}
    return _dataset(setup, variables | resonances, attrs)


def _dataset(setup: Setup, variables: Fields, attrs: Fields) -> xr.Dataset:
    if setup.solver.modes:
        variables = _for_all_modes(setup, variables)
    attrs = attrs | {"engine": setup.solver.engine, "tolerance": setup.solver.tolerance}
    return build_dataset(setup, method="boundary elements", attrs=attrs, **variables)


def _resonances(refined: Refined) -> Fields:
    """The resonances that the engine finds itself, or else those of the gaps."""
    first, last = refined.sequences[0], refined.sequences[-1]
    if last.method.resonances:
        resolutions = list(last.solved)[-2:]  # the last sequence reaches the highest frequency
        limit_of = partial(last.discretisation.extrapolate, resolutions)
        return last.method.resonances(limit_of, [last.engine(resolution) for resolution in resolutions])
    # Without gaps a sharp pole is of another kind, as over a plate just under the surface.
    if first.has_gaps and refined.estimate.resonances:
        return _gap_resonances(refined.estimate.resonances, first.setup.solved_modes.names)
    return {}


def _gap_resonances(resonances: tuple[Resonance, ...], names: tuple[str, ...]) -> Fields:
    ratio_labels = {"units": "1", "long_name": "Ratio of critical damping"}
    return {
        "resonance_frequency": [resonance.frequency for resonance in resonances],
        "resonance_frequency_error": [resonance.error for resonance in resonances],
        "resonance_damping_ratio": ("resonance", [pole.damping_ratio for pole in resonances], ratio_labels),
        "resonance_kind": ["gap"] * len(resonances),
        "resonance_dof": [names[resonance.mode] for resonance in resonances],
    }


def _coefficients(omega: Floats, values: Values, scales: Sizes) -> Fields:
    variables: Fields = {
        "added_mass": values.radiation.real,
        "radiation_damping": omega[:, None, None] * values.radiation.imag,
        "Froude_Krylov_force": values.froude_krylov,
        "diffraction_force": values.excitation - values.froude_krylov,
    }
    for name, residual in residuals(omega, values, scales).items():
        variables[f"{name}_residual"] = _over_omega(residual, f"{_RESIDUALS[name]}, over the curves' peaks")
    return variables


def _at_nodes(sequence: MeshSequence, nodes: Floats, flattened: Complexes) -> tuple[Complexes, Complexes]:
    """The radiation and the excitation at a rational function's nodes, about the case's reference point."""
    values = sequence.for_case(nodes, Values.unflattened(flattened))
    return values.radiation, values.excitation


def _for_all_modes(setup: Setup, variables: Fields) -> Fields:
    """Add zeros for the modes that were not solved, and move to the case's reference point."""
    spread, spread_errors = Transfer(setup.to_solved), Transfer(np.abs(setup.to_solved))
    whole = dict(variables)
    for name in variables:
        transfer = spread_errors if name.endswith("_error") else spread
        dims = VARIABLES[name].dims if name in VARIABLES else ()
        for dim in MATRIX:
            if dim in dims:
                whole[name] = transfer.along(whole[name], dims.index(dim))
    return whole | {UNSOLVED: setup.unsolved}


def _over_omega(values: Any, long_name: str) -> tuple[str, Any, dict[str, str]]:
    return "omega", values, {"units": "1", "long_name": long_name}


def _mesh(panels: Wetted, solved: int) -> dict[str, int]:
    return {"panels": panels.count, "lid_panels": panels.lid_count, "frequencies": solved}


def largest_error(sequence: MeshSequence, omega: float, *, is_resonant: bool) -> dict[str, Any] | None:
    """Where on the hull the error of a solve is largest, and what makes it so.

    It is read from the sequence's finest mesh at that frequency (rad/s). Flat panels do not tell.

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
    """The middle of the element's side towards which it is graded."""
    places = np.full((2, 1), 0.5)
    places[axis] = 1.0 if element.grading[axis] < 0 else 0.0
    return np.asarray(element.points(*places)[0, 0])
