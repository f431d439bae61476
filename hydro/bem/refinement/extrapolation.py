"""From a sequence of meshes to panels of no size, with an estimate of what is left wrong.

An error is carried as a list of *deviations*: signed arrays shaped like the values, whose root sum of
squares is the error. Unlike bounds they move to another reference point without growing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from hydro.bem.refinement.poles import REACH, Pole
from hydro.core.arrays import Complexes, Floats

_TINY = np.finfo(float).tiny
ORDER = 2  # of flat panels with constant potential, graded towards the edges

# Weights set on tubes, boxes and a hemisphere against far finer meshes; validation/error_bars.py tests them.
# The change from the previous pair's limit is weighted by its drift: its size over the extrapolation's step.
# At second order that is nil. At first order it is about 0.6, with 2.4 times the change still to come.
# Far more than that is no slow convergence but chance.
_DRIFTS, _WEIGHTS = (0.2, 0.55, 0.8, 1.5), (1.0, 2.4, 2.4, 1.3)
_CORRECTION = 0.22  # of the step at most; where the two limits agree better than that, as well as they do
_ALONE = 1.3  # of the step, if there are only two meshes
_SHARED = 0.4  # of those parts, for the real and the imaginary part alike
_UNSEEN = 0.0005  # of the value, over the resolution: the quadratures' error, which cancels in differences
_UNSEEN_IN_POLES = 0.003  # the same, in a resonance's place and strength, which converge less evenly

# A mode that changes by this share of its peak between meshes is near a pole that moves with the mesh.
_SETTLED, _UNSETTLED = 0.1, 0.2


@dataclass(frozen=True, eq=False)
class Limit:
    value: NDArray[Any]
    deviations: list[NDArray[Any]]

    @property
    def error(self) -> Floats:
        return root_sum_square([np.abs(deviation) for deviation in self.deviations])


def root_sum_square(parts: Sequence[Floats]) -> Floats:
    return np.asarray(np.sqrt(sum(part**2 for part in parts)))


def extrapolate(resolutions: Sequence[int], values: Sequence[Any], *, of_pole: bool = False) -> Limit:
    """Richardson's limit from the finest two of two or more meshes, whose panels shrink as 1/resolution."""

    def from_pair(fine: int) -> NDArray[Any]:
        ratio = (resolutions[fine] / resolutions[fine - 1]) ** ORDER
        return np.asarray(values[fine] + (values[fine] - values[fine - 1]) / (ratio - 1))

    limit = from_pair(-1)
    step = limit - values[-1]
    if len(values) == 2:
        parts = [_ALONE * step]
    else:
        change = limit - from_pair(-2)
        drift = (change * step.conj()).real / (np.abs(step) ** 2 + _TINY)
        unsettled = np.interp(np.abs(change) / (np.abs(step) + _TINY), [0, _DRIFTS[0]], [0, _CORRECTION])
        parts = [np.interp(drift, _DRIFTS, _WEIGHTS) * change, (_CORRECTION if of_pole else unsettled) * step]
    # A real or an imaginary part may pass through zero by chance, so some of each counts for both.
    shared = [_SHARED * np.abs(part) for part in parts]
    unseen = (_UNSEEN_IN_POLES if of_pole else _UNSEEN) / resolutions[-1]
    size = root_sum_square([*shared, unseen * np.abs(limit)])
    return Limit(limit, [*parts, size * np.sign(limit)])


def extrapolate_place(resolutions: Sequence[int], track: Sequence[Pole]) -> Limit:
    """A pole's limit. Its damping cannot pass through zero, so one that would is not extrapolated."""
    place, finest = (
        extrapolate(resolutions, [pole.location for pole in track], of_pole=True),
        track[-1].location,
    )
    if place.value.imag < 0 or finest.imag >= 0:
        return place
    return Limit(place.value.real + 1j * finest.imag, [*place.deviations, np.array(1j * finest.imag)])


