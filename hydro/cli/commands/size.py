from typing import Annotated

import typer

from hydro.cli.common import JsonOption, print_json, print_table


def command(
    mass: Annotated[float, typer.Option(help="Whole mass afloat, the tubes' own included (kg).")],
    radius: Annotated[float, typer.Option(help="Outer radius of a tube (m).")],
    count: Annotated[int, typer.Option(help="Number of tubes.")],
    reserve: Annotated[float, typer.Option(help="Reserve buoyancy: dry volume over wet volume.")] = 0.3,
    density: Annotated[float, typer.Option(help="Of the water (kg/m³).")] = 1000.0,
    as_json: JsonOption = False,
) -> None:
    """Tube length and freeboard for a mass and a reserve of buoyancy."""
    from hydro.statics.sizing import size_tubes

    size = size_tubes(mass=mass, radius=radius, count=count, reserve=reserve, density=density)
    if as_json:
        return print_json(size)
    rows = [
        ("Length of each tube", size.length, "m"),
        ("Freeboard, to the tubes' top", size.freeboard, "m"),
        ("Draft", size.draft, "m"),
        ("Waterline breadth of one tube", size.waterline_breadth, "m"),
        ("Displaced volume", size.volume, "m³"),
    ]
    print_table("Tube size (buoyancy only; stability needs a case file)", ("Quantity", "Value", "Unit"), rows)
