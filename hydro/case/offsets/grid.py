"""A table of offsets as a grid: stations down and waterlines across, or the other way round."""

import re
from dataclasses import dataclass

import numpy as np

from hydro.case.offsets.sheet import (
    CHINE,
    DISTANCE,
    HALF_BREADTH,
    HEIGHT,
    STATION,
    WATERLINE,
    Cell,
    Offset,
    Section,
    Sheet,
    is_comment,
    unit_in,
)
from hydro.core.cells import number_and_unit
from hydro.core.errors import InputError
from hydro.core.wording import some_of

_OF_STATIONS, _OF_WATERLINES = f"{STATION}|{DISTANCE}", f"{WATERLINE}|{HEIGHT}"
_NAME = f"(?:{_OF_STATIONS}|{_OF_WATERLINES}|y|at|no)"
_PLACE = re.compile(
    rf"(?:{_NAME}[\s_.=:@#]*)*(?P<number>[-+]?[\d.,][\d.,' ]*(?:e[-+]?\d+)?)"
    rf"[\s_]*(?:{_NAME})?[\s(\[]*(?P<unit>[^\W\d_]*?)[)\]]?[\s_]*(?:{_NAME})?"
)
_BASELINE = r"base ?line|base|bl|оп"
_KEEL, _DECK = r"keel|profile|bottom|киль|киля", r"deck|sheer|палуб\w*"
_ENDS = r"stem|bow|stern|форштев\w*|ахтерштев\w*"
_EXAMPLE = 'such as "x (m); WL 0; WL 0.5; WL 1", or "x; y; z" for one point to a row'


@dataclass(frozen=True)
class _Axis:
    """The stations, or the waterlines.

    title: what the table calls them all. labels: the cell of each row or column.
    """

    title: Cell
    labels: list[Cell]

    def count(self, pattern: str) -> int:
        return sum(cell.has(pattern) for cell in self.labels if place_in(cell))


def read_grid(
    sheet: Sheet, station_spacing: float | None, waterline_spacing: float | None
) -> tuple[list[Section], list[Offset]]:
    """The stations in the table's order, and the points of the stem and the stern."""
    down, across, values, notes = _parts(sheet)
    if not _are_rows_stations(sheet, down, across):
        down, across, values = across, down, _transposed(values)
    titles = [axis.title for axis in (down, across) if not axis.title.has(HALF_BREADTH)]
    notes = [cell for cell in (*notes, down.title, across.title) if cell not in titles]
    unit = sheet.usual_unit(notes, [*titles, *_place_labels(down), *_place_labels(across)])
    stations = _places(sheet, down, unit, station_spacing, "station", "x")
    waterlines = {}
    if _place_labels(across) or not is_heading_of_lines(across.labels):
        waterlines = _places(sheet, across, unit, waterline_spacing, "waterline", "z")
    curves = _named_curves(across, waterlines)
    ends = [row for row, label in enumerate(down.labels) if row not in stations and label.has(_ENDS)]
    columns = [column for curve in curves.values() for column in curve.values()]
    _note_unused(sheet, down, values, [*stations, *ends], [*waterlines, *columns])
    _note_unused(sheet, across, _transposed(values), [*waterlines, *columns], [*stations])

    sections, rising = [], sorted(waterlines, key=lambda column: waterlines[column])
    for row, x in stations.items():
        cells = {waterlines[column]: values[row][column] for column in rising}
        section = _section(sheet, x, cells, unit)
        for name, curve in curves.items():
            pair = {axis: (values[row][at], unit_in(across.labels[at]) or unit) for axis, at in curve.items()}
            _add_point(sheet, section, x, name, pair)
        sections.append(section)
    profile = []
    for row in ends:
        for column, z in waterlines.items():
            cell = values[row][column]
            if not cell.is_blank:
                x = sheet.length(cell, unit_in(down.labels[row]) or unit_in(down.title) or unit)
                profile.append(Offset(x, 0.0, z, cell.line))
    return sections, profile


def _transposed(values: list[list[Cell]]) -> list[list[Cell]]:
    return [list(column) for column in zip(*values, strict=True)]


