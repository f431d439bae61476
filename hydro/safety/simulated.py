"""Checks by simulation, for what linear theory cannot decide.

Under a steady heel the stiffness is lower and not symmetric, so resonances move and new ones appear. A quick
test of every heading, with the loads to every side, picks the few that are then tested thoroughly.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from hydro.case.excitation import WAVES, directions
from hydro.coefficients.state_space import radiation_model
from hydro.core.arrays import Floats
from hydro.core.threads import thread_pool
from hydro.dynamics.equation import MOST_GAP_DEG, widest_gap_deg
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
_HEADINGS_DEG = (90.0, 270.0, 45.0, 135.0, 225.0, 315.0, 0.0, 180.0)
_TOWARDS_DEG: dict[tuple[Axis, int], float] = {
    ("roll", 1): 270.0,
    ("roll", -1): 90.0,
    ("pitch", 1): 0.0,
    ("pitch", -1): 180.0,
}
_THOROUGH_TESTS = 3
_LEAST_USED = 0.2  # of an allowed swing, from which loads about that axis are tried
_LONGEST_SHAKING = 300.0  # s


@dataclass(frozen=True, eq=False)
class Tested:
    """The worst of `count` attempts in an event."""

    event: Event
    result: AttemptResult
    count: int


class SimulatedChecks:
    def __init__(
        self, body: FloatingBody, weather: Weather, exposures: Exposures, seaway: Seaway, event: Event
    ) -> None:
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
        self._tried = [
            towards
            for (axis, _), towards in _TOWARDS_DEG.items()
            if self._loads and used[axis].used >= min(_LEAST_USED, self._linear.used)
        ]
        peaks = np.array([weather.least(axis, load=NO_LOAD).angle for axis in ALONG_X])
        model = radiation_model(seaway.coefficients)
        self._tests = CapsizeTests(
            seaway.equation, model, seaway.viscous, body, self._loads, weather.gust_factor, peaks
        )

    def check(self, only: Attempt | None = None) -> Check:
        attempts = self._attempts() if only is None else [only]
        results = _until_capsize(partial(self._test, effort=QUICK), attempts)
        if not results[-1].capsized and self._event.name in (WAVE, SEA):
            nearest = sorted(results, key=lambda result: -result.nearness)[:_THOROUGH_TESTS]
            results += _until_capsize(
                partial(self._test, effort=THOROUGH), [each.attempt for each in nearest]
            )
        worst = worst_result(results)
        level: Level = "danger" if worst.capsized else "ok"
        return Check(
            "simulated", level, worst.inclination_deg, 90.0, Tested(self._event, worst, len(attempts))
        )

    def _attempts(self) -> list[Attempt]:
        headings: Sequence[float] = [self._linear.heading_deg or 0.0]
        if self._seaway.equation.excitation is WAVES:
            known = np.degrees(self._seaway.equation.headings).round(6) % 360
            headings = (
                [each for each in _HEADINGS_DEG if each in known]
                if widest_gap_deg(self._seaway.equation) <= MOST_GAP_DEG
                else known.tolist()
            )
        else:
            headings = [*headings, headings[0] + 180]
        found: dict[Hashable, Attempt] = {}
        for towards, heading in product([*self._tried, None], headings):
            attempt = Attempt(self._event.name, heading, towards)
            if not any(self._signature(attempt, mirror) in found for mirror in self._mirrors):
                found[self._signature(attempt, np.ones(3))] = attempt
        return list(found.values())

    @cached_property
    def _mirrors(self) -> list[Floats]:
        """The signs of x, y and z in each mirror image that leaves the pontoon and its water as they are."""
        equation, points = self._seaway.equation, self._body.vertices - self._body.center_of_gravity
        if equation.excitation is not WAVES:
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

    def _test(self, attempt: Attempt, effort: Effort) -> AttemptResult:
        if attempt.event == WAVE:
            return self._tests.regular_waves(attempt, RAISED, self._exposures.lowest_wave, effort)
        if attempt.event == SEA:
            return self._tests.sea(attempt, effort)
        if attempt.event == GROUND:
            ground = self._exposures.ground
            return self._tests.shaking(
                attempt, lambda times: RAISED * ground(times), ground.time[-1] + 60, ground.highest
            )
        omega, tilt = self._linear.omega or 1.0, RAISED * math.radians(self._event.settings.tilt_deg)
        held = Harmonics(np.array([omega]), np.array([tilt + 0j]), 4 * math.pi / omega)
        return replace(self._tests.shaking(attempt, held, _LONGEST_SHAKING), omega=omega)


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
