"""What the viscous damping rests on, and what half of it would do."""

from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.report.digits import significant
from hydro.report.findings.finding import Finding, Wordings, Words, listed, worded
from hydro.safety.check import Check
from hydro.safety.given_damping import GIVEN_DAMPING, NOT_COMPARED
from hydro.safety.half_damping import HalfDamping


def half_damping_words(others: Wordings, check: Check) -> Words:
    """others: the words of the checks that may have become worse."""
    found: HalfDamping = check.worst_case
    if found.level is None:
        text = (
            "It is a danger already, so half the viscous damping was not tried."
            if found.full_level == "danger"
            else "Some checks could not be made with half the viscous damping, so its effect is not known."
        )
        return "Half the damping", text
    verdict = "stays the same" if found.level == found.full_level else f"becomes a {found.level}"
    text = f"With half the viscous damping the verdict {verdict}."
    gravest = [each for each in found.worse if each.level == found.worse[0].level]
    if topics := list(
        dict.fromkeys(each.topic[0].lower() + each.topic[1:] for each in worded(gravest, others))
    ):
        text += f" There is then a new {gravest[0].level}: {'; '.join(topics)}."
    if found.level == "danger":
        text += " Measure the damping in a decay test."
    return "Half the damping", text


def _given_damping(check: Check) -> Words:
    given, estimated = (
        listed([f"{significant(100 * getattr(each, name), 2)} % in {each.mode}" for each in check.worst_case])
        for name in ("given", "estimated")
    )
    return "The given damping", (
        f"The case gives {given}, of the critical damping. The estimate from the hull's shape is only "
        f"{estimated}. Too much damping makes the computed motions too small. Unless your values are "
        "measured, replace them with estimate = true in [motions.damping]."
    )


WORDS: Wordings = {
    GIVEN_DAMPING: _given_damping,
    NOT_COMPARED: lambda check: (
        "The given damping",
        f"It could not be compared with an estimate from the hull's shape. {check.worst_case}",
    ),
}


def estimate_findings(result: Seakeeping) -> list[Finding]:
    estimates = {mode: each.estimate for mode, each in result.viscous_damping.items() if each.estimate}
    if not estimates:
        return []
    ratios = listed([f"{significant(100 * each.ratio, 2)} % in {mode}" for mode, each in estimates.items()])
    text = (
        f"It is estimated from the hull's shape. At resonance in the design wave it is {ratios}, of the "
        "critical damping. The true values may be half or twice as large."
    )
    if result.gap_damping:
        text += (
            f" For friction at the resonance of the gaps, set solver.gap_damping = {result.gap_damping:.1g}."
        )
    return [Finding("note", "Viscous damping", text)]
