"""Is the pontoon safe in still water?"""

from dataclasses import dataclass, replace

import numpy as np

from hydro.case.stability import Stability
from hydro.safety.criteria import Criteria, Criterion, Part, survives, worst_of_each
from hydro.statics.body import FloatingBody
from hydro.statics.condition import Condition
from hydro.statics.flooding import Flooding
from hydro.statics.heeling import Heeling, Levers, Trial, trials


@dataclass(frozen=True, eq=False)
class StabilityAssessment:
    """The checks of a case in still water. They are not a classification society's approval.

    Attributes
    ----------
    passed
        Whether every criterion passes.
    criteria
        Each in its worst situation.
    heeling
        Each load, in the direction that comes nearest to capsizing the pontoon.
    levers
        The curves behind the first load; None without loads, or if it sinks the pontoon.
    flooding
        Each compartment flooded in turn, without the loads.
    center_of_gravity_height
        The z of the loading's centre of gravity (m, hull axes).
    highest_center_of_gravity
        The highest z at which every criterion passes in still water (m), to 1e-4 of the hull's size and on
        the safe side. None if one fails even at the keel. The limit that `run` gives also counts the waves.
    limiting_criterion
        The one that fails above that height.
    lost_by_flooding
        Those of `flooding` that sink, capsize, or pass the limits on heel and freeboard after flooding.
    """

    passed: bool
    criteria: tuple[Criterion, ...]
    heeling: tuple[Heeling, ...]
    levers: Levers | None
    flooding: tuple[Flooding, ...]
    center_of_gravity_height: float
    highest_center_of_gravity: float | None
    limiting_criterion: str
    lost_by_flooding: tuple[Flooding, ...] = ()


def assess_stability(body: FloatingBody, limits: Stability, *, searches: bool = True) -> StabilityAssessment:
    """Check a body against the loads and limits of a [stability] table.

    Each load is tried to both sides, about the roll and the pitch axis, with free trim and with the
    people at each rail. An unsafe pontoon is a result, not an error.

    searches: whether to find the highest centre of gravity. Without that, `limiting_criterion` is empty.
    """
    condition, criteria = body.condition, Criteria(body, limits)
    found = criteria.of_condition(condition)
    worst: list[tuple[Trial, Heeling]] = []
    for load in criteria.loads:
        directions = trials(load, condition, "roll") + trials(load, condition, "pitch")
        results = [(trial, trial.heeling(criteria.deck, criteria.gust_factor)) for trial in directions]
        found += [criterion for _, heeling in results for criterion in criteria.of_heeling(heeling)]
        worst.append(min(results, key=lambda result: _nearness_to_loss(result[1])))
    flooding = criteria.floodings(condition)
    verdicts = worst_of_each(found + criteria.of_flooding(flooding))
    highest, limiting = _highest_center_of_gravity(condition, criteria.parts()) if searches else (None, "")
    return StabilityAssessment(
        passed=all(criterion.passed for criterion in verdicts),
        criteria=verdicts,
        heeling=tuple(heeling for _, heeling in worst),
        levers=worst[0][0].levers() if worst else None,
        flooding=tuple(flooding),
        center_of_gravity_height=float(condition.center_of_gravity[2]),
        highest_center_of_gravity=highest,
        limiting_criterion=limiting,
        lost_by_flooding=tuple(each for each in flooding if not survives(each, limits)),
    )


def stability_criteria(body: FloatingBody, limits: Stability) -> tuple[Criterion, ...]:
    """The criteria of `assess_stability` alone, for a fraction of the work."""
    condition, criteria = body.condition, Criteria(body, limits)
    return worst_of_each(criterion for check in criteria.parts() for criterion in check(condition))


def _nearness_to_loss(heeling: Heeling) -> tuple[bool, float]:
    """Rounded, so that mirror images tie and the first is taken."""
    return heeling.steady_heel_deg is not None, float(f"{heeling.area_ratio:.6g}")


def _highest_center_of_gravity(condition: Condition, checks: list[Part]) -> tuple[float | None, str]:
    """Bisection, on one check at a time: most pass at the height that an earlier one has set."""
    x, y, actual = condition.center_of_gravity
    tolerance = 1e-4 * condition.hull.size
    keel = min(float(condition.hull.points[:, 2].min()), actual)
    highest = actual + condition.afloat(np.eye(3)).least_metacentric_height + tolerance
    limiting = ""

    def failure(check: Part, height: float) -> str:
        raised = replace(condition, center_of_gravity=np.array([x, y, height]))
        return next((f"{c.name}, {c.situation}" for c in worst_of_each(check(raised)) if not c.passed), "")

    for check in checks:
        if not (cause := failure(check, highest)):
            continue
        safe = actual if actual < highest and not failure(check, actual) else keel
        if safe == keel and (hopeless := failure(check, keel)):
            return None, hopeless
        unsafe = min(highest, actual) if safe < actual else highest
        while unsafe - safe > tolerance:
            middle = (safe + unsafe) / 2
            failed = failure(check, middle)
            safe, unsafe, cause = (safe, middle, failed) if failed else (middle, unsafe, cause)
        highest, limiting = safe, cause
    return float(highest), limiting
