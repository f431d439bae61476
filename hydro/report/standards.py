"""The verdict of each standard in plain words."""

from collections.abc import Iterable, Sequence

from hydro.core.wording import listed
from hydro.report.finding import Finding
from hydro.safety.assessment import ConditionAssessment
from hydro.safety.criteria import Criterion
from hydro.safety.levels import Level


def standard_findings(conditions: Sequence[ConditionAssessment]) -> list[Finding]:
    """One finding for each standard that any condition is judged by, with all its notes."""
    criteria, findings = [criterion for condition in conditions for criterion in condition.criteria], []
    for standard, notes in notes_by_standard(criteria).items():
        level, verdict = standard_verdict(standard, conditions)
        findings.append(Finding(level, f"Standard {standard}", " ".join([verdict, *notes])))
    return findings


def standard_verdict(standard: str, conditions: Sequence[ConditionAssessment]) -> tuple[Level, str]:
    """A condition in which the pontoon does not float has no criteria of a standard, and meets none."""
    judged, failed, clauses, is_assumed = [], [], [], False
    for condition in conditions:
        own = [criterion for criterion in condition.criteria if criterion.standard == standard]
        missed = [criterion.clause or "" for criterion in own if not criterion.passed]
        is_assumed |= any(criterion.is_assumed for criterion in own)
        clauses += missed
        if own:
            judged.append(repr(condition.name))
        if missed or condition.hydrostatics is None:
            failed.append(repr(condition.name))
    if failed:
        text = "Its rules are not met"
        if len(conditions) > 1:
            text += f" in {listed(failed)}"
        if clauses:
            text += f" ({', '.join(dict.fromkeys(clauses))})"
        return "danger", f"{text}."
    level: Level = "caution" if is_assumed else "ok"
    if len(conditions) == 1:
        return level, "The rules that are checked are met."
    if len(judged) == len(conditions):
        return level, "The rules that are checked are met in every condition."
    return level, f"The rules that are checked are met in {listed(judged)}. It applies in no other condition."


def notes_by_standard(criteria: Iterable[Criterion]) -> dict[str, list[str]]:
    """The notes of each standard, without repeats. Every standard has an entry, even if it has no notes."""
    notes: dict[str, list[str]] = {}
    for criterion in criteria:
        if criterion.standard is not None:
            own = notes.setdefault(criterion.standard, [])
            own += [note for note in criterion.notes if note not in own]
    return notes
