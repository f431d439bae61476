import itertools
from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, JsonOption, opened_case, print_json, print_table
from hydro.core.plain import to_plain

_SHOWN = 40  # rows of a table; the file has them all


def command(
    case_file: CaseArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A key of the case and its values: hull.radius=0.35:0.45:5 (start:stop:count) or "
            "water.depth=2,3,inf. Repeat it for more keys. List entries count from 1.",
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.nc", help="The dataset to write.")],
    workers: Annotated[
        int | None, typer.Option(help="The number of local processes; one for each core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    statics_only: Annotated[
        bool, typer.Option("--statics-only", help="Solve nothing; give the hydrostatics and the criteria.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Vary some numbers of a case, and analyse every combination.

    The results go into one dataset. If the sweep is interrupted, run it again to resume.
    """
    from hydro.sweeps.designs import parse_variations

    values = parse_variations(vary)
    with opened_case(case_file, is_as_given=False) as case:
        from hydro.report.coefficients import accuracy_warnings
        from hydro.report.sweeps import design_table
        from hydro.sweeps.file import overview
        from hydro.sweeps.run import run_sweep

        tally = run_sweep(
            case, values, output, accuracy_warnings, workers, scheduler, statics_only=statics_only
        )
    if as_json:
        failures = [{"design": row.values, "reason": row.reason} for row in overview(output) if row.reason]
        print_json({"output": str(output), **to_plain(tally), "failures": failures})
        return
    print_table(design_table(list(itertools.islice(overview(output), _SHOWN)), tally.designs, statics_only))
    remarks = ((row, text) for row in overview(output) for text in (row.reason, *row.warnings) if text)
    for row, text in itertools.islice(remarks, _SHOWN):
        design = ", ".join(f"{key} = {value:g}" for key, value in row.values.items())
        print(f"{design}: {text}")
    solves = "" if statics_only else f" Solves made: {tally.solved}; kept from before: {tally.reused}."
    print(f"Designs: {tally.designs}, of which failed: {tally.failed}.{solves} Written to {output}.")
