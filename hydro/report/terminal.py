"""What `hydro run` says: the statics before the solve, and a short conclusion at the end."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hydro.checks.conditions import verdict_in_words
from hydro.core.wording import listed
from hydro.papers.comparison.compare import Comparison
from hydro.report.analysis import Analysis, BodiesAnalysis, Judged
from hydro.report.assembly import body_motion_findings, interaction_findings
from hydro.report.comparison import comparable
from hydro.report.finding import Finding
from hydro.report.limits import limits_in_words, scope_of_limits
from hydro.report.statics import body_findings, stability_findings
from hydro.report.text_table import TextTable
from hydro.report.verdict import Verdict
from hydro.safety.assessment import StabilityAssessment
from hydro.statics.assembly import Assembly
from hydro.statics.hydrostatics import Hydrostatics

WIDTH, LINES = 80, 15
_INDENT = 10
_LABELS = {"danger": "DANGER", "caution": "Caution"}
_BODIES_IN_FULL = 3
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(m|kg|s|rad|k?N)\b)")


@dataclass(frozen=True)
class _Topic:
    """Each of the `details` has its name in `names`, which stands for it where there is no room."""

    label: str
    names: tuple[str, ...]
    details: tuple[str, ...] = ()
    in_full: int = 0

    def rows(self) -> Iterator[tuple[str, str]]:
        yield from ((self.label, text) for text in self.details[: self.in_full])
        rest = dict.fromkeys(name.rstrip(".") for name in self.names[self.in_full :])
        if rest:
            also = "Also: " if self.in_full else ""
            yield self.label, f"{also}{'. '.join(rest)}."


def statics_table(
    assembly: Assembly, results: dict[str, Hydrostatics], stability: StabilityAssessment | None = None
) -> TextTable:
    """The floating position, and the checks in still water."""
    findings = body_findings(assembly, results)
    if stability:
        findings += [finding for finding in stability_findings(stability) if finding.level != "note"]
    if len(results) > _BODIES_IN_FULL:
        findings = [finding for finding in findings if finding.level != "ok"]
    rows = []
    for finding in findings:
        if finding.level not in _LABELS:
            text = finding.text if assembly.is_one_hull else _in_full(finding)
            rows.append(("Statics", text))
    if stability is not None and len(stability.conditions) > 1:
        rows.insert(0, ("Statics", f"In the condition {stability.conditions[0].name!r}:"))
        rows.append(("Statics", verdict_in_words(stability)))
    rows += [
        (label, _in_full(finding))
        for level, label in _LABELS.items()
        for finding in findings
        if finding.level == level
    ]
    return TextTable("", ("", ""), rows)


def early_table(headline: str) -> TextTable:
    """The verdict, while the limits are still being searched."""
    return TextTable("", ("", ""), [("Judged", headline), ("Judged", "The limits and the report follow.")])


def conclusion_table(analysis: Analysis | BodiesAnalysis, verdict: Verdict) -> TextTable:
    """About `LINES` lines. Every danger, caution, warning and omission is named, however many there are."""
    findings = [*verdict.safety, *verdict.accuracy]
    dangers, cautions = ([finding for finding in findings if finding.level == level] for level in _LABELS)
    said = [finding.text for finding in (*dangers, *cautions)]
    warnings = tuple(text for text in analysis.warnings if text not in said)
    left_out = analysis.left_out | analysis.supplement.omitted
    topics = {
        "verdict": _always("Verdict", [verdict.headline]),
        "dangers": _of_findings("DANGER", dangers),
        "cautions": _of_findings("Caution", cautions),
    }
    if isinstance(analysis, Analysis):
        topics |= _of_limits(analysis, verdict) | _of_free_hull(analysis)
    elif analysis.review:
        topics |= _of_limits(analysis, verdict) | _of_bodies(analysis)
    else:
        topics |= _of_bodies(analysis)
    topics["left out"] = _of_omissions(left_out, verdict.not_checked)
    topics["warnings"] = _Topic("Warning", tuple(map(_opening, warnings)), warnings)
    # What room is left goes to the details, in this order. The first danger is always explained.
    for key in (key for key in ("dangers", "warnings", "left out", "cautions", "results") if key in topics):
        for count in range(topics[key].in_full + 1, len(topics[key].details) + 1):
            longer = topics | {key: replace(topics[key], in_full=count)}
            if (key, count) == ("dangers", 1) or len(lines_of(_table(longer.values()))) <= LINES:
                topics = longer
    return _table(topics.values(), analysis.case.name)


def lines_of(table: TextTable) -> list[str]:
    """Each text beside its label. A label is not repeated, unless it is that of a danger."""
    lines, last = [], ""
    for label, text in table.rows:
        start = label if label != last or label == _LABELS["danger"] else ""
        joined = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
        wrapped = textwrap.wrap(
            joined, WIDTH, initial_indent=start.ljust(_INDENT), subsequent_indent=" " * _INDENT
        )
        lines += [line.replace("\N{NO-BREAK SPACE}", " ") for line in wrapped]
        last = label
    return lines


def last_line(page: Path, is_verbose: bool) -> str:
    line = "Report".ljust(_INDENT) + str(page)
    if not is_verbose:
        line += "  (--verbose prints every finding)"
    return line


def all_findings(summary: Mapping[str, Any]) -> list[Finding]:
    """All that the conclusion leaves out or shortens."""
    findings = [Finding(**finding) for finding in summary["findings"]]
    said = [finding.text for finding in findings]
    findings += [Finding("note", f"Left out: {topic}", why) for topic, why in summary["left_out"].items()]
    return findings + [Finding("note", "Warning", text) for text in summary["warnings"] if text not in said]


def _table(topics: Iterable[_Topic], title: str = "") -> TextTable:
    return TextTable(title, ("", ""), (row for topic in topics for row in topic.rows()))


def _always(label: str, texts: list[str]) -> _Topic:
    return _Topic(label, tuple(texts), tuple(texts), len(texts))


def _of_findings(label: str, findings: list[Finding]) -> _Topic:
    return _Topic(label, tuple(finding.topic for finding in findings), tuple(map(_in_full, findings)))


def _of_omissions(reasons: dict[str, str], not_checked: list[str]) -> _Topic:
    """What was left out, and why. A reason that several share is given once."""
    topics = {why: "; ".join(topic for topic in reasons if reasons[topic] == why) for why in reasons.values()}
    details = tuple(f"{names}: {why}" for why, names in topics.items())
    names = list(topics.values())
    if not_checked:
        names.append(f"The case gives no {listed(not_checked, 'or')}")
    return _Topic("Left out", tuple(names), details)


def _in_full(finding: Finding) -> str:
    return f"{finding.topic}: {finding.text}"


def _opening(warning: str) -> str:
    """Its first sentence. The whole of it is on standard error and in the report."""
    return warning.split(". ")[0]


def _of_bodies(analysis: BodiesAnalysis) -> dict[str, _Topic]:
    notes = interaction_findings(analysis.interaction)
    if analysis.motions:
        notes += [finding for finding in body_motion_findings(analysis.motions) if finding.level == "note"]
    return {"results": _Topic("Results", (), tuple(map(_in_full, notes)))}


def _of_limits(analysis: Judged, verdict: Verdict) -> dict[str, _Topic]:
    remedies = [advice.text for advice in verdict.advice if advice.topic != "Limits"]
    return {
        "remedies": _always("Remedy", remedies),
        "limits": _always("Limits", [_limits(analysis)]),
    }


def _of_free_hull(analysis: Analysis) -> dict[str, _Topic]:
    texts = _papers(analysis.comparison) if analysis.comparison else []
    return {"papers": _always("Papers", texts)}


def _limits(analysis: Judged) -> str:
    limits = analysis.limits
    if limits is None:
        return "The limits and the remedies were not computed."
    text = f"{scope_of_limits(analysis)} {limits_in_words(limits)}".strip()
    if limits.wave_height is None:
        return f"{text} This holds in still water only."
    if analysis.has_borrowed:
        text += " With stored coefficients, these limits are approximate."
    return text


def _papers(result: Comparison) -> list[str]:
    compared = comparable(result)
    ratios = compared.added_mass_ratios()
    errors = [
        abs(sides.analytic / sides.bem - 1)
        for sides in compared.frequencies.values()
        if sides.analytic and sides.bem
    ]
    sentences = []
    if ratios:
        ratios[0] = ratios[0].replace(" in ", " times paper B's in ")
        start = f"{compared.where.capitalize()} the" if result.domain == "sump" else "The"
        sentences.append(f"{start} computed added mass is {listed(ratios)}.")
    if errors:
        sentences.append(f"The papers' natural frequencies are off by up to {100 * max(errors):.0f} %.")
    return [" ".join(sentences) or "No natural frequency was found at which to compare them."]
