"""The range of water level that a station allows."""

import math
from dataclasses import replace

from hydro.case.case import Case
from hydro.case.conditions import at_water_level, cases_by_condition
from hydro.case.lines import names_of
from hydro.core.errors import ConvergenceError, InputError, quietly, warn
from hydro.core.progress import task
from hydro.safety.assessment import calm_water_of
from hydro.safety.calm_water import CalmWater
from hydro.safety.criteria import BOTTOM_CLEARANCE
from hydro.safety.water_levels import (
    LevelLimit,
    LevelSearch,
    WaterLevels,
    common_range,
    free_range,
    grounded_range,
)
from hydro.statics.body import floating_body
from hydro.statics.boundaries import BOTTOM

_MOST_APPROACHES = 30  # to the level at which the hull touches
_TOUCHES = 1e-5  # of the hull's size
_AFLOAT = 100.0  # m; so much more water floats a condition that lies aground at the case's level


def levels_of(case: Case) -> WaterLevels:
    """The range of level for one hull, in all its loading conditions. It must float as it is given."""
    cases = _at_the_given_level(case)
    as_given, ranges, failing = next(iter(cases.values())), {}, []
    with task("Water levels", len(cases)) as advance, quietly():
        for name, condition in cases.items():
            ranges[name], failed = _range_of(condition)
            failing += failed
            advance()
    lines = zip(names_of(case.lines, "line"), case.lines, strict=True)
    result = replace(
        common_range(ranges),
        failing_anyway=tuple(dict.fromkeys(failing)),
        unchecked_lines=tuple(name for name, line in lines if line.breaking_load is None),
    )
    if case.bank is None:
        return result
    try:
        with quietly():
            grounding, limit = grounded_range(*_touching(as_given))
    except (InputError, ConvergenceError) as error:
        warn(f"The heel on the bank is left out. On the way to the level at which the hull touches: {error}")
        return result
    return replace(result, grounding=grounding, grounded_limit=limit)


def _at_the_given_level(case: Case) -> dict[str, Case]:
    """The case of each condition at the case's own level. One that differs only by its level is dropped."""
    conditions = [condition.model_copy(update={"water_level": 0.0}) for condition in case.conditions]
    kept = [
        levelled
        for original, levelled in zip(case.conditions, conditions, strict=True)
        if original.changes_nothing or not levelled.changes_nothing
    ]
    cases = cases_by_condition(case.model_copy(update={"conditions": tuple(kept)}))
    intact = {"stability.survive_flooding": False}
    return {name: changed.replace(intact) for name, changed in cases.items()}


def _calm_at(case: Case, level: float) -> CalmWater:
    return calm_water_of(floating_body(at_water_level(case, level)), case.stability)


def _range_of(case: Case) -> tuple[tuple[LevelLimit, LevelLimit] | None, list[str]]:
    """The two ends of one condition's range, and the criteria that fail whatever the level."""
    if case.lines or (case.gangway and case.gangway.hinge):
        search = LevelSearch(lambda level: _calm_at(case, level).bodies)
        return search.range(), list(search.failing_anyway)
    raised = _AFLOAT if math.isfinite(case.water.depth) else 0.0
    try:
        calm = _calm_at(case, raised)
    except (InputError, ConvergenceError):
        return None, []
    failed = [criterion.name for criterion in calm.criteria if not criterion.passed]
    failed = [name for name in failed if name != BOTTOM_CLEARANCE]
    return free_range(calm, raised), failed


def _touching(case: Case) -> tuple[float, CalmWater]:
    """The level at which the hull touches without any load. Its lines may draw it away as the water falls."""
    level = 0.0
    for _ in range(_MOST_APPROACHES):
        calm = _calm_at(case, level)
        body = calm.bodies.assembly.bodies[0]
        gap = body.bottom_clearance(calm.boundary(BOTTOM, 0).points)
        if abs(gap) < _TOUCHES * body.size:
            return level, calm
        level -= gap
    raise ConvergenceError("no such level was found.")
