"""The criteria of stability. They are the papers' and the user's own, not a classification society's."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np

from hydro.case.stability import Stability
from hydro.statics.body import FloatingBody
from hydro.statics.condition import Condition
from hydro.statics.deck import deck_edge, freeboard
from hydro.statics.equilibrium import come_to_rest
from hydro.statics.flooding import Damage, Flooding, damages_of, floodings
from hydro.statics.heeling import Heeling, trials
from hydro.statics.inclining import ALONG_X, Axis, Inclining
from hydro.statics.loads import Load, heeling_loads

RESERVE, GM, HEEL, FREEBOARD = "Reserve buoyancy", "Metacentric height", "Heel", "Freeboard"
WIND, SUDDEN, FLOODING = "Wind criterion", "Sudden load", "Flooding"
LINES = "Line strength"
_ORDER = (RESERVE, GM, HEEL, FREEBOARD, WIND, SUDDEN, LINES, FLOODING)


@dataclass(frozen=True)
class Criterion:
    """A value against its limit.

    Attributes
    ----------
    name
        What is checked.
    situation
        The worst situation, to which the value belongs.
    value
        In `unit`; None if the pontoon sinks or capsizes in that situation.
    limit
        In `unit`.
    unit
        Empty for a ratio.
    margin
        In `unit`, positive on the safe side; None with the value.
    passed
        Whether the limit is kept.
    spare
        The margin as a fraction of the limit. For a freeboard whose limit is zero, it is a fraction of the
        freeboard of the upright pontoon. None where there is no such fraction.
    """

    name: str
    situation: str
    value: float | None
    limit: float
    unit: str
    margin: float | None
    passed: bool
    spare: float | None = None


Part = Callable[[Condition], list[Criterion]]


class Criteria:
    """A case's criteria, to be checked on its own condition or on one with another centre of gravity."""

    def __init__(self, body: FloatingBody, limits: Stability) -> None:
        body.require_large_angles("a stability assessment")
        self._limits, self._body = limits, body
        self.deck = deck_edge(body, limits.deck_edge)
        self._upright_freeboard = freeboard(self.deck, body.upright)
        self.loads = heeling_loads(limits, body.upright)
        self.gust_factor = limits.wind.gust_factor if limits.wind else 1.0

    def parts(self) -> list[Part]:
        """The parts of the assessment, each of which can be run alone; the cheapest first."""
        found: list[Part] = [self._initial, self._at_rest]
        for load in self.loads:
            found += [partial(self._heeled, load, axis) for axis in ALONG_X]
        return [*found, self._wind, self._flooded]

    def of_condition(self, condition: Condition) -> list[Criterion]:
        """All but those of `of_heeling` and `of_flooding`."""
        return self._initial(condition) + self._at_rest(condition) + self._wind(condition)

    def of_heeling(self, heeling: Heeling) -> list[Criterion]:
        situation = heeling.load + (", at the other rail" if heeling.other_rail else "")
        steady = self._of_position(situation, heeling.steady_slope_deg, heeling.steady_freeboard)
        if heeling.line_share is not None:
            steady.append(_at_most(LINES, f"{heeling.line}, {situation}", heeling.line_share, 1.0, ""))
        return [*steady, _at_least(SUDDEN, situation, heeling.area_ratio, 1.0, "")]

    def of_flooding(self, results: Iterable[Flooding]) -> list[Criterion]:
        if not self._limits.survive_flooding:
            return []
        lost = [each for each in results if not survives(each, self._limits)]
        numbers = ", ".join(dict.fromkeys(str(each.number) for each in lost))
        return [_at_most(FLOODING, f"float {numbers}" if lost else "any one float", len(lost), 0, "floats")]

    def floodings(self, condition: Condition) -> list[Flooding]:
        return list(floodings(condition, self._damages, self.deck))

    @cached_property
    def _damages(self) -> list[Damage]:
        return damages_of(self._body.hull, self._body.condition.hull)

    def _flooded(self, condition: Condition) -> list[Criterion]:
        return self.of_flooding(self.floodings(condition)) if self._limits.survive_flooding else []

    def _heeled(self, load: Load, axis: Axis, condition: Condition) -> list[Criterion]:
        heelings = (trial.heeling(self.deck, self.gust_factor) for trial in trials(load, condition, axis))
        return [criterion for heeling in heelings for criterion in self.of_heeling(heeling)]

    def _at_rest(self, condition: Condition) -> list[Criterion]:
        rest = come_to_rest(condition)
        height = _at_least(GM, "at rest", rest.least_metacentric_height, self._limits.min_gm, "m")
        criteria = [height, *self._of_position("at rest", rest.slope_deg, freeboard(self.deck, rest))]
        if condition.has_line_strengths:
            share, line = rest.most_loaded_line()
            criteria.append(_at_most(LINES, f"{line}, at rest", share, 1.0, ""))
        return criteria

    def _of_position(self, situation: str, slope: float | None, height: float | None) -> list[Criterion]:
        found = [_at_least(FREEBOARD, situation, height, self._limits.min_freeboard, "m")]
        if height is not None and self._limits.min_freeboard == 0 and self._upright_freeboard > 0:
            found = [replace(found[0], spare=height / self._upright_freeboard)]
        if self._limits.max_heel_deg is not None:
            found.append(_at_most(HEEL, situation, slope, self._limits.max_heel_deg, "°"))
        return found

    def _initial(self, condition: Condition) -> list[Criterion]:
        found, limits = [], self._limits
        for load in [Load("upright"), *(load for load in self.loads if load.weights)]:
            laden = load.aboard(condition)
            height = None if laden.sinks else laden.afloat(np.eye(3)).least_metacentric_height
            found.append(
                _at_least(RESERVE, load.name, laden.reserve_buoyancy, limits.min_reserve_buoyancy, "")
            )
            found.append(_at_least(GM, load.name, height, limits.min_gm, "m"))
        return found

    def _wind(self, condition: Condition) -> list[Criterion]:
        """Paper D's (1): the heeling moment is at most the weight times the largest righting lever."""
        criteria = []
        for load, axis in product(self.loads, ALONG_X):
            if load.name == "wind":
                moment = max(abs(trial.couple) for trial in trials(load, condition, axis))
                criteria.append(_at_most(WIND, f"in {axis}", moment, _largest_moment(condition, axis), "N·m"))
        return criteria


