"""Two named columns of a table of numbers, as spreadsheets, loggers and people save it.

pandas is not used: it does not find a header under title rows, and cannot tell a footer from a damaged row.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.cells import (
    DELIMITERS,
    NO_VALUE,
    cells_of,
    has_word,
    lines_of,
    may_be_thousands,
    number_and_unit,
    plain_number,
)
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike
from hydro.core.units import TIME, unit_of, units_named
from hydro.core.wording import some_of

MAX_MEGABYTES = 50
_HEADER_WITHIN = 100  # lines
_CLOCK = re.compile(r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)")
_SUMMARY = r"total|sum|mean|average|m(in|ax)\w*|итого|всего|среднее"
_TIME_NAMES = r"t|time\w*|elapsed|врем\w*"
_TIME_REMARKS = r"(utc|gmt)([-+][\d:]+)?|local|rel|relative|abs|absolute|period|tp|период"
_COUNTERS = r"^(n|no|nr|#|index|sample|row|date|дата)\W*$"
_PERCENT_OF_G = re.compile(r"[#\s]*%\s*(of\s+)?g(?![^\W\d_])")
_COMMENT = re.compile(r"#(?!div/0|n/a|value!|ref!|num!|name\?|##)|%")  # a spreadsheet's error is no comment
_DAY = 86_400.0  # s

# How well a lower-case heading names a column: 0 is not at all, and the highest wins.
Matcher = Callable[[str], int]


@dataclass(frozen=True, eq=False)
class Column:
    """`heading` is in lower case, and includes the unit if a row of its own gives it.

    is_clock: whether its cells are clock times or dates, whose `values` are in seconds.
    """

    heading: str
    values: Floats
    is_clock: bool = False


def names_time(heading: str) -> int:
    """The matcher of a record's time. A column with a unit of time is better than one without."""
    if not has_word(heading, f"{_TIME_NAMES}|seconds"):
        return 0
    score = 1
    if units_named(heading, TIME):
        score += 2
    if has_word(heading, "time|время"):
        score += 1
    return score


def in_seconds(path: PathLike, column: Column) -> Floats:
    """The values of a column of times or periods."""
    if column.is_clock:
        return column.values
    unit = unit_of(path, column.heading, f"{_TIME_NAMES}|{_TIME_REMARKS}", TIME)
    if unit is None:
        warn(f"{path}: {column.heading!r} names no known unit, so it is read in seconds. Add its unit.")
        return column.values
    return column.values * unit[1]


def read_columns(
    path: PathLike, first: Matcher, second: Matcher, example: str, others: str = _COUNTERS
) -> tuple[Column, Column]:
    """The two columns that the matchers pick, sorted by the first. A warning names what else the file holds.

    example: a header that would do.
    others: the words of the headings that are known to hold something else, and need no warning.
    """
    lines = [line.lower() for line in lines_of(path, MAX_MEGABYTES)]
    seen: list[str] = []
    for delimiter in DELIMITERS:
        for headings, start, first_line in _headers(lines, delimiter):
            if picked := _pick(path, headings, first, second):
                if 0 in picked and _PERCENT_OF_G.match(first_line):
                    raise InputError(
                        f"{path}: the % at the start of the header may mark a comment, or be part of the "
                        f'unit %g. Put the name of each column before its unit, as in "{example}".'
                    )
                rows, is_clock = _numeric_rows(path, lines, start, delimiter, picked, len(headings))
                _warn_of_unused(path, headings, cells_of(lines[start], delimiter), picked, others)
                first_heading, second_heading = (headings[place] for place in picked)
                return Column(first_heading, rows[:, 0], is_clock), Column(second_heading, rows[:, 1])
            if delimiter != " " or len(headings) > len(seen):
                seen = max(headings, seen, key=len)
    hint = f" Its columns seem to be {', '.join(map(repr, seen))[:300]}." if len(seen) > 1 else ""
    raise InputError(
        f"{path}: no header with the names and units of the wanted columns is directly above the numbers; "
        f'add one such as "{example}".{hint}'
    )


