"""A case in still water: in each of its loading conditions, and without each of its heavy parts."""

from dataclasses import dataclass, replace

from hydro.api.water_levels import levels_of
from hydro.case.case import Case, only_hull
from hydro.case.conditions import cases_by_condition
from hydro.case.lengths import check_lengths
from hydro.case.shore import GANGWAY
from hydro.case.stability import Stability
from hydro.case.standards import LOADS
from hydro.core.errors import ConvergenceError, InputError, collected_warnings, warn
from hydro.core.progress import task
from hydro.safety.assessment import (
    ConditionAssessment,
    StabilityAssessment,
    assess_stability,
    calm_water_of,
    condition_assessment,
    governing,
    not_assessed,
)
from hydro.safety.calm_water import CalmWater
from hydro.safety.criteria import FLOODING
from hydro.safety.removals import Candidate, candidates_of
from hydro.statics.afloat import require_topsides
from hydro.statics.body import FloatingBody, floating_body
from hydro.statics.hydrostatics import hydrostatics_of
from hydro.sweeps.criteria import criteria_of


@dataclass(frozen=True, eq=False)
class AssessedCondition:
    """One loading condition, and how it fares in still water.

    case: the case in that condition, without conditions of its own.
    body, calm, stability: None if the pontoon has no floating position; `result.problem` then says why.
    """

    case: Case
    result: ConditionAssessment
    body: FloatingBody | None = None
    calm: CalmWater | None = None
    stability: StabilityAssessment | None = None

    @property
    def name(self) -> str:
        return self.result.name


def assess_conditions(case: Case, *, searches: bool = True) -> list[AssessedCondition]:
    """Assess each condition. The case as given comes first, and must float; another may fail by sinking.

    searches: whether to find the leak water of each. For the case as given it also finds the highest
        centre of gravity, and tries the removal of each part.
    """
    require_topsides(only_hull(case, "a stability assessment"), "a stability assessment")
    (name, as_given), *others = checked_cases(case).items()
    with task("Loading conditions" if others else "Stability", 1 + len(others)) as advance:
        with collected_warnings() as warnings:
            assessed = [assess_floating(name, as_given, floating_body(as_given), searches=searches)]
        for message in warnings:
            warn(message)
        advance()
        for name, changed in others:
            assessed.append(assess_changed(name, changed, warnings, searches=searches))
            advance()
    first = assessed[0]
    if searches and first.stability is not None and first.body is not None:
        assessed[0] = replace(first, stability=with_searches(first.stability, case, first.body))
    return assessed


def checked_cases(case: Case) -> dict[str, Case]:
    """The case of each condition, by name. A part in millimetres is refused, lest it pass for a capsize."""
    cases = cases_by_condition(case)
    if case.motions.mooring is not None and any(condition.water_level for condition in case.conditions):
        warn(
            "motions.mooring: a linear mooring has no anchor, so another water level puts no load on it. "
            "Real ropes may then pull the pontoon over; give them as [[lines]]."
        )
    _warn_of_unused_standards([changed.stability for changed in cases.values()])
    if case.conditions:
        floats = only_hull(case, "a loading condition").floats()
        check_lengths(case, floats, {})
        for name, changed in cases.items():
            try:
                check_lengths(changed, floats, {})
            except InputError as error:
                raise InputError(f"In the condition {name!r}, {error}") from None
    return cases


def _warn_of_unused_standards(settings: list[Stability]) -> None:
    unused = {rules.name: rules for stability in settings for rules in stability.standards}
    for stability in settings:
        loads = [load for load in LOADS if getattr(stability, load)]
        for rules in stability.standards:
            if rules.applies_with(loads):
                unused.pop(rules.name, None)
    for name, rules in unused.items():
        warn(f"stability.standards: {name} is not checked, because the case gives no {rules.only_with}.")


def assess_floating(
    name: str, case: Case, body: FloatingBody, *, searches: bool, finds_height: bool = True
) -> AssessedCondition:
    calm = calm_water_of(body, case.stability)
    stability = assess_stability(calm, searches=searches, finds_height=finds_height)
    result = condition_assessment(name, stability, hydrostatics_of(body, case.stability.deck_edge))
    return AssessedCondition(case, result, body, calm, stability)


def assess_changed(name: str, case: Case, known_warnings: list[str], *, searches: bool) -> AssessedCondition:
    """Assess a further condition. The `known_warnings` of the case as given are not repeated."""
    with collected_warnings() as messages:
        body = None
        try:
            body = floating_body(case)
            assessed = assess_floating(name, case, body, searches=searches, finds_height=False)
        except (InputError, ConvergenceError) as error:
            if body is not None and isinstance(error, InputError):  # it floats, so its loads are wrong
                raise InputError(f"In the condition {name!r}, {error}") from None
            assessed = AssessedCondition(case, not_assessed(name, error))
    for message in messages:
        if message not in known_warnings:
            warn(f"In the condition {name!r}: {message}")
    return assessed


def stability_of(assessed: list[AssessedCondition]) -> StabilityAssessment:
    """The assessment of the case as given, with one verdict on all the conditions."""
    as_given, results = assessed[0].stability, [condition.result for condition in assessed]
    assert as_given is not None
    passed = all(result.passed for result in results)
    return replace(as_given, passed=passed, conditions=results, governing=governing(results).name)


def with_searches(result: StabilityAssessment, case: Case, body: FloatingBody) -> StabilityAssessment:
    """Add what is tried on the case as given only: the removals, and if it asks the water levels."""
    result = _with_removals(result, case, body)
    if case.stability.water_levels:
        result = replace(result, water_levels=levels_of(case))
    return result


def _with_removals(result: StabilityAssessment, case: Case, body: FloatingBody) -> StabilityAssessment:
    """Try the case without each heavy part and with each tank drained, unless a condition has done so."""
    if body.capsized or body.loading is None:
        return result
    as_given, *conditions = cases_by_condition(case).values()
    judged = [_weights_of(condition) for condition in conditions]
    failing = {criterion.name for criterion in result.criteria if not criterion.passed}
    if FLOODING in failing:  # it cannot be news, and it is slow
        as_given = as_given.replace({"stability.survive_flooding": False})
    candidates, skipped = candidates_of(
        body.loading, body.condition.hull.points, body.rest.least_metacentric_height
    )
    trials = {
        candidate: as_given.model_copy(update={"loading": body.loading.model_copy(update=candidate.changes)})
        for candidate in candidates
    }
    if (gangway := as_given.gangway) is not None:
        candidate = Candidate(GANGWAY, False, gangway.share * gangway.mass, {})
        trials[candidate] = as_given.replace({"gangway": None})
    trials = {candidate: trial for candidate, trial in trials.items() if _weights_of(trial) not in judged}
    removals = []
    if trials:
        with task("Removing each part", len(trials)) as advance:
            for candidate, trial in trials.items():
                removals.append(candidate.outcome(failing, criteria_of(trial, unless=failing)))
                advance()
    return replace(result, removals=tuple(removals), not_removed=skipped)


def _weights_of(case: Case) -> tuple[object, ...]:
    """What the hull carries, in a form by which two cases can be compared."""
    return case.loading and case.loading.parts, case.gangway is not None
