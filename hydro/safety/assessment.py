"""Is the pontoon safe in still water?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hydro.case.stability import Stability
from hydro.core.arrays import with_ties
from hydro.core.errors import ConvergenceError, InputError
from hydro.core.results import Printed
from hydro.safety.calm_water import CalmWater, Suspects
from hydro.safety.criteria import AREA_RATIOS, WIND, Criterion, at_least
from hydro.safety.leak import Leak, leak_limit
from hydro.safety.removals import Removal
from hydro.safety.water_levels import WaterLevels
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody
from hydro.statics.boundaries import DECK
from hydro.statics.flooding import Flooding
from hydro.statics.heeling import Heeling, Levers
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.steady import LoadedBodies

# The only criterion of a loading condition that has no floating position, or whose calculation fails.
AFLOAT, CALCULATED = "Afloat", "Calculation"

_ALIKE = 0.01  # of an area ratio. Of directions that differ by less, the one along the hull's axes is shown
_TOLERANCE = 1e-4  # of the hull's size, in the highest centre of gravity


@dataclass(frozen=True, eq=False, repr=False)
class ConditionAssessment(Printed):
    """The checks of one loading condition in still water.

    Attributes
    ----------
    name
        Of the condition. The case without any change is "as given", unless a condition names it.
    passed
        Whether every criterion passes.
    criteria
        Each in its worst situation. A pontoon that has no floating position has one, "Afloat", which fails.
        If the calculation finds no answer, that one is "Calculation".
    hydrostatics
        The floating position and the initial stability; None if there is no such position.
    problem
        Why there is none, as when the pontoon sinks or lies aground. Otherwise it is empty.
    flooding
        Each compartment flooded in turn.
    lost_by_flooding
        Those of `flooding` that are lost in any situation, or pass the limits on heel and freeboard.
    leak
        The water that one compartment may hold; None unless `stability.leak_water` asks for it.
    """

    name: str
    passed: bool
    criteria: tuple[Criterion, ...]
    hydrostatics: Hydrostatics | None = None
    problem: str = ""
    flooding: tuple[Flooding, ...] = ()
    lost_by_flooding: tuple[Flooding, ...] = ()
    leak: Leak | None = None


@dataclass(frozen=True, eq=False, repr=False)
class StabilityAssessment(Printed):
    """The checks of a case in still water. They are not a classification society's approval.

    `passed`, `conditions` and `governing` cover all loading conditions. The rest is for the case as given.

    Attributes
    ----------
    passed
        Whether every criterion passes in every loading condition.
    criteria
        Each in its worst situation.
    heeling
        Each choice of loads, in the direction that comes nearest to capsizing the pontoon. All the loads
        together come first, and then each alone.
    levers
        The curves behind the first load; None without loads, or if it sinks the pontoon.
    flooding
        Each compartment flooded in turn.
    center_of_gravity_height
        The z of the loading's centre of gravity (m, hull axes).
    highest_center_of_gravity
        The highest z at which every criterion passes in still water (m), to 1e-4 of the hull's size and on
        the safe side. None if one fails even at the keel. The limit that `run` gives also counts the waves.
    limiting_criterion
        The one that fails above that height.
    lost_by_flooding
        Those of `flooding` that are lost in any situation, or pass the limits on heel and freeboard.
    tanks_without_weight
        The liquid (kg) in each tank that has no position. It is not added to the loading.
    conditions
        The case as given, and then each of its loading conditions.
    governing
        The name of the condition that fails worst, or else comes nearest to failing.
    removals
        Each heavy part removed in turn, and each tank drained. They do not count in `passed`.
    not_removed
        By name, why a heavy part or a tank was not tried: it is taken for the hull's "structure", the tank
        has "no_position", or there are "too_many".
    leak
        The water that one compartment may hold; None unless `stability.leak_water` asks for it.
    water_levels
        The range of water level in all conditions; None unless `stability.water_levels` asks for it.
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
    tanks_without_weight: dict[str, float] = field(default_factory=dict)
    conditions: list[ConditionAssessment] = field(default_factory=list)
    governing: str = ""
    removals: tuple[Removal, ...] = ()
    not_removed: dict[str, str] = field(default_factory=dict)
    leak: Leak | None = None
    water_levels: WaterLevels | None = None


