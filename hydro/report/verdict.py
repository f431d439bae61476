"""The findings of all the analyses of a case, gravest first."""

import math
from dataclasses import dataclass, field
from functools import partial

from hydro.mechanics.lines import Catenary
from hydro.report.analysis import Analysis
from hydro.report.findings import damping, motions, simulation, statics, sump, weather
from hydro.report.findings.accuracy import accuracy_findings
from hydro.report.findings.comparison import comparison_findings
from hydro.report.findings.finding import Finding, listed, worded
from hydro.report.findings.limits import limit_findings
from hydro.report.headline import headline
from hydro.report.margins import Margin, margins_of
from hydro.report.supplement import checks_by_capytaine, findings_by_capytaine, supplement_notes
from hydro.safety.accuracy import accuracy_checks
from hydro.safety.check import LEVELS, Check, Level, overall_level
from hydro.safety.events import GROUND, ROCKFALL, SEA, SHAKING
from hydro.safety.half_damping import HALF_DAMPING


@dataclass(frozen=True)
class Verdict:
    """level, headline: of the whole case. A check that was left out never counts as passed.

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


def verdict_on(analysis: Analysis) -> Verdict:
    checks = sorted(_worth_telling(analysis.checks()), key=lambda check: LEVELS.index(check.level))
    words = {**statics.WORDS, **motions.WORDS, **weather.WORDS, **sump.WORDS, **simulation.WORDS}
    words |= damping.WORDS
    words[HALF_DAMPING] = partial(damping.half_damping_words, dict(words))
    safety, accuracy = worded(checks, words), accuracy_findings(analysis.own_coefficients)
    papers = comparison_findings(analysis.comparison) if analysis.comparison else []
    level = overall_level(
        checks + accuracy_checks(analysis.own_coefficients) + checks_by_capytaine(analysis.supplement),
        is_complete=not analysis.left_out,
    )
    not_checked = _not_given(analysis)
    doubts = ["the coefficients miss their tolerance at some frequencies"] * any(
        each.level == "caution" for each in accuracy
    )
    accuracy += (second := findings_by_capytaine(analysis.supplement))
    doubts += ["Capytaine's coefficients differ from ours"] * any(each.level == "caution" for each in second)
    found = list(zip(checks, safety, strict=True))
    margins = margins_of(found, analysis.stability.criteria if analysis.stability else ())
    top = headline(found, margins, doubts, list(analysis.left_out), not_checked)
    still = frozenset(each for check, each in found if check.code in (*statics.WORDS, "gust", "swamped"))
    safety = list(dict.fromkeys(safety)) + supplement_notes(analysis.supplement)
    safety += damping.estimate_findings(analysis.own_motions) if analysis.own_motions else []
    if not_checked:
        safety.append(Finding("note", "Not checked", f"The case gives no {listed(not_checked, 'or')}."))
    said = [finding.text for finding in (*safety, *accuracy)]
    warnings = [warning for warning in analysis.warnings if warning not in said]
    return Verdict(
        level, top, safety, limit_findings(analysis), not_checked, papers, accuracy, warnings, margins, still
    )


def _worth_telling(checks: list[Check]) -> list[Check]:
    """Of a check that passes in several events, only the nearest to failing, and only if none fails."""

    def kind(check: Check) -> tuple[str, str]:
        return check.code, getattr(check.worst_case, "place", "")

    def nearness(check: Check) -> tuple[bool, float]:
        return check.level != "ok", (check.value or 0.0) / (check.limit or 1e-12)

    repeated = [check for check in checks if check.code in weather.WORDS and check.level != "note"]
    nearest = {kind(check): check for check in sorted(repeated, key=nearness)}
    hidden = [check for check in repeated if check.level == "ok" and nearest[kind(check)] is not check]
    return [check for check in checks if check not in hidden and check.code != "no_loads"]


def _not_given(analysis: Analysis) -> list[str]:
    stability, events = analysis.case.stability, analysis.events
    names = [name for name in ("people", "hose", "wind") if getattr(stability, name) is None]
    possible = (SEA, ROCKFALL, GROUND) if SHAKING in events else (SEA,)
    lines = analysis.setup.assembly.system.of_kind(Catenary)
    if unknown := [repr(line.name) for line in lines if math.isinf(line.breaking_load)]:
        names.append(f"breaking load of {listed(unknown)}")
    return names + [weather.EVENT_NAMES[name] for name in possible if name not in events]
