"""The regular and random waves of a simulation, or the shaking of a sump, as a sum of harmonics."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.case.simulation import Simulation
from hydro.core.arrays import Complexes, Floats
from hydro.core.compiled import inner_loop, kernel
from hydro.core.errors import InputError, warn
from hydro.dynamics.equation import Equation
from hydro.dynamics.spectra import WELL_COVERED, sea_spectrum
from hydro.dynamics.time_domain.groups import group_harmonics

_COMPONENTS = 1000
_RAMP_PERIODS = 5
_LEAST_COVERED = 0.5  # of a spectrum's variance
# Taylor's series in x², from the highest term. Up to a quarter turn they reach the round-off.
_COSINE = np.array([(-1) ** n / math.factorial(2 * n) for n in range(10, -1, -1)])
_SINE = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in range(10, -1, -1)])
_TIMES = 64  # whose phases stay in the processor's first cache


@dataclass(frozen=True, eq=False)
class Harmonics:
    """Re Σ amplitude·exp(-i·omega·t), built up smoothly in `ramp` seconds.

    The amplitudes are of the elevation at the origin (m), or of a sump's tilt (rad).
    """

    omega: Floats
    amplitudes: Complexes
    ramp: float

    def weighted(self, times: Floats, gains: Complexes) -> Floats:
        """The sum with each harmonic times its `gains` (harmonic, column), shape (time, column)."""
        gains = np.ascontiguousarray(self.amplitudes[:, None] * gains, dtype=complex)
        omega, times = (np.ascontiguousarray(values, dtype=float) for values in (self.omega, times))
        return _sums(times, omega, gains, float(self.ramp))

    def __call__(self, times: Floats) -> Floats:
        return self.weighted(times, np.ones((len(self.omega), 1), complex))[:, 0]


@kernel
def _sums(times: Floats, omega: Floats, gains: Complexes, ramp: float) -> Floats:
    sums = np.empty((len(times), gains.shape[1]))
    phases, totals = np.empty((4, _TIMES)), np.empty((gains.shape[1], _TIMES))
    for first in range(0, len(times), _TIMES):
        batch = times[first : first + _TIMES]
        _sum_batch(batch, omega, gains, phases, totals)
        for i in range(len(batch)):
            share = 1.0
            if ramp and batch[i] < ramp:
                part = max(batch[i] / ramp, 0.0)
                share = part - math.sin(2 * math.pi * part) / (2 * math.pi)
            for column in range(len(totals)):
                sums[first + i, column] = share * totals[column, i]
    return sums


@inner_loop
def _sum_batch(times: Floats, omega: Floats, gains: Complexes, phases: Floats, totals: Floats) -> None:
    """Two harmonics in each pass over the `totals` (column, time), which halves the work of storing them."""
    for column in range(len(totals)):
        for i in range(len(times)):
            totals[column, i] = 0.0
    for first in range(0, len(omega), 2):
        second = min(first + 1, len(omega) - 1)
        _fill_phases(times, omega[first], phases[0], phases[1])
        _fill_phases(times, omega[second], phases[2], phases[3])
        for column in range(len(totals)):
            a, b, total = gains[first, column], gains[second, column] * (second - first), totals[column]
            for i in range(len(times)):
                total[i] += (
                    a.real * phases[0, i]
                    + a.imag * phases[1, i]
                    + b.real * phases[2, i]
                    + b.imag * phases[3, i]
                )


@inner_loop
def _fill_phases(times: Floats, omega: float, cosines: Floats, sines: Floats) -> None:
    """From half of each angle. Unlike the library's functions, a series works on several times at once."""
    for i in range(len(times)):
        turns = times[i] * (omega / (2 * math.pi))
        half = math.pi * (turns - np.rint(turns))
        cos = sin = 0.0
        for term in range(len(_SINE)):
            cos, sin = cos * (half * half) + _COSINE[term], sin * (half * half) + _SINE[term]
        sin *= half
        cosines[i], sines[i] = cos * cos - sin * sin, 2 * sin * cos


