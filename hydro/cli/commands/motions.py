from pathlib import Path
from typing import TYPE_CHECKING

from hydro.cli.common import (
    CaseArgument,
    CoefficientsOption,
    ConditionOption,
    FigureOption,
    JsonOption,
    QtfOption,
    draw,
    opened_case,
    show,
)
from hydro.cli.motion_source import (
    AnalyticOption,
    ModelOption,
    as_far_as_known,
    chosen_model,
    motion_coefficients,
)

if TYPE_CHECKING:
    import xarray as xr

    from hydro.case.case import Case
    from hydro.coefficients.setup import Setup

_LABELS: dict[str | None, str] = {"papers": "Analytic", "corrected": "Analytic, corrected"}


def command(
    path: CaseArgument,
    coefficients: CoefficientsOption = None,
    analytic: AnalyticOption = False,
    model: ModelOption = None,
    qtf: QtfOption = None,
    figure: FigureOption = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compute the natural frequencies and the motions in waves.

    It gives the RAOs, the dynamic factor with its dangerous bands, and the motions in random waves. For a
    moored hull those include the slow drift and the tensions of the lines.
    """
    from hydro.api.drift import chosen_forces
    from hydro.api.motions import seakeeping_of, with_slow_drift
    from hydro.coefficients.setup import Setup
    from hydro.papers.model import model_of
    from hydro.report.damping import damping_tables
    from hydro.report.drift import slow_drift_findings, slow_drift_tables
    from hydro.report.motions import (
        dynamic_factor_table,
        motion_findings,
        natural_frequency_table,
        random_tables,
        response_tables,
    )

    model = chosen_model(analytic, model)
    with opened_case(path, condition) as case:
        setup = Setup.of(case)
        second_order = chosen_forces(qtf, coefficients, case)
        forces = motion_coefficients(case, setup, coefficients, model)
        if not setup.assembly.is_one_free_hull:
            return _show_bodies(case, setup, forces, second_order, figure, as_json)
        result = seakeeping_of(forces, setup, case.motions)
        result = with_slow_drift(result, forces, case, setup, second_order)
    if figure is not None:
        from hydro.figures.motions import dynamic_factor_figure

        label = _LABELS.get(model_of(forces), "Sump" if result.excitation == "tilt" else "Open water")
        draw(dynamic_factor_figure({label: result}), figure)
    tables = [
        natural_frequency_table(result),
        *damping_tables(result),
        *response_tables(result, thinned=case.waves.omega is None),
        dynamic_factor_table(result),
        *random_tables(result),
        *slow_drift_tables(result.slow_drift),
    ]
    findings = motion_findings(result) + slow_drift_findings(result.slow_drift)
    show(result, as_json, tables, as_far_as_known(findings, forces), case.name)


def _show_bodies(
    case: "Case",
    setup: "Setup",
    coefficients: "xr.Dataset",
    qtf: "xr.Dataset | None",
    figure: Path | None,
    as_json: bool,
) -> None:
    from hydro.api.drift import slow_drift_of
    from hydro.api.motions import motions_of_bodies
    from hydro.report.assembly import body_motion_findings, body_motion_tables
    from hydro.report.drift import slow_drift_findings, slow_drift_tables
    from hydro.report.summary import without_response

    result = motions_of_bodies(case, setup, coefficients)
    slow, reason = slow_drift_of(coefficients, case, setup.assembly, qtf)
    if figure is not None:
        from hydro.figures.motions import body_response_figure

        setup.assembly.require_inertia()
        draw(body_response_figure(result, *(body.name for body in setup.assembly.moving)), figure)
    show(
        without_response(result),
        as_json,
        [*body_motion_tables(result), *slow_drift_tables(slow)],
        [*body_motion_findings(result), *slow_drift_findings(slow, reason)],
        case.name,
        slow_drift=slow,
    )
