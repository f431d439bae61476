from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import (
    CaseArgument,
    CoefficientsOption,
    JsonOption,
    opened_case,
    print_findings,
    print_json,
    print_table,
)
from hydro.core.errors import InputError
from hydro.core.files import check_writable


def command(
    case_file: CaseArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.nc", help="Store the history here.")
    ],
    figure: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it too (PNG, SVG, PDF).")] = None,
    coefficients: CoefficientsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Motion in time, up to capsize, under the case's [simulation]."""
    from hydro.api.coefficients import coefficients_for
    from hydro.api.simulation import check_simulated, history_of
    from hydro.coefficients.netcdf import write_netcdf
    from hydro.coefficients.setup import Setup
    from hydro.dynamics.time_domain.history import outcome
    from hydro.dynamics.time_domain.preparation import with_simulated_waves
    from hydro.report.figures.simulation import simulation_figure
    from hydro.report.findings.simulation import simulation_findings
    from hydro.report.style import check_figure_path, save_figure

    if check_writable(output).suffix.lower() != ".nc":
        raise InputError(f"{output}: the history is a NetCDF file; end its name in .nc.")
    if coefficients is not None and output.resolve() == coefficients.resolve():
        raise InputError(f"{output} holds the coefficients; give the history another name.")
    if figure is not None:
        check_figure_path(figure)
    with opened_case(case_file) as case:
        setup = Setup.of(case)
        if coefficients is None:
            check_simulated(case, setup.body, setup.domain.excitation)
            setup = with_simulated_waves(setup, case.simulation)
        history = history_of(coefficients_for(case, setup, coefficients), case, setup.body)
    write_netcdf(history, output)
    if figure is not None:
        save_figure(simulation_figure(history), figure)
    result = outcome(history)
    if as_json:
        return print_json(result)
    print_findings(simulation_findings(result))
    print()
    rows = [
        (history[name].long_name, round(size, 7), history[name].units)
        for name, size in result.largest.items()
    ]
    print_table("Largest values", ("Quantity", "Value", "Unit"), rows)
