"""What a sump adds to the dataset: its resonances, and the modes of hull and water together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.special import wofz

from hydro.bem.blocks import diagonals
from hydro.bem.convergence import Extrapolate
from hydro.bem.problem import flat
from hydro.bem.refinement.poles import sharp_poles
from hydro.bem.sump.basin import potentials
from hydro.bem.sump.engine import SumpEngine
from hydro.bem.sump.modes import Mode, ModeFinder
from hydro.case.domain import SloshingModes
from hydro.core.arrays import Floats, Inexact
from hydro.core.modes import RIGID
from hydro.core.rational import fit
from hydro.core.rigid_body import TRANSLATIONS
from hydro.geometry.waterplane import waterplane
from hydro.statics.assembly import Assembly

_CLUSTER = 0.02  # of its frequency: how well the middle of a gap's cluster of resonances is defined
_SHARP = 0.045  # the largest damping ratio of a pole that counts as a gap's resonance

_GRID_POINTS = 49  # along the longer side
_CELLS = 40  # each way, over the waterplane
_MOST_MODES = 200
_STIFFNESS = 0.1  # of the surface's continuation under the hull


def sump_variables(
    assembly: Assembly, limit_of: Extrapolate | None, engines: Sequence[SumpEngine]
) -> dict[str, Any]:
    """Keywords of `build_dataset`, from two meshes' engines and the rule for their limit, or from one."""
    finders, fine = {engine: ModeFinder(engine) for engine in engines}, engines[-1]
    held = []
    for engine, finder in finders.items():
        sloshing = [mode for mode in finder.held() if mode.kind == "sloshing"]
        held.append(sloshing + _gap_modes(engine))
    modes, omega, error = _converged(held, limit_of, fine)
    if error is not None:
        is_gap = [mode.kind == "gap" for mode in modes]
        error = np.hypot(error, np.where(is_gap, _CLUSTER * omega, 0.0))
    strongest = [np.abs(mode.motion / fine.mode_sizes).argmax() for mode in modes]
    variables: dict[str, Any] = {
        "resonance_frequency": omega,
        "resonance_frequency_error": error,
        "resonance_kind": np.array([mode.kind for mode in modes], dtype=str),
        "resonance_dof": np.array([assembly.modes.names[index] for index in strongest], dtype=str),
    }
    if assembly.is_one_free_hull and (body := assembly.bodies[0]).inertia is not None:
        to_point = assembly.modes.transfer(body.reference_point - fine.problem.reference_point)
        rigid = to_point[RIGID, RIGID]
        matrices = [rigid.T @ matrix @ rigid for matrix in (body.stiffness, body.inertia)]
        afloat = _converged([finder.afloat(*matrices) for finder in finders.values()], limit_of, fine)
        variables |= _coupled(*afloat, fine, to_point)
    return variables


def _merged_gain(nu: Inexact, of_modes: Floats) -> Inexact:
    """1/(ν_k - ν) with each mode spread over a Gaussian, so that together they act as open water."""
    width = 0.25 * nu
    return np.asarray(1j * np.sqrt(np.pi) * wofz((nu - of_modes) / width) / width)


def _gap_modes(engine: SumpEngine) -> list[Mode]:
    """A gap's resonance is shared among the sloshing modes near it; this is the middle of that cluster."""
    if not len(engine.problem.panels.gaps):
        return []
    omega = np.sqrt(engine.plan.split.highest) * np.linspace(0.3, 1, 60)  # over √g
    classes, hull = range(engine.reduction.surface.copies), slice(len(engine.problem.modes))
    curves = np.sum([engine.close_loop(i, omega**2, 0, _merged_gain)[0] for i in classes], 0)[:, hull, hull]
    usual = np.median(np.abs(diagonals(curves)), axis=0)
    usual = np.sqrt(np.maximum(usual, 1e-3 * (usual / engine.mode_sizes**2).max() * engine.mode_sizes**2))
    peaks = np.outer(usual, usual)
    modes = []
    for pole in sharp_poles(fit(omega, curves, 1e-3 * peaks), omega, peaks):
        heights, frequency = pole.heights(peaks), pole.location.real
        is_sharp = abs(pole.location.imag) < _SHARP * frequency
        if heights.max() > 1 and is_sharp and frequency <= omega[-1]:
            modes.append(Mode(frequency**2, np.sqrt(heights) * engine.mode_sizes, np.zeros(0), 0.0, "gap"))
    return modes


def _converged(
    by_mesh: Sequence[list[Mode]], limit_of: Extrapolate | None, engine: SumpEngine
) -> tuple[list[Mode], Floats, Floats | None]:
    """The modes that the meshes share, rising, with their extrapolated frequencies and errors."""
    omegas = [np.sqrt([mode.nu * engine.problem.water.gravity for mode in modes]) for modes in by_mesh]
    if limit_of is None:
        order = np.argsort(omegas[0])
        return [by_mesh[0][index] for index in order], omegas[0][order], None
    costs = [[_dissimilarity(coarse, fine) for fine in by_mesh[1]] for coarse in by_mesh[0]]
    coarse, fine = linear_sum_assignment(np.reshape(costs, [len(modes) for modes in by_mesh]))
    limit = limit_of([omegas[0][coarse], omegas[1][fine]])
    order = np.argsort(limit.value)
    return [by_mesh[1][index] for index in fine[order]], limit.value[order], limit.error[order]


