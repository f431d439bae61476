"""The verdict on the sump in plain words."""

from hydro.papers.comparison.sump import Side, SumpComparison, sump_size_checks
from hydro.papers.comparison.sump_sizes import TO_AVOID
from hydro.report.digits import significant
from hydro.report.findings.finding import Finding, Wordings, Words, worded
from hydro.safety.check import Check


def sump_size_findings(comparison: SumpComparison) -> list[Finding]:
    return worded(sump_size_checks(comparison), WORDS)


def _size(check: Check) -> Words:
    mode, side, sizes = check.mode, check.worst_case, check.worst_case.sizes_to_avoid
    ranges = " and ".join(f"{low:.1f} to {high:.1f} m" for low, high in sizes.to_avoid)
    limit = f"{TO_AVOID:g} times the {sizes.following:.0f} of a hull that only follows the sloshing"
    if ranges:
        text = f"Avoid {side.name}s of {ranges}: there the peak of {mode} per unit tilt is over {limit}."
    else:
        tried = f"{sizes.size[0]:.1f} to {sizes.size[-1]:.1f} m"
        text = f"At no {side.name} from {tried} is the peak of {mode} per unit tilt over {limit}."
    return f"Sump {side.name}", f"{text} This sump has {side.size:g} m."


WORDS: Wordings = {"sump_size": _size}


def sump_paper_findings(verdict: SumpComparison) -> list[Finding]:
    return [
        Finding("note", f"Paper C's sump wave, {mode}", _against_paper(mode, side))
        for mode, side in verdict.sides.items()
    ]


def _against_paper(mode: str, side: Side) -> str:
    first, second = side.sloshing_frequencies[:2]
    text = (
        f"Along the {side.name} the paper has a wave of {side.paper_frequency:.3f} rad/s, which is no mode "
        f"of the basin: the first two are {first:.3f} and {second:.3f} rad/s."
    )
    if side.paper_factor is None or side.peak_factor is None:
        return text
    return (
        f"{text} It gives {mode} a dynamic factor of {significant(side.paper_factor, 3)}; when the sump is "
        f"shaken, {mode} per unit tilt peaks at {significant(side.peak_factor, 3)}, "
        f"at {side.peak_frequency:.3f} rad/s."
    )
