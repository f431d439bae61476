"""The loading conditions in still water, and the parts that the pontoon cannot do without."""

import math

from hydro.checks.stability import NOT_ASSESSED, failure_without
from hydro.core.wording import rounded, significant
from hydro.report.text_table import TextTable, pass_or_fail
from hydro.safety.assessment import (
    ConditionAssessment,
    StabilityAssessment,
    governing_criterion,
)


def conditions_table(result: StabilityAssessment, *, least: int = 2) -> TextTable:
    """One row for each condition. It is empty for a case with fewer conditions than the `least`."""
    header = ["Condition", "Result", "Mass (kg)", "Draft (m)", "List (°)", "GM (m)", "Governing criterion"]
    rows = []
    if len(result.conditions) >= least:
        rows = [_condition_row(condition) for condition in result.conditions]
    note = (
        f"The governing condition is {result.governing!r}. The mean draft, the slope of the deck and the "
        "least GM are at rest. A percentage is the margin, as a share of the limit."
    )
    return TextTable("Loading conditions in still water", header, rows, note)


def removal_table(result: StabilityAssessment) -> TextTable:
    """One row for each part without which a criterion fails."""
    rows = []
    for removal in result.removals:
        if not removal.passed:
            name = f"{removal.name}, drained" if removal.is_tank else removal.name
            rows.append([name, significant(removal.mass), failure_without(removal)])
    note = "Each is taken away alone, from the case as given. They do not count in the verdict."
    return TextTable("Parts that the pontoon needs", ["Without", "Mass (kg)", "The pontoon"], rows, note)


def _condition_row(condition: ConditionAssessment) -> list[object]:
    start, statics = [condition.name, pass_or_fail(condition.passed)], condition.hydrostatics
    if statics is None:
        return [*start, None, None, None, None, f"It {NOT_ASSESSED[condition.criteria[0].name]}"]
    mass = significant(statics.mass, 5)
    if statics.capsized:
        return [*start, mass, None, None, None, "It capsizes at rest"]
    upright = math.cos(math.radians(statics.heel_deg)) * math.cos(math.radians(statics.trim_deg))
    slope = rounded(math.degrees(math.acos(upright)), 1)
    criterion = governing_criterion(condition.criteria)
    words = criterion.name
    if criterion.value is None:
        words = "It capsizes or sinks under a load"
    elif criterion.spare is not None:
        words += f", {100 * criterion.spare:+.0f}\N{NO-BREAK SPACE}%"
    return [*start, mass, rounded(statics.mean_draft, 3), slope, rounded(statics.gm_at_rest, 3), words]