def _headers(lines: list[str], delimiter: str) -> Iterator[tuple[list[str], int, str]]:
    """Each row of text right above a row of numbers, alone and then under the row before it.

    With the headings come the index of the first row of numbers, and the header's first line as written.
    """
    split = ((n, cells_of(line.lstrip("#% "), delimiter)) for n, line in enumerate(lines[:_HEADER_WITHIN]))
    rows = [(number, cells) for number, cells in split if any(cell.strip("-=_") for cell in cells)]
    numeric = [sum(_value(cell) is not None for cell in cells) for _, cells in rows]
    for place in range(1, len(rows)):
        if numeric[place] and not numeric[place - 1]:
            start, (last, cells) = rows[place][0], rows[place - 1]
            yield cells, start, lines[last]
            if place > 1:
                above, names = rows[place - 2]
                units = cells_of(_row_of_units(lines[last], lines[above]), delimiter) + [""] * len(names)
                headings = [f"{name} {unit}" for name, unit in zip(names, units, strict=False)]
                yield headings, start, lines[above]


def _row_of_units(line: str, names: str) -> str:
    """The line without its comment marks. In "%g" the % is such a mark only if the names have one too."""
    line = line.lstrip("# ")
    marks = names.removesuffix(names.lstrip("#% ")).count("%")
    for _ in range(marks):
        line = line.removeprefix("%").lstrip()
    if _PERCENT_OF_G.match(line):
        return line
    return line.lstrip("#% ")


def _pick(path: PathLike, headings: list[str], first: Matcher, second: Matcher) -> tuple[int, int] | None:
    picked: list[int] = []
    ties = []
    for matcher in (first, second):
        scores = [0 if place in picked else matcher(heading) for place, heading in enumerate(headings)]
        if not any(scores):
            return None
        best = [place for place, score in enumerate(scores) if score == max(scores)]
        picked.append(best[0])
        if len(best) > 1:
            ties += best
    if ties:
        names = " and ".join(repr(headings[place]) for place in ties)
        raise InputError(f"{path}: the columns {names} could each be meant; remove or rename all but one.")
    return picked[0], picked[1]


def _warn_of_unused(
    path: PathLike, headings: list[str], first_row: list[str], picked: tuple[int, int], others: str
) -> None:
    unused = []
    for place, (heading, cell) in enumerate(zip_longest(map(str.strip, headings), first_row, fillvalue="")):
        if place in picked or has_word(heading, f"{others}|{_COUNTERS}"):
            continue
        if heading:
            unused.append(repr(heading))
        elif cell:
            unused.append(f"column {place + 1}")
    if unused:
        warn(f"{path}: these columns are not used: {some_of(unused)}.")


def _value(cell: str) -> float | None:
    """A number with either decimal mark, or a time of day or ISO date as seconds."""
    if (number := plain_number(cell)) is not None:
        return number
    cell = cell.lstrip("'")
    if clock := _CLOCK.fullmatch(cell):
        return 3600 * float(clock[1] or 0) + 60 * float(clock[2]) + float(clock[3].replace(",", "."))
    if ":" not in cell:
        return None
    try:
        return datetime.fromisoformat(cell.upper()).timestamp()
    except ValueError:
        return None


