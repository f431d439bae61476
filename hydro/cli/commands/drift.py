from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, ConditionOption, FigureOption, JsonOption, draw, opened_case, show
from hydro.core.errors import InputError
from hydro.core.files import check_writable, same_file


def command(
    path: CaseArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE.nc",
            help="Also write the coefficients and the drift to this file, for `hydro export`.",
        ),
    ] = None,
    figure: FigureOption = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compute the mean drift forces, mooring load and offset, and the slow motions in the sea."""
    if output is not None and same_file(check_writable(output), path):
        raise InputError(f"{output} is the case file itself; give another name, such as drift.nc.")
    with opened_case(path, condition) as case:
        from hydro.api.drift import slow_drift_of
        from hydro.api.fields import drift_of
        from hydro.coefficients.setup import Setup
        from hydro.coefficients.storage import save_coefficients
        from hydro.dynamics.design_waves import mean_loads
        from hydro.dynamics.equation import assembly_equation
        from hydro.report.drift import (
            drift_tables,
            mean_load_findings,
            mean_load_table,
            slow_drift_findings,
            slow_drift_tables,
        )

        setup = Setup.of(case)
        drift = drift_of(case, setup)
        equation = assembly_equation(drift, case.motions, setup.assembly)
        loads = mean_loads(equation, case.stability, setup.omega, setup.headings, drift["drift_force"].values)
        slow, reason = slow_drift_of(drift, case, setup.assembly)
    if output is not None:
        save_coefficients(drift, output)
    if figure is not None:
        from hydro.figures.drift import drift_figure

        draw(drift_figure(drift), figure)
    names = ["omega", "wave_direction", "influenced_dof"]
    names += [str(name) for name in drift if str(name).startswith("drift")]
    result = {name: drift[name].values for name in names} | {"mean_loads": loads}
    show(
        result,
        as_json,
        [*drift_tables(drift), mean_load_table(loads, drift), *slow_drift_tables(slow)],
        mean_load_findings(loads) + slow_drift_findings(slow, reason),
        case.name,
        slow_drift=slow,
    )
