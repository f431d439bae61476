"""The part of a run that judges the other loading conditions, at rest and in motion."""

import xarray as xr

from hydro.api.cache import CoefficientCache
from hydro.api.conditions import AssessedCondition, assess_changed, checked_cases, stability_of, with_searches
from hydro.api.supplement import RunDrift
from hydro.case.domain import Domain
from hydro.checks.accuracy import accuracy_checks
from hydro.checks.check import Check, overall_level
from hydro.checks.conditions import InexactCondition, in_condition, with_conditions
from hydro.checks.in_motion import EVENT_NAMES, in_motion_checks
from hydro.checks.review import review_of
from hydro.core.errors import collected_warnings, quietly
from hydro.core.progress import task
from hydro.report.analysis import Analysis, Judged, JudgedCondition
from hydro.safety.assessment import condition_assessment
from hydro.safety.verdict import Design
from hydro.statics.assembly import Assembly
from hydro.statics.body import GIVE_INERTIA


def add_conditions_at_rest(analysis: Analysis, *, searches: bool) -> list[AssessedCondition]:
    """Extend the analysis's `stability` to all conditions, and return those after the first."""
    (name, as_given), *others = checked_cases(analysis.case).items()
    if analysis.stability is None:
        if others:
            analysis.left_out["The loading conditions"] = "The case as given could not be assessed."
        return []
    if searches:
        analysis.stability = with_searches(analysis.stability, analysis.case, analysis.setup.body)
    result = condition_assessment(name, analysis.stability, analysis.hydrostatics)
    assessed = [AssessedCondition(as_given, result, stability=analysis.stability)]
    if others:
        with collected_warnings() as warnings:
            analysis.setup.assembly.warn_if_not_as_meant()
        with task("Loading conditions", len(others)) as advance:
            for other, case in others:
                assessed.append(assess_changed(other, case, warnings, searches=searches))
                advance()
    analysis.stability = stability_of(assessed)
    return assessed[1:]


def add_conditions_in_motion(
    analysis: Analysis,
    others: list[AssessedCondition],
    cache: CoefficientCache,
    drift: RunDrift,
    *,
    is_brief: bool,
) -> None:
    if not others or analysis.stability is None:
        return
    as_given = analysis.stability.conditions[0].name
    analysis.conditions = [JudgedCondition(as_given, analysis.review, is_complete=not analysis.left_out)]
    with task("Loading conditions in motion", len(others)) as advance:
        for condition in others:
            judged, left_out = _in_motion(condition, cache, drift, is_brief)
            analysis.conditions.append(judged)
            for topic, reason in left_out.items():
                if reason not in analysis.left_out.values() or topic not in analysis.left_out:
                    analysis.left_out[f"{topic} ({condition.name})"] = reason
            advance()


def conclude_conditions(analysis: Judged, checks: list[Check]) -> list[Check]:
    """The checks of all conditions, from those of the case as given. Each condition gets its level."""
    if not isinstance(analysis, Analysis) or analysis.stability is None or not analysis.conditions:
        return checks
    checks = with_conditions(checks, analysis.stability)
    for condition in analysis.conditions:
        checks += in_condition(condition.name, condition.checks)
        own = [check for check in checks if check.condition == condition.name]
        condition.level = overall_level(own, is_complete=condition.is_complete)
    return checks


def _in_motion(
    condition: AssessedCondition, cache: CoefficientCache, drift: RunDrift, is_brief: bool
) -> tuple[JudgedCondition, dict[str, str]]:
    """Judge one condition in motion, and say by topic what was left out.

    A condition that is lost in still water is a danger already, and is not tried.
    """
    if condition.calm is None or condition.body is None or condition.body.capsized:
        return JudgedCondition(condition.name), {}
    assembly = condition.calm.bodies.assembly
    if assembly.inertia is None:
        reason = f"Motions need the inertia; {GIVE_INERTIA}."
        return JudgedCondition(condition.name, is_complete=False), {"Motions": reason}
    used: list[xr.Dataset] = []

    def forces(bodies: Assembly, domain: Domain) -> xr.Dataset | None:
        if (coefficients := cache.forces_in_condition(bodies, domain)) is not None:
            used.append(coefficients)
        return coefficients

    design = Design(assembly, condition.case.motions, condition.calm, forces, drift)
    with quietly():  # the case as given has told of the waves and the damping
        review = review_of(design, varies_damping=not is_brief)
    checks: list[Check] = [*in_motion_checks(review.assessment)]
    checks += [check for check in review.conditions if check.level in ("danger", "caution")]
    if any(check.level == "caution" for solved in used for check in accuracy_checks(solved)):
        checks.append(InexactCondition("caution"))
    left_out = {
        f"Loads and {EVENT_NAMES[name]} together": reason
        for name, reason in review.assessment.not_made.items()
        if design.events[name].most != "note"
    }
    return JudgedCondition(condition.name, review, checks, is_complete=not left_out), left_out
