"""How much of its limit each check uses, for the bars on the report's first screen."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from hydro.report.digits import significant
from hydro.report.findings.finding import Finding
from hydro.safety.check import LEAST_SPARE, LEVELS, Check, Level
from hydro.safety.criteria import FLOODING, FREEBOARD, GM, HEEL, RESERVE, Criterion
from hydro.safety.half_damping import HALF_DAMPING

# The value over the limit is the share that these use.
_UP_TO_A_LIMIT = {
    "deck": "water rises {} of {} m",
    "openings": "water rises {} of {} m",
    "clearance": "it moves {} of {} m",
    "resonance": "{}°, at most {}",
    "random": "{}°, at most {}",
}
# The value is a wave's height from which a motion grows, and the limit is the height that there may be.
_THRESHOLDS = ("parametric", "parametric_estimate", "parametric_beyond_reach")
_OUTCOMES = {
    ("simulated", "ok"): "it stays upright",
    ("simulated", "danger"): "it capsizes",
    ("gust", "danger"): "it capsizes",
    ("swamped", "danger"): "water floods in",
    ("heeling", "danger"): "it capsizes or sinks",
    ("heeling", "caution"): "its deck edge goes under",
    ("sump_size", "ok"): "not a size to avoid",
    ("sump_size", "caution"): "a size to avoid",
    ("flooded", "ok"): "it stays afloat",
    ("flooded", "caution"): "its deck goes under",
    ("parametric_bounded", "caution"): "it starts, but does not capsize",
    (HALF_DAMPING, "ok"): "the same verdict",
}
_SHOWN_BY_CRITERIA = ("criterion", "criteria_passed")


@dataclass(frozen=True)
class Margin:
    """used: the share of the limit, so that 1 fails; None for a check that has no such share.

    values: the value and its limit in a few words. finding: the full text.
    """

    name: str
    level: Level
    used: float | None
    values: str
    finding: Finding | None


def margins_of(found: Iterable[tuple[Check, Finding]], criteria: Iterable[Criterion]) -> list[Margin]:
    """Gravest first, and then the nearest to its limit. Checks of one name share the bar of the worst."""
    found = [(check, finding) for check, finding in found if check.level != "note"]
    failures = {finding.topic: finding for check, finding in found if check.code == "criterion"}
    margins = [_of_criterion(each, failures.get(each.name)) for each in criteria if each.name != FLOODING]
    margins += [
        Margin(finding.topic, check.level, *_share(check), finding)
        for check, finding in found
        # The criterion of the metacentric height says more than a mere pass of initial stability.
        if check.code not in _SHOWN_BY_CRITERIA
        and not (margins and check.code == "initial_stability" and check.level == "ok")
    ]
    margins.sort(key=lambda each: (LEVELS.index(each.level), -(-1 if each.used is None else each.used)))
    worst = {each.name: each for each in reversed(margins)}
    return [each for each in margins if worst[each.name] is each]


def _of_criterion(criterion: Criterion, finding: Finding | None) -> Margin:
    value, limit, spare = criterion.value, criterion.limit, criterion.spare
    level: Level = "danger" if not criterion.passed else "caution" if (spare or 1) < LEAST_SPARE else "ok"
    # The drawing beside the bars has these same quantities without the loads.
    is_loaded = criterion.name in (RESERVE, GM, FREEBOARD, HEEL) and criterion.situation not in (
        "upright",
        "at rest",
    )
    name = criterion.name + " with loads" * is_loaded
    if value is None or criterion.margin is None:
        return Margin(name, level, math.inf, "sinks or capsizes", finding)
    unit = criterion.unit if criterion.unit in ("", "°") else f" {criterion.unit}"
    is_least = (criterion.margin >= 0) == (value > limit)
    values = f"{significant(value, 3)}{unit}, {'at least' if is_least else 'at most'} {significant(limit, 3)}"
    if limit == 0:
        used = None if spare is None else max(1 - spare, 0.0)
    else:
        used = _ratio(limit, value) if is_least else _ratio(value, limit)
    return Margin(name, level, used, values, finding)


def _share(check: Check) -> tuple[float | None, str]:
    value, limit = check.value, check.limit
    if (check.code, check.level) == ("simulated", "danger") and check.worst_case.result.broken_line:
        return None, "a line breaks"
    if (check.code, check.level) in _OUTCOMES:
        return None, _OUTCOMES[check.code, check.level]
    if check.code == "lost_by_flooding":
        return None, f"it {flooding_outcome(check)}"
    if value is None or limit is None:
        return None, ""
    if check.code == "weather":
        return value, f"{check.mode} of {significant(check.worst_case.angle_deg, 3)}°"
    if check.code == "parametric_sea":
        return value, ""
    if check.code in _UP_TO_A_LIMIT:
        values = _UP_TO_A_LIMIT[check.code].format(significant(value, 3), significant(limit, 3))
        return _ratio(value, limit), values
    if check.code in _THRESHOLDS:
        return _ratio(limit, value), "" if math.isinf(value) else f"starts in {significant(value, 2)} m waves"
    if check.code == "parametric_undamped":
        return math.inf, "starts in any wave"
    return None, ""


def flooding_outcome(check: Check) -> str:
    outcomes = {each.outcome for each in check.worst_case.lost_by_flooding}
    return next((each for each in ("sinks", "capsizes") if each in outcomes), "heels too far")


def _ratio(load: float, room: float) -> float:
    return max(load / room, 0.0) if room > 0 else math.inf