def _numeric_rows(
    path: PathLike, lines: list[str], start: int, delimiter: str, picked: tuple[int, int], width: int
) -> tuple[Floats, bool]:
    """The rows in rising order, and whether their first column holds clock times."""
    rows, gaps, comments = [], [], []
    clock = ""  # the last cell that holds a clock time
    written: dict[int, list[str]] = {}  # the two cells of each row, by its line
    footer: str | None = None
    cell_count = min(width, max(len(cells_of(line, delimiter)) for line in lines[start : start + 10]))
    for number, line in enumerate(lines[start:], start + 1):
        cells = cells_of(line, delimiter)
        if not any(cells):
            continue
        if _COMMENT.match(line):
            if _value(cells[0].lstrip("#% ")) is not None:
                comments.append(number)
            continue
        pair = [cells[place] if place < len(cells) else "" for place in picked]
        x, y = _value(pair[0]), plain_number(pair[1])
        place = f"{path}, line {number}"
        # Where only spaces part the cells, a blank one would shift the others.
        is_short = delimiter == " " and len(cells) < cell_count and _value(cells[0]) is not None
        if is_short or (pair[0] in NO_VALUE and (y is not None or pair[1] in NO_VALUE)):
            gaps.append(number)
        elif x is None:
            footer = footer or f"{place}: {_not_a_number(pair[0])}"
            if not has_word(pair[0], _SUMMARY):
                if y is not None:
                    raise InputError(footer)
                comments.append(number)
        elif footer:
            raise InputError(footer)
        elif any(cells[width:]):
            raise InputError(
                f"{place} has more cells than the header; with decimal commas, separate the columns "
                "by semicolons."
            )
        elif pair[1] in NO_VALUE:
            gaps.append(number)
        elif y is None or not np.isfinite([x, y]).all():
            raise InputError(f"{place}: {_not_a_number(pair[1] if np.isfinite(x) else pair[0])}")
        else:
            rows.append((x, y))
            if ":" in pair[0]:
                clock = pair[0]
            written[number] = pair
    if footer and not rows:
        raise InputError(footer)
    _check_decimal_mark(path, written, delimiter)
    if gaps:
        warn(f"{path}: {len(gaps)} rows without a value are left out, the first on line {gaps[0]}.")
    if comments:
        warn(f"{path}: these lines are taken as comments, and are left out: {some_of(comments)}.")
    table = np.array(rows).reshape(-1, 2)
    if _CLOCK.fullmatch(clock.lstrip("'")):  # a time of day starts again at midnight
        table[:, 0] = np.unwrap(table[:, 0], period=_DAY)
    return _rising(path, table), bool(clock)


def _not_a_number(cell: str) -> str:
    advice = "correct or delete the line"
    if (value := number_and_unit(cell)) and value[1]:
        advice = "write the number alone, and its unit in the column's heading"
    elif re.search(r"\d[.,]\d{3}[.,]\d", cell):
        advice = "use one decimal mark and no thousands separator"
    return f"{cell[:40]!r} is not a plain, finite number; {advice}."


def _check_decimal_mark(path: PathLike, written: dict[int, list[str]], delimiter: str) -> None:
    marks = {mark: number for number, pair in written.items() for mark in ".," if mark in pair[0] + pair[1]}
    if len(marks) == 2:
        raise InputError(
            f"{path} has points (line {marks['.']}) and commas (line {marks[',']}) in its numbers; "
            "use one decimal mark and no thousands separator."
        )
    for mark, number in marks.items():
        marked = (cell for pair in written.values() for cell in pair if mark in cell)
        if (mark, delimiter) != (".", ",") and all(map(may_be_thousands, marked)):
            warn(
                f"{path}: the {mark!r} in numbers such as that on line {number} is read as a decimal mark. "
                "If it separates thousands, save the file without it."
            )


def _rising(path: PathLike, rows: Floats) -> Floats:
    if len(rows) < 3:
        raise InputError(f"{path} has {len(rows)} rows of numbers; check that it is the whole file.")
    steps = np.diff(rows[:, 0])
    rows = np.unique(rows, axis=0)
    repeated = rows[1:, 0][np.diff(rows[:, 0]) == 0]
    if len(repeated):
        raise InputError(
            f"{path} has different values at {repeated[0]:g}; keep only one record in each file, and save "
            "its first column with all its digits."
        )
    if steps.min() < 0 < steps.max():
        warn(f"{path}: the rows are not in order, so they are sorted. Check that they are one record.")
    return rows
