"""Every analysis of one case, each made once."""

from collections.abc import Callable
from functools import cache, partial

import xarray as xr

from hydro.api.basis import Basis
from hydro.api.bodies import Tell, analyse_bodies
from hydro.api.comparison import comparison_of
from hydro.api.motions import parametric_stability_of, seakeeping_of
from hydro.api.review import add_limits, add_review, review_of
from hydro.api.simulation import history_of
from hydro.api.supplement import supplement_of
from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.library import Library, NotStoredError
from hydro.coefficients.schema import excitation_of
from hydro.coefficients.setup import Setup
from hydro.core.errors import collected_warnings, quietly, warn
from hydro.core.files import PathLike
from hydro.core.progress import task
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.frequency.seakeeping import Seakeeping, check_motions
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.dynamics.spectra import sea_excitation
from hydro.dynamics.sump_events import check_rockfall
from hydro.papers.comparison.compare import Comparison
from hydro.papers.model import model_of, paper_coefficients
from hydro.report.analysis import OPEN_WATER, PAPERS, SUMP, Analysis, BodiesAnalysis
from hydro.safety.assessment import assess_stability
from hydro.safety.events import events_of
from hydro.safety.given_damping import given_damping_checks
from hydro.safety.half_damping import half_damping_check, halved
from hydro.safety.review import Review
from hydro.statics.hydrostatics import hydrostatics_of
from hydro.statics.loads import FORCE_UNKNOWN
from hydro.statics.righting import heel_angles, lever_curve


def analyse(
    case: Case,
    stored: PathLike | xr.Dataset | None = None,
    *,
    limits: bool,
    is_brief: bool = False,
    tell: Tell = lambda *_: None,
) -> tuple[Analysis | BodiesAnalysis, Basis]:
    """Solve the case, or take the coefficients in the file `stored` and solve nothing, and analyse it.

    is_brief: leaves out the papers, the supplement, the checks of the damping, and the highest centre of
    gravity in still water. No danger depends on those, or on the `limits`.
    tell: is given the statics before the solve begins.
    """
    try:
        with collected_warnings() as told:
            setup = Setup.of(case)
            analysis, basis = (
                _analyse(case, setup, stored, limits, is_brief, tell)
                if setup.assembly.is_one_free_hull
                else analyse_bodies(case, setup, stored, tell)
            )
            if not is_brief:
                with task("Drift, pressures and the check by Capytaine", 1) as advance:
                    analysis.supplement = supplement_of(case, setup, basis)
                    advance()
    finally:
        for message in told:
            warn(message)
    # A mesh file and a parts list give their warnings only when they are read, which may have been earlier.
    notices: list[str] = []
    for body in setup.assembly.bodies:
        notices += body.hull.notices
        if body.loading is not None:
            notices += body.loading.notices
    untold = [notice for notice in notices if not any(notice in message for message in told)]
    analysis.warnings = (*untold, *told)
    return analysis, basis


def _analyse(
    case: Case, setup: Setup, stored: PathLike | xr.Dataset | None, limits: bool, is_brief: bool, tell: Tell
) -> tuple[Analysis, Basis]:
    statics = hydrostatics_of(setup.body, case.stability.deck_edge)
    if statics.inertia is not None:
        check_motions(setup.body, case.motions)  # a faulty record is bad input, to be told before the solve
    if case.motions.rockfall is not None:
        check_rockfall(case.motions.rockfall, setup.body, setup.domain)
    events = events_of(case.motions, setup.domain)
    analysis = Analysis(case, setup, statics, setup.domain.name.capitalize(), events=events)
    _add_statics(analysis, is_brief)
    tell(setup.assembly, {"": statics}, analysis.stability)
    basis = Basis(case, setup, stored)
    if model_of(basis.own) == "papers":
        analysis.left_out["The computed forces of the water"] = (
            "The coefficients are the papers' formulas, which can be far off. Run without them."
        )
    if basis.no_sump:
        analysis.source = OPEN_WATER
        analysis.left_out["The sump's own coefficients"] = (
            f"{basis.no_sump} The coefficients are for open water, and sloshing is that of the empty basin."
        )
    whole = _other_coefficients(analysis, basis, is_brief) | {analysis.source: basis.own}
    analysis.coefficients = {
        name: each if name == PAPERS else basis.as_listed(each) for name, each in whole.items()
    }
    review = cache(partial(review_of, analysis, basis))

    def reviewed() -> None:
        if analysis.stability is not None:
            add_review(analysis, review())

    if statics.capsized:
        reason = "The pontoon capsizes in still water; the coefficients are for the capsized position."
        analysis.left_out["Motions, and the comparison with the papers"] = reason
    else:
        steps: list[Callable[[], None]] = [partial(_add_motions, analysis, whole), reviewed]
        steps += [partial(_add_half_damping, analysis, whole, basis, review)] * (not is_brief)
        steps += [partial(_add_given_damping, analysis)] * (not is_brief)
        steps += [partial(_add_comparison, analysis, basis.library)] * (not is_brief)
        with task("Analysing", len(steps)) as advance:
            for step in steps:
                step()
                advance()
    if limits and analysis.stability is not None:
        add_limits(analysis, review(), basis)
    return analysis, basis


