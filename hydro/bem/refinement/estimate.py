"""The best values so far, with their errors and the resonances among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro.bem.blocks import Sizes, Values, diagonals
from hydro.bem.convergence import Extrapolate, common_error, root_sum_square
from hydro.bem.refinement.curves import MeshCurves
from hydro.bem.refinement.poles import REACH, Pole, tracks
from hydro.bem.refinement.sequence import MeshSequence
from hydro.bem.scales import ErrorScales, evident_errors
from hydro.coefficients.rational_model import Piece
from hydro.core.arrays import Booleans, Floats, Integers

_CROWDED = 0.8  # of the first sloshing frequency: from there on a basin has resonances everywhere
_VISIBLE = 0.05  # of the added mass's peak: a lower resonance is not listed
# A mode that changes by this share of its peak between meshes is near a pole that moves with the mesh.
_SETTLED, _UNSETTLED = 0.1, 0.2
_SMALL_MODE = 0.3  # of its peak: a smaller value would make the mode's change look large
_CANCELLED_SAFETY = 1.75  # as a change between orders counts in its error
_SAME = 0.02  # of their frequency: two resonances of one mode, found apart, are one
_RESOLVED = 5  # times its error: a damping in long waves that can be trusted
_FAINT = 0.01  # of the curve's peak; a stronger damping is never replaced


@dataclass(frozen=True)
class Resonance:
    """Frequency and its error (rad/s), ratio of critical damping, and the mode that it acts on most."""

    frequency: float
    error: float
    damping_ratio: float
    mode: int


@dataclass(frozen=True, eq=False)
class Estimate:
    """The best values so far, with their errors.

    values: about the sequence's centre. own_errors, case_errors: about that and the reference point.
    panels: of the finest mesh at each frequency. resonant: where a sharp resonance is near.
    model: the rational functions that give the values between the frequencies.
    """

    omega: Floats
    values: Values
    own_errors: Sizes
    case_errors: Sizes
    panels: Integers
    resonant: Booleans
    resonances: tuple[Resonance, ...]
    model: tuple[Piece, ...]

    def joined(self, other: "Estimate", share: Floats) -> "Estimate":
        """Blend `other` in by `share` (0 to 1, at its frequencies), so that the curves have no step."""
        omega = np.union1d(self.omega, other.omega)
        mine, theirs = np.isin(omega, self.omega), np.isin(omega, other.omega)
        weight = np.zeros(len(omega))
        weight[theirs] = np.where(mine[theirs], share, 1)

        def blended(old: NDArray[Any], new: NDArray[Any], weight: Floats = weight) -> NDArray[Any]:
            result = np.zeros((len(omega), *old.shape[1:]), dtype=old.dtype)
            result[mine] = (old.T * (1 - weight[mine])).T
            result[theirs] += (new.T * weight[theirs]).T.astype(old.dtype)
            return result

        # The other's model reaches one step beyond the frequencies at which it has the larger share.
        larger = np.flatnonzero(weight >= 0.5)
        model = self.model
        if len(larger):
            low, high = omega[max(larger[0] - 1, 0)], omega[min(larger[-1] + 1, len(omega) - 1)]
            model += tuple(piece.within(low, high) for piece in other.model)
        return Estimate(
            omega,
            self.values.map(blended, other.values),
            self.own_errors.map(blended, other.own_errors),
            self.case_errors.map(blended, other.case_errors),
            blended(self.panels, other.panels, np.ceil(weight)),
            blended(self.resonant, other.resonant, np.ceil(weight)),
            merged(other.resonances, self.resonances),
            model,
        )


def estimate(sequence: MeshSequence, omega: Floats, meshes: Sequence[MeshCurves]) -> Estimate:
    """The limit of the curves of two or three meshes, coarse to fine, with all its known errors."""
    discretisation, finest = sequence.discretisation, meshes[-1]
    extrapolate = partial(discretisation.extrapolate, [mesh.resolution for mesh in meshes])
    mass_peaks = _mass_peaks(sequence, omega, meshes[0])
    followed = tracks([mesh.interior_poles for mesh in meshes], mass_peaks)
    limit, deviations, trust = limit_of_curves(extrapolate, [mesh.values for mesh in meshes], mass_peaks)
    deviations += finest.interpolation_errors
    deviations.append(discretisation.hidden_error(finest.resolution, lid=sequence.lid) * limit)
    if sequence.method.hidden_errors:
        deviations += sequence.method.hidden_errors(sequence.engine(finest.resolution), omega, limit)
    if roughness := sequence.roughness(finest.resolution, omega):
        of_modes = np.array([at_frequency.of_modes for at_frequency in roughness])
        deviations.append(_cancelled(meshes[-2].values, finest.values, of_modes, mass_peaks))
    mass_errors = root_sum_square([np.abs(deviation.radiation.real) for deviation in deviations])
    deviations.append(limit * common_error(mass_errors, np.maximum(np.abs(limit.radiation), mass_peaks)))

    def errors(scales: ErrorScales) -> Sizes:
        squares = Sizes(*np.zeros(3))
        for deviation in deviations:
            squares += scales.moved(deviation).magnitudes(omega).map(np.square)
        return squares.map(np.sqrt).map(np.maximum, evident_errors(omega, scales.moved(limit)))

    own = errors(sequence.own_scales)
    about_case = own if sequence.case_scales.transfer.is_identity else errors(sequence.case_scales)
    places = np.array([pole.location.real for pole in finest.poles if pole.is_narrow])
    resonant = (trust < 1) | (np.abs(omega[:, None] / places - 1) < REACH).any(axis=1)
    resonant |= (omega > _CROWDED * sequence.setup.domain.first_sloshing_frequency) | finest.is_jagged
    low, high = omega[0] * (1 - _SAME), omega[-1] * (1 + _SAME)
    resonances = (_resonance(extrapolate, track, mass_peaks) for track in followed)
    inside = [resonance for resonance in resonances if resonance and low < resonance.frequency < high]
    panels = np.full(len(omega), sequence.panels(finest.resolution).count)
    model = tuple(mesh.piece for mesh in meshes if mesh.piece)
    return Estimate(omega, limit, own, about_case, panels, resonant, merged(inside, ()), model)


def limit_of_curves(
    extrapolate: Extrapolate, values: Sequence[Values], mass_peaks: Floats
) -> tuple[Values, list[Values], Floats]:
    """The limit, its deviations, and how far the modes have settled at each frequency (0 to 1).

    Values cannot be extrapolated while a resonance moves past them. There the finest mesh's value stands,
    and the whole change counts in its error.
    """
    before, after = (diagonals(mesh.radiation) for mesh in values[-2:])
    size = np.maximum(mass_peaks.diagonal(), np.minimum(np.abs(before), np.abs(after)))
    settled = np.interp(np.abs(after - before) / size, [_SETTLED, _UNSETTLED], [1, 0])[:, None]
    limits = [extrapolate(block) for block in zip(*values, strict=True)]
    deviations = [Values(*blocks) for blocks in zip(*(limit.deviations for limit in limits), strict=True)]
    value = Values(*(limit.value for limit in limits))
    if settled.min() == 1:
        return value, deviations, settled.min(axis=(1, 2))
    trust = Values(np.minimum(settled, settled.mT), settled, settled, settled)
    value = values[-1] + (value - values[-1]) * trust
    unsettled = (values[-2] - values[-1]) * (trust - 1) * 1.5
    return value, [*deviations, unsettled, 1j * unsettled], settled.min(axis=(1, 2))


def _cancelled(before: Values, after: Values, roughness: Floats, mass_peaks: Floats) -> Values:
    """The deviation of modes whose change between two orders is small only because two errors cancel.

    Such a mode is rougher than its change tells. Not all modes cancel at once, so the largest change of any
    mode is the most that is hidden.
    """
    change = np.abs(diagonals(after.radiation - before.radiation))
    changes = change / np.maximum(np.abs(diagonals(after.radiation)), _SMALL_MODE * mass_peaks.diagonal())
    expected = np.minimum(roughness, changes.max(axis=1, keepdims=True))
    hidden = _CANCELLED_SAFETY * np.sqrt(np.maximum(expected**2 - changes**2, 0))[:, None]
    return after * Values(np.sqrt(hidden * hidden.mT), hidden, 0 * hidden, 0 * hidden)


def _mass_peaks(sequence: MeshSequence, omega: Floats, curves: MeshCurves) -> Floats:
    """The peaks from all that is known of a mesh, since `omega` may be a few frequencies on one resonance."""
    if curves.interpolant is None:
        return sequence.own_scales.peaks(omega, curves.values).added_mass
    return curves.interpolant.peaks(sequence.own_scales).added_mass


def _resonance(extrapolate: Extrapolate, track: Sequence[Pole], mass_peaks: Floats) -> Resonance | None:
    heights = track[-1].heights(mass_peaks)
    place = extrapolate([pole.location for pole in track])
    pole = complex(place.value.real, track[-1].location.imag)  # its damping could extrapolate through zero
    if heights.max() < _VISIBLE or (not track[-1].is_narrow and place.error > abs(pole.imag)):
        return None
    return Resonance(pole.real, float(place.error), -pole.imag / abs(pole), int(heights.argmax()))


def merged(preferred: Sequence[Resonance], others: Sequence[Resonance]) -> tuple[Resonance, ...]:
    """`preferred` and those of `others` that are not among them, by rising frequency."""

    def is_new(other: Resonance) -> bool:
        return all(
            known.mode != other.mode or abs(known.frequency / other.frequency - 1) > _SAME
            for known in preferred
        )

    return tuple(sorted([*preferred, *filter(is_new, others)], key=lambda resonance: resonance.frequency))


def with_long_wave_damping(estimate: Estimate, sequence: MeshSequence) -> Estimate:
    """Damping in long waves, where it is smaller than a rational interpolant's own error.

    It falls there as a high power of the frequency (a symmetric hull's yaw as ω¹¹), so it is interpolated
    as c·ωⁿ·exp(-aω²) instead, between the lowest frequency, which is always solved, and those well
    resolved. No error is left smaller than the change.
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
