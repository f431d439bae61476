from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, ConditionOption, JsonOption, opened_case, show
from hydro.core.errors import InputError
from hydro.core.files import check_writable, same_file
from hydro.core.modes import FEW_BODIES


def command(
    case_file: CaseArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.nc", help="The dataset to write.")],
    condition: ConditionOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve the frequencies on this Dask cluster.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compute added mass, damping and wave forces.

    It uses boundary elements, and estimates the error of each coefficient. A solve on a cluster, or of
    more than 20 bodies, resumes after a kill: give the same command again.
    """
    if same_file(check_writable(output), case_file):
        raise InputError(f"{output} is the case file itself; give another name, such as coefficients.nc.")
    with opened_case(case_file, condition) as case:
        from hydro.api.coefficients import has_separate_frequencies, solve
        from hydro.case.grid import count_of
        from hydro.coefficients.storage import save_coefficients
        from hydro.report.coefficients import accuracy_findings, mesh_table, solve_summary

        is_long = scheduler is not None or sum(map(count_of, case.bodies)) > FEW_BODIES
        folder = None
        if is_long and has_separate_frequencies(case):
            folder = output.with_name(f"{output.name}.frequencies")
        dataset = solve(case, scheduler=scheduler, keep_in=folder)
    save_coefficients(dataset, output)
    if folder is not None:
        from hydro.sweeps.frequencies import remove_kept

        remove_kept(folder)
    summary = {"output": str(output), **solve_summary(dataset)}
    # Cautions have gone to standard error as warnings.
    findings = [finding for finding in accuracy_findings(dataset) if finding.level != "caution"]
    show(summary, as_json, [mesh_table(summary)], None if as_json else findings)
