"""Finer and finer meshes, for the results that still need them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydro.bem.convergence import Limit, common_error, observed_order
from hydro.bem.engines import ENTRIES_PER_SECOND
from hydro.bem.refinement.curves import MeshCurves, expected_solves, solve_curves
from hydro.bem.refinement.estimate import Estimate, estimate
from hydro.bem.refinement.sequence import MeshSequence
from hydro.core.arrays import Booleans, Floats

# The most work for one mesh at a tolerance of 0.01, in matrix entries: about 30 s and 6 s of one core.
# With flat panels a sharp resonance gets little, since no mesh within reach would settle its peak.
_WORK, _WORK_ON_RESONANCES = 8e8, 1.5e8
_ALL_MESHES = 3  # times the work for one mesh
_BLEND = 0.05  # of the highest frequency: the width over which one mesh's result gives way to the next's
_GAIN_OF_ORDER = 3.0  # about so many times smaller is the error after each further order
# A new pattern is made for this share of the tolerance, but for no less than that share of the present error.
_AIM, _LEAST_REDUCTION = 0.4, 0.01
_UNTRUSTED = 1.01  # the least error of a survey, over the tolerance: a finer mesh must confirm it
_WORTH_A_PATTERN = 0.7  # of the work of higher orders everywhere, which are the surer way


@dataclass(frozen=True, eq=False)
class Step:
    """The meshes to solve next, and their share in the result at each frequency."""

    sequence: MeshSequence
    resolutions: Sequence[int]
    share: Floats


@dataclass(frozen=True, eq=False)
class Shortfall:
    """How far each result that is still being refined is from the tolerance, after a step.

    omega: its frequency. excess: its error, over the tolerance. resonant: whether a sharp resonance is near.
    """

    omega: Floats
    excess: Floats
    resonant: Booleans


@dataclass(frozen=True, eq=False)
class Refined:
    """What a refinement ends with.

    sequences: in the order of their use. limits: the added mass by frequency, 0 or inf.
    order: of convergence, as three meshes showed it.
    """

    estimate: Estimate
    sequences: list[MeshSequence]
    limits: dict[float, Limit]
    order: float | None


class Study(Protocol):
    """What is being refined: the coefficients, or something that is measured in the flow."""

    def solve(self, step: Step) -> Shortfall: ...

    def plan(self, sequence: MeshSequence, wanted: Booleans) -> tuple[Floats, int]:
        """A finer mesh's share in each result of the last shortfall, and how many frequencies it solves."""

    def can_solve(self, sequence: MeshSequence, resolution: int) -> bool:
        """Whether its own work on a mesh fits into memory."""


def refine(sequence: MeshSequence, study: Study, count: int) -> list[MeshSequence]:
    """Solve finer meshes until `count` results meet the tolerance or the limits. Gives the sequences used."""
    used = [sequence]
    step: Step | None = Step(sequence, _first_resolutions(sequence), np.ones(count))
    while step is not None:
        if step.sequence is not used[-1]:
            used[-1].discard()
            used.append(step.sequence)
        shortfall = study.solve(step)
        step = _next_step(used, step.resolutions[-1], shortfall, study)
    return used


class CoefficientStudy:
    """The study of the coefficients at `omega`.

    known: the same curves at lower frequencies, whose peaks count too.
    best: the estimate so far. order: of convergence, as three meshes showed it.
    """

    best: Estimate

    def __init__(self, omega: Floats, known: Estimate | None = None) -> None:
        self.order: float | None = None
        self._omega, self._active, self._known = omega, omega, known
        self._meshes: list[MeshCurves] = []

    def solve(self, step: Step) -> Shortfall:
        sequence = step.sequence
        is_first = not self._meshes
        is_kept = step.share > 0
        self._active = active = self._active[is_kept]
        meshes = [mesh.subset(is_kept) for mesh in self._meshes[-2:]]
        for resolution in step.resolutions:
            coarser = meshes[-1] if meshes else None
            meshes.append(solve_curves(sequence, resolution, active, coarser, wants_poles=is_first))
        self._meshes = meshes = meshes[-len(sequence.solved) :][-3:]  # only one pattern's can be compared
        self.order = self.order or _order(sequence, active, meshes)
        finer = estimate(sequence, active, meshes)
        self.best = finer if is_first else self.best.joined(finer, step.share[is_kept])
        inside = np.isin(self._omega, active)
        excess = _relative_errors(sequence, self.best, self._known)[inside] / sequence.setup.solver.tolerance
        return Shortfall(active, excess, self.best.resonant[inside])

    def plan(self, sequence: MeshSequence, wanted: Booleans) -> tuple[Floats, int]:
        omega = self._active
        outside = np.maximum(omega[wanted][0] - omega, omega - omega[wanted][-1])
        share = np.clip(1 - outside / (_BLEND * sequence.highest), 0, 1)
        if sequence.method.fixed_solves:
            return share, sequence.method.fixed_solves
        solves = expected_solves(self._meshes[-1], omega[share > 0])
        if np.count_nonzero(wanted) <= solves:
            return wanted.astype(float), int(wanted.sum())
        return share, solves

    def can_solve(self, sequence: MeshSequence, resolution: int) -> bool:
        return True


def _first_resolutions(sequence: MeshSequence) -> Sequence[int]:
    resolutions = sequence.discretisation.resolutions[: sequence.discretisation.first_count]
    return resolutions if sequence.fits(resolutions[-1]) else resolutions[:2]


