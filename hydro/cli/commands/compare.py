from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, CoefficientsOption, ConditionOption, JsonOption, opened_case, show


def command(
    path: CaseArgument,
    coefficients: CoefficientsOption = None,
    causes: Annotated[
        bool | None,
        typer.Option(
            help="Split the error by cause, which takes further solves. On, unless --coefficients is given.",
            show_default=False,
        ),
    ] = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """The papers' added masses and the corrected formula against boundary elements."""
    with opened_case(path, condition) as case:
        from hydro.api.coefficients import coefficients_for
        from hydro.api.comparison import compare
        from hydro.case.case import only_hull
        from hydro.coefficients.setup import Setup
        from hydro.report.comparison import comparison_findings, comparison_tables
        from hydro.report.sump import sump_size_findings, sump_tables

        only_hull(case, "the comparison with the papers")
        stored = None
        if coefficients is not None:
            stored = coefficients_for(case, Setup.of(case), coefficients)
        if causes is None:
            causes = stored is None
        result = compare(case, stored, causes=causes)
    tables, findings = comparison_tables(result), comparison_findings(result)
    if result.sump:
        tables += sump_tables(result.sump)
        findings += sump_size_findings(result.sump)
    show(result, as_json, tables, findings)
