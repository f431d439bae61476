"""The search for the attempt that comes nearest to each boundary.

Under a steady heel the stiffness is another and not symmetric, so resonances move and new ones appear. The
search therefore scans all periods, in the situations that the energy and linear theory name. From the peaks
of that scan it climbs, in everything that an attempt can vary. It ends at the first loss.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hydro.core.arrays import Booleans, Floats, with_ties
from hydro.core.threads import ThreadPool
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.exposure import Exposure
from hydro.dynamics.time_domain.groups import probability_of
from hydro.safety.attempts import Result, Simulator, adrift
from hydro.safety.calm_water import CalmWater
from hydro.safety.events import Event, RandomSea, Wave
from hydro.safety.linear import capsize_shares
from hydro.safety.models import Model
from hydro.safety.policy import (
    CLIMBED_FROM,
    COUNTED_FROM,
    NEAR_CAPSIZE,
    RAISED,
    RIVAL,
    SNATCHED_FROM,
    STORM_PERIODS,
    STORMS,
    SURE_LOSSES,
    Resolution,
)
from hydro.safety.utilisation import Attempt, Key, Probability, Utilisation
from hydro.statics.boundaries import BROKEN_LINE, CAPSIZE, DECK
from hydro.statics.landscape import RAYS
from hydro.statics.situations import Situation

_WAYS_OF_PLACING = 3  # the last ways: the heading, the loads' directions, and the choice of loads
_LAG, _PERIOD = 0, 1  # their places among the ways
_FINEST_STEP = 1 / 32  # of the step between the scanned periods
_LEVEL = 0.98  # of a crest that is found: both its neighbours are higher than this
_FOLLOWED = 2  # of the attempts that were the worst for a design nearby
_MOST_CLIMBS = 4  # for one boundary
_NOTABLE = 0.25  # a report's utilisation above this is climbed to its top
_MOST_PASSES = 3  # over all the ways, in one size of step
_WORTH_A_PASS = 1.02  # the gain that earns another
_BETTER = 1.002  # a smaller gain is not worth another step
_LEAST_SCALE, _HALVINGS = 0.25, 5  # of the search for the least rare group that reaches a boundary
_ALIKE_DEG = 20  # loads whose directions differ by less press the same corner
_MOST_SCALE = 1.6  # a sea that must be so much higher has a probability that is too small to matter


class Search:
    """The search in one event. The `pool` makes attempts side by side, and its size changes no result."""

    def __init__(
        self,
        calm: CalmWater,
        event: Event,
        model: Model,
        resolution: Resolution,
        pool: ThreadPool,
        drift: DriftTable | None = None,
    ) -> None:
        self._calm, self._event, self._model, self._pool = calm, event, model, pool
        self._resolution, self._ratio = resolution, 2 ** (1 / resolution.periods)
        self._simulator = Simulator(calm.bodies, event, model, drift)
        self._results: dict[Attempt, Result | None] = {}
        self._loss: Result | None = None
        self._scale = 1.0
        headings = model.equation.excitation.known_headings_deg(model.equation.headings)
        self._headings = sorted({round(float(heading) % 360, 6) for heading in headings})

    def scan(
        self, exposures: Mapping[int, Exposure], linear: Sequence[Utilisation], *, is_reported: bool
    ) -> None:
        """exposures: the linear motion of each hull that has one. linear: what those and the drift come to.
        is_reported: whether utilisations that are far from a loss must be found too.
        """
        periods = self._event.periods(self._model, exposures.get(self._calm.bodies.number), self._ratio)
        attempts = []
        for estimate in linear:
            if estimate.kind != DECK:
                attempts += [estimate.attempt, *estimate.rivals]
        starts = list(dict.fromkeys(self._starts(exposures)))
        for situation, heading in starts:
            attempts += [Attempt(situation, Wave(heading, period)) for period in periods]
        self._try(attempts)
        for key in sorted(self._watched(), key=lambda key: -self._used(self._best(key), key)):
            for start in self._peaks(key, is_reported):
                self._climb(start, key)
        if not any(self._results.values()):
            return
        if isinstance(self._event, RandomSea) and self._event.water.counts_storms:
            period = self._event.peak_period
            self._storms([Attempt(situation, Wave(heading, period, seed=0)) for situation, heading in starts])
            self._snatches([line for line in linear if line.is_by_drift and line.kind == BROKEN_LINE])
        if adrift(self._calm.bodies):
            self._drifts(periods)

    def follow(self, suspects: Iterable[Attempt]) -> None:
        """Search only round the attempts that were the worst for a design nearby."""
        has_wind = self._calm.bodies.loads.settings.wind is not None
        results = self._try(attempt for attempt in suspects if has_wind or not attempt.situation.has_wind)
        results.sort(key=lambda result: -max(result.used[key] for key in self._watched()))
        for result in results[:_FOLLOWED]:
            key = max(self._watched(), key=result.used.__getitem__)
            least = max(CLIMBED_FROM, RIVAL * self._best(key).used[key])
            wave = result.attempt.wave
            if wave.seed is None and not wave.is_long and result.used[key] >= least:
                self._climb(result, key, is_near=True)

    def utilisations(self) -> list[Utilisation]:
        """One for each boundary. That of the deck edge is brought back to the waves that the case gives."""
        if not any(self._results.values()):
            return []
        utilisations = []
        for key in self._simulator.keys:
            result = self._best(key)
            kind, part = key
            used = result.used[key] / RAISED if kind == DECK else result.used[key]
            loads = self._calm.bodies.loads.in_words(result.attempt.situation)
            utilisations.append(
                Utilisation(
                    event=self._event,
                    kind=kind,
                    part=part,
                    used=used,
                    room=self._simulator.room_of(key),
                    attempt=result.attempt,
                    loads=loads,
                    simulation=result.simulation,
                    inclination_deg=result.inclination_deg,
                )
            )
        return utilisations

    def probability(self, worst: Utilisation) -> Probability:
        """The probability of a loss, from the least rare group that reaches a boundary or from storms.

        It ends this search. The range is that of a sea which is higher or lower by the factor `RAISED`.
        """
        assert isinstance(self._event, RandomSea) and worst.simulation
        if worst.is_loss and worst.simulation.random_sea:
            return _with_range(self._counted(worst.attempt), self._event.duration / self._model.period)
        if worst.simulation.group is None:  # a storm came nearest, and none was lost
            waves = self._event.duration / self._model.period
            counted = STORMS * STORM_PERIODS
            deviations = worst.simulation.scale * math.sqrt(2 * math.log(counted / SURE_LOSSES))
            return Probability(0.0, 0.0, probability_of(deviations, waves))
        attempt, group = worst.attempt, worst.simulation.group
        safe, lost = (_LEAST_SCALE, 1.0) if worst.is_loss else (1.0, _MOST_SCALE)
        waves = self._event.duration / group.period
        deviations = RAISED * group.deviations
        if not worst.is_loss and self._lost_at(_MOST_SCALE, attempt) is None:
            return Probability(0.0, 0.0, probability_of(deviations * _MOST_SCALE / RAISED, waves))
        for _ in range(_HALVINGS):
            middle = math.sqrt(safe * lost)
            if (loss := self._lost_at(middle, attempt)) is None:
                safe = middle
            else:
                attempt, lost = loss.attempt, middle
        by_groups = _with_range(deviations * math.sqrt(safe * lost), waves)
        if not worst.is_loss or not self._event.water.counts_storms:
            return by_groups
        in_storms = self._counted(self._as_storm(attempt))
        by_storms = _with_range(in_storms, self._event.duration / self._model.period)
        return max(by_groups, by_storms, key=lambda probability: probability.value)

    def _lost_at(self, scale: float, attempt: Attempt) -> Result | None:
        self._results = {}
        self._loss = None
        self._scale = scale
        self.follow([attempt])
        return self._loss

    def _storms(self, attempts: list[Attempt]) -> None:
        """Try one storm for each start. Those that outdo all the groups get more, and only they count.

        So does the place of a group that comes near a loss.
        """
        if self._loss is not None:
            return
        groups = [(self._best(key).used[key], self._best(key).attempt) for key in self._watched()]
        used, nearest = max(groups, key=lambda pair: pair[0])
        least = {key: max(self._best(key).used[key], CLIMBED_FROM) for key in self._watched()}
        storms = filter(None, self._pool.map(self._simulator.result, attempts))
        excess = {storm: max(storm.used[key] - least[key] for key in least) for storm in storms}
        for storm in sorted(excess, key=lambda storm: -excess[storm])[:2]:
            if excess[storm] > 0:
                self._results[storm.attempt] = storm
                if self._loss is None and storm.is_loss:
                    self._loss = storm
                self._try(_all_seeds(storm.attempt))
        if used >= COUNTED_FROM and self._loss is None:
            self._keep_first_loss(_all_seeds(self._as_storm(nearest)))

    def _snatches(self, lines: list[Utilisation]) -> None:
        """Try all the storms, where the drift loads a line most."""
        worst = max(lines, key=lambda line: round(line.used, 4), default=None)
        if self._loss is None and worst is not None and worst.used >= SNATCHED_FROM:
            self._keep_first_loss(_all_seeds(self._as_storm(worst.attempt)))

    def _as_storm(self, attempt: Attempt) -> Attempt:
        assert isinstance(self._event, RandomSea)
        return Attempt(attempt.situation, Wave(attempt.wave.heading_deg, self._event.peak_period, seed=0))

    def _keep_first_loss(self, attempts: Iterable[Attempt]) -> None:
        new = [attempt for attempt in attempts if attempt not in self._results]
        for result in self._pool.map(self._simulator.result, new):
            if result is not None and result.is_loss:
                self._results[result.attempt] = self._loss = result
                return

    def _drifts(self, periods: Sequence[float | None]) -> None:
        """Try the worst attempts again for a long time, and slanting ones, which turn a hull the fastest."""
        if self._loss is not None:
            return
        attempts = [self._best(key).attempt for key in self._watched()]
        for period in periods:
            attempts += [Attempt(Situation(), Wave(self._nearest(heading), period)) for heading in (45, 135)]
        longer = []
        for attempt in attempts:
            longer += [replace(attempt, wave=wave) for wave in self._event.lengthened(attempt.wave)]
        self._keep_first_loss(dict.fromkeys(longer))

    def _counted(self, attempt: Attempt) -> float:
        """The deviations of a loss, from the storms that are lost in a sea that loses at most half."""
        assert isinstance(self._event, RandomSea)
        scale, deviations = 1.0, math.inf
        while True:
            storms = self._pool.map(partial(self._simulator.result, scale=scale), _all_seeds(attempt))
            made = [storm for storm in storms if storm is not None]
            losses = sum(storm.is_loss for storm in made)
            raised = made[0].simulation.scale
            if losses:
                periods = sum(storm.lasted for storm in made) / self._model.period
                deviations = raised * math.sqrt(2 * math.log(max(periods / losses, 1)))
            if losses <= len(made) / 2 or raised <= 1.001:
                return deviations
            scale /= min(RAISED, raised)

    def _starts(self, exposures: Mapping[int, Exposure]) -> Iterator[tuple[Situation, float]]:
        """The situations nearest to a capsize, each with the headings along its way out and across it."""
        outcomes, bodies = self._calm.outcomes, self._calm.bodies
        for number in bodies.hulls:
            shares, waves = capsize_shares(self._calm, number, exposures.get(number))
            yaw = math.degrees(bodies.assembly.places["yaw"][number])
            for rank, (row, ray) in enumerate(_ways_out(shares, outcomes.is_loaded)):
                situation = outcomes.situations[row]
                escape = yaw + 360 * ray / RAYS
                yield situation, self._nearest(waves[ray].heading_deg)
                yield situation, self._nearest(escape)
                if situation.loads:
                    yield situation, self._nearest(escape + 180)
                if rank == 0 or not situation.loads:
                    yield situation, self._nearest(escape + 90)
        if bodies.lines:
            row = int(with_ties(outcomes.line_shares.max(axis=1)).argmax())
            yield outcomes.situations[row], self._nearest(outcomes.situations[row].towards_deg)

    def _watched(self) -> list[Key]:
        """The boundaries that it is a loss to reach."""
        return [(kind, part) for kind, part in self._simulator.keys if kind != DECK]

    def _peaks(self, key: Key, is_reported: bool) -> Iterator[Result]:
        """The best results that are not alike."""
        results = (result for result in self._results.values() if result and result.attempt.wave.seed is None)
        is_capsize = key[0] == CAPSIZE
        least = CLIMBED_FROM
        if is_reported:
            least = 0.0 if is_capsize else _NOTABLE
        taken: list[Attempt] = []
        for result in sorted(results, key=lambda result: -self._used(result, key)):
            if self._loss is not None or len(taken) == _MOST_CLIMBS or result.used[key] < least:
                return
            if not any(_are_alike(result.attempt, other, by_side=not is_capsize) for other in taken):
                taken.append(result.attempt)
                yield result
                least = max(CLIMBED_FROM if is_capsize else least, RIVAL * self._used(self._best(key), key))

    def _climb(self, result: Result, key: Key, *, is_near: bool = False) -> None:
        """Climb in steps that halve. is_near: whether only the waves and their timing are to move."""
        steps, kept_ways = [1.0, 0.5, 0.25], 0
        if is_near:
            steps = [0.5, 0.25]
            kept_ways = _WAYS_OF_PLACING
        for step in steps:
            ways = len(self._ways(result.attempt, step)) - kept_ways
            for _ in range(_MOST_PASSES):
                before = result.used[key]
                for way in range(ways):
                    result = self._along(result, key, step, way)
                # A gain along one way may have opened another.
                if result.used[key] < max(_WORTH_A_PASS * before, NEAR_CAPSIZE):
                    break
            if result.used[key] < RIVAL * self._best(key).used[key]:
                return
        crest = self._crest(result, key, step)
        # The best time for the gust moves with the period.
        if crest is not result and (retimed := self._along(crest, key, step, _LAG)) is not crest:
            self._crest(retimed, key, step)

    def _crest(self, result: Result, key: Key, step: float) -> Result:
        """A resonance that leans over is highest just before it jumps, so a steep side may hide its crest."""
        while step > _FINEST_STEP and result.used[key] >= CLIMBED_FROM and self._loss is None:
            neighbours = self._try(self._ways(result.attempt, step)[_PERIOD])
            if all(other.used[key] > _LEVEL * result.used[key] for other in neighbours):
                break
            step /= 2
            result = self._along(result, key, step, _PERIOD)
        return result

    def _along(self, result: Result, key: Key, step: float, way: int) -> Result:
        while self._loss is None:
            others = self._try(self._ways(result.attempt, step)[way])
            best = max(others, key=lambda other: self._used(other, key), default=result)
            if best.used[key] <= _BETTER * result.used[key]:
                break
            result = best
        return result

    def _ways(self, attempt: Attempt, step: float) -> list[list[Attempt]]:
        """Each way in which an attempt can vary, with its neighbours along that way."""
        wave, situation, sides = attempt.wave, attempt.situation, (step, -step)
        periods, headings, rivals, lags = [], [], [], []
        if wave.period:
            periods = [float(f"{wave.period * self._ratio ** (side / 2):.4g}") for side in sides]
        if step > 0.25:
            index = self._headings.index(wave.heading_deg)
            headings = [self._headings[(index + side) % len(self._headings)] for side in (1, -1)]
        if step == 1:
            headings.append(self._nearest(wave.heading_deg + 180))
            rivals = self._rivals(situation)
        if situation.loads:
            lags = [replace(attempt, lag=attempt.lag + side / 6) for side in sides]
        of_waves = [
            [replace(wave, period=period) for period in periods],
            *self._event.variations(wave, step),
            [replace(wave, heading_deg=heading) for heading in headings],
        ]
        ways = [lags]
        for waves in of_waves:
            ways.append([replace(attempt, wave=other) for other in waves])
        for situations in (situation.turned(360 / self._resolution.directions * step), rivals):
            ways.append([replace(attempt, situation=other) for other in situations])
        return ways

    def _rivals(self, situation: Situation) -> list[Situation]:
        """Situations with one load more or less, the people at another rail, or the other sudden change."""
        loads = self._calm.bodies.loads
        rivals = [replace(situation, people=people) for people in (None, *loads.rails)]
        if loads.settings.hose:
            rivals.append(replace(situation, has_hose=not situation.has_hose, hose_turn_deg=0.0))
        if loads.settings.wind:
            rivals.append(
                replace(situation, has_wind=not situation.has_wind, in_gust=False, hose_turn_deg=0.0)
            )
            in_gust = not situation.in_gust and loads.gust_factor > 1
            rivals.append(replace(situation, has_wind=True, in_gust=in_gust, drops=False))
        rivals += loads.with_lift_changed(situation)
        return [rival for rival in rivals if rival != situation]

    def _try(self, attempts: Iterable[Attempt]) -> list[Result]:
        """Make the attempts in their order, up to the first loss. Earlier results are used again."""
        attempts = list(dict.fromkeys(map(self._at_known_heading, attempts)))
        new = []
        if self._loss is None:
            new = [attempt for attempt in attempts if attempt not in self._results]
        size = 4 * self._pool.size
        for first in range(0, len(new), size):
            batch = new[first : first + size]
            results = self._pool.map(lambda attempt: self._simulator.result(attempt, self._scale), batch)
            for attempt, result in zip(batch, results, strict=True):
                self._results[attempt] = result
                if result is not None and result.is_loss:
                    self._loss = result
                    return [result]
        return [result for attempt in attempts if (result := self._results.get(attempt))]

    def _at_known_heading(self, attempt: Attempt) -> Attempt:
        heading_deg = self._nearest(attempt.wave.heading_deg)
        return replace(attempt, wave=replace(attempt.wave, heading_deg=heading_deg))

    def _best(self, key: Key) -> Result:
        return max(filter(None, self._results.values()), key=lambda result: self._used(result, key))

    def _used(self, result: Result, key: Key) -> float:
        """The utilisation, rounded so that mirror images tie and the first is taken."""
        return round(result.used[key], 4)

    def _nearest(self, heading_deg: float) -> float:
        if heading_deg in self._headings:
            return heading_deg
        return min(self._headings, key=lambda known: round(abs(math.remainder(known - heading_deg, 360)), 6))


def _are_alike(one: Attempt, other: Attempt, *, by_side: bool) -> bool:
    """by_side: whether the loads' place and direction count, as they do for the corner that touches."""
    across = abs(math.sin(math.radians(one.wave.heading_deg - other.wave.heading_deg)))
    apart = abs(math.log((one.wave.period or 1) / (other.wave.period or 1)))
    first, second = one.situation, other.situation
    if by_side:
        turned = abs(math.remainder(first.towards_deg - second.towards_deg, 360))
        slewed = abs(math.remainder((first.slew_deg or 0) - (second.slew_deg or 0), 360))
        if first.people != second.people or max(turned, slewed) > _ALIKE_DEG:
            return False
    # The waves lie within 30° of one line, and their periods differ by less than a factor of 1.28.
    return across < 0.5 and apart < 0.25 and (first.loads, first.drops) == (second.loads, second.drops)


def _all_seeds(attempt: Attempt) -> list[Attempt]:
    return [replace(attempt, wave=replace(attempt.wave, seed=seed)) for seed in range(STORMS)]


def _with_range(deviations: float, waves: float) -> Probability:
    return Probability(*(probability_of(deviations * factor, waves) for factor in (1, RAISED, 1 / RAISED)))


def _ways_out(shares: Floats, is_loaded: Booleans) -> list[tuple[int, int]]:
    """Rows and rays: the worst, the worst across it if that comes near, and the worst without any load."""
    shares = with_ties(shares).astype(float)
    row, ray = map(int, np.unravel_index(shares.argmax(), shares.shape))
    ways = [(row, ray)]
    is_across = np.abs(np.sin(2 * np.pi * (np.arange(RAYS) - ray) / RAYS)) > 0.7  # from 45° on
    across = np.where(is_across, shares, 0)
    if across.max() > RIVAL * shares.max():
        other_row, other_ray = np.unravel_index(across.argmax(), shares.shape)
        ways.append((int(other_row), int(other_ray)))
    if is_loaded[row]:
        ways.append((0, int(shares[0].argmax())))
    return ways