def _other_coefficients(analysis: Analysis, basis: Basis, is_brief: bool) -> dict[str, xr.Dataset]:
    if analysis.hydrostatics.capsized:
        return {}
    others = (
        {} if is_brief else {PAPERS: paper_coefficients(analysis.setup.without_walls().with_resonances())}
    )
    if analysis.source == SUMP:
        with quietly():
            found = analysis.attempt("Waves in the sump", lambda: basis.open_water)
        others |= {} if found is None else {OPEN_WATER: found}
    return others


def _add_statics(analysis: Analysis, is_brief: bool) -> None:
    body, limits = analysis.setup.body, analysis.case.stability
    curve = partial(lever_curve, body, limits.deck_edge, heel_angles(), "roll", free_trim=True)
    analysis.righting_lever = analysis.attempt("Righting lever", curve)
    if limits.wind and limits.wind.moment and body.condition.grip is not None:
        analysis.left_out["The wind's pull on the mooring"] = FORCE_UNKNOWN
    analysis.stability = analysis.attempt(
        "Stability criteria", partial(assess_stability, body, limits, searches=not is_brief)
    )


def _add_motions(analysis: Analysis, whole: dict[str, xr.Dataset]) -> None:
    case, setup, own = analysis.case, analysis.setup, whole[analysis.source]

    def settings(source: str) -> Motions:
        """A sump's sea is waves or shaking, and each goes with its own coefficients."""
        sea = case.motions.sea
        is_other = case.sump and sea and sea_excitation(sea) is not excitation_of(whole[source])
        return case.motions.model_copy(update={"sea": None}) if is_other or source == PAPERS else case.motions

    def motions(source: str) -> Seakeeping:
        check_motions(setup.body, case.motions)
        return seakeeping_of(whole[source], setup, settings(source))

    def thresholds(source: str) -> ParametricStability:
        return parametric_stability_of(whole[source], setup, case.motions)

    if (
        own_motions := analysis.attempt("Motions and parametric stability", partial(motions, analysis.source))
    ) is None:
        return
    analysis.parametric = analysis.attempt("Parametric stability", partial(thresholds, analysis.source))
    if "simulation" in case.model_fields_set:
        analysis.history = analysis.attempt("Motion in time", lambda: history_of(own, case, setup.assembly))
    with quietly():  # their warnings would be taken for those of the case's own coefficients
        for source in list(whole)[:-1]:
            if found := analysis.attempt(f"Motions ({source.lower()})", partial(motions, source)):
                analysis.motions[source] = found
        if analysis.source == SUMP and OPEN_WATER in whole:
            analysis.parametric_in_waves = analysis.attempt(
                "Parametric stability in waves", partial(thresholds, OPEN_WATER)
            )
    analysis.motions[analysis.source] = own_motions
    for source in analysis.motions.keys() - {PAPERS}:
        analysis.equations[source] = equation_of_motion(whole[source], settings(source), setup.body)


def _add_half_damping(
    analysis: Analysis, whole: dict[str, xr.Dataset], basis: Basis, review: Callable[[], Review]
) -> None:
    """All the motions and their checks once more. The statics stay."""
    used = analysis.own_motions.viscous_damping.values() if analysis.own_motions else ()
    if analysis.stability is None or not any(each.linear or each.quadratic for each in used):
        return
    full, half = analysis.checks(), None
    if all(check.level != "danger" for check in full):
        case = analysis.case.model_copy(update={"motions": halved(analysis.case.motions)})
        events = events_of(case.motions, analysis.setup.domain)
        other = Analysis(case, analysis.setup, analysis.hydrostatics, analysis.source, events=events)
        with quietly():
            _add_motions(other, {source: each for source, each in whole.items() if source != PAPERS})
            add_review(other, review_of(other, basis, review()))
        half = other.checks()
        if other.left_out.keys() - analysis.left_out.keys() and all(each.level != "danger" for each in half):
            half = None
    analysis.half_damping = half_damping_check(
        full, half, is_estimated=any(each.estimate for each in used), is_complete=not analysis.left_out
    )


def _add_given_damping(analysis: Analysis) -> None:
    """Less damping cannot make a danger safe, so a danger needs no such note."""
    equation = analysis.equations.get(OPEN_WATER)
    if equation is not None and all(check.level != "danger" for check in analysis.checks()):
        with quietly():  # the motions have told of any mode without a natural frequency
            analysis.given_damping = given_damping_checks(equation)


def _add_comparison(analysis: Analysis, library: Library) -> None:
    without_walls = analysis.coefficients.get(OPEN_WATER) if analysis.source != OPEN_WATER else None
    compare = partial(
        comparison_of, analysis.setup, analysis.case.motions, analysis.own_coefficients, without_walls
    )

    def comparison() -> Comparison:
        try:
            return compare(library)
        except NotStoredError:  # its remarks then say what is missing
            return compare(None)

    analysis.comparison = analysis.attempt("Comparison with the papers", comparison)
