from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import JsonOption, opened_case, show
from hydro.core.errors import InputError

_RESERVE, _DENSITY = 0.3, 1000.0


def command(
    path: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="The case file whose lightest hull is wanted.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A key of the case, with a range (hull.length=5:9) or choices (hull.diameter=0.8,1,1.2). "
            "Repeat it for more keys.",
        ),
    ] = None,
    move_parts: Annotated[
        bool, typer.Option("--move-parts", help="Move the parts, the loads and the lines with the hull.")
    ] = False,
    mass: Annotated[
        float | None, typer.Option(help="Without a case: the total floating mass, including the tubes (kg).")
    ] = None,
    radius: Annotated[float | None, typer.Option(help="Without a case: outer radius of a tube (m).")] = None,
    count: Annotated[int | None, typer.Option(help="Without a case: number of tubes.")] = None,
    reserve: Annotated[
        float, typer.Option(help="Without a case: the volume above water divided by that under water.")
    ] = _RESERVE,
    density: Annotated[
        float, typer.Option(help="Without a case: the density of the water (kg/m³).")
    ] = _DENSITY,
    as_json: JsonOption = False,
) -> None:
    """Find the lightest hull that passes in all loading conditions.

    Without a case, find the tube length and freeboard for a given mass.
    """
    has_tubes = (mass, radius, count, reserve, density) != (None, None, None, _RESERVE, _DENSITY)
    has_case = path is not None or vary or move_parts
    if path is not None and vary and not has_tubes:
        _size_case(path, vary, move_parts, as_json)
    elif not has_case and mass is not None and radius is not None and count is not None:
        from hydro.report.statics import size_table
        from hydro.statics.sizing import size_tubes

        size = size_tubes(mass=mass, radius=radius, count=count, reserve=reserve, density=density)
        show(size, as_json, [size_table(size)])
    else:
        raise InputError(
            "give either a case file and its ranges, as in `hydro size case.toml --vary hull.length=5:9`, or "
            "all of --mass, --radius and --count."
        )


def _size_case(path: Path, vary: list[str], move_parts: bool, as_json: bool) -> None:
    from hydro.api.sweeps import lightest_hull
    from hydro.report.sweeps import lightest_findings, lightest_table
    from hydro.sweeps.designs import parse_ranges

    ranges, choices = parse_ranges(vary)
    with opened_case(path, is_as_given=False) as case:
        result = lightest_hull(case, ranges, choices=choices, move_parts=move_parts)
    show(result, as_json, [lightest_table(result)], lightest_findings(result), case.name)
