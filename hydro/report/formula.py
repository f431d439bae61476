"""What limits the corrected formula, in plain words."""

from collections.abc import Iterable

from hydro.core.wording import listed
from hydro.papers.corrected import Excess
from hydro.report.finding import Finding

NO_WALLS = (
    "The corrected formula is for open water. It ignores the sump's walls, whose sloshing can move and split "
    "the natural frequencies; solve the case for those."
)
ONLY_FREQUENCIES = (
    "The corrected formula gives natural frequencies only. It has no radiation damping and takes paper C's "
    "wave forces, so motions, margins and thresholds from it may be far too small or too large. They do not "
    "show that the pontoon is safe; solve the case for that."
)

_QUANTITIES = {
    "count": "the number of tubes is {}",
    "gap": "the gap is {} diameters",
    "draft": "the draft is {} diameters",
    "length": "the length is {} diameters",
    "depth": "the depth is {} diameters",
    "depth_in_gaps": "the depth is {} times the gap",
    "list": "heel and trim change the draft at a corner by {} diameters",
    "height": "the centre of gravity is {} diameters above the keel",
    "roll_radius": "the radius of gyration in roll is {} of the breadth",
    "pitch_radius": "the radius of gyration in pitch is {} of the length",
}


def outside_range_in_words(excesses: Iterable[Excess]) -> str:
    """A sentence on how a hull is outside the formula's range. It is empty for a hull within it."""
    parts = []
    for excess in excesses:
        quantity = _QUANTITIES[excess.quantity].format(f"{excess.value:.3g}")
        bound = "at least" if excess.value < excess.limit else "at most"
        parts.append(f"{quantity} ({bound} {excess.limit:g})")
    if not parts:
        return ""
    start = "This pontoon is outside the range of the corrected formula, which may be far off here"
    return f"{start}: {listed(parts)}."


def without_assurance(findings: Iterable[Finding]) -> list[Finding]:
    """Keep the findings on motions by the formula that promise no margin, and say why others are missing."""
    kept = [
        finding for finding in findings if finding.level == "danger" or finding.topic == "Natural frequencies"
    ]
    return [Finding("caution", "Safety is not judged", ONLY_FREQUENCIES), *kept]
