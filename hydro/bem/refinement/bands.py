"""The whole range of frequencies: without a lid where that is safe, and with one above.

A lid removes the irregular frequencies. With flat panels it adds an error of its own, which between closely
spaced floats is several times that of the hull's panels.
"""

from dataclasses import dataclass, replace

import numpy as np

from hydro.bem.blocks import diagonals
from hydro.bem.convergence import Limit
from hydro.bem.discretisations import discretisation_for
from hydro.bem.refinement.estimate import Estimate, merged
from hydro.bem.refinement.irregular import lid_needed_from
from hydro.bem.refinement.refine import Coefficients, refine, refine_limit
from hydro.bem.refinement.sampling import fitted_to_table
from hydro.bem.refinement.sequence import MeshSequence
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats

# The lid takes over between these fractions of the lowest possible irregular frequency.
_LID_FROM, BARE_UP_TO = 0.87, 0.92

_RESOLVED = 5  # times its error
_FAINT = 0.01  # of the curve's peak; what is stronger is never replaced


@dataclass(frozen=True, eq=False)
class Refined:
    """sequences: in the order of their use. limits: the added mass by frequency, 0 or inf."""

    estimate: Estimate
    sequences: list[MeshSequence]
    limits: dict[float, Limit]
    order: float | None


def refine_all(setup: Setup, omega: Floats, limits: list[float]) -> Refined:
    """The estimate at `omega`, and the added mass at the frequencies in `limits`."""
    relative = omega / lid_needed_from(setup)
    is_bare, discretisation = relative <= BARE_UP_TO, discretisation_for(setup, omega[-1])
    if is_bare.all() or discretisation.is_lid_exact or relative[0] > _LID_FROM:
        sequences, low = (
            [MeshSequence(discretisation, omega[-1], lid=not is_bare.all(), limits=limits).with_survey()],
            omega,
        )
    else:
        high, low = MeshSequence(discretisation, omega[-1], lid=True), omega[is_bare]
        for_low = replace(discretisation, wavelength=setup.domain.wavelength(low[-1]))
        sequences = [MeshSequence(for_low, low[-1], lid=False, limits=limits), high]
    study = Coefficients(low)
    used = refine(sequences[0], study, len(low))
    best = study.best
    scales = sequences[0].case_scales
    peaks = scales.peaks(low, scales.moved(best.values)).added_mass
    at_limits = {limit: refine_limit(used[-1], limit, peaks) for limit in limits}
    if len(sequences) == 2:
        used[-1].release()
        best = _with_high_band(best, sequences[1], omega, relative)
    if not sequences[0].solves_each:
        best = with_long_wave_damping(best, sequences[0])
    elif sequences[0].method.resonances:
        best = replace(best, model=fitted_to_table(omega, best.values, sequences[0].own_scales))
    return Refined(best, used + sequences[1:], at_limits, study.order)


def _with_high_band(low: Estimate, sequence: MeshSequence, omega: Floats, relative: Floats) -> Estimate:
    # A blend of two places of one resonance would show two peaks.
    start = BARE_UP_TO if low.resonant[-1] else _LID_FROM
    study = Coefficients(omega[relative > start], low)
    refine(sequence, study, int(np.count_nonzero(relative > start)))
    high = study.best
    share = np.interp(relative[relative > start], [_LID_FROM, BARE_UP_TO], [0, 1])
    # Where both found a resonance, the one without a lid is the more accurate.
    return replace(low.joined(high, share), resonances=merged(low.resonances, high.resonances))


def with_long_wave_damping(estimate: Estimate, sequence: MeshSequence) -> Estimate:
    """Damping in long waves, where it is smaller than a rational interpolant's own error.

    It falls there as a high power of the frequency (a symmetric hull's yaw as ω¹¹), so it is interpolated
    as c·ωⁿ·exp(-aω²) instead, between the lowest frequency, which is always solved, and those well
    resolved.

    No error is left smaller than the change.
    """
    log_omega, damping = np.log(estimate.omega), estimate.values.radiation.imag.copy()
    own = diagonals(damping).copy()
    errors = diagonals(estimate.own_errors.damping) / estimate.omega[:, None]
    rising = np.logical_and.accumulate(own < _FAINT * own.max(axis=0), axis=0)
    ends = np.zeros(own.shape[1], dtype=int)
    for mode in range(len(ends)):
        lost = np.flatnonzero(rising[:, mode] & (own[:, mode] < _RESOLVED * errors[:, mode]))
        end = lost.max(initial=0) + 1
        known = np.unique(np.minimum([0, end, end + end // 3 + 1], len(own) - 1))
        if 1 < end < len(own) and (own[known, mode] > 0).all():
            terms = np.stack([np.ones(len(own)), log_omega, estimate.omega**2], axis=1)[:, : len(known)]
            weights = np.linalg.solve(terms[known], np.log(own[known, mode]))
            own[1:end, mode], ends[mode] = np.exp(terms[1:end] @ weights), end
    # A coupling follows its two modes, at the correlation that it has at both ends.
    for i, j in np.argwhere(np.maximum.outer(ends, ends) > 0):
        end = max(ends[i], ends[j])
        means = np.sqrt(np.abs(own[: end + 1, i] * own[: end + 1, j]))
        if means[0] > 0 and means[end] > 0:
            correlation = damping[[0, end], i, j] / means[[0, end]]
            between = np.interp(log_omega[1:end], log_omega[[0, end]], correlation)
            damping[1:end, i, j] = means[1:end] * between
    values = replace(estimate.values, radiation=estimate.values.radiation.real + 1j * damping)
    change, omega = values - estimate.values, estimate.omega
    own_errors = estimate.own_errors.map(np.maximum, change.magnitudes(omega))
    case_errors = estimate.case_errors.map(np.maximum, sequence.case_scales.moved(change).magnitudes(omega))
    return replace(estimate, values=values, own_errors=own_errors, case_errors=case_errors)
