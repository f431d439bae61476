"""The wave height from which parametric roll or pitch grows."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hydro.case.excitation import directions
from hydro.core.arrays import Booleans, Complexes, Floats, Inexact, Integers, with_ties
from hydro.core.errors import ConvergenceError
from hydro.core.results import Printed
from hydro.dynamics.curve import clustered
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.natural import Root
from hydro.dynamics.parametric.modulation import Swing, Waterline
from hydro.dynamics.parametric.zones import threshold_q

ZONES = 5
# In multiples of the natural frequency: the waves that are looked at, and those of the principal zone.
HIGHEST, LOWEST, PRINCIPAL_FROM = 2.5, 2 / (ZONES + 0.49), 2 / 1.5
_NO_MODULATION = 1e-6  # 1/m: round-off, where symmetry cancels it


@dataclass(frozen=True, eq=False)
class Oscillator:
    """A root of roll or pitch, with what the waves need to overcome.

    damping_ratio: radiation damping at the root's frequency and linear viscous damping. Quadratic damping
        vanishes at the onset; it only limits the amplitude afterwards.
    linear_sinkage: the relative motion (m) at which linear theory ends.
    """

    root: Root
    damping_ratio: float
    swing: Swing
    linear_sinkage: float


@dataclass(frozen=True, repr=False)
class Threshold(Printed):
    """The onset of parametric motion in waves of one frequency. Heights are from crest to trough.

    Attributes
    ----------
    omega
        Of the wave (rad/s).
    height
        From which the motion grows (m); infinite if this wave does not vary the stiffness.
    steepest
        The height of the highest wave that can exist at this frequency (m).
    linear_limit
        The height at which linear theory ends (m). A threshold above it is an extrapolation.
    a
        Mathieu's a.
    q
        Mathieu's q at the threshold.
    damping
        Mathieu's D.
    zone
        The nearest unstable zone; 1 is the principal one.
    heading_deg
        The worst heading; None for a standing wave.
    estimated
        Whether the hull is taken to lie still, because the dataset has no motions for this wave.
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


@dataclass(frozen=True, eq=False, repr=False)
class Thresholds(Printed):
    """The fields of `Threshold` as arrays, for travelling waves or the standing waves of a sump.

    Attributes
    ----------
    omega
        Of the waves, rising (rad/s).
    height
        From which the motion grows (m).
    steepest
        The height of the highest wave that can exist (m).
    linear_limit
        The height at which linear theory ends (m).
    a
        Mathieu's a.
    q
        Mathieu's q at the threshold.
    damping
        Mathieu's D.
    zone
        The nearest unstable zone.
    heading_deg
        The worst heading; None for standing waves.
    estimated
        Whether the hull is taken to lie still.
    """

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
        values: dict[str, Any] = {}
        for field in fields(self):
            column = getattr(self, field.name)
            values[field.name] = None if column is None else column[index].item()
        return Threshold(**values)


def lowest_of(candidates: list[Thresholds]) -> Thresholds:
    """Wave by wave, the entry with the lowest height."""
    # In single precision mirror images tie, and the first is taken.
    best = np.argmin(with_ties([candidate.height for candidate in candidates]), axis=0)
    picked: dict[str, Any] = {}
    for field in fields(Thresholds):
        columns = [getattr(candidate, field.name) for candidate in candidates]
        picked[field.name] = None if columns[0] is None else np.array(columns)[best, np.arange(len(best))]
    return Thresholds(**picked)


def onset(oscillator: Oscillator, omega: Floats) -> tuple[Floats, Floats, Floats]:
    """a, the threshold q and D in waves of `omega`; the roll itself goes on at the root's frequency."""
    a = (2 * oscillator.root.omega / omega) ** 2
    damping = oscillator.damping_ratio * np.sqrt(a)
    q = [threshold_q(*point) for point in zip(a.tolist(), damping.tolist(), strict=True)]
    return a, np.array(q), damping


def threshold_height(a: Floats, q: Floats, modulation: Floats) -> Floats:
    """From q = a·modulation·height/4, where `modulation` is δC/C per metre of wave amplitude."""
    height = np.full(np.shape(modulation), math.inf)
    return np.asarray(np.divide(4 * q, a * modulation, out=height, where=modulation > _NO_MODULATION))