def _place_labels(axis: _Axis) -> list[Cell]:
    return [place for cell in axis.labels if (place := place_in(cell))]


def place_in(cell: Cell) -> Cell | None:
    """The number and unit of a label such as "WL 0.5 m", if it is the label of a place."""
    if re.fullmatch(_BASELINE, cell.words):
        return Cell("0", cell.line)
    parts = _PLACE.fullmatch(cell.text)
    if parts is None:
        return None
    text = f"{parts['number'].strip()} {parts['unit']}".strip()
    if number_and_unit(text) is None:
        return None
    return Cell(text, cell.line)


def is_heading_of_lines(row: list[Cell]) -> bool:
    """Whether it gives the heights of two of the keel, the chines and the deck. Those make a hull alone."""
    return sum(cell.has(f"{_KEEL}|{_DECK}|{CHINE}") and cell.has(HEIGHT) for cell in row) > 1


def _parts(sheet: Sheet) -> tuple[_Axis, _Axis, list[list[Cell]], list[Cell]]:
    """The labels of the rows and of the columns, the cells that they label, and the text around the table."""
    rows = sheet.rows
    is_place = np.array([[place_in(cell) is not None for cell in row] for row in rows])
    has_pair = (is_place[:, 1:-1] & is_place[:, 2:]).any(axis=1)
    has_pair |= [is_heading_of_lines(row) for row in rows]
    top = int(has_pair.argmax())
    above = rows[top - 1] if top else [Cell("", 0)] * len(rows[0])
    # A heading that is merged over two rows stands in the upper one.
    header = [cell if cell.text else over for cell, over in zip(rows[top], above, strict=True)]
    is_label = is_place[top] | [cell.has(f"{_KEEL}|{_DECK}|{CHINE}") for cell in header]
    if has_pair.any() and is_label[0] and not _names_an_axis(header[0]) and _names_an_axis(header[-1]):
        raise InputError(
            f"line {header[-1].line}: the column {header[-1].text!r} stands to the right of the offsets; "
            "move it to their left."
        )
    if not has_pair.any() or (is_place[top, 0] and header[0].text.strip("0.,e+")):
        raise InputError(f"no row of headings stands above its numbers; add one {_EXAMPLE}.")
    if is_place[top, 1:].any():
        is_label = is_place[top]
    first_place = 1 + int(is_label[1:].argmax())
    # Of several columns that name the rows, one with distances is better than one with their numbers.
    names = [at for at in range(1, first_place) if _names_an_axis(header[at])]
    left = max(
        [0, *names], key=lambda at: (header[at].has(f"{DISTANCE}|{HEIGHT}"), bool(unit_in(header[at])))
    )
    start = max([0, *names]) + 1
    title, corner, body = above[first_place], header[left], rows[top + 1 :]
    if not _names_an_axis(title) or title.has(HALF_BREADTH):
        title = Cell("", title.line)
    # Under a row of station numbers there may be one of their distances. Each then names the columns.
    if body and (second := next((cell for cell in body[0][:start] if _names_an_axis(cell)), None)):
        numbered = [cell if place_in(cell) else over for cell, over in zip(body[0], header, strict=True)]
        if is_place[top + 1, start:].any():
            header, title, corner = numbered, second, Cell("", corner.line)
        body = body[1:]
    notes = [cell for row in rows[:top] for cell in row]
    notes += [cell for row in body if not _is_data(row, left, start) for cell in row]
    body = [row for row in body if _is_data(row, left, start)]
    labels = [row[left] if row[left].text else row[0] for row in body]
    if not body:
        raise InputError(f"line {header[0].line} is taken as its headings, but no numbers follow it.")
    return _Axis(corner, labels), _Axis(title, header[start:]), [row[start:] for row in body], notes


def _is_data(row: list[Cell], left: int, start: int) -> bool:
    """Whether a row holds offsets. Its label is in the column `left`, and its values begin at `start`."""
    if is_comment(row):
        return False
    return any(number_and_unit(cell.text) for cell in row[start:]) or place_in(row[left]) is not None


