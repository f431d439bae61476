"""All the checks of a run that bear on safety."""

from collections.abc import Mapping, Sequence

from hydro.checks.at_rest import body_checks, hydrostatics_checks, righting_lever_checks
from hydro.checks.check import Check, capped
from hydro.checks.motions import NaturalFrequencies, RandomTilt, Resonance, body_motion_checks, motion_checks
from hydro.checks.parametric import parametric_checks
from hydro.checks.review import Review
from hydro.checks.stability import criteria_checks, flooding_check, stability_checks
from hydro.dynamics.design_waves import BodyMotions
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.safety.assessment import StabilityAssessment
from hydro.safety.levels import Level
from hydro.statics.assembly import Assembly
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever

_OF_WAVES_IN_A_SUMP = (Resonance, RandomTilt, NaturalFrequencies)


def checks_of_hull(
    hydrostatics: Hydrostatics,
    stability: StabilityAssessment | None,
    lever: RightingLever | None,
    *,
    motions: Sequence[Seakeeping],
    thresholds: Sequence[ParametricStability],
    most: Level,
    review: Review | None,
) -> list[Check]:
    """The checks of one rigid hull that floats.

    motions: in the case's own domain, and then for a sump in waves.
    thresholds: in waves, and then in a sump.
    most: the gravest level that the design wave can give.
    """
    checks = hydrostatics_checks(hydrostatics)
    if stability is not None:
        checks += stability_checks(stability)
    if lever is not None:
        checks += righting_lever_checks(lever)
    linear = []
    for result in motions[:1]:
        linear += motion_checks(result, most)
    for result in motions[1:]:
        linear += [check for check in motion_checks(result, most) if isinstance(check, _OF_WAVES_IN_A_SUMP)]
    for growth in thresholds:
        linear += capped(parametric_checks(growth, has_travelling=len(thresholds) > 1), most)
    if review is None:
        return checks + linear
    return checks + review.checks() + review.explaining(linear)


def checks_of_bodies(
    assembly: Assembly,
    hydrostatics: Mapping[str, Hydrostatics],
    motions: BodyMotions | None,
    review: Review | None,
) -> list[Check]:
    checks = body_checks(assembly, hydrostatics)
    if review is not None:
        calm = review.assessment.calm
        checks += criteria_checks(calm.criteria)
        checks.append(flooding_check(calm.floodings, calm.lost_by_flooding, calm.criteria))
        checks += review.checks()
    if motions is not None:
        checks += body_motion_checks(motions)
    return checks
