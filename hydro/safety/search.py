"""The value of one quantity at which a design first fails, or first passes.

The search follows the worst situations that it knows, which is quick. Only the whole assessment accepts a
value. If that finds another failure, the search follows that one too.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import lru_cache

from hydro.core.errors import ConvergenceError, InputError
from hydro.safety.policy import LIMIT_TOLERANCE
from hydro.safety.verdict import Assessment, Design, assess_to_first_danger
from hydro.statics.boundaries import LOSSES

AFLOAT, NOT_MADE = "floating upright", "not made"
_TOWARDS_A_CURE = (0.04, 0.1, 0.2, 0.35, 0.6, 1.0)  # of the way to the end


@dataclass(frozen=True)
class SearchResult:
    """value: at which the whole assessment passes; None if there is none.
    cause: what fails just beyond it; empty if nothing does.
    uncured: the failures that remain at `value`, of those that may.
    """

    value: float | None
    cause: str
    uncured: frozenset[str] = frozenset()


class LimitSearch:
    """designs: the design at a value. Its water's forces may be rough, unless they are asked to be exact.
    base: the assessment of the case itself. scale: a size of the value below which its digits do not matter.
    """

    def __init__(self, designs: Callable[[float, bool], Design], base: Assessment, scale: float) -> None:
        self._designs = lru_cache(maxsize=1)(designs)
        self._scale = scale
        self._leads, self._may_omit = base.leads, base.not_made.keys()
        self._ignored = self._remaining = frozenset[str]()
        self._failed_events: frozenset[str] | None = None  # of the last failure; none for a criterion

    def outwards(self, start: float, end: float, step: Callable[[float], float]) -> SearchResult:
        """Search from a `start` that passes to the first failure, with the whole assessment at each step.

        step: its length, from the value that has been reached.
        """
        passed, cause = [start], ""
        while passed[-1] != end:
            value = self._towards(passed[-1], end, step(passed[-1]))
            if failures := self._whole(value, is_exact=value == end):
                cause = failures[0]
                break
            passed.append(value)
        back, first_step = LIMIT_TOLERANCE, math.inf
        while cause:
            limit, cause = self._between(passed[-1], value, cause, start, first_step)
            if limit == start or not (failures := self._checked(limit)):
                return SearchResult(limit, cause)
            value = self._back(limit, start, back)
            cause = failures[0]
            back *= 2
            first_step = back  # what the search has missed seldom begins much earlier
            passed = [start, *(safe for safe in passed if abs(safe - start) < abs(value - start))]
        return SearchResult(passed[-1], "")

    def towards_a_cure(self, start: float, end: float, may_remain: Collection[str] = ()) -> SearchResult:
        """Search from a `start` that fails to the nearest value that passes.

        may_remain: failures that are set aside if they last to the `end`.
        """
        result = self._nearest_pass(start, end)
        if result.value is None and result.cause in may_remain and result.cause not in self._ignored:
            self._ignored |= {result.cause}
            if set(may_remain) - self._ignored:
                return self.towards_a_cure(start, end, may_remain)
        return result

    def failure_at(self, value: float) -> str:
        """What fails at that value; empty if nothing does."""
        return next(iter(self._whole(value)), "")

    def _nearest_pass(self, start: float, end: float) -> SearchResult:
        unsafe, cause, back = start, "", 0.0
        for share in _TOWARDS_A_CURE:
            far = end if share == 1 else self.rounded(start + share * (end - start))
            while not (failures := self._followed(far)):
                value, cause = self._between(far, unsafe, cause or self._cause_at(unsafe), far)
                value = self._back(value, far, back)
                if not (failures := self._checked(value)):
                    return SearchResult(value, cause, self._remaining)
                if value == far:
                    break
                unsafe = value
                cause = failures[0]
                back = max(2 * back, LIMIT_TOLERANCE)
            # Where it no longer floats, as against a wall, the last failure is the one that stays.
            if not cause or failures != (AFLOAT,):
                cause = failures[0]
            unsafe = far
        return SearchResult(None, cause)

    def _between(
        self, safe: float, unsafe: float, cause: str, furthest_back: float, step: float = math.inf
    ) -> tuple[float, str]:
        """Bisect, for the last failure alone.

        A motion's limit is moved back, since another solve must come to the same verdict.
        step: the longest first step from the `unsafe` end, as a share of the value. It doubles each time.
        """
        while abs(safe - unsafe) > LIMIT_TOLERANCE * max(abs(safe), self._scale):
            middle = self._back(unsafe, self.rounded((safe + unsafe) / 2), step)
            if middle in (safe, unsafe):
                break
            step *= 2
            if failures := self._followed(middle, self._failed_events):
                unsafe, cause = middle, failures[0]
            else:
                safe = middle
        if cause in LOSSES:
            safe = self._back(safe, furthest_back, LIMIT_TOLERANCE)
        return safe, cause

    def _checked(self, value: float) -> tuple[str, ...]:
        """The events that the bisection has left out come first, since a failure there saves a solve."""
        others = self._leads.attempts.keys() - (self._failed_events or ())
        return self._followed(value, others) or self._whole(value)

    def _cause_at(self, value: float) -> str:
        return next(iter(self._followed(value)), "")

    def _followed(self, value: float, events: Collection[str] | None = None) -> tuple[str, ...]:
        return self._failures(value, is_exact=False, only_leads=True, events=events)

    def _whole(self, value: float, *, is_exact: bool = True) -> tuple[str, ...]:
        return self._failures(value, is_exact=is_exact, only_leads=False)

    def _failures(
        self, value: float, *, is_exact: bool, only_leads: bool, events: Collection[str] | None = None
    ) -> tuple[str, ...]:
        try:
            design = self._designs(value, is_exact)
            assessment = assess_to_first_danger(
                design, self._leads, only_leads=only_leads, only_events=events, unless=self._ignored
            )
        except (InputError, ConvergenceError):  # it sinks, lies aground or touches a wall
            self._failed_events = None
            return (AFLOAT,)
        failures = tuple(failure for failure in assessment.failures if failure not in self._ignored)
        self._remaining = frozenset(assessment.failures)
        if self._remaining.intersection(LOSSES):  # an event's search ends at its first loss
            self._remaining |= set(LOSSES)
        if failures:
            self._failed_events = assessment.events_with_a_loss
        if failures or not only_leads:
            self._leads |= assessment.leads
        if not failures and assessment.not_made.keys() - self._may_omit:
            return (NOT_MADE,)
        return failures

    def _back(self, value: float, towards: float, share: float) -> float:
        return self._towards(value, towards, share * max(abs(value), self._scale))

    def _towards(self, value: float, end: float, distance: float) -> float:
        if distance >= abs(end - value):
            return end
        return self.rounded(value + math.copysign(distance, end - value))

    def rounded(self, value: float) -> float:
        """Round to the three digits that a report shows, so that it shows the very value that passed."""
        return round(value, 2 - math.floor(math.log10(max(abs(value), self._scale))))
