"""The rows of a parts list, as the keys of [[loading.items]]."""

import re
from dataclasses import replace
from typing import Any

from hydro.case.parts.header import Header, Place, parts_header, words_of
from hydro.case.parts.totals import TOTAL, Part, without_totals
from hydro.core.cells import (
    NO_VALUE,
    cells_of,
    has_word,
    lines_of,
    may_be_thousands,
    number_and_unit,
    plain_number,
)
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.units import COUNT, LENGTH, MASS, Quantity, units_named
from hydro.core.wording import some_of

MAX_MEGABYTES = 5
_ROWS_PER_PART = 4  # at most, with the titles and the totals of its groups
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SAME_TOTAL = 0.01  # relative; the mass of one piece is often rounded
_OF_A_MASS = ("mass", "total_mass")

# The headings of further columns. One of _NUMBERS may count pieces, or number the rows.
_NUMBERS = "no|nr|num|number|n|amount|units?"
_UNITS = r"((mass|weight|length|position) )?(units?|uom)( of \w+)?|ед( изм\w*)?|единиц\w*( измерения)?"
_NOTES = (
    r"notes?|remarks?|comments?|description|part|item|component|material|supplier|source|drawing|group|category"
    r"|примечани[ея]|комментарий|материал|деталь|обозначение"
)

Rows = dict[int, list[str]]  # the cells of each row, by its line in the file


def read_parts(path: PathLike, max_parts: int) -> tuple[dict[int, dict[str, Any]], tuple[str, ...]]:
    """The keys of each item by its line in the file, and the warnings about all that was not understood."""
    lines, notices = lines_of(path, MAX_MEGABYTES), list[str]()
    header = parts_header(path, lines)
    rows = rows_under(path, header, lines, max_parts, notices)
    header = _with_counted_pieces(header, rows)
    check_decimal_mark(path, header, rows)
    unit_columns = _unit_columns(header, rows)
    parts, bare = {}, []
    for number, cells in rows.items():
        part = values_in(f"{path}, line {number}", header, unit_columns, cells)
        if part.keys() - {"name"}:
            parts[number] = part
        else:
            bare.append(f"{number} ({next(filter(None, cells))[:30]!r})")
    if bare:
        notices.append(f"{path}: lines without a mass or a position are left out: {some_of(bare)}.")
    notices += _unused_columns(path, header, unit_columns, rows)
    notices += unused_titles(path, header, lines)
    parts = without_totals(path, parts, notices)
    if not parts:
        raise InputError(f"{path} lists no parts under its header; check that it is the whole file.")
    if len(parts) > max_parts:
        raise _too_many(path, max_parts)
    items = {number: _as_item(f"{path}, line {number}", part) for number, part in parts.items()}
    return items, tuple(notices)


def _too_many(path: PathLike, max_parts: int) -> InputError:
    return InputError(f"{path} lists more parts than the limit of {max_parts}; combine some of them.")


def rows_under(path: PathLike, header: Header, lines: list[str], max_parts: int, notices: list[str]) -> Rows:
    """Split the lines under the header into cells, without blank lines, rules and comments.

    A # may start a comment, or a name such as "#2 pump".
    """
    rows: Rows = {}
    dropped, counted = [], []
    for number, line in enumerate(lines[header.end :], header.end + 1):
        cells = cells_of(line, header.delimiter)
        if not any(cell.strip("-=_:`") for cell in cells):
            continue
        if line.startswith("#"):
            has_numbers = _holds_numbers(header, cells)
            is_numbered = has_numbers and re.match(r"# ?\d", line) is not None
            if not is_numbered and len(cells) < len(header.headings):
                if has_numbers:
                    dropped.append(number)
                continue
            if has_numbers and not is_numbered:
                counted.append(number)
        rows[number] = cells
        if len(rows) > _ROWS_PER_PART * max_parts:
            raise _too_many(path, max_parts)
    if dropped:
        notices.append(
            f"{path}: these lines start with #, and are left out as comments: {some_of(dropped)}. If one is "
            "a part, delete its #."
        )
    if counted:
        notices.append(
            f"{path}: these lines start with #, but fill every column and are counted as parts: "
            f"{some_of(counted)}. If one is a comment, delete it."
        )
    return rows


def _cell(cells: list[str], index: int) -> str:
    """The text of a cell, which is empty where the row has no value."""
    if index >= len(cells) or cells[index].lower() in NO_VALUE:
        return ""
    return cells[index]


def _holds_numbers(header: Header, cells: list[str]) -> bool:
    return any(
        number_and_unit(_cell(cells, place.index)) for place in header.places.values() if place.quantity
    )


