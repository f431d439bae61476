"""The limit of whole curves, whose resonances move from mesh to mesh."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro.bem.blocks import Values, diagonals
from hydro.bem.problem import Extrapolate, Limit, root_sum_square
from hydro.bem.refinement.poles import REACH, Pole
from hydro.core.arrays import Complexes, Floats

# A mode that changes by this share of its peak between meshes is near a pole that moves with the mesh.
_SETTLED, _UNSETTLED = 0.1, 0.2


def extrapolate_place(extrapolate: Extrapolate, track: Sequence[Pole]) -> Limit:
    """A pole's limit. Its damping cannot pass through zero, so one that would is not extrapolated."""
    place, finest = extrapolate([pole.location for pole in track], of_pole=True), track[-1].location
    if place.value.imag < 0 or finest.imag >= 0:
        return place
    return Limit(place.value.real + 1j * finest.imag, [*place.deviations, np.array(1j * finest.imag)])


def extrapolate_curves(
    omega: Floats,
    extrapolate: Extrapolate,
    values: Sequence[Values],
    tracks: Sequence[Sequence[Pole]],
    mass_peaks: Floats,
) -> tuple[Values, list[Values], Floats]:
    """The limit of the values, its deviations, and how far it was extrapolated at each frequency (0 to 1).

    Values at one frequency cannot be extrapolated while a pole moves past it. So each tracked pole is
    taken out, and put back at the limit of its own place and strength. Where the rest has not settled, the
    finest mesh's value stands, with the whole change as its error.
    """
    smooth, resonant, deviations = list(values), 0 * values[-1], []
    for track in tracks:
        place = extrapolate_place(extrapolate, track)
        strength, of_strength = _by_block(extrapolate, [pole.residue for pole in track], of_pole=True)
        # Farther away the pole's movement is a small, smooth error like any other.
        window = np.exp(-(((omega / place.value.real - 1) / REACH) ** 4))[:, None, None]
        for mesh, pole in enumerate(track):
            smooth[mesh] = smooth[mesh] - pole.residue * window * _response(omega, pole.location)
        response = _response(omega, place.value)
        resonant = resonant + strength * window * response
        deviations += [deviation * window * response for deviation in of_strength]
        deviations += [strength * window * change for change in _changes_of_response(omega, place)]
    settled = _settled(smooth[-2], smooth[-1], mass_peaks)[:, None]
    trust = Values(np.minimum(settled, settled.mT), settled, settled, settled)
    limit, of_limit = _by_block(extrapolate, smooth)
    value = smooth[-1] + (limit - smooth[-1]) * trust + resonant
    unsettled = (smooth[-2] - smooth[-1]) * (trust - 1) * 1.5
    return value, [*of_limit, *deviations, unsettled, 1j * unsettled], settled.min(axis=(1, 2))


def _by_block(extrapolate: Extrapolate, values: list[Values], **options: bool) -> tuple[Values, list[Values]]:
    limits = [extrapolate(block, **options) for block in zip(*values, strict=True)]
    deviations = zip(*(limit.deviations for limit in limits), strict=True)
    return Values(*(limit.value for limit in limits)), [Values(*blocks) for blocks in deviations]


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


def _settled(coarse: Values, fine: Values, mass_peaks: Floats) -> NDArray[Any]:
    """Shape (omega, mode): 1 if the mode has settled between two meshes, falling to 0 if it has not."""
    before, after = diagonals(coarse.radiation), diagonals(fine.radiation)
    size = np.maximum(mass_peaks.diagonal(), np.minimum(np.abs(before), np.abs(after)))
    return np.asarray(np.interp(np.abs(after - before) / size, [_SETTLED, _UNSETTLED], [1, 0]))