def _names_an_axis(cell: Cell) -> bool:
    is_curve = cell.has(f"{_KEEL}|{_DECK}|{CHINE}|{_ENDS}") and not cell.has("above|from|от")
    return cell.has(f"{_OF_STATIONS}|{_OF_WATERLINES}") and not is_curve and not place_in(cell)


def _are_rows_stations(sheet: Sheet, down: _Axis, across: _Axis) -> bool:
    """Decide by the labels, or else by the first word of the titles. Failing both, the longer way is x."""
    votes = down.count(_OF_STATIONS) + across.count(_OF_WATERLINES)
    votes -= down.count(_OF_WATERLINES) + across.count(_OF_STATIONS)
    votes += is_heading_of_lines(across.labels) - is_heading_of_lines(down.labels)
    if votes:
        return votes > 0
    for axis in (across, down):
        for word in re.findall(r"water line|[^\W\d_]+", axis.title.words):
            if re.fullmatch(f"{_OF_STATIONS}|{_OF_WATERLINES}", word):
                return bool(re.fullmatch(_OF_STATIONS, word)) == (axis is down)
    are_rows = _span(sheet, down) >= _span(sheet, across)
    sheet.notices.append(
        f"No heading says which way the table runs, so its {'rows' if are_rows else 'columns'} are taken as "
        'the stations. Write "x" in its first cell if the rows are stations, or "z" if they are waterlines.'
    )
    return are_rows


def _span(sheet: Sheet, axis: _Axis) -> float:
    places = [sheet.length(cell, 1.0) for cell in _place_labels(axis)]
    return max(places, default=0.0) - min(places, default=0.0)


def _places(
    sheet: Sheet, axis: _Axis, unit: float, spacing: float | None, what: str, name: str
) -> dict[int, float]:
    """The x of each station, or the z of each waterline (m), by the index of its label."""
    cells = {at: place for at, cell in enumerate(axis.labels) if (place := place_in(cell))}
    if len(cells) < 2:
        raise InputError(f"it has {len(cells)} {what}s, and needs two or more; give headings {_EXAMPLE}.")
    own_unit = unit_in(axis.title)
    places = {at: sheet.length(cell, spacing or own_unit or unit) for at, cell in cells.items()}
    coordinate, numbered = (DISTANCE, STATION) if name == "x" else (HEIGHT, WATERLINE)
    is_length = own_unit or axis.title.has(coordinate) or axis.count(coordinate)
    is_length = is_length or any(map(unit_in, cells.values()))
    if spacing and is_length:
        raise InputError(f"it gives the {name} of each {what}, so remove hull.{what}_spacing.")
    if not spacing and not is_length and (axis.title.has(numbered) or axis.count(numbered)):
        check_not_numbered([sheet.length(cell, 1.0) for cell in cells.values()], what, name)
    sheet.check_order(list(places.values()), [cell.line for cell in cells.values()], f"{what}s", name)
    return places


def check_not_numbered(values: list[float], what: str, name: str) -> None:
    """Stations 0 to 10, with or without halves and quarters, are seldom one metre apart."""
    numbers = np.unique(values)
    whole = numbers[numbers % 1 == 0]
    is_counted = len(whole) > 2 and (np.diff(whole) == 1).all() and not (4 * numbers % 1).any()
    if is_counted and whole[0] in (-1, 0, 1) and (what == "station" or len(whole) == len(numbers)):
        raise InputError(
            f"its {what}s are {some_of([f'{number:g}' for number in numbers])}, which may be their numbers "
            f"or their {name}. If they are numbers, give hull.{what}_spacing. If not, add their unit, as in "
            f'"{name} (m)".'
        )


