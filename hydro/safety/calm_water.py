"""Every situation against every boundary, in still water."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hydro.core.arrays import Floats, with_ties
from hydro.core.threads import thread_limit, thread_pool
from hydro.mechanics.equilibrium import SUNK
from hydro.safety import criteria as names
from hydro.safety.criteria import Criterion, at_least, at_most, flooding_criterion, survives, worst_of_each
from hydro.safety.policy import RESOLUTION, Resolution
from hydro.safety.standards import Judged, Lead, judge_standards
from hydro.statics.boundaries import BOTTOM, DECK, LANDING, OPENING, WALL, Boundary, float_tops
from hydro.statics.condition import Condition, State
from hydro.statics.flooding import Damage, Flooding
from hydro.statics.heeling import Trial
from hydro.statics.inclining import AXIS_DEG, Inclining
from hydro.statics.shore import Landing
from hydro.statics.situations import LIFT, WIND, Situation
from hydro.statics.steady import LoadedBodies, Outcomes

_NARROWINGS = 4  # each halves the step between the directions
_FAR = 3.0  # an area ratio above which a search does with the estimate, until the whole check fails
_MOST_ROUNDS = 6  # at one step, while the davit and the other loads turn each other's worst direction

_CLEARANCES = {
    OPENING: names.OPENINGS,
    BOTTOM: names.BOTTOM_CLEARANCE,
    WALL: names.WALL_CLEARANCE,
    LANDING: names.TRAVEL,
}
_LOSSES = {
    names.GUST: "capsizes",
    names.OPENINGS: "takes water",
    names.BOTTOM_CLEARANCE: "strikes",
    names.WALL_CLEARANCE: "strikes",
    names.LINES: "breaks a line",
}


@dataclass(frozen=True)
class Measure:
    """A quantity that has a value in each situation, or NaN where it does not apply.

    is_least: whether the limit is a least value. part: the body or the line that it is of.
    boundary: that whose clearance it is, to tell which of the listed parts comes nearest.
    """

    name: str
    values: Callable[[Outcomes], Floats]
    limit: float
    unit: str
    is_least: bool
    part: str = ""
    boundary: Boundary | None = None

    def subject(self, outcomes: Outcomes, row: int) -> list[str]:
        """The names of what has that row's value, if it has any."""
        names = [self.part]
        if self.boundary is not None and not outcomes.is_lost[row]:
            places = np.stack([outcomes.places[row], outcomes.swung[row]])
            names.append(self.boundary.nearest_part(places[self.boundary.clearance(places).argmin()]))
        return [name for name in names if name]

    def worst(self, outcomes: Outcomes) -> int | None:
        """The row of its worst value. A lost pontoon is the worst, and of mirror images the first."""
        values = self.values(outcomes)
        if np.isnan(values).all():
            return None
        badness = with_ties(np.where(outcomes.is_lost, np.inf, -values if self.is_least else values))
        return int(np.where(np.isnan(values), -np.inf, badness).argmax())


@dataclass(frozen=True)
class Suspects:
    """Some situations, and some flooded compartments by their place in the list of all.

    needs_curves: whether a tied hull has come near a capsize, so that the estimate of its well will not do.
    rules: where the rules of the standards are worst.
    """

    situations: tuple[Situation, ...] = ()
    damages: tuple[int, ...] = ()
    needs_curves: bool = False
    rules: tuple[Lead, ...] = ()

    def __or__(self, other: "Suspects") -> "Suspects":
        situations = tuple(dict.fromkeys(self.situations + other.situations))
        damages = tuple(sorted({*self.damages, *other.damages}))
        rules = tuple(dict.fromkeys(self.rules + other.rules))
        return Suspects(situations, damages, self.needs_curves or other.needs_curves, rules)