def further_columns(header: Header, rows: Rows) -> dict[int, list[str]]:
    """The filled cells of each column that has no known heading, by its index."""
    known = {place.index for place in header.places.values()}
    return {
        index: [cell for cells in rows.values() if (cell := _cell(cells, index))]
        for index in range(len(header.headings))
        if index not in known
    }


def _with_counted_pieces(header: Header, rows: Rows) -> Header:
    """A column such as "no." is the count if its cells say so, as "2 pcs" does."""
    if "count" in header.places:
        return header
    for index, cells in further_columns(header, rows).items():
        units = [value[1] for value in map(number_and_unit, cells) if value]
        if re.fullmatch(_NUMBERS, words_of(header.headings[index])) and any(map(COUNT.factor, units)):
            return replace(header, places=header.places | {"count": Place(index, COUNT)})
    return header


def _unit_columns(header: Header, rows: Rows) -> list[int]:
    """The columns that give each row its own unit. In a mine, "unit" may also head the plant's units."""
    return [
        index
        for index, cells in further_columns(header, rows).items()
        if re.fullmatch(_UNITS, words_of(header.headings[index]))
        and any(kind.factor(cell.lower()) for cell in set(cells) for kind in (MASS, LENGTH, COUNT))
    ]


def check_decimal_mark(path: PathLike, header: Header, rows: Rows) -> None:
    """1,800 may be 1.8 or 1800, unless another number shows what the mark means."""
    numeric = [place.index for place in header.places.values() if place.quantity]
    marked = []
    for number, cells in rows.items():
        for cell in (_cell(cells, index) for index in numeric):
            if value := number_and_unit(cell):
                digits = cell[: len(cell) - len(value[1])].strip()
                if re.search("[.,]", digits):
                    marked.append((number, digits))
    doubtful = [(n, cell) for n, cell in marked if may_be_thousands(cell)]
    marks = {mark for _, cell in marked for mark in ".," if mark in cell}
    is_plain = marks == {"."} and header.delimiter == ","
    if doubtful and not is_plain and (len(marks) == 2 or len(doubtful) == len(marked)):
        number, cell = next((pair for pair in doubtful if "," in pair[1]), doubtful[0])
        raise InputError(
            f"{path}, line {number}: {cell!r} may be a decimal or a number of thousands; use one decimal "
            "mark and no thousands separator. If it is a decimal, add a 0 at its end."
        )


def values_in(where: str, header: Header, unit_columns: list[int], cells: list[str]) -> Part:
    """Read the known columns of one row, in SI units."""
    if any(cells[len(header.headings) :]):
        raise InputError(
            f"{where} has more cells than the header; with decimal commas, separate the columns by "
            "semicolons, and put a name that holds the separator in quotes."
        )
    row_factors = _row_factors(where, header, unit_columns, cells)
    values: Part = {}
    for key, place in header.places.items():
        if not (cell := _cell(cells, place.index)):
            continue
        if key == "name":
            values[key] = cell
            continue
        if place.quantity is None:
            values[key] = _FLAGS.get(cell.lower(), cell.lower())
            continue
        number, unit = number_and_unit(cell) or (None, "")
        factor: float | None = place.factor or row_factors.get(key, 1.0)
        if unit:
            factor = place.quantity.factor(unit)
        if number is not None and factor is not None:
            values[key] = number * factor
        elif sum(map(bool, cells)) > 1 and not has_word(cell.lower(), TOTAL):
            raise InputError(
                f"{where}: {cell[:40]!r} under {header.headings[place.index]!r} is not a plain number, or a "
                f"number in {place.quantity.choices}; correct it."
            )
    label = next((cell for cell in cells if re.match(rf"({TOTAL})\b", cell.lower())), None)
    if label and "name" not in values:
        values["name"] = label
    return values


def _columns_of(header: Header, quantity: Quantity) -> dict[str, Place]:
    """The columns of masses, or those of lengths."""
    if quantity is MASS:
        return {key: place for key, place in header.places.items() if key in _OF_A_MASS}
    return {key: place for key, place in header.places.items() if place.quantity is quantity}


