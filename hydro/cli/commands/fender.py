from pathlib import Path
from typing import Annotated, Literal

import typer

from hydro.cli.common import FigureOption, JsonOption, draw, show
from hydro.core.errors import InputError


def command(
    mass: Annotated[float, typer.Option(help="The mass of the vessel (kg).")],
    speed: Annotated[float, typer.Option(help="The speed of the vessel at first contact (m/s).")],
    stroke: Annotated[float, typer.Option(help="The stroke of the piston (m).")],
    bore: Annotated[float, typer.Option(help="The inner diameter of a cylinder (m).")],
    discharge_coefficient: Annotated[
        float, typer.Option(help="The discharge coefficient of the orifice, up to 1.")
    ],
    speed_ratio: Annotated[
        float, typer.Option(help="The speed at first contact, divided by the speed at the end of the stroke.")
    ],
    cylinders: Annotated[int, typer.Option(help="The number of cylinders that share the load.")] = 1,
    failed: Annotated[
        int, typer.Option(help="Also compute a berthing in which this many cylinders have failed.")
    ] = 0,
    heavier: Annotated[
        float, typer.Option(help="Also compute the berthing of a vessel that is this many times as heavy.")
    ] = 1.0,
    added_mass: Annotated[
        float | None, typer.Option(help="The added mass of the vessel (kg); 0 by default.")
    ] = None,
    coefficients: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the added mass from stored coefficients.")
    ] = None,
    approach: Annotated[
        Literal["sway", "surge"],
        typer.Option(
            case_sensitive=False, help="The direction in which the vessel moves, for --coefficients."
        ),
    ] = "sway",
    density: Annotated[float, typer.Option(help="The density of the water (kg/m³).")] = 1000.0,
    figure: FigureOption = None,
    as_json: JsonOption = False,
) -> None:
    """Size the orifice of a fender for a berthing vessel."""
    from hydro.papers.paper_e import berthing_added_mass, design_fender
    from hydro.report.fender import fender_tables

    if coefficients is not None:
        if added_mass is not None:
            raise InputError("--added-mass and --coefficients both give the added mass; keep one.")
        from hydro.exchange.load import load_coefficients

        added_mass = berthing_added_mass(load_coefficients(coefficients), approach.title(), mass)
    fender = design_fender(
        mass=mass,
        speed=speed,
        stroke=stroke,
        bore=bore,
        discharge_coefficient=discharge_coefficient,
        speed_ratio=speed_ratio,
        added_mass=added_mass or 0.0,
        cylinders=cylinders,
        failed=failed,
        heavier=heavier,
        density=density,
    )
    if figure is not None:
        from hydro.figures.papers import fender_figure

        draw(fender_figure(fender), figure)
    show(fender, as_json, fender_tables(fender))
