from pathlib import Path
from typing import Annotated, Any

import typer

from hydro.cli.common import (
    CaseArgument,
    CoefficientsOption,
    ConditionOption,
    JsonOption,
    opened_case,
    print_findings,
    print_json,
)


def command(
    path: CaseArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write the results to.")
    ] = Path("results"),
    coefficients: CoefficientsOption = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
    limits: Annotated[
        bool, typer.Option(help="Find the limits and the remedies. This takes most of the time.")
    ] = True,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Print every finding in full.")] = False,
) -> None:
    """Run every analysis, and say whether the pontoon is safe.

    It writes coefficients.nc, summary.json, report.html and hull.vtu.
    """
    with opened_case(path, condition, is_as_given=False) as case:
        from hydro.api.run import run_case
        from hydro.report.analysis import Analysis, BodiesAnalysis
        from hydro.report.terminal import all_findings, early_table, last_line, lines_of, statics_table
        from hydro.report.verdict import verdict_on

        if as_json:
            return print_json(run_case(case, output, coefficients, limits))

        def print_statics(*statics: Any) -> None:
            print(case.name, *lines_of(statics_table(*statics)), "", sep="\n", flush=True)

        def print_headline(analysis: Analysis | BodiesAnalysis) -> None:
            if limits:  # else the conclusion follows at once
                headline = verdict_on(analysis).headline
                print(*lines_of(early_table(headline)), "", sep="\n", flush=True)

        summary = run_case(case, output, coefficients, limits, print_statics, print_headline)
    if verbose:
        print_findings(all_findings(summary))
        print()
    print(*lines_of(summary.conclusion), last_line(output / "report.html", verbose), sep="\n")