def _row_factors(where: str, header: Header, unit_columns: list[int], cells: list[str]) -> dict[str, float]:
    """The sizes of the units that a row gives for itself, by the key of each column that they are for."""
    factors: dict[str, float] = {}
    for index in unit_columns:
        unit = _cell(cells, index).lower()
        if not unit or COUNT.factor(unit):
            continue
        quantity = MASS if MASS.factor(unit) else LENGTH
        factor, columns = quantity.factor(unit), _columns_of(header, quantity)
        stated = {place.factor for place in columns.values()}
        if _is_unit_of_count(header, index):
            # "12 m" of pipe, with the mass of one metre. That unit must not be needed by another column.
            if factor in (None, 1.0) or None not in stated:
                continue
            raise InputError(
                f"{where}: {unit!r} may be the unit of the count or of another column; write the units of "
                "the mass and the position in their headings."
            )
        if factor is None:
            raise InputError(
                f"{where}: the unit {unit[:40]!r} is not known; give a mass in {MASS.choices}, and a length "
                f"in {LENGTH.choices}."
            )
        is_repeated = any(factors.get(key, factor) != factor for key in columns)
        if is_repeated or not stated & {None, factor}:
            raise InputError(
                f"{where}: the unit {unit!r} differs from the one that a heading or another cell gives; keep "
                "one of the two."
            )
        factors |= dict.fromkeys(columns, factor)
    return factors


def _is_unit_of_count(header: Header, index: int) -> bool:
    """A bill of materials has the unit of its quantities beside them. A unit after a mass is that mass's."""
    if "count" not in header.places or has_word(header.headings[index], "mass|weight|length|position|массы"):
        return False
    count = header.places["count"].index
    follows_numbers = any(place.quantity and place.index == index - 1 for place in header.places.values())
    return count == index - 1 or (count == index + 1 and not follows_numbers)


def _unused_columns(path: PathLike, header: Header, unit_columns: list[int], rows: Rows) -> list[str]:
    """A column with counts, or one that says which parts are on board, would change the mass in silence."""
    numbers, texts = [], []
    for index, cells in further_columns(header, rows).items():
        heading = header.headings[index]
        name = repr(heading) if heading else f"column {index + 1}"
        if index in unit_columns or not cells:
            continue
        if any(map(_is_amount, cells)):
            numbers.append(name)
        elif not re.fullmatch(_NOTES, words_of(heading)):
            texts.append(name)
    notices = []
    if numbers:
        notices.append(f"{path}: the numbers under {some_of(numbers)} are not used.")
    if texts:
        notices.append(
            f'{path}: the text under {some_of(texts)} is not used. Name a column of remarks "note".'
        )
    return notices


def _is_amount(cell: str) -> bool:
    number, unit = number_and_unit(cell.lstrip("x×")) or (None, "")
    return number is not None and (not unit or any(kind.factor(unit) for kind in (COUNT, MASS)))


def unused_titles(path: PathLike, header: Header, lines: list[str]) -> list[str]:
    """Titles and comments are not read, so a part or a unit in one of them would be lost."""
    notices = []
    titles = dict(enumerate(lines[: header.start], 1))
    above = []
    for number, line in titles.items():
        cells = cells_of(line, header.delimiter)
        if all(plain_number(_cell(cells, header.places[axis].index)) is not None for axis in "xyz"):
            above.append(number)
    if above:
        notices.append(f"{path}: these lines stand above the header, and are left out: {some_of(above)}.")
    titles |= {number: line for number, line in enumerate(lines, 1) if re.match(r"#\D*$", line)}
    for quantity, own_unit in ((MASS, "kg"), (LENGTH, "m")):
        if all(place.factor for place in _columns_of(header, quantity).values()):
            continue
        for number, line in titles.items():
            # After a number it is a size, as in "a pump of 2 t".
            units = units_named(re.sub(r"\d\s*[^\W\d_]+", "", line.lower()), quantity)
            if others := [unit for unit, factor in units.items() if factor != 1]:
                notices.append(
                    f"{path}, line {number} names the unit {others[0]}, but a column without a unit is read "
                    f"in {own_unit}. Write each unit in its column's heading."
                )
                break
    return notices


def _as_item(where: str, part: Part) -> dict[str, Any]:
    item = dict(part)
    blank = [axis for axis in "xyz" if axis not in item]
    if item.get("shape") == "hull":  # it has no position of its own, and `Item` refuses one
        if len(blank) < len("xyz"):
            item["position"] = [item.pop(axis, 0.0) for axis in "xyz"]
    elif blank:
        raise InputError(f"{where}: {blank[0]} is blank; give it, even where it is 0.")
    else:
        item["position"] = [item.pop(axis) for axis in "xyz"]
    if any(key.startswith("size_") for key in item):
        item["size"] = [item.pop(f"size_{axis}", 0.0) for axis in "xyz"]
    count = item.get("count", 1.0)
    if "count" in item and count.is_integer():
        item["count"] = int(count)
    total = item.pop("total_mass", None)
    if total is not None and count:
        mass = item.setdefault("mass", total / count)
        if abs(mass * count - total) > _SAME_TOTAL * abs(total):
            raise InputError(f"{where}: the total mass is not the count times the mass; correct one of them.")
    return item
