"""The criteria of stability. They are the papers' and the user's own, and those of no code or register."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydro.case.stability import Stability
from hydro.statics.body import FloatingBody
from hydro.statics.condition import Condition
from hydro.statics.deck import deck_edge, freeboard
from hydro.statics.equilibrium import come_to_rest
from hydro.statics.flooding import Flooding, flood
from hydro.statics.heeling import Heeling, trials
from hydro.statics.inclining import ALONG_X, Axis, Inclining
from hydro.statics.loads import Load, heeling_loads
from hydro.statics.scan import peak, settle

RESERVE, GM, HEEL, FREEBOARD = "Reserve buoyancy", "Metacentric height", "Heel", "Freeboard"
WIND, SUDDEN, FLOODING = "Wind criterion", "Sudden load", "Flooding"
_ORDER = (RESERVE, GM, HEEL, FREEBOARD, WIND, SUDDEN, FLOODING)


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
    """

    name: str
    situation: str
    value: float | None
    limit: float
    unit: str
    margin: float | None
    passed: bool


Part = Callable[[Condition], list[Criterion]]


class Criteria:
    """A case's criteria, to be checked on its own condition or on one with another centre of gravity."""

    def __init__(self, body: FloatingBody, limits: Stability) -> None:
        body.require_large_angles("a stability assessment")
        self._limits, self._floats = limits, body.floats
        self.deck = deck_edge(body, limits.deck_edge)
        self.loads = heeling_loads(limits, body.condition)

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
        steady = self._of_position(heeling.load, heeling.steady_slope_deg, heeling.steady_freeboard)
        return [*steady, _at_least(SUDDEN, heeling.load, heeling.area_ratio, 1.0, "")]

    def of_flooding(self, floodings: Iterable[Flooding]) -> list[Criterion]:
        lost = [flooding.number for flooding in floodings if flooding.outcome != "floats"]
        situation = f"float {', '.join(map(str, lost))}" if lost else "any one float"
        return (
            [_at_most(FLOODING, situation, len(lost), 0, "floats")] if self._limits.survive_flooding else []
        )

    def floodings(self, condition: Condition) -> list[Flooding]:
        return [flood(condition, self._floats, index, self.deck) for index in range(len(self._floats))]

    def _flooded(self, condition: Condition) -> list[Criterion]:
        return self.of_flooding(self.floodings(condition)) if self._limits.survive_flooding else []

    def _heeled(self, load: Load, axis: Axis, condition: Condition) -> list[Criterion]:
        return [
            c for trial in trials(load, condition, axis) for c in self.of_heeling(trial.heeling(self.deck))
        ]

    def _at_rest(self, condition: Condition) -> list[Criterion]:
        rest = come_to_rest(condition)
        height = _at_least(GM, "at rest", rest.least_metacentric_height, self._limits.min_gm, "m")
        return [height, *self._of_position("at rest", rest.slope_deg, freeboard(self.deck, rest))]

    def _of_position(self, situation: str, slope: float | None, height: float | None) -> list[Criterion]:
        found = [_at_least(FREEBOARD, situation, height, self._limits.min_freeboard, "m")]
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
        return [
            _at_most(WIND, f"in {axis}", load.moment, _largest_moment(condition, axis), "N·m")
            for load in self.loads
            if load.name == "wind"
            for axis in ALONG_X
        ]


def _largest_moment(condition: Condition, axis: Axis) -> float:
    """The largest righting moment (N·m) on the weaker side."""
    curve = Inclining.from_rest(condition, axis)

    def largest_lever(side: int) -> float:
        rest = settle(curve.lever, 0.0, side, condition.lever_tolerance)
        if rest is None:
            return 0.0
        end = curve.range_end(curve.lever, rest, side)
        return max(0.0, side * curve.lever(peak(lambda heel: side * curve.lever(heel), rest, end)))

    return condition.weight * min(largest_lever(1), largest_lever(-1))


def worst_of_each(criteria: Iterable[Criterion]) -> tuple[Criterion, ...]:
    """For each name, the situation with the least margin."""
    ranked = sorted(criteria, key=lambda c: -math.inf if c.margin is None else round(c.margin, 9))
    worst = {criterion.name: criterion for criterion in reversed(ranked)}
    return tuple(worst[name] for name in _ORDER if name in worst)


def _at_least(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else value - limit
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin))


def _at_most(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else limit - value
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin))


def _is_safe(margin: float | None) -> bool:
    """A hull that was sized to a limit must not fail it by round-off."""
    return margin is not None and margin >= -1e-9
