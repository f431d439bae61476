"""What every kind of check has, and the verdict on many checks."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar, TypeVar

from hydro.safety.levels import Level, gravest, no_graver

Words = tuple[str, str]  # a topic and its text
Kind = TypeVar("Kind", bound="Check")

# The order in which a headline names the checks of one level. What comes nearest to a loss is first.
FUNDAMENTAL, HIDDEN_DANGER, DOUBT, LIMIT, OTHER = range(5)


@dataclass(frozen=True)
class Bar:
    """How a check shows on the report's first screen.

    used: the share of its limit, so that 1 fails; None for a check that has no such share.
    values: the value and its limit in a few words.
    """

    used: float | None = None
    values: str = ""


@dataclass(frozen=True, eq=False)
class Check(ABC):
    """One result with its level. A kind of check adds the fields that it needs, and its `words`.

    body: the name of the one that it is of. condition: its loading condition, if the case has several.
    is_assumed: whether it rests on a load that the case does not give.
    is_capped: whether it would be a danger if the case gave that load.
    is_outranked: whether linear theory would call it a danger, where the simulations have judged it.
    """

    level: Level
    _: KW_ONLY
    body: str = ""
    condition: str = ""
    is_assumed: bool = False
    is_capped: bool = False
    is_outranked: bool = False

    # What a headline says of a danger and of a caution. Without a clause it points to the finding.
    danger_clause: ClassVar[str] = ""
    caution_clause: ClassVar[str] = ""
    usual_rank: ClassVar[int] = OTHER
    is_fundamental: ClassVar[bool] = False  # whether all other dangers follow from a danger of this kind

    @abstractmethod
    def words(self) -> Words:
        """Its topic, and one or two sentences for an engineer with the numbers, units and margin."""

    def clause(self) -> str:
        """What is wrong, as it follows "Danger:" or "Caution:" in a headline."""
        if self.is_capped:
            return "it fails in the assumed waves"
        return self.danger_clause if self.level == "danger" else self.caution_clause

    def bar(self) -> Bar:
        return Bar()

    def rank(self) -> int:
        """Its place in a headline, among the checks of its level."""
        if self.is_fundamental and self.level == "danger":
            return FUNDAMENTAL
        if self.is_capped:
            return HIDDEN_DANGER
        return self.usual_rank

    def no_alarm(self, key: str) -> str:
        """The sentences that follow a failure under a load which the case does not give."""
        if not self.is_capped:
            return ""
        return (
            f" That load is only assumed, so this is not called a danger. Give motions.{key} to make it "
            "count."
        )


@dataclass(frozen=True, eq=False)
class StillWaterCheck(Check):
    """A check that needs no motion."""


@dataclass(frozen=True, eq=False)
class Remark(Check):
    """A check that is nothing but its words."""

    topic: str
    text: str

    def words(self) -> Words:
        return self.topic, self.text


def of_kind(kind: type[Kind], checks: Iterable[Check]) -> list[Kind]:
    return [check for check in checks if isinstance(check, kind)]


def capped(checks: Iterable[Check], most: Level) -> list[Check]:
    """The checks with none graver than `most`, as for a load that the case does not give."""
    milder = []
    for check in checks:
        level = no_graver(check.level, most)
        if level != check.level:
            check = replace(check, level=level, is_capped=check.level == "danger")
        milder.append(check)
    return milder


def overall_level(checks: Iterable[Check], *, is_complete: bool) -> Level:
    """A check that was left out never counts as passed."""
    levels = [check.level for check in checks]
    levels.append("ok" if is_complete else "caution")
    return gravest(levels)


def share_of(load: float, room: float) -> float:
    """For a bar: how much of its room a load uses."""
    return max(load / room, 0.0) if room > 0 else math.inf
