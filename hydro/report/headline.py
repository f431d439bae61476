"""The verdict in a few sentences: what is wrong, what it rests on, and what was not checked."""

import math
from collections.abc import Iterable

from hydro.checks.check import FUNDAMENTAL, Check, of_kind
from hydro.checks.conditions import all_conditions
from hydro.checks.damping import GivenDamping, HalfDamping
from hydro.checks.in_motion import InMotion
from hydro.checks.motions import FewHeadings
from hydro.checks.review import DampingIsGiven, HeldModes
from hydro.checks.stability import FailedCriterion, HeelUnderLoads
from hydro.core.modes import FEW_BODIES
from hydro.core.wording import listed, significant, uncapitalised
from hydro.report.analysis import Analysis, BodiesAnalysis, Judged, JudgedCondition
from hydro.report.finding import Finding
from hydro.report.margins import Margin
from hydro.safety.assessment import governing_criterion, safety_of
from hydro.safety.levels import LEVELS
from hydro.statics.boundaries import CAPSIZE

_NAMED = 2  # clauses


def headline(
    analysis: Judged,
    told: list[tuple[Check, Finding]],
    margins: list[Margin],
    doubts: list[str],
    not_checked: list[str],
) -> str:
    """The verdict in words. `doubts` has a clause for each way in which the coefficients are inexact."""
    level, checks = analysis.level, [check for check, _ in told]
    gravest = sorted((pair for pair in told if pair[0].level == level), key=lambda pair: pair[0].rank())
    gravest = [pair for pair in gravest if not _is_told_by_a_criterion(pair[0], checks)]
    governing = governing_condition(analysis)
    clauses = [_clause(*pair) for pair in gravest if pair[0].condition in ("", governing)]
    if level == "ok":
        scope = all_conditions(len(analysis.conditions)) if analysis.conditions else "the given conditions"
        sentences = [f"Safe in {scope}{_nearest(margins)}."]
    elif level == "caution" and isinstance(analysis, BodiesAnalysis) and analysis.review is None:
        if not analysis.setup.assembly.can_move:
            return "Nothing here can move. The wave loads are given, and the strength is not judged."
        if analysis.setup.assembly.is_farm:
            return f"A capsize is not judged: those checks are for up to {FEW_BODIES} bodies."
        if analysis.setup.solver.modes:
            return "A capsize is not judged: solver.modes leaves out modes that those checks need."
        return "A capsize is not judged: those checks are for rigid hulls that float."
    elif level == "caution" and not clauses:
        sentences = [_listed(level, doubts or ["some checks could not be made"], "")]
    elif level == "caution":
        sentences = [_listed(level, [*clauses, *doubts], governing)]
    else:
        sentences = [_listed(level, clauses, governing)]
    sentences += _other_conditions(analysis, governing)
    if level != "danger":
        sentences += _rests_on(checks)
    if analysis.left_out:
        sentences.append(f"Left out: {_topics(analysis.left_out)}.")
    if not_checked and level != "danger":
        sentences.append(f"Not checked: {_topics(not_checked)}.")
    return " ".join(sentences)


def _topics(topics: Iterable[str]) -> str:
    return "; ".join(map(uncapitalised, dict.fromkeys(topics)))


def governing_condition(analysis: Judged) -> str:
    """The name of the gravest, and of those the one with the check that is named first. Empty without any."""
    if not analysis.conditions:
        return ""
    assert isinstance(analysis, Analysis) and analysis.stability is not None
    at_rest = {condition.name: condition.criteria for condition in analysis.stability.conditions}

    def safety(condition: JudgedCondition) -> tuple[float, ...]:
        kind, spare = safety_of(governing_criterion(at_rest[condition.name]))
        own = [check for check in analysis.checks if check.condition == condition.name]
        moving = [check for check in of_kind(InMotion, own) if check.level == condition.level]
        spare = min([spare, *(1 - check.utilisation.used for check in moving)])
        if any(check.rank() == FUNDAMENTAL for check in own):
            kind = -1
        elif any(check.level == "danger" and check.utilisation.kind == CAPSIZE for check in moving):
            kind = min(kind, 1)

        return LEVELS.index(condition.level), kind, spare

    return min(analysis.conditions, key=safety).name


def _other_conditions(analysis: Judged, governing: str) -> list[str]:
    if not analysis.conditions:
        return []
    if analysis.level == "ok":
        return [f"The governing condition is {governing!r}."]
    others = [condition for condition in analysis.conditions if condition.name != governing]
    alike = [repr(condition.name) for condition in others if condition.level == analysis.level]
    if alike:
        return [f"There is a {analysis.level} in {listed(alike)} too."]
    if analysis.level == "danger":
        return ["No other condition has a danger."]
    return []


def _listed(level: str, clauses: list[str], condition: str) -> str:
    clauses = list(dict.fromkeys(clauses))
    start = level.capitalize()
    if condition:
        start += f" in the condition {condition!r}"
    text = f"{start}: {', and '.join(clauses[:_NAMED])}."
    more = len(clauses) - _NAMED
    if more == 1:
        text += f" There is 1 more {level}."
    elif more > 1:
        text += f" There are {more} more {level}s."
    return text


def _rests_on(checks: list[Check]) -> list[str]:
    """Sentences on what a verdict without a danger assumes. The last check of each kind speaks for it."""
    grounds, sentences = [], []
    if held := of_kind(HeldModes, checks):
        grounds.append(f"held {held[-1].in_words}")
    if headings := of_kind(FewHeadings, checks):
        grounds.append(f"headings that lie up to {headings[-1].gap_deg:g}° apart")
    if of_kind(DampingIsGiven, checks):
        grounds.append("the given damping")
    if grounds:
        sentences.append(f"This rests on {', and on '.join(grounds)}.")
    if given := of_kind(GivenDamping, checks):
        first = given[-1].excesses[0]
        ratio = significant(first.given / first.estimated, 2)
        sentences.append(
            f"The given damping of {first.mode} is {ratio} times the estimate from the hull's shape."
        )
    half = of_kind(HalfDamping, checks)
    if half and half[-1].level == "note" and half[-1].is_danger:
        sentences.append("With half the given damping it would be a danger.")
    return sentences


def _nearest(margins: list[Margin]) -> str:
    used, name = max(((margin.used or 0.0, margin.name) for margin in margins), default=(0.0, ""))
    if not used:
        return ""
    return f"; the check nearest to its limit is {uncapitalised(name)}, at {math.floor(100 * used)} %"


def _is_told_by_a_criterion(check: Check, checks: list[Check]) -> bool:
    if not isinstance(check, HeelUnderLoads) or check.level != "danger":
        return False
    return any(failed.condition == check.condition for failed in of_kind(FailedCriterion, checks))


def _clause(check: Check, finding: Finding) -> str:
    return check.clause() or f"see the finding on {uncapitalised(finding.topic)}"
