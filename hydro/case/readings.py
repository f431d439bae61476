"""The readings of an inclining test, from a CSV file or from Python.

Each row is one move: where the test weights stand, and what each gauge then shows.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from hydro.case.parts.header import Columns, Place, find_header, places_of, words_of
from hydro.case.parts.rows import check_decimal_mark, further_columns, rows_under, unused_titles, values_in
from hydro.case.parts.totals import TOTAL
from hydro.core.arrays import Floats
from hydro.core.cells import lines_of, number_and_unit
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike
from hydro.core.units import ANGLE, LENGTH, MASS, Quantity
from hydro.core.wording import some_of

MAX_MEGABYTES, MAX_MOVES, MAX_NUMBER = 1, 60, 12
FREEBOARD, PENDULUM, HEEL, TRIM = "freeboard", "pendulum", "heel", "trim"
_EXAMPLE = "mass (kg); x (m); y (m); z (m); freeboard 1 (mm); freeboard 2 (mm); freeboard 3 (mm)"
_NOTES = r"notes?|remarks?|comments?|description|time|date|no|nr|#|observer|примечани[ея]|время|дата"
_SUMMARY = rf"({TOTAL}|mean|average)\b"
_NUMBERS = range(1, MAX_NUMBER + 1)
_LONGEST_PENDULUM = 30.0  # m


def _columns() -> Columns:
    """The first weight and the first pendulum need no number, and their keys have none."""
    columns: dict[str, tuple[str, Quantity | None]] = {
        "name": ("move|name|step|reading|shift", None),
        HEEL: (HEEL, ANGLE),
        TRIM: (TRIM, ANGLE),
        "length": ("pendulum length", LENGTH),
    }
    for number in _NUMBERS:
        tag, own = (" ?1?", "") if number == 1 else (f" ?{number}", str(number))
        columns[f"mass{own}"] = f"(test )?(mass|weight){tag}", MASS
        columns |= {f"{axis}{own}": (f"{axis}{tag}", LENGTH) for axis in "xyz"}
        columns[f"{FREEBOARD} {number}"] = f"{FREEBOARD} ?{number}", LENGTH
        columns[f"{PENDULUM} {number} y"] = f"{PENDULUM}{tag}( y| across)?", LENGTH
        columns[f"{PENDULUM} {number} x"] = f"{PENDULUM}{tag} (x|along)", LENGTH
        columns[f"length {number}"] = f"{PENDULUM} ?{number} length", LENGTH
    return columns


@dataclass(frozen=True)
class Gauge:
    """What one column of readings measures.

    kind: a freeboard, a pendulum, or an inclinometer for heel or trim.
    number: from 1, among its kind.
    axis, length: for a pendulum, the hull axis that its scale lies along, and its length (m).
    """

    name: str
    kind: str
    number: int = 1
    axis: int = 1
    length: float = 0.0


@dataclass(frozen=True, eq=False)
class Readings:
    """The moves of an inclining test.

    moves: the name of each.
    places: where each stands in the file or the list, for messages.
    masses: (move, weight) in kg; zero where one is ashore.
    positions: (move, weight, xyz) in m, hull axes.
    values: (move, gauge) in m or rad, and NaN where a gauge was not read.
    """

    moves: tuple[str, ...]
    places: tuple[str, ...]
    masses: Floats
    positions: Floats
    gauges: tuple[Gauge, ...]
    values: Floats


def read_readings(source: PathLike | Sequence[Mapping[str, Any]]) -> Readings:
    if isinstance(source, Sequence) and not isinstance(source, str):
        return _gathered("readings", _from_python(source))
    lines, notices = lines_of(source, MAX_MEGABYTES), list[str]()
    header = find_header(source, lines, _columns(), lambda keys: keys >= {"mass", *"xyz"})
    if header is None:
        raise InputError(
            f'{source}: no header names the mass, x, y and z of a test weight; add one such as "{_EXAMPLE}".'
        )
    _check_angles(str(source), header.headings, header.places)
    rows = rows_under(source, header, lines, MAX_MOVES, notices)
    check_decimal_mark(source, header, rows)
    for index, cells in further_columns(header, rows).items():
        _check_unknown(str(source), header.headings[index], cells)
    moves, bare = {}, []
    for number, cells in rows.items():
        where = f"{source}, line {number}"
        values = values_in(where, header, [], cells)
        if any(re.match(_SUMMARY, cell.lower()) for cell in (cells[0], values.get("name", ""))):
            notices.append(f"{where} sums up other rows, so it is left out.")
        elif values.keys() - {"name"}:
            moves[where] = values
        else:
            bare.append(number)
    if bare:
        notices.append(f"{source}: lines without a weight or a reading are left out: {some_of(bare)}.")
    for notice in notices + unused_titles(source, header, lines):
        warn(notice)
    return _gathered(str(source), moves)


def _check_angles(source: str, headings: list[str], places: Mapping[str, Place]) -> None:
    for key in (HEEL, TRIM):
        if key in places and places[key].factor is None:
            heading = headings[places[key].index]
            raise InputError(f'{source}: the unit of {heading!r} is unclear; name it as in "{key}_deg".')


def _from_python(rows: Sequence[Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    moves, headings, places = {}, list[str](), dict[str, Place]()
    for index, row in enumerate(rows):
        where, own_headings = f"readings[{index}]", [str(key).lower() for key in row]
        if own_headings != headings:  # matching them is slow, and they seldom change
            headings, places = own_headings, places_of(where, own_headings, _columns())
        moves[where] = _values_of(where, headings, places, list(row.values()))
    return moves


def _values_of(where: str, headings: list[str], places: dict[str, Place], cells: list[Any]) -> dict[str, Any]:
    values = dict[str, Any]()
    _check_angles(where, headings, places)
    for unknown in set(range(len(headings))) - {place.index for place in places.values()}:
        _check_unknown(where, headings[unknown], [str(cells[unknown])])
    for key, place in places.items():
        value = cells[place.index]
        if place.quantity is None:
            values[key] = str(value)
        elif value is not None and (isinstance(value, bool) or not isinstance(value, Real)):
            raise InputError(f"{where}: {headings[place.index]} is {value!r:.40}; give a number, or None.")
        elif value is not None and not math.isnan(value):
            values[key] = float(value) * (place.factor or 1.0)
    return values


def _check_unknown(where: str, heading: str, cells: list[str]) -> None:
    """A misnamed column may be a weight, and the result would be wrong without it."""
    if not cells or re.fullmatch(_NOTES, words_of(heading)):
        return
    if not any(map(number_and_unit, cells)):
        warn(f'{where}: the text under {heading[:60]!r} is not used. Name a column of remarks "note".')
    elif heading or not _counts_rows(cells):
        raise InputError(
            f"{where}: the column {heading[:60]!r} is not known. The columns are move, mass, x, y, z, "
            '"mass 2" and so on, "freeboard 1" and so on, pendulum, "pendulum x", "pendulum length", '
            'heel and trim. Name a column of remarks "note".'
        )


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))


def _gathered(source: str, moves: dict[str, dict[str, Any]]) -> Readings:
    """Make the readings from the values of each move, which are by the move's place and the column's key."""
    if not 2 <= len(moves) <= MAX_MOVES:
        raise InputError(f"{source}: there are {len(moves)} moves; give 2 to {MAX_MOVES}, one in each row.")
    for where, move in moves.items():
        if not all(math.isfinite(value) for key, value in move.items() if key != "name"):
            raise InputError(f"{where}: a value is infinite; give finite numbers.")
    gauges = _gauges(source, list(moves.values()))
    values = np.array([[move.get(key, np.nan) for key in gauges] for move in moves.values()])
    for where, row in zip(moves, values, strict=True):
        if np.isnan(row).all():
            raise InputError(
                f"{where} has no reading of a freeboard, a pendulum, the heel or the trim. Give each move "
                'one row, with a second weight under "mass 2", "x 2", "y 2" and "z 2".'
            )
    weights = np.array(
        [[_weight(where, move, number) for number in _NUMBERS] for where, move in moves.items()]
    )
    names = tuple(move.get("name", str(number)) for number, move in enumerate(moves.values(), 1))
    return Readings(names, tuple(moves), weights[..., 0], weights[..., 1:], tuple(gauges.values()), values)


def _weight(where: str, move: dict[str, Any], number: int) -> list[float]:
    """The mass, x, y and z of one test weight in one move."""
    own = "" if number == 1 else str(number)
    keys = [f"{name}{own}" for name in ("mass", *"xyz")]
    if move.get(keys[0]) == 0 or not move.keys() & keys:
        return [0.0] * len(keys)
    if blank := [name for name, key in zip(("mass", *"xyz"), keys, strict=True) if key not in move]:
        raise InputError(
            f"{where}: {f'{blank[0]} {own}'.strip()} is blank; give it in every row, even where it is 0 or "
            "has not changed. For a weight that is ashore, give a mass of 0."
        )
    if move[keys[0]] < 0:
        raise InputError(
            f"{where}: a mass is negative; give the weights that are on board, and their places."
        )
    return [move[key] for key in keys]


def _gauges(source: str, moves: list[dict[str, Any]]) -> dict[str, Gauge]:
    """The gauges that were read, by their column's key."""
    gauges = {kind: Gauge(kind, kind) for kind in (HEEL, TRIM)}
    read = {key for move in moves for key in move}
    for number in _NUMBERS:
        for axis, sign in enumerate("xy"):
            if (key := f"{PENDULUM} {number} {sign}") in read:
                name = key.replace(" 1 ", " ").removesuffix(" y")
                gauges[key] = Gauge(name, PENDULUM, number, axis, _length_of(source, moves, number))
    for number in _NUMBERS:
        gauges[f"{FREEBOARD} {number}"] = Gauge(f"{FREEBOARD} {number}", FREEBOARD, number)
    return {key: gauge for key, gauge in gauges.items() if key in read}


def _length_of(source: str, moves: list[dict[str, Any]], number: int) -> float:
    key = f"length {number}" if any(f"length {number}" in move for move in moves) else "length"
    lengths = {move[key] for move in moves if key in move}
    if len(lengths) != 1:
        raise InputError(
            f'{source}: pendulum {number} needs one length. Give it in a column "pendulum length", or '
            f'"pendulum {number} length", from the pivot to the scale.'
        )
    length: float = lengths.pop()
    if not 0 < length <= _LONGEST_PENDULUM:
        raise InputError(f"{source}: pendulum {number} is {length:g} m long; give its unit in the heading.")
    return length
