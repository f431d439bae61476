from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import (
    CaseArgument,
    JsonOption,
    opened_case,
    parse_numbers,
    print_findings,
    print_json,
    print_table,
)
from hydro.core.plain import to_plain

if TYPE_CHECKING:
    from hydro.statics.booklet import CrossCurves
    from hydro.statics.righting import RightingLever


class Axis(StrEnum):
    roll = "roll"
    pitch = "pitch"


def command(
    path: CaseArgument,
    heel: Annotated[
        str | None, typer.Option(metavar="LIST", help="Angles in degrees, such as 5,10,20; else -180 to 180.")
    ] = None,
    axis: Annotated[Axis, typer.Option(help="The axis to incline about.")] = Axis.roll,
    fixed_trim: Annotated[bool, typer.Option("--fixed-trim", help="Hold the trim of zero heel.")] = False,
    masses: Annotated[
        str | None, typer.Option("--cross-curves", metavar="LIST", help="Also give KN at these masses (kg).")
    ] = None,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the curve (PNG, SVG, PDF).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """The righting lever against heel, at constant displacement."""
    from hydro.api.statics import cross_curves, righting_lever
    from hydro.report.findings.statics import righting_lever_findings

    pass

    angles = None if heel is None else parse_numbers(heel, "--heel")
    loads = None if masses is None else parse_numbers(masses, "--cross-curves")
    if figure is not None:
        from hydro.report.figures.stability import righting_lever_figure
        from hydro.report.style import check_figure_path, save_figure

        check_figure_path(figure)
    with opened_case(path) as case:
        result = righting_lever(case, heel_deg=angles, axis=axis.value, free_trim=not fixed_trim)
        curves = None if loads is None else cross_curves(case, loads, heel_deg=angles, axis=axis.value)
    if figure is not None:
        save_figure(righting_lever_figure(result), figure)
    findings = righting_lever_findings(result)
    if as_json:
        return print_json(
            to_plain(result) | {"findings": findings} | ({"cross_curves": curves} if curves else {})
        )
    _print_curve(case.name, result, every=5 if angles is None else 1)
    if curves:
        _print_cross_curves(curves)
    print_findings(findings)


def _print_curve(name: str, result: "RightingLever", every: int) -> None:
    angle, other = ("Heel", "trim") if result.axis == "roll" else ("Pitch", "heel")
    columns = (result.heel_deg, result.gz.round(5), result.dynamic_lever.round(5), result.trim_deg.round(2))
    header = (f"{angle} (°)", "GZ (m)", "Area from 0° (m·rad)", f"{other.title()} (°)")
    title = f"{name}: righting lever, {'free' if result.free_trim else 'fixed'} {other}"
    print_table(title, header, zip(*(column[::every] for column in columns), strict=True))
    labels = {
        "equilibrium_deg": "At rest (°)",
        "deck_edge_angle_deg": "Deck edge goes under (°)",
        "max_gz": "Largest lever (m)",
        "max_gz_angle_deg": "  at (°)",
        "vanishing_angle_deg": "Stability vanishes (°)",
        "area": "Area (m·rad)",
    }
    rows = [
        (label, getattr(result, key), getattr(result.negative_side, key)) for key, label in labels.items()
    ]
    print_table("Range of stability", ("", "Positive side", "Negative side"), rows)


def _print_cross_curves(curves: "CrossCurves") -> None:
    header = ("Angle (°)", *(f"{mass:g} kg" for mass in curves.mass))
    rows = zip(curves.heel_deg, *curves.kn.round(5), strict=True)
    print_table("Cross curves KN (m), at zero trim", header, rows)
