"""Every analysis of one case, each made once."""

from collections.abc import Callable
from functools import partial

import xarray as xr

from hydro.api.cache import CoefficientCache
from hydro.api.comparison import comparison_of
from hydro.api.conditions_in_motion import (
    add_conditions_at_rest,
    add_conditions_in_motion,
    conclude_conditions,
)
from hydro.api.farm import devices_of_farm, interaction_of
from hydro.api.motions import motions_of_bodies, parametric_stability_of, seakeeping_of
from hydro.api.simulation import history_of
from hydro.api.statics import hydrostatics_by_body
from hydro.api.supplement import RunDrift, add_cross_check, add_drift_and_pressure
from hydro.case.case import Case, laid_out
from hydro.case.hulls.hull import Hull
from hydro.case.loading import Loading
from hydro.case.motions import Motions
from hydro.checks.accuracy import accuracy_checks
from hydro.checks.check import overall_level
from hydro.checks.conclusion import checks_of_bodies, checks_of_hull
from hydro.checks.in_motion import EVENT_NAMES
from hydro.checks.review import review_of
from hydro.checks.simulation import simulation_checks
from hydro.checks.sump_size import sump_size_checks
from hydro.coefficients.library import Library, NotStoredError
from hydro.coefficients.schema import excitation_of
from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError, attempt, collected_warnings, quietly, warn
from hydro.core.files import PathLike
from hydro.core.progress import task
from hydro.core.threads import serial_blas
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.frequency.seakeeping import check_motions
from hydro.dynamics.spectra import sea_excitation
from hydro.dynamics.sump_events import check_rockfall
from hydro.dynamics.time_domain.history import outcome
from hydro.papers.model import model_of, paper_coefficients
from hydro.report.analysis import Analysis, BodiesAnalysis, Judged
from hydro.report.coefficients import checks_by_capytaine
from hydro.report.finding import OPEN_WATER, PAPERS, SUMP
from hydro.safety.assessment import StabilityAssessment, assess_stability, calm_water_of
from hydro.safety.calm_water import CalmWater
from hydro.safety.events import WAVE, events_of
from hydro.safety.limits import Variation
from hydro.safety.verdict import Design
from hydro.statics.assembly import Assembly, assemble_bodies
from hydro.statics.hydrostatics import Hydrostatics, hydrostatics_of
from hydro.statics.loads import FORCE_UNKNOWN
from hydro.statics.righting import heel_angles, lever_curve

OnStatics = Callable[[Assembly, dict[str, Hydrostatics], StabilityAssessment | None], None]

_NO_VERDICT = "The checks against a capsize, and the limits"
_NEEDS_ALL_MODES = (
    "solver.modes: a verdict needs all the modes; remove this key. If something really holds a mode, name "
    "that mode in `held`."
)


def analyse(
    case: Case,
    stored: PathLike | xr.Dataset | None = None,
    *,
    limits: bool,
    is_brief: bool = False,
    on_statics: OnStatics = lambda *_: None,
    on_verdict: Callable[[Analysis | BodiesAnalysis], None] = lambda _: None,
) -> tuple[Analysis | BodiesAnalysis, CoefficientCache]:
    """Solve the case, or take the `stored` coefficients and solve nothing, and analyse it.

    is_brief: leaves out the papers, the supplement, the checks of the damping, and the highest centre of
        gravity in still water. No danger depends on those, or on the `limits`.
    on_statics, on_verdict: are called with early results, before the solve and before the limits.
    """
    analysis: Analysis | BodiesAnalysis
    try:
        with collected_warnings() as warnings:
            setup = Setup.of(case)
            if setup.assembly.is_one_free_hull:
                analysis, cache, drift = _analyse_hull(case, setup, stored, is_brief, on_statics)
            else:
                analysis, cache, drift = _analyse_bodies(case, setup, stored, is_brief, on_statics)
            if not is_brief and setup.solver.cross_check:
                add_cross_check(analysis.supplement, setup, cache)
            _conclude(analysis)
            on_verdict(analysis)
            if limits:
                _add_limits(analysis, cache)
                _conclude(analysis)
            if not is_brief:
                add_drift_and_pressure(analysis.supplement, case, setup, cache, drift)
    finally:
        for message in warnings:
            warn(message)
    analysis.warnings = (*_earlier_warnings(setup.assembly, warnings), *warnings)
    return analysis, cache


