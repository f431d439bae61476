"""Checks by simulation, for what linear theory cannot decide.

Under a steady heel the stiffness is lower and not symmetric, so resonances move and new ones appear. Linear
theory names the headings and the sides to try. A quick test of those picks the few for a thorough one.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial import KDTree

from hydro.case.excitation import WAVES, directions
from hydro.coefficients.state_space import radiation_model
from hydro.core.arrays import Floats
from hydro.core.rigid_body import TILTS
from hydro.core.threads import thread_pool
from hydro.dynamics.parametric.thresholds import Threshold
from hydro.dynamics.time_domain.capsize import (
    QUICK,
    THOROUGH,
    Attempt,
    AttemptResult,
    CapsizeTests,
    Effort,
    worst_result,
)
from hydro.dynamics.time_domain.waves import Harmonics
from hydro.safety.check import Check, Level
from hydro.safety.events import GROUND, SEA, WAVE, Event, Exposures, Seaway
from hydro.safety.weather import NO_LOAD, Weather
from hydro.statics.body import FloatingBody
from hydro.statics.inclining import ALONG_X, Axis

RAISED = 1.2  # a pontoon must survive waves or shaking this many times the design's
RAISED_PARAMETRIC = 1.5  # the same, for a parametric motion to count as bounded
_TOWARDS_DEG: dict[tuple[Axis, int], float] = {
    ("roll", 1): 270.0,
    ("roll", -1): 90.0,
    ("pitch", 1): 0.0,
    ("pitch", -1): 180.0,
}
_THOROUGH_TESTS = 2
_LEAST_SHARE = 0.6  # of the worst axis's motion, for the other axis to get a thorough test too
_OBLIQUE_DEG = 40.0  # headings this far from an axis's plane are worth a test of their own
NEAR_THRESHOLD = 4.0  # waves are tried whose parametric threshold is under this many times their height
_LONGEST_SHAKING = 300.0  # s
_RESONANCES, _LEAST_PEAK = 3, 0.25  # the most that are shaken, and the least height of one over the highest


@dataclass(frozen=True, eq=False)
class Tested:
    """The worst of `count` attempts in an event."""

    event: Event
    result: AttemptResult
    count: int


class SimulatedChecks:
    def __init__(
        self,
        body: FloatingBody,
        weather: Weather,
        exposures: Exposures,
        seaway: Seaway,
        event: Event,
        near: Mapping[str, list[Threshold]],
    ) -> None:
        """near: for roll and pitch, the waves that come near a parametric threshold."""
        self._near = [wave for waves in near.values() for wave in waves]
        self._body, self._exposures, self._seaway, self._event = body, exposures, seaway, event
        exposure, heaviest = exposures.of(event.name), weather.allowances[0].trial.load.name
        used = {
            axis: exposure.extreme(exposure.tilts[..., [index]], weather.least(axis).angle)
            for index, axis in enumerate(ALONG_X)
        }
        self._linear = max(used.values(), key=lambda extreme: extreme.used)
        loads = {
            towards: weather.least(axis, side, heaviest).trial.load
            for (axis, side), towards in _TOWARDS_DEG.items()
        }
        self._loads = {} if heaviest == NO_LOAD else loads
        self._suspect = {
            towards
            for (axis, _), towards in _TOWARDS_DEG.items()
            if axis in near or used[axis].used >= _LEAST_SHARE * self._linear.used
        }
        peaks = np.array([weather.least(axis, load=NO_LOAD).angle for axis in ALONG_X])
        model = radiation_model(seaway.coefficients)
        self._tests = CapsizeTests(
            seaway.equation, model, seaway.viscous, self._loads, weather.gust_factor, peaks
        )

    def check(self, only: Attempt | None = None) -> Check:
        attempts = self._attempts() if only is None else [only]
        worst = self._worst(attempts, RAISED)
        level: Level = "danger" if worst.capsized else "ok"
        return Check(
            "simulated", level, worst.inclination_deg, 90.0, Tested(self._event, worst, len(attempts))
        )

    def parametric(self, headings_deg: list[float]) -> AttemptResult:
        """The worst in much higher waves from those headings, without the loads."""
        return self._worst(self._distinct([(None, heading) for heading in headings_deg]), RAISED_PARAMETRIC)

    def _worst(self, attempts: list[Attempt], factor: float) -> AttemptResult:
        results = _until_capsize(partial(self._test, factor=factor, effort=QUICK), attempts)
        if not results[-1].capsized:
            thorough = partial(self._test, factor=factor, effort=THOROUGH)
            results += _until_capsize(thorough, _worth_more(results, self._suspect))
        return worst_result(results)

    def _attempts(self) -> list[Attempt]:
        pairs: list[tuple[float | None, float]] = []
        for (axis, _), towards in _TOWARDS_DEG.items():
            pairs += [(towards if self._loads else None, heading) for heading in self._headings(axis)]
        pairs += [(None, wave.heading_deg) for wave in self._near if wave.heading_deg is not None]
        return self._distinct(pairs)

    def _distinct(self, pairs: list[tuple[float | None, float]]) -> list[Attempt]:
        """For pairs of the loads' direction and the heading, without mirror images."""
        found: dict[Hashable, Attempt] = {}
        for side, heading in pairs:
            attempt = Attempt(self._event.name, heading, side)
            if not any(self._signature(attempt, mirror) in found for mirror in self._mirrors):
                found.setdefault(self._signature(attempt, np.ones(3)), attempt)
        return list(found.values())

    def _headings(self, axis: Axis) -> list[float]:
        """The worst one from each side, the worst oblique ones, and those near a parametric threshold."""
        exposure, index = self._exposures.of(self._event.name), list(ALONG_X).index(axis)
        assert exposure.heading_deg is not None
        headings, tilts = exposure.heading_deg, exposure.tilts
        if self._seaway.equation.excitation is not WAVES:
            worst = exposure.extreme(tilts[..., [index]]).heading_deg or 0.0
            return [worst, worst + 180] if self._event.name == GROUND else [worst]
        in_plane = directions(np.radians(headings))[:, 1 - index]
        is_oblique = np.abs(in_plane) < math.cos(math.radians(_OBLIQUE_DEG))
        own = np.array(
            [exposure.extreme(tilts[:, [each]][..., [index]]).amplitude for each in range(len(headings))]
        )
        found = [wave.heading_deg for wave in self._near if wave.heading_deg is not None]
        for group in (in_plane > 0.1, in_plane < -0.1, is_oblique):
            # Equals are all taken, so that mirror images get the same tests.
            found += headings[group & (own >= 0.999 * own[group].max(initial=0))].tolist()
        return found

    @cached_property
    def _mirrors(self) -> list[Floats]:
        """The signs of x, y and z in each mirror image that leaves the pontoon and its water as they are."""
        equation, points = self._seaway.equation, self._body.vertices - self._body.center_of_gravity
        if equation.excitation is not WAVES or self._body.site.ties:
            return []
        tree, found = KDTree(points), []
        for signs in np.array([[1.0, -1, 1], [-1, 1, 1], [-1, -1, 1]]):
            flips = np.concatenate([signs, signs * signs.prod()])
            is_same = (
                np.allclose(matrix * np.outer(flips, flips), matrix, atol=1e-6 * np.abs(matrix).max())
                for matrix in (equation.inertia, equation.stiffness)
            )
            if all(is_same) and tree.query(points * signs)[0].max() < 1e-5 * self._body.condition.hull.size:
                found.append(signs)
        return found

    def _signature(self, attempt: Attempt, mirror: Floats) -> Hashable:
        """Attempts with the same one have the same outcome."""
        vectors = [np.append(directions(np.radians([attempt.heading_deg]))[0], 0)]
        if attempt.towards_deg is not None:
            vectors.append(np.append(directions(np.radians([attempt.towards_deg]))[0], 0))
            vectors += [self._body.offset_of(place) for _, place in self._loads[attempt.towards_deg].weights]
        return tuple((np.array(vectors) * mirror).round(4).ravel() + 0.0)

    def _test(self, attempt: Attempt, factor: float, effort: Effort) -> AttemptResult:
        if attempt.event == WAVE:
            span = self._exposures.lowest_wave, max((1.15 * wave.omega for wave in self._near), default=0.0)
            return self._tests.regular_waves(attempt, factor, span, effort)
        if attempt.event == SEA:
            return self._tests.sea(attempt, effort)
        if attempt.event == GROUND:
            ground = self._exposures.ground
            return self._tests.shaking(
                attempt, lambda times: factor * ground(times), ground.time[-1] + 60, effort, ground.highest
            )
        tilt = np.array([factor * math.radians(self._event.settings.tilt_deg) + 0j])

        def held_at(omega: float) -> AttemptResult:
            held = Harmonics(np.array([omega]), tilt, 4 * math.pi / omega)
            return replace(self._tests.shaking(attempt, held, _LONGEST_SHAKING, effort), omega=omega)

        return worst_result(
            map(held_at, self._resonances(attempt)[: _RESONANCES if effort is THOROUGH else 1])
        )

    def _resonances(self, attempt: Attempt) -> list[float]:
        """The strongest frequencies of a shaking, to the water's slope or to the horizon."""
        exposure = self._exposures.of(self._event.name)
        assert exposure.omega is not None and exposure.heading_deg is not None
        heading = np.abs(exposure.heading_deg - attempt.heading_deg).argmin()
        tilts = np.abs([exposure.tilts[:, heading], exposure.motion[:, heading, TILTS]]).max(axis=(0, 2))
        peaks = find_peaks(np.pad(tilts, 1), prominence=_LEAST_PEAK * tilts.max())[0] - 1
        return exposure.omega[peaks[np.argsort(-tilts[peaks])]].tolist() or [float(exposure.omega[-1])]


