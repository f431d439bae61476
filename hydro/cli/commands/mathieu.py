from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import (
    CoefficientsOption,
    JsonOption,
    opened_case,
    print_findings,
    print_json,
    print_table,
)
from hydro.cli.motion_source import AnalyticOption, motion_coefficients
from hydro.core.errors import InputError
from hydro.core.plain import to_plain

if TYPE_CHECKING:
    from hydro.dynamics.parametric.stability import ParametricStability
    from hydro.dynamics.parametric.thresholds import Threshold


def command(
    path: Annotated[Path | None, typer.Argument(metavar="[CASE]", help="The case file (TOML).")] = None,
    a: Annotated[float | None, typer.Option("--a", help="Mathieu's a, in place of a case.")] = None,
    q: Annotated[float | None, typer.Option("--q", help="Mathieu's q.")] = None,
    damping: Annotated[float | None, typer.Option(help="D, with --a and --q; 0 by default.")] = None,
    coefficients: CoefficientsOption = None,
    analytic: AnalyticOption = False,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the Ince-Strutt chart (PNG, SVG, PDF).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Parametric roll and pitch of a case, or the stability of x'' + 2D·x' + (a - 2q·cos 2τ)x = 0."""
    if figure is not None:
        from hydro.report.style import check_figure_path

        check_figure_path(figure)
    if path is not None and (a, q, damping) == (None, None, None):
        _judge_case(path, coefficients, analytic, figure, as_json)
    elif path is None and a is not None and q is not None and coefficients is None and not analytic:
        _judge_point(a, q, damping or 0.0, figure, as_json)
    else:
        raise InputError(
            "give either a case file, as in `hydro mathieu case.toml`, or both --a and --q (and --damping), "
            "as in `hydro mathieu --a 1 --q 0.2`."
        )


def _judge_point(a: float, q: float, damping: float, figure: Path | None, as_json: bool) -> None:
    from hydro.dynamics.parametric.mathieu import mathieu_growth_rate

    rate = float(mathieu_growth_rate(a, q, damping=damping))
    if figure is not None:
        from hydro.report.figures.mathieu import mathieu_point_figure
        from hydro.report.style import save_figure

        save_figure(mathieu_point_figure(a, q, damping), figure)
    if as_json:
        return print_json({"a": a, "q": q, "damping": damping, "stable": rate <= 0, "growth_rate": rate})
    row = (f"{a:.10g}", f"{q:.10g}", f"{damping:.10g}", f"{rate:.7g}", "stable" if rate <= 0 else "unstable")
    print_table("Mathieu equation", ("a", "q", "D", "Growth rate (per unit τ)", ""), [row])


def _judge_case(path: Path, stored: Path | None, analytic: bool, figure: Path | None, as_json: bool) -> None:
    from hydro.api.motions import parametric_stability
    from hydro.report.findings.finding import Finding
    from hydro.report.findings.motions import parametric_findings, sump_sizes_in_words

    with opened_case(path) as case:
        result = parametric_stability(motion_coefficients(case, stored, analytic), case)
    if figure is not None:
        from hydro.report.figures.mathieu import ince_strutt_figure
        from hydro.report.style import save_figure

        save_figure(ince_strutt_figure(result), figure)
    findings = parametric_findings(result)
    if as_json:
        return print_json(to_plain(result) | {"findings": findings})
    _print_modes(case.name, result)
    _print_thresholds(result)
    _print_paper(result)
    sizes = [
        Finding("note", "Parametric sump sizes", sump_sizes_in_words(*each)) for each in result.modes.items()
    ]
    print_findings(dict.fromkeys(findings + sizes))


def _print_modes(name: str, result: "ParametricStability") -> None:
    header = (
        "Mode",
        "ω (rad/s)",
        "Damping\nratio",
        "(dC/ds)/C\n(1/m)",
        "Linear up to\ns (m)",
        "In the\ndesign wave",
    )
    rows = [
        (
            name,
            round(mode.natural_frequency, 3),
            round(mode.damping_ratio, 4),
            round(mode.stiffness_slope, 3),
            round(mode.linear_sinkage, 3),
            "stable" if mode.stable else "UNSTABLE",
        )
        for name, mode in result.modes.items()
    ]
    print_table(f"{name}: stiffness C against sinkage s relative to the water", header, rows)


def _print_thresholds(result: "ParametricStability") -> None:
    import numpy as np

    rows = []
    for name, mode in result.modes.items():
        waves = mode.thresholds
        for zone in np.unique(waves.zone)[:5]:
            inside = np.flatnonzero(waves.zone == zone)
            each = waves.at(inside[waves.height[inside].argmin()])
            heights = (round(value, 3) for value in (each.height, each.steepest, each.linear_limit))
            rows.append((name, each.zone, round(each.omega, 3), *heights, _remarks(each)))
    header = ("Mode", "Zone", "ω (rad/s)", "Threshold", "Steepest", "Linear to", "")
    print_table(
        "Lowest wave height (m) from which the motion grows; zone 1 is the principal one", header, rows
    )
    print("S: steeper than any wave. N: beyond linear theory. E: estimated, hull still.\n")


def _remarks(threshold: "Threshold") -> str:
    remarks = {
        "S": threshold.height > threshold.steepest,
        "N": threshold.height > threshold.linear_limit,
        "E": threshold.estimated,
    }
    return "".join(mark for mark, applies in remarks.items() if applies)


def _print_paper(result: "ParametricStability") -> None:
    def span(values: tuple[float, float] | None) -> str:
        return "closed" if values is None else "{:.4f} to {:.4f}".format(*values)

    papers = {name: mode.paper for name, mode in result.modes.items() if mode.paper}
    rows = [
        (name, each.zone, span(each.a), span(each.omega), span(each.damped_omega))
        for name, paper in papers.items()
        for each in paper.crossings
    ]
    slopes = ", ".join(f"{paper.slope:.4f} for {name}" for name, paper in papers.items())
    header = ("Mode", "Zone", "Unstable a", "Waves (rad/s)", "With damping")
    print_table(f"Paper C's assumed swing (5.8): q/a is {slopes}", header, rows)
    points = [
        (name, point.omega, point.a, point.q, "stable" if point.stable else "unstable")
        for name, paper in papers.items()
        if (point := paper.sump)
    ]
    if points:
        print_table("In paper C's sump wave (3.15), undamped", ("Mode", "ω (rad/s)", "a", "q", ""), points)
