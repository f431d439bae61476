from typing import Annotated

import typer

from hydro.cli.common import CaseArgument, ConditionOption, JsonOption, opened_case, parse_numbers, show
from hydro.core.errors import InputError
from hydro.report.text_table import TextTable


def command(
    path: CaseArgument,
    omega: Annotated[str, typer.Option(metavar="LIST", help="The frequencies (rad/s), such as 2,3.5.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="PREFIX", help="The start of each file's name.")
    ] = "field",
    extent: Annotated[
        str | None,
        typer.Option(
            metavar="X0,X1,Y0,Y1",
            help="The edges of the grid (m, water axes). By default it surrounds the bodies.",
        ),
    ] = None,
    count: Annotated[
        int, typer.Option(min=2, max=10**6, help="The number of points along the longer side of the grid.")
    ] = 101,
    z: Annotated[
        float | None, typer.Option(max=0, min=-1e5, help="Put the grid under water, at this z (m, negative).")
    ] = None,
    point: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y[,Z]", help="A point to use instead of the grid. Repeat the option for more points."
        ),
    ] = None,
    velocity: Annotated[
        bool, typer.Option(help="Also find the velocity of the water. This takes most of the time.")
    ] = True,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compute the wave field, and the pressure on the hull.

    It writes a NetCDF file, VTU files for ParaView and a figure.
    """
    import numpy as np

    from hydro.api.field_files import write_fields

    rows = [parse_numbers(text, "--point") or [] for text in point or ()]
    if rows and ({len(row) for row in rows} not in ({2}, {3}) or extent or z):
        raise InputError(
            "--point: give X,Y for every point, or X,Y,Z for every point, and no --extent or --z."
        )
    frequencies, bounds = parse_numbers(omega, "--omega") or [], parse_numbers(extent, "--extent")
    with opened_case(path, condition) as case:
        field, files = write_fields(
            case,
            output.removesuffix(".nc"),
            frequencies,
            points=np.array(rows) if rows else None,
            extent=bounds,
            count=count,
            z=z,
            velocity=velocity,
        )
    name = "elevation" if "elevation" in field else "pressure"
    largest = []
    for frequency, by_heading in zip(field["omega"].values, np.abs(field[name].values), strict=True):
        for heading, amplitudes in zip(field["wave_direction"].values, by_heading, strict=True):
            row = {
                "omega": frequency,
                "heading_deg": round(np.degrees(heading), 9),
                "amplitude": amplitudes.max(),
            }
            place = {axis: round(field[axis].values[amplitudes.argmax()], 6) for axis in "xy"}
            largest.append(row | place)
    header = ["ω (rad/s)", "Heading (°)", f"Amplitude ({field[name].attrs['units']})", "At x (m)", "At y (m)"]
    table = TextTable(
        f"The largest {name} among {field.sizes['point']:,} points", header, map(dict.values, largest)
    )
    show({"files": files, "quantity": name, "largest": largest}, as_json, [table], name=case.name)
    if not as_json:
        print(*(f"Wrote {file}" for file in files), sep="\n")
