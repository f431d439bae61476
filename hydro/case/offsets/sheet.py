"""The cells of a table of offsets, with their numbers and units. Both layouts of the table share this."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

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
from hydro.core.errors import InputError
from hydro.core.units import LENGTH, units_named
from hydro.core.wording import some_of

MAX_MEGABYTES = 2
STATION = r"stations?|stns?|sta?|sections?|frames?|fr|ord(inate)?s?|шп|шпангоут\w*"
WATERLINE = r"water ?lines?|d?wls?|вл|квл|ватерлини\w*"
HALF_BREADTH = r"half ?(breadths?|beams?|widths?)|hb|offsets?|полуширот\w*|ординат\w*"
HEIGHT = r"z|heights?|высот\w*"
DISTANCE = r"x|х|distance|dist|position|абсцисс\w*"
CHINE = r"chines?|knuckles?|corner|скула|слом"
_ABOUT_NUMBERS = rf"{HALF_BREADTH}|dimensions|units?|values|all|размер\w*"
_BLANK = (*NO_VALUE, "--", "---", "—", "...")
_FAILED_FORMULA = re.compile(r"#+|#[\w/]+[!?]|#(n/a|н/д)|err:\d+")
_MILLIMETRE = 1e-3
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Cell:
    """One cell of the table. Its text is in lower case, and its line counts from 1."""

    text: str
    line: int

    @property
    def is_blank(self) -> bool:
        return self.text in _BLANK

    @property
    def is_error(self) -> bool:
        """Whether it is what a spreadsheet shows in place of a number, such as #REF!."""
        return self.text != "#" and _FAILED_FORMULA.fullmatch(self.text) is not None

    @property
    def words(self) -> str:
        return re.sub(r"[\s_-]+", " ", self.text)

    def has(self, pattern: str) -> bool:
        return has_word(self.words, pattern)


@dataclass(frozen=True)
class Offset:
    """One point of the table (m), and the line that it stands on."""

    x: float
    y: float
    z: float
    line: int
    is_chine: bool = False


@dataclass(eq=False)
class Section:
    """The points of one station, from the keel up.

    blank_below: the z (m) of the waterline under its lowest point, if that cell is blank.
    has_keel: whether the table states the keel's own height.
    """

    points: list[Offset]
    blank_below: float | None = None
    has_keel: bool = False


