"""The checks that cover all the loading conditions of a case."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hydro.checks.at_rest import hydrostatics_checks
from hydro.checks.check import Check, StillWaterCheck, Words
from hydro.checks.stability import NOT_ASSESSED, criteria_checks, flooding_check, leak_checks, subject_of
from hydro.core.wording import listed, significant
from hydro.safety.assessment import ConditionAssessment, StabilityAssessment, governing, governing_criterion


def with_conditions(checks: list[Check], result: StabilityAssessment) -> list[Check]:
    """Add the other conditions to the `checks` of the case as given. Each then names its condition."""
    if len(result.conditions) < 2:
        return checks
    as_given, *others = result.conditions
    checks = in_condition(as_given.name, checks)
    for condition in others:
        checks += in_condition(condition.name, _alarms(condition) + leak_checks(condition.leak))
    return [*checks, AllConditions("note", result)]


def in_condition(name: str, checks: Iterable[Check]) -> list[Check]:
    return [replace(check, condition=name) for check in checks]


def _alarms(condition: ConditionAssessment) -> list[Check]:
    """The dangers and the cautions of one condition. The table of the conditions has the rest."""
    if condition.hydrostatics is None:
        return [NotAfloat("danger", condition)]
    checks = hydrostatics_checks(condition.hydrostatics)
    if not condition.hydrostatics.capsized:  # else all other failures follow from that one
        checks += criteria_checks(condition.criteria)
        checks.append(flooding_check(condition.flooding, condition.lost_by_flooding, condition.criteria))
    return [check for check in checks if check.level in ("danger", "caution")]


@dataclass(frozen=True, eq=False)
class NotAfloat(StillWaterCheck):
    assessment: ConditionAssessment

    is_fundamental = True

    def words(self) -> Words:
        return "Floating position", f"The pontoon {self._failure()}. {self.assessment.problem}"

    def clause(self) -> str:
        return f"it {self._failure()}"

    def _failure(self) -> str:
        return NOT_ASSESSED[self.assessment.criteria[0].name]


@dataclass(frozen=True, eq=False)
class InexactCondition(StillWaterCheck):
    caution_clause = "its coefficients miss their tolerance"

    def words(self) -> Words:
        return "Accuracy", "Its coefficients miss their tolerance, or a check, at some frequencies."


@dataclass(frozen=True, eq=False)
class AllConditions(StillWaterCheck):
    result: StabilityAssessment

    def words(self) -> Words:
        return "Loading conditions", verdict_in_words(self.result)


def verdict_in_words(result: StabilityAssessment) -> str:
    """The verdict on all the conditions in still water."""
    count, worst = len(result.conditions), governing(result.conditions)
    criterion = governing_criterion(worst.criteria)
    if result.passed:
        text = (
            f"{all_conditions(count).capitalize()} pass in still water. The governing one is {worst.name!r}"
        )
        if criterion.spare is None:
            return f"{text}."
        return f"{text}, with {significant(100 * criterion.spare, 2)} % to spare in {subject_of(criterion)}."
    failed = [repr(condition.name) for condition in result.conditions if not condition.passed]
    verb = "fails" if len(failed) == 1 else "fail"
    text = f"{len(failed)} of the {count} loading conditions {verb} in still water: {listed(failed)}."
    if worst.hydrostatics is None:
        cause = NOT_ASSESSED[criterion.name]
    elif worst.hydrostatics.capsized:
        cause = "capsizes without any load"
    elif criterion.value is None:
        cause = f"capsizes or sinks ({criterion.situation})"
    else:
        cause = f"fails {subject_of(criterion)} ({criterion.situation})"
    return f"{text} The governing one is {worst.name!r}, in which the pontoon {cause}."


def all_conditions(count: int) -> str:
    return "both loading conditions" if count == 2 else f"all {count} loading conditions"
