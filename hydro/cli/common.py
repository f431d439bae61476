"""Arguments and output that the commands share."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydro.core.errors import InputError
from hydro.core.plain import to_json
from hydro.report.findings.finding import Finding

if TYPE_CHECKING:
    from hydro.case.case import Case

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
CoefficientsOption = Annotated[
    Path | None, typer.Option("--coefficients", metavar="FILE", help="Use stored coefficients; do not solve.")
]


@contextmanager
def opened_case(path: Path) -> Iterator["Case"]:
    """Load a case, and put its file's name on any bad input found while working on it."""
    from hydro.case.reader import load_case

    case = load_case(path)
    try:
        yield case
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_numbers(text: str, option: str) -> list[float]:
    """The finite numbers in "5,10,20"."""
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{option} is {text!r}; give finite numbers between commas, such as 5,10.5,20.")
    return numbers


def print_json(result: Any) -> None:
    print(to_json(result))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers get five significant digits, None a dash, and text stays as it is."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD)
    for column, name in enumerate(header):
        numeric = any(isinstance(row[column], int | float) for row in body)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        table.add_row(*(Text(_cell(value)) for value in row))
    Console().print(Text(title, style="bold"), table, sep="\n")


def print_findings(findings: Iterable[Finding]) -> None:
    for finding in findings:
        mark = {"danger": "DANGER. ", "caution": "Caution. "}.get(finding.level, "")
        print(textwrap.fill(f"{mark}{finding.topic}: {finding.text}", 80, subsequent_indent="  "))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value + 0.0:.5g}"
    return "–" if value is None else str(value)
