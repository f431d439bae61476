"""How much of its limit each check uses, for the bars on the report's first screen."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from hydro.checks.at_rest import InitialStability
from hydro.checks.check import Check, share_of
from hydro.checks.stability import CriteriaPassed, FailedCriterion, level_of
from hydro.core.wording import significant, with_unit
from hydro.report.finding import Finding
from hydro.safety.criteria import FLOODING, FREEBOARD, GM, HEEL, RESERVE, WIND, Criterion
from hydro.safety.levels import LEVELS, Level

# The wind has one limit on the first screen. A wind that fails its criterion fails as a sudden load sooner.
_WITHOUT_A_BAR = (FLOODING, WIND)


@dataclass(frozen=True)
class Margin:
    """One bar of the first screen.

    used: the share of the limit, so that 1 fails; None for a check that has no such share.
    values: the value and its limit in a few words. finding: the full text.
    """

    name: str
    level: Level
    used: float | None
    values: str
    finding: Finding | None
    condition: str = ""


def margins_of(
    told: Iterable[tuple[Check, Finding]], criteria: Mapping[str, Iterable[Criterion]]
) -> list[Margin]:
    """The bars, gravest first and then the nearest to its limit. Checks of one name share the worst bar.

    criteria: by loading condition. The conditions share a bar too, which names the worst of them.
    """
    told = [(check, finding) for check, finding in told if check.level != "note"]
    failures = {}
    for check, finding in told:
        if isinstance(check, FailedCriterion):
            failures[check.condition, check.criterion.name] = finding
    margins = []
    for condition, own in criteria.items():
        for criterion in own:
            if criterion.name not in _WITHOUT_A_BAR:
                margin = _of_criterion(criterion, failures.get((condition, criterion.name)))
                margins.append(replace(margin, condition=condition))
    has_criteria = bool(margins)
    for check, finding in told:
        # The criterion of the metacentric height says more than a mere pass of initial stability.
        is_mere_pass = has_criteria and isinstance(check, InitialStability) and check.level == "ok"
        if not is_mere_pass and not isinstance(check, FailedCriterion | CriteriaPassed):
            name, bar = finding.topic.removesuffix(f" ({check.condition})"), check.bar()
            margins.append(Margin(name, check.level, bar.used, bar.values, finding, check.condition))
    margins.sort(key=_order)
    worst = {margin.name: margin for margin in reversed(margins)}
    return [_with_condition(margin) for margin in margins if worst[margin.name] is margin]


def _order(margin: Margin) -> tuple[int, float]:
    used = -1 if margin.used is None else margin.used
    return LEVELS.index(margin.level), -used


def _with_condition(margin: Margin) -> Margin:
    if not margin.condition:
        return margin
    return replace(margin, name=f"{margin.name} ({margin.condition})")


def _of_criterion(criterion: Criterion, finding: Finding | None) -> Margin:
    value, limit, spare = criterion.value, criterion.limit, criterion.spare
    level = level_of(criterion)
    # The drawing beside the bars has these same quantities without the loads.
    name = criterion.name
    if name in (RESERVE, GM, FREEBOARD, HEEL) and criterion.situation not in ("upright", "at rest"):
        name += " with loads"
    if value is None or criterion.margin is None:
        return Margin(name, level, math.inf, "sinks or capsizes", finding)
    bound = "at least" if criterion.is_least else "at most"
    values = f"{with_unit(significant(value, 3), criterion.unit)}, {bound} {significant(limit, 3)}"
    if limit == 0:
        used = None if spare is None else max(1 - spare, 0.0)
    elif criterion.is_least:
        used = share_of(limit, value)
    else:
        used = share_of(value, limit)
    return Margin(name, level, used, values, finding)
