"""The analyses of a hull that is held or flexible, or of several bodies."""

from collections.abc import Callable

import xarray as xr

from hydro.api.basis import Basis
from hydro.api.simulation import history_of
from hydro.api.statics import each_hydrostatics
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.errors import ConvergenceError, InputError
from hydro.core.files import PathLike
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.design_waves import BodyMotions, body_motions
from hydro.dynamics.equation import assembly_equation
from hydro.report.analysis import BodiesAnalysis
from hydro.safety.assessment import StabilityAssessment
from hydro.statics.assembly import Assembly
from hydro.statics.hydrostatics import Hydrostatics

Tell = Callable[[Assembly, dict[str, Hydrostatics], StabilityAssessment | None], None]

_FOR_ONE_FREE_HULL = (
    "The righting lever, the stability criteria, parametric roll, the limits "
    "and the comparison with the papers"
)


def analyse_bodies(
    case: Case, setup: Setup, stored: PathLike | xr.Dataset | None, tell: Tell
) -> tuple[BodiesAnalysis, Basis]:
    statics = each_hydrostatics(case, setup.assembly)
    tell(setup.assembly, statics, None)
    basis = Basis(case, setup, stored)
    analysis = BodiesAnalysis(case, setup, statics, basis.as_listed(basis.own))
    analysis.left_out[_FOR_ONE_FREE_HULL] = (
        f"They are for one rigid hull that floats freely. {_reason(setup.assembly)}"
    )
    if basis.no_sump:
        analysis.left_out["The sump's own coefficients"] = (
            f"{basis.no_sump} The coefficients are for open water."
        )
    try:
        analysis.motions = motions_of_bodies(case, setup, basis.own)
    except (InputError, ConvergenceError) as error:
        analysis.left_out["Motions and loads"] = str(error)
    if "simulation" in case.model_fields_set:
        try:
            analysis.history = history_of(basis.own, case, setup.assembly)
        except (InputError, ConvergenceError) as error:
            analysis.left_out["Motion in time"] = str(error)
    return analysis, basis


def motions_of_bodies(case: Case, setup: Setup, coefficients: xr.Dataset) -> BodyMotions:
    if setup.assembly.can_move:
        setup.assembly.require_inertia()
    equation = assembly_equation(coefficients, case.motions, setup.assembly)
    return body_motions(equation, viscous_damping(equation))


def _reason(assembly: Assembly) -> str:
    if not assembly.is_one_hull:
        return (
            "Also run each floating body as a case of its own. Such a run leaves out the other bodies and "
            "the joints."
        )
    support = assembly.bodies[0].support
    return f"This one is {support}." if support else "Also run it without its flexible modes."