def _analyse_hull(
    case: Case, setup: Setup, stored: PathLike | xr.Dataset | None, is_brief: bool, on_statics: OnStatics
) -> tuple[Analysis, CoefficientCache, RunDrift]:
    """Analyse one rigid hull that floats freely: its statics, coefficients, motions and safety."""
    if setup.unsolved is not None:
        raise InputError(_NEEDS_ALL_MODES)
    statics = hydrostatics_of(setup.body, case.stability.deck_edge)
    _check_before_solving(case, setup, statics)
    analysis = Analysis(case=case, setup=setup, hydrostatics=statics, source=setup.domain.name.capitalize())
    calm = _add_stability(analysis, is_brief)
    conditions = add_conditions_at_rest(analysis, searches=not is_brief)
    on_statics(setup.assembly, {"": statics}, analysis.stability)

    cache = CoefficientCache(case, setup, stored)  # this is the solve
    drift = RunDrift(case, setup, cache)
    coefficients = _add_coefficients(analysis, cache, is_brief)

    steps = sum([not statics.capsized, calm is not None, PAPERS in coefficients])
    with task("Analysing", steps) as advance:
        if not statics.capsized:
            _add_motions(analysis, coefficients, drift)
            advance()
        if calm is not None:
            design = Design(setup.assembly, case.motions, calm, partial(cache.forces, is_exact=True), drift)
            _add_review(analysis, design, is_brief)
            advance()
        if PAPERS in coefficients:
            _add_comparison(analysis, cache.library)
            advance()
    add_conditions_in_motion(analysis, conditions, cache, drift, is_brief=is_brief)
    return analysis, cache, drift


def _analyse_bodies(
    case: Case, setup: Setup, stored: PathLike | xr.Dataset | None, is_brief: bool, on_statics: OnStatics
) -> tuple[BodiesAnalysis, CoefficientCache, RunDrift]:
    """Analyse several bodies, or one hull that is held or flexible."""
    statics = hydrostatics_by_body(case, setup.assembly)
    on_statics(setup.assembly, statics, None)

    cache = CoefficientCache(case, setup, stored)  # this is the solve
    drift = RunDrift(case, setup, cache)
    analysis = BodiesAnalysis(
        case=case, setup=setup, hydrostatics=statics, own_coefficients=cache.as_listed(cache.own)
    )
    if cache.sump_failure:
        reason = f"{cache.sump_failure} The coefficients are for open water."
        analysis.left_out["The sump's own coefficients"] = reason

    with attempt(analysis.left_out, "Motions and loads"):
        analysis.motions = motions_of_bodies(case, setup, cache.own)
    if analysis.motions is not None and analysis.motions.dampers:
        _add_interaction(analysis, analysis.motions.equation)
    _add_history(analysis, cache.own, drift)
    design = _design_of_bodies(analysis, cache, drift)
    if design is not None:
        _add_review(analysis, design, is_brief)
    return analysis, cache, drift


def _check_before_solving(case: Case, setup: Setup, statics: Hydrostatics) -> None:
    """Refuse a faulty record or rockfall now. Later it would only leave an analysis out."""
    if statics.inertia is not None:
        check_motions(setup.body, case.motions)
    if case.motions.rockfall is not None:
        check_rockfall(case.motions.rockfall, setup.body, setup.domain)


def _add_stability(analysis: Analysis, is_brief: bool) -> CalmWater | None:
    """Add the righting lever and the criteria. Return the hull in calm water, if it could be assessed."""
    body, settings = analysis.setup.body, analysis.case.stability
    angles = heel_angles()
    with attempt(analysis.left_out, "Righting lever"):
        analysis.righting_lever = lever_curve(body, settings.deck_edge, angles, "roll", free_trim=True)
    if settings.wind and settings.wind.moment and body.condition.grip is not None:
        analysis.left_out["The wind's pull on the mooring"] = FORCE_UNKNOWN
    with attempt(analysis.left_out, "Stability criteria"):
        calm = calm_water_of(body, settings)
        analysis.stability = assess_stability(calm, searches=not is_brief)
        return calm
    return None


