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
    from hydro.statics.booklet import HydrostaticTable
    from hydro.statics.hydrostatics import Hydrostatics


def command(
    path: CaseArgument,
    drafts: Annotated[
        str | None, typer.Option(metavar="LIST", help="Also tabulate the upright hull at these drafts (m).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Floating position, metacentric heights and reserve buoyancy."""
    from hydro.api.statics import hydrostatic_table, hydrostatics
    from hydro.report.findings.statics import hydrostatics_findings

    levels = None if drafts is None else parse_numbers(drafts, "--drafts")
    with opened_case(path) as case:
        result = hydrostatics(case)
        table = None if levels is None else hydrostatic_table(case, levels)
    findings = hydrostatics_findings(result)
    if as_json:
        return print_json(to_plain(result) | {"findings": findings} | ({"table": table} if table else {}))
    _print_position(case.name, result)
    if table:
        _print_drafts(table)
    print_findings(findings)


def _print_position(name: str, result: "Hydrostatics") -> None:
    rows = [
        ("Mass", result.mass, "kg"),
        ("Displaced volume", result.volume, "m³"),
        ("Draft, to the lowest point", result.draft, "m"),
        ("Freeboard", result.freeboard, "m"),
        ("Heel", result.heel_deg, "°"),
        ("Trim", result.trim_deg, "°"),
        ("Waterplane area", result.waterplane_area, "m²"),
        ("Reserve buoyancy, dry over wet volume", result.reserve_buoyancy, ""),
        ("Least GM in this position", result.gm_at_rest, "m"),
    ]
    print_table(name, ("Floating position", "Value", "Unit"), rows)
    centers = (("Buoyancy", result.center_of_buoyancy), ("Gravity", result.center_of_gravity))
    points = [(label, *point.round(6)) for label, point in centers if point is not None]
    print_table("Centres, in hull axes", ("Of", "x (m)", "y (m)", "z (m)"), points)
    heights = [
        ("Metacentric radius BM", result.bm_transverse, result.bm_longitudinal),
        ("Free-surface loss", result.free_surface_transverse, result.free_surface_longitudinal),
        ("Metacentric height GM", result.gm_transverse, result.gm_longitudinal),
    ]
    print_table("Initial stability, on an even keel", ("", "Transverse (m)", "Longitudinal (m)"), heights)


def _print_drafts(table: "HydrostaticTable") -> None:
    columns = {
        "Draft\n(m)": table.draft,
        "Mass\n(kg)": table.mass,
        "Area\n(m²)": table.waterplane_area,
        "x of B\n(m)": table.center_of_buoyancy[:, 0],
        "z of B\n(m)": table.center_of_buoyancy[:, 2],
        "x of F\n(m)": table.center_of_flotation[:, 0],
        "KMt\n(m)": table.km_transverse,
        "KMl\n(m)": table.km_longitudinal,
    }
    title = "Against draft (B: centre of buoyancy; F: centre of the waterplane area)"
    print_table(title, list(columns), zip(*columns.values(), strict=True))