def _named_curves(across: _Axis, waterlines: dict[int, float]) -> dict[str, dict[str, int]]:
    """For the keel, the deck edge and each chine, the index of the labels of its y and z."""
    curves: dict[str, dict[str, int]] = {}
    for at, label in enumerate(across.labels):
        kinds = [
            kind for kind, words in (("chine", CHINE), ("deck", _DECK), ("keel", _KEEL)) if label.has(words)
        ]
        if at in waterlines or not kinds:
            continue
        name = " ".join([kinds[0], *re.findall(r"\d+|upper|lower", label.text)])
        axis = "y" if label.has(f"y|у|{HALF_BREADTH}|half siding") else "z"
        is_vague = axis == "z" and name != "keel" and not label.has(HEIGHT)
        if axis in curves.setdefault(name, {}) or is_vague:
            raise InputError(
                f"line {label.line}: {label.text!r} is not clear. Give the half-breadth and the height of "
                f'that line once each, as "{name} y" and "{name} z".'
            )
        curves[name][axis] = at
    for name, curve in curves.items():
        needed = {"z"} if name == "keel" else {"y", "z"}
        if missing := needed - set(curve):
            raise InputError(f'it has only one coordinate of the {name}; add "{name} {missing.pop()}".')
    return curves


def _note_unused(
    sheet: Sheet, axis: _Axis, values: list[list[Cell]], used: list[int], under: list[int]
) -> None:
    """A row of half-breadths without a place is refused, because the hull would be wrong without it."""
    places, unused = [at for at in used if place_in(axis.labels[at])], []
    for at, label in enumerate(axis.labels):
        if at in used or all(values[at][other].is_blank for other in under):
            continue
        has_numbers = any(number_and_unit(values[at][other].text) for other in under)
        is_place = label.is_error or label.has(f"ap|fp|midships?|transom|{STATION}|{WATERLINE}")
        is_place |= min(places, default=0) < at < max(places, default=0)
        if has_numbers and (is_place or not re.search(r"[^\W\d_]{2}", label.text)):
            line = label.line or values[at][0].line
            raise InputError(
                f"line {line}: the numbers beside or under {label.text[:40]!r} have no place on the hull. "
                "Write the x of that station or the z of that waterline as a number, or remove them. With "
                "decimal commas, separate the cells by semicolons."
            )
        unused.append(repr(label.text))
    if unused:
        sheet.notices.append(f"These rows or columns are not used: {some_of(unused)}.")


def _section(sheet: Sheet, x: float, cells: dict[float, Cell], unit: float) -> Section:
    """Make a station from the cell at each rising z. A star after a number marks a chine."""
    points = []
    for z, cell in cells.items():
        if not cell.is_blank:
            y = sheet.half_breadth(Cell(cell.text.rstrip("* "), cell.line), unit)
            points.append(Offset(x, y, z, cell.line, is_chine="*" in cell.text))
    if not points:
        return Section([])
    blanks = [z for z, cell in cells.items() if cell.is_blank]
    if between := [f"{z:.4g}" for z in blanks if points[0].z < z < points[-1].z]:
        sheet.notices.append(
            f"The station at x = {x:.4g} m has no half-breadth at z = {some_of(between)} m. The hull is made "
            "smooth across that gap."
        )
    return Section(points, max((z for z in blanks if z < points[0].z), default=None))


def _add_point(
    sheet: Sheet, section: Section, x: float, name: str, pair: dict[str, tuple[Cell, float]]
) -> None:
    """Add a point on the keel, the deck edge or a chine, from the cell and the unit of its y and its z."""
    filled = {axis: (cell, unit) for axis, (cell, unit) in pair.items() if not cell.is_blank}
    if not filled:
        return
    line = pair["z"][0].line
    if "z" not in filled or ("y" not in filled and name != "keel"):
        raise InputError(f"line {line}: the {name} at x = {x:.4g} m has only one of its y and z; give both.")
    y = sheet.half_breadth(*filled["y"]) if "y" in filled else 0.0
    point = Offset(x, y, sheet.length(*filled["z"]), line, name.startswith("chine"))
    # No point of the station may lie under its keel or above its deck.
    beyond = {"keel": -1, "deck": 1}.get(name.split()[0], 0)
    for other in section.points:
        if beyond * (other.z - point.z) > 0 and other.y > 0:
            raise InputError(
                f"line {other.line}: the station at x = {x:.4g} m has a half-breadth at z = {other.z:.4g} m, "
                f"beyond its {name} at z = {point.z:.4g} m. Correct one of them, or leave that cell blank."
            )
    kept = [other for other in section.points if beyond * (other.z - point.z) <= 0]
    section.points = sorted([*kept, point], key=lambda offset: (offset.z, offset.y))
    section.has_keel |= name == "keel"