@dataclass(eq=False)
class Sheet:
    """A table that is being read.

    rows: of equal length, without the blank ones.
    unit: the size (m) of the unit that the case gives, if it gives one.
    notices: what was left out or assumed.
    """

    rows: list[list[Cell]]
    unit: float | None
    notices: list[str] = field(default_factory=list)
    _marks: dict[str, int] = field(default_factory=dict)
    _millimetres: list[Cell] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path, unit: float | None) -> "Sheet":
        lines = [line.lower() for line in lines_of(path, MAX_MEGABYTES)]
        delimiter = _delimiter(lines)
        rows = {number: cells_of(line, delimiter) for number, line in enumerate(lines, 1)}
        rows = {number: row for number, row in rows.items() if any(text.strip("-=_: ") for text in row)}
        width = max(map(len, rows.values()), default=0)
        if width * len(rows) > _MOST_CELLS:
            raise InputError("it has over a million cells; keep only the table of offsets in this file.")
        cells = [
            [Cell(text, number) for text in row + [""] * (width - len(row))] for number, row in rows.items()
        ]
        used = [column for column in range(width) if any(row[column].text for row in cells)]
        sheet = cls([[row[column] for column in used] for row in cells], unit)
        comments = [row for row in sheet.rows if is_comment(row)]
        if left_out := [row[0].line for row in comments if any(plain_number(cell.text) for cell in row[1:])]:
            sheet.notices.append(
                f"These lines start with #, and are left out as comments: {some_of(left_out)}. If one is "
                "part of the table, delete its #."
            )
        if delimiter == " ":
            _check_full(rows)
        return sheet

    def length(self, cell: Cell, unit: float) -> float:
        """The cell's length (m). `unit` is for a number without its own."""
        number, own_unit = number_and_unit(cell.text) or (np.nan, "")
        factor = LENGTH.factor(own_unit) if own_unit else unit
        if factor is None or not np.isfinite(number):
            raise InputError(
                f"line {cell.line}: {cell.text[:40]!r} is not a length. Write one decimal number in each "
                "cell, and leave the cell blank where there is no hull."
            )
        self._marks.update({mark: cell.line for mark in ".," if mark in cell.text})
        if len(self._marks) == 2:
            raise InputError(
                f"it has points (line {self._marks['.']}) and commas (line {self._marks[',']}) in its "
                "numbers; use one decimal mark and no thousands separator."
            )
        if factor == _MILLIMETRE and number:
            self._millimetres.append(cell)
        return number * factor

    def check_thousands(self) -> None:
        """Among whole millimetres, "1,017" more likely stands for 1017 than for 1.017."""
        marked = [cell for cell in self._millimetres if re.search("[.,]", cell.text)]
        is_among_whole = 0 < len(marked) < len(self._millimetres)
        if is_among_whole and all(may_be_thousands(cell.text.rstrip(" m")) for cell in marked):
            raise InputError(
                f"line {marked[0].line}: {marked[0].text!r} may have a decimal mark or a thousands "
                "separator. Save the table without thousands separators, or with decimals in every cell."
            )

    def check_order(self, values: Sequence[float], lines: Sequence[int], what: str, axis: str) -> None:
        """Refuse places (m) that neither rise nor fall all the way. The slip may be in any number."""
        steps = np.diff(values)
        sense = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
        if (is_wrong := sense * steps <= 0).any():
            self.check_thousands()  # 1,600 after 800 is no fault of the order
            at = int(is_wrong.argmax()) + 1
            problem = "comes twice" if steps[at - 1] == 0 else f"follows {axis} = {values[at - 1]:.6g} m"
            raise InputError(
                f"line {lines[at]}: the {what} are out of order, because {axis} = {values[at]:.6g} m "
                f"{problem}. Correct the number, or list the {what} in order of {axis}, each once."
            )

    def half_breadth(self, cell: Cell, unit: float) -> float:
        if (value := self.length(cell, unit)) < 0:
            raise InputError(
                f"line {cell.line}: the half-breadth {cell.text} is negative. Give one side of the hull "
                "only, as distances from its centre plane."
            )
        return value

    def usual_unit(self, notes: Sequence[Cell], headings: Sequence[Cell]) -> float:
        """The size (m) of the unit of the numbers whose heading names none.

        notes: the text above and below the table. headings: those of x, y and z.
        """
        stated = {unit for cell in notes if (unit := _unit_of_note(cell))}
        if len(stated) > 1:
            raise InputError("its titles name several units; write each unit in the heading of its numbers.")
        if stated and self.unit is not None and self.unit not in stated:
            raise InputError("its title names another unit than hull.unit; remove the one that is wrong.")
        in_headings = {unit for cell in headings if (unit := unit_in(cell))}
        if self.unit is None and not stated and len(in_headings) > 1:
            self.notices.append("Its headings have several units. Numbers without a unit are read in metres.")
            return 1.0
        return self.unit or next(iter(stated or in_headings), 1.0)


def is_comment(row: Sequence[Cell]) -> bool:
    return row[0].text.startswith("#") and not row[0].is_error


def unit_in(cell: Cell) -> float | None:
    """The size (m) of the unit that a heading names, if it names one."""
    units = set(units_named(cell.words, LENGTH).values())
    bracketed = re.search(r"[(\[]\s*([^\W\d_]+)\s*[)\]]", cell.text)
    is_name = bracketed and has_word(bracketed[1], f"[xyzхуz]|{STATION}|{WATERLINE}|ap|fp|aft|fwd|bow|stern")
    if len(units) > 1 or (bracketed and not is_name and not units):
        raise LENGTH.unknown(f"line {cell.line}", cell.text)
    return next(iter(units), None)


def _unit_of_note(cell: Cell) -> float | None:
    """Find the unit in a note such as "Half-breadths in mm".

    The "30 m" of a title is no unit of the table.
    """
    words = re.sub(r"\d[\d.,]*[ -]*[^\W\d_]+", "", cell.words)
    units = set(units_named(re.sub(r"\bin\b(?! *([).\]]|$))", " ", words), LENGTH).values())
    is_about_numbers = cell.has(_ABOUT_NUMBERS) or re.search(r"[(\[]\w+[)\]]|\bin \w+\W*$", words)
    if len(units) == 1 and is_about_numbers:
        return units.pop()
    return None


def _delimiter(lines: list[str]) -> str:
    """Find the first delimiter that puts two numbers into each of two rows."""
    for delimiter in DELIMITERS:
        counts = (sum(bool(number_and_unit(text)) for text in cells_of(line, delimiter)) for line in lines)
        if sum(count > 1 for count in counts) > 1:
            return delimiter
    raise InputError("it holds no table of numbers; save the sheet with the offsets as CSV.")


def _check_full(rows: dict[int, list[str]]) -> None:
    """Refuse a short row in a table that only spaces divide, because they do not show which cell is blank."""
    counts = {
        number: len(row)
        for number, row in rows.items()
        if all(plain_number(text) is not None for text in row)
    }
    for number, count in counts.items():
        if count < max(counts.values()):
            raise InputError(
                f"line {number} has fewer numbers than other lines, and spaces do not show which are "
                "missing. Write - in each blank cell, or save the table as CSV."
            )
