"""Finer and finer meshes, for the frequencies that still need them."""

from collections.abc import Sequence

import numpy as np

from hydro.bem.layout import magnitudes
from hydro.bem.refinement.curves import MeshCurves, expected_solves, solve_curves
from hydro.bem.refinement.estimate import Estimate, estimate
from hydro.bem.refinement.extrapolation import Limit, extrapolate, observed_order
from hydro.bem.refinement.sequence import RESOLUTIONS, MeshSequence
from hydro.core.arrays import Booleans, Floats

ROUGH = 0.1  # from this tolerance on, two meshes may do

# The most work for one mesh at a tolerance of 0.01, in the ladder's units: about 30 s and 6 s of one core.
# A sharp resonance gets little, since no mesh within reach would settle its peak.
_WORK, _WORK_ON_RESONANCES = 8e8, 1.5e8
_BLEND = 0.05  # of the highest frequency: the width over which one mesh's result gives way to the next's


def refine(
    ladder: MeshSequence, omega: Floats, known: Estimate | None = None
) -> tuple[Estimate, float | None]:
    """The estimate at `omega`, and the order of convergence that the first three meshes showed.

    `known` is the same curves at lower frequencies, whose peaks count too.
    """
    meshes: list[MeshCurves] = []
    for resolution in first_resolutions(ladder):
        meshes.append(solve_curves(ladder, resolution, omega, meshes[-1] if meshes else None))
    best, order = estimate(ladder, omega, meshes), _order(ladder, omega, meshes)
    active = omega
    for resolution in RESOLUTIONS[len(meshes) :]:
        inside = np.isin(omega, active)
        unmet = _relative_errors(ladder, best, known)[inside] > ladder.setup.solver.tolerance
        share = _next_share(ladder, resolution, meshes[-1], active, unmet, best.resonant[inside])
        if share is None:
            break
        active, meshes = active[share > 0], [mesh.subset(share > 0) for mesh in meshes[-2:]]
        meshes.append(solve_curves(ladder, resolution, active, meshes[-1]))
        best = best.joined(estimate(ladder, active, meshes), share[share > 0])
    return best, order


def first_resolutions(ladder: MeshSequence) -> Sequence[int]:
    """Three meshes, since two that agree by chance would pass for converged."""
    is_rough = ladder.setup.solver.tolerance >= ROUGH or not ladder.fits(RESOLUTIONS[2])
    return RESOLUTIONS[: 2 if is_rough else 3]


def refine_limit(ladder: MeshSequence, omega: float, peaks: Floats | float = 0.0) -> Limit:
    """The added mass at `omega` = 0 or inf, about the case's reference point.

    `peaks` are those of the added mass at finite frequencies, where they are known.
    """
    frame, tolerance = ladder.case_frame, ladder.setup.solver.tolerance
    resolutions = list(first_resolutions(ladder))

    def solved(resolution: int) -> Floats:
        return frame.transfer.T @ ladder.engine(resolution).added_mass_limit(omega) @ frame.transfer

    values = [solved(resolution) for resolution in resolutions]
    limit = extrapolate(resolutions, values)
    for resolution in RESOLUTIONS[len(resolutions) :]:
        is_met = (limit.error <= tolerance * frame.matrix_peaks(np.maximum(np.abs(limit.value), peaks))).all()
        if is_met or not _affordable(ladder, resolution, 1, _WORK_ON_RESONANCES):
            break
        resolutions, values = [*resolutions, resolution], [*values, solved(resolution)]
        limit = extrapolate(resolutions, values)
    return limit


def _relative_errors(ladder: MeshSequence, best: Estimate, known: Estimate | None) -> Floats:
    """At each frequency the largest error over its curve's peak, about either point."""
    whole = best if known is None else known.joined(best, np.ones(len(best.omega)))
    worst = []
    for frame, errors in ((ladder.own_frame, best.own_errors), (ladder.case_frame, best.case_errors)):
        peaks = frame.peaks(whole.omega, frame.moved(whole.values))
        worst.append(errors / np.maximum(peaks, magnitudes(best.omega, frame.moved(best.values))))
    return np.asarray(np.max(worst, axis=(0, 2, 3)))


def _next_share(
    ladder: MeshSequence,
    resolution: int,
    finest: MeshCurves,
    omega: Floats,
    unmet: Booleans,
    resonant: Booleans,
) -> Floats | None:
    """The next mesh's share in the result at each frequency, or None if it is not to be solved."""
    for wanted, work in ((unmet, _WORK_ON_RESONANCES), (unmet & ~resonant, _WORK)):
        if wanted.any():
            outside = np.maximum(omega[wanted][0] - omega, omega - omega[wanted][-1])
            share = np.clip(1 - outside / (_BLEND * ladder.highest), 0, 1)
            solves = ladder.method.fixed_solves or expected_solves(finest, omega[share > 0])
            if _affordable(ladder, resolution, solves, work):
                return np.asarray(share)
    return None


def _affordable(ladder: MeshSequence, resolution: int, solves: int, work: float) -> bool:
    """Who asks for a tenth of the error is taken to allow ten times the work."""
    allowed = work * 0.01 / ladder.setup.solver.tolerance
    return solves * ladder.work(resolution) <= allowed and ladder.fits(resolution)


def _order(ladder: MeshSequence, omega: Floats, meshes: Sequence[MeshCurves]) -> float | None:
    if len(meshes) < 3:
        return None
    units = ladder.own_frame.peaks(omega, meshes[-1].values)[:6]
    return observed_order([mesh.resolution for mesh in meshes], [m.values[:, :6] / units for m in meshes])
