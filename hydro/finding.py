"""What an analysis has to say in plain words."""

from dataclasses import dataclass
from typing import Literal

Level = Literal["danger", "caution", "ok", "note"]


@dataclass(frozen=True)
class Finding:
    """One or two sentences for an engineer, with the numbers, their units and the margin.

    level: "danger" (a criterion fails, or it may capsize), "caution" (a thin margin, or a result to
        doubt), "ok" (checked and passed) or "note" (a fact that is no verdict).
    topic: a few words, such as "Parametric roll".
    """

    level: Level
    topic: str
    text: str


def listed(parts: list[str]) -> str:
    """As "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
