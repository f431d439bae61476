"""The frequencies that suit a hull, where its case names none."""

import math

import numpy as np

from hydro.arrays import Floats
from hydro.case.case import Case
from hydro.statics.body import Body
from hydro.waves import wave_frequency

OPEN_WATER_STEPS = 100
SUMP_STEPS = 400  # sloshing peaks are narrow
_SMALLEST_KH = 0.2  # longer waves only repeat the shallow-water limit
_ROUND_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)


def frequencies(case: Case, body: Body) -> Floats:
    """The case's frequencies (rad/s), or even, round steps from long waves to well past resonance."""
    if case.waves.omega is not None:
        return np.array(case.waves.omega)
    depth, gravity = case.water.depth, case.water.gravity
    highest = float(wave_frequency(_highest_wavenumber(case, body), depth, gravity))
    step = _round_up(highest / (OPEN_WATER_STEPS if case.sump is None else SUMP_STEPS))
    first = 1
    if case.sump is None and math.isfinite(depth):
        longest = float(wave_frequency(_SMALLEST_KH / depth, depth, gravity))
        first = math.ceil(min(longest, highest / 10) / step)
    return np.round(step * np.arange(first, math.ceil(highest / step) + 1), 12)


def _highest_wavenumber(case: Case, body: Body) -> float:
    """Short enough to fade over the draft and to be reflected by the beam, as far as panels allow."""
    vertices = np.concatenate([body.pose.to_water(mesh.vertices) for mesh in case.hull.floats()])
    beam, length = sorted(np.ptp(vertices[:, :2], axis=0))
    waterplane = body.stiffness[2, 2] / (case.water.density * case.water.gravity)
    mean_draft = body.volume / max(waterplane, body.volume / body.draft)
    # Heave resonates about here: the added mass is a layer of water 0.3 of the mean breadth thick.
    resonant = 1 / (mean_draft + 0.3 * waterplane / length)
    wanted = max(2 / mean_draft, 8 / beam)
    affordable = 2 * math.pi * 5 / length  # five waves along the hull
    return float(max(min(wanted, affordable), 3 * resonant))


def _round_up(step: float) -> float:
    decade = 10.0 ** math.floor(math.log10(step))
    return next(factor * decade for factor in _ROUND_STEPS if factor * decade >= step)
