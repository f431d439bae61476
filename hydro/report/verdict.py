"""The findings of all the analyses of a case, gravest first."""

import math
from dataclasses import dataclass, field

from hydro.checks.check import Check, StillWaterCheck, of_kind
from hydro.checks.in_motion import EVENT_NAMES, InMotion
from hydro.checks.stability import HighestCenter, LoadsNotGiven
from hydro.core.wording import listed
from hydro.mechanics.lines import Catenary
from hydro.report import assembly, damping
from hydro.report.analysis import Analysis, BodiesAnalysis, Judged, Supplement
from hydro.report.coefficients import accuracy_findings, findings_by_capytaine
from hydro.report.comparison import comparison_findings
from hydro.report.drift import mean_load_findings, slow_drift_findings
from hydro.report.finding import Finding, worded
from hydro.report.headline import headline
from hydro.report.limits import limit_findings
from hydro.report.margins import Margin, margins_of
from hydro.safety.criteria import Criterion
from hydro.safety.events import GROUND, ROCKFALL, SEA
from hydro.safety.levels import LEVELS, Level


@dataclass(frozen=True)
class Verdict:
    """All that a run has to say, in words.

    level, headline: of the whole case. A check that was left out never counts as passed.
    advice: the remedies and the limits.
    not_checked: the loads that the case does not give.
    warnings: those that no finding repeats.
    margins: of every check that has a verdict. in_still_water: those of the `safety` that need no motion.
    """

    level: Level
    headline: str
    safety: list[Finding]
    advice: list[Finding]
    not_checked: list[str]
    papers: list[Finding]
    accuracy: list[Finding]
    warnings: list[str]
    margins: list[Margin] = field(default_factory=list)
    in_still_water: frozenset[Finding] = frozenset()


def verdict_on(analysis: Analysis | BodiesAnalysis) -> Verdict:
    """It words the checks and their level, and changes neither."""
    checks = sorted(_worth_telling(analysis), key=lambda check: LEVELS.index(check.level))
    told = list(zip(checks, worded(checks), strict=True))
    own, second = accuracy_findings(analysis.own_coefficients), findings_by_capytaine(analysis.supplement)
    doubts = []
    if any(finding.level == "caution" for finding in own):
        doubts.append("the coefficients miss their tolerance at some frequencies")
    if any(finding.level == "caution" for finding in second):
        doubts.append("Capytaine's coefficients differ from ours")
    not_checked = _not_given(analysis)
    margins = margins_of(told, _criteria(analysis))
    top = headline(analysis, told, margins, doubts, not_checked)
    safety, papers = list(dict.fromkeys(finding for _, finding in told)), []
    if isinstance(analysis, BodiesAnalysis):
        safety += assembly.interaction_findings(analysis.interaction)
        if analysis.motions:
            safety += assembly.load_findings(analysis.motions)
    elif analysis.comparison:
        papers = comparison_findings(analysis.comparison)
    safety += supplement_notes(analysis.supplement)
    if isinstance(analysis, Analysis) and analysis.own_motions:
        safety += damping.estimate_findings(analysis.own_motions)
    if not_checked:
        safety.append(Finding("note", "Not checked", f"The case gives no {listed(not_checked, 'or')}."))
    said = [finding.text for finding in (*safety, *own, *second)]
    return Verdict(
        level=analysis.level,
        headline=top,
        safety=safety,
        advice=limit_findings(analysis),
        not_checked=not_checked,
        papers=papers,
        accuracy=own + second,
        warnings=[warning for warning in analysis.warnings if warning not in said],
        margins=margins,
        in_still_water=frozenset(finding for check, finding in told if isinstance(check, StillWaterCheck)),
    )


def _criteria(analysis: Judged) -> dict[str, tuple[Criterion, ...]]:
    """The criteria by the name of each loading condition that floats. It is "" if the case has none."""
    if isinstance(analysis, Analysis) and analysis.stability is not None and analysis.conditions:
        conditions = analysis.stability.conditions
        return {condition.name: condition.criteria for condition in conditions if not condition.problem}
    if analysis.review is None:
        return {}
    return {"": analysis.review.assessment.criteria}


def _worth_telling(analysis: Judged) -> list[Check]:
    """The checks to show. A boundary that passes in all its events shows only the nearest to failing.

    With limits, the highest centre of gravity is the one that counts the waves.
    """
    moving = [check for check in of_kind(InMotion, analysis.checks) if check.level != "note"]
    moving.sort(key=lambda check: (check.level != "ok", check.utilisation.used))
    nearest = {check.utilisation.key: check for check in moving}
    hidden: list[Check] = [*of_kind(LoadsNotGiven, analysis.checks)]
    for check in moving:
        if (
            check.level == "ok"
            and nearest[check.utilisation.key] is not check
            and not check.utilisation.probability
        ):
            hidden.append(check)
    if analysis.limits:
        hidden += of_kind(HighestCenter, analysis.checks)
    return [check for check in analysis.checks if check not in hidden]


def _not_given(analysis: Judged) -> list[str]:
    case = analysis.case
    if isinstance(analysis, BodiesAnalysis) and analysis.review is None:
        return []
    names = [name for name in ("people", "hose", "wind") if getattr(case.stability, name) is None]
    lines = analysis.setup.assembly.system.of_kind(Catenary)
    if "hose" in names and any("hose" in line.name.lower() for line in lines):
        names.remove("hose")
    unknown = [repr(line.name) for line in lines if math.isinf(line.breaking_load)]
    if unknown:
        names.append(f"breaking load of {listed(unknown)}")
    possible = (SEA, ROCKFALL, GROUND) if case.sump else (SEA,)
    return names + [EVENT_NAMES[name] for name in possible if getattr(case.motions, name) is None]


def supplement_notes(supplement: Supplement) -> list[Finding]:
    omitted = [
        Finding("note", f"{topic} is left out", reason) for topic, reason in supplement.omitted.items()
    ]
    return mean_load_findings(supplement.mean_loads) + slow_drift_findings(supplement.slow_drift) + omitted
