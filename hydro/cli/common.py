"""Arguments and output that the commands share."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydro.core.errors import InputError, warn
from hydro.core.plain import to_json, to_plain
from hydro.report.finding import Finding
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hydro.case.case import Case


def _checked_figure(path: Path | None) -> Path | None:
    if path is not None:
        from hydro.figures.style import check_figure_path

        check_figure_path(path)
    return path


FigureOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", callback=_checked_figure, help="Also draw the result in this file (PNG, SVG or PDF)."
    ),
]
CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
ConditionOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Take only this one of the case's loading conditions.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
CoefficientsOption = Annotated[
    Path | None,
    typer.Option(
        "--coefficients", metavar="FILE", help="Use the coefficients in this file instead of solving."
    ),
]

QtfOption = Annotated[
    Path | None,
    typer.Option("--qtf", metavar="FILE", help="Take the drift force from this QTF or mean drift."),
]


@contextmanager
def opened_case(path: Path, condition: str | None = None, *, is_as_given: bool = True) -> Iterator["Case"]:
    """Load a case, or one loading condition of it. Bad input found while working on it gets its file's name.

    is_as_given: whether the command gives results for the case as given, without its loading conditions.
    """
    from hydro.case.conditions import condition_names
    from hydro.case.reader import load_case

    case = load_case(path)
    try:
        if condition is not None:
            name = f"{case.name[:390]} ({condition[:100]})"  # cut, so that it stays within a name's limit
            case = case.in_condition(condition).replace({"name": name})
        elif is_as_given and len(names := condition_names(case)) > 1:
            others = ", ".join(map(repr, names[1:]))
            warn(
                f"This is for the condition {names[0]!r} only, and not for {others}. Choose one with "
                "--condition NAME. `hydro stability` and `hydro run` judge them all."
            )
        yield case
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def draw(figure: "Figure", path: Path) -> None:
    from hydro.figures.style import save_figure

    save_figure(figure, path)


def parse_numbers(text: str | None, option: str) -> list[float] | None:
    """The finite numbers in "5,10,20"."""
    if text is None:
        return None
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{option} is {text!r}; give finite numbers separated by commas, such as 5,10.5,20.")
    return numbers


def show(
    result: Any,
    as_json: bool,
    tables: Iterable[TextTable],
    findings: list[Finding] | None = None,
    name: str = "",
    **more: Any,
) -> None:
    """Print the case's name, tables and findings; or as JSON the result, the findings and `more`."""
    if as_json:
        more = {"findings": findings} | more
        return print_json(to_plain(result) | {key: part for key, part in more.items() if part is not None})
    if name:
        print(name, end="\n\n")
    for table in tables:
        if table.rows:
            print_table(table)
    print_findings(findings or ())


def print_json(result: Any) -> None:
    print(to_json(result))


def print_table(table: TextTable) -> None:
    from rich.console import Console
    from rich.text import Text

    from hydro.report.printed.layout import drawn

    Console().print(Text(table.title, style="bold"), drawn(table), sep="\n")
    if table.note:
        print(textwrap.fill(table.note, 80), end="\n\n")


def print_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        mark = {"danger": "DANGER. ", "caution": "Caution. "}.get(finding.level, "")
        print(textwrap.fill(f"{mark}{finding.topic}: {finding.text}", 80, subsequent_indent="  "))
