"""What an analysis has to say in plain words."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hydro.checks.check import Check
from hydro.core.modes import FEW_BODIES
from hydro.safety.levels import Level

# The sources of results, as tables and legends name them.
PAPERS, OPEN_WATER, SUMP = "Papers", "Open water", "Sump"


@dataclass(frozen=True)
class Finding:
    """One or two sentences for an engineer, with the numbers, their units and the margin.

    level: that of its check.
    topic: a few words, such as "Parametric roll".
    """

    level: Level
    topic: str
    text: str


def worded(checks: Iterable[Check]) -> list[Finding]:
    """One finding for each check. Where the bodies of a farm have the same one, these findings are equal."""
    findings = []
    told = [(check, check.words()) for check in checks]
    counts = Counter(topic_and_text for check, topic_and_text in told if check.body)
    for check, (topic, text) in told:
        if check.body and counts[topic, text] > FEW_BODIES:
            topic += f" of {counts[topic, text]} bodies"
        elif check.body:
            topic += f" of {check.body}"
        if check.condition:
            topic += f" ({check.condition})"
        findings.append(Finding(check.level, topic, text))
    return findings
