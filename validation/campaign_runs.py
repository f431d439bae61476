"""A pontoon simulated over the critical periods, headings and gust phases.

This shares the equation of motion with the verdict's own tests, but not their plan. Each run starts from rest
at one period, the facets are finer, and some headings and directions of the loads are drawn at random.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import xarray as xr
from scipy.signal import find_peaks

import hydro
from hydro.case.domain import domain_of
from hydro.case.excitation import COMPASS_DEG, TILT, directions
from hydro.coefficients.matching import with_body
from hydro.coefficients.state_space import radiation_model
from hydro.core.arrays import Floats
from hydro.core.rigid_body import TILTS
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.natural import find_roots
from hydro.dynamics.sloshing import ground_motion
from hydro.dynamics.time_domain.boundaries import heights_above_water
from hydro.dynamics.time_domain.cummins import Cummins, Drive, Run
from hydro.dynamics.time_domain.forcing import Fineness, Forcing, loaded
from hydro.dynamics.time_domain.waves import Harmonics, ramped
from hydro.geometry.facets import outline
from hydro.mechanics.loads import WITH_WIND
from hydro.statics.body import floating_body
from hydro.statics.deck import deck_edge
from hydro.statics.loads import Load, Push

_FINENESS = Fineness(facet_deg=15.0, per_wavelength=8)
_STEP = 0.35  # rad of the fastest motion
# Of each mode's natural frequency: its resonance, which a heel slows, and its principal parametric zone.
_MULTIPLES = {"roll": (1.0, 0.9, 0.8, 0.68, 1.1, 2.0, 1.8, 1.55), "heave": (1.0,), "pitch": (0.95, 2.0)}
_RAMP, _STEADY, _AFTER = 4, 14, 5  # natural periods of roll
_FIRST_TILT = np.radians([0, 0, 0, 1, 0.2, 0])  # for a parametric motion to grow from
_PHASES, _GUSTED = 4, 4  # of a wave at which a load comes, and the runs in which it does


@dataclass(frozen=True)
class Outcome:
    capsized: bool
    is_wet: bool


class Pontoon:
    """A case with its loads, waves and shaking times `factor`."""

    def __init__(self, case: hydro.Case, coefficients: xr.Dataset, factor: float, seed: int) -> None:
        self._case, self._factor, self._random = case, factor, np.random.default_rng(seed)
        self._body = floating_body(case)
        loaded_set = with_body(coefficients, self._body)
        self._equation = equation = equation_of_motion(loaded_set, case.motions, self._body)
        self._radiation = radiation_model(loaded_set).transformed(equation.from_center)
        self._forcing = Forcing(equation, self._radiation, _FINENESS)
        self._natural = {mode: roots[0].omega for mode in _MULTIPLES if (roots := find_roots(equation, mode))}
        self._period = 2 * math.pi / min(self._natural.values(), default=1.0)
        self._deck = outline(deck_edge(self._body, None), 24)
        self._viscous, self._cummins = viscous_damping(equation), cache(self._loaded_towards)
        self._gently = partial(ramped, ramp=_RAMP * self._period)

    def runs(self) -> Iterator[Outcome]:
        return self._shaken() if self._equation.excitation is TILT else self._in_waves()

    def _in_waves(self) -> Iterator[Outcome]:
        equation, random, steady = self._equation, self._random, []
        omega = [self._natural[mode] * times for mode in self._natural for times in _MULTIPLES[mode]]
        omega = np.multiply(omega, random.uniform(0.97, 1.03, len(omega)))
        lowest = domain_of(self._case).first_sloshing_frequency if self._case.sump else 0
        # On an even keel one side is the mirror image of the other.
        sides = (90.0, 270.0) if abs(self._body.pose.heel) > 1e-6 else (random.choice([90.0, 270.0]),)
        for frequency in omega[(omega > max(equation.omega[0], lowest)) & (omega < equation.omega[-1])]:
            pairs: list[tuple[float | None, float]] = [(None, 90.0), (None, random.choice(COMPASS_DEG))]
            if self._case.stability.wind or self._case.stability.people:
                pairs += [(towards, heading) for towards in sides for heading in (90.0, 270.0)]
                pairs += [(random.choice([90.0, 270.0]), random.choice(COMPASS_DEG))]
                pairs += [(random.choice(COMPASS_DEG), random.choice(COMPASS_DEG))]
            else:
                pairs += [(None, 270.0), (None, random.choice([0.0, 180.0]))]
            for towards, heading in pairs:
                drive = self._waves(frequency, heading)
                before = loaded(drive, self._gently, self._gently)
                run = self._run(towards, before, None, (0, (_RAMP + _STEADY) * self._period), frequency)
                yield self._outcome(drive, run)
                steady += (
                    []
                    if towards is None
                    else [(np.abs(run.motion[:, TILTS]).max(), towards, heading, frequency)]
                )
        for _, towards, heading, frequency in sorted(steady, reverse=True)[:_GUSTED]:
            yield from self._gusts(towards, self._waves(frequency, heading), frequency)

    def _gusts(self, towards: float, drive: Drive, omega: float) -> Iterator[Outcome]:
        """The gust on the steady loads; then all the loads at once on the pontoon without them."""
        wind = self._case.stability.wind
        gust = partial(np.full_like, fill_value=wind.gust_factor if wind else 1.0)
        for before, after in (
            (loaded(drive, self._gently, self._gently), loaded(drive, np.ones_like, gust)),
            (drive, loaded(drive, np.ones_like, np.ones_like)),
        ):
            state, start = None, 0.0
            for phase in (self._random.uniform() + np.arange(_PHASES)) / _PHASES:
                end = (_RAMP + _STEADY) * self._period + 2 * math.pi * phase / omega
                run = self._run(towards, before, state, (start, end), omega)
                yield self._outcome(drive, run)
                state, start = run.state, end
                yield self._outcome(
                    drive, self._run(towards, after, state, (end, end + _AFTER * self._period), omega)
                )

    def _shaken(self) -> Iterator[Outcome]:
        """The gust comes once the sloshing has built up, or during the ground's motion."""
        equation, settings, delay = self._equation, self._case.motions, _RAMP * self._period
        tilts: list[tuple[Callable[[Floats], Floats], float]] = []
        if settings.ground:
            ground = ground_motion(settings.ground, equation.gravity)
            tilts += [(lambda times: self._factor * ground(times - delay), delay + ground.time[-1] + 25)] * 2
        elif "tilt_deg" in settings.model_fields_set:
            motion = np.abs(regular_motion(equation, self._viscous, equation.omega)[..., TILTS]).max(
                axis=(1, 2)
            )
            peaks = find_peaks(motion)[0]
            for omega in equation.omega[peaks[np.argsort(-motion[peaks])[:3]]]:
                size = self._factor * math.radians(settings.tilt_deg) + 0j
                tilts.append((Harmonics(np.array([omega]), np.array([size]), delay), 120.0))
        is_loaded = self._case.stability.wind or self._case.stability.people
        for tilt, duration in tilts:
            for heading in (self._random.choice([90.0, 270.0]), self._random.uniform(0, 360)):
                times = self._times((0, duration), equation.omega[-1])
                drive = self._forcing.shaking(self._cummins(None), tilt, heading, times)
                for towards in (90.0, 270.0) if is_loaded else (None,):
                    gust_time = duration - self._random.uniform(15, 28)

                    def wind(at: Floats, start: float = gust_time) -> Floats:
                        return np.where(at > start, 1.5, self._gently(at))

                    run = self._run(
                        towards, loaded(drive, self._gently, wind), None, (0, duration), equation.omega[-1]
                    )
                    yield self._outcome(drive, run)

    def _loaded_towards(self, towards: float | None) -> Cummins:
        """The people stand at the rail that the wind pushes down."""
        load, stability = None, self._case.stability
        if towards is not None:
            weights = []
            if people := stability.people:
                x, y, z = people.position
                cos, sin = directions(np.radians([towards]))[0].round(9)
                place = np.array([math.copysign(x, cos or x), math.copysign(y, sin or y), z])
                weights.append((self._factor * people.count * people.mass, place))
            moment = self._factor * ((stability.wind and stability.wind.moment) or 0.0)
            load = Load("all", tuple(weights), (Push(WITH_WIND, moment),))
        return Cummins(self._equation, self._radiation, self._viscous, load, math.radians(towards or 0))

    def _waves(self, omega: float, heading: float) -> Drive:
        height = min(
            self._factor * self._case.motions.wave_height, float(self._equation.steepest_wave(omega))
        )
        return self._forcing.waves(
            Harmonics(np.array([omega]), np.array([height / 2 + 0j]), _RAMP * self._period), heading
        )

    def _times(self, span: tuple[float, float], omega: float) -> Floats:
        fastest = max(self._cummins(None).frequencies.max(), omega)
        return np.linspace(*span, math.ceil((span[1] - span[0]) * fastest / _STEP) + 1)

    def _run(
        self,
        towards: float | None,
        drive: Drive,
        state: Floats | None,
        span: tuple[float, float],
        omega: float,
    ) -> Run:
        cummins = self._cummins(towards)
        return cummins.run(
            drive,
            cummins.at_rest(_FIRST_TILT) if state is None else state,
            self._times(span, omega),
            math.pi / 2,
        )

    def _outcome(self, drive: Drive, run: Run) -> Outcome:
        """The deck edge against the undisturbed wave, or against the plane of a sump's water."""
        return Outcome(run.capsized, bool(heights_above_water(run, drive, 0, self._deck).min() < 0))
