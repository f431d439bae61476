"""The pontoon in still water."""

from numpy.typing import ArrayLike

from hydro.case.case import Case
from hydro.safety.assessment import StabilityAssessment, assess_stability
from hydro.statics.afloat import require_topsides
from hydro.statics.body import floating_body
from hydro.statics.booklet import CrossCurves, HydrostaticTable, kn_curves, tabulate
from hydro.statics.hydrostatics import Hydrostatics, hydrostatics_of
from hydro.statics.inclining import Axis
from hydro.statics.righting import RightingLever, check_axis, heel_angles, lever_curve


def hydrostatics(case: Case) -> Hydrostatics:
    """Float the case in heave, heel and trim. One that sinks or lies aground raises `InputError`."""
    return hydrostatics_of(floating_body(case), case.stability.deck_edge)


def righting_lever(
    case: Case, *, heel_deg: ArrayLike | None = None, axis: Axis = "roll", free_trim: bool = True
) -> RightingLever:
    """The righting lever at constant displacement; a positive GZ rights a positive heel.

    heel_deg: angles from -180 to 180 in any order; by default every second degree. The maximum, the
        vanishing angle and the area do not depend on them.
    axis: "roll" (about x) or "pitch" (about y; heel and trim then swap their meanings).
    free_trim: False holds the trim that the hull has at zero heel.
    """
    degrees = heel_angles(heel_deg)
    check_axis(axis)
    require_topsides(case.hull, "a righting-lever curve")
    return lever_curve(floating_body(case), case.stability.deck_edge, degrees, axis, free_trim)


def stability(case: Case) -> StabilityAssessment:
    """Check the case against the loads and limits of its [stability] table.

    Each load is tried to both sides, about the roll and the pitch axis, with free trim. An unsafe
    pontoon is a result, not an error.
    """
    require_topsides(case.hull, "a stability assessment")
    return assess_stability(floating_body(case), case.stability)


def hydrostatic_table(case: Case, drafts: ArrayLike) -> HydrostaticTable:
    """The hull's hydrostatics at `drafts` (m, above its lowest point)."""
    return tabulate(case.hull, case.water, drafts)


def cross_curves(
    case: Case, masses: ArrayLike, *, heel_deg: ArrayLike | None = None, axis: Axis = "roll"
) -> CrossCurves:
    """The cross curves of stability at `masses` (kg), by default every 10° from 10° to 90°."""
    return kn_curves(case.hull, case.water, masses, heel_deg, axis)
