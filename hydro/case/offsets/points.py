"""A table of offsets with one point to a row."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from hydro.case.offsets.grid import check_not_numbered, is_heading_of_lines, place_in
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

# A heading is the first of these that it has a word of. So "station x" is x, and "station" alone a label.
_COLUMNS = {
    "y": f"y|у|{HALF_BREADTH}",
    "x": DISTANCE,
    "z": HEIGHT,
    "station": STATION,
    "waterline": WATERLINE,
    "chine": CHINE,
    "name": "point|name|type|line|remarks?|notes?|comments?|примечани[ея]",
}
_YES = ("yes", "y", "true", "1", "x", "*", "да", "k", "c")
_NO = ("no", "n", "false", "0", "нет")
_UNNAMED_COLUMNS = 3  # at most in a list of points; a grid has more numbers under its few titles


def header_row(sheet: Sheet) -> int | None:
    """The index of the row that names x, y and z, if the table has this layout."""
    for index, row in enumerate(sheet.rows):
        is_place = [place_in(cell) is not None for cell in row]
        if any(first and second for first, second in pairwise(is_place)):
            return None
        if is_heading_of_lines(row):
            return None
        keys = {_key(cell) for cell in row}
        # The titles over a grid may have the same words, but labels and not numbers stand under them.
        under = [cell for below in sheet.rows[index + 1 : index + 2] for cell in below]
        places = sum(place_in(cell) is not None for cell in under)
        headings = sum(bool(cell.text) for cell in row)
        is_title = places > headings + _UNNAMED_COLUMNS
        if under and _key(row[0]) not in ("chine", "name"):  # those columns have blanks in a list of points
            is_title |= not under[0].text and all(map(place_in, under[-2:]))
        if "y" in keys and keys & {"x", "station"} and keys & {"z", "waterline"} and not is_title:
            return index
    return None


def read_points(
    sheet: Sheet, top: int, station_spacing: float | None, waterline_spacing: float | None
) -> tuple[list[Section], list[Offset]]:
    """The stations in the table's order, and the single points on the centre plane."""
    header, body = sheet.rows[top], sheet.rows[top + 1 :]
    if body and not any(number_and_unit(cell.text) for cell in body[0]):  # a row of units
        header = [
            Cell(f"{cell.text} {unit.text}", cell.line) for cell, unit in zip(header, body[0], strict=True)
        ]
        body = body[1:]
    columns = _columns(sheet, header)
    x_at, y_at, z_at = _xyz_columns(columns)
    rows, notes = [], [cell for row in sheet.rows[:top] for cell in row]
    for row in body:
        if is_comment(row) or not any(number_and_unit(row[at].text) for at in (x_at, y_at, z_at)):
            notes += row
        elif any(row[at].text and not header[at].text.strip() for at in range(y_at, len(row))):
            raise InputError(
                f"line {row[0].line} has more cells than the header; with decimal commas, separate the "
                "columns by semicolons."
            )
        else:
            rows.append(row)
    headings = [header[at] for at in (x_at, y_at, z_at)]
    unit = 1.0 if all(map(unit_in, headings)) else sheet.usual_unit(notes, headings)
    units = {y_at: unit_in(header[y_at]) or unit}
    for at, spacing, what, name in (
        (x_at, station_spacing, "station", "x"),
        (z_at, waterline_spacing, "waterline", "z"),
    ):
        is_length = name in columns or unit_in(header[at])
        if spacing and is_length:
            raise InputError(f"it gives the {name} of each {what}, so remove hull.{what}_spacing.")
        if not spacing and not is_length:
            check_not_numbered(
                [sheet.length(row[at], 1.0) for row in rows if not row[at].is_blank], what, name
            )
        units[at] = spacing or unit_in(header[at]) or unit
    return _sections(sheet, *_labelled_points(sheet, rows, columns, units))


def _xyz_columns(columns: dict[str, int]) -> tuple[int, int, int]:
    """The indices of x, y and z. The numbers of the stations and the waterlines may stand for x and z."""
    x_at = columns.get("x", columns.get("station", 0))
    z_at = columns.get("z", columns.get("waterline", 0))
    return x_at, columns["y"], z_at


