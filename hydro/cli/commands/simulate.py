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
from hydro.errors import InputError
from hydro.files import check_writable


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
    from hydro.coefficients.netcdf import write_netcdf
    from hydro.dynamics.time_domain.history import outcome, simulation_findings
    from hydro.dynamics.time_domain.setup import check_simulation, with_simulated_waves
    from hydro.dynamics.time_domain.simulate import simulate
    from hydro.report.figures.simulation import simulation_figure
    from hydro.report.style import check_figure_path, save_figure
    from hydro.studies.source import coefficients_for

    if check_writable(output).suffix.lower() != ".nc":
        raise InputError(f"{output}: the history is a NetCDF file; end its name in .nc.")
    if coefficients is not None and output.resolve() == coefficients.resolve():
        raise InputError(f"{output} holds the coefficients; give the history another name.")
    if figure is not None:
        check_figure_path(figure)
    with opened_case(case_file) as case:
        if coefficients is None:
            check_simulation(case, tilted=case.sump is not None)
            dataset = coefficients_for(with_simulated_waves(case))
        else:
            dataset = coefficients_for(case, coefficients)
        history = simulate(dataset, case)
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