def ramped(times: Floats, ramp: float) -> Floats:
    """From 0 to 1 in `ramp` seconds. Over a whole number of periods this leaves a free hull no drift."""
    part = np.clip(times / ramp, 0, 1) if ramp else np.ones_like(times)
    return np.asarray(part - np.sin(2 * np.pi * part) / (2 * np.pi))


def harmonics(equation: Equation, settings: Simulation) -> Harmonics:
    """All the waves of a simulation. They build up in some periods of the highest one."""
    parts = []
    if settings.wave_period:
        parts.append(_regular(equation, settings.wave_period, settings.scale))
    if settings.random_sea:
        parts.append(random_harmonics(equation, settings.seed))
    if settings.group:
        assert equation.settings.sea is not None
        spectrum = sea_spectrum(equation.settings.sea, equation.depth)
        parts.append(group_harmonics(spectrum, equation.omega, settings.group))
    if not parts:
        return Harmonics(np.empty(0), np.empty(0, dtype=complex), 0.0)
    omega, amplitudes = (np.concatenate(column) for column in zip(*parts, strict=True))
    ramp = ramp_time(settings, 2 * math.pi / omega[np.abs(amplitudes).argmax()])
    return Harmonics(omega, settings.scale * amplitudes, ramp)


def ramp_time(settings: Simulation, period: float) -> float:
    """The time (s) in which waves of `period` build up; a run that ends sooner is refused."""
    ramp = _RAMP_PERIODS * period if settings.ramp is None else settings.ramp
    if ramp >= settings.duration:
        raise InputError(
            f"simulation.duration: the waves take {ramp:.3g} s to build up, and the run ends at "
            f"{settings.duration:g} s; give a longer duration or a shorter ramp."
        )
    return float(ramp)


def _regular(equation: Equation, period: float, scale: float) -> tuple[Floats, Complexes]:
    omega = 2 * math.pi / period
    low, high = equation.omega[[0, -1]]
    if not low * (1 - 1e-12) <= omega <= high * (1 + 1e-12):
        raise InputError(
            f"simulation.wave_period: {period:g} s is outside the coefficients' range of "
            f"{2 * math.pi / high:.4g} to {2 * math.pi / low:.4g} s; change it, or solve with a wider "
            "waves.omega."
        )
    amplitude = equation.excitation.amplitude(equation.settings)
    highest = float(equation.excitation.highest_amplitude(equation.steepest_wave(omega)))
    if scale * amplitude > highest:
        warn(
            f"Waves of {period:g} s break at a height of {2 * highest:.3g} m, so a height of "
            f"{2 * scale * amplitude:g} m cannot exist."
        )
    return np.array([omega]), np.array([amplitude + 0j])


def random_harmonics(equation: Equation, seed: int, count: int = _COMPONENTS) -> tuple[Floats, Complexes]:
    """One harmonic at a random place in each of many equal bands, so that the record never repeats."""
    assert equation.settings.sea is not None
    spectrum = sea_spectrum(equation.settings.sea, equation.depth)
    low, high = np.clip(spectrum.band, equation.omega[0], equation.omega[-1])
    edges = np.linspace(low, high, count + 1)
    variances = spectrum.density((edges[1:] + edges[:-1]) / 2) * np.diff(edges)
    covered = variances.sum() / spectrum.variance
    missing = (
        f"the coefficients, from {equation.omega[0]:g} to {equation.omega[-1]:g} rad/s, cover only "
        f"{covered:.0%} of the spectrum, and the rest is left out; solve with a wider waves.omega."
    )
    if covered < _LEAST_COVERED and not spectrum.is_ripple(equation.omega):
        raise InputError(f"motions.sea: {missing}")
    if covered < WELL_COVERED and not spectrum.is_ripple(equation.omega):
        warn(f"The simulated waves are too low: {missing}")
    places, turns = np.random.default_rng(seed).random((2, count))
    return edges[:-1] + places * np.diff(edges), np.sqrt(2 * variances) * np.exp(2j * np.pi * turns)
