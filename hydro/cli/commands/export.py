from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import JsonOption, print_json, print_table
from hydro.exchange.formats import FORMAT_NAMES
from hydro.report.export import settings_table

Format = StrEnum("Format", FORMAT_NAMES)  # type: ignore[misc]


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The coefficients, from `hydro solve`, `drift` or `qtf`.")
    ],
    to: Annotated[
        Format, typer.Option(case_sensitive=False, help="The program or format to write the files for.")
    ],
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="PREFIX", help="The start of each file's name, such as tables/hull."
        ),
    ],
    length_scale: Annotated[
        float, typer.Option(help="The length scale ULEN of the WAMIT and OpenFAST tables (m).")
    ] = 1.0,
    omega: Annotated[
        float | None,
        typer.Option(
            help="With --to fossen: use this frequency (rad/s) instead of each mode's natural frequency."
        ),
    ] = None,
    qtf: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Second-order forces to export with them: from `hydro qtf` or `drift`, or WAMIT's table.",
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write the coefficients for another program.

    The formats are for WAMIT's readers, OpenFAST, WEC-Sim, Fossen's model and spreadsheets.
    """
    from hydro.exchange.export import export_coefficients
    from hydro.exchange.load import load_coefficients

    export = export_coefficients(
        load_coefficients(file), output, to=to.value, length_scale=length_scale, omega=omega, qtf=qtf
    )
    if as_json:
        return print_json(export)
    print(*(f"Wrote {name}" for name in export.files), sep="\n")
    if export.state_space:
        print(export.state_space)
    if export.settings:
        print()
        print_table(settings_table(export.settings))