def refine_limit(sequence: MeshSequence, omega: float, peaks: Floats | float = 0.0) -> Limit:
    """The added mass at `omega` = 0 or inf, about the case's reference point.

    `peaks` are those of the added mass at finite frequencies, where they are known.
    """
    scales, tolerance = sequence.case_scales, sequence.setup.solver.tolerance
    discretisation, resolutions = sequence.discretisation, list(_first_resolutions(sequence))

    def solved(resolution: int) -> Floats:
        return scales.moved_matrix(sequence.added_mass_limit(resolution, omega))

    values = [solved(resolution) for resolution in resolutions]
    limit = discretisation.extrapolate(resolutions, values)
    for resolution in discretisation.resolutions[len(resolutions) :]:
        allowed = tolerance * scales.matrix_peaks(np.maximum(np.abs(limit.value), peaks))
        if (limit.error <= allowed).all() or not _is_affordable(sequence, resolution, 1, _WORK_ON_RESONANCES):
            break
        resolutions.append(resolution)
        values.append(solved(resolution))
        limit = discretisation.extrapolate(resolutions[-3:], values[-3:])
    share = common_error(limit.error, scales.matrix_peaks(np.maximum(np.abs(limit.value), peaks)))
    return Limit(limit.value, [*limit.deviations, share * limit.value])


def _relative_errors(sequence: MeshSequence, best: Estimate, known: Estimate | None) -> Floats:
    """At each frequency the largest error over its curve's peak, about either point."""
    whole = best if known is None else known.joined(best, np.ones(len(best.omega)))
    worst = []
    for scales, errors in ((sequence.own_scales, best.own_errors), (sequence.case_scales, best.case_errors)):
        peaks = scales.peaks(whole.omega, scales.moved(whole.values))
        sizes = scales.moved(best.values).magnitudes(best.omega).map(np.maximum, peaks)
        worst.append((errors / sizes).largest())
    return np.asarray(np.max(worst, axis=0))


def _next_step(used: Sequence[MeshSequence], solved: int, shortfall: Shortfall, study: Study) -> Step | None:
    """The next meshes; None if the tolerance is met, or if no finer one is within the limits."""
    sequence, omega, excess = used[-1], shortfall.omega, shortfall.excess
    if not sequence.discretisation.is_trusted(solved):
        excess = np.maximum(excess, _UNTRUSTED)
    resolutions = [later for later in sequence.discretisation.resolutions if later > solved]
    seconds_left = _ALL_MESHES * _allowed(sequence, _WORK) / ENTRIES_PER_SECOND
    seconds_left -= sum(earlier.seconds_spent for earlier in used)
    on_resonances = _WORK if sequence.discretisation.resolves_resonances else _WORK_ON_RESONANCES
    for wanted, work in ((excess > 1, on_resonances), ((excess > 1) & ~shortfall.resonant, _WORK)):
        if not (resolutions and wanted.any()):
            continue
        share, solves = study.plan(sequence, wanted)
        for finer, next_ones in _finer_meshes(sequence, solved, resolutions, omega[wanted], excess[wanted]):
            seconds = sum(finer.seconds(resolution, solves) for resolution in next_ones)
            is_in_time = seconds <= seconds_left and _is_affordable(finer, next_ones[-1], solves, work)
            if is_in_time and study.can_solve(finer, next_ones[-1]):
                return Step(finer, next_ones, share)
    return None


def _finer_meshes(
    sequence: MeshSequence, solved: int, resolutions: Sequence[int], omega: Floats, excess: Floats
) -> Iterator[tuple[MeshSequence, Sequence[int]]]:
    """Finer meshes for the frequencies that miss the tolerance, the most promising first.

    The next resolution everywhere takes one more mesh. A new pattern takes two, but each may be far smaller.
    """
    everywhere = sequence, resolutions[:1]
    roughness = [at_frequency.of_elements for at_frequency in sequence.roughness(solved, omega)]
    if not roughness:
        yield everywhere
        return
    totals = np.maximum(np.sum(roughness, axis=(1, 2)), np.finfo(float).tiny)
    worst = np.max(np.array(roughness) * (excess / totals)[:, None, None], axis=0)
    steps = math.ceil(math.log(excess.max()) / math.log(_GAIN_OF_ORDER))
    needed = sum(sequence.work(resolution) for resolution in resolutions[:steps])
    reduction = max(_AIM / excess.max(), _LEAST_REDUCTION)
    for aim in (reduction, reduction**0.5):
        if adapted := sequence.adapted(solved, worst, aim):
            pair = adapted.discretisation.resolutions[:2]
            if sum(adapted.work(resolution) for resolution in pair) > _WORTH_A_PATTERN * needed:
                yield everywhere
            yield adapted, pair
    yield everywhere


def _is_affordable(sequence: MeshSequence, resolution: int, solves: int, work: float = _WORK) -> bool:
    return solves * sequence.work(resolution) <= _allowed(sequence, work) and sequence.fits(resolution)


def _allowed(sequence: MeshSequence, work: float) -> float:
    """The `work` for this tolerance. Who asks for a tenth of the error allows ten times the work."""
    return work * 0.01 / sequence.setup.solver.tolerance


def _order(sequence: MeshSequence, omega: Floats, meshes: Sequence[MeshCurves]) -> float | None:
    if len(meshes) < 3:
        return None
    units = sequence.own_scales.peaks(omega, meshes[-1].values).added_mass
    values = [mesh.values.radiation / units for mesh in meshes]
    return observed_order([mesh.resolution for mesh in meshes], values)
