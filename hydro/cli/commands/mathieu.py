from pathlib import Path
from typing import Annotated

import typer

from hydro.cli.common import (
    CoefficientsOption,
    ConditionOption,
    FigureOption,
    JsonOption,
    draw,
    opened_case,
    show,
)
from hydro.cli.motion_source import (
    AnalyticOption,
    ModelOption,
    as_far_as_known,
    chosen_model,
    motion_coefficients,
)
from hydro.core.errors import InputError


def command(
    path: Annotated[Path | None, typer.Argument(metavar="[CASE]", help="The case file (TOML).")] = None,
    a: Annotated[
        float | None, typer.Option("--a", help="The parameter a of Mathieu's equation, instead of a case.")
    ] = None,
    q: Annotated[float | None, typer.Option("--q", help="The parameter q of Mathieu's equation.")] = None,
    damping: Annotated[
        float | None, typer.Option(help="The damping D, with --a and --q; 0 by default.")
    ] = None,
    coefficients: CoefficientsOption = None,
    analytic: AnalyticOption = False,
    model: ModelOption = None,
    figure: FigureOption = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check a case for parametric roll and pitch.

    With --a and --q, check the stability of x'' + 2D·x' + (a - 2q·cos 2τ)x = 0 instead.
    """
    model = chosen_model(analytic, model)
    has_point = (a, q, damping) != (None, None, None)
    has_case = (path, coefficients, model, condition) != (None, None, None, None)
    if path is not None and not has_point:
        _judge_case(path, condition, coefficients, model, figure, as_json)
    elif a is not None and q is not None and not has_case:
        _judge_point(a, q, damping or 0.0, figure, as_json)
    else:
        raise InputError(
            "give either a case file, as in `hydro mathieu case.toml`, or both --a and --q (and --damping), "
            "as in `hydro mathieu --a 1 --q 0.2`."
        )


def _judge_point(a: float, q: float, damping: float, figure: Path | None, as_json: bool) -> None:
    from hydro.dynamics.parametric.mathieu import mathieu_growth_rate
    from hydro.report.parametric import point_table

    rate = float(mathieu_growth_rate(a, q, damping=damping))
    if figure is not None:
        from hydro.figures.mathieu import mathieu_point_figure

        draw(mathieu_point_figure(a, q, damping), figure)
    point = {"a": a, "q": q, "damping": damping, "stable": rate <= 0, "growth_rate": rate}
    show(point, as_json, [point_table(a, q, damping, rate)])


def _judge_case(
    path: Path,
    condition: str | None,
    stored: Path | None,
    model: str | None,
    figure: Path | None,
    as_json: bool,
) -> None:
    from hydro.api.motions import check_parametric, parametric_stability_of
    from hydro.checks.parametric import sump_sizes_in_words
    from hydro.coefficients.setup import Setup
    from hydro.report.finding import Finding
    from hydro.report.parametric import paper_tables, parametric_findings, stiffness_table, threshold_table

    with opened_case(path, condition) as case:
        setup = Setup.of(case)
        check_parametric(setup)
        forces = motion_coefficients(case, setup, stored, model)
        result = parametric_stability_of(forces, setup, case.motions)
    if figure is not None:
        from hydro.figures.mathieu import ince_strutt_figure

        draw(ince_strutt_figure(result), figure)
    findings = parametric_findings(result)
    if not as_json:
        for mode, thresholds in result.modes.items():
            findings.append(Finding("note", "Parametric sump sizes", sump_sizes_in_words(mode, thresholds)))
        findings = list(dict.fromkeys(findings))
    tables = stiffness_table(result), threshold_table(result), *paper_tables(result)
    show(result, as_json, tables, as_far_as_known(findings, forces), case.name)
