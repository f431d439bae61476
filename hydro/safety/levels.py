"""How grave a result is."""

from collections.abc import Iterable
from typing import Literal

# "danger": a criterion fails, or it may capsize. "caution": a thin margin, or a result to doubt.
# "ok": checked and passed. "note": a fact that is no verdict.
Level = Literal["danger", "caution", "ok", "note"]
LEVELS: tuple[Level, ...] = ("danger", "caution", "ok", "note")  # gravest first


def gravest(levels: Iterable[Level]) -> Level:
    return min(levels, key=LEVELS.index)


def no_graver(level: Level, most: Level) -> Level:
    """The level, or `most` if that is milder."""
    return max(level, most, key=LEVELS.index)