def _dissimilarity(first: Mode, second: Mode) -> float:
    """How far two meshes' modes are from being the same one, by their frequencies and their shapes."""
    a, b = first.motion, second.motion
    if len(first.surface) == len(second.surface) > 0:
        a, b = first.surface, second.surface
    cosine = abs(a @ b) / (np.linalg.norm(a) * np.linalg.norm(b))
    return float(abs(np.log(first.nu / second.nu)) + 0.2 * (1 - cosine))


def _coupled(
    modes: list[Mode], omega: Floats, error: Floats | None, engine: SumpEngine, to_point: Floats
) -> dict[str, Any]:
    """Each mode is scaled to a highest crest of 1 m; if it hardly moves the water, to 100 m of motion."""
    if not modes:
        return {}
    x, y, elevation = surfaces(engine, np.array([mode.surface for mode in modes]))
    motion = np.array([mode.motion for mode in modes])
    sizes = engine.mode_sizes / np.linalg.norm(engine.mode_sizes[TRANSLATIONS])
    scale = np.maximum(np.abs(elevation).max(axis=(1, 2)), np.linalg.norm(motion * sizes, axis=1) / 100)

    def variable(values: ArrayLike, units: str, name: str, *dims: str) -> tuple[Any, ...]:
        return ("coupled_mode", *dims), np.asarray(values), {"units": units, "long_name": name}

    return {
        "coupled_frequency": variable(omega, "rad/s", "Natural frequency of hull and water together"),
        "coupled_frequency_error": None if error is None else variable(error, "rad/s", "Its estimated error"),
        "coupled_kind": variable(
            [mode.kind for mode in modes], "", "Sloshing, gap, or the hull's leading mode"
        ),
        "coupled_hull_share": variable(
            [mode.hull_share for mode in modes], "1", "Hull's share of potential energy"
        ),
        "coupled_motion": variable(
            motion @ to_point.T / scale[:, None], "m, rad", "Hull's motion in the mode", "radiating_dof"
        ),
        "coupled_surface": variable(
            elevation / scale[:, None, None], "m", "Smoothed elevation in the mode", "sump_y", "sump_x"
        ),
        "sump_x": (("sump_x",), x, {"units": "m", "long_name": "Along the basin, from its centre"}),
        "sump_y": (("sump_y",), y, {"units": "m", "long_name": "Across the basin, from its centre"}),
    }


def surfaces(engine: SumpEngine, projections: Floats) -> tuple[Floats, Floats, Floats]:
    """The water's surface in a mode, on a grid over the basin.

    x, y (m, the basin's axes) and elevations (mode, y, x), from projections (mode, resonant mode).

    The picture is the least-squares fit of the basin's modes to the free surface. So it is smooth, does
    not resolve the gaps, and goes on under the hull.
    """
    basin, every = engine.basin, engine.resonant_modes
    chosen = every.wavenumbers <= np.sort(every.wavenumbers)[:_MOST_MODES][-1]
    modes = every[chosen]
    counts = np.maximum(2 * np.round(_GRID_POINTS // 2 * basin.sides / basin.sides.max()) + 1, 17).astype(int)
    x, y = (np.linspace(-side / 2, side / 2, count) for side, count in zip(basin.sides, counts, strict=True))
    amplitudes = np.linalg.solve(_fit_matrix(engine, modes), projections[:, chosen].T)
    grid = np.stack(np.broadcast_arrays(x, y[:, None], 0.0), axis=-1)
    return x, y, np.moveaxis(potentials(modes, grid, np.zeros(3))[0] @ amplitudes, -1, 0)


def _fit_matrix(engine: SumpEngine, modes: SloshingModes) -> Floats:
    """∫ΨΨ over the free surface, and a little of ∫∇Ψ·∇Ψ over the waterplane."""
    covered = waterplane(flat(engine.problem.panels).unfolded().hull)
    if covered.is_empty:
        return np.eye(len(modes))
    low, high = np.reshape(covered.bounds, (2, 2))
    cells = low + (high - low) * (np.indices((_CELLS, _CELLS)).reshape(2, -1).T + 0.5) / _CELLS
    cells = cells[shapely.contains_xy(covered, *cells.T)]
    points = engine.basin.from_water(np.pad(cells, ((0, 0), (0, 1))))
    (values, along), (_, across) = (potentials(modes, points, direction) for direction in np.eye(3)[:2])
    bending = _STIFFNESS * (along.T @ along + across.T @ across) / modes.wavenumbers.max() ** 2
    return np.asarray(np.eye(len(modes)) + (bending - values.T @ values) * np.prod(high - low) / _CELLS**2)