def _worth_more(results: list[AttemptResult], suspect: set[float]) -> list[Attempt]:
    """The nearest to a capsize, and the waves along their loads: a quick test misses a slow growth.

    suspect: the directions of the loads that linear theory names, whatever the quick test shows.
    """
    ranked = sorted(results, key=lambda result: -result.nearness)
    loaded = [
        (each.attempt, towards)
        for each in ranked
        if (towards := each.attempt.towards_deg) is not None
        and (towards in suspect or each.nearness >= _LEAST_SHARE * ranked[0].nearness)
    ]
    worst_sides = {towards % 180: towards for _, towards in reversed(loaded)}.values()  # one for each axis
    along = (
        each for each, towards in loaded if towards in worst_sides and (each.heading_deg - towards) % 180 == 0
    )
    return list(dict.fromkeys([*(each.attempt for each in ranked[:_THOROUGH_TESTS]), *along]))


def _until_capsize(test: Callable[[Attempt], AttemptResult], attempts: list[Attempt]) -> list[AttemptResult]:
    """Up to the first capsize in their order, so that the outcome does not depend on the threads."""
    results = []
    with thread_pool() as pool:
        for first in range(0, len(attempts), pool.size):
            for result in pool.map(test, attempts[first : first + pool.size]):
                results.append(result)
                if result.capsized:
                    return results
    return results
