from typing import Annotated

import typer

from hydro.cli.common import JsonOption, show


def command(
    mass: Annotated[float, typer.Option(help="Whole mass afloat, the tubes' own included (kg).")],
    radius: Annotated[float, typer.Option(help="Outer radius of a tube (m).")],
    count: Annotated[int, typer.Option(help="Number of tubes.")],
    reserve: Annotated[float, typer.Option(help="Reserve buoyancy: dry volume over wet volume.")] = 0.3,
    density: Annotated[float, typer.Option(help="Of the water (kg/m³).")] = 1000.0,
    as_json: JsonOption = False,
) -> None:
    """Tube length and freeboard for a mass and a reserve of buoyancy."""
    from hydro.report.tables.statics import size_table
    from hydro.statics.sizing import size_tubes

    size = size_tubes(mass=mass, radius=radius, count=count, reserve=reserve, density=density)
    show(size, as_json, [size_table(size)])
