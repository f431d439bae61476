"""The wave height from which parametric roll or pitch grows."""

import math
from dataclasses import dataclass, fields

import numpy as np

from hydro.arrays import Booleans, Complexes, Floats, Integers
from hydro.dynamics.curve import clustered
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation, directions
from hydro.dynamics.modulation import Waterline
from hydro.dynamics.natural import Root
from hydro.dynamics.response import regular_motion, steepest_wave
from hydro.dynamics.zones import threshold_q
from hydro.errors import ConvergenceError

ZONES = 5
# In multiples of the natural frequency: the waves that are looked at, and those of the principal zone.
HIGHEST, LOWEST, PRINCIPAL_FROM = 2.5, 2 / (ZONES + 0.5), 2 / 1.5
_NO_MODULATION = 1e-9  # 1/m: round-off, where symmetry cancels it


@dataclass(frozen=True, eq=False)
class Oscillator:
    """A root of roll or pitch, with what the waves need to overcome.

    damping_ratio: radiation damping at the root's frequency and linear viscous damping. Quadratic damping
        vanishes at the onset; it only limits the amplitude afterwards.
    sensitivity: δC/C per metre of relative rise at each point of the waterline.
    linear_sinkage: the relative motion (m) at which linear theory ends.
    """

    root: Root
    damping_ratio: float
    sensitivity: Floats
    linear_sinkage: float


@dataclass(frozen=True)
class Threshold:
    """The onset in waves of one frequency, `omega` (rad/s). Heights are from crest to trough (m).

    height: from which the motion grows; infinite if this wave does not modulate the stiffness.
    steepest: the highest wave that can exist at this frequency.
    linear_limit: the height at which linear theory ends; a threshold above it is an extrapolation.
    a, q, damping: Mathieu's parameters at the threshold, and the nearest `zone`; 1 is the principal one.
    heading_deg: the worst heading; None for a standing wave.
    estimated: the dataset has no motions for this wave, so the hull is taken to lie still in it.
    """

    omega: float
    height: float
    steepest: float
    linear_limit: float
    a: float
    q: float
    damping: float
    zone: int
    heading_deg: float | None
    estimated: bool


@dataclass(frozen=True, eq=False)
class Thresholds:
    """The same for many waves, by rising frequency: travelling waves, or the standing ones of a sump."""

    omega: Floats
    height: Floats
    steepest: Floats
    linear_limit: Floats
    a: Floats
    q: Floats
    damping: Floats
    zone: Integers
    heading_deg: Floats | None
    estimated: Booleans

    def at(self, index: int) -> Threshold:
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        return Threshold(**{k: None if v is None else v[index].item() for k, v in columns.items()})  # type: ignore[arg-type]


def lowest_of(candidates: list[Thresholds]) -> Thresholds:
    """Wave by wave, the entry with the lowest height."""
    best = np.argmin([candidate.height for candidate in candidates], axis=0)
    columns = {field.name: [getattr(c, field.name) for c in candidates] for field in fields(Thresholds)}
    picked = {
        k: None if v[0] is None else np.array(v)[best, np.arange(len(best))] for k, v in columns.items()
    }
    return Thresholds(**picked)  # type: ignore[arg-type]


def onset(oscillator: Oscillator, omega: Floats) -> tuple[Floats, Floats, Floats]:
    """a, the threshold q and D in waves of `omega`; the roll itself goes on at the root's frequency."""
    a = (2 * oscillator.root.omega / omega) ** 2
    damping = oscillator.damping_ratio * np.sqrt(a)
    return (
        a,
        np.array([threshold_q(*point) for point in zip(a.tolist(), damping.tolist(), strict=True)]),
        damping,
    )


def heights(oscillator: Oscillator, a: Floats, q: Floats, sinkage: Complexes) -> tuple[Floats, Floats]:
    """Threshold and linear limit, from the relative `sinkage` (wave, point) per metre of amplitude."""
    modulation = np.abs(sinkage @ oscillator.sensitivity)
    largest = np.abs(sinkage).max(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):  # q = a·modulation·height/4
        height = np.where(modulation > _NO_MODULATION, 4 * q / (a * modulation), math.inf)
        return height, 2 * oscillator.linear_sinkage / largest


def nearest_zone(a: Floats) -> Integers:
    return np.maximum(np.rint(np.sqrt(a)), 1).astype(np.int64)


def travelling_wave_thresholds(
    equation: Equation, viscous: Viscous, waterline: Waterline, oscillators: list[Oscillator]
) -> Thresholds:
    """At each frequency, the lowest threshold over the dataset's headings and the mode's roots."""
    omega = _frequencies(equation, [oscillator.root.omega for oscillator in oscillators])
    known = omega <= equation.omega[-1]
    k, steepest = equation.wavenumber(omega), steepest_wave(equation, omega)
    candidates = []
    for oscillator in oscillators:
        a, q, damping = onset(oscillator, omega)
        for index, direction in enumerate(directions(equation.headings)):
            wave = np.exp(1j * np.outer(k, waterline.points @ direction))
            # With quadratic damping the hull's motion depends on the height that is sought.
            amplitude = steepest / 2
            for _ in range(100):
                motion = np.zeros((len(omega), 6), dtype=complex)
                motion[known] = regular_motion(equation, viscous, omega[known], amplitude[known, None])[
                    :, index
                ]
                height, limit = heights(oscillator, a, q, wave - waterline.rise(motion))
                wanted = np.minimum(height, steepest) / 2
                if not viscous.quadratic.any() or np.allclose(wanted, amplitude, rtol=1e-3, atol=1e-6):
                    break
                amplitude = (amplitude + wanted) / 2
            else:
                raise ConvergenceError("The threshold did not settle under the quadratic damping.")
            heading = np.full(len(omega), math.degrees(equation.headings[index]))
            found = (omega, height, steepest, limit, a, q, damping, nearest_zone(a), heading, ~known)
            candidates.append(Thresholds(*found))
    return lowest_of(candidates)


def _frequencies(equation: Equation, natural: list[float]) -> Floats:
    """Close around the tip of each zone. Beyond the dataset only the principal zone's short waves count."""
    tips = np.outer(natural, 2 / np.arange(1, ZONES + 1)).ravel()
    even = np.geomspace(LOWEST * min(natural), HIGHEST * max(natural), 160)
    omega = clustered(even, tips, np.array([1e-9, 1e-3, 2e-3, 4e-3, 6e-3, 9e-3, 0.013, 0.02]))
    is_known = (omega >= equation.omega[0]) & (omega <= equation.omega[-1])
    return omega[is_known | (omega > max(PRINCIPAL_FROM * natural[0], equation.omega[-1]))]