def _labelled_points(
    sheet: Sheet, rows: list[list[Cell]], columns: dict[str, int], units: dict[int, float]
) -> tuple[list[Offset], list[str]]:
    """Read the point of each row, and the label of its station. The `units` are by the column's index."""
    x_at, y_at, z_at = _xyz_columns(columns)
    points: list[Offset] = []
    labels: list[str] = []
    x, label = None, ""
    for row in rows:
        # A cell that is merged over the rows of a station has its value in the first of them.
        if x is None or not row[x_at].is_blank:
            x = sheet.length(row[x_at], units[x_at])
        if "station" in columns and row[columns["station"]].text:
            label = row[columns["station"]].text
        if not row[y_at].is_blank:
            y, z = sheet.half_breadth(row[y_at], units[y_at]), sheet.length(row[z_at], units[z_at])
            points.append(Offset(x, y, z, row[0].line, _is_chine(row, columns)))
            labels.append(label or str(x))
    return points, labels


def _key(heading: Cell) -> str | None:
    return next((key for key, words in _COLUMNS.items() if heading.has(words)), None)


def _columns(sheet: Sheet, header: list[Cell]) -> dict[str, int]:
    columns: dict[str, int] = {}
    unused = []
    for at, heading in enumerate(header):
        key = _key(heading)
        if key in ("x", "y", "z") and key in columns:
            both = f"{header[columns[key]].text!r} and {heading.text!r}"
            raise InputError(f"the columns {both} could each be meant; remove or rename all but one.")
        if key:
            columns.setdefault(key, at)
        elif heading.text.strip() and not heading.has("n|no|nr|index|id"):
            unused.append(repr(heading.text))
    if unused:
        sheet.notices.append(f"These columns are not used: {some_of(unused)}.")
    return columns


def _is_chine(row: list[Cell], columns: dict[str, int]) -> bool:
    if "name" in columns and row[columns["name"]].has(CHINE):
        return True
    if "chine" not in columns or (mark := row[columns["chine"]]).is_blank or mark.text in _NO:
        return False
    if mark.text not in _YES and not mark.has(CHINE):
        raise InputError(
            f'line {mark.line}: {mark.text[:40]!r} is no mark of a chine; write "yes", or nothing.'
        )
    return True


def _sections(sheet: Sheet, points: list[Offset], labels: list[str]) -> tuple[list[Section], list[Offset]]:
    groups: dict[str, list[Offset]] = {}
    for label, point in zip(labels, points, strict=True):
        groups.setdefault(label, []).append(point)
    profile = [group[0] for group in groups.values() if len(group) == 1 and group[0].y == 0]
    stations = [group for group in groups.values() if len(group) > 1 or group[0].y > 0]
    rises = np.diff([point.z for point in points])
    if (rises > 0).any() and (rises < 0).any():
        # The rows do not go waterline by waterline, so they must go station by station.
        runs = [list(run) for _, run in groupby(zip(labels, points, strict=True), lambda pair: pair[0])]
        firsts = [run[0][1] for run in runs if run[0][1] not in profile]
        sheet.check_order([point.x for point in firsts], [point.line for point in firsts], "stations", "x")
    stations.sort(key=lambda group: np.mean([point.x for point in group]))
    for group in stations[1:-1]:
        if other := next((point for point in group if point.x != group[0].x), None):
            raise InputError(
                f"line {other.line}: x is {other.x:.6g} m, but the station starts with x = {group[0].x:.6g} "
                "m. Only the first and the last station may be raked."
            )
    return [Section(_upward(group)) for group in stations], profile


def _upward(points: list[Offset]) -> list[Offset]:
    """Put a station's points in order from the keel up. A point that comes twice is a chine."""
    steps = np.diff([point.z for point in points])
    is_downward = (steps < 0).sum() > (steps > 0).sum()
    sense = -1 if is_downward else 1
    kept = [points[0]]
    for before, point in pairwise(points):
        if sense * (point.z - before.z) < 0:
            raise InputError(
                f"line {point.line}: the points of the station at x = {point.x:.6g} m are out of order, "
                f"because z = {point.z:.6g} m follows z = {before.z:.6g} m. Correct the number, or list the "
                "points from the keel up to the deck. A hull with a tunnel needs a mesh file."
            )
        if (point.x, point.y, point.z) == (before.x, before.y, before.z):
            kept[-1] = replace(point, is_chine=True)
        else:
            kept.append(point)
    return kept[::sense]
