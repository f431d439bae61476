"""The findings of all the analyses of a case, gravest first."""

from dataclasses import dataclass

from hydro.dynamics.time_domain.history import outcome
from hydro.papers.comparison.sump import sump_size_checks
from hydro.report.analysis import Analysis
from hydro.report.findings import motions, simulation, statics, sump
from hydro.report.findings.accuracy import accuracy_findings
from hydro.report.findings.comparison import comparison_findings
from hydro.report.findings.finding import Finding, worded
from hydro.safety.accuracy import accuracy_checks
from hydro.safety.check import LEVELS, Check, Level, overall_level
from hydro.safety.motions import motion_checks, parametric_checks, simulation_checks
from hydro.safety.still_water import hydrostatics_checks, righting_lever_checks, stability_checks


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
    checks = sorted(_checks(analysis), key=lambda check: LEVELS.index(check.level))
    safety = worded(checks, {**statics.WORDS, **motions.WORDS, **sump.WORDS, **simulation.WORDS})
    accuracy = accuracy_findings(analysis.own_coefficients)
    papers = comparison_findings(analysis.comparison) if analysis.comparison else []
    level = overall_level(
        checks + accuracy_checks(analysis.own_coefficients), is_complete=not analysis.left_out
    )
    headline = _headline([*safety, *accuracy], list(analysis.left_out))
    said = [finding.text for finding in (*safety, *accuracy)]
    warnings = [warning for warning in analysis.warnings if warning not in said]
    return Verdict(level, headline, safety, papers, accuracy, warnings)


def _checks(analysis: Analysis) -> list[Check]:
    found = hydrostatics_checks(analysis.hydrostatics)
    if analysis.stability:
        found += stability_checks(analysis.stability)
    if analysis.righting_lever:
        found += righting_lever_checks(analysis.righting_lever)
    if analysis.own_motions:
        found += motion_checks(analysis.own_motions)
    if analysis.parametric:
        found += parametric_checks(analysis.parametric)
    if analysis.comparison and analysis.comparison.sump:
        found += sump_size_checks(analysis.comparison.sump)
    if analysis.history is not None:
        found += simulation_checks(outcome(analysis.history))
    return found


def _headline(findings: list[Finding], left_out: list[str]) -> str:
    def sentence(lead: str, topics: list[str]) -> str:
        return f"{lead}: {'; '.join(topic[0].lower() + topic[1:] for topic in dict.fromkeys(topics))}."

    dangers, cautions = ([each.topic for each in findings if each.level == level] for level in LEVELS[:2])
    sentences = [sentence("Danger", dangers) if dangers else "None of the checks that were made fails."]
    sentences += [
        sentence(lead, topics) for lead, topics in (("Take care", cautions), ("Left out", left_out)) if topics
    ]
    return " ".join(sentences)
