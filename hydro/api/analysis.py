"""Every analysis of one case, each made once."""

import warnings
from collections.abc import Callable
from functools import partial

import xarray as xr

from hydro.api.coefficients import coefficients_for
from hydro.api.comparison import comparison_of, open_water_coefficients
from hydro.api.motions import parametric_stability_of, seakeeping_of
from hydro.api.simulation import history_of
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.errors import HydroWarning, quietly, warn
from hydro.core.files import PathLike
from hydro.core.progress import task
from hydro.dynamics.frequency.seakeeping import Seakeeping, check_motions
from hydro.papers.model import paper_coefficients
from hydro.report.analysis import OPEN_WATER, PAPERS, Analysis
from hydro.safety.assessment import assess_stability
from hydro.statics.hydrostatics import hydrostatics_of
from hydro.statics.righting import heel_angles, lever_curve


def analyse(case: Case, stored: PathLike | xr.Dataset | None = None) -> Analysis:
    """Solve the case, or take the coefficients in the file `stored` and solve nothing, and analyse it."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HydroWarning)
            analysis = _analyse(case, stored)
    finally:
        told = tuple(dict.fromkeys(str(each.message) for each in caught if each.category is HydroWarning))
        for message in told:
            warn(message)
        for other in (each for each in caught if each.category is not HydroWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    # A mesh file tells of its repairs only when it is first read, which may have been earlier.
    repairs = [text for text in analysis.setup.body.hull.notices if not any(text in each for each in told)]
    analysis.warnings = (*repairs, *told)
    return analysis


def _analyse(case: Case, stored: PathLike | xr.Dataset | None) -> Analysis:
    setup = Setup.of(case)
    statics = hydrostatics_of(setup.body, case.stability.deck_edge)
    analysis = Analysis(case, setup, statics, setup.domain.name.capitalize())
    if analysis.hydrostatics.inertia is not None:
        check_motions(setup.body, case.motions)  # a faulty record is bad input, to be told before the solve
    own = coefficients_for(case, setup, stored)
    analysis.coefficients = _other_coefficients(analysis, may_solve=stored is None) | {analysis.source: own}
    steps: list[Callable[[], None]] = [lambda: _add_statics(analysis)]
    if analysis.hydrostatics.capsized:
        reason = "The pontoon capsizes in still water; the coefficients are for it capsized."
        analysis.left_out["Motions, and the comparison with the papers"] = reason
    else:
        steps += [lambda: _add_motions(analysis), lambda: _add_comparison(analysis, causes=stored is None)]
    with task("Analysing", len(steps)) as advance:
        for step in steps:
            step()
            advance()
    return analysis


def _other_coefficients(analysis: Analysis, *, may_solve: bool) -> dict[str, xr.Dataset]:
    case, setup = analysis.case, analysis.setup
    if analysis.hydrostatics.capsized:
        return {}
    others = {PAPERS: paper_coefficients(setup.without_walls().with_resonances())}
    if may_solve:
        with quietly():
            found = analysis.attempt(
                "Open water beside the sump", lambda: open_water_coefficients(case, setup)
            )
        others |= {} if found is None else {OPEN_WATER: found}
    return others


def _add_statics(analysis: Analysis) -> None:
    body, limits = analysis.setup.body, analysis.case.stability
    curve = partial(lever_curve, body, limits.deck_edge, heel_angles(), "roll", free_trim=True)
    analysis.righting_lever = analysis.attempt("Righting lever", curve)
    analysis.stability = analysis.attempt("Stability criteria", partial(assess_stability, body, limits))


def _add_motions(analysis: Analysis) -> None:
    case, setup, own = analysis.case, analysis.setup, analysis.own_coefficients

    def own_motions() -> Seakeeping:
        check_motions(setup.body, case.motions)
        return seakeeping_of(own, setup, case.motions)

    if (motions := analysis.attempt("Motions and parametric stability", own_motions)) is None:
        return
    analysis.parametric = analysis.attempt(
        "Parametric stability", lambda: parametric_stability_of(own, setup, case.motions)
    )
    if "simulation" in case.model_fields_set:
        analysis.history = analysis.attempt("Motion in time", lambda: history_of(own, case, setup.body))
    regular = case.motions.model_copy(update={"sea": None})
    for source, other in list(analysis.coefficients.items())[:-1]:
        with quietly():  # these are only drawn beside the case's own
            if found := analysis.attempt(
                f"Motions ({source.lower()})", partial(seakeeping_of, other, setup, regular)
            ):
                analysis.motions[source] = found
    analysis.motions[analysis.source] = motions


def _add_comparison(analysis: Analysis, *, causes: bool) -> None:
    without_walls = analysis.coefficients.get(OPEN_WATER) if analysis.source != OPEN_WATER else None
    analysis.comparison = analysis.attempt(
        "Comparison with the papers",
        lambda: comparison_of(
            analysis.setup, analysis.case.motions, analysis.own_coefficients, without_walls, causes=causes
        ),
    )
