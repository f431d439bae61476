"""Checks of the pontoon in still water."""

import math

from hydro.safety.assessment import StabilityAssessment
from hydro.safety.check import Check, Level
from hydro.safety.criteria import FLOODING
from hydro.safety.policy import LEAST_SPARE
from hydro.statics.heeling import Heeling
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever, StabilityRange


def hydrostatics_checks(result: Hydrostatics) -> list[Check]:
    if result.support:
        return [Check("held", "note", result.pretension, None, result)]
    found = []
    if result.waterplane_area == 0:
        found.append(Check("submerged", "caution"))
    elif not result.capsized:
        is_under = result.freeboard is not None and result.freeboard < 0
        found.append(Check("position", "danger" if is_under else "note", result.freeboard, 0.0, result))
    if result.gm_transverse is None or result.gm_longitudinal is None:
        return [*found, Check("no_loading", "note")]
    least = min(result.gm_transverse, result.gm_longitudinal)
    radius = result.bm_transverse if least == result.gm_transverse else result.bm_longitudinal
    # GM is the small difference of BM and BG, so it is their size that an error in either is measured by.
    is_thin = least < LEAST_SPARE * radius
    level: Level = "danger" if result.capsized or least < 0 else "caution" if is_thin else "ok"
    found.append(Check("initial_stability", level, least, 0.0, result))
    if result.free_surface_transverse > 0:
        found.append(Check("free_surface", "note", result.free_surface_transverse, None, result))
    return found


def righting_lever_checks(result: RightingLever) -> list[Check]:
    weaker = weaker_side(result)
    is_lost = weaker.vanishing_angle_deg is None or result.gm < 0
    return [Check("righting_lever", "danger" if is_lost else "note", weaker.max_gz, 0.0, result, result.axis)]


def weaker_side(result: RightingLever) -> StabilityRange:
    return min(result, result.negative_side, key=lambda side: round(side.area, 9))


def stability_checks(result: StabilityAssessment) -> list[Check]:
    """A failure by flooding, or by a load that leaves no value, is that load's or flooding's own check."""
    failed = [each for each in result.criteria if not each.passed and each.name != FLOODING]
    found = [Check("criterion", "danger", c.value, c.limit, c) for c in failed if c.value is not None]
    if result.passed:
        thinnest = min(result.criteria, key=lambda each: math.inf if each.spare is None else each.spare)
        is_thin = thinnest.spare is not None and thinnest.spare < LEAST_SPARE
        found.append(
            Check("criteria_passed", "caution" if is_thin else "ok", len(result.criteria), None, thinnest)
        )
    found += [_heeling(heeling) for heeling in result.heeling[:1]]
    if missing := [
        name for name in ("people", "hose", "wind") if name not in {h.load for h in result.heeling}
    ]:
        found.append(Check("no_loads", "note", worst_case=missing))
    required = any(criterion.name == FLOODING for criterion in result.criteria)
    height, highest = result.center_of_gravity_height, result.highest_center_of_gravity
    level: Level = "caution" if highest is None or highest < height else "note"
    found.append(_flooding(result, required))
    return found + [Check("highest_center", level, height, highest, result)] * bool(result.limiting_criterion)


def _heeling(result: Heeling) -> Check:
    freeboard = result.sudden_freeboard
    level: Level = "danger" if freeboard is None else "note" if freeboard >= 0 else "caution"
    return Check("heeling", level, freeboard, 0.0, result, result.axis)


def _flooding(result: StabilityAssessment, required: bool) -> Check:
    if len(result.flooding) == 1 and not required:
        return Check("one_compartment", "note")
    if lost := result.lost_by_flooding:
        return Check("lost_by_flooding", "danger" if required else "caution", len(lost), 0, result)
    worst = min(result.flooding, key=lambda each: round(each.freeboard or 0.0, 6))
    return Check("flooded", "ok" if (worst.freeboard or 0.0) >= 0 else "caution", worst.freeboard, 0.0, worst)