class CalmWater:
    """The criteria of some bodies under their loads.

    only: if given, nothing else is tried. That is for a search that checks its result with them all.
    is_flooded: whether the bodies have lost a compartment. Their loads then do not come suddenly.
    """

    def __init__(
        self,
        bodies: LoadedBodies,
        resolution: Resolution = RESOLUTION,
        only: Suspects | None = None,
        *,
        is_flooded: bool = False,
    ) -> None:
        self.bodies, self.limits = bodies, bodies.loads.settings
        self.resolution, self._only, self._is_flooded = resolution, only, is_flooded
        self._outcomes: Outcomes | None = None

    @property
    def outcomes(self) -> Outcomes:
        """The first row is without any load."""
        if self._outcomes is None:  # Python 3.11 would lock a cached property for all threads
            self._outcomes = self._narrowed()
        return self._outcomes

    def _narrowed(self) -> Outcomes:
        """The directions are narrowed down round each measure's worst."""
        bodies, directions = self.bodies, self.resolution.directions
        find = bodies.outcomes
        if self._is_flooded:
            directions //= 2
            find = bodies.outcomes_without_wells
        if self._only is not None:
            return find(self._possible([Situation(), *self._only.situations]))
        situations = bodies.loads.situations(directions, is_tied=bodies.is_tied)
        if self._is_flooded:
            situations = [situation for situation in situations if not situation.drops]
        if self._is_flooded and WIND in bodies.loads.given:
            # The wind's directions surround the calm, and no load comes suddenly here.
            situations = [Situation(), *(situation for situation in situations if situation.has_wind)]
        outcomes = find(situations)
        step = 180 / directions
        if outcomes.is_lost.any():
            return outcomes
        tried = set(situations)
        lifts = LIFT in bodies.loads.given

        def untried(nearby: Iterable[Situation]) -> list[Situation]:
            reachable = dict.fromkeys(map(bodies.loads.reachable, nearby))
            new = [situation for situation in reachable if situation not in tried]
            tried.update(new)
            return new

        if lifts:
            slews = [2 * step * number for number in range(1, directions)]
            if new := untried(worst.slewed(slew) for worst in self._worst(outcomes) for slew in slews):
                outcomes += find(new)
        rounds = _MOST_ROUNDS if lifts else 1
        for _ in range(_NARROWINGS):
            for _ in range(rounds):
                new = untried(other for worst in self._worst(outcomes) for other in worst.turned(step))
                if not new:
                    break
                outcomes += find(new)
            step /= 2
        return outcomes

    @cached_property
    def intact_criteria(self) -> tuple[Criterion, ...]:
        """The criteria without flooding and the standards, which take most of the time."""
        return worst_of_each([*self._initial(), *self._measured, *self._wind()])

    @cached_property
    def criteria(self) -> tuple[Criterion, ...]:
        """All the criteria, each in its worst situation."""
        criteria = list(self.intact_criteria)
        if self.limits.survive_flooding:
            criteria.append(flooding_criterion(self.lost_by_flooding, self.bodies.damages[0][1].sunk.part))
        return (*worst_of_each(criteria), *(judged.criterion for judged in self._standards))

    @cached_property
    def _standards(self) -> list[Judged]:
        leads = self._only.rules if self._only else ()
        return judge_standards(self.bodies, self.resolution.directions, leads)

    @property
    def suspects(self) -> Suspects:
        """The worst situation of each criterion, and the floodings with the least freeboard and most heel."""
        ratios = [
            criterion.value or 0.0 for criterion in self._measured if criterion.name in names.AREA_RATIOS
        ]
        is_near_capsize = min(ratios, default=math.inf) < _FAR
        suspects = Suspects(tuple(self._worst(self.outcomes)), needs_curves=is_near_capsize)
        suspects |= Suspects(rules=tuple(judged.lead for judged in self._standards))
        if self.limits.survive_flooding:
            floodings = {index: flooding for index, (flooding, _) in self._floodings.items()}
            for badness in (_lack_of_freeboard, _heel):
                worst = max(floodings, key=lambda index: badness(floodings[index]))
                suspects |= Suspects(tuple(self._floodings[worst][1]), (worst,))
        return suspects

    @property
    def floodings(self) -> list[Flooding]:
        return [flooding for flooding, _ in self._floodings.values()]

    @property
    def lost_by_flooding(self) -> list[Flooding]:
        return [flooding for flooding in self.floodings if not survives(flooding, self.limits)]

    def flooded(self, number: int, damage: Damage) -> tuple[Flooding, list[Situation]]:
        """What that damage of that body comes to, and its worst situations."""
        flooding = replace(damage.sunk, body=self.bodies.assembly.bodies[number].name)
        if (intact := damage.intact) is None:
            return flooding, []
        bodies = self.bodies.flooded(number, intact)
        condition = bodies.conditions[number]
        flooding = replace(flooding, reserve_buoyancy=condition.reserve_buoyancy)
        if (condition.sinks and not bodies.is_tied) or bodies.rest.outcomes["status"][0] == SUNK:
            return replace(flooding, reserve_buoyancy=min(condition.reserve_buoyancy, 0.0)), []
        rest = State(condition, bodies.rest.places[0, number], 0.0, bodies.rest.pulls[0])
        is_lost = not bodies.stays_up(bodies.rest.places, bodies.rest.outcomes["status"])[0]
        flooding = replace(
            flooding,
            outcome="capsizes" if is_lost else "floats",
            worst_outcome="capsizes",
            heel_deg=_level(math.degrees(rest.pose.heel)),
            trim_deg=_level(math.degrees(rest.pose.trim)),
            freeboard=float(self.boundary(DECK, number).clearance(bodies.rest.places)[0]),
            gm=rest.least_metacentric_height,
            slope_deg=_level(rest.slope_deg),
        )
        if is_lost:
            return flooding, []
        damaged = CalmWater(bodies, self.resolution, self._only, is_flooded=True)
        worst = damaged._worst(damaged.outcomes)
        return damaged._under_loads(flooding), worst

    def boundary(self, kind: str, number: int) -> Boundary:
        return next(own for own in self.bodies.boundaries if own.kind == kind and own.number == number)

    def area_ratios(self, outcomes: Outcomes) -> Floats:
        """The energy that the loaded hull can take, over that which the sudden change gives it."""
        wells = outcomes.wells[:, self.bodies.number]
        is_still = wells["gained"] <= 1e-10 * self.bodies.conditions[self.bodies.number].weight
        ratios = np.where(is_still, np.inf, wells["barrier"] / np.where(is_still, 1.0, wells["gained"]))
        return np.where(outcomes.is_lost, 0.0, ratios)

    def trial(self, row: int) -> Trial:
        """One hull's exact curve of levers in that row's situation, over the lowest pass."""
        situation, loads = self.outcomes.situations[row], self.bodies.loads
        escape = math.degrees(self.outcomes.wells["escape"][row, 0])
        if self.outcomes.is_lost[row] or self.outcomes.wells["barrier"][row, 0] == 0:
            x, y, _ = self.outcomes.places["rotation"][row, 0, 2]
            escape = math.degrees(math.atan2(-y, -x))
        load = loads.load_of(situation)
        if situation.in_gust:
            load = load.in_gust(loads.gust_factor)
        before = loads.load_of(situation.steady) if situation.starts_loaded else None
        return Trial(load, self.bodies.conditions[0], situation.towards_deg, escape, before)

    def _possible(self, situations: Sequence[Situation]) -> list[Situation]:
        """A situation from another design may have a load that this one has not."""
        given = set(self.bodies.loads.given)
        possible = [situation for situation in dict.fromkeys(situations) if given.issuperset(situation.loads)]
        return [situation for situation in possible if not (self._is_flooded and situation.drops)]

    def _worst(self, outcomes: Outcomes) -> list[Situation]:
        rows = (measure.worst(outcomes) for measure in self._measures)
        return [outcomes.situations[row] for row in rows if row is not None]

    @cached_property
    def _measures(self) -> list[Measure]:
        measures: list[Measure] = []
        for boundary in self.bodies.boundaries:
            measures += self._of_boundary(boundary)
        if not self._is_flooded:
            measures += self._of_floats_and_gangway()
        for number, line in enumerate(self.bodies.lines):
            if math.isfinite(line.breaking_load):
                share = partial(_line_share, number)
                measures.append(Measure(names.LINES, share, 1.0, "", is_least=False, part=line.name))
        if self.bodies.assembly.is_one_hull:
            measures.append(Measure(names.GUST, self._in_gusts, 1.0, "", is_least=True))
            if not self._is_flooded:
                measures.append(Measure(names.SUDDEN, self._under_sudden_loads, 1.0, "", is_least=True))
                measures.append(Measure(names.DROP, self._after_drops, 1.0, "", is_least=True))
        return measures

    def _of_boundary(self, boundary: Boundary) -> Iterator[Measure]:
        """The deck edge has its freeboard and its heel, and any other boundary has its clearance."""
        body = self.bodies.assembly.bodies[boundary.number].name
        if boundary.kind != DECK:
            name = _CLEARANCES[boundary.kind]
            clearance = partial(_least_clearance, boundary)
            yield Measure(name, clearance, 0.0, "m", is_least=True, part=body, boundary=boundary)
            return
        least_freeboard, most_heel = self.limits.min_freeboard, self.limits.max_heel_deg
        if self._is_flooded:
            least_freeboard, most_heel = self.limits.min_flooded_freeboard, self.limits.max_flooded_heel_deg
        freeboard, slope = partial(_freeboard, boundary), partial(_slope_deg, boundary.number)
        yield Measure(names.FREEBOARD, freeboard, least_freeboard, "m", is_least=True, part=body)
        if most_heel is not None:
            yield Measure(names.HEEL, slope, most_heel, "°", is_least=False, part=body)

    def _of_floats_and_gangway(self) -> Iterator[Measure]:
        bodies, least = self.bodies, self.limits.min_float_freeboard
        loaded = bodies.assembly.bodies[bodies.number]
        if tops := float_tops(loaded, bodies.number, self.limits.deck_edge):
            yield Measure(
                names.FLOATS, partial(_freeboard, tops), least, "m", is_least=True, part=loaded.name
            )
        for number in bodies.hulls:
            landing = bodies.assembly.bodies[number].landing
            if landing and (steepest := landing.gangway.max_slope_deg):
                slope = partial(_gangway_slope, landing, number)
                yield Measure(names.GANGWAY_SLOPE, slope, steepest, "°", is_least=False)

    def _in_gusts(self, outcomes: Outcomes) -> Floats:
        return np.where(outcomes.in_gust, self.area_ratios(outcomes), np.nan)

    def _under_sudden_loads(self, outcomes: Outcomes) -> Floats:
        return np.where(outcomes.is_loaded & ~outcomes.starts_loaded, self.area_ratios(outcomes), np.nan)

    def _after_drops(self, outcomes: Outcomes) -> Floats:
        return np.where(outcomes.drops, self.area_ratios(outcomes), np.nan)

    @cached_property
    def _measured(self) -> list[Criterion]:
        outcomes, criteria = self.outcomes, []
        for measure in self._measures:
            if (row := measure.worst(outcomes)) is None:
                continue
            values = measure.values(outcomes)
            value = None if outcomes.is_lost[row] else float(values[row])
            if measure.name in names.AREA_RATIOS:
                row, value = self._least_area_ratio(row, float(values[row]))
            situation = self.bodies.loads.in_words(outcomes.situations[row])
            situation = ", ".join([*measure.subject(outcomes, row), situation])
            judged = at_least if measure.is_least else at_most
            criterion = judged(measure.name, situation, value, measure.limit, measure.unit)
            if value is not None and measure.limit == 0 and values[0] > 0:
                criterion = replace(criterion, spare=value / float(values[0]))
            criteria.append(criterion)
        if not self.bodies.assembly.is_one_hull and (outcomes.is_lost & outcomes.in_gust).any():
            lost = outcomes.situations[int((outcomes.is_lost & outcomes.in_gust).argmax())]
            criteria.append(at_least(names.GUST, self.bodies.loads.in_words(lost), 0.0, 1.0, ""))
        return criteria

    def _least_area_ratio(self, row: int, estimate: float) -> tuple[int, float]:
        """A tied hull's well is an estimate. Its exact curves decide, in each measure's worst situation."""
        outcomes = self.outcomes
        is_far = self._only is not None and not self._only.needs_curves and estimate > _FAR
        if not self.bodies.is_tied or outcomes.is_lost[row] or is_far:
            return row, estimate
        own, rows = outcomes.situations[row], {row}
        if not self._is_flooded and self._only is None:
            row_of = {situation: row for row, situation in enumerate(outcomes.situations)}
            for situation in self._worst(outcomes):
                other = row_of.get(replace(situation, in_gust=own.in_gust, drops=own.drops))
                if other is not None and situation.loads:
                    rows.add(other)
        ratios = {row: self.trial(row).area_ratio() for row in sorted(rows)}
        return min(ratios.items(), key=lambda pair: float(with_ties(pair[1])))

    def _under_loads(self, flooding: Flooding) -> Flooding:
        outcomes = self.outcomes
        criteria = {criterion.name: criterion for criterion in worst_of_each(self._measured)}
        if outcomes.is_lost.any():
            row = int(outcomes.is_lost.argmax())
            situation = self.bodies.loads.in_words(outcomes.situations[row])
            flooding = replace(flooding, worst_situation=situation)
            return replace(flooding, worst_outcome="sinks" if outcomes.is_sunk[row] else "capsizes")
        heel, freeboard = criteria[names.HEEL], criteria[names.FREEBOARD]
        worst = heel if freeboard.passed and not heel.passed else freeboard
        outcome = "floats"
        for name, loss in _LOSSES.items():
            if name in criteria and not criteria[name].passed:
                worst, outcome = criteria[name], loss
                break
        return replace(
            flooding,
            worst_situation=worst.situation,
            worst_outcome=outcome,
            worst_slope_deg=heel.value,
            worst_freeboard=freeboard.value,
            heels_too_far=not heel.passed,
        )

    @cached_property
    def _floodings(self) -> dict[int, tuple[Flooding, list[Situation]]]:
        damages = self.bodies.damages
        indices = range(len(damages)) if self._only is None else self._only.damages
        with thread_pool() as pool, thread_limit(1):
            results = pool.map(lambda index: self.flooded(*damages[index]), indices)
            return dict(zip(indices, results, strict=True))

    def _initial(self) -> Iterator[Criterion]:
        """The reserve buoyancy and the GM on an even keel, with each choice of the weights."""
        bodies, limits = self.bodies, self.limits
        for number in bodies.hulls:
            name, condition = bodies.assembly.bodies[number].name, bodies.conditions[number]
            choices = [("upright", condition)]
            if number == bodies.number:
                choices += self._laden(condition)
            for situation, laden in choices:
                if name:
                    situation = f"{name}, {situation}"
                reserve = laden.reserve_buoyancy
                yield at_least(names.RESERVE, situation, reserve, limits.min_reserve_buoyancy, "")
                if bodies.assembly.is_one_hull:
                    height = None if laden.sinks else laden.afloat(np.eye(3)).least_metacentric_height
                    yield at_least(names.GM, situation, height, limits.min_gm, "m")
        if bodies.assembly.is_one_hull:
            rest = State(bodies.conditions[0], bodies.rest.places[0, 0], 0.0, bodies.rest.pulls[0])
            yield at_least(names.GM, "at rest", rest.least_metacentric_height, limits.min_gm, "m")

    def _laden(self, condition: Condition) -> Iterator[tuple[str, Condition]]:
        """The condition with each choice of the weights aboard, and the name of that choice."""
        loads = self.bodies.loads
        for situation in loads.choices_of_weights:
            if situation.loads:
                yield loads.name_of(situation), loads.load_of(situation).aboard(condition)

    def _wind(self) -> Iterator[Criterion]:
        """Paper D's (1): the heeling moment is at most the weight times the largest righting lever.

        A wind that fails it also fails as a sudden load, so a search does without it.
        """
        bodies, outcomes = self.bodies, self.outcomes
        if WIND not in bodies.loads.given or not bodies.assembly.is_one_hull or self._only is not None:
            return
        is_wind = [situation.loads == (WIND,) and not situation.in_gust for situation in outcomes.situations]
        row = int(np.where(is_wind, with_ties(self.area_ratios(outcomes)), np.inf).argmin())
        axes = {degrees: f"in {name}" for name, degrees in AXIS_DEG.items()}
        weakest = round(outcomes.situations[row].towards_deg + 90) % 180
        axes.setdefault(float(weakest), f"about {weakest}°")
        for axis, situation in axes.items():
            couples = []
            for towards in (axis + 90, axis + 270):
                wind = bodies.loads.load_of(Situation(has_wind=True, towards_deg=towards))
                couples.append(abs(Trial(wind, bodies.conditions[0], towards, towards).couple))
            moment = round(max(couples), 6)
            yield at_most(names.WIND, situation, moment, _largest_moment(bodies.conditions[0], axis), "N·m")


