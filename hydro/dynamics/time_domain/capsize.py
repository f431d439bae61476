"""Attempts to capsize a pontoon by simulation, with its heeling loads aboard."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from hydro.case.excitation import TILT, WAVES
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Floats
from hydro.core.rigid_body import TILTS
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import design_amplitude
from hydro.dynamics.natural import RESTORED_MODES, TILTING_MODES, find_roots
from hydro.dynamics.time_domain.cummins import Cummins, Drive, Run
from hydro.dynamics.time_domain.forcing import Fineness, Forcing, loaded
from hydro.dynamics.time_domain.waves import Harmonics, ramped, random_harmonics
from hydro.statics.loads import Load

CAPSIZE_ANGLE = math.pi / 2
_FINENESS = Fineness(facet_deg=18.0, per_wavelength=7)
_STEP = 0.45  # rad of the fastest motion; the method's own damping ratio is then under 2e-4
_RAMP_PERIODS = 4
# Waves from this part of the slower of roll and pitch, to this multiple of the fastest of all three.
_SLOWEST, _FASTEST = 0.45, 1.3
_PHASES = 6  # of a wave, at which a gust or a load comes
_SEA_HARMONICS = 120
_NUDGE = math.radians(2)  # at most; a parametric motion needs something to grow from


@dataclass(frozen=True)
class Effort:
    """The ratio of neighbouring frequencies, the natural periods spent at each, and the waves of a storm."""

    ratio: float
    periods: int
    storm_waves: int


QUICK, THOROUGH = Effort(1.09, 5, 40), Effort(1.04, 10, 300)
# The search for the resonance under the steady loads: its effort, its band, and how many peaks get a gust.
_HEELED, _HEELED_BAND, _HEELED_TESTS = Effort(1.05, 6, 0), (1.35, 0.65), 2


@dataclass(frozen=True)
class Attempt:
    """An event, its heading, and the direction in which the loads heel the pontoon (None without them)."""

    event: str
    heading_deg: float
    towards_deg: float | None


@dataclass(frozen=True)
class AttemptResult:
    """nearness: the largest roll and pitch together, over the angles at which their levers peak.

    swing: the same for their range in the second half of a run.
    omega: of the regular waves in which that was reached (rad/s).
    broken_line: the name of one that breaks. The pontoon then counts as `capsized`, since it is lost.
    """

    attempt: Attempt
    capsized: bool
    nearness: float
    inclination_deg: float
    swing: float
    omega: float | None = None
    broken_line: str | None = None


class CapsizeTests:
    """loads: by the direction in which they act (degrees).

    peaks: the roll and the pitch (rad) at which the righting lever peaks.
    """

    def __init__(
        self,
        equation: Equation,
        radiation: RadiationModel,
        viscous: Viscous,
        loads: Mapping[float, Load],
        gust_factor: float,
        peaks: Floats,
    ) -> None:
        radiation = radiation.transformed(equation.from_center)
        self._equation, self._gust, self._peaks = equation, gust_factor, np.maximum(peaks, 1e-6)
        self._is_free = np.isin(np.arange(len(equation.modes))[TILTS], equation.free)
        self._forcing = Forcing(equation, radiation, _FINENESS)
        self._bodies: dict[float | None, Cummins] = {None: Cummins(equation, radiation, viscous)}
        for towards, load in loads.items():
            self._bodies[towards] = Cummins(equation, radiation, viscous, load, math.radians(towards))
        found = {mode: roots[0].omega for mode in RESTORED_MODES if (roots := find_roots(equation, mode))}
        self._fastest = max(found.values(), default=float(self._bodies[None].frequencies.max()))
        self._natural = [found.get(mode, self._fastest) for mode in TILTING_MODES]
        self._period = 2 * math.pi / min(self._natural)

    def regular_waves(
        self, attempt: Attempt, factor: float, span: tuple[float, float], effort: Effort
    ) -> AttemptResult:
        """The design wave times `factor`, from short waves to long ones, with the gust held.

        span: no wave is slower than its first frequency (rad/s), and waves up to its second are tried.

        The pontoon goes on from each frequency to the next. Its stiffness falls as it heels, so in this order
        it stays on the crest of a resonance. A thorough test then lets the gust and the loads come suddenly.
        """
        equation = self._equation
        high = min(equation.omega[-1], max(_FASTEST * self._fastest, span[1]))
        low = min(max(equation.omega[0], span[0], _SLOWEST * min(self._natural)), high)
        worst = worst_result(self._sweep(attempt, factor, (high, low), effort, self._gust))
        if worst.capsized or effort is not THOROUGH or attempt.towards_deg is None:
            return worst
        # The steady heel moves the resonance, up or down, and not to where the held gust does.
        natural = self._natural[int(attempt.towards_deg % 180 == 0)]
        natural, *band = np.clip(natural * np.array([1.0, *_HEELED_BAND]), low, high)
        steady = list(self._sweep(attempt, factor, (band[0], band[1]), _HEELED, 1.0))
        critical = dict.fromkeys([*_widest(steady), worst.omega or high, natural])
        sudden = [self._suddenly(attempt, factor, omega, 1) for omega in critical]
        if high > band[0]:  # a parametric motion may need the steady heel, and then meet the gust
            shorter = list(self._sweep(attempt, factor, (high, band[0]), effort, 1.0))
            steady += shorter
            sudden += [self._suddenly(attempt, factor, omega, 2) for omega in _widest(shorter)]
        return worst_result(chain([worst], steady, *sudden))

    def sea(self, attempt: Attempt, effort: Effort) -> AttemptResult:
        """A short storm with the gust held, raised to the largest wave of the whole duration."""
        sea = self._equation.settings.sea
        assert sea is not None
        omega, amplitudes = random_harmonics(self._equation, 0, _SEA_HARMONICS)
        period = 2 * math.pi / float(np.average(omega, weights=np.abs(amplitudes) ** 2 + 1e-300))
        factor = math.sqrt(max(math.log(sea.duration / period) / math.log(THOROUGH.storm_waves), 1))
        waves = Harmonics(omega, factor * amplitudes, _RAMP_PERIODS * self._period)
        duration = waves.ramp + effort.storm_waves * period
        if self._equation.excitation is TILT:
            return self.shaking(attempt, waves, duration, effort)
        drive = self._forcing.waves(waves, attempt.heading_deg)
        times = self._times(self._bodies[attempt.towards_deg], (0, duration), 1.5 * 2 * math.pi / period)
        return worst_result(self._through(attempt, drive, times, effort))

    def shaking(
        self,
        attempt: Attempt,
        tilt: Callable[[Floats], Floats],
        duration: float,
        effort: Effort,
        highest: float = 0.0,
    ) -> AttemptResult:
        """A sump's `tilt` (rad) against time, once the loads are on."""
        cummins, delay = self._bodies[attempt.towards_deg], _RAMP_PERIODS * self._period
        times = self._times(cummins, (0, delay + duration), max(highest, self._equation.omega[-1]))
        drive = self._forcing.shaking(
            self._bodies[None], lambda at: tilt(at - delay), attempt.heading_deg, times
        )
        return worst_result(self._through(attempt, drive, times, effort))

    def _through(
        self, attempt: Attempt, drive: Drive, times: Floats, effort: Effort
    ) -> Iterator[AttemptResult]:
        """With the gust held. A thorough test also lets it come at each phase before the largest swing."""
        cummins, ramp = self._bodies[attempt.towards_deg], _RAMP_PERIODS * self._period
        yield self._result(attempt, cummins.run(self._held(drive), cummins.at_rest(), times, CAPSIZE_ANGLE))
        if effort is not THOROUGH or attempt.towards_deg is None:
            return
        steady = self._held(drive, 1.0)
        run = cummins.run(steady, cummins.at_rest(), times, CAPSIZE_ANGLE)
        yield self._result(attempt, run)
        largest = run.time[np.linalg.norm(run.motion[:, TILTS] / self._peaks, axis=1).argmax()]
        comings = np.maximum(largest - self._period * (2 - np.arange(2 * _PHASES) / _PHASES), ramp)
        state, start = cummins.at_rest(), 0
        for coming in np.unique(np.searchsorted(times, comings).clip(max=len(times) - 2)):
            state, start = cummins.run(steady, state, times[start : coming + 1], CAPSIZE_ANGLE).state, coming
            after = times[coming : np.searchsorted(times, times[coming] + ramp)]
            yield self._result(attempt, cummins.run(self._held(drive), state, after, CAPSIZE_ANGLE))

    def _sweep(
        self, attempt: Attempt, factor: float, span: tuple[float, float], effort: Effort, wind: float
    ) -> Iterator[AttemptResult]:
        """From the higher frequency of `span` to the lower, with `wind` times the steady wind."""
        (high, low), state = span, self._bodies[attempt.towards_deg].at_rest()
        start, end, phase = 0.0, _RAMP_PERIODS * self._period, 0.0
        nudge = np.minimum(0.05 * self._peaks, _NUDGE) * self._is_free
        for omega in np.geomspace(high, low, math.ceil(math.log(high / low) / math.log(effort.ratio)) + 1):
            end += effort.periods * self._period
            drive = self._waves(attempt, factor, omega, omega * start - phase)
            run = self._run(attempt, self._held(drive, wind), state, (start, end), omega)
            yield self._result(attempt, run, omega)
            if run.capsized:
                return
            state, phase, start = run.state, phase + omega * (end - start), end
            state[TILTS] += np.where(_swings(run) < nudge, nudge, 0)

    def _suddenly(self, attempt: Attempt, factor: float, omega: float, waves: int) -> Iterator[AttemptResult]:
        """The gust on top of the steady loads, and all the loads from nothing, at each phase of the motion.

        waves: in one period of that motion. With two it is parametric, and takes longer to grow.
        """
        drive, ramp = self._waves(attempt, factor, omega, 0.0), _RAMP_PERIODS * self._period
        steady, gust = _constant(1.0), _constant(self._gust)
        gently = partial(ramped, ramp=ramp)
        pairs = [
            (loaded(drive, gently, gently), loaded(drive, steady, gust)),
            (drive, loaded(drive, steady, steady)),
        ]
        for before, after in pairs:
            state, start = self._bodies[attempt.towards_deg].at_rest(), 0.0
            for end in waves * (3 * ramp + 2 * np.pi / omega * np.arange(_PHASES) / _PHASES):
                run = self._run(attempt, before, state, (start, end), omega)
                if not run.capsized:
                    state, start = run.state, end
                    run = self._run(attempt, after, state, (end, end + ramp), omega)
                yield self._result(attempt, run, omega)

    def _waves(self, attempt: Attempt, factor: float, omega: float, phase: float) -> Drive:
        """With the `phase` at the centre of gravity, so that the wave there goes on smoothly."""
        equation, omegas = self._equation, np.array([omega])
        there = WAVES.signal(equation.wavenumber(omegas), np.radians([attempt.heading_deg]), equation.center)[
            0
        ]
        amplitudes = factor * design_amplitude(equation, omegas) * np.exp(1j * phase) / there
        return self._forcing.waves(
            Harmonics(omegas, amplitudes, _RAMP_PERIODS * self._period), attempt.heading_deg
        )

    def _held(self, drive: Drive, wind: float | None = None) -> Drive:
        gently = partial(ramped, ramp=_RAMP_PERIODS * self._period)
        return loaded(drive, gently, lambda times: (wind or self._gust) * gently(times))

    def _times(self, cummins: Cummins, span: tuple[float, float], omega: float) -> Floats:
        steps = (span[1] - span[0]) * max(cummins.frequencies.max(), omega) / _STEP
        return np.linspace(*span, math.ceil(steps) + 1)

    def _run(
        self, attempt: Attempt, drive: Drive, state: Floats, span: tuple[float, float], omega: float
    ) -> Run:
        cummins = self._bodies[attempt.towards_deg]
        return cummins.run(drive, state, self._times(cummins, span, omega), CAPSIZE_ANGLE)

    def _result(self, attempt: Attempt, run: Run, omega: float | None = None) -> AttemptResult:
        tilts = run.motion[:, TILTS]
        inclination = math.degrees(run.inclination.max())
        nearness = float(np.linalg.norm(tilts / self._peaks, axis=1).max())
        swing = float(np.linalg.norm(_swings(run) / self._peaks))
        line = next((name for name, _ in run.breaks()), None)
        is_lost = run.capsized or line is not None
        return AttemptResult(attempt, is_lost, nearness, inclination, swing, omega and float(omega), line)


def _swings(run: Run) -> Floats:
    """The range of roll and of pitch (rad), once the start has died away."""
    return np.asarray(np.ptp(run.motion[len(run.time) // 2 :, TILTS], axis=0))


def _widest(results: list[AttemptResult]) -> list[float]:
    """The frequencies of the largest swings."""
    ranked = sorted(results, key=lambda result: -result.swing)
    return [result.omega or 0.0 for result in ranked[:_HEELED_TESTS]]


def _constant(value: float) -> Callable[[Floats], Floats]:
    return partial(np.full_like, fill_value=value)


def worst_result(results: Iterable[AttemptResult]) -> AttemptResult:
    """The first capsize, or else the nearest to one."""
    seen = []
    for result in results:
        if result.capsized:
            return result
        seen.append(result)
    return max(seen, key=lambda result: result.nearness)
