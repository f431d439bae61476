"""The criteria of one design, over all its loading conditions."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from hydro.case.case import Case
from hydro.case.conditions import cases_by_condition
from hydro.core.errors import ConvergenceError, InputError, quietly
from hydro.safety.assessment import calm_water_of, not_assessed, safety_of, stability_criteria
from hydro.safety.criteria import Criterion
from hydro.statics.body import FloatingBody, floating_body


def worst_criteria(case: Case, body: FloatingBody) -> tuple[Criterion, ...]:
    """Each criterion in its worst condition, which its situation then names. `body` floats as given."""
    criteria = stability_criteria(body, case.stability)
    if not case.conditions:
        return criteria
    (as_given, _), *others = cases_by_condition(case).items()
    worst = {criterion.name: criterion for criterion in _named(as_given, criteria)}
    for name, changed in others:
        for criterion in _named(name, criteria_of(changed)):
            worst[criterion.name] = min(worst.get(criterion.name, criterion), criterion, key=_safety)
    return tuple(worst.values())


def criteria_of(case: Case, unless: Collection[str] | None = None) -> tuple[Criterion, ...]:
    """The criteria of one condition. It fails if it has no floating position.

    unless: if given, flooding and the standards are left out once a criterion fails that is not among these.
    """
    try:
        with quietly():
            calm = calm_water_of(floating_body(case), case.stability)
            failed = {criterion.name for criterion in calm.intact_criteria if not criterion.passed}
            return calm.criteria if unless is None or failed.issubset(unless) else calm.intact_criteria
    except (InputError, ConvergenceError) as error:
        (failure,) = not_assessed("", error).criteria
        return (replace(failure, situation=str(error)),)


def _named(condition: str, criteria: tuple[Criterion, ...]) -> Iterator[Criterion]:
    return (replace(criterion, situation=f"{condition}: {criterion.situation}") for criterion in criteria)


def _safety(criterion: Criterion) -> tuple[int, float]:
    """A key that ranks the criteria of one name, which have one unit."""
    return safety_of(criterion)[0], criterion.margin or 0.0
