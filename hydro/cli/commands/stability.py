from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import CaseArgument, ConditionOption, FigureOption, JsonOption, draw, opened_case, show
from hydro.core.errors import InputError, collected_warnings, quietly, warn
from hydro.core.files import check_writable, files_read, write_text
from hydro.core.progress import task

if TYPE_CHECKING:
    from hydro.case.case import Case
    from hydro.safety.assessment import StabilityAssessment

ReportOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Also write the calculation as an HTML page, to print and to sign."),
]


def command(
    path: CaseArgument,
    report: ReportOption = None,
    figure: FigureOption = None,
    condition: ConditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check the stability in still water, and give the margins.

    It tries people, hose, wind and a flooded float, and finds the highest safe centre of gravity. It
    does so in each loading condition.
    """
    from hydro.api.statics import stability
    from hydro.report.statics import stability_findings, stability_tables

    if report is None:
        with opened_case(path, condition, is_as_given=False) as case:
            name, result = case.name, stability(case)
    else:
        name, result = _with_calculation(path, report, condition)
    if figure is not None:
        from hydro.figures.stability import heeling_figure

        drawing = heeling_figure(result)
        if drawing is None:
            raise InputError(
                f"{path}: --figure needs people, hose, wind or a lift in [stability], and the pontoon must "
                "stay afloat under them."
            )
        draw(drawing, figure)
    show(result, as_json, stability_tables(result), stability_findings(result), name)
    if report is not None and not as_json:
        print(f"\nThe calculation is in {report}. For a PDF, print it from a browser.")


def _with_calculation(path: Path, report: Path, condition: str | None) -> tuple[str, "StabilityAssessment"]:
    """Assess the case and write its calculation. Return the name of the case, and its assessment."""
    if condition is not None:
        raise InputError("--report covers all loading conditions, so leave out --condition.")
    if report.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--report is {report}; end its name in .html. For a PDF, print that from a browser."
        )
    check_writable(report)
    messages: list[str] = []
    try:
        with (
            files_read() as files,
            collected_warnings() as messages,
            opened_case(path, is_as_given=False) as case,
        ):
            return case.name, _write_calculation(case, report, files, messages)
    finally:
        for message in messages:
            warn(message)


def _write_calculation(
    case: "Case", path: Path, files: dict[Path, str], warnings: list[str]
) -> "StabilityAssessment":
    """The `files` and the `warnings` of the case go on filling while it is assessed."""
    from hydro.api.conditions import assess_conditions, stability_of
    from hydro.case.title_block import TitleBlock
    from hydro.report.calculation import Calculation, ConditionResults, render_calculation
    from hydro.report.case import changes_in_words, static_tables

    conditions = assess_conditions(case)
    result = stability_of(conditions)
    results = []
    standards = {
        rules.name: rules for condition in conditions for rules in condition.case.stability.standards
    }
    for condition in conditions:
        changes = changes_in_words(case, condition.name)
        results.append(ConditionResults(condition.result, changes, condition.calm, condition.stability))
    calculation = Calculation(
        name=case.name,
        title_block=case.report or TitleBlock(),
        result=result,
        conditions=results,
        standards=standards,
        inputs=static_tables(case),
        files=files,
        warnings=warnings,
    )
    with task("Drawing", 1) as advance, quietly():  # the assessment has given every warning already
        write_text(path, render_calculation(calculation))
        advance()
    return result