def _largest_moment(condition: Condition, axis: Axis) -> float:
    """The largest righting moment (N·m) on the weaker side."""
    curve = Inclining.from_rest(condition, axis)
    levers = (0.0 if (top := curve.peak(side)) is None else side * curve.lever(top) for side in (1, -1))
    return condition.displacement * max(min(levers), 0.0)


def survives(flooding: Flooding, limits: Stability) -> bool:
    """Whether the flooded pontoon floats, within the limits on its heel and its freeboard."""
    if flooding.outcome != "floats" or flooding.slope_deg is None or flooding.freeboard is None:
        return False
    return (
        flooding.slope_deg <= limits.max_flooded_heel_deg
        and flooding.freeboard >= limits.min_flooded_freeboard
    )


def worst_of_each(criteria: Iterable[Criterion]) -> tuple[Criterion, ...]:
    """For each name, the situation with the least margin."""
    ranked = sorted(criteria, key=lambda c: -math.inf if c.margin is None else round(c.margin, 9))
    worst = {criterion.name: criterion for criterion in reversed(ranked)}
    return tuple(worst[name] for name in _ORDER if name in worst)


def _at_least(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else value - limit
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin), _spare(margin, limit))


def _at_most(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else limit - value
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin), _spare(margin, limit))


def _spare(margin: float | None, limit: float) -> float | None:
    return None if margin is None or limit == 0 or math.isinf(margin) else margin / abs(limit)


def _is_safe(margin: float | None) -> bool:
    """A hull that was sized to a limit must not fail it by round-off."""
    return margin is not None and margin >= -1e-9
