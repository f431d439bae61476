"""The findings of all the analyses of a case, gravest first."""

from dataclasses import dataclass

from hydro.bem.findings import accuracy_findings
from hydro.dynamics.findings import motion_findings, parametric_findings
from hydro.dynamics.time_domain.history import outcome, simulation_findings
from hydro.finding import Finding, Level
from hydro.statics.findings import hydrostatics_findings, righting_lever_findings, stability_findings
from hydro.studies.analysis import Analysis
from hydro.studies.comparison.findings import comparison_findings
from hydro.studies.sump.findings import sump_size_findings

_GRAVITY: tuple[Level, ...] = ("danger", "caution", "ok", "note")


@dataclass(frozen=True)
class Verdict:
    """level, headline: of the whole case. A check that was left out never counts as passed.

    warnings: those that no finding repeats.
    """

    level: Level
    headline: str
    safety: list[Finding]
    papers: list[Finding]
    accuracy: list[Finding]
    warnings: list[str]


def verdict_on(analysis: Analysis) -> Verdict:
    safety = sorted(_safety_findings(analysis), key=lambda finding: _GRAVITY.index(finding.level))
    accuracy = accuracy_findings(analysis.own_coefficients)
    papers = comparison_findings(analysis.comparison) if analysis.comparison else []
    level, headline = _headline([*safety, *accuracy], list(analysis.left_out))
    said = [finding.text for finding in (*safety, *accuracy)]
    warnings = [warning for warning in analysis.warnings if warning not in said]
    return Verdict(level, headline, safety, papers, accuracy, warnings)


def _safety_findings(analysis: Analysis) -> list[Finding]:
    found = hydrostatics_findings(analysis.hydrostatics)
    if analysis.stability:
        found += stability_findings(analysis.stability)
    if analysis.righting_lever:
        found += righting_lever_findings(analysis.righting_lever)
    if analysis.own_motions:
        found += motion_findings(analysis.own_motions)
    if analysis.parametric:
        found += parametric_findings(analysis.parametric)
    if analysis.comparison and analysis.comparison.sump:
        found += sump_size_findings(analysis.comparison.sump)
    if analysis.history is not None:
        found += simulation_findings(outcome(analysis.history))
    return found


def _headline(findings: list[Finding], left_out: list[str]) -> tuple[Level, str]:
    def sentence(lead: str, topics: list[str]) -> str:
        return f"{lead}: {'; '.join(topic[0].lower() + topic[1:] for topic in dict.fromkeys(topics))}."

    dangers, cautions = ([each.topic for each in findings if each.level == level] for level in _GRAVITY[:2])
    sentences = [sentence("Danger", dangers) if dangers else "None of the checks that were made fails."]
    sentences += [
        sentence(lead, topics) for lead, topics in (("Take care", cautions), ("Left out", left_out)) if topics
    ]
    return "danger" if dangers else "caution" if cautions or left_out else "ok", " ".join(sentences)