def linear_limit(oscillator: Oscillator, sinkage: Inexact) -> Floats:
    """The height at which linear theory ends, from the `sinkage` (wave, point) per metre of amplitude."""
    with np.errstate(divide="ignore"):
        return np.asarray(2 * oscillator.linear_sinkage / np.abs(sinkage).max(axis=1))


def nearest_zone(a: Floats) -> Integers:
    return np.maximum(np.rint(np.sqrt(a)), 1).astype(np.int64)


def travelling_wave_thresholds(
    equation: Equation, viscous: Viscous, waterline: Waterline, oscillators: list[Oscillator]
) -> list[Thresholds]:
    """For each of the dataset's headings, the lowest threshold at each frequency over the mode's roots."""
    omega = _frequencies(equation, [oscillator.root.omega for oscillator in oscillators])
    k, steepest = equation.wavenumber(omega), equation.steepest_wave(omega)
    along = directions(equation.headings) @ waterline.points.T
    candidates: list[list[Thresholds]] = [[] for _ in equation.headings]
    for oscillator in oscillators:
        a, q, damping = onset(oscillator, omega)
        swings = oscillator.swing.in_waves(k, equation.headings), oscillator.swing.by_motion
        heights, motion = _settle(equation, viscous, omega, (a, q), swings)
        for index, heading in enumerate(np.degrees(equation.headings).round(9)):
            sinkage = np.exp(1j * np.outer(k, along[index])) - waterline.rise(motion[:, index])
            candidates[index].append(
                Thresholds(
                    omega=omega,
                    height=heights[:, index],
                    steepest=steepest,
                    linear_limit=linear_limit(oscillator, sinkage),
                    a=a,
                    q=q,
                    damping=damping,
                    zone=nearest_zone(a),
                    heading_deg=np.full(len(omega), heading),
                    estimated=omega > equation.omega[-1],
                )
            )
    return [lowest_of(of_heading) for of_heading in candidates]


def _settle(
    equation: Equation,
    viscous: Viscous,
    omega: Floats,
    mathieu: tuple[Floats, Floats],
    modulations: tuple[Complexes, Floats],
) -> tuple[Floats, Complexes]:
    """Thresholds (omega, heading) and the motions in them; quadratic damping ties the two together.

    mathieu: a and the threshold q.
    modulations: δC/C of the wave on a still hull (omega, heading), and per unit of the hull's motions.
    """
    (a, q), (by_wave, by_motion) = mathieu, modulations
    known = omega <= equation.omega[-1]
    highest = equation.steepest_wave(omega)[:, None] / 2
    amplitude = np.broadcast_to(highest, by_wave.shape)
    motion = np.zeros((*by_wave.shape, len(equation.modes)), dtype=complex)
    for _ in range(100):
        motion[known] = regular_motion(equation, viscous, omega[known], amplitude[known])
        height = threshold_height(a[:, None], q[:, None], np.abs(by_wave + motion @ by_motion))
        wanted = np.minimum(height / 2, highest)
        if not viscous.quadratic.any() or np.allclose(wanted, amplitude, rtol=2e-3, atol=1e-6):
            return height, motion
        amplitude = np.sqrt(amplitude * wanted)
    raise ConvergenceError(
        "The threshold did not converge with the quadratic damping; add some linear damping."
    )


def _frequencies(equation: Equation, natural: list[float]) -> Floats:
    """Close around the tip of each zone. Beyond the dataset only the principal zone's short waves count."""
    tips = np.outer(natural, 2 / np.arange(1, ZONES + 1)).ravel()
    even = np.geomspace(LOWEST * min(natural), HIGHEST * max(natural), 160)
    omega = clustered(even, tips, np.array([1e-9, 1e-3, 2e-3, 4e-3, 6e-3, 9e-3, 0.013, 0.02]))
    is_known = (omega >= equation.omega[0]) & (omega <= equation.omega[-1])
    is_short = omega > max(PRINCIPAL_FROM * natural[0], equation.omega[-1])
    return np.asarray(omega[is_known | is_short])