def calm_water_of(body: FloatingBody, limits: Stability) -> CalmWater:
    body.require_large_angles("a stability assessment")
    return CalmWater(LoadedBodies.of(Assembly((body,)), limits))


def assess_stability(
    calm: CalmWater, *, searches: bool = True, finds_height: bool = True
) -> StabilityAssessment:
    """Assess one hull. An unsafe pontoon is a result, not an error.

    searches: whether to find the leak water that the case asks for, and the highest centre of gravity.
    finds_height: False leaves out only the second. Without it, `limiting_criterion` is empty.
    """
    rows = _worst_rows(calm)
    highest, limiting = None, ""
    if searches and finds_height:
        highest, limiting = _highest_center_of_gravity(calm)
    return StabilityAssessment(
        passed=all(criterion.passed for criterion in calm.criteria),
        criteria=calm.criteria,
        heeling=tuple(_heeling(calm, row) for row in rows),
        levers=calm.trial(rows[0]).levers() if rows else None,
        flooding=tuple(calm.floodings),
        center_of_gravity_height=float(calm.bodies.conditions[0].center_of_gravity[2]),
        highest_center_of_gravity=highest,
        limiting_criterion=limiting,
        lost_by_flooding=tuple(calm.lost_by_flooding),
        tanks_without_weight=calm.bodies.assembly.bodies[0].tanks_without_weight,
        leak=leak_limit(calm) if searches and calm.limits.leak_water else None,
    )


def stability_criteria(body: FloatingBody, limits: Stability) -> tuple[Criterion, ...]:
    """The criteria of `assess_stability` alone, for a fraction of the work."""
    return calm_water_of(body, limits).criteria


def condition_assessment(
    name: str, stability: StabilityAssessment, hydrostatics: Hydrostatics
) -> ConditionAssessment:
    return ConditionAssessment(
        name,
        stability.passed,
        stability.criteria,
        hydrostatics,
        flooding=stability.flooding,
        lost_by_flooding=stability.lost_by_flooding,
        leak=stability.leak,
    )


def not_assessed(name: str, error: InputError | ConvergenceError) -> ConditionAssessment:
    """What could not be calculated does not count as passed."""
    criterion = at_least(AFLOAT if isinstance(error, InputError) else CALCULATED, "at rest", None, 0.0, "")
    return ConditionAssessment(name, False, (criterion,), problem=str(error))


def governing(conditions: Sequence[ConditionAssessment]) -> ConditionAssessment:
    """The condition whose worst criterion is the least safe. Between equals the next ones decide."""
    return min(conditions, key=lambda condition: sorted(map(safety_of, condition.criteria)))


def governing_criterion(criteria: Sequence[Criterion]) -> Criterion:
    return min(criteria, key=safety_of)


def safety_of(criterion: Criterion) -> tuple[int, float]:
    """A sorting key. A lost pontoon is the least safe, then a capsize by a load, then other failures."""
    spare = criterion.spare
    if criterion.passed:
        return 3, math.inf if spare is None else round(spare, 9)
    if criterion.value is None:
        return 0, 0.0
    kind = 1 if criterion.name in (WIND, *AREA_RATIOS) else 2
    return kind, -1.0 if spare is None else round(spare, 9)


