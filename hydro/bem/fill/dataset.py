"""Capytaine's test matrix, solved on the panels of its body."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.discretisations import MAX_WAVES
from hydro.bem.engines import Method, method_of_pieces, work_of
from hydro.bem.fast.engine import FastEngine, memory_needed
from hydro.bem.field.far import kochin_functions
from hydro.bem.fill.body import as_one_body, wetted_body
from hydro.bem.fill.labelled import Answer, Grid, labelled
from hydro.bem.fill.matrix import checked_matrix
from hydro.bem.fill.panels import irregular_wavenumber, modes_of_body, surface_of_body, with_own_lids
from hydro.bem.problem import Problem
from hydro.bem.stock_capytaine import capytaine
from hydro.case.environment import Water
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.progress import task
from hydro.core.version import __version__
from hydro.geometry.panels import Panels
from hydro.geometry.pieces import Pieces

_BATCH = 8  # frequencies whose potentials are held at a time; even, for two cores
_ACCURACY_OF_PIECES = 1e-5  # there is no error bar to put it in, so it lies far below the error of any mesh
_WHY_NAN = {
    "added_mass": "in finite depth it has no limit at zero frequency",
    "excitation_force": "there are no waves at zero and infinite frequency",
    "kochin_radiation": "no waves are radiated at zero and infinite frequency",
    "hydrostatic_stiffness": "Capytaine cannot find it for this body",
    "inertia_matrix": "Capytaine knows it for rigid dofs only; set the body's inertia_matrix",
}


def filled_dataset(
    test_matrix: xr.Dataset, bodies: Any, contents: Mapping[str, bool], *, checks_waves: bool
) -> xr.Dataset:
    """Solve the test matrix. `contents` are the keywords of Capytaine's `assemble_dataset`."""
    attrs = {"start_of_computation": datetime.now().isoformat(), "method": "direct"}
    uncut = as_one_body(bodies)
    grid, has_lid = Grid(checked_matrix(test_matrix, uncut)), uncut.lid_mesh is not None
    depths = grid.coords["water_depth"]
    body = wetted_body(uncut, depths)
    surface = surface_of_body(body, depths[0])
    method = _affordable_method(surface, len(body.dofs))
    shortest = _shortest_wave(grid, body)
    if has_lid:
        surface = with_own_lids(surface, depths[0], shortest)
        method = _affordable_method(surface, len(body.dofs))
    if checks_waves:
        irregular = math.inf if has_lid else irregular_wavenumber(surface, depths[0])
        _warn_of_short_waves(grid, body, shortest, irregular)

    modes = modes_of_body(body, isinstance(surface, Pieces))
    frequencies = defaultdict(set)
    for wave in grid.waves:
        frequencies[wave.water_depth, wave.g].add(float(wave.omega))
    answers = {}
    count = sum(map(len, frequencies.values()))
    with task(f"{surface.count:,} panels", count, seconds=method.seconds(surface, count)) as advance:
        for (depth, gravity), omegas in frequencies.items():
            # Unchecked, since a test matrix may be in any units.
            water = Water.model_construct(density=1.0, gravity=gravity, depth=depth)
            problem = Problem(surface, water, grid.headings, np.zeros(3), modes=modes)
            for omega, answer in _answers(method.build(problem), problem, sorted(omegas), grid.theta):
                answers[depth, gravity, omega] = answer
                advance()

    in_order = [answers[wave.water_depth, wave.g, float(wave.omega)] for wave in grid.waves]
    dataset = labelled(grid, body, in_order, contents)
    dataset.attrs |= attrs | {
        "engine": f"hydro {__version__}",
        "creation_of_dataset": datetime.now().isoformat(),
        "capytaine_version": capytaine.__version__,
    }
    for name, reason in _WHY_NAN.items():
        if name in dataset and dataset[name].isnull().any():
            warn(f"Some of {name} is NaN, as in Capytaine: {reason}.")
    return dataset


def _affordable_method(surface: Panels | Pieces, mode_count: int) -> Method:
    if isinstance(surface, Pieces):
        method = method_of_pieces(mode_count, lambda _: _ACCURACY_OF_PIECES)
    else:
        method = Method(FastEngine, memory_needed, work_of)
    if obstacle := method.obstacle(surface):
        raise InputError(f"body: {obstacle}; give a coarser mesh.")
    return method


def _shortest_wave(grid: Grid, body: Any) -> float:
    shortest = min(float(wave.wavelength) or math.inf for wave in grid.waves)
    corners = body.mesh.vertices[np.unique(body.mesh.faces)]
    size = max(float(np.hypot(*np.ptp(corners[:, :2], axis=0))), -corners[:, 2].min())
    if size > MAX_WAVES * shortest:
        raise InputError(
            f"test_matrix: the body extends over {size:.4g} m, which is more than {MAX_WAVES} wavelengths "
            f"of {shortest:.3g} m; lower the highest frequency, or give inf for the limit."
        )
    return shortest


def _warn_of_short_waves(grid: Grid, body: Any, shortest: float, irregular: float) -> None:
    """Warn as Capytaine does. `irregular` is ω²/g of the first irregular frequency."""
    if shortest < (least := 8 * body.mesh.faces_radiuses.max()):
        warn(
            f"The panels may be too large for waves shorter than {least:.3g} m, and the shortest is "
            f"{shortest:.3g} m. Give a finer mesh."
        )
    if spoilt := [wave.g for wave in grid.waves if irregular < float(wave.omega) ** 2 / wave.g < math.inf]:
        first = math.sqrt(irregular * min(spoilt))
        warn(
            f"Irregular frequencies may spoil the results above {first:.3g} rad/s. Give the body a lid_mesh."
        )


def _answers(
    engine: Any, problem: Problem, omegas: list[float], theta: Floats
) -> Iterator[tuple[float, Answer]]:
    water, modes, headings = problem.water, len(problem.modes), len(problem.headings)
    waves = [omega for omega in omegas if 0 < omega < math.inf]
    for omega in sorted(set(omegas) - set(waves)):
        shapes = (modes, modes), (headings, modes), (modes + headings, len(theta))
        radiation, forces, kochin = (np.full(shape, complex(np.nan, np.nan)) for shape in shapes)
        if omega or math.isinf(water.depth):
            radiation[:] = engine.added_mass_limit(omega)
        yield omega, Answer(radiation, forces, forces, kochin)
    for start in range(0, len(waves), _BATCH):
        batch = waves[start : start + _BATCH]
        if len(theta):
            flows = engine.potentials(batch)
            solutions = [flow.solution(engine.surface, water.density) for flow in flows]
            kochins = [kochin_functions(engine.surface, flow, water, theta) for flow in flows]
        else:
            solutions = engine.solve(batch)
            kochins = [np.empty((modes + headings, 0), dtype=complex)] * len(batch)
        for solution, kochin in zip(solutions, kochins, strict=True):
            answer = Answer(solution.radiation, solution.froude_krylov, solution.diffraction, kochin)
            yield solution.omega, answer
