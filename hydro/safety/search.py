"""The value of one quantity, nearest to a failing one, at which a pontoon passes its checks."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cache, partial

from hydro.core.errors import InputError
from hydro.safety.check import Check
from hydro.safety.review import SIMULATED, STILL_WATER, Review

# The review of a pontoon at a value. It is rough unless asked to be exact, and then may take a long solve.
Variants = Callable[[float, bool], Review]
Test = Callable[[Review], list[Check]]

AFLOAT = "floating upright"
# The codes of the dangers that a review finds, or finds again.
REVIEWED = (
    "criterion",
    "gust",
    "swamped",
    "weather",
    "openings",
    "clearance",
    "simulated",
    "parametric",
    "parametric_undamped",
    "parametric_sea",
)
_TOLERANCE = 0.015  # of the value
_FIRST_STEPS = (0.03, 0.08, 0.18, 0.35, 0.6, 1.0)  # of the way to the end, where that is not known to pass
_STEPS_BACK = (0.015, 0.03, 0.06, 0.12, 0.25, 0.5, 1.0)  # of the value, before each exact review


def subject(check: Check) -> str:
    """What fails: a criterion's name, or a check's code."""
    if check.code == "criterion":
        return str(check.worst_case.name)
    return f"parametric {check.mode}" if check.code.startswith("parametric") else check.code


@dataclass(frozen=True)
class Found:
    """value: at which an exact review passes; None if there is none.

    cause: what fails just beyond it; empty if nothing does.
    uncured: the failures that remain at `value`, of those that may.
    """

    value: float | None
    cause: str
    uncured: frozenset[str] = frozenset()


class Search:
    """From `start` towards `end`, one part of the review at a time: most pass where an earlier one has led.

    scale: a size of the value below which its digits do not matter.
    is_safe_at_end: whether `end` is known to pass.
    may_remain: failures that are set aside if no value cures them.
    """

    def __init__(
        self,
        variants: Variants,
        start: float,
        end: float,
        scale: float,
        *,
        is_safe_at_end: bool = False,
        may_remain: Collection[str] = (),
    ) -> None:
        self._variants, self._end, self._scale = cache(variants), end, scale
        self._is_safe_at_end, self._may_remain = is_safe_at_end, may_remain
        self._value, self._cause, self._uncured = self._rounded(start), "", frozenset[str]()
        self._is_in_waves = False

    def run(self) -> Found:
        if not self._walk(lambda review: []):
            return Found(None, self._cause)
        for name in self._variants(self._value, False).parts():
            if not name.startswith(SIMULATED) and not self._walk(_part(name), name):
                return Found(None, self._cause)
        for step in _STEPS_BACK:
            if self._is_in_waves:  # another solve, to another tolerance, must come to the same verdict
                self._value = self._towards_end(step * max(abs(self._value), self._scale))
            if (failure := self._first_failure()) is None:
                return Found(self._value, self._cause, self._uncured)
            name, self._cause, test = failure
            self._is_in_waves = True
            if self._value == self._end or not self._walk(test, name):
                break
        return Found(self._end if self._is_safe_at_end else None, self._cause)

    def _first_failure(self) -> tuple[str, str, Test] | None:
        """Of the exact review: the part, what fails, and the shortest test that shows it."""
        if self._value == self._end and self._is_safe_at_end:
            return None
        if self._fails(lambda review: [], self._value):
            return STILL_WATER, AFLOAT, lambda review: []
        for name, part in self._variants(self._value, True).parts().items():
            if name.startswith(SIMULATED) and self._uncured:
                continue
            if check := next(self._dangers(part()), None):
                if check.code != "simulated":
                    return name, subject(check), _part(name)
                attempt = check.worst_case.result.attempt
                return name, subject(check), partial(Review.simulated, name=attempt.event, only=attempt)
        return None

    def _walk(self, test: Test, name: str = STILL_WATER) -> bool:
        """Move on to the nearest value that passes `test`; False if there is none."""
        unsafe = self._value
        if not (failures := self._fails(test, unsafe)):
            return True
        safe = self._end
        for step in () if self._is_safe_at_end else _FIRST_STEPS:
            safe = self._towards_end(step * abs(self._end - self._value))
            if not (found := self._fails(test, safe)):
                break
            # Where it no longer floats, as against a wall, the last failure is the one that stays.
            unsafe, failures = safe, failures if found == [AFLOAT] else found
        else:
            if not self._is_safe_at_end:
                if not (lasting := frozenset(failures).intersection(self._may_remain) - {AFLOAT}):
                    self._cause = failures[0]
                    return False
                self._uncured |= lasting
                return self._walk(test, name)
        while abs(safe - unsafe) > _TOLERANCE * max(abs(safe), self._scale):
            if (middle := self._rounded((safe + unsafe) / 2)) in (safe, unsafe):
                break
            found = self._fails(test, middle)
            safe, unsafe, failures = (safe, middle, found) if found else (middle, unsafe, failures)
        self._value, self._cause, self._is_in_waves = safe, failures[0], not name.startswith(STILL_WATER)
        return True

    def _fails(self, test: Test, value: float) -> list[str]:
        try:
            review = self._variants(value, False)
        except InputError:  # it sinks, lies aground or touches a wall
            return [AFLOAT]
        return [AFLOAT] if review.body.capsized else [subject(check) for check in self._dangers(test(review))]

    def _dangers(self, checks: list[Check]) -> Iterator[Check]:
        return (check for check in checks if check.level == "danger" and subject(check) not in self._uncured)

    def _towards_end(self, distance: float) -> float:
        gap = self._end - self._value
        return (
            self._end if distance >= abs(gap) else self._rounded(self._value + math.copysign(distance, gap))
        )

    def _rounded(self, value: float) -> float:
        """To the three digits that a report shows, so that the value that is shown is the one that passed."""
        return round(value, 2 - math.floor(math.log10(max(abs(value), self._scale))))


def _part(name: str) -> Test:
    return lambda review: review.parts()[name]()