def _worst_rows(calm: CalmWater) -> list[int]:
    """For each choice of loads, the situation nearest to a capsize. Then the worst loss of a lifted load."""
    outcomes = calm.outcomes
    worst: dict[tuple[str, ...], int] = {}
    ratios = with_ties(np.where(outcomes.is_lost, -1.0, calm.area_ratios(outcomes)))
    for row, situation in enumerate(outcomes.situations):
        if situation.starts_loaded or not situation.loads:
            continue
        least = ratios[worst.setdefault(situation.loads, row)]
        if ratios[row] < least - _ALIKE * abs(least):
            worst[situation.loads] = row
    rows = list(worst.values())
    rows = rows[-1:] + rows[:-1]  # all the loads together come first
    if outcomes.drops.any():
        slopes = np.arccos(outcomes.swung["rotation"][:, 0, 2, 2].clip(-1, 1))
        swings = np.where(ratios < 1, np.pi + 1 - ratios, slopes)  # a capsize is more than any swing
        rows.append(int(with_ties(np.where(outcomes.drops, swings, -1)).argmax()))
    return rows


def _heeling(calm: CalmWater, row: int) -> Heeling:
    outcomes, bodies = calm.outcomes, calm.bodies
    situation = outcomes.situations[row]
    heeling = calm.trial(row).heeling(calm.boundary(DECK, 0).points)
    heeling = replace(
        heeling, other_rail=bodies.loads.is_at_other_rail(situation), slew_deg=situation.slew_deg
    )
    if outcomes.is_lost[row]:  # it may be lost about another axis than that of the curve
        return Heeling(
            load=heeling.load,
            axis=heeling.axis,
            moment=heeling.moment,
            mass=heeling.mass,
            start_deg=heeling.start_deg,
            other_rail=heeling.other_rail,
            axis_deg=heeling.axis_deg,
            towards_deg=heeling.towards_deg,
            slew_deg=heeling.slew_deg,
        )
    if not bodies.is_tied and (ratio := float(calm.area_ratios(outcomes)[row])) < 1 <= heeling.area_ratio:
        heeling = replace(heeling, sudden_heel_deg=None, sudden_freeboard=None, area_ratio=ratio)
    if not bodies.conditions[0].has_line_strengths:
        return heeling
    in_gust = bodies.outcomes([situation, replace(situation.steady, in_gust=situation.has_wind)])
    shares = in_gust.line_shares[~in_gust.is_lost].max(axis=0)
    line = bodies.lines[int(shares.round(9).argmax())]
    return replace(heeling, line=line.name, line_share=float(shares.max()))


def _highest_center_of_gravity(calm: CalmWater) -> tuple[float | None, str]:
    """Bisection in the worst situations so far. All the situations then check the result, or add to those."""
    condition = calm.bodies.conditions[0]
    x, y, actual = condition.center_of_gravity
    tolerance = _TOLERANCE * condition.hull.size
    keel = min(float(condition.hull.points[:, 2].min()), actual)
    highest = actual + condition.afloat(np.eye(3)).least_metacentric_height + tolerance

    def at(height: float, only: Suspects | None) -> CalmWater:
        return CalmWater(calm.bodies.with_center_of_gravity(np.array([x, y, height])), only=only)

    passed = not _failure(calm)
    suspects = calm.suspects
    if passed:
        lowest = actual
    else:
        lowest, highest = keel, min(highest, actual)
    cause = _failure(at(highest, suspects)) or _failure(calm)
    step = math.inf
    while True:
        safe = lowest
        while safe == lowest and highest - step > lowest:  # a result that was refused is seldom far off
            if failure := _failure(at(highest - step, suspects)):
                highest = highest - step
                cause = failure
                step = 4 * step
            else:
                safe = highest - step
        while highest - safe > tolerance:
            middle = (safe + highest) / 2
            if failure := _failure(at(middle, suspects)):
                highest, cause = middle, failure
            else:
                safe = middle
        if passed and safe == actual:
            return float(safe), cause
        whole = at(safe, None)
        if not (failure := _failure(whole)):
            return float(safe), cause
        if safe == keel:
            return None, failure
        suspects |= whole.suspects
        highest = safe
        cause = failure
        step = 8 * tolerance


def _failure(calm: CalmWater) -> str:
    """The first criterion that fails, and its situation."""
    for criterion in calm.criteria:
        if not criterion.passed:
            return f"{criterion.name}, {criterion.situation}"
    return ""
