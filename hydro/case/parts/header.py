"""What the columns of a parts list, or of a table like it, hold, and in which units."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from hydro.core.cells import DELIMITERS, cells_of, has_word, plain_number
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.units import COUNT, DENSITY, LENGTH, MASS, PIECE_MASS, SHARE, Quantity

_HEADER_WITHIN = 100  # lines
_EXAMPLE = "name; count; mass (kg); x (m); y (m); z (m)"
_MASS = "(mass|weight|масса|вес)"
_CENTRE = "(position|pos|cent(er|re)|cog|cg|g|c|цт)"

# By its key, each column's headings without their unit, and its quantity; None for text.
Columns = Mapping[str, tuple[str, Quantity | None]]

# Russian х and у look like x and y.
_COLUMNS: Columns = {
    "name": ("(part |item )?name|наименование|название", None),
    "description": ("description|part|item|component|деталь", None),
    "count": ("count|qty|quantity|pcs|pieces|(number|no) of pieces|no off|количество|кол во|кол", COUNT),
    "mass": (rf"(unit |piece )?{_MASS}( each| per (piece|unit|item)| of one( piece)?| ед\w*)?", PIECE_MASS),
    "total_mass": (f"(total|общая|общий) {_MASS}|{_MASS} (total|общая|общий)", MASS),
    "x": (f"({_CENTRE} ?)?[xх]( ?{_CENTRE})?|lcg", LENGTH),
    "y": (f"({_CENTRE} ?)?[yу]( ?{_CENTRE})?|tcg", LENGTH),
    "z": (f"({_CENTRE} ?)?z( ?{_CENTRE})?|vcg", LENGTH),
    **{f"size_{axis}": (f"size {axis}", LENGTH) for axis in "xyz"},
    "radius": ("radius|радиус", LENGTH),
    "diameter": ("(outer )?diameter|диаметр", LENGTH),
    "length": ("length|длина", LENGTH),
    "wall_thickness": ("wall|(wall )?thickness|толщина( стенки)?", LENGTH),
    "density": ("density|плотность", DENSITY),
    "solidity": ("solidity", SHARE),
    **{key: (key, None) for key in ("shape", "axis", "closed", "outline", "permanent", "correction")},
}
_OF_A_SHAPE = ("size_x", "size_y", "size_z", "radius", "diameter", "length", "wall_thickness", "density")


@dataclass(frozen=True)
class Place:
    """Where a known column stands in a row.

    quantity: None for text.
    factor: the size of the unit in its heading; None if the heading has no unit.
    """

    index: int
    quantity: Quantity | None
    factor: float | None = None


@dataclass(frozen=True)
class Header:
    """The headings of a list, in lower case.

    places: of the known columns, by their key.
    start, end: the index of the header's first line, and of the first line under it.
    """

    delimiter: str
    headings: list[str]
    places: dict[str, Place]
    start: int
    end: int


def parts_header(path: PathLike, lines: list[str]) -> Header:
    header = find_header(path, lines, _COLUMNS, _names_a_part)
    if header is None:
        raise InputError(f'{path}: no header names the mass, x, y and z; add one such as "{_EXAMPLE}".')
    places = dict(header.places)
    if description := places.pop("description", None):
        places.setdefault("name", description)
    # Without a shape, the dimensions in a list are only notes.
    if "shape" not in places:
        places = {key: place for key, place in places.items() if key not in _OF_A_SHAPE}
    return replace(header, places=places)


def _names_a_part(keys: set[str]) -> bool:
    return keys >= set("xyz") and bool(keys & {"mass", "total_mass", "wall_thickness"})


def find_header(
    path: PathLike, lines: list[str], columns: Columns, is_enough: Callable[[set[str]], bool]
) -> Header | None:
    """Find the first line whose columns, by their keys, are enough.

    A line of units under it is part of it.
    """
    for number, pair in enumerate(pairwise([*lines[: _HEADER_WITHIN + 1], ""])):
        for delimiter in DELIMITERS[:-1]:
            headings, below = (cells_of(text.lstrip("# ").lower(), delimiter) for text in pair)
            is_units = any(map(_is_unit, below)) and all(plain_number(cell) is None for cell in below)
            if is_units:
                pairs = zip_longest(headings, below, fillvalue="")
                headings = [_with_unit(name, unit.strip("()[]")) for name, unit in pairs]
            named = {
                key for heading in headings for key in columns if _unit_in(heading, *columns[key]) is not None
            }
            if is_enough(named):
                places = places_of(path, headings, columns)
                header_lines = 2 if is_units else 1
                return Header(delimiter, headings, places, number, number + header_lines)
    return None


def words_of(heading: str) -> str:
    """The heading up to its first bracket or comma, with single spaces between its words."""
    return re.sub(r"[\s_.-]+", " ", re.split(r"[(\[,]", heading)[0]).strip()


def _is_unit(cell: str) -> bool:
    return any(quantity.factor(cell.strip("[]")) for quantity in (LENGTH, MASS))


def _with_unit(heading: str, unit: str) -> str:
    if not unit or has_word(heading, re.escape(unit)):
        return heading
    return f"{heading} ({unit})"


def _unit_in(heading: str, pattern: str, quantity: Quantity | None) -> str | None:
    """What follows the column's name, or None if the heading is not that column's."""
    words = words_of(heading)
    bracketed = "".join(re.split(r"[(\[,]", heading, maxsplit=1)[1:]).strip("()[]. ")
    if quantity in (COUNT, SHARE) and bracketed == "-":
        bracketed = ""
    if re.fullmatch(pattern, words):
        return bracketed
    parts = re.fullmatch(f"(?:{pattern})(?: in | ?/ ?| )(?P<unit>.+)", words)
    if parts is None or quantity is None or quantity.factor(parts["unit"]) is None:
        return None
    # "mass kg (t)" has two units, and "mass kg (dry)" has a remark.
    if bracketed and quantity.factor(bracketed) not in (None, quantity.factor(parts["unit"])):
        return f"{parts['unit']} {bracketed}"
    return parts["unit"]


def places_of(path: PathLike, headings: list[str], columns: Columns) -> dict[str, Place]:
    places: dict[str, Place] = {}
    for key, (pattern, quantity) in columns.items():
        for index, heading in enumerate(headings):
            if (unit := _unit_in(heading, pattern, quantity)) is None:
                continue
            if key in places and quantity:
                both = f"{headings[places[key].index]!r} and {heading!r}"
                raise InputError(
                    f"{path}: the columns {both} could each be meant; remove or rename all but one."
                )
            factor = None
            if quantity and unit:
                factor = quantity.factor(unit)
                if factor is None:
                    raise quantity.unknown(path, heading)
            places[key] = Place(index, quantity, factor)
    return places
