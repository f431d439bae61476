"""The section of a run's report that gives each loading condition's verdict, at rest and in motion."""

import math
from collections.abc import Iterator

from hydro.checks.in_motion import EVENT_NAMES
from hydro.report.analysis import Analysis, JudgedCondition
from hydro.report.blocks import Block, fold
from hydro.report.conditions import conditions_table
from hydro.report.headline import governing_condition
from hydro.report.statics import criteria_table, flooding_table
from hydro.report.text_table import TextTable, pass_or_fail
from hydro.statics.boundaries import BOTTOM, BROKEN_LINE, CAPSIZE, DECK, LANDING, OPENING, WALL

_VERDICTS = {"danger": "FAILED", "caution": "caution", "ok": "passed"}
_BOUNDARIES = {
    CAPSIZE: "Capsize",
    DECK: "Deck edge",
    OPENING: "Openings",
    BOTTOM: "Bottom",
    WALL: "Walls",
    LANDING: "Gangway",
    BROKEN_LINE: "Lines",
}


def condition_blocks(analysis: Analysis) -> Iterator[Block]:
    if not analysis.conditions or analysis.stability is None:
        return
    yield _verdicts(analysis)
    yield conditions_table(analysis.stability)
    for condition in analysis.stability.conditions[1:]:
        tables = [criteria_table(condition.criteria), flooding_table(condition.flooding)]
        blocks = [condition.problem] if condition.problem else tables
        yield fold(f"Criteria ({condition.name})", blocks)
    yield f"The tables and the figures of the other sections are for {analysis.conditions[0].name!r}."


def _verdicts(analysis: Analysis) -> TextTable:
    assert analysis.stability is not None
    reviews = [condition.review for condition in analysis.conditions if condition.review]
    judged = {utilisation.kind for review in reviews for utilisation in review.assessment.utilisations}
    kinds = [kind for kind in _BOUNDARIES if kind in judged]
    rows = [
        [
            condition.name,
            _VERDICTS[condition.level],
            pass_or_fail(at_rest.passed),
            *(_most_used(condition, kind) for kind in kinds),
        ]
        for condition, at_rest in zip(analysis.conditions, analysis.stability.conditions, strict=True)
    ]
    note = (
        f"The governing condition is {governing_condition(analysis)!r}. A percentage is the share of the "
        "room to that boundary which the worst motion uses. A dash means that it was not judged in motion."
    )
    header = ["Condition", "Verdict", "In still water", *(_BOUNDARIES[kind] for kind in kinds)]
    return TextTable("At rest and in motion", header, rows, note)


def _most_used(condition: JudgedCondition, kind: str) -> str | None:
    if condition.review is None:
        return None
    own = [
        utilisation
        for utilisation in condition.review.assessment.utilisations
        if utilisation.kind == kind and utilisation.event.most != "note"
    ]
    if not own:
        return None
    worst = max(own, key=lambda utilisation: utilisation.used)
    share = "reached" if worst.used >= 1 else f"{math.floor(100 * worst.used)} %"
    return f"{share} ({EVENT_NAMES[worst.event.name]})"
