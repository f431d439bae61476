"""The best values so far, with their errors and the resonances among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro.bem.checks import proven_errors
from hydro.bem.layout import magnitudes
from hydro.bem.refinement.curves import MeshCurves
from hydro.bem.refinement.extrapolation import extrapolate_curves, extrapolate_place, root_sum_square
from hydro.bem.refinement.poles import REACH, Pole, tracks
from hydro.bem.refinement.sequence import MeshSequence
from hydro.core.arrays import Booleans, Complexes, Floats, Integers

_LID = 0.008  # of the value, over the resolution: a lid's error, which is too erratic to extrapolate
_FACETS = 0.008  # likewise for a mesh file, whose facets the panels meet differently on each mesh
_VISIBLE = 0.05  # of the added mass's peak: a lower resonance is not listed
_SAME = 0.02  # of their frequency: two resonances of one mode, found apart, are one


@dataclass(frozen=True)
class Resonance:
    """Frequency and its error (rad/s), ratio of critical damping, and the mode that it acts on most."""

    frequency: float
    error: float
    damping_ratio: float
    mode: int


@dataclass(frozen=True, eq=False)
class Estimate:
    """values: about the ladder's centre. own_errors, case_errors: about that and the reference point.

    panels: of the finest mesh at each frequency. resonant: where a sharp resonance is near.
    """

    omega: Floats
    values: Complexes
    own_errors: Floats
    case_errors: Floats
    panels: Integers
    resonant: Booleans
    resonances: tuple[Resonance, ...]

    def joined(self, other: "Estimate", share: Floats) -> "Estimate":
        """With `other` blended in by `share` (0 to 1, at its frequencies), so that curves have no step."""
        omega = np.union1d(self.omega, other.omega)
        mine, theirs = np.isin(omega, self.omega), np.isin(omega, other.omega)
        weight = np.zeros(len(omega))
        weight[theirs] = np.where(mine[theirs], share, 1)

        def blended(name: str, weight: Floats) -> NDArray[Any]:
            old, new = getattr(self, name), getattr(other, name)
            result = np.zeros((len(omega), *old.shape[1:]), dtype=old.dtype)
            result[mine] = (old.T * (1 - weight[mine])).T
            result[theirs] += (new.T * weight[theirs]).T.astype(old.dtype)
            return result

        return Estimate(
            omega,
            blended("values", weight),
            blended("own_errors", weight),
            blended("case_errors", weight),
            blended("panels", np.ceil(weight)),
            blended("resonant", np.ceil(weight)),
            merged(other.resonances, self.resonances),
        )


def estimate(ladder: MeshSequence, omega: Floats, meshes: Sequence[MeshCurves]) -> Estimate:
    """From the curves of two or three meshes, coarse to fine."""
    resolutions, finest = [mesh.resolution for mesh in meshes], meshes[-1]
    mass_peaks = _mass_peaks(ladder, omega, meshes[0])
    followed = tracks([mesh.sure_poles for mesh in meshes], mass_peaks)
    narrow = [track for track in followed if track[-1].is_narrow]
    limit, trust = extrapolate_curves(omega, resolutions, [m.values for m in meshes], narrow, mass_peaks)
    of_lid = [_LID / finest.resolution * limit.value] if ladder.lid else []
    of_facets = [_FACETS / finest.resolution * limit.value] if ladder.setup.body.hull.source_path else []
    # Extrapolation doubles an interpolant's error, but its doubts are those of the poorer fit before it.
    deviations = [*limit.deviations, *finest.doubts, *of_lid, *of_facets]
    own, about_case = (
        np.maximum(
            root_sum_square([magnitudes(omega, frame.moved(d)) for d in deviations]),
            proven_errors(omega, frame.moved(limit.value)),
        )
        for frame in (ladder.own_frame, ladder.case_frame)
    )
    places = np.array([pole.location.real for pole in finest.poles if pole.is_narrow])
    resonant = (trust < 1) | (np.abs(omega[:, None] / places - 1) < REACH).any(axis=1)
    resonant |= (omega > ladder.method.resonant_above) | finest.is_jagged
    found = (_resonance(resolutions, track, mass_peaks) for track in followed)
    inside = (r for r in found if r and omega[0] * (1 - _SAME) < r.frequency < omega[-1] * (1 + _SAME))
    panels = np.full(len(omega), ladder.panels(finest.resolution).count)
    return Estimate(omega, limit.value, own, about_case, panels, resonant, merged(list(inside), ()))


def _mass_peaks(ladder: MeshSequence, omega: Floats, curves: MeshCurves) -> Floats:
    """From all that is known of a mesh, since `omega` may be a few frequencies on one resonance."""
    if curves.interpolant is None:
        return ladder.own_frame.peaks(omega, curves.values)[:6]
    return curves.interpolant.peaks(ladder.own_frame)[:6]


def _resonance(resolutions: Sequence[int], track: Sequence[Pole], mass_peaks: Floats) -> Resonance | None:
    heights = track[-1].heights(mass_peaks)
    place = extrapolate_place(resolutions, track)
    pole = complex(place.value)
    if heights.max() < _VISIBLE or (not track[-1].is_narrow and place.error > abs(pole.imag)):
        return None
    return Resonance(pole.real, float(place.error), -pole.imag / abs(pole), int(heights.argmax()))


def merged(preferred: Sequence[Resonance], others: Sequence[Resonance]) -> tuple[Resonance, ...]:
    """`preferred` and those of `others` that are not among them, by rising frequency."""

    def is_new(other: Resonance) -> bool:
        return all(r.mode != other.mode or abs(r.frequency / other.frequency - 1) > _SAME for r in preferred)

    return tuple(sorted([*preferred, *filter(is_new, others)], key=lambda resonance: resonance.frequency))
