"""What stirs a sump, and the water's surface under a hull in it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hydro.case.motions import Ground
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.cells import has_word
from hydro.core.columns import in_seconds, names_time, read_columns
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.units import ACCELERATION, factor_of

_SAMPLES_PER_CYCLE = 40
_SHORTEST_PULSE = 0.01  # of the usual step; a steeper edge is a jump, which no step in time can follow
_EXAMPLE = "time (s); acceleration (m/s2)"
_ACCELERATION_NAMES = r"a|a[xyz]|acc\w*|ускорен\w*"
_VERTICAL = r"vert\w*|v|z|az|acc\w*z|up(?![- ]?stream)|ud|u-d|[behs][hn]z|верт\w*"
_MOST_ACCELERATION = 50.0  # m/s²


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """The sump's acceleration over g (rad) against time (s): straight between its points, zero outside.

    highest: the frequency (rad/s) that steps in time must follow.
    """

    time: Floats
    tilt: Floats
    highest: float

    def __call__(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self.time, self.tilt, 0, 0))

    def transform(self, omega: Floats) -> Complexes:
        """∫tilt·exp(iωt) dt, for ω > 0."""
        jumps, bends = jumps_and_bends(self.time, self.tilt)
        parts = []
        for part in np.array_split(omega, omega.size * self.time.size // 2_000_000 + 1):
            phases = np.exp(1j * np.outer(part, self.time))
            parts.append(1j * (phases @ jumps) / part - (phases @ bends) / part**2)
        return np.concatenate(parts)


def jumps_and_bends(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """By how much a signal and its slope change at each time, if it is straight between and zero outside.

    The signal is then a sum of steps and ramps, whose integrals are exact however far apart the times are.
    """
    jumps = np.zeros(len(time))
    jumps[0], jumps[-1] = values[0], -values[-1]
    return jumps, np.diff(np.diff(values) / np.diff(time), prepend=0, append=0)


def ground_motion(ground: Ground | None, gravity: float) -> GroundMotion:
    assert ground is not None
    if ground.path is not None:
        time, acceleration = read_acceleration(ground.path)
        return GroundMotion(time, acceleration / gravity, 0.1 * math.pi / _record_step(time, acceleration))
    assert ground.acceleration and ground.frequency and ground.duration
    cycles = math.ceil(ground.duration * ground.frequency - 1e-9)
    turns = np.linspace(0, cycles, cycles * _SAMPLES_PER_CYCLE + 1)
    # Chords cut the crests of a sine, and the divisor gives back what its amplitude loses by that.
    amplitude = ground.acceleration / gravity / np.sinc(1 / _SAMPLES_PER_CYCLE) ** 2
    tilt = amplitude * np.sin(2 * np.pi * turns)
    return GroundMotion(turns / ground.frequency, tilt, 2 * math.pi * ground.frequency)


def _record_step(time: Floats, values: Floats) -> float:
    """The usual time between samples (s), or less if uneven samples hold a pulse that is shorter."""
    steps = np.diff(time)
    usual, steepest = float(np.median(steps)), float(np.abs(np.diff(values) / steps).max())
    if steepest == 0:
        return usual
    return max(min(usual, 2 * float(np.abs(values).max()) / steepest), _SHORTEST_PULSE * usual)


def read_acceleration(path: PathLike) -> tuple[Floats, Floats]:
    """Times (s) from zero and horizontal accelerations (m/s²), from a CSV with the units in its header."""
    time, acceleration = read_columns(path, names_time, _names_acceleration, _EXAMPLE)
    if _is_vertical(acceleration.heading):
        raise InputError(
            f"{path}: {acceleration.heading!r} is a vertical acceleration. Only horizontal shaking is "
            f'judged; give a horizontal component, as in "{_EXAMPLE}".'
        )
    scale = factor_of(path, acceleration.heading, _ACCELERATION_NAMES, ACCELERATION)
    if (largest := scale * np.abs(acceleration.values).max()) > _MOST_ACCELERATION:
        raise InputError(
            f"{path}: {largest:.3g} m/s² is too large for a ground acceleration; check the unit in its "
            "header."
        )
    seconds = in_seconds(path, replace(time, values=time.values - time.values[0]))
    return seconds, scale * acceleration.values


def _names_acceleration(heading: str) -> int:
    """A vertical one is picked only if there is no other, so that it can be refused by name."""
    if not has_word(heading, _ACCELERATION_NAMES):
        return 0
    return 1 if _is_vertical(heading) else 2


def _is_vertical(heading: str) -> bool:
    return has_word(heading, _VERTICAL) and not has_word(heading, r"horiz\w*|гориз\w*")


def water_slope(weight: Floats, tilt: Inexact, force: Inexact) -> Inexact:
    """The slope (..., xy) of a sump's surface under the hull, from the horizontal force on the hull.

    The water accelerates by g·(tilt - slope) past the hull. So the force is A·g·(tilt - slope) - ρV·g·slope,
    apart from the hull's own acceleration times its added mass A, which `force` (N) leaves out. The hull's
    weight along the tilt is part of `force`.

    weight: g times the hull's mass with A, along x and y (N).
    """
    return np.asarray(tilt - force / weight)
