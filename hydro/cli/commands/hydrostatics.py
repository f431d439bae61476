from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, JsonOption, opened_case, parse_numbers, show


def command(
    path: CaseArgument,
    drafts: Annotated[
        str | None, typer.Option(metavar="LIST", help="Also tabulate the upright hull at these drafts (m).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Floating position, metacentric heights and reserve buoyancy."""
    from hydro.api.statics import hydrostatic_table, hydrostatics
    from hydro.report.findings.statics import hydrostatics_findings
    from hydro.report.tables.statics import draft_table, hydrostatics_table

    levels = parse_numbers(drafts, "--drafts")
    with opened_case(path) as case:
        result = hydrostatics(case)
        table = None if levels is None else hydrostatic_table(case, levels)
    tables = [hydrostatics_table(result), *([draft_table(table)] if table else [])]
    show(result, as_json, tables, hydrostatics_findings(result), case.name, table=table)