def _add_coefficients(analysis: Analysis, cache: CoefficientCache, is_brief: bool) -> dict[str, xr.Dataset]:
    """Add the coefficients of each source, with the case's own last.

    The analysis gets the headings that the case lists. The result has all that were solved.
    """
    setup = analysis.setup
    if model_of(cache.own) == "papers":
        analysis.left_out["The computed forces of the water"] = (
            "The coefficients are the papers' formulas, which can be far off. Run without them."
        )
    if cache.sump_failure:
        analysis.source = OPEN_WATER
        analysis.left_out["The sump's own coefficients"] = (
            f"{cache.sump_failure} The coefficients are for open water, and sloshing is that of the empty "
            "basin."
        )
    if not is_brief and setup.body.plates:
        analysis.supplement.omitted["The comparison with the papers"] = "Their formulas know no plates."

    coefficients = {}
    if analysis.hydrostatics.capsized:
        reason = "The pontoon capsizes in still water; the coefficients are for the capsized position."
        analysis.left_out["Motions, and the comparison with the papers"] = reason
    else:
        if not is_brief and not setup.body.plates:
            coefficients[PAPERS] = paper_coefficients(setup.without_walls().with_resonances())
        if analysis.source == SUMP:
            with quietly(), attempt(analysis.left_out, "Waves in the sump"):
                coefficients[OPEN_WATER] = cache.open_water
    coefficients[analysis.source] = cache.own
    for source, dataset in coefficients.items():
        analysis.coefficients[source] = dataset if source == PAPERS else cache.as_listed(dataset)
    return coefficients


@serial_blas()
def _add_motions(analysis: Analysis, coefficients: dict[str, xr.Dataset], drift: RunDrift) -> None:
    """Add the linear motions of each source, the parametric thresholds and the simulation."""
    case, setup, left_out = analysis.case, analysis.setup, analysis.left_out
    *other_sources, own_source = coefficients
    own = coefficients[own_source]

    def settings(source: str) -> Motions:
        """The case's [motions], without its sea if these coefficients cannot take it."""
        sea = case.motions.sea
        # A sump's sea is waves or shaking, and each goes with its own coefficients.
        is_other_kind = case.sump and sea and sea_excitation(sea) is not excitation_of(coefficients[source])
        if is_other_kind or source == PAPERS:
            return case.motions.model_copy(update={"sea": None})
        return case.motions

    own_motions = None
    with attempt(left_out, "Motions and parametric stability"):
        check_motions(setup.body, case.motions)
        own_motions = seakeeping_of(own, setup, settings(own_source))
    if own_motions is None:
        return
    with attempt(left_out, "Parametric stability"):
        analysis.parametric = parametric_stability_of(own, setup, case.motions)
    _add_history(analysis, own, drift)

    with quietly():  # their warnings would be taken for those of the case's own coefficients
        for source in other_sources:
            with attempt(left_out, f"Motions ({source.lower()})"):
                analysis.motions[source] = seakeeping_of(coefficients[source], setup, settings(source))
        if OPEN_WATER in other_sources:
            in_waves = coefficients[OPEN_WATER]
            with attempt(left_out, "Parametric stability in waves"):
                analysis.parametric_in_waves = parametric_stability_of(in_waves, setup, case.motions)
    analysis.motions[own_source] = own_motions
    for source in analysis.motions.keys() - {PAPERS}:
        analysis.equations[source] = equation_of_motion(coefficients[source], settings(source), setup.body)


def _add_history(analysis: Judged, coefficients: xr.Dataset, drift: RunDrift) -> None:
    """Simulate the motion in time, if the case has a [simulation]."""
    case, assembly = analysis.case, analysis.setup.assembly
    if "simulation" in case.model_fields_set:
        with attempt(analysis.left_out, "Motion in time"):
            analysis.history = history_of(coefficients, case, assembly, drift_of_run=drift)


def _add_comparison(analysis: Analysis, library: Library) -> None:
    without_walls = None
    if analysis.source != OPEN_WATER:
        without_walls = analysis.coefficients.get(OPEN_WATER)
    setup, settings, own = analysis.setup, analysis.case.motions, analysis.own_coefficients
    with attempt(analysis.left_out, "Comparison with the papers"):
        try:
            analysis.comparison = comparison_of(setup, settings, own, without_walls, library)
        except NotStoredError:  # its remarks then say what is missing
            analysis.comparison = comparison_of(setup, settings, own, without_walls, None)


def _add_interaction(analysis: BodiesAnalysis, equation: Equation) -> None:
    """Add a farm's interaction factor. No check of safety depends on it, so it may be omitted."""
    if not equation.modes.is_farm:
        return
    with attempt(analysis.supplement.omitted, "The interaction factor"):
        devices = devices_of_farm(analysis.case)
        with quietly():  # the farm itself has given these warnings
            omega = analysis.own_coefficients["omega"].values
            analysis.interaction = interaction_of(devices, equation, omega)


