"""Every analysis of one case, each made once, with the reason for any that cannot be made."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import xarray as xr

from hydro.analytic.model import analytic_coefficients
from hydro.case.case import Case
from hydro.dynamics.parametric import ParametricStability, parametric_stability
from hydro.dynamics.seakeeping import Seakeeping, check_motions, seakeeping
from hydro.dynamics.time_domain.simulate import simulate
from hydro.errors import ConvergenceError, HydroWarning, InputError, quietly, warn
from hydro.files import PathLike
from hydro.progress import task
from hydro.statics.assessment import StabilityAssessment, stability
from hydro.statics.body import floating_body
from hydro.statics.hydrostatics import Hydrostatics, hydrostatics
from hydro.statics.righting import RightingLever, righting_lever
from hydro.studies.comparison.compare import Comparison, compare_datasets, open_water_coefficients
from hydro.studies.source import coefficients_for, with_resonances

Result = TypeVar("Result")

PAPERS, OPEN_WATER, SUMP = "Papers", "Open water", "Sump"


@dataclass(eq=False)
class Analysis:
    """What is None has its reason in `left_out`, by topic.

    coefficients, motions: by source (`PAPERS`, `OPEN_WATER`, `SUMP`); the last is the case's own.
    history: of the simulation, which is made only if the case has that table.
    """

    case: Case
    hydrostatics: Hydrostatics
    source: str
    coefficients: dict[str, xr.Dataset] = field(default_factory=dict)
    righting_lever: RightingLever | None = None
    stability: StabilityAssessment | None = None
    comparison: Comparison | None = None
    motions: dict[str, Seakeeping] = field(default_factory=dict)
    parametric: ParametricStability | None = None
    history: xr.Dataset | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def own_coefficients(self) -> xr.Dataset:
        return self.coefficients[self.source]

    @property
    def own_motions(self) -> Seakeeping | None:
        return self.motions.get(self.source)

    def attempt(self, topic: str, work: Callable[[], Result]) -> Result | None:
        try:
            return work()
        except (InputError, ConvergenceError) as error:
            self.left_out[topic] = str(error)
            return None


def analyse(case: Case, stored: PathLike | None = None) -> Analysis:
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
    repairs = [text for text in getattr(case.hull, "notices", ()) if not any(text in each for each in told)]
    analysis.warnings = (*repairs, *told)
    return analysis


def _analyse(case: Case, stored: PathLike | None) -> Analysis:
    analysis = Analysis(case, hydrostatics(case), SUMP if case.sump else OPEN_WATER)
    if analysis.hydrostatics.inertia is not None:
        check_motions(case)  # a faulty decay record or spectrum is bad input, to be told before the solve
    own = coefficients_for(case, stored)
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
    case = analysis.case
    if analysis.hydrostatics.capsized:
        return {}
    open_case = with_resonances(case.replace({"sump": None}), floating_body(case))
    others = {PAPERS: analytic_coefficients(open_case)}
    if case.sump and may_solve:
        with quietly():
            found = analysis.attempt("Open water beside the sump", lambda: open_water_coefficients(case))
        others |= {} if found is None else {OPEN_WATER: found}
    return others


def _add_statics(analysis: Analysis) -> None:
    analysis.righting_lever = analysis.attempt("Righting lever", lambda: righting_lever(analysis.case))
    analysis.stability = analysis.attempt("Stability criteria", lambda: stability(analysis.case))


def _add_motions(analysis: Analysis) -> None:
    case, own = analysis.case, analysis.own_coefficients

    def own_motions() -> Seakeeping:
        check_motions(case)
        return seakeeping(own, case)

    if (motions := analysis.attempt("Motions and parametric stability", own_motions)) is None:
        return
    analysis.parametric = analysis.attempt("Parametric stability", lambda: parametric_stability(own, case))
    if "simulation" in case.model_fields_set:
        analysis.history = analysis.attempt("Motion in time", lambda: simulate(own, case))
    regular = case.replace({"motions.sea": None, "sump": None})
    for source, other in list(analysis.coefficients.items())[:-1]:
        with quietly():  # these are only drawn beside the case's own
            if found := analysis.attempt(f"Motions ({source.lower()})", partial(seakeeping, other, regular)):
                analysis.motions[source] = found
    analysis.motions[analysis.source] = motions


def _add_comparison(analysis: Analysis, *, causes: bool) -> None:
    without_walls = analysis.coefficients.get(OPEN_WATER) if analysis.case.sump else None
    analysis.comparison = analysis.attempt(
        "Comparison with the papers",
        lambda: compare_datasets(analysis.case, analysis.own_coefficients, without_walls, causes=causes),
    )