def _freeboard(deck: Boundary, outcomes: Outcomes) -> Floats:
    return np.where(outcomes.starts_loaded, np.nan, deck.clearance(outcomes.places))


def _slope_deg(number: int, outcomes: Outcomes) -> Floats:
    x, y, z = outcomes.places["rotation"][:, number, 2].T
    return np.where(outcomes.starts_loaded, np.nan, np.degrees(np.arctan2(np.hypot(x, y), z)))


def _gangway_slope(landing: Landing, number: int, outcomes: Outcomes) -> Floats:
    places = outcomes.places[:, number]
    arms = landing.gangway.point - places["pivot"]
    heights = places["position"][:, 2] + np.sum(places["rotation"][:, 2] * arms, axis=1)
    return np.where(outcomes.starts_loaded, np.nan, landing.slopes_deg(heights))


def _least_clearance(boundary: Boundary, outcomes: Outcomes) -> Floats:
    return np.minimum(boundary.clearance(outcomes.places), boundary.clearance(outcomes.swung))


def _line_share(number: int, outcomes: Outcomes) -> Floats:
    return outcomes.line_shares[:, number]


def _largest_moment(condition: Condition, axis_deg: float) -> float:
    """The largest righting moment (N·m) on the weaker side."""
    curve = Inclining.from_rest(condition, axis_deg)
    levers = []
    for side in (1, -1):
        top = curve.peak(side)
        levers.append(0.0 if top is None else side * curve.lever(top))
    return condition.displacement * max(min(levers), 0.0)


def _lack_of_freeboard(flooding: Flooding) -> tuple[bool, float]:
    """A key that is largest for the worst. A pontoon that is lost is worse than any that floats."""
    return flooding.worst_outcome != "floats", -round(flooding.worst_freeboard or 0.0, 6)


def _heel(flooding: Flooding) -> tuple[bool, float]:
    return flooding.worst_outcome != "floats", round(flooding.worst_slope_deg or 0.0, 6)


def _level(angle_deg: float) -> float:
    """The angle without the noise of a mesh file's digits."""
    return angle_deg if abs(angle_deg) > 1e-4 else 0.0