def _design_of_bodies(analysis: BodiesAnalysis, cache: CoefficientCache, drift: RunDrift) -> Design | None:
    """What the assessment takes, or None if these bodies can have no verdict."""
    case, assembly = analysis.case, analysis.setup.assembly
    if analysis.setup.unsolved is not None:
        analysis.left_out[_NO_VERDICT] = _NEEDS_ALL_MODES
        return None
    design = None
    with attempt(analysis.left_out, _NO_VERDICT):
        forces = partial(cache.forces, is_exact=True)
        design = Design.of(assembly, case.stability, case.motions, forces, mean_drift=drift)
    wind = case.stability.wind
    if design and wind and wind.moment and assembly.grip_on(design.calm.bodies.number) is not None:
        analysis.left_out["The wind's pull on the mooring"] = FORCE_UNKNOWN
    return design


def _add_review(analysis: Judged, design: Design, is_brief: bool) -> None:
    """Assess every situation against every boundary, and note the events that could not be tried."""
    analysis.review = review_of(design, varies_damping=not is_brief)
    for event, reason in analysis.review.assessment.not_made.items():
        if design.events[event].most != "note" and reason not in analysis.left_out.values():
            analysis.left_out[f"Loads and {EVENT_NAMES[event]} together"] = reason


def _add_limits(analysis: Judged, cache: CoefficientCache) -> None:
    """Search for what the pontoon can take, and for the changes that cure its failures."""
    review = analysis.review
    if review is None:
        return
    forces = {is_exact: partial(cache.forces, is_exact=is_exact) for is_exact in (False, True)}
    body = review.design.assembly.bodies[review.design.calm.bodies.number]
    reassemble = partial(_reassembled, analysis.case, body.name)
    variation = Variation(review.design, review.assessment, forces, reassemble)
    with quietly(), task("Finding the limits", 2) as advance:  # their warnings are not the case's own
        with attempt(analysis.left_out, "Limits"):
            analysis.limits = variation.limits()
        advance()
        if analysis.limits is not None:
            with attempt(analysis.left_out, "Remedies"):
                analysis.remedies = variation.remedies(analysis.limits.center_of_gravity_z)
        advance()
    analysis.has_borrowed, analysis.lacks_hulls = cache.has_borrowed, cache.lacks_hulls


def _conclude(analysis: Analysis | BodiesAnalysis) -> None:
    """Gather all the checks so far, and set the level of the verdict."""
    if isinstance(analysis, BodiesAnalysis):
        checks = checks_of_bodies(
            analysis.setup.assembly, analysis.hydrostatics, analysis.motions, analysis.review
        )
    else:
        thresholds = (analysis.parametric_in_waves, analysis.parametric)
        checks = checks_of_hull(
            analysis.hydrostatics,
            analysis.stability,
            analysis.righting_lever,
            motions=[analysis.motions[source] for source in reversed(analysis.motions) if source != PAPERS],
            thresholds=[result for result in thresholds if result],
            most=events_of(analysis.case.motions, analysis.setup.domain)[WAVE].most,
            review=analysis.review,
        )
        if analysis.comparison and analysis.comparison.sump:
            checks += sump_size_checks(analysis.comparison.sump)
    if analysis.history is not None:
        checks += simulation_checks(outcome(analysis.history))
    checks = conclude_conditions(analysis, checks)
    accuracy = [*accuracy_checks(analysis.own_coefficients), *checks_by_capytaine(analysis.supplement)]
    analysis.checks = checks
    analysis.level = overall_level(checks + accuracy, is_complete=not analysis.left_out)


def _reassembled(case: Case, name: str, hull: Hull, loading: Loading) -> Assembly:
    """The case's bodies, with another hull and loading for the one of that name."""
    changes = {"hull": hull, "loading": loading}
    if not case.bodies:
        return assemble_bodies(case.model_copy(update=changes))
    case = laid_out(case)
    bodies = tuple(body.model_copy(update=changes) if body.name == name else body for body in case.bodies)
    return assemble_bodies(case.model_copy(update={"bodies": bodies}))


def _earlier_warnings(assembly: Assembly, known: list[str]) -> list[str]:
    """A mesh file and a parts list warn only when they are read, which may have been before the run."""
    notices: list[str] = []
    for body in assembly.bodies:
        notices += body.hull.notices
        if body.loading is not None:
            notices += body.loading.notices
    return [notice for notice in notices if not any(notice in message for message in known)]
