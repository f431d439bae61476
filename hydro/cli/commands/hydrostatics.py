from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, ConditionOption, JsonOption, opened_case, parse_numbers, show


def command(
    path: CaseArgument,
    drafts: Annotated[
        str | None, typer.Option(metavar="LIST", help="Also tabulate the upright hull at these drafts (m).")
    ] = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the floating position and the metacentric heights, with the loads in lines and joints."""
    from hydro.api.statics import hydrostatic_table, hydrostatics_by_body
    from hydro.report.statics import body_findings, draft_table, equilibrium_tables, hydrostatics_table
    from hydro.statics.assembly import assemble_bodies
    from hydro.statics.rest import equilibrium_of

    table_drafts = parse_numbers(drafts, "--drafts")
    with opened_case(path, condition) as case:
        assembly = assemble_bodies(case)
        results = hydrostatics_by_body(case, assembly)
        table = None if table_drafts is None else hydrostatic_table(case, table_drafts)
    tables = [hydrostatics_table(result, name) for name, result in results.items()]
    if table:
        tables.append(draft_table(table))
    rest = None
    if assembly.is_tied:
        rest = equilibrium_of(assembly)
        tables += equilibrium_tables(rest)
    show(
        results.get("") or {"bodies": results},
        as_json,
        tables,
        body_findings(assembly, results),
        case.name,
        table=table,
        equilibrium=rest,
    )
