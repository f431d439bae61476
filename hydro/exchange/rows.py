"""The rows of numbers in a table, as Fortran programs write them and editors save them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.errors import InputError
from hydro.core.files import read_text

MAX_MEGABYTES = 200
_MAX_HEADER_LINES = 20
_LARGEST = 1e30  # a larger number is the solver's mark of a failure
_COMPARED_ROWS = 36  # with the last one; they are the entries of one matrix

_DECIMAL_COMMA = re.compile(r"\d,\d")
_FIELD_BREAK = re.compile(r"\d[\s;]+[-+\d]")
_ONLY_NUMBERS = re.compile(r"[-+\d\s.,;eEdD]+")
# What spreadsheets and Windows compilers write for a number that failed. It looks like a comment.
_FAILED_NUMBER = re.compile(r"#(?:DIV/0!|N/A|NUM!|REF!|VALUE!|NAME\?|NULL!)|[-+]?\d\.#\w+")
_RUN_TOGETHER = re.compile(r"(?<=[eE][-+]\d\d)(?=-)")
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}\b(?!\.))")  # Fortran drops the E of 1.0E-100


@dataclass(frozen=True, eq=False)
class Rows:
    """Values of shape (row, column), NaN beyond the end of a short row, and each row's line number.

    header: the lines before the first row.
    """

    path: Path
    values: Floats
    lines: Integers
    header: str

    def only(self, kept: Booleans) -> "Rows":
        return Rows(self.path, self.values[kept], self.lines[kept], self.header)

    def refuse(self, bad: Booleans, reason: str) -> None:
        """Name the first row for which `bad` holds."""
        if bad.any():
            raise InputError(f"{self.path}, line {self.lines[bad.argmax()]}: {reason}")


def read_rows(path: Path, columns: tuple[str, ...], optional: int = 0) -> Rows:
    """Read a table with these columns, of which the last `optional` may be left out."""
    text = with_plain_signs(read_text(path, MAX_MEGABYTES))
    rows, numbers, last_fields, lines = [], [], [], _data_lines(text)
    _check_one_notation(path, lines)
    for number, line in lines:
        fields, values = _parse(path, number, line)
        if not len(columns) - optional <= len(values) <= len(columns):
            raise InputError(
                f"{path}, line {number}: {len(values)} numbers where a {path.suffix} file has "
                f"{', '.join(columns)}. The file is cut short, or is another kind of table."
            )
        rows.append(values + [np.nan] * (len(columns) - len(values)))
        numbers.append(number)
        last_fields.append(fields[-1])
    if not rows:
        raise InputError(f"{path} holds no rows of numbers; check that it is a WAMIT {path.suffix} table.")
    if not text[-1].isspace() and _is_cut(last_fields):
        raise InputError(f"{path}, line {numbers[-1]}: the file is cut short inside a number; copy it again.")
    header = "\n".join(text.split("\n", numbers[0] - 1)[:-1])
    return Rows(path, np.array(rows), np.array(numbers), header)


def numbered_lines(path: Path, *, must_end: bool = False) -> list[tuple[int, str]]:
    """Read the lines that are not blank. With `must_end`, a last number that has lost digits is refused."""
    text = with_plain_signs(read_text(path, MAX_MEGABYTES, code_pages=True))
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if must_end and lines and not text[-1].isspace() and _is_cut(lines[-1][1].split()):
        raise InputError(f"{path}, line {lines[-1][0]} is cut short inside a number; copy the file again.")
    _check_one_notation(path, lines)
    return lines


def with_plain_signs(text: str) -> str:
    """Replace the minus sign and the hard space of a word processor, and drop the end mark of DOS."""
    return text.replace("\u2212", "-").replace("\u00a0", " ").rstrip("\x1a")


def ends_its_last_line(path: Path) -> bool:
    return read_text(path, MAX_MEGABYTES, code_pages=True).rstrip("\x1a \t").endswith("\n")


def numbers_in(path: Path, number: int, line: str) -> list[float]:
    """The numbers on a line, with NaN where the solver gave none or had no room for one."""
    try:
        return [float(field) for field in line.split()]
    except ValueError:
        fields = _in_plain_notation(re.sub(r"\*{3,}", " nan ", line)).split()
    try:
        return [float(field) for field in fields]
    except ValueError:
        raise InputError(f"{path}, line {number}: {line[:60]!r} should hold only numbers.") from None


def leading_numbers(line: str) -> list[float]:
    """Read a line of input as Fortran does: the first word ends the numbers, and the rest is a comment."""
    values = []
    for field in _in_plain_notation(line[:500].partition("!")[0]).split():
        if (value := _numbers([field])) is None:
            break
        values += value
    return values


def _check_one_notation(path: Path, lines: list[tuple[int, str]]) -> None:
    """Beside decimal points, the comma of 78,480 may group digits, mark decimals or part two numbers."""
    for number, line in lines:
        if "," in line and _has_comma_in_number(line) and _ONLY_NUMBERS.fullmatch(line):
            if not any("." in other and _ONLY_NUMBERS.fullmatch(other) for _, other in lines):
                return
            raise InputError(
                f"{path}, line {number}: {line[:60]!r} has a comma inside a number, and the file also has "
                "points. Write every number with a decimal point, and do not group its digits."
            )


def _has_comma_in_number(line: str) -> bool:
    """A comma between digits is part of a number if something else parts the numbers of the line."""
    return bool(_DECIMAL_COMMA.search(line) and _FIELD_BREAK.search(line))


def _data_lines(text: str) -> list[tuple[int, str]]:
    """Number the lines, and leave out blank ones, comments and the header."""
    if "#" in text:
        text = _FAILED_NUMBER.sub("NaN", text)
    stripped = (line.partition("#")[0].partition("!")[0].strip() for line in text.split("\n"))
    lines = [(number, line) for number, line in enumerate(stripped, 1) if line.strip(",;")]
    for start, (_, line) in enumerate(lines[: _MAX_HEADER_LINES + 1]):
        # Mostly numbers, so that a damaged first row does not pass for a title.
        fields = _in_plain_notation(line[:200]).split()
        if sum(_numbers([field]) is not None for field in fields) > len(fields) / 2:
            return lines[start:]
    return []


def _parse(path: Path, number: int, line: str) -> tuple[list[str], list[float]]:
    fields = line.split()
    values = _numbers(fields)
    if values is None:
        fields = _in_plain_notation(line).split()
        values = _numbers(fields)
    if values is None:
        bad = next(field for field in fields if _numbers([field]) is None)
        raise InputError(
            f"{path}, line {number}: {bad[:30]!r} is not a finite number. If the solver failed there, "
            "remove that period from every table; else check that this is the right file."
        )
    return fields, values


def _numbers(fields: list[str]) -> list[float] | None:
    try:
        values = [float(field) for field in fields]
    except ValueError:
        return None
    return values if sum(map(abs, values)) < _LARGEST else None


def _in_plain_notation(line: str) -> str:
    if "." not in line and _has_comma_in_number(line):
        line = line.replace(",", ".")
    line = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "E", re.sub("[,;]", " ", line))
    return _BARE_EXPONENT.sub("E", _RUN_TOGETHER.sub(" ", line))


def _is_cut(last_fields: list[str]) -> bool:
    """Whether the file's last number has fewer digits than the fixed format of the rows before it."""
    lengths = [len(field.partition(".")[2]) for field in last_fields[-_COMPARED_ROWS - 1 :]]
    return len(lengths) > 2 and len(set(lengths[:-1])) == 1 and lengths[-1] < lengths[0]
