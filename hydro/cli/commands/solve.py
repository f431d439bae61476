from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, JsonOption, opened_case, print_json, print_table
from hydro.files import check_writable


def command(
    case_file: CaseArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.nc", help="The dataset to write.")],
    json: JsonOption = False,
) -> None:
    """Added mass, damping and wave forces by boundary elements, with their errors."""
    with opened_case(case_file) as case:
        check_writable(output)
        from hydro.bem.solve import solve
        from hydro.coefficients.storage import save_coefficients

        dataset = solve(case)
    save_coefficients(dataset, output)
    summary = {"output": str(output), "panels": dataset.attrs["panels"]}
    if json:
        print_json(summary)
    else:
        print_table("Solve", ["Item", "Value"], summary.items())