def observed_order(resolutions: Sequence[int], values: Sequence[NDArray[Any]]) -> float | None:
    """The power of the panel size by which three meshes' values converge, or None if they show none."""
    a, b, c = resolutions
    first, second = np.abs(values[1] - values[0]), np.abs(values[2] - values[1])
    changing = first > 1e-3 * first.max()
    if not changing.any():
        return None
    shrinkage = np.median(second[changing] / first[changing])

    def excess(order: float) -> float:
        return float((b**-order - c**-order) / (a**-order - b**-order) - shrinkage)

    return float(brentq(excess, 0.1, 8)) if excess(0.1) > 0 > excess(8) else None


def extrapolate_curves(
    omega: Floats,
    resolutions: Sequence[int],
    values: Sequence[Complexes],
    tracks: Sequence[Sequence[Pole]],
    mass_peaks: Floats,
) -> tuple[Limit, Floats]:
    """The limit of the values, and how far it was extrapolated at each frequency (0 to 1).

    Values at one frequency cannot be extrapolated while a pole moves past it. So each tracked pole is
    taken out, and put back at the limit of its own place and strength. Where the rest still swings, the
    finest mesh's value stands, with the whole swing as its error.
    """
    smooth, resonant, deviations = list(values), np.zeros_like(values[-1]), []
    for track in tracks:
        place = extrapolate_place(resolutions, track)
        strength = extrapolate(resolutions, [pole.residue for pole in track], of_pole=True)
        # Farther away the pole's movement is a small, smooth error like any other.
        window = np.exp(-(((omega / place.value.real - 1) / REACH) ** 4))[:, None, None]
        for mesh, pole in enumerate(track):
            smooth[mesh] = smooth[mesh] - window * pole.residue * _response(omega, pole.location)
        response = _response(omega, place.value)
        resonant = resonant + window * strength.value * response
        deviations += [window * deviation * response for deviation in strength.deviations]
        deviations += [window * strength.value * change for change in _changes_of_response(omega, place)]
    trust = _trust(smooth[-2], smooth[-1], mass_peaks)
    limit = extrapolate(resolutions, smooth)
    value = smooth[-1] + trust * (limit.value - smooth[-1]) + resonant
    swing = 1.5 * (1 - trust) * (smooth[-1] - smooth[-2])
    return Limit(value, [*limit.deviations, *deviations, swing, 1j * swing]), trust.min(axis=(1, 2))


def _response(omega: Floats, location: Any) -> Complexes:
    return np.asarray(1 / (omega - location))[:, None, None]


def _changes_of_response(omega: Floats, place: Limit) -> list[Complexes]:
    """What 1/(ω - pole) would change by if the pole lay elsewhere within its error."""
    pole = complex(place.value)
    along = root_sum_square([deviation.real for deviation in place.deviations])
    across = root_sum_square([deviation.imag for deviation in place.deviations])
    offset = omega - pole.real
    elsewhere = (
        pole + np.clip(offset, -along, along),
        pole - np.sign(offset) * np.maximum(along - np.abs(offset), 0),
        complex(pole.real, -max(-pole.imag - float(across), abs(pole.imag) / 10)),
    )
    return [_response(omega, other) - _response(omega, pole) for other in elsewhere]


def _trust(coarse: Complexes, fine: Complexes, mass_peaks: Floats) -> Floats:
    """For each value, 1 if its modes have settled between two meshes, falling to 0 if they have not."""
    before, after = (np.diagonal(values[:, :6], axis1=1, axis2=2) for values in (coarse, fine))
    size = np.maximum(mass_peaks.diagonal(), np.minimum(np.abs(before), np.abs(after)))
    of_mode = np.interp(np.abs(after - before) / size, [_SETTLED, _UNSETTLED], [1, 0])
    trust = np.repeat(of_mode[:, None], fine.shape[1], axis=1)
    trust[:, :6] = np.minimum(trust[:, :6], of_mode[:, :, None])
    return trust
