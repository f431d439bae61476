from hydro.cli.common import (
    CaseArgument,
    CoefficientsOption,
    FigureOption,
    JsonOption,
    draw,
    opened_case,
    show,
)
from hydro.cli.motion_source import AnalyticOption, motion_coefficients


def command(
    path: CaseArgument,
    coefficients: CoefficientsOption = None,
    analytic: AnalyticOption = False,
    figure: FigureOption = None,
    as_json: JsonOption = False,
) -> None:
    """Natural frequencies, RAOs, dynamic factor with its dangerous bands, and random waves."""
    from hydro.api.motions import seakeeping
    from hydro.report.findings.motions import motion_findings
    from hydro.report.tables import dynamics

    with opened_case(path) as case:
        result = seakeeping(motion_coefficients(case, coefficients, analytic), case)
    if figure is not None:
        from hydro.report.figures.motions import dynamic_factor_figure

        label = "Analytic" if analytic else "Sump" if result.excitation == "tilt" else "Open water"
        draw(dynamic_factor_figure({label: result}), figure)
    tables = [
        dynamics.natural_frequency_table(result),
        dynamics.damping_table(result),
        *dynamics.response_tables(result, thinned=case.waves.omega is None),
        dynamics.dynamic_factor_table(result),
        *dynamics.random_tables(result),
    ]
    show(result, as_json, tables, motion_findings(result), case.name)
