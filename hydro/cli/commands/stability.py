from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import CaseArgument, JsonOption, opened_case, print_findings, print_json, print_table
from hydro.core.errors import InputError
from hydro.core.plain import to_plain

if TYPE_CHECKING:
    from hydro.safety.assessment import StabilityAssessment


def command(
    path: CaseArgument,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the levers under load (PNG, SVG, PDF).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Criteria and margins: people, hose, wind, a flooded float, the highest safe centre of gravity."""
    from hydro.api.statics import stability
    from hydro.report.findings.statics import NO_COMPLIANCE, stability_findings

    if figure is not None:
        from hydro.report.figures.stability import heeling_figure
        from hydro.report.style import check_figure_path, save_figure

        check_figure_path(figure)
    with opened_case(path) as case:
        result = stability(case)
        if figure is not None:
            if (drawing := heeling_figure(result)) is None:
                raise InputError("--figure needs people, hose or wind in [stability] that leave it afloat.")
            save_figure(drawing, figure)
    findings = stability_findings(result)
    if as_json:
        return print_json(to_plain(result) | {"findings": findings})
    _print_criteria(case.name, result)
    if result.heeling:
        _print_heeling(result)
    if len(result.flooding) > 1:
        _print_flooding(result)
    print_findings(findings)
    print(NO_COMPLIANCE)


def _rounded(*values: float | None, decimals: int = 3) -> list[float | None]:
    return [None if value is None else round(value, decimals) for value in values]


def _print_criteria(name: str, result: "StabilityAssessment") -> None:
    rows = [
        (
            f"{each.name} ({each.unit})" if each.unit else each.name,
            each.situation,
            *_rounded(each.value, each.limit, each.margin),
            "passed" if each.passed else "FAILED",
        )
        for each in result.criteria
    ]
    print_table(name, ("Criterion", "Worst case", "Value", "Limit", "Margin", ""), rows)


def _print_heeling(result: "StabilityAssessment") -> None:
    header = (
        "Load",
        "Axis",
        "Moment\n(N·m)",
        "Steady\n(°)",
        "Sudden\n(°)",
        "Freeboard\nsteady",
        "(m)\nsudden",
    )
    rows = [
        (
            each.load,
            each.axis,
            round(each.moment),
            *_rounded(each.steady_heel_deg, each.sudden_heel_deg, decimals=2),
            *_rounded(each.steady_freeboard, each.sudden_freeboard),
        )
        for each in result.heeling
    ]
    print_table("Heeling loads, each in its worst direction (a dash: the pontoon is lost)", header, rows)


def _print_flooding(result: "StabilityAssessment") -> None:
    header = ("Float", "At x, y (m)", "Outcome", "Reserve", "Heel (°)", "Trim (°)", "Freeboard (m)")
    rows = [
        (
            each.number,
            f"{each.position[0]:.3g}, {each.position[1]:.3g}",
            each.outcome,
            *_rounded(each.reserve_buoyancy),
            *_rounded(each.heel_deg, each.trim_deg, decimals=2),
            *_rounded(each.freeboard),
        )
        for each in result.flooding
    ]
    print_table("One float flooded", header, rows)
