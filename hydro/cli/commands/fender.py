from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import JsonOption, print_json, print_table
from hydro.core.errors import InputError

if TYPE_CHECKING:
    from hydro.papers.paper_e import Fender


class Approach(StrEnum):
    sway = "sway"
    surge = "surge"


def command(
    mass: Annotated[float, typer.Option(help="Of the vessel (kg).")],
    speed: Annotated[float, typer.Option(help="At first touch (m/s).")],
    stroke: Annotated[float, typer.Option(help="Of the piston (m).")],
    bore: Annotated[float, typer.Option(help="Diameter of a cylinder (m).")],
    discharge_coefficient: Annotated[float, typer.Option(help="Of the orifice, up to 1.")],
    speed_ratio: Annotated[float, typer.Option(help="Speed at first touch over speed at the stroke's end.")],
    cylinders: Annotated[int, typer.Option(help="How many share the vessel.")] = 1,
    failed: Annotated[int, typer.Option(help="Also berth with this many cylinders out of action.")] = 0,
    heavier: Annotated[float, typer.Option(help="Also berth a vessel this many times as heavy.")] = 1.0,
    added_mass: Annotated[float | None, typer.Option(help="Of the vessel (kg); none unless given.")] = None,
    coefficients: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the added mass from stored coefficients.")
    ] = None,
    approach: Annotated[Approach, typer.Option(help="The motion whose added mass is taken.")] = Approach.sway,
    density: Annotated[float, typer.Option(help="Of the water (kg/m³).")] = 1000.0,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the stroke (PNG, SVG, PDF).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Size the orifice of a hydraulic fender that brakes a berthing vessel."""
    from hydro.papers.paper_e import design_fender

    if coefficients is not None:
        if added_mass is not None:
            raise InputError("--added-mass and --coefficients both give the added mass; keep one.")
        from hydro.exchange.load import load_coefficients
        from hydro.papers.berthing import berthing_added_mass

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
        from hydro.report.figures.fender import fender_figure
        from hydro.report.style import save_figure

        save_figure(fender_figure(fender), figure)
    if as_json:
        return print_json(fender)
    _print_tables(fender)


def _print_tables(fender: "Fender") -> None:
    design = [
        ("Orifice area", fender.orifice_area * 1e4, "cm²"),
        ("Orifice diameter", fender.orifice_diameter * 1e3, "mm"),
        ("Time to the end of the stroke", fender.stopping_time, "s"),
        ("Peak pressure", fender.peak_pressure / 1e3, "kPa"),
        ("Peak force, all cylinders", fender.peak_force / 1e3, "kN"),
        ("Added mass allowed for", fender.added_mass, "kg"),
    ]
    print_table("Hydraulic fender", ("Quantity", "Value", "Unit"), design)
    header = ("Travel (m)", "Time (s)", "Speed (m/s)", "Pressure (kPa)", "Force (kN)")
    for run in fender.berthings:
        columns = (run.position, run.time, run.speed, run.pressure / 1e3, run.force / 1e3)
        title = f"{run.label}: {run.final_energy:.4g} J left at the end of the stroke"
        print_table(title, header, zip(*(column[::10] for column in columns), strict=True))
