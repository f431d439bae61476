"""The criteria of stability: the papers', the user's own, and those of the standards that a case names."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hydro.case.stability import Stability
from hydro.core.results import Printed
from hydro.statics.flooding import Flooding, in_words

RESERVE, GM, HEEL, FREEBOARD = "Reserve buoyancy", "Metacentric height", "Heel", "Freeboard"
WIND, SUDDEN, GUST, FLOODING = "Wind criterion", "Sudden load", "Gust", "Flooding"
OPENINGS, BOTTOM_CLEARANCE, WALL_CLEARANCE = "Downflooding", "Clearance to the bottom", "Clearance to a wall"
TRAVEL, GANGWAY_SLOPE = "Travel of the gangway", "Slope of the gangway"
FLOATS = "Freeboard of the floats"
LINES, DROP = "Line strength", "Loss of the lifted load"
AREA_RATIOS = (SUDDEN, GUST, DROP)  # the energy that the hull can take, over that of a sudden change
_ORDER = (
    RESERVE, GM, HEEL, FREEBOARD, FLOATS, WIND, SUDDEN, GUST, DROP,
    OPENINGS, BOTTOM_CLEARANCE, WALL_CLEARANCE, TRAVEL, GANGWAY_SLOPE, LINES, FLOODING,
)  # fmt: skip


@dataclass(frozen=True, repr=False)
class Criterion(Printed):
    """A value against its limit.

    Attributes
    ----------
    name
        What is checked. That of a standard's criterion ends with the standard and the clause, in brackets.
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
        The margin as a fraction of the limit. For a freeboard or a clearance whose limit is zero, it is a
        fraction of that without loads. None where there is no such fraction.
    is_least
        Whether the limit is the least value that passes. If not, it is the largest.
    standard
        The name of the rule set that asks for it; None for the papers' criteria and the case's own.
    clause
        Of that standard.
    notes
        What must be read with the result: where the standard does not cover this hull, what it asks that
        is not checked, and a limit that was not read in its original text.
    is_assumed
        Whether the value rests on an area in the wind that the case does not give.
    """

    name: str
    situation: str
    value: float | None
    limit: float
    unit: str
    margin: float | None
    passed: bool
    spare: float | None = None
    is_least: bool = True
    standard: str | None = None
    clause: str | None = None
    notes: tuple[str, ...] = ()
    is_assumed: bool = False

    @property
    def title(self) -> str:
        """The name without the standard and the clause."""
        return self.name.removesuffix(f" ({self.standard} {self.clause})")


def survives(flooding: Flooding, limits: Stability) -> bool:
    """Whether the flooded pontoon floats under all its loads, within the limits on heel and freeboard."""
    slope, freeboard = flooding.worst_slope_deg, flooding.worst_freeboard
    if flooding.worst_outcome != "floats" or slope is None or freeboard is None:
        return False
    return slope <= limits.max_flooded_heel_deg and freeboard >= limits.min_flooded_freeboard


def flooding_criterion(lost: Sequence[Flooding], part: str) -> Criterion:
    """lost: the floodings that the pontoon does not survive. part: what its compartments are called."""
    return at_most(FLOODING, in_words(lost) if lost else f"any one {part}", len(lost), 0, f"{part}s")


def worst_of_each(criteria: Iterable[Criterion]) -> tuple[Criterion, ...]:
    """For each name, the situation with the least margin."""

    def margin(criterion: Criterion) -> float:
        return -math.inf if criterion.margin is None else round(criterion.margin, 9)

    ranked = sorted(criteria, key=margin)
    worst = {criterion.name: criterion for criterion in reversed(ranked)}
    return tuple(worst[name] for name in _ORDER if name in worst)


def at_least(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else value - limit
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin), _spare(margin, limit))


def at_most(name: str, situation: str, value: float | None, limit: float, unit: str) -> Criterion:
    margin = None if value is None else limit - value
    spare = _spare(margin, limit)
    return Criterion(name, situation, value, limit, unit, margin, _is_safe(margin), spare, is_least=False)


def _spare(margin: float | None, limit: float) -> float | None:
    if margin is None or limit == 0 or math.isinf(margin):
        return None
    return margin / abs(limit)


def _is_safe(margin: float | None) -> bool:
    """A hull that was sized to a limit must not fail it by round-off."""
    return margin is not None and margin >= -1e-9
