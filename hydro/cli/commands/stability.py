from hydro.cli.common import CaseArgument, FigureOption, JsonOption, draw, opened_case, show
from hydro.core.errors import InputError


def command(path: CaseArgument, figure: FigureOption = None, as_json: JsonOption = False) -> None:
    """Check the stability in still water, and give the margins.

    It tries people, hose, wind and a flooded float, and finds the highest safe centre of gravity.
    """
    from hydro.api.statics import stability
    from hydro.report.findings.statics import stability_findings
    from hydro.report.tables.statics import criteria_table, flooding_table, heeling_table

    with opened_case(path) as case:
        result = stability(case)
        if figure is not None:
            from hydro.report.figures.stability import heeling_figure

            if (drawing := heeling_figure(result)) is None:
                raise InputError(
                    "--figure needs people, hose or wind in [stability], and the pontoon must stay afloat "
                    "under them."
                )
            draw(drawing, figure)
    tables = criteria_table(result.criteria), heeling_table(result), flooding_table(result.flooding)
    show(result, as_json, tables, stability_findings(result), case.name)
