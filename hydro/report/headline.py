"""The verdict in one or two sentences."""

import math

from hydro.report.digits import significant
from hydro.report.findings.finding import Finding
from hydro.report.margins import Margin, flooding_outcome
from hydro.safety.check import LEAST_SPARE, Check
from hydro.safety.given_damping import GIVEN_DAMPING
from hydro.safety.half_damping import HALF_DAMPING

# What a caution means, as the end of "Safe in the given conditions, but ...".
_CLAUSES = {
    "criteria_passed": "a criterion passes with under 5 % to spare",
    "initial_stability": "its metacentric height is very small",
    "heeling": "a sudden load puts its deck edge under water",
    "flooded": "its deck edge goes under water if a float floods",
    "deck": "its deck only just stays dry",
    "openings": "water comes near its openings",
    "clearance": "it has little room to move",
    "weather": "it has little stability left in motion",
    "resonance": "it has a strong resonance",
    "random": "it swings far in the random sea",
    "parametric": "higher waves start a parametric motion",
    "parametric_bounded": "waves start a parametric motion",
    "parametric_beyond_reach": "the steepest waves come near a parametric threshold",
    "parametric_sea": "a higher sea starts a parametric motion",
    "sump_size": "its sump has a size to avoid",
    "simulation": "the simulation comes near a capsize",
    "contact": "it strikes in the simulation",
    "mooring": "its mooring has no damping",
    "few_headings": "not every heading was judged",
}
# With these, too little is known to call it safe.
_DOUBTS = (
    "mooring",
    "few_headings",
    "motions_left_out",
    "parametric_left_out",
    "contact",
    "simulation",
    "submerged",
    HALF_DAMPING,
)


def headline(
    found: list[tuple[Check, Finding]],
    margins: list[Margin],
    doubts: list[str],
    left_out: list[str],
    not_checked: list[str],
) -> str:
    """doubts: a clause for each way in which the coefficients are less exact than was asked."""
    cautions = [(check, finding) for check, finding in found if check.level == "caution"]
    if dangers := [finding.topic for check, finding in found if check.level == "danger"]:
        sentences = [danger_sentence(dangers)]
    else:
        is_sure = not left_out and not any(_is_grave(check) or check.code in _DOUBTS for check, _ in cautions)
        start = "Safe in the given conditions" if is_sure else "No danger was found"
        clauses = list(dict.fromkeys(_clause(*each) for each in sorted(cautions, key=_gravity)))
        clauses += doubts
        more = (
            f" There {'is 1 more caution' if len(clauses) == 3 else f'are {len(clauses) - 2} more cautions'}."
            * (len(clauses) > 2)
        )
        sentences = [
            f"{start}, but {', and '.join(clauses[:2])}.{more}" if clauses else f"{start}{_nearest(margins)}."
        ]
        if any(_is_danger_at_half(check) for check, _ in found if check.level == "note"):
            sentences.append("With half the given damping it would be a danger.")
        sentences += [_too_much_damping(check) for check, _ in found if check.code == GIVEN_DAMPING]
    for lead, topics in (("Left out", left_out), ("Not checked", [] if dangers else not_checked)):
        sentences += [_sentence(lead, topics)] if topics else []
    return " ".join(sentences)


def danger_sentence(topics: list[str]) -> str:
    names = list(map(_lower, dict.fromkeys(topics)))
    return f"Danger: it fails the {'check' if len(names) == 1 else 'checks'} of {'; '.join(names)}."


def _nearest(margins: list[Margin]) -> str:
    used, name = max(((each.used or 0.0, each.name) for each in margins), default=(0.0, ""))
    return (
        f"; the check nearest to its limit is {_lower(name)}, at {math.floor(100 * used)} %" if used else ""
    )


def _too_much_damping(check: Check) -> str:
    first = check.worst_case[0]
    return (
        f"The given damping of {first.mode} is {significant(first.given / first.estimated, 2)} times the "
        "estimate from the hull's shape, so the true motions may be larger."
    )


def _is_danger_at_half(check: Check) -> bool:
    return check.code == HALF_DAMPING and check.worst_case.level == "danger"


def _is_grave(check: Check) -> bool:
    """Whether a caution is so near a danger that the pontoon must not be called safe."""
    used = (check.value or 0.0) / (check.limit or 1e-12)
    is_near = check.code in ("weather", "openings", "clearance") and used > 1 - LEAST_SPARE
    is_wet = check.code == "deck" and (check.value or 0.0) >= (check.limit or 0.0)
    return check.is_capped or check.code == "parametric_bounded" or is_near or is_wet


def _gravity(pair: tuple[Check, Finding]) -> int:
    check = pair[0]
    return (
        0 if _is_grave(check) else 1 if check.code in ("criteria_passed", "lost_by_flooding", *_DOUBTS) else 2
    )


def _clause(check: Check, finding: Finding) -> str:
    if check.is_capped:
        return "it fails in the assumed waves"
    if _is_danger_at_half(check):
        return "it would be a danger with half the estimated damping"
    if check.code == "deck" and _is_grave(check):
        return "water comes on deck"
    if check.code == "lost_by_flooding":
        return f"it {flooding_outcome(check)} if a float floods"
    return _CLAUSES.get(check.code, f"see the finding on {_lower(finding.topic)}")


def _sentence(lead: str, topics: list[str]) -> str:
    return f"{lead}: {'; '.join(map(_lower, dict.fromkeys(topics)))}."


def _lower(topic: str) -> str:
    return topic[0].lower() + topic[1:]
